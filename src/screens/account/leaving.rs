//! Taking one's data, signing out, and erasing the account.

use meander_domain::Result;

use crate::client::Meander;
use crate::lifecycle::SessionState;
use crate::lifecycle::sign_out::SignOutCost;
use crate::screens::content::{ButtonKind, SystemSheet};
use crate::screens::entry::proof;
use crate::screens::step::Screen;
use crate::screens::ui::{Cause, Next, Ui};
use crate::store::ProviderPurpose;

pub async fn export(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("export");
    ui.text("export-means");
    // A passkey's sheet answers with its JSON, and the sheet that saves with nothing.
    if matches!(&ui.cause, Cause::Answer(_, answer) if answer.is_empty()) {
        return ui.done("export-saved");
    }
    let text = if ui.state.identity().is_some() {
        if !ui.primary("save-export") {
            return Ok(());
        }
        app.export_account().await?
    } else {
        let Some(proof) = proof::ask(ui, app, "save-export", None).await? else { return Ok(()) };
        app.export_closed_account(proof).await?
    };
    ui.next = Next::Sheet(SystemSheet::Save { name: "meander.json".to_owned(), text });
    Ok(())
}

pub async fn erase(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("erase");
    ui.warning("erase-means", "");
    ui.link("export", Screen::Export);
    if ui.tick("understand-erasure", ui.words.get("understand-erasure"))
        && let Some(proof) =
            proof::ask(ui, app, "erase-for-good", Some(ProviderPurpose::Erasure)).await?
    {
        app.erase_by(proof).await?;
        return ui.leave();
    }
    Ok(())
}

pub async fn sign_out(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("sign-out");
    ui.text("sign-out-means");
    // With the account closed to us, all that is known is how much is unsent.
    let cost = app.sign_out_cost().await;
    let is_unknown = cost.is_err();
    let (unsent, stranded, lost) = match cost {
        Ok(SignOutCost { unsent, assignments, lost_for_good }) => {
            (unsent, assignments.len() - lost_for_good.len(), lost_for_good.len())
        }
        Err(_) => (app.sync_status().pending + app.sync_status().failed, 0, 0),
    };
    for (id, count) in
        [("cost-unsent", unsent as usize), ("cost-stranded", stranded), ("cost-lost", lost)]
    {
        if count > 0 {
            ui.warning(id, &count.to_string());
        }
    }
    let can_sync = !matches!(ui.state, SessionState::NeedsSignIn { .. });
    if unsent > 0 && can_sync && ui.primary("send-now") {
        return app.sync().await;
    }
    let is_agreed = match unsent {
        0 if is_unknown || lost > 0 => ui.confirmed("sign-out", ""),
        0 => ui.button(
            &format!("sign-out {stranded} {lost}"),
            ui.words.get("sign-out"),
            ButtonKind::Destructive,
        ),
        _ => ui.confirmed_for("sign-out-discarding", "", &unsent.to_string()),
    };
    if is_agreed {
        app.sign_out(unsent > 0).await?;
        return ui.leave();
    }
    Ok(())
}
