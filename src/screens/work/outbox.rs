//! What has not been delivered, and what can be done about it.

use meander_domain::{MeanderError, Result};
use uuid::Uuid;

use crate::client::Meander;
use crate::screens::content::TextKind;
use crate::screens::step::Step;
use crate::screens::ui::Ui;
use crate::sync::{Dismissal, EditKind, EditState, OutboxItem};

fn name(ui: &Ui, item: &OutboxItem) -> String {
    item.label.clone().unwrap_or_else(|| ui.words.name("edit", &item.kind))
}

pub async fn list(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("outbox");
    let (sync, items) = (app.sync_status(), app.outbox().await?);
    ui.show(TextKind::Status, ui.words.sync(&sync));
    if let Some(recovery) = sync.recovery {
        let is_whole = recovery.lost_edits == Some(0) && recovery.lost_records == Some(0);
        ui.warning(if is_whole { "store-rebuilt" } else { "store-rebuilt-with-loss" }, "");
        if ui.secondary("understood") {
            return app.dismiss_recovery().await;
        }
    }
    // Those that need the person come first.
    let (waiting, stuck): (Vec<_>, Vec<_>) =
        items.iter().partition(|it| it.state == EditState::Pending);
    for item in stuck.into_iter().chain(waiting).take(ui.limit() as usize) {
        let detail =
            format!("{}. {}", ui.words.name("delivery", &item.state), ui.moment(item.made_at));
        if ui.row(
            &item.id.to_string(),
            name(ui, item),
            Some(detail),
            item.state != EditState::Pending,
        ) {
            ui.open(Step::OutboxItem(item.id));
        }
    }
    ui.offer_more(items.len());
    if let Some(synced_at) = sync.last_synced_at {
        ui.fact("last-synced", &ui.moment(synced_at));
    }
    if sync.pending > 0 && ui.primary("send-now") {
        return app.sync().await;
    }
    Ok(())
}

pub async fn item(ui: &mut Ui, app: &Meander, id: Uuid) -> Result<()> {
    ui.title("outbox");
    let Some(item) = app.outbox().await?.into_iter().find(|it| it.id == id) else {
        ui.show(TextKind::Status, ui.words.get("has-left-outbox"));
        return Ok(());
    };
    ui.content.title = name(ui, &item);
    ui.show(TextKind::Status, ui.words.name("delivery", &item.state));
    ui.fact("made", &ui.moment(item.made_at));
    if let Some(error) = &item.error {
        ui.error(error);
    }
    if item.waits_for_unlock {
        ui.text("waits-for-unlock");
    }
    if let Some(MeanderError::KeyChanged { user_id }) = item.error
        && ui.primary("compare-codes")
    {
        ui.open(Step::Keys { person: user_id, assignment: None });
    }
    let is_request = item.kind == EditKind::Request;
    if is_request && item.state == EditState::Failed && ui.primary("try-again") {
        app.retry_request(id).await?;
        return ui.done("will-try-again");
    }
    let removal = if item.may_have_arrived { "give-up" } else { "discard" };
    if (is_request || item.state != EditState::Pending) && ui.confirmed(removal, "") {
        let is_taken_back = app.dismiss_edit(id).await? == Dismissal::TakenBack;
        return ui.done(if is_taken_back { "discarded" } else { "given-up" });
    }
    Ok(())
}
