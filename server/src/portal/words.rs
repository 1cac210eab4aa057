//! The names of roles, statuses and units, as the pages show them.

use maud::{Markup, html};
use meander_domain::collation::sort_key;
use meander_domain::{Language, MembershipStatus, OrgUnit, PersonalDetails, Role, UnitKind};
use uuid::Uuid;

use super::admin::Admin;
use crate::actions::membership::structure;
use crate::actions::rosters::export::EVERYONE;
use crate::api::{AdminMember, InvitationState};
use crate::error::Result;
use crate::pages::Field;

/// Dashes stand where an erased name was, and a screen reader skips those.
pub fn person(language: Language, name: &str) -> &str {
    if name == PersonalDetails::erased().display_name() { language.say("erased") } else { name }
}

pub fn role(language: Language, role: Option<Role>) -> &'static str {
    match role {
        Some(Role::PeerMentor) => language.say("peer-mentor"),
        Some(Role::Coordinator) => language.say("coordinator"),
        Some(Role::OrgAdmin) => language.say("admin"),
        _ => language.say("no-role"),
    }
}

pub fn roles(language: Language) -> [(String, String); 3] {
    [Role::PeerMentor, Role::Coordinator, Role::OrgAdmin]
        .map(|it| (it.to_string(), role(language, Some(it)).to_owned()))
}

pub fn status(language: Language, status: MembershipStatus) -> &'static str {
    match status {
        MembershipStatus::Invited => language.say("invited"),
        MembershipStatus::Active => language.say("active"),
        MembershipStatus::Paused => language.say("paused"),
        MembershipStatus::Expired => language.say("invitation-expired"),
        _ => language.say("deactivated"),
    }
}

/// The status, or what says more than it.
pub fn status_in_detail(language: Language, it: &AdminMember) -> &'static str {
    match it.notes.invitation {
        _ if it.member.is_suspended => language.say("on-hold"),
        Some(InvitationState::Queued) => language.say("invitation-on-way"),
        Some(InvitationState::NotSent) => language.say("invitation-not-sent"),
        Some(InvitationState::Sent) => language.say("invitation-sent"),
        Some(InvitationState::Bounced) => language.say("mail-bounced"),
        Some(InvitationState::Lapsed) => language.say("link-lapsed"),
        None => status(language, it.member.status),
    }
}

/// The organisation's units, in Norwegian order.
pub async fn units(admin: &Admin) -> Result<Vec<OrgUnit>> {
    let listed = structure::list_units(admin.caller(), admin.org()?).await?.items;
    let mut units: Vec<OrgUnit> = listed.into_iter().map(|it| it.record).collect();
    units.sort_by_cached_key(|it| sort_key(&it.name));
    Ok(units)
}

pub fn unit_names(units: &[OrgUnit], ids: &[Uuid]) -> String {
    let named = units.iter().filter(|it| ids.contains(&it.id));
    Vec::from_iter(named.map(|it| it.name.as_str())).join(", ")
}

pub fn unit_options(
    first: &str,
    units: &[OrgUnit],
    kind: Option<UnitKind>,
) -> Vec<(String, String)> {
    let of_kind = units.iter().filter(|it| kind.is_none_or(|kind| it.kind == kind));
    let named = of_kind.map(|it| (it.id.to_string(), it.name.clone()));
    std::iter::once((String::new(), first.to_owned())).chain(named).collect()
}

/// The fields of a role, its associations and its scope.
pub fn placement_fields(admin: &Admin, units: &[OrgUnit]) -> Markup {
    let form = &admin.form;
    let associations = units.iter().filter(|it| it.kind == UnitKind::Association);
    html! {
        (form.select(Field::text("role", "role"), roles(form.language)))
        @if !units.is_empty() {
            fieldset {
                legend { (admin.say("belongs-to")) }
                @for unit in associations { (form.checkbox("associations", &unit.id.to_string(), &unit.name)) }
            }
            fieldset {
                legend { (admin.say("leads-coordinator")) }
                p.hint { (admin.say("scope-hint")) }
                (form.checkbox("scope", EVERYONE, admin.say("the-whole-organisation")))
                @for unit in units { (form.checkbox("scope", &unit.id.to_string(), &unit.name)) }
            }
        }
    }
}

pub fn ticked(admin: &Admin, name: &str) -> Vec<Uuid> {
    admin.form.all(name).filter_map(|it| it.parse().ok()).collect()
}

pub fn is_everyone_ticked(admin: &Admin) -> bool {
    admin.form.all("scope").any(|it| it == EVERYONE)
}
