//! The forms on a member's page.

use std::collections::BTreeSet;

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{MeanderError, Result, Role};

use super::admin::Admin;
use super::{member, words};
use crate::actions::{addresses, deactivation, directory, erasing, holds, invitations, members};
use crate::api::{AddressChange, AdminMember, Deactivation, RoleChange, RoleChanges, Subject};

pub async fn submit(admin: Admin) -> Result<Response> {
    let (id, org, caller, form) =
        (member::membership(&admin)?, admin.org()?, admin.caller(), &admin.form);
    let (found, _) = directory::member(caller, org, id).await?;
    let back = format!("/admin/members/{id}");
    let subject = Subject {
        email: id.to_string(),
        reason: form.filled("reason").or(form.filled("why")),
        until: None,
        confirm: admin.is_confirmed(),
    };
    if !admin.is_confirmed()
        && let Some((question, mut consequences)) = warning(&admin, &found)
    {
        if form.get("step") == "deactivate" {
            consequences = html! { (consequences) (impact(&admin, &deactivation::deactivate(caller, org, subject).await?)) };
        }
        return admin.ask(
            &format!("{question} {}?", found.member.display_name()),
            consequences,
            &back,
        );
    }
    match form.get("step") {
        "role" => {
            let change = role_change(&admin, &found)?;
            form.blaming(
                "role",
                members::change_roles(
                    caller,
                    org,
                    RoleChanges { changes: vec![change], reason: None },
                )
                .await
                .map(drop),
            )
        }
        "pause" => members::pause(caller, org, Subject { until: form.parsed("until")?, ..subject })
            .await
            .map(drop),
        "resume" => members::resume(caller, org, subject).await.map(drop),
        "certificate" => members::set_certificate(
            caller,
            org,
            Subject { until: form.parsed("expiry")?, ..subject },
        )
        .await
        .map(drop),
        "address" => addresses::change_for_member(
            caller,
            org,
            AddressChange { email: subject.email, new_email: form.get("email").to_owned() },
        )
        .await
        .map(drop),
        "sign_out" => {
            directory::sign_out_phone(caller, org, id, form.parsed("device")?.unwrap_or_default())
                .await
        }
        "resend" => invitations::resend(caller, org, subject).await,
        "suspend" => holds::suspend(caller, org, subject).await.map(drop),
        "reinstate" => holds::reinstate(caller, org, subject).await.map(drop),
        "deactivate" => deactivation::deactivate(caller, org, subject).await.map(drop),
        "erase" => erasing::erase_former_member(caller, org, subject).await.map(drop),
        _ => Err(MeanderError::NotFound),
    }?;
    admin.done(&back)
}

fn role_change(admin: &Admin, found: &AdminMember) -> Result<RoleChange> {
    // Ticks that the page itself has set ask for nothing, so they do not stop a change of role.
    let was_ticked = member::named_scope(found);
    let is_untouched = admin.form.all("scope").collect::<BTreeSet<_>>()
        == was_ticked.iter().map(String::as_str).collect();
    Ok(RoleChange {
        email: found.membership_id.to_string(),
        role: admin.form.parsed("role")?,
        scope: (!is_untouched).then(|| words::ticked(admin, "scope")),
        whole_organization: !is_untouched && words::is_everyone_ticked(admin),
        associations: Some(words::ticked(admin, "associations")),
    })
}

/// The start of the question, and what would happen, for a step that takes something away.
fn warning(admin: &Admin, found: &AdminMember) -> Option<(&'static str, Markup)> {
    let (old_role, new_role) = (found.member.role, admin.form.get("role").parse::<Role>().ok());
    let is_lowered = new_role.map(Role::level) < old_role.map(Role::level);
    let loses_assignments =
        found.member.status.is_live() && old_role == Some(Role::PeerMentor) && new_role != old_role;
    let (question, words) = match admin.form.get("step") {
        "role" if is_lowered => admin.say(
            (
                "Gi en lavere rolle til",
                "Rettighetene forsvinner straks, og medlemmet kan måtte logge inn på nytt.",
            ),
            (
                "Give a lower role to",
                "The rights end at once, and the member may have to sign in again.",
            ),
        ),
        "role" if loses_assignments => admin.say(
            ("Gi en ny rolle til", "Bare likepersoner har oppdrag, så medlemmets oppdrag slettes."),
            (
                "Give a new role to",
                "Only peer mentors have assignments, so the member's are deleted.",
            ),
        ),
        "sign_out" => admin.say(
            (
                "Logge ut telefonen til",
                "Telefonen tømmer seg neste gang den er på nett. Medlemmet kan logge inn igjen.",
            ),
            (
                "Sign out the phone of",
                "The phone wipes itself when it is next online. The member can sign in again.",
            ),
        ),
        "suspend" => admin.say(
            ("Sperre", "Medlemmet mister tilgangen til sperren oppheves."),
            ("Hold", "The member has no access until the hold is lifted."),
        ),
        "deactivate" => admin.say(
            (
                "Deaktivere",
                "Rollen avsluttes, og oppdragene slettes. Du kan invitere personen tilbake senere.",
            ),
            (
                "Deactivate",
                "The role ends, and their assignments are deleted. You can invite them back later.",
            ),
        ),
        "erase" => admin.say(
            (
                "Slette opplysningene om",
                "Navn, adresse og notater slettes for godt. Tallene til Bufdir blir stående.",
            ),
            (
                "Erase the record of",
                "The name, address and notes go for good. The counts for Bufdir stay.",
            ),
        ),
        _ => return None,
    };
    Some((question, html! { p { (words) } }))
}

fn impact(admin: &Admin, summary: &Deactivation) -> Markup {
    let label = |name: &str| match name {
        "sessions" => admin.say("Telefoner", "Phones").to_owned(),
        "open_assignments" => admin.say("Uleste oppdrag", "Unread assignments").to_owned(),
        "unsent_on_devices" => {
            admin.say("Arbeid som ikke er sendt fra telefoner", "Unsent work on phones").to_owned()
        }
        "pending_reimbursements" => {
            admin.say("Refusjoner som venter", "Pending reimbursements").to_owned()
        }
        "unsynced_activities" => {
            admin.say("Aktiviteter som ikke er sendt", "Unsent activities").to_owned()
        }
        other => other.replace('_', " "),
    };
    html! { dl { @for (name, count) in summary.impact.iter().filter(|(name, _)| *name != "other_memberships") {
        dt { (label(name)) }
        dd { @if let Some(count) = count { (count) } @else { (admin.say("ukjent", "unknown")) } }
    } } }
}
