//! Regions and local associations.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{OrgUnit, Result, UnitKind};

use super::admin::Admin;
use super::words;
use crate::actions::structure;
use crate::api::{NewUnit, Rename};
use crate::pages::Field;

pub async fn show(admin: Admin) -> Result<Response> {
    let (form, units) = (&admin.form, words::units(&admin).await?);
    let kinds = [("association", admin.say("Lokallag", "Association")), ("region", "Region")]
        .map(|(kind, name)| (kind.to_owned(), name.to_owned()));
    let add = html! {
        (form.input(Field::text("name", admin.say("Navn", "Name")).required()))
        (form.select(Field::text("kind", admin.say("Type", "Kind")), kinds))
        (form.select(Field::text("region", admin.say("Lokallagets region", "The association's region")).hint(admin.say("Den kan ikke endres senere.", "It cannot be changed later.")), words::unit_options(admin.say("Ingen", "None"), &units, Some(UnitKind::Region))))
        button { (admin.say("Legg til", "Add")) }
    };
    let rename = html! {
        (form.select(Field::text("unit", admin.say("Region eller lokallag", "Region or association")), words::unit_options("", &units, None).into_iter().skip(1)))
        (form.input(Field::text("new_name", admin.say("Nytt navn", "New name")).required()))
        button.secondary { (admin.say("Endre navn", "Rename")) }
    };
    let body = html! { div.cards {
        section.card { h2 { (admin.say("I dag", "Today")) } @if units.is_empty() { p.hint { (admin.say("Ingen ennå.", "None yet.")) } } (tree(&admin, &units, None)) }
        section.card { h2 { (admin.say("Legg til", "Add one")) } (admin.post("/admin/units", add)) }
        @if !units.is_empty() { section.card { h2 { (admin.say("Endre navn", "Rename one")) } (admin.post("/admin/units", rename)) } }
    } };
    admin.page(admin.say("Regioner og lokallag", "Regions and associations"), body)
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
                Rename { name: form.get("new_name").to_owned() },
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
