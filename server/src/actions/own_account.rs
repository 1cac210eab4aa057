//! A person's own account: who they are, where they belong, and what is held on them.

use std::net::IpAddr;

use base64::prelude::{BASE64_STANDARD, Engine};
use meander_domain::wire::{AccountExport, Avatar, Joined, LinkUse, Ownership};
use meander_domain::{Account, Identity, MembershipStatus, Result, Rule, User};
use serde_json::{Value, json};
use uuid::Uuid;

use super::accepting::PendingInvitation;
use super::proving::Evidence;
use super::{Caller, save};
use crate::app::App;
use crate::auth::Actor;
use crate::store::{Tx, audit, export};

/// Who the caller is, in the organisation that their token names.
pub async fn me(caller: &Caller) -> Result<Identity> {
    let caller = &caller.at_work();
    let actor = caller.actor().await?;
    Ok(actor.account.for_owner().identity(actor.session.surface, caller.claims.org))
}

pub async fn join(caller: &Caller, LinkUse { link }: LinkUse) -> Result<Joined> {
    let caller = &caller.at_work();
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
    let records = caller.write(|tx, actor| records_of(tx, &actor.account)).await?;
    with_picture(&caller.app, records).await
}

/// Exports the account that a credential proves. It may be closed.
pub async fn export_proven(
    app: &App,
    address: IpAddr,
    key: String,
    request: Ownership,
) -> Result<AccountExport> {
    let evidence = Evidence::check(app, address, key, request).await?;
    with_picture(app, app.write(|tx| records_of(tx, &evidence.into_account(tx)?)).await?).await
}

fn records_of(tx: &Tx, account: &Account) -> Result<(User, AccountExport)> {
    audit::own_act(tx, account.user.id, "account.exported", Value::Null)?;
    let Account { user, memberships, keys, .. } = account.for_owner();
    let mut records = export::records(tx, user.id)?;
    records.insert("user".to_owned(), json!(user));
    records.insert("memberships".to_owned(), json!(memberships));
    records.insert("public_keys".to_owned(), json!(keys));
    Ok((user, AccountExport { exported_at: tx.now, records }))
}

/// Adds the picture as a `data:` URL, which a browser can show.
async fn with_picture(
    app: &App,
    (user, mut export): (User, AccountExport),
) -> Result<AccountExport> {
    let has_one = user.avatar_url.is_some_and(|it| Avatar::is_kept_at(it.as_str(), user.id));
    let jpeg = if has_one { app.pictures.get(user.id).await? } else { None };
    let url = jpeg.map(|it| format!("data:image/jpeg;base64,{}", BASE64_STANDARD.encode(it)));
    export.records.insert("picture".to_owned(), json!(url));
    Ok(export)
}
