//! What needs attention, and the list of members.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{MembershipStatus as Status, UnitKind};
use strum::IntoEnumIterator;

use super::admin::Admin;
use super::words;
use crate::actions::membership::directory::{self, Attention, Filter};
use crate::api::AdminMember;
use crate::error::Result;
use crate::pages::Field;

const PAGE: usize = 50;
const SHOWN_OF_EACH: usize = 5;

fn heading(admin: &Admin, attention: Attention) -> &'static str {
    match attention {
        Attention::NotSent => admin.say("invitations-not-sent"),
        Attention::Bounced => admin.say("bounced-invitations"),
        Attention::Lapsed => admin.say("lapsed-invitations"),
        Attention::CertificateExpires => admin.say("expiring-certificates"),
        Attention::LeadsEveryone => admin.say("coordinators-who-lead-everyone"),
        Attention::NoDevice => admin.say("people-no-device"),
    }
}

fn link(admin: &Admin, it: &AdminMember) -> Markup {
    let path = format!("/admin/members/{}", it.membership_id);
    admin.link(&path, words::person(admin.form.language, &it.member.display_name()))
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
                    @if members.is_empty() { p.hint { (admin.say("none")) } } @else {
                        ul { @for it in members.iter().take(SHOWN_OF_EACH) { li { (link(&admin, it)) } } }
                    }
                    @if members.len() > SHOWN_OF_EACH {
                        @let see_all = admin.say_of("see-all", &heading(&admin, attention).to_lowercase());
                        (admin.link(&format!("/admin/members?attention={attention}"), &see_all))
                    }
                }
            }
        }
    };
    admin.page(admin.say("what-needs-attention"), body)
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
    let title = filter.attention.map_or(admin.say("members"), |it| heading(&admin, it));
    let members =
        directory::search(admin.caller(), admin.org()?, vec![filter], PAGE + 1).await?.remove(0);
    let units = words::units(&admin).await?;
    let any = |label: &str| std::iter::once((String::new(), label.to_owned()));
    let all = admin.say("all");
    let statuses = statuses.map(|it| (it.to_string(), words::status(language, it).to_owned()));
    let associations = words::unit_options(all, &units, Some(UnitKind::Association));
    let body = html! {
        form.filters role="search" {
            (form.input(Field::text("search", "search").of_kind("search")))
            (form.select(Field::text("role", "role"), any(all).chain(words::roles(language))))
            (form.select(Field::text("status", "status"), any(admin.say("current")).chain(statuses)))
            (form.select(Field::text("association", "association"), associations))
            button { (admin.say("show")) }
        }
        @if members.is_empty() { p role="status" { (admin.say("nobody-matches")) } } @else {
            table {
                thead { tr {
                    th scope="col" { (admin.say("name")) }
                    th.optional scope="col" { (admin.say("email")) }
                    th scope="col" { (admin.say("role")) }
                    th.optional scope="col" { (admin.say("association")) }
                    th scope="col" { (admin.say("status")) }
                } }
                tbody { @for it in members.iter().take(PAGE) { tr {
                    th scope="row" { (link(&admin, it)) }
                    td.optional { (it.member.email.as_ref().map_or("", |it| it.as_str())) }
                    td { (words::role(language, it.member.role)) }
                    td.optional { (words::unit_names(&units, &it.member.associations)) }
                    td { (words::status_in_detail(language, it)) }
                } } }
            }
        }
        @if members.len() > PAGE {
            div { form {
                (form.repeated(&["after", "done"]))
                button.secondary name="after" value=(members[PAGE - 1].membership_id) { (admin.say("next-page")) }
            } }
        }
    };
    admin.page(title, body)
}
