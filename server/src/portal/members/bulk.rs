//! One change to the members that are selected in the list.

use axum::response::Response;
use maud::html;
use meander_domain::{Problem, Role};

use super::filters;
use crate::actions::membership::bulk::{self, Change};
use crate::actions::membership::directory::{self, Filter};
use crate::actions::membership::unit_list;
use crate::actions::rosters::export;
use crate::api::{DayOrMoment, Export};
use crate::error::Result;
use crate::http::download;
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::parts::placement::ASSOCIATIONS;
use crate::portal::parts::{picker, plans, words};
use crate::portal::visitor::Visitor;

#[derive(Clone, Copy, PartialEq, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
pub enum Kind {
    Export,
    Invite,
    Help,
    Role,
    Move,
    Add,
    Certificate,
    Pause,
    Deactivate,
}

/// The fields of this page itself. All others came from the list.
const OWN: [&str; 7] =
    ["new_role", "associations", "associations_search", "day", "reason", "format", "after"];

async fn selection(admin: &Admin) -> Result<(Kind, Filter)> {
    let kind = admin.form.parsed("change")?.unwrap_or(Kind::Export);
    if admin.form.filled("all").is_some() {
        return Ok((kind, filters::read(admin).await?));
    }
    let ticked = Vec::from_iter(admin.form.all("member").filter_map(|it| it.parse().ok()));
    if ticked.is_empty() {
        return Err(Problem::NobodySelected.into());
    }
    Ok((kind, Filter { only: Some(ticked), ..Filter::default() }))
}

pub async fn show(admin: Admin) -> Result<Response> {
    let (form, (kind, filter)) = (&admin.form, selection(&admin).await?);
    let count = directory::count(admin.caller(), admin.org()?, vec![filter]).await?;
    let roles = words::options(admin.language(), "role", [Role::PeerMentor, Role::Coordinator]);
    let day = |label| Field::text("day", label).of_kind("date");
    let fields = html! {
        (picker::enter_button())
        (form.repeated(&[&OWN[..], &picker::BUTTONS, &Visitor::OWN_FIELDS].concat()))
        p { (admin.say_count("so-many-selected", count)) }
        @match kind {
            Kind::Role => (form.select(Field::text("new_role", "new-role").hint("bulk-role-hint"), roles)),
            Kind::Move | Kind::Add => (ASSOCIATIONS.show(&admin).await?),
            Kind::Certificate => (form.input(day("valid-through").hint("certificate-hint"))),
            Kind::Pause => (form.input(day("last-day-optional"))),
            _ => {},
        }
        @if matches!(kind, Kind::Role | Kind::Pause | Kind::Deactivate) {
            (form.input(Field::text("reason", "reason-optional")))
        }
        p.actions {
            @if kind == Kind::Export {
                button name="format" value="xlsx" { (admin.say("download-excel")) }
                button.secondary name="format" value="csv" { (admin.say("download-csv")) }
            } @else {
                button { (admin.say("preview")) }
            }
            (admin.cancel("/admin/members"))
        }
    };
    admin.page(&admin.say_with(&format!("bulk-{kind}"), &[]), admin.post("/admin/bulk", fields))
}

pub async fn submit(admin: Admin) -> Result<Response> {
    if picker::is_finding(&admin, &[&ASSOCIATIONS]) {
        return show(admin).await;
    }
    let (form, caller, org) = (&admin.form, admin.caller(), admin.org()?);
    let (kind, filter) = selection(&admin).await?;
    let day = form.parsed::<DayOrMoment>("day")?;
    let change = match kind {
        Kind::Export => return export_selected(&admin, filter).await,
        Kind::Invite => Change::Invite,
        Kind::Help => Change::HelpToStart,
        Kind::Role => Change::Role(form.parsed("new_role")?.unwrap_or(Role::PeerMentor)),
        Kind::Move => Change::MoveTo(associations(&admin).await?),
        Kind::Add => Change::AddTo(associations(&admin).await?),
        Kind::Certificate => Change::Certificate(day),
        Kind::Pause => Change::Pause(day),
        Kind::Deactivate => Change::Deactivate,
    };
    let sentence = format!(
        "{}{}",
        admin.say_with(&format!("bulk-{kind}"), &[]),
        particulars(&admin, &change).await?
    );
    let preview =
        bulk::preview(caller, org, vec![filter], change, form.filled("reason"), &admin.memory)
            .await;
    plans::offer(&admin, sentence, form.blaming("day", preview)?).await
}

async fn associations(admin: &Admin) -> Result<Vec<uuid::Uuid>> {
    let chosen = ASSOCIATIONS.chosen(admin).await?;
    admin.form.blaming(
        ASSOCIATIONS.search,
        Some(chosen).filter(|it| !it.is_empty()).ok_or(Problem::PickAUnit),
    )
}

/// The role, associations or day that a change has, after a colon.
async fn particulars(admin: &Admin, change: &Change) -> Result<String> {
    let particulars = match change {
        Change::Role(role) => words::role(admin.language(), Some(*role)),
        Change::MoveTo(ids) | Change::AddTo(ids) => {
            let found = unit_list::by_ids(admin.caller(), admin.org()?, ids.clone()).await?;
            Vec::from_iter(found.iter().map(|it| words::unit(admin.language(), it))).join(", ")
        }
        Change::Certificate(Some(day)) | Change::Pause(Some(day)) => {
            admin.last_day(admin.calendar()?.end(day)?)
        }
        Change::Certificate(None) | Change::Pause(None) => admin.say("no-last-day").to_owned(),
        _ => return Ok(String::new()),
    };
    Ok(format!(": {particulars}"))
}

async fn export_selected(admin: &Admin, filter: Filter) -> Result<Response> {
    let (caller, org) = (admin.caller(), admin.org()?);
    let wanted = Export { xlsx: admin.form.get("format") != "csv", since: None };
    let file = export::run(
        caller,
        org,
        wanted,
        Some(bulk::selected(caller, org, filter).await?),
        &admin.memory,
    )
    .await?;
    Ok(download(file.file_name, file.media_type, file.bytes))
}
