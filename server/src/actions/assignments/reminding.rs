//! Tells peer mentors, once each, of what will keep them from assignments.

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::Ordering;

use meander_domain::{Member, Organization, PushKind};
use uuid::Uuid;

use crate::app::App;
use crate::error::Result;
use crate::notify::alerts::Alert;
use crate::notify::leaders::Leaders;
use crate::store::reminders::{self, Due};
use crate::store::{Reach, Tx, accounts, organizations};

/// Warns some whose certificate is running out, and their coordinators. Returns whether any was due.
pub async fn of_certificates(app: &App) -> Result<bool> {
    let due = app.read(Reach::Everything, reminders::of_certificates).await?;
    if due.is_empty() {
        return Ok(false);
    }
    let warned = app.write(Reach::People(users_of(&due)), move |tx| {
        let ours = reminders::note_warned(tx, &due)?;
        for (organization, members) in alert(tx, &due, &ours, PushKind::CertificateExpiring)? {
            warn_leaders(tx, organization, &members)?;
        }
        Ok(true)
    });
    warned.await
}

/// Each is told of one, as the app lists them all.
fn warn_leaders(tx: &Tx, organization: Uuid, members: &[Member]) -> Result<()> {
    let associations = Vec::from_iter(members.iter().flat_map(|it| it.associations.clone()));
    let (leaders, mut told) = (Leaders::of(tx, organization, &associations)?, HashSet::new());
    for member in members {
        let kind = PushKind::MemberCertificateExpiring;
        for leader in leaders.nearest(member).into_iter().filter(|it| told.insert(it.id)) {
            Alert { kind, organization, subject: member.id }.send(tx, leader)?;
        }
    }
    Ok(())
}

/// Has [`of_agreements`] look. That reads every member, so it does only each hour and after a change.
pub fn look_at_agreements(app: &App) {
    app.agreements_may_be_due.store(true, Ordering::Relaxed);
    app.store.work.notify_waiters();
}

/// Asks some who must sign an agreement to do so. Returns whether any was due.
pub async fn of_agreements(app: &App) -> Result<bool> {
    if !app.agreements_may_be_due.swap(false, Ordering::Relaxed) {
        return Ok(false);
    }
    let Some((organization, due)) = app.read(Reach::Everything, first_due).await? else {
        return Ok(false);
    };
    look_at_agreements(app);
    let asked = app.write(Reach::People(users_of(&due)), move |tx| {
        let ours = reminders::note_asked(tx, &organization, &due)?;
        alert(tx, &due, &ours, PushKind::AgreementDue).map(|_| true)
    });
    asked.await
}

fn first_due(tx: &Tx) -> Result<Option<(Organization, Vec<Due>)>> {
    for organization in organizations::all(tx)? {
        if organization.settings.nda_version.is_some() {
            let due = reminders::of_agreement(tx, &organization)?;
            if !due.is_empty() {
                return Ok(Some((organization, due)));
            }
        }
    }
    Ok(None)
}

fn users_of(due: &[Due]) -> Vec<Uuid> {
    due.iter().map(|it| it.user_id).collect()
}

/// Alerts the holders of those memberships that are `ours` to tell. Returns them by organisation.
fn alert(
    tx: &Tx,
    due: &[Due],
    ours: &[Uuid],
    kind: PushKind,
) -> Result<BTreeMap<Uuid, Vec<Member>>> {
    let mut alerted = BTreeMap::<Uuid, Vec<Member>>::new();
    for account in accounts::load_all(tx, &users_of(due))?.values() {
        for membership in account.memberships.iter().filter(|it| ours.contains(&it.record.id)) {
            let organization = membership.organization.id;
            Alert { kind, organization, subject: account.user.id }.send(tx, &account.user)?;
            alerted.entry(organization).or_default().push(account.as_member(membership));
        }
    }
    Ok(alerted)
}
