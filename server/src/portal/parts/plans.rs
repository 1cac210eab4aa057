//! The preview of a change to many members, and what has come of it or of an import.

use axum::response::Response;
use maud::html;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::lists::{Lists, paged};
use crate::actions::membership::bulk::{self, Preview};
use crate::actions::membership::directory;
use crate::actions::plans::{confirming, previews};
use crate::api::{PlanState, Section};
use crate::error::Result;
use crate::portal::admin::Admin;

const PAGE: usize = 100;

#[derive(Serialize, Deserialize)]
struct Shown {
    /// What is to be done, as a sentence.
    change: String,
    plan: Uuid,
    people: usize,
    lists: Lists,
}

/// Keeps a preview, and goes to it.
pub async fn offer(admin: &Admin, change: String, preview: Preview) -> Result<Response> {
    let (people, tag) = (preview.changed.len(), admin.language().tag());
    let refused =
        preview.refused.iter().map(|(name, cause)| format!("{name}: {}", cause.sentence(tag)));
    let sections = [
        Section::of("lead-more", preview.lead_more),
        Section::of("assignments-are-deleted", preview.lose_assignments),
        Section::of("paused-by-certificate", preview.paused),
        Section::of("cannot-be-changed", refused),
        Section::of("those-it-touches", preview.changed),
        Section::of("as-asked-already", preview.unchanged),
    ];
    let lists = Lists::keep(admin, sections.into_iter().flatten().collect()).await?;
    let id = previews::keep(
        admin.caller(),
        admin.org()?,
        &Shown { change, plan: preview.plan, people, lists },
    )
    .await?;
    Ok(admin.go_to(&format!("/admin/previews/{id}")))
}

pub async fn show_preview(admin: Admin) -> Result<Response> {
    let shown: Shown =
        previews::kept(admin.caller(), admin.org()?, admin.id()?, &admin.memory).await?;
    let fields = html! {
        p.long { strong { (shown.change) } }
        p { (admin.say_count("touches-so-many", shown.people)) }
        p.actions {
            @if shown.people > 0 { button.danger { (admin.say("yes-do-it")) } } (admin.cancel("/admin/members"))
        }
    };
    let body = html! { (admin.post(&format!("/admin/plans/{}", shown.plan), fields)) (shown.lists.show(&admin)) };
    admin.page(admin.say("look-over-change"), body)
}

pub async fn confirm(admin: Admin) -> Result<Response> {
    confirming::carry_out(admin.caller(), admin.org()?, admin.id()?).await?;
    Ok(admin.go_to(&admin.path))
}

pub async fn show_outcome(admin: Admin) -> Result<Response> {
    let (caller, org) = (admin.caller(), admin.org()?);
    let outcome = confirming::outcome(caller, org, admin.id()?).await?;
    let due = directory::count(caller, org, bulk::due_invitations(None)).await?;
    let tally = admin
        .language()
        .say_with_fields("plan-tally", &serde_json::json!(outcome.tally))
        .unwrap_or_default();
    let (passed_over, links) = paged(&admin, &outcome.passed_over, PAGE)?;
    let (title, text) = match outcome.state {
        PlanState::Done => (admin.say("plan-done"), tally),
        PlanState::Running => {
            (admin.say("plan-under-way"), admin.say_count("plan-continues", outcome.progress))
        }
        PlanState::Stopped => (
            admin.say("plan-stopped"),
            admin.say_count("plan-stopped-by-restore", outcome.progress),
        ),
        PlanState::Previewed => {
            (admin.say("plan-not-confirmed"), admin.say("nothing-is-changed").to_owned())
        }
    };
    let body = html! {
        p.done role="status" tabindex="-1" autofocus { (text) }
        ul.steps {
            @if outcome.state == PlanState::Running { li { (admin.link(&admin.place, admin.say("look-again"))) } }
            @if let Some(id) = admin.form.parsed::<Uuid>("to_mend")? {
                li { (admin.link(&format!("/admin/lines-to-mend/{id}"), admin.say("download-lines-to-mend"))) }
            }
            @if due > 0 {
                li { (admin.link("/admin/send-invitations", &admin.say_count("send-due-invitations", due))) }
            }
            li { (admin.link("/admin/members", admin.say("to-the-members"))) }
        }
        @if !passed_over.is_empty() {
            h2 { (admin.say("passed-over")) " (" (outcome.passed_over.len()) ")" }
            ul { @for it in passed_over { li { (it.describe(admin.language())) } } }
            (links)
        }
    };
    admin.page(title, body)
}
