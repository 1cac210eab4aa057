//! A person's own account: who they are, where they belong, and what is held on them.

use meander_domain::wire::{AccountExport, Joined, LinkUse};
use meander_domain::{Account, Identity, MembershipStatus, Result, Rule};
use serde_json::{Value, json};
use uuid::Uuid;

use super::accepting::PendingInvitation;
use super::{Caller, save};
use crate::auth::Actor;
use crate::store::{Tx, audit, export};

/// Who the caller is, in the organisation that their token names.
pub async fn me(caller: &Caller) -> Result<Identity> {
    let actor = caller.actor().await?;
    Ok(actor.account.for_owner().identity(actor.session.surface, caller.claims.org))
}

pub async fn join(caller: &Caller, LinkUse { link }: LinkUse) -> Result<Joined> {
    let pasted = link.clone();
    let check = move |tx: &Tx, _: &Actor| PendingInvitation::find(tx, &pasted);
    let joined = caller.write_alone(check, move |tx, actor| {
        let invitation = PendingInvitation::find(tx, &link)?;
        let organization_id = invitation.link.organization_id;
        invitation.accept(tx, Some(actor.id()))?;
        Ok(Joined { server_time: tx.now, organization_id })
    });
    joined.await
}

/// Leaving a second time changes nothing.
pub async fn leave(caller: &Caller, organization: Uuid) -> Result<()> {
    let left = caller.write_in(organization, move |tx, actor| {
        save::change(tx, actor.account.clone(), &actor.attribution(), |account| {
            let membership =
                account.membership_in(organization).ok_or(Rule::OrganizationDataIsolation)?;
            if membership.record.status == MembershipStatus::Deactivated {
                return Ok(());
            }
            account.end_membership(organization, None, actor.id(), tx.now)
        })
    });
    left.await.map(drop)
}

pub async fn export(caller: &Caller) -> Result<AccountExport> {
    let exported = caller.write(|tx, actor| {
        audit::own_act(tx, actor.id(), "account.exported", Value::Null)?;
        let Account { user, memberships, keys, .. } = actor.account.for_owner();
        let mut records = export::records(tx, user.id)?;
        records.insert("user".to_owned(), json!(user));
        records.insert("memberships".to_owned(), json!(memberships));
        records.insert("public_keys".to_owned(), json!(keys));
        Ok(AccountExport { exported_at: tx.now, records })
    });
    exported.await
}
