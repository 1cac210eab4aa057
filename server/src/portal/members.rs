//! What needs attention, and the list of members.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{MembershipStatus as Status, Result, UnitKind};
use strum::IntoEnumIterator;

use super::admin::Admin;
use super::words;
use crate::actions::directory::{self, Attention, Filter};
use crate::api::AdminMember;
use crate::pages::Field;

const PAGE: usize = 50;
const SHOWN_OF_EACH: usize = 5;

fn heading(admin: &Admin, attention: Attention) -> &'static str {
    match attention {
        Attention::NotSent => admin.say("Invitasjoner som ikke er sendt", "Invitations not sent"),
        Attention::Bounced => admin.say("Invitasjoner i retur", "Bounced invitations"),
        Attention::Lapsed => admin.say("Utløpte invitasjoner", "Lapsed invitations"),
        Attention::CertificateExpires => admin.say(
            "Sertifikater som utløper innen 30 dager",
            "Certificates that expire within 30 days",
        ),
        Attention::LeadsEveryone => {
            admin.say("Koordinatorer som leder alle", "Coordinators who lead everyone")
        }
        Attention::NoDevice => admin.say("Har ikke tatt i bruk appen", "People with no device"),
    }
}

fn link(admin: &Admin, it: &AdminMember) -> Markup {
    html! { a href=(admin.url(&format!("/admin/members/{}", it.membership_id))) { (words::person(admin.form.language, &it.member.display_name())) } }
}

pub async fn overview(admin: Admin) -> Result<Response> {
    let Ok(org) = admin.org() else { return Ok(admin.go_to("/admin/organizations")) };
    let filters =
        Attention::iter().map(|it| Filter { attention: Some(it), ..Filter::default() }).collect();
    let lists = directory::search(admin.caller(), org, filters, SHOWN_OF_EACH + 1).await?;
    let body = html! {
        div.cards {
            @for (attention, members) in Attention::iter().zip(lists) {
                section.card {
                    h2 { (heading(&admin, attention)) }
                    @if members.is_empty() { p.hint { (admin.say("Ingen.", "None.")) } } @else {
                        ul { @for it in members.iter().take(SHOWN_OF_EACH) { li { (link(&admin, it)) } } }
                    }
                    @if members.len() > SHOWN_OF_EACH {
                        a href=(admin.url(&format!("/admin/members?attention={attention}"))) { (admin.say("Se alle: ", "See all: ")) (heading(&admin, attention).to_lowercase()) }
                    }
                }
            }
        }
    };
    admin.page(admin.say("Dette trenger tilsyn", "What needs attention"), body)
}

pub async fn list(admin: Admin) -> Result<Response> {
    let (form, language) = (&admin.form, admin.form.language);
    let statuses =
        [Status::Active, Status::Paused, Status::Invited, Status::Expired, Status::Deactivated];
    let filter = Filter {
        search: form.get("search").to_owned(),
        role: form.parsed("role")?,
        status: statuses.into_iter().find(|it| it.to_string() == form.get("status")),
        association: form.parsed("association")?,
        attention: form.parsed("attention")?,
        after: form.parsed("after")?,
    };
    let title =
        filter.attention.map_or(admin.say("Medlemmer", "Members"), |it| heading(&admin, it));
    let members =
        directory::search(admin.caller(), admin.org()?, vec![filter], PAGE + 1).await?.remove(0);
    let units = words::units(&admin).await?;
    let any = |label: &str| std::iter::once((String::new(), label.to_owned()));
    let all = admin.say("Alle", "All");
    let body = html! {
        form.filters role="search" {
            (form.input(Field::text("search", admin.say("Søk", "Search")).of_kind("search")))
            (form.select(Field::text("role", admin.say("Rolle", "Role")), any(all).chain(words::roles(language))))
            (form.select(Field::text("status", "Status"), any(admin.say("Nåværende", "Current")).chain(statuses.map(|it| (it.to_string(), words::status(language, it).to_owned())))))
            (form.select(Field::text("association", admin.say("Lokallag", "Association")), words::unit_options(all, &units, Some(UnitKind::Association))))
            button { (admin.say("Vis", "Show")) }
        }
        @if members.is_empty() { p role="status" { (admin.say("Ingen passer til søket.", "Nobody matches.")) } } @else {
            table {
                thead { tr {
                    th scope="col" { (admin.say("Navn", "Name")) }
                    th.optional scope="col" { (admin.say("E-post", "Email")) }
                    th scope="col" { (admin.say("Rolle", "Role")) }
                    th.optional scope="col" { (admin.say("Lokallag", "Association")) }
                    th scope="col" { "Status" }
                } }
                tbody { @for it in members.iter().take(PAGE) { tr {
                    th scope="row" { (link(&admin, it)) }
                    td.optional { (it.member.email.as_ref().map_or("", |it| it.as_str())) }
                    td { (words::role(language, it.member.role)) }
                    td.optional { (words::unit_names(&units, &it.member.associations)) }
                    td { (words::standing(language, it)) }
                } } }
            }
        }
        @if members.len() > PAGE {
            div { form {
                (form.repeated(&["after", "done"]))
                button.secondary name="after" value=(members[PAGE - 1].membership_id) { (admin.say("Neste side", "Next page")) }
            } }
        }
    };
    admin.page(title, body)
}
