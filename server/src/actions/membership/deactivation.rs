//! Deactivation, and the summary that comes before it.

use std::collections::BTreeMap;
use std::time::Duration;

use meander_domain::{Account, PLATFORM, Permission, Role};
use serde_json::json;
use uuid::Uuid;

use crate::actions::syncing::device_reports;
use crate::actions::{Caller, Touches, save};
use crate::api::{Deactivation, Subject, VersionFields};
use crate::app::App;
use crate::error::Result;
use crate::notify::signing;
use crate::store::{Tx, accounts, assignments, roster};

type Impact = BTreeMap<String, Option<u64>>;

/// Sums up what ending a membership touches, and with `confirm` ends it.
/// On the platform it is the whole account.
pub async fn deactivate(caller: &Caller, org: Uuid, subject: Subject) -> Result<Deactivation> {
    subject.check_has_no_end()?;
    let deactivated = subject.confirm;
    let touches = if org == PLATFORM { Touches::Everything } else { Touches::Organization };
    let tried = caller.write(touches(org, Permission::DeactivateMember), move |tx, actor| {
        let rescued = actor.is_global_admin().then(|| first_admins_invitation(tx, org, &subject));
        let account = match rescued.transpose()?.flatten() {
            Some(invitation) => invitation,
            None => actor.find_member(tx, org, &subject)?,
        };
        let user = account.user.id;
        let impact = held_here(tx, &account, org)?;
        let attribution = actor.attribution_in(org, subject.reason.as_deref())?;
        // Tried even for a summary, so that a refusal comes before the confirmation.
        save::change(tx, account, &attribution, |account| match org {
            PLATFORM => account.deactivate(attribution.reason.clone(), actor.id(), tx.now),
            _ => account.end_membership(org, attribution.reason.clone(), actor.id(), tx.now),
        })?;
        if !subject.confirm {
            tx.discard();
        }
        Ok((user, impact))
    });
    let (user, ours) = tried.await?;
    let mut impact = held_elsewhere(&caller.app, user, org).await;
    impact.extend(ours);
    Ok(Deactivation { impact, deactivated })
}

/// The admin invitation that `subject` names, if the organisation has no admin yet. A global admin
/// may withdraw it without a support grant, as nobody could give that grant.
fn first_admins_invitation(tx: &Tx, org: Uuid, subject: &Subject) -> Result<Option<Account>> {
    let Ok(Some(address)) = subject.member.address() else { return Ok(None) };
    if org == PLATFORM || !roster::admins(tx, org)?.is_empty() {
        return Ok(None);
    }
    let is_it = |it: &Account| {
        it.invited_address.is_some()
            && it.membership_in(org).and_then(|it| it.role()) == Some(Role::OrgAdmin)
    };
    let found = accounts::known_as(tx, org, &address)?.into_iter().find(is_it);
    Ok(found
        .map(|it| VersionFields::of_person(&it, org).check(subject.version.as_ref()).map(|()| it))
        .transpose()?)
}

/// An organisation's admin is told nothing that depends on the person's other organisations. So
/// `sessions` counts the devices that they use, which no other organisation's act changes.
fn held_here(tx: &Tx, account: &Account, organization: Uuid) -> Result<Impact> {
    let is_platform = organization == PLATFORM;
    let is_member =
        account.membership_in(organization).is_some_and(|it| it.record.status.is_live());
    let open = assignments::open_of(tx, account.user.id, organization)?.len() as u64;
    let unsent = device_reports::unsent(tx, account.user.id, organization)?;
    let counts = [
        ("unsent_on_devices", unsent.filter(|_| is_platform || is_member)),
        ("sessions", (is_platform || is_member).then_some(account.keys.len() as u64)),
        ("open_assignments", (is_platform || is_member).then_some(open)),
        ("other_memberships", is_platform.then(|| account.live_memberships().count() as u64)),
    ];
    Ok(counts.map(|(name, count)| (name.to_owned(), count)).into())
}

/// What the other services hold. A count that cannot be had stays unknown, and never reads as zero.
async fn held_elsewhere(app: &App, user: Uuid, organization: Uuid) -> Impact {
    let mut impact = Impact::from(
        ["pending_reimbursements", "unsynced_activities"].map(|it| (it.to_owned(), None)),
    );
    let Some(url) = &app.config.impact_url else { return impact };
    let about = json!({ "user_id": user, "organization_id": (organization != PLATFORM).then_some(organization) });
    let request = app.http.post(url.clone()).timeout(Duration::from_secs(5));
    let secret = app.config.impact_secret.as_ref();
    let request = signing::with_json(request, secret, Uuid::now_v7(), app.now(), about.to_string());
    match async { request.send().await?.error_for_status()?.json::<Impact>().await }.await {
        Ok(counts) => impact.extend(counts),
        Err(error) => {
            tracing::warn!(error = %error.without_url(), "the impact service gave no counts")
        }
    }
    impact
}
