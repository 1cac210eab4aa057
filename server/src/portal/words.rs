//! The names of roles, statuses and units, as the pages show them.

use maud::{Markup, html};
use meander_domain::collation::sort_key;
use meander_domain::{MembershipStatus, OrgUnit, PersonalDetails, Result, Role, UnitKind};
use uuid::Uuid;

use super::admin::Admin;
use crate::actions::export::EVERYONE;
use crate::actions::structure;
use crate::api::{AdminMember, InvitationState};
use crate::pages::{Field, Language};

/// Dashes stand where an erased name was, and a screen reader skips those.
pub fn person(language: Language, name: &str) -> &str {
    if name == PersonalDetails::erased().display_name() {
        language.pick("(slettet)", "(erased)")
    } else {
        name
    }
}

pub fn role(language: Language, role: Option<Role>) -> &'static str {
    match role {
        Some(Role::PeerMentor) => language.pick("Likeperson", "Peer mentor"),
        Some(Role::Coordinator) => language.pick("Koordinator", "Coordinator"),
        Some(Role::OrgAdmin) => language.pick("Administrator", "Admin"),
        _ => language.pick("Ingen rolle", "No role"),
    }
}

pub fn roles(language: Language) -> [(String, String); 3] {
    [Role::PeerMentor, Role::Coordinator, Role::OrgAdmin]
        .map(|it| (it.to_string(), role(language, Some(it)).to_owned()))
}

pub fn status(language: Language, status: MembershipStatus) -> &'static str {
    match status {
        MembershipStatus::Invited => language.pick("Invitert", "Invited"),
        MembershipStatus::Active => language.pick("Aktiv", "Active"),
        MembershipStatus::Paused => language.pick("På pause", "Paused"),
        MembershipStatus::Expired => language.pick("Invitasjonen er utløpt", "Invitation expired"),
        _ => language.pick("Deaktivert", "Deactivated"),
    }
}

/// The status, or what says more than it.
pub fn standing(
    language: Language,
    AdminMember { member, notes, .. }: &AdminMember,
) -> &'static str {
    match notes.invitation {
        _ if member.is_suspended => language.pick("Sperret", "On hold"),
        Some(InvitationState::Queued) => {
            language.pick("Invitasjonen sendes", "Invitation on its way")
        }
        Some(InvitationState::NotSent) => {
            language.pick("Invitasjonen er ikke sendt", "Invitation not sent")
        }
        Some(InvitationState::Sent) => language.pick("Invitasjonen er sendt", "Invitation sent"),
        Some(InvitationState::Bounced) => language.pick("E-posten kom i retur", "Mail bounced"),
        Some(InvitationState::Lapsed) => language.pick("Lenken er utløpt", "Link lapsed"),
        None => status(language, member.status),
    }
}

/// The organisation's units, in Norwegian order.
pub async fn units(admin: &Admin) -> Result<Vec<OrgUnit>> {
    let mut units = structure::list_units(admin.caller(), admin.org()?).await?.items;
    units.sort_by_cached_key(|it| sort_key(&it.name));
    Ok(units)
}

pub fn unit_names(units: &[OrgUnit], ids: &[Uuid]) -> String {
    units
        .iter()
        .filter(|it| ids.contains(&it.id))
        .map(|it| it.name.as_str())
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn unit_options(
    first: &str,
    units: &[OrgUnit],
    kind: Option<UnitKind>,
) -> Vec<(String, String)> {
    let named = units
        .iter()
        .filter(|it| kind.is_none_or(|kind| it.kind == kind))
        .map(|it| (it.id.to_string(), it.name.clone()));
    std::iter::once((String::new(), first.to_owned())).chain(named).collect()
}

/// The fields of a role, its associations and its scope.
pub fn placement_fields(admin: &Admin, units: &[OrgUnit]) -> Markup {
    let form = &admin.form;
    html! {
        (form.select(Field::text("role", admin.say("Rolle", "Role")), roles(form.language)))
        @if !units.is_empty() {
            fieldset {
                legend { (admin.say("Hører til", "Belongs to")) }
                @for unit in units.iter().filter(|it| it.kind == UnitKind::Association) { (form.checkbox("associations", &unit.id.to_string(), &unit.name)) }
            }
            fieldset {
                legend { (admin.say("Leder, som koordinator", "Leads, as a coordinator")) }
                p.hint { (admin.say("Uten kryss leder en koordinator sine egne lokallag, også etter en flytting.", "With none ticked, a coordinator leads their own associations, also after a move.")) }
                (form.checkbox("scope", EVERYONE, admin.say("Hele organisasjonen", "The whole organisation")))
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
