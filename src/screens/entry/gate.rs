//! A page for each state but `active`.

use std::sync::atomic::Ordering;

use meander_domain::{EndReason, MeanderError, Result, SignInMethod};

use super::ways;
use crate::client::Meander;
use crate::lifecycle::SessionState;
use crate::screens::content::{FieldKind, TextKind};
use crate::screens::step::{Screen, Step};
use crate::screens::ui::Ui;

pub async fn gate(ui: &mut Ui, app: &Meander) -> Result<()> {
    let explanation = ui.words.state(&ui.state);
    match ui.state {
        SessionState::Active { .. } => return active(ui, app),
        SessionState::Locked if ui.entered("sign-in-instead").is_none() => {
            ui.title("locked");
            ui.text("locked-means");
            if ui.primary("unlock") {
                return app.unlock().await;
            }
            if ui.secondary("sign-in-instead") {
                ui.enter("sign-in-instead", Some(""));
            }
        }
        SessionState::NoAccess { .. } | SessionState::OfflineExpired => {
            ui.title(if ui.state == SessionState::OfflineExpired {
                "connect"
            } else {
                "no-access"
            });
            ui.show(TextKind::Body, explanation);
            if ui.primary("try-again") {
                return app.sync().await;
            }
            if let Some(identity) = ui.state.identity()
                && identity.organizations.len() > 1
            {
                ui.link("organizations", Screen::Organizations);
            }
            ui.link("sign-out", Screen::SignOut);
        }
        _ => sign_in(ui, app, explanation).await?,
    }
    if ui.item("paste-link") {
        ui.open(Step::PasteLink);
    }
    if matches!(
        ui.state,
        SessionState::NoAccess { .. }
            | SessionState::NeedsSignIn { reason: EndReason::Deactivated | EndReason::Suspended }
    ) {
        ui.link("export", Screen::Export);
        ui.link("erase", Screen::Erase);
    }
    for account in app.accounts().await?.into_iter().filter(|it| !it.is_current) {
        let label = match account.first_name {
            Some(name) => ui.words.about("continue-as", name.as_str()),
            None => ui.words.get("other-account"),
        };
        if ui.row(&account.user_id.to_string(), label, None, false) {
            return app.switch_account(account.user_id).await;
        }
    }
    ui.link("diagnostics", Screen::Diagnostics);
    Ok(())
}

/// The app is shown, unless there is something to say first.
fn active(ui: &mut Ui, app: &Meander) -> Result<()> {
    app.core().has_erased.store(false, Ordering::Relaxed);
    let is_too_old = app.sync_status().last_error == Some(MeanderError::UpdateRequired);
    if is_too_old && ui.entered("update-later").is_none() {
        ui.title("update");
        ui.error(&MeanderError::UpdateRequired);
        ui.text("update-means");
        if ui.secondary("update-later") {
            ui.enter("update-later", Some(""));
        }
        return Ok(());
    }
    let memory = ui.frame.memory.lock();
    let (has_notice, has_alert) = (memory.notice.is_some(), memory.alert.is_some());
    drop(memory);
    ui.content.shows_app = !has_notice && !has_alert;
    ui.title(if has_alert { "did-not-work" } else { "is-done" });
    // Any press clears what was said.
    ui.primary("continue");
    Ok(())
}

async fn sign_in(ui: &mut Ui, app: &Meander, explanation: String) -> Result<()> {
    ui.title("sign-in");
    let has_ended = matches!(ui.state, SessionState::NeedsSignIn { .. });
    if has_ended {
        ui.show(TextKind::Warning, explanation);
        if app.sync_status().pending > 0 {
            ui.text("unsent-is-kept");
        }
    } else if app.core().has_erased.load(Ordering::Relaxed) {
        ui.show(
            TextKind::Status,
            ui.words.error(&MeanderError::SessionEnded { reason: EndReason::Erased }),
        );
    }
    let (email, password) = (ui.field("email", FieldKind::Email), ways::password(ui, "password"));
    if ui.primary("sign-in") {
        return app.sign_in(&email, &password).await;
    }
    let methods = ways::offered(ui, app).await?;
    match ways::buttons(ui, "sign-in-with", &methods) {
        Some(SignInMethod::Passkey) => {
            if let Some((challenge, answer)) = ways::passkey(ui, app, false).await? {
                app.finish_passkey_sign_in(challenge, answer).await?;
            }
        }
        Some(provider) => {
            ways::open_provider(ui, app, ways::provider_request(ui, provider)?).await?
        }
        None => {}
    }
    if ui.state == SessionState::Locked && ui.secondary("unlock") {
        return app.unlock().await;
    }
    if ui.item("forgotten-password") {
        ui.open(Step::ForgottenPassword);
    }
    if has_ended {
        ui.link("remove-account", Screen::SignOut);
    }
    Ok(())
}
