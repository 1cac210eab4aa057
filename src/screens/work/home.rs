//! The first page, the status line, and what needs the person.

use meander_domain::{MembershipStatus, Permission, Result};

use crate::client::Meander;
use crate::needs::{Need, NeedKind};
use crate::screens::content::TextKind;
use crate::screens::step::{Screen, Step};
use crate::screens::ui::Ui;

/// The first page lists no more than these, so that the rest of it stays within reach.
const NEEDS_ON_FIRST_PAGE: usize = 3;

pub async fn status(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.show(TextKind::Status, ui.words.sync(&app.sync_status()));
    Ok(())
}

pub async fn home(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("home");
    let me = ui.identity()?;
    let (sync, needs, mut unread) =
        (app.sync_status(), app.needs().await?, app.unread_counts().await?);
    let mut unread_here = 0;
    if let Some(organization) = me.organization {
        ui.content.title = organization.name;
        unread_here = unread.remove(&organization.id).unwrap_or(0);
    }
    status(ui, app).await?;
    if me.membership.is_some_and(|it| it.status == MembershipStatus::Paused) {
        ui.link("you-are-paused", Screen::Pause);
    }
    if !needs.is_empty() {
        ui.heading("needs");
        list_needs(ui, app, &needs, NEEDS_ON_FIRST_PAGE).await?;
        if needs.len() > NEEDS_ON_FIRST_PAGE {
            ui.link("all-needs", Screen::Needs);
        }
        ui.heading("your-work");
    }
    counted_link(ui, "assignments", Screen::Inbox, "unread-count", unread_here);
    if me.access.can(Permission::DispatchAssignment) {
        ui.link("new-assignment", Screen::Send { recipient_id: None });
        ui.link("team", Screen::Team);
    }
    ui.link("members", Screen::Members);
    if me.organizations.len() > 1 {
        counted_link(
            ui,
            "organizations",
            Screen::Organizations,
            "unread-count",
            unread.values().sum(),
        );
    }
    if sync.pending + sync.failed > 0 || sync.recovery.is_some() {
        counted_link(ui, "outbox", Screen::Outbox, "sync-failed", sync.failed);
    }
    ui.link("account", Screen::Account);
    Ok(())
}

fn counted_link(ui: &mut Ui, id: &str, screen: Screen, message: &str, count: u32) {
    if ui.row(
        id,
        ui.words.label(id),
        (count > 0).then(|| ui.words.count(message, count)),
        count > 0,
    ) {
        ui.open(screen);
    }
}

pub async fn needs(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("needs");
    let needs = app.needs().await?;
    if needs.is_empty() {
        ui.text("no-needs");
    }
    list_needs(ui, app, &needs, ui.limit() as usize).await?;
    ui.offer_more(needs.len());
    Ok(())
}

async fn list_needs(ui: &mut Ui, app: &Meander, needs: &[Need], most: usize) -> Result<()> {
    for need in needs.iter().take(most) {
        let (sentence, day) =
            (need.sentence(ui.words.language.tag()), need.at.map(|it| ui.day(it)));
        let step = match need.kind {
            NeedKind::AcceptKeys | NeedKind::HandOver => {
                Step::Keys { person: need.user_id, assignment: need.assignment_id }
            }
            NeedKind::ApproveDevice => Step::ApproveDevice(need.code.clone().unwrap_or_default()),
            NeedKind::SignAgreement => Screen::Agreement.into(),
            NeedKind::RenewCertificate | NeedKind::MemberCertificate => {
                Screen::Member { id: need.user_id }.into()
            }
        };
        let subject = need.assignment_id.or(need.organization_id).unwrap_or_default();
        let id = format!(
            "{} {} {subject} {}",
            need.kind,
            need.user_id,
            need.code.as_deref().unwrap_or_default()
        );
        if ui.row(&id, sentence, day, true) {
            if let Some(organization) = need.organization_id {
                app.switch_organization(organization).await?;
            }
            ui.open(step);
        }
    }
    Ok(())
}
