//! Comparing safety codes.

use meander_domain::Result;
use uuid::Uuid;

use crate::client::{Meander, spoken_code};
use crate::screens::content::{ButtonKind, TextKind};
use crate::screens::step::Screen;
use crate::screens::ui::Ui;

fn code(ui: &mut Ui, digits: &str) {
    ui.show(TextKind::Code, spoken_code(digits).replace(", ", ",\n"));
    ui.fact("as-digits", digits);
}

pub async fn own_codes(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("safety-code");
    ui.text("safety-code-means");
    let me = ui.identity()?.user.id;
    let (of_person, of_device) = (app.keys_of(me).await?.fingerprint, app.device_code().await?);
    code(ui, &of_person);
    // With one device they are the same.
    if of_device != of_person {
        ui.heading("device-code");
        ui.text("device-code-means");
        code(ui, &of_device);
    }
    Ok(())
}

pub async fn accept(
    ui: &mut Ui,
    app: &Meander,
    person: Uuid,
    assignment: Option<Uuid>,
) -> Result<()> {
    ui.title("compare-codes");
    let keys = app.keys_of(person).await?;
    let name = keys.name.as_ref().map_or("", |it| it.as_str());
    ui.text_with(if assignment.is_some() { "hand-over-means" } else { "accept-keys-means" }, name);
    if let Some(added_at) = keys.added_at.last() {
        ui.fact("newest-device", &ui.moment(*added_at));
    }
    code(ui, &keys.fingerprint);
    if ui.button(&keys.fingerprint, ui.words.get("codes-match"), ButtonKind::Primary) {
        match assignment {
            Some(id) => app.hand_over_assignment(id, person, &keys.fingerprint).await?,
            None => app.accept_keys(person, &keys.fingerprint).await?,
        }
        return ui.done_with("keys-accepted", name);
    }
    if let Some(id) = assignment
        && ui.secondary("turn-down")
    {
        app.turn_down_take_over(id, person).await?;
        return ui.done_with("turned-down", name);
    }
    ui.text("codes-differ");
    Ok(())
}

pub async fn approve(ui: &mut Ui, app: &Meander, device_code: String) -> Result<()> {
    ui.title("new-device");
    ui.text("approve-means");
    code(ui, &device_code);
    if ui.primary("codes-match") {
        app.approve_device(&device_code).await?;
        return ui.done("device-approved");
    }
    ui.link("not-my-device", Screen::Devices);
    Ok(())
}
