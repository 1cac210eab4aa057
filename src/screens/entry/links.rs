//! The pages that a link in a mail leads to, and those that get one.

use meander_domain::{Result, SignInMethod};

use super::ways;
use crate::client::Meander;
use crate::screens::content::FieldKind;
use crate::screens::step::Step;
use crate::screens::ui::{Next, Ui};

pub async fn forgotten_password(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("forgotten-password");
    ui.text("forgotten-password-means");
    let email = ui.field("email", FieldKind::Email);
    if ui.primary("send-link") {
        app.request_password_reset(&email).await?;
        return ui.done_with("reset-link-sent", email.trim());
    }
    Ok(())
}

/// For a mail that is read on another device, or in a program that opens no app.
pub async fn paste(ui: &mut Ui) -> Result<()> {
    ui.title("paste-link");
    ui.text("paste-link-means");
    let link = ui.field("link", FieldKind::Line);
    if ui.primary("continue") {
        ui.next = Next::Link(link);
    }
    Ok(())
}

pub async fn invitation(ui: &mut Ui, app: &Meander, link: String) -> Result<()> {
    ui.title("invitation");
    let Some(invitation) = ui.load(app.preview_invitation(&link)).await else {
        ui.offer_reload();
        return Ok(());
    };
    let (email, name) = (invitation.email.as_str(), invitation.first_name.as_str());
    let organization = invitation.organization.as_deref().unwrap_or("Meander");
    ui.content.title = ui.words.about("welcome", name);
    ui.text_with("invited-to", organization);
    ui.fact("role", &ui.words.role(invitation.role));
    if let Some(inviter) = &invitation.invited_by {
        ui.fact("invited-by", inviter.as_str());
    }
    ui.fact("email", email);
    if ui.state.identity().is_some_and(|it| it.user.email.as_ref() == Some(&invitation.email)) {
        if ui.primary("accept-invitation") {
            app.join_organization(&link).await?;
            return ui.done_with("joined", organization);
        }
        return Ok(());
    }

    let mut methods = ways::offered(ui, app).await?;
    let password = if invitation.needs_new_password {
        methods.retain(|it| *it != SignInMethod::Passkey);
        ways::new_password(ui, vec![email.to_owned(), name.to_owned()])
    } else {
        ways::password(ui, "your-password")
    };
    if ui.primary("accept-invitation") {
        app.accept_invitation(&link, &password).await?;
        return ui.leave();
    }
    match ways::buttons(ui, "accept-with", &methods) {
        Some(SignInMethod::Passkey) => {
            if let Some((challenge, answer)) = ways::passkey(ui, app, false).await? {
                app.accept_invitation_with_passkey(&link, challenge, answer).await?;
                return ui.leave();
            }
        }
        Some(provider) => {
            let mut request = ways::provider_request(ui, provider)?;
            request.invitation = Some(link);
            return ways::open_provider(ui, app, request).await;
        }
        None => {}
    }
    if !invitation.needs_new_password && ui.item("forgotten-password") {
        ui.open(Step::ForgottenPassword);
    }
    Ok(())
}

pub async fn reset(ui: &mut Ui, app: &Meander, link: String) -> Result<()> {
    ui.title("choose-password");
    let Some(devices) = ui.load(app.devices_for_reset(&link)).await else {
        ui.offer_reload();
        return Ok(());
    };
    let (password, mut lost) = (ways::new_password(ui, Vec::new()), Vec::new());
    if !devices.is_empty() {
        ui.heading("lost-a-device");
        ui.text("lost-a-device-means");
    }
    for device in devices {
        let used = ui.words.about("last-used", &ui.day(device.last_seen_at));
        if ui.tick(&device.id.to_string(), format!("{}. {used}", device.name.as_str())) {
            lost.push(device.id);
        }
    }
    if ui.primary("save-password") {
        app.reset_password_after_loss(&link, &password, lost).await?;
        // If this phone is signed in, the sync tells it that its session has ended.
        app.sync().await.ok();
        return ui.done("password-is-reset");
    }
    Ok(())
}

pub async fn objection(ui: &mut Ui, app: &Meander, link: String) -> Result<()> {
    ui.title("objection");
    ui.text("objection-means");
    if ui.confirmed("hold-account", "") {
        app.object_to_email_change(&link).await?;
        return ui.done("account-is-held");
    }
    Ok(())
}
