//! Changing one member's role, associations or scope.

use std::collections::BTreeSet;

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{Problem, Role};
use uuid::Uuid;

use crate::actions::membership::members::{self, PlaceChange};
use crate::api::{AdminMember, MemberRef, RoleChange, RoleChanges};
use crate::error::Result;
use crate::pages::Form;
use crate::portal::admin::Admin;
use crate::portal::parts::placement::{self, ASSOCIATIONS, Wanted};

/// What is ticked under "Leads" when the step opens: some units, or the whole organisation.
fn named_scope(found: &AdminMember) -> (BTreeSet<Uuid>, bool) {
    match found.placement().filter(|it| !it.scope_follows) {
        Some(named) => (named.scope.iter().copied().collect(), named.is_unconfined()),
        None => Default::default(),
    }
}

pub fn suggest(form: &mut Form, found: &AdminMember) {
    let (scope, is_everyone) = named_scope(found);
    form.suggest("role", found.member.role.unwrap_or(Role::PeerMentor));
    for id in &found.member.associations {
        form.suggest("associations", id);
    }
    for id in scope {
        form.suggest("scope", id);
    }
    form.suggest("whole_organization", if is_everyone { "yes" } else { "" });
}

pub async fn fields(admin: &Admin, found: &AdminMember) -> Result<Markup> {
    if found.is_also_elsewhere {
        ASSOCIATIONS.show(admin).await
    } else {
        placement::fields(admin).await
    }
}

/// Makes the change, unless it returns a question about it.
pub async fn submit(admin: &Admin, found: &AdminMember) -> Result<Option<Response>> {
    let (caller, org) = (admin.caller(), admin.org()?);
    let Wanted { role, associations, scope, whole_organization } = placement::wanted(admin).await?;
    // Ticks that the page itself has set ask for nothing, so they do not stop a change of role.
    let is_named = !found.is_also_elsewhere
        && (scope.iter().copied().collect(), whole_organization) != named_scope(found);
    // An admin with no scope named keeps the one that they have, which is not what unticking it asks for.
    if is_named && scope.is_empty() && !whole_organization && role == Some(Role::OrgAdmin) {
        return admin.form.blaming("scope_search", Err(Problem::AdminNeedsScope));
    }
    let change = || RoleChange {
        member: MemberRef::Membership(found.membership_id),
        version: admin.seen_version(),
        role,
        scope: is_named.then(|| scope.clone()),
        whole_organization: is_named && whole_organization,
        associations: Some(associations.clone()),
    };
    let tried =
        admin.form.blaming("role", members::try_role_change(caller, org, change()).await)?;
    let warnings = warnings(found, &tried);
    if !admin.is_confirmed() && !warnings.is_empty() {
        let consequences = html! {
            @for id in warnings { p { (admin.say(id)) } }
            h2 { (admin.say("today")) } (placement::describe(admin, &tried.before).await?)
            h2 { (admin.say("afterwards")) } (placement::describe(admin, &tried.after).await?)
        };
        return admin
            .ask(
                &admin.say_of("ask-new-place", &found.member.display_name()),
                consequences,
                &admin.path,
            )
            .map(Some);
    }
    let changed =
        members::change_roles(caller, org, RoleChanges { changes: vec![change()], reason: None })
            .await;
    admin.form.blaming("role", changed).map(|_| None)
}

/// The ids of what the admin should know first.
fn warnings(
    found: &AdminMember,
    PlaceChange { before, after, is_wider }: &PlaceChange,
) -> Vec<&'static str> {
    let loses_assignments = found.member.status.is_live()
        && before.role == Role::PeerMentor
        && after.role != before.role;
    let all = [
        (*is_wider && after.role == Role::OrgAdmin, "warning-admin"),
        (*is_wider && after.role != Role::OrgAdmin, "warning-wider"),
        (after.role.level() < before.role.level(), "warning-lower-role"),
        (loses_assignments, "warning-assignments"),
    ];
    all.into_iter().filter(|(is_so, _)| *is_so).map(|(_, id)| id).collect()
}
