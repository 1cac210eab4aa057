//! The members in view.

use meander_domain::{MeanderError, Member, MembershipStatus, Permission, Result, Role};
use uuid::Uuid;

use crate::client::Meander;
use crate::screens::account::profile;
use crate::screens::content::{FieldKind, TextKind};
use crate::screens::step::Screen;
use crate::screens::ui::Ui;
use crate::store::MemberQuery;

/// All of them, or those who can be sent an assignment.
pub async fn list(ui: &mut Ui, app: &Meander, is_for_sending: bool) -> Result<()> {
    ui.title(if is_for_sending { "choose-recipient" } else { "members" });
    let mut query =
        MemberQuery::default().search(ui.field("search", FieldKind::Name)).page(0, ui.limit());
    if is_for_sending {
        query = query.role(Role::PeerMentor).status(MembershipStatus::Active);
    }
    let page = app.members(query).await?;
    ui.show(TextKind::Status, ui.words.count("found", page.total));
    for member in &page.members {
        let id = member.id;
        if ui.row(&id.to_string(), member.display_name(), Some(standing(ui, member)), false) {
            ui.open(if is_for_sending {
                Screen::Send { recipient_id: Some(id) }
            } else {
                Screen::Member { id }
            });
        }
    }
    ui.offer_more(page.total as usize);
    Ok(())
}

/// The role, and the status unless that is the usual one.
fn standing(ui: &Ui, member: &Member) -> String {
    let role = ui.words.role(member.role.unwrap_or(Role::Unknown));
    match member.status {
        _ if member.is_suspended => format!("{role}. {}", ui.words.name("status", &"held")),
        MembershipStatus::Active => role,
        status => format!("{role}. {}", ui.words.name("status", &status)),
    }
}

pub async fn member(ui: &mut Ui, app: &Meander, id: Uuid) -> Result<()> {
    ui.title("members");
    let member = app.member(id).await?.ok_or(MeanderError::NotFound)?;
    ui.content.title = member.display_name();
    profile::picture(ui, app, id, &member.display_name()).await;
    ui.fact("role", &standing(ui, &member));
    let mut associations = app.units().await?;
    associations.retain(|it| member.associations.contains(&it.id));
    let associations = Vec::from_iter(associations.into_iter().map(|it| it.name)).join(", ");
    let facts = [
        ("phone", member.phone.as_ref().map(|it| it.as_str().to_owned())),
        ("email", member.email.as_ref().map(|it| it.as_str().to_owned())),
        ("associations", Some(associations).filter(|it| !it.is_empty())),
        ("back-on", member.paused_until.map(|it| ui.day(it))),
        ("reason", member.pause_reason.as_ref().map(|it| it.as_str().to_owned())),
        ("certificate-until", member.certificate_expires_at.map(|it| ui.day(it))),
    ];
    for (id, value) in &facts {
        if let Some(value) = value {
            ui.fact(id, value);
        }
    }
    if app.access().can(Permission::DispatchAssignment)
        && member.takes_registrations()
        && ui.primary("new-assignment")
    {
        ui.open(Screen::Send { recipient_id: Some(id) });
    }
    Ok(())
}
