//! The names of roles, statuses and units, as the pages show them.

use std::fmt::Display;

use maud::{Markup, html};
use meander_domain::{Hierarchy, Language, MembershipStatus, PersonalDetails, Role, UnitKind};
use uuid::Uuid;

use crate::actions::membership::unit_list::Found;
use crate::api::{AdminMember, InvitationState};

pub const ROLES: [Role; 3] = [Role::PeerMentor, Role::Coordinator, Role::OrgAdmin];

/// A longer list of units ends with how many more it has.
const MOST_UNITS: usize = 5;

/// Dashes stand where an erased name was, and a screen reader skips those.
pub fn person(language: Language, name: &str) -> &str {
    if name == PersonalDetails::erased().display_name() { language.say("erased") } else { name }
}

pub fn role(language: Language, role: Option<Role>) -> String {
    match role.filter(|it| ROLES.contains(it)) {
        Some(role) => language.say_with(&format!("role-{role}"), &[]),
        None => language.say("no-role").to_owned(),
    }
}

/// The options of a select. Each value's label is the message `{kind}-{value}`.
pub fn options<T: Display>(
    language: Language,
    kind: &str,
    values: impl IntoIterator<Item = T>,
) -> Vec<(String, String)> {
    values
        .into_iter()
        .map(|it| (it.to_string(), language.say_with(&format!("{kind}-{it}"), &[])))
        .collect()
}

/// The status, or what says more than it.
pub fn status(language: Language, it: &AdminMember) -> &'static str {
    match (it.notes.invitation, it.member.status) {
        _ if it.member.is_suspended => language.say("status-held"),
        (Some(InvitationState::Waiting), _) => language.say("invitation-waiting"),
        (Some(InvitationState::Queued), _) => language.say("invitation-on-way"),
        (Some(InvitationState::NotSent), _) => language.say("invitation-not-sent"),
        (Some(InvitationState::Sent), _) => language.say("invitation-sent"),
        (Some(InvitationState::Bounced), _) => language.say("mail-bounced"),
        (Some(InvitationState::Lapsed), _) => language.say("link-lapsed"),
        (None, MembershipStatus::Invited) => language.say("status-invited"),
        (None, MembershipStatus::Active) => language.say("status-active"),
        (None, MembershipStatus::Paused) => language.say("status-paused"),
        (None, MembershipStatus::Expired) => language.say("status-expired"),
        (None, _) => language.say("status-deactivated"),
    }
}

/// A unit with its region, as two associations may have one name.
pub fn unit(language: Language, Found { unit, region }: &Found) -> String {
    match (unit.kind, region) {
        (UnitKind::Region, _) => {
            format!("{} ({})", unit.name, language.say("region").to_lowercase())
        }
        (_, Some(region)) => format!("{} ({region})", unit.name),
        (_, None) => unit.name.clone(),
    }
}

/// All of the units, each with its region.
pub fn units(language: Language, units: &Hierarchy, ids: &[Uuid]) -> String {
    let name = |id: &Uuid| match units.get(*id) {
        Some(it) => unit(
            language,
            &Found { unit: it.clone(), region: units.region_of(*id).map(|it| it.name.clone()) },
        ),
        None => language.say("units-elsewhere").to_owned(),
    };
    Vec::from_iter(ids.iter().map(name)).join(", ")
}

/// The first of the units, for a table's cell.
pub fn first_units(language: Language, all: &Hierarchy, ids: &[Uuid]) -> String {
    let (first, rest) = ids.split_at(ids.len().min(MOST_UNITS));
    let more = if rest.is_empty() { String::new() } else { format!(" +{}", rest.len()) };
    units(language, all, first) + &more
}

/// What someone with this role and scope leads, unless they are a peer mentor.
pub fn leads(
    language: Language,
    role: Option<Role>,
    scope: &[Uuid],
    units: impl Fn(&[Uuid]) -> String,
) -> Option<String> {
    role.filter(|it| *it != Role::PeerMentor)?;
    Some(if scope.is_empty() {
        language.say("the-whole-organisation").to_owned()
    } else {
        units(scope)
    })
}

/// A list of facts, by the ids of their labels. One with no value is left out.
pub fn facts(
    language: Language,
    rows: impl IntoIterator<Item = (&'static str, Option<String>)>,
) -> Markup {
    let rows = rows
        .into_iter()
        .filter_map(|(label, value)| Some((label, value.filter(|it| !it.is_empty())?)));
    html! { dl { @for (label, value) in rows { dt { (language.say(label)) } dd { (value) } } } }
}
