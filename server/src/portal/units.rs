//! Regions and local associations.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{OrgUnit, UnitKind};

use super::admin::Admin;
use super::words;
use crate::actions::membership::structure;
use crate::api::{NewUnit, Rename};
use crate::error::Result;
use crate::pages::Field;

pub async fn show(admin: Admin) -> Result<Response> {
    let (form, units) = (&admin.form, words::units(&admin).await?);
    let kinds = ["association", "region"].map(|it| (it.to_owned(), admin.say(it).to_owned()));
    let regions = words::unit_options(admin.say("no-region"), &units, Some(UnitKind::Region));
    let add = html! {
        (form.input(Field::text("name", "name").required()))
        (form.select(Field::text("kind", "kind"), kinds))
        (form.select(Field::text("region", "association-region").hint("cannot-changed-later"), regions))
        button { (admin.say("add")) }
    };
    let all = words::unit_options("", &units, None).into_iter().skip(1);
    let rename = html! {
        (form.select(Field::text("unit", "region-or-association"), all))
        (form.input(Field::text("new_name", "new-name").required()))
        button.secondary { (admin.say("rename")) }
    };
    let today = html! { @if units.is_empty() { p.hint { (admin.say("none-yet")) } } (tree(&admin, &units, None)) };
    let body = html! {
        div.cards {
            (admin.card("today", today))
            (admin.card("add-one", admin.post("/admin/units", add)))
            @if !units.is_empty() { (admin.card("rename-one", admin.post("/admin/units", rename))) }
        }
    };
    admin.page(admin.say("regions-and-associations"), body)
}

fn tree(admin: &Admin, units: &[OrgUnit], region: Option<uuid::Uuid>) -> Markup {
    let within: Vec<_> = units.iter().filter(|it| it.region_id == region).collect();
    html! { @if !within.is_empty() { ul { @for unit in within { li {
        @if unit.kind == UnitKind::Region { strong { (unit.name) } (tree(admin, units, Some(unit.id))) }
        @else { a href=(admin.url(&format!("/admin/members?association={}", unit.id))) { (unit.name) } }
    } } } } }
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let (form, caller, org) = (&admin.form, admin.caller(), admin.org()?);
    if let Some(unit) = form.parsed("unit")? {
        let rename = Rename { name: form.get("new_name").to_owned(), version: None };
        form.blaming("new_name", structure::rename_unit(caller, org, unit, rename).await)?;
    } else {
        let is_region = form.get("kind") == "region";
        let kind = if is_region { UnitKind::Region } else { UnitKind::Association };
        let (name, region_id) = (form.get("name").to_owned(), form.parsed("region")?);
        let created = structure::create_unit(caller, org, NewUnit { name, kind, region_id }).await;
        form.blaming("name", created)?;
    }
    admin.done("/admin/units")
}
