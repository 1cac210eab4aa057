//! The ways that the person signs in.

use meander_domain::{Result, SignInMethod};

use crate::client::Meander;
use crate::screens::content::FieldKind;
use crate::screens::entry::ways;
use crate::screens::step::Step;
use crate::screens::ui::Ui;

pub async fn list(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("credentials");
    let email = ui.identity()?.user.email.map(|it| it.as_str().to_owned());
    if ways::is_back_from_provider(ui, app).await? {
        return ui.tell("identity-linked");
    }
    if ui.item("change-password") {
        ui.open(Step::ChangePassword);
    }
    if ui.row("change-email", ui.words.get("change-email"), email, false) {
        ui.open(Step::ChangeEmail);
    }
    let mut methods = ways::offered(ui, app).await?;
    if methods.contains(&SignInMethod::Passkey) {
        passkeys(ui, app).await?;
    }
    methods.retain(|it| *it != SignInMethod::Passkey);
    identities(ui, app, methods).await?;
    ui.offer_reload();
    Ok(())
}

async fn passkeys(ui: &mut Ui, app: &Meander) -> Result<()> {
    let Some(passkeys) = ui.load(app.passkeys()).await else { return Ok(()) };
    ui.heading("passkeys");
    ui.text("passkeys-means");
    for passkey in passkeys {
        let name = passkey.name.as_str();
        ui.line(name.to_owned(), ui.words.about("added", &ui.day(passkey.created_at)));
        if ui.confirmed_for("remove-way", name, &passkey.id.to_string()) {
            app.remove_passkey(passkey.id).await?;
            return ui.tell_with("way-removed", name);
        }
    }
    if ui.secondary("add-passkey")
        && let Some((challenge, answer)) = ways::passkey(ui, app, true).await?
    {
        app.finish_passkey_registration(challenge, answer, &app.core().env.options.device_name)
            .await?;
        return ui.tell("passkey-added");
    }
    Ok(())
}

async fn identities(ui: &mut Ui, app: &Meander, mut offered: Vec<SignInMethod>) -> Result<()> {
    let Some(linked) = ui.load(app.linked_identities()).await else { return Ok(()) };
    if !offered.is_empty() || !linked.identities.is_empty() {
        ui.heading("other-ways");
    }
    for identity in linked.identities {
        offered.retain(|it| *it != identity.method);
        let name = ui.words.name("sign-in-by", &identity.method);
        ui.line(name.clone(), ui.words.about("added", &ui.day(identity.linked_at)));
        if ui.confirmed_for("remove-way", &name, &name) {
            app.unlink_identity(identity.method).await?;
            return ui.tell_with("way-removed", &name);
        }
    }
    if let Some(provider) = ways::buttons(ui, "link-with", &offered) {
        let mut request = ways::provider_request(ui, provider)?;
        request.links_to_account = true;
        return ways::open_provider(ui, app, request).await;
    }
    if linked.national_id_consented_at.is_some() && ui.confirmed("delete-national-id", "") {
        app.withdraw_national_id().await?;
        return ui.tell("national-id-deleted");
    }
    Ok(())
}

pub async fn change_password(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("change-password");
    let user = ui.identity()?.user;
    let current = ui.field("your-password", FieldKind::Password);
    let personal = user.email.iter().map(|it| it.as_str().to_owned()).chain([user.display_name()]);
    let new = ways::new_password(ui, personal.collect());
    if ui.primary("save-password") {
        app.change_password(&current, &new).await?;
        return ui.done("password-changed");
    }
    if ui.item("forgotten-password") {
        ui.open(Step::ForgottenPassword);
    }
    Ok(())
}

pub async fn change_email(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("change-email");
    let (email, password) =
        (ui.field("new-email", FieldKind::Email), ways::password(ui, "your-password"));
    if ui.primary("send-link") {
        app.change_email(&email, &password).await?;
        return ui.done_with("email-link-sent", email.trim());
    }
    Ok(())
}
