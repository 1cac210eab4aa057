//! One region or association: renaming, moving, merging and closing it.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{MeanderError, OrgUnit, Problem, UnitKind};
use strum::IntoEnumIterator;

use super::units::REGION;
use crate::actions::membership::reorganizing;
use crate::actions::membership::unit_list::{self, Among, Found};
use crate::api::{
    Named, Rename, Reorganization, Section, UnitChange, UnitImpact, Version, Versioned,
};
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::parts::lists::Lists;
use crate::portal::parts::picker::{self, Picker, Takes};
use crate::portal::parts::words;

/// Each has the messages `unit-{step}` and `did-unit-{step}`.
#[derive(Clone, Copy, PartialEq, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
enum Step {
    Rename,
    Move,
    Merge,
    Close,
}

impl Step {
    fn is_offered(self, admin: &Admin, unit: &OrgUnit) -> bool {
        !unit.is_closed
            && match self {
                Self::Rename => {
                    admin.is_national()
                        || unit
                            .region_id
                            .is_some_and(|it| admin.session.identity.scope.contains(&it))
                }
                Self::Move => admin.is_national() && unit.kind == UnitKind::Association,
                Self::Merge | Self::Close => admin.is_national(),
            }
    }
}

fn successor(unit: &OrgUnit) -> Picker {
    let among = if unit.kind == UnitKind::Region { Among::Regions } else { Among::Associations };
    Picker {
        name: "into",
        search: "into_search",
        legend: "merge-into",
        hint: Some("merge-hint"),
        among,
        takes: Takes::One,
    }
}

async fn find(admin: &Admin, id: uuid::Uuid) -> Result<Found> {
    Ok(unit_list::by_ids(admin.caller(), admin.org()?, vec![id])
        .await?
        .pop()
        .ok_or(MeanderError::NotFound)?)
}

fn step_of(admin: &Admin, unit: &OrgUnit) -> Option<Step> {
    admin.form.get("step").parse().ok().filter(|it: &Step| it.is_offered(admin, unit))
}

pub async fn show(mut admin: Admin) -> Result<Response> {
    let found = find(&admin, admin.id()?).await?;
    let (unit, title) = (&found.unit, words::unit(admin.language(), &found));
    let Some(step) = step_of(&admin, unit).filter(|_| !admin.form.is_stale()) else {
        return admin.page(&title, steps(&admin, unit));
    };
    admin.form.suggest_once("name", &unit.name);
    admin.form.suggest_once("region", unit.region_id.map(|it| it.to_string()).unwrap_or_default());
    let fields = html! {
        (picker::enter_button())
        input type="hidden" name="step" value=(step);
        (admin.version_field(&admin.seen_version().unwrap_or(Versioned::from(unit.clone()).version)))
        @match step {
            Step::Rename => (admin.form.input(Field::text("name", "new-name").required())),
            Step::Move => (REGION.show(&admin).await?),
            Step::Merge => (successor(unit).show(&admin).await?),
            Step::Close => p { (admin.say("close-hint")) },
        }
        p.actions {
            button { @if step == Step::Rename { (admin.say("save")) } @else { (admin.say("preview")) } }
            (admin.cancel(&admin.path))
        }
    };
    admin.page(
        &format!("{}: {title}", admin.say_with(&format!("unit-{step}"), &[])),
        admin.post(&admin.path, fields),
    )
}

fn steps(admin: &Admin, unit: &OrgUnit) -> Markup {
    let members = |more: &str, label| {
        admin.link(&format!("/admin/members?unit={}{more}", unit.id), admin.say(label))
    };
    html! { div.card { @if unit.is_closed { (admin.say("unit-is-closed")) } @else { ul.steps {
        li { (members("", "see-its-members")) }
        li { (members("&role=coordinator", "see-its-coordinators")) }
        @let invitation = format!("/admin/invitations?role=coordinator&scope={}", unit.id);
        li { (admin.link(&invitation, admin.say("invite-a-coordinator"))) }
        @for step in Step::iter().filter(|it| it.is_offered(admin, unit)) {
            li { (admin.link(&format!("{}?step={step}", admin.path), &admin.say_with(&format!("unit-{step}"), &[]))) }
        }
    } } } }
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let (form, caller, org) = (&admin.form, admin.caller(), admin.org()?);
    let found = find(&admin, admin.id()?).await?;
    let (id, into) = (found.unit.id, successor(&found.unit));
    let step = step_of(&admin, &found.unit).ok_or(Problem::NoLongerOffered)?;
    if picker::is_finding(&admin, &[&REGION, &into]) {
        return show(admin).await;
    }
    let (change, other) = match step {
        Step::Rename => {
            let rename =
                Rename { name: form.get("name").to_owned(), version: admin.seen_version() };
            let renamed =
                form.blaming("name", unit_list::rename(caller, org, id, rename).await)?.record.name;
            return admin.done(
                &admin.path,
                &admin.say_with(
                    "did-unit-rename",
                    &[("name", &found.unit.name), ("other", &renamed)],
                ),
            );
        }
        Step::Move => REGION
            .chosen(&admin)
            .await
            .map(|mut it| it.pop())
            .map(|it| (UnitChange::Move { region_id: it }, it))?,
        Step::Merge => {
            into.chosen(&admin).await.map(|it| (UnitChange::Merge { into: it[0] }, Some(it[0])))?
        }
        Step::Close => (UnitChange::Close, None),
    };
    let other = match other {
        Some(id) => words::unit(admin.language(), &find(&admin, id).await?),
        None => admin.say("in-no-region").to_lowercase(),
    };
    let name = words::unit(admin.language(), &found);
    let sentence = |kind: &str| {
        admin.say_with(&format!("{kind}-unit-{step}"), &[("name", &name), ("other", &other)])
    };
    let (version, impact) = (admin.seen_version(), form.filled("impact").map(Version));
    let request = Reorganization { change, dry_run: !admin.is_confirmed(), version, impact };
    let impact = reorganizing::reorganize(caller, org, id, request).await?;
    if admin.is_confirmed() {
        return admin.done(&admin.path, &sentence("did"));
    }
    admin.ask(&sentence("ask"), consequences(&admin, impact).await?, &admin.path)
}

async fn consequences(admin: &Admin, impact: UnitImpact) -> Result<Markup> {
    let people = |heading, all: Vec<Named>| Section::of(heading, all.into_iter().map(|it| it.name));
    let sections = [
        people("lead-more", impact.lead_more),
        people("lead-fewer", impact.lead_fewer),
        people("its-members", impact.members),
    ];
    let sections = Vec::from_iter(sections.into_iter().flatten());
    Ok(html! {
        input type="hidden" name="impact" value=(impact.version.0);
        @if sections.is_empty() { p { (admin.say("touches-nobody")) } } @else { p { (admin.say("phones-follow")) } }
        (Lists::keep(admin, sections).await?.show(admin))
    })
}
