//! A person's own account: who they are, where they belong, and what is held on them.

use std::net::IpAddr;

use base64::prelude::{BASE64_STANDARD, Engine};
use meander_domain::wire::{AccountExport, Avatar, Joined, LinkUse, Ownership};
use meander_domain::{Account, Identity, MembershipStatus, Rule};
use serde_json::{Value, json};
use uuid::Uuid;

use crate::actions::authentication::proving::Evidence;
use crate::actions::joining::accepting::PendingInvitation;
use crate::actions::{Caller, Touches, save};
use crate::app::App;
use crate::error::Result;
use crate::store::{Reach, Tx, accounts, audit, export};

/// Who the caller is, in the organisation that their token names.
pub async fn me(caller: &Caller) -> Result<Identity> {
    let caller = &caller.at_work();
    let actor = caller.actor().await?;
    Ok(actor.account.for_owner().identity(actor.session.surface, caller.claims.org))
}

pub async fn join(caller: &Caller, LinkUse { link }: LinkUse) -> Result<Joined> {
    let (app, caller, pasted) = (&caller.app, caller.at_work(), link.clone());
    // Looked up first, so that nobody without a link can hold up every write.
    caller.read(Touches::Own, move |tx, _| PendingInvitation::find(tx, &pasted)).await?;
    let joined = app.write(Reach::Everything, move |tx| {
        let actor = caller.actor_in(tx)?;
        let invitation = PendingInvitation::find(tx, &link)?;
        let organization_id = invitation.link.organization_id;
        invitation.accept(tx, Some(actor.id()))?;
        Ok(Joined { server_time: tx.now, organization_id })
    });
    joined.await
}

/// Leaving a second time changes nothing.
pub async fn leave(caller: &Caller, organization: Uuid) -> Result<()> {
    let (app, caller) = (&caller.app, caller.clone());
    let reach = Reach::Organization { id: organization, actor: Some(caller.claims.sub) };
    let left = app.write(reach, move |tx| {
        let actor = caller.actor_in(tx)?;
        save::change(tx, accounts::load(tx, actor.id())?, &actor.attribution(), |account| {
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
    let logged = caller.write(Touches::Own, |tx, actor| Ok(log_export(tx, actor.account)));
    gather(&caller.app, logged.await?).await
}

/// Exports the account that a credential proves. It may be closed.
pub async fn export_proven(
    app: &App,
    address: IpAddr,
    key: String,
    request: Ownership,
) -> Result<AccountExport> {
    let evidence = Evidence::check(app, address, key, request).await?;
    let logged = app
        .write(Reach::person(evidence.user), |tx| Ok(log_export(tx, evidence.into_account(tx)?)));
    gather(app, logged.await?).await
}

fn log_export(tx: &Tx, account: Account) -> Account {
    audit::own_act(tx, account.user.id, "account.exported", Value::Null);
    account
}

/// It reaches everywhere, as organisations that the person never joined may have invited them.
async fn gather(app: &App, account: Account) -> Result<AccountExport> {
    let Account { user, memberships, keys, .. } = account.for_owner();
    let id = user.id;
    let mut records = app.read(Reach::Everything, move |tx| export::records(tx, id)).await?;
    let has_picture =
        user.avatar_url.as_ref().is_some_and(|it| Avatar::is_kept_at(it.as_str(), id));
    let jpeg = if has_picture { app.pictures.get(id).await? } else { None };
    // As a `data:` URL, which a browser can show.
    let picture = jpeg.map(|it| format!("data:image/jpeg;base64,{}", BASE64_STANDARD.encode(it)));
    records.insert("user".to_owned(), json!(user));
    records.insert("memberships".to_owned(), json!(memberships));
    records.insert("public_keys".to_owned(), json!(keys));
    records.insert("picture".to_owned(), json!(picture));
    Ok(AccountExport { exported_at: app.now(), records })
}
