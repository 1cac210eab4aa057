//! The list of members, where some or all are selected for a change.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::Hierarchy;
use strum::IntoEnumIterator;
use uuid::Uuid;

use super::bulk::Kind;
use super::filters;
use crate::actions::membership::directory::{self, Listing};
use crate::api::AdminMember;
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::parts::{picker, words};

/// A row has two tab stops.
const PAGE: usize = 40;

/// The fields of the selection, and not of the filter.
const SELECTION: [&str; 4] = ["after", "member", "all", "change"];

pub async fn show(admin: Admin) -> Result<Response> {
    let form = &admin.form;
    // A selection that is refused leaves the filter as good as it was.
    let filter = match filters::read(&admin).await {
        Err(_) if form.is_refused() => None,
        filter => Some(filter?),
    };
    let mut found = None;
    if let Some(filter) = filter {
        let after = form.get("after").parse().ok();
        found = Some(directory::search(admin.caller(), admin.org()?, filter, after, PAGE).await?);
    }
    let body = html! { (filters::show(&admin).await?) @if let Some(listing) = &found { (results(&admin, listing)) } };
    admin.page(admin.say("members"), body)
}

fn results(admin: &Admin, listing: &Listing) -> Markup {
    let (form, not_filter) = (&admin.form, [&SELECTION[..], &picker::BUTTONS].concat());
    let mut only_search = form.clone();
    only_search.keep_only(&["search"]);
    let former = format!("/admin/members?status=deactivated&{}", only_search.encoded(&[]));
    let kinds = words::options(admin.language(), "bulk", Kind::iter());
    html! {
        p role="status" {
            @if listing.total == 0 { (admin.say("nobody-matches")) }
            @else { (admin.say_count("so-many-members", listing.total)) }
            @if listing.former > 0 { " " (admin.link(&former, &admin.say_count("so-many-former", listing.former))) }
        }
        @if !listing.members.is_empty() { form.bare action=(admin.url("/admin/bulk")) {
            (form.repeated(&not_filter))
            a.skip href="#selection" { (admin.say("skip-the-list")) }
            table.members {
                thead { tr {
                    th scope="col" { span.unseen { (admin.say("selected")) } }
                    th scope="col" { (admin.say("name")) }
                    th scope="col" { (admin.say("role")) }
                    th.optional scope="col" { (admin.say("association")) }
                    th.optional scope="col" { (admin.say("status")) }
                } }
                tbody { @for it in &listing.members { (row(admin, it, &listing.units)) } }
            }
            @if let Some(last) = listing.members.last().filter(|_| listing.has_more) {
                @let next = format!("/admin/members?{}&after={}", form.encoded(&not_filter), last.membership_id);
                p { (admin.link(&next, admin.say("next-page"))) }
            }
            div.card #selection {
                (form.checkbox("all", "yes", &admin.say_count("select-all-that-match", listing.total)))
                div.beside {
                    (form.select(Field::text("change", "with-the-selected"), kinds)) button { (admin.say("continue")) }
                }
            }
        } }
    }
}

fn row(admin: &Admin, it: &AdminMember, units: &Hierarchy) -> Markup {
    let (language, id, name) =
        (admin.language(), it.membership_id.to_string(), it.member.display_name());
    let name = words::person(language, &name);
    let names = |ids: &[Uuid]| words::first_units(language, units, ids);
    let is_selected = admin.form.all("member").any(|it| it == id);
    html! { tr {
        td { label.check { input type="checkbox" name="member" value=(id) checked[is_selected] aria-label=(name); } }
        th.long scope="row" {
            (admin.link(&format!("/admin/members/{id}"), name))
            @if let Some(email) = &it.member.email { small { (email.as_str()) } }
        }
        td {
            (words::role(language, it.member.role))
            @if let Some(units) = words::leads(language, it.member.role, &it.scope, names) {
                small.long { (admin.say_with("leads-units", &[("units", &units)])) }
            }
            small.narrow { (words::status(language, it)) }
        }
        td.optional.long { (names(&it.member.associations)) }
        td.optional { (words::status(language, it)) }
    } }
}
