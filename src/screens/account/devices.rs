//! This phone, and the person's others.

use meander_domain::Result;

use crate::client::Meander;
use crate::screens::content::{ScreenElement, TextKind};
use crate::screens::ui::Ui;

pub async fn list(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("devices");
    ui.text("devices-means");
    for device in ui.load(app.devices()).await.unwrap_or_default() {
        let name = device.name.as_str();
        let mut detail = match device.is_current {
            true => ui.words.get("this-device"),
            false => ui.words.about("last-used", &ui.moment(device.last_seen_at)),
        };
        if let Some(added_at) = device.added_at {
            detail = format!("{detail}\n{}", ui.words.about("added", &ui.day(added_at)));
        }
        ui.line(name.to_owned(), detail);
        if !device.is_current && ui.confirmed_for("revoke", name, &device.id.to_string()) {
            app.revoke_device(device.id).await?;
            return ui.tell_with("revoked", name);
        }
    }
    ui.offer_reload();
    Ok(())
}

pub async fn lock(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("lock");
    ui.identity()?;
    ui.text("lock-means");
    let is_on = app.has_biometric_lock();
    ui.show(TextKind::Status, ui.words.get(if is_on { "lock-is-on" } else { "lock-is-off" }));
    if is_on {
        if ui.primary("lock-now") {
            return app.lock().await;
        }
        if ui.secondary("turn-lock-off") {
            return app.disable_biometrics().await;
        }
    } else if ui.primary("lock-with-biometrics") {
        return app.enable_biometrics().await;
    } else if ui.secondary("lock-with-passcode") {
        return app.enable_biometrics_or_passcode().await;
    }
    Ok(())
}

pub async fn diagnostics(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("diagnostics");
    ui.text("diagnostics-means");
    let text = app.diagnostics().await?;
    ui.add(ScreenElement::Share { label: ui.words.get("send-report"), text: text.clone() });
    if ui.tick("show-report", ui.words.get("show-report")) {
        ui.show(TextKind::Body, text);
    }
    Ok(())
}
