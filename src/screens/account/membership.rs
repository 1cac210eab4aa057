//! The person's place in their organisations.

use meander_domain::{DAY, MeanderError, MembershipStatus, PauseAuthor, Problem, Result};

use crate::client::Meander;
use crate::screens::content::{ButtonKind, FieldKind, TextKind};
use crate::screens::step::Step;
use crate::screens::ui::Ui;

pub async fn organizations(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("organizations");
    let me = ui.identity()?;
    let (active, unread) =
        (me.organization.as_ref(), app.unread_counts().await.unwrap_or_default());
    for organization in &me.organizations {
        let label = match unread.get(&organization.id) {
            Some(count @ 1..) => {
                format!("{}. {}", organization.name, ui.words.count("unread-count", *count))
            }
            _ => organization.name.clone(),
        };
        if ui.option(
            &organization.id.to_string(),
            label,
            active.is_some_and(|it| it.id == organization.id),
        ) {
            app.switch_organization(organization.id).await?;
            return ui.tell_with("switched-to", &organization.name);
        }
    }
    if let Some(role) = me.access.role {
        ui.fact("your-role", &ui.words.role(role));
    }
    if ui.item("paste-link") {
        ui.open(Step::PasteLink);
    }
    let Some(active) = active else { return Ok(()) };
    let leave = if me.organizations.len() == 1 { "leave-last" } else { "leave" };
    let subject = active.id.to_string();
    // The way to leave with unsent work is shown only after the person has been told of it.
    let has_unsent = ui.entered("has-unsent") == Some(subject.clone());
    if ui.confirmed_for(if has_unsent { "leave-discarding" } else { leave }, &active.name, &subject)
    {
        let left = if has_unsent {
            app.leave_discarding_unsent(active.id).await
        } else {
            app.leave_organization(active.id).await
        };
        if matches!(left, Err(MeanderError::UnsentChanges { .. })) {
            ui.enter("has-unsent", Some(&subject));
        }
        left?;
        return ui.tell_with("has-left", &active.name);
    }
    Ok(())
}

pub async fn pause(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("pause");
    let membership = ui.identity()?.membership.ok_or(MeanderError::Forbidden)?;
    if membership.status == MembershipStatus::Paused {
        match membership.paused_until {
            Some(until) => ui.text_with("paused-until", &ui.day(until)),
            None => ui.text("you-are-paused"),
        }
        if let Some(reason) = &membership.pause_reason {
            ui.fact("reason", reason.as_str());
        }
        match membership.paused_by {
            Some(PauseAuthor::Admin) => ui.text("paused-by-admin"),
            Some(PauseAuthor::Certificate) => ui.text("paused-by-certificate"),
            _ if ui.primary("resume") => {
                app.resume().await?;
                return ui.done("resumed");
            }
            _ => {}
        }
        return Ok(());
    }

    ui.text("pause-means");
    ui.heading("how-long");
    let chosen = ui.entered("how-long").unwrap_or_else(|| "until-i-end-it".to_owned());
    for length in ["until-i-end-it", "one-week", "four-weeks", "until-a-date"] {
        if ui.option(length, ui.words.get(length), length == chosen) {
            ui.enter("how-long", Some(length));
        }
    }
    let now = app.core().env.now();
    let until = match chosen.as_str() {
        "one-week" => Ok(Some(now + 7 * DAY)),
        "four-weeks" => Ok(Some(now + 28 * DAY)),
        "until-a-date" => {
            let typed = ui.field_with(
                "first-day-back",
                FieldKind::Line,
                "",
                Some(ui.words.error(&Problem::Date.into())),
            );
            ui.parse_day(&typed).map(Some).ok_or(Problem::Date)
        }
        _ => Ok(None),
    };
    let reason =
        ui.field_with("reason", FieldKind::Paragraphs, "", Some(ui.words.get("reason-means")));
    if ui.primary("begin-pause") {
        app.pause(Some(reason), until?).await?;
        return ui.done("pause-begun");
    }
    Ok(())
}

pub async fn agreement(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("agreement");
    let Some(agreement) = app.nda().await? else {
        ui.text("no-agreement");
        return Ok(());
    };
    let (version, organization) =
        (agreement.version, ui.identity()?.organization.ok_or(MeanderError::Forbidden)?);
    ui.line(organization.name, ui.words.count("version", version));
    match &agreement.text {
        Some(text) => ui.paragraphs(text),
        None => ui.text("agreement-has-no-text"),
    }
    if let Some(signed_at) = agreement.signed_at {
        ui.show(TextKind::Status, ui.words.about("signed-on", &ui.day(signed_at)));
    } else if ui.button(
        &format!("sign {} {version}", organization.id),
        ui.words.get("sign"),
        ButtonKind::Primary,
    ) {
        app.sign_nda(version).await?;
        return ui.done("agreement-signed");
    }
    Ok(())
}
