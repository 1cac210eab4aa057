//! Inviting one person, and sending the invitations that are due.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{Language, Problem, Role};

use crate::actions::joining::invitations;
use crate::actions::membership::bulk::{self, Change};
use crate::actions::membership::directory;
use crate::actions::membership::unit_list::{self, Among};
use crate::api::Invitation;
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::parts::picker::{self, Picker, Takes};
use crate::portal::parts::placement::{self, Wanted};
use crate::portal::parts::plans;

const PATH: &str = "/admin/invitations";

/// The version of an address that nobody was invited at.
const NOTHING_PENDING: &str = "none";

const UNIT: Picker = Picker {
    name: "unit",
    search: "unit_search",
    legend: "only-in-unit",
    hint: None,
    among: Among::All,
    takes: Takes::OneOr("all"),
};

pub fn person_fields(admin: &Admin) -> Markup {
    let form = &admin.form;
    html! {
        (form.input(Field::text("first_name", "first-name").required()))
        (form.input(Field::text("last_name", "last-name").required()))
        (form.input(Field::text("email", "email-address").required()))
    }
}

/// The person as typed, with `role` and no units.
pub fn as_typed(admin: &Admin, role: Role) -> Invitation {
    let form = &admin.form;
    Invitation {
        email: form.get("email").to_owned(),
        first_name: form.get("first_name").to_owned(),
        last_name: form.get("last_name").to_owned(),
        phone: form.filled("phone"),
        locale: form.filled("locale"),
        role,
        scope: Vec::new(),
        whole_organization: false,
        associations: Vec::new(),
        is_correction: form.filled("is_correction").is_some(),
        version: admin.seen_version().filter(|it| it.0 != NOTHING_PENDING),
    }
}

pub async fn show(mut admin: Admin) -> Result<Response> {
    admin.form.suggest("locale", "nb");
    let form = &admin.form;
    let languages =
        Language::all().map(|it| (it.tag().to_owned(), it.say("language-name").to_owned()));
    let fields = html! {
        (picker::enter_button())
        (person_fields(&admin))
        @if form.is_refused() || form.filled("is_correction").is_some() {
            (form.checkbox("is_correction", "yes", admin.say("correct-invited-name")))
        }
        (form.input(Field::text("phone", "phone-optional").of_kind("tel")))
        (form.select(Field::text("locale", "language-of-mail"), languages))
        (placement::fields(&admin).await?)
        button { (admin.say("send-the-invitation")) }
    };
    let body = html! {
        p.actions {
            (admin.link("/admin/members?status=invited", admin.say("see-unanswered")))
            (admin.link("/admin/send-invitations", admin.say("send-invitations")))
        }
        (admin.post(PATH, fields))
    };
    admin.page(admin.say("invite-someone"), body)
}

pub async fn submit(mut admin: Admin) -> Result<Response> {
    if placement::is_finding(&admin) {
        return show(admin).await;
    }
    let org = admin.org()?;
    let Wanted { role, associations, scope, whole_organization } =
        placement::wanted(&admin).await?;
    let invitation = |admin: &Admin| Invitation {
        scope: scope.clone(),
        associations: associations.clone(),
        whole_organization,
        ..as_typed(admin, role.unwrap_or(Role::PeerMentor))
    };
    let name =
        format!("{} {}", admin.form.get("first_name").trim(), admin.form.get("last_name").trim());
    let (place, pending) = invitations::try_out(admin.caller(), org, invitation(&admin)).await?;
    let is_wide = place.role == Role::OrgAdmin || place.is_unconfined();
    if !admin.is_confirmed() && (is_wide || pending.is_some()) {
        let consequences = html! {
            @if place.role == Role::OrgAdmin { p { (admin.say("warning-admin")) } }
            @else if is_wide { p { (admin.say("warning-wider")) } }
            @if let Some((earlier, _)) = &pending {
                p { (admin.say("warning-pending")) }
                h2 { (admin.say("today")) } (placement::describe(&admin, earlier).await?)
                h2 { (admin.say("afterwards")) }
            }
            (placement::describe(&admin, &place).await?)
        };
        admin.form.suggest(
            "version",
            pending.map_or(NOTHING_PENDING.to_owned(), |(_, version)| version.0),
        );
        return admin.ask(&admin.say_of("ask-invite", &name), consequences, PATH);
    }
    if pending.is_some() && admin.form.get("version") == NOTHING_PENDING {
        return Err(Problem::AddedMeanwhile.into());
    }
    invitations::invite(admin.caller(), org, invitation(&admin)).await?;
    admin.done(
        PATH,
        &admin
            .say_with("did-invite", &[("name", &name), ("email", &admin.form.get("email").trim())]),
    )
}

pub async fn show_due(admin: Admin) -> Result<Response> {
    let (caller, org) = (admin.caller(), admin.org()?);
    let due = directory::count(caller, org, bulk::due_invitations(None)).await?;
    let fields = html! {
        (picker::enter_button())
        @if unit_list::exist(caller, org).await? { (UNIT.show(&admin).await?) }
        button { (admin.say("preview")) }
    };
    let body = html! { p { (admin.say_count("so-many-due", due)) } @if due > 0 { (admin.post(&admin.path, fields)) } };
    admin.page(admin.say("send-invitations"), body)
}

pub async fn preview_due(admin: Admin) -> Result<Response> {
    if picker::is_finding(&admin, &[&UNIT]) {
        return show_due(admin).await;
    }
    let due = bulk::due_invitations(UNIT.chosen(&admin).await?.pop());
    let preview =
        bulk::preview(admin.caller(), admin.org()?, due, Change::Invite, None, &admin.memory)
            .await?;
    plans::offer(&admin, admin.say("bulk-invite").to_owned(), preview).await
}
