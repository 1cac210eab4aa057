//! Regions and local associations.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{OrgUnit, Result, UnitKind};

use super::admin::Admin;
use super::words;
use crate::actions::membership::structure;
use crate::api::{NewUnit, Rename};
use crate::pages::Field;

pub async fn show(admin: Admin) -> Result<Response> {
    let (form, units) = (&admin.form, words::units(&admin).await?);
    let kinds = [("association", admin.say("association")), ("region", admin.say("region"))]
        .map(|(kind, name)| (kind.to_owned(), name.to_owned()));
    let add = html! {
        (form.input(Field::text("name", admin.say("name")).required()))
        (form.select(Field::text("kind", admin.say("kind")), kinds))
        (form.select(Field::text("region", admin.say("association-region")).hint(admin.say("cannot-changed-later")), words::unit_options(admin.say("no-region"), &units, Some(UnitKind::Region))))
        button { (admin.say("add")) }
    };
    let rename = html! {
        (form.select(Field::text("unit", admin.say("region-or-association")), words::unit_options("", &units, None).into_iter().skip(1)))
        (form.input(Field::text("new_name", admin.say("new-name")).required()))
        button.secondary { (admin.say("rename")) }
    };
    let body = html! { div.cards {
        section.card { h2 { (admin.say("today")) } @if units.is_empty() { p.hint { (admin.say("none-yet")) } } (tree(&admin, &units, None)) }
        section.card { h2 { (admin.say("add-one")) } (admin.post("/admin/units", add)) }
        @if !units.is_empty() { section.card { h2 { (admin.say("rename-one")) } (admin.post("/admin/units", rename)) } }
    } };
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
        form.blaming(
            "new_name",
            structure::rename_unit(
                caller,
                org,
                unit,
                Rename { name: form.get("new_name").to_owned(), version: None },
            )
            .await,
        )?;
    } else {
        let kind =
            if form.get("kind") == "region" { UnitKind::Region } else { UnitKind::Association };
        let region_id = form.parsed("region")?;
        form.blaming(
            "name",
            structure::create_unit(
                caller,
                org,
                NewUnit { name: form.get("name").to_owned(), kind, region_id },
            )
            .await,
        )?;
    }
    admin.done("/admin/units")
}
