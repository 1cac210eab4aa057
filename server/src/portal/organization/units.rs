//! Finding regions and associations, and adding one.

use axum::response::Response;
use maud::html;
use meander_domain::UnitKind;

use crate::actions::membership::unit_list::{self, Among};
use crate::api::NewUnit;
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::parts::lists::paged;
use crate::portal::parts::picker::{self, Picker, Takes};
use crate::portal::parts::words;

const PAGE: usize = 50;

pub const REGION: Picker = Picker {
    name: "region",
    search: "region_search",
    legend: "association-region",
    hint: None,
    among: Among::Regions,
    takes: Takes::OneOr("no-region"),
};

pub async fn show(admin: Admin) -> Result<Response> {
    let (form, language) = (&admin.form, admin.language());
    let among = form.parsed("among")?.unwrap_or_default();
    let hits =
        unit_list::search(admin.caller(), admin.org()?, form.get("search").to_owned(), among)
            .await?;
    let (units, links) = paged(&admin, &hits.units, PAGE)?;
    let among = words::options(
        language,
        "among",
        [Among::All, Among::Regions, Among::Associations, Among::WithoutCoordinator],
    );
    let find = html! {
        form role="search" {
            (form.input(Field::text("search", "search").of_kind("search")))
            div.beside { (form.select(Field::text("among", "among"), among)) button { (admin.say("show")) } }
        }
        p role="status" { (admin.say_count("so-many-units", hits.units.len())) }
        ul { @for it in units {
            li { (admin.link(&format!("/admin/units/{}", it.unit.id), &words::unit(language, it))) }
        } }
        (links)
    };
    let kinds = ["association", "region"].map(|it| (it.to_owned(), admin.say(it).to_owned()));
    let add = html! {
        (picker::enter_button())
        (form.input(Field::text("name", "name").required()))
        @if admin.is_national() { (form.select(Field::text("kind", "kind"), kinds)) }
        (REGION.show(&admin).await?)
        button { (admin.say("add")) }
    };
    let body = html! { div.cards {
        (admin.card("add-one", admin.post("/admin/units", add))) (admin.card("today", find))
    } };
    admin.page(admin.say("regions-and-associations"), body)
}

pub async fn add(admin: Admin) -> Result<Response> {
    if picker::is_finding(&admin, &[&REGION]) {
        return show(admin).await;
    }
    let form = &admin.form;
    let kind = if form.get("kind") == "region" { UnitKind::Region } else { UnitKind::Association };
    let new = NewUnit {
        name: form.get("name").to_owned(),
        kind,
        region_id: REGION.chosen(&admin).await?.pop(),
    };
    let created =
        form.blaming("name", unit_list::create(admin.caller(), admin.org()?, new).await)?;
    admin.done("/admin/units", &admin.say_of("did-add-unit", &created.record.name))
}
