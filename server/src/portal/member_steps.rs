//! The forms on a member's page.

use std::collections::BTreeSet;

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{MeanderError, Role};

use super::admin::Admin;
use super::{member, words};
use crate::actions::joining::invitations;
use crate::actions::membership::{deactivation, directory, holds, members};
use crate::actions::people::{addresses, erasing};
use crate::api::{
    AddressChange, AdminMember, Deactivation, MemberRef, RoleChange, RoleChanges, Subject,
};
use crate::error::Result;

pub async fn submit(admin: Admin) -> Result<Response> {
    let (id, org, caller, form) =
        (member::membership(&admin)?, admin.org()?, admin.caller(), &admin.form);
    let (found, _) = directory::member(caller, org, id).await?;
    let back = format!("/admin/members/{id}");
    let subject = Subject {
        member: MemberRef::Membership(id),
        version: admin.seen_version(),
        reason: form.filled("reason").or(form.filled("why")),
        until: None,
        confirm: admin.is_confirmed(),
    };
    if !admin.is_confirmed()
        && let Some((question, mut consequences)) = warning(&admin, &found)
    {
        if form.get("step") == "deactivate" {
            let summary = deactivation::deactivate(caller, org, subject).await?;
            consequences = html! { (consequences) (impact(&admin, &summary)) };
        }
        return admin.ask(&question, consequences, &back);
    }
    let until = |field, subject| form.parsed(field).map(|until| Subject { until, ..subject });
    match form.get("step") {
        "role" => {
            let request = RoleChanges { changes: vec![role_change(&admin, &found)?], reason: None };
            form.blaming("role", members::change_roles(caller, org, request).await.map(drop))
        }
        "pause" => members::pause(caller, org, until("until", subject)?).await.map(drop),
        "resume" => members::resume(caller, org, subject).await.map(drop),
        "certificate" => {
            members::set_certificate(caller, org, until("expiry", subject)?).await.map(drop)
        }
        "address" => {
            let Subject { member, version, .. } = subject;
            let change = AddressChange { member, version, new_email: form.get("email").to_owned() };
            addresses::change_for_member(caller, org, change).await.map(drop)
        }
        "sign_out" => {
            let device = form.parsed("device")?.unwrap_or_default();
            directory::sign_out_phone(caller, org, id, device, subject.version).await
        }
        "resend" => invitations::resend(caller, org, subject).await,
        "suspend" => holds::suspend(caller, org, subject).await.map(drop),
        "reinstate" => holds::reinstate(caller, org, subject).await.map(drop),
        "deactivate" => deactivation::deactivate(caller, org, subject).await.map(drop),
        "erase" => erasing::erase_former_member(caller, org, subject).await.map(drop),
        _ => Err(MeanderError::NotFound.into()),
    }?;
    admin.done(&back)
}

fn role_change(admin: &Admin, found: &AdminMember) -> Result<RoleChange> {
    // Ticks that the page itself has set ask for nothing, so they do not stop a change of role.
    let was_ticked = member::named_scope(found);
    let is_untouched = admin.form.all("scope").collect::<BTreeSet<_>>()
        == was_ticked.iter().map(String::as_str).collect();
    Ok(RoleChange {
        member: MemberRef::Membership(found.membership_id),
        version: admin.seen_version(),
        role: admin.form.parsed("role")?,
        scope: (!is_untouched).then(|| words::ticked(admin, "scope")),
        whole_organization: !is_untouched && words::is_everyone_ticked(admin),
        associations: Some(words::ticked(admin, "associations")),
    })
}

/// The question, and what would happen, for a step that takes something away.
fn warning(admin: &Admin, found: &AdminMember) -> Option<(String, Markup)> {
    let (old_role, new_role) = (found.member.role, admin.form.get("role").parse::<Role>().ok());
    let is_lowered = new_role.map(Role::level) < old_role.map(Role::level);
    let loses_assignments =
        found.member.status.is_live() && old_role == Some(Role::PeerMentor) && new_role != old_role;
    let question = match admin.form.get("step") {
        "role" if is_lowered => "ask-lower-role",
        "role" if loses_assignments => "ask-new-role",
        "sign_out" => "ask-sign-out",
        "suspend" => "ask-hold",
        "deactivate" => "ask-deactivate",
        "erase" => "ask-erase",
        _ => return None,
    };
    let consequence = html! { p { (admin.say_with(&format!("{question}-consequence"), &[])) } };
    Some((admin.say_of(question, &found.member.display_name()), consequence))
}

fn impact(admin: &Admin, summary: &Deactivation) -> Markup {
    let label = |name: &str| match name {
        "sessions" => admin.say("phones").to_owned(),
        "open_assignments" => admin.say("unread-assignments").to_owned(),
        "unsent_on_devices" => admin.say("unsent-work-on-phones").to_owned(),
        "pending_reimbursements" => admin.say("pending-reimbursements").to_owned(),
        "unsynced_activities" => admin.say("unsent-activities").to_owned(),
        other => other.replace('_', " "),
    };
    html! { dl { @for (name, count) in summary.impact.iter().filter(|(name, _)| *name != "other_memberships") {
        dt { (label(name)) }
        dd { @if let Some(count) = count { (count) } @else { (admin.say("unknown")) } }
    } } }
}
