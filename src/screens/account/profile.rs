//! The account's first page, the profile and the language.

use meander_domain::{Language, MembershipStatus, ProfileEdit, Result, Role};
use uuid::Uuid;

use crate::client::Meander;
use crate::screens::content::{FieldKind, ScreenElement, SystemSheet};
use crate::screens::step::Screen;
use crate::screens::ui::Ui;

pub async fn account(ui: &mut Ui) -> Result<()> {
    ui.title("account");
    let me = ui.identity()?;
    let email = me.user.email.as_ref().map(|it| it.as_str().to_owned());
    if ui.row("profile", me.user.display_name(), email, false) {
        ui.open(Screen::Profile);
    }
    if ui.row(
        "language",
        ui.words.get("language"),
        Some(ui.words.language.say("language-name").to_owned()),
        false,
    ) {
        ui.open(Screen::Language);
    }
    ui.heading("membership");
    if ui.row(
        "organizations",
        ui.words.get("organizations"),
        me.organization.as_ref().map(|it| it.name.clone()),
        false,
    ) {
        ui.open(Screen::Organizations);
    }
    let is_paused = me.membership.is_some_and(|it| it.status == MembershipStatus::Paused);
    if ui.row(
        "pause",
        ui.words.get("pause"),
        is_paused.then(|| ui.words.get("you-are-paused")),
        is_paused,
    ) {
        ui.open(Screen::Pause);
    }
    if me.access.role == Some(Role::PeerMentor)
        && me.organization.is_some_and(|it| it.settings.nda_version.is_some())
    {
        ui.link("agreement", Screen::Agreement);
    }
    ui.heading("security");
    ui.link("credentials", Screen::Credentials);
    ui.link("lock", Screen::Lock);
    ui.link("devices", Screen::Devices);
    ui.link("safety-code", Screen::SafetyCode);
    ui.heading("your-data");
    ui.link("export", Screen::Export);
    ui.link("diagnostics", Screen::Diagnostics);
    ui.link("erase", Screen::Erase);
    if ui.secondary("sign-out") {
        ui.open(Screen::SignOut);
    }
    Ok(())
}

pub async fn profile(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("profile");
    let user = ui.identity()?.user;
    let has_picture = picture(ui, app, user.id, &user.display_name()).await;
    if ui.secondary("choose-picture") && ui.sheet(SystemSheet::Picture).is_some() {
        return ui.tell("picture-saved");
    }
    if has_picture && ui.secondary("remove-picture") {
        app.remove_avatar().await?;
        return ui.tell("picture-removed");
    }
    // Only what is changed here is sent, so that a change from elsewhere is not undone.
    let mut changed = |id, kind, stored: &str| {
        Some(ui.field_with(id, kind, stored, None)).filter(|it| it != stored)
    };
    let mut edit = ProfileEdit::default();
    edit.first_name = changed("first-name", FieldKind::Name, user.first_name.as_str());
    edit.last_name = changed("last-name", FieldKind::Name, user.last_name.as_str());
    edit.phone =
        changed("phone", FieldKind::Phone, user.phone.as_ref().map_or("", |it| it.as_str()));
    if ui.primary("save") {
        if edit.first_name.is_some() || edit.last_name.is_some() || edit.phone.is_some() {
            app.update_profile(edit).await?;
        }
        return ui.done("profile-saved");
    }
    Ok(())
}

/// Shows a person's picture if it can be had, and answers whether it could.
pub async fn picture(ui: &mut Ui, app: &Meander, person: Uuid, name: &str) -> bool {
    let Some(Some(bytes)) = ui.load(app.avatar(person)).await else { return false };
    ui.add(ScreenElement::Picture { bytes, label: ui.words.about("picture-of", name) });
    true
}

pub async fn language(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("language");
    ui.identity()?;
    ui.text("language-means");
    for language in Language::all() {
        if ui.option(
            language.tag(),
            language.say("language-name").to_owned(),
            language == ui.words.language,
        ) {
            let mut edit = ProfileEdit::default();
            edit.locale = Some(language.tag().to_owned());
            return app.update_profile(edit).await;
        }
    }
    Ok(())
}
