//! The one-time links that mail carries.

use std::time::Duration;

use meander_domain::{DAY, Email, HOUR, MeanderError, Result, Rule, Secret, Timestamp};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Tx;
use crate::db::params;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Purpose {
    Invitation,
    Reset,
    Verify,
    /// Sent to the address that an account has left.
    Objection,
}

impl Purpose {
    pub(super) fn lasts(self) -> Duration {
        match self {
            Self::Invitation | Self::Objection => 7 * DAY,
            Self::Verify => DAY,
            Self::Reset => HOUR,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Link {
    digest: String,
    purpose: Purpose,
    pub user_id: Uuid,
    /// What an invitation is to, or whose admin began a change of address. Otherwise `PLATFORM`.
    pub organization_id: Uuid,
    /// Where it was sent.
    pub email: Email,
    expires_at: Timestamp,
    /// A used link is kept, so that a step whose reply was lost can be repeated.
    pub used_at: Option<Timestamp>,
}

/// Makes a link. Earlier ones to the same address go on working, as mail may arrive in any order.
/// The token is in the fragment, which no browser sends and no proxy logs.
pub fn issue(
    tx: &Tx,
    purpose: Purpose,
    user_id: Uuid,
    organization_id: Uuid,
    email: &Email,
) -> Result<Secret> {
    if purpose != Purpose::Objection {
        let delete = "DELETE FROM links WHERE user_id = $1 AND purpose = $2 AND (purpose <> 'invitation' OR organization_id = $3) AND email <> $4";
        tx.execute(delete, params![user_id, purpose, organization_id, email])?;
    }
    let token = Secret::random()?;
    let expires_at = tx.now + purpose.lasts();
    let link = Link {
        digest: token.digest(),
        purpose,
        user_id,
        organization_id,
        email: email.clone(),
        expires_at,
        used_at: None,
    };
    tx.insert("links", &link)?;
    Ok(format!("{}/link/{purpose}#{}", tx.config.issuer(), token.expose()).into())
}

/// The link that someone pasted, whole or as its token, with whatever punctuation came along.
pub fn find(tx: &Tx, purpose: Purpose, pasted: &Secret) -> Result<Link> {
    let token = token_in(pasted.expose(), purpose);
    let select = "SELECT * FROM links WHERE digest = $1 AND purpose = $2";
    let read = || tx.first(select, params![token.digest(), purpose]);
    match tx.with_owners_turn(read, |link: &Link| link.user_id)? {
        Some(link) if tx.now < link.expires_at => Ok(link),
        Some(_) if purpose == Purpose::Invitation => Err(Rule::InviteExpiryEnforcement.into()),
        _ => Err(MeanderError::InvalidLink),
    }
}

/// Mail programs wrap a link's line, quote it, escape its `#`, and put it inside a link of their own.
fn token_in(pasted: &str, purpose: Purpose) -> Secret {
    const LENGTH: usize = 43;
    let mut text = pasted.replace(|c: char| !c.is_ascii_graphic() || c == '>' || c == '=', "");
    for _ in 0..3 {
        text = url::form_urlencoded::parse(text.replace('&', " ").as_bytes())
            .flat_map(|(name, value)| [name, value])
            .collect();
    }
    let after_path = text.split_once(&format!("/link/{purpose}")).map_or(&*text, |(_, tail)| tail);
    let tail = after_path.split_once('#').map_or(after_path, |(_, tail)| tail);
    tail.chars()
        .filter(|c| c.is_ascii_alphanumeric() || "-_".contains(*c))
        .take(LENGTH)
        .collect::<String>()
        .into()
}

/// Marks a link as used by `user`, and voids the others that did the same.
pub fn use_up(tx: &Tx, link: &Link, user: Uuid) -> Result<()> {
    tx.execute(
        "UPDATE links SET used_at = $2, user_id = $3 WHERE digest = $1",
        params![link.digest, tx.now, user],
    )?;
    match link.purpose {
        Purpose::Invitation => withdraw_invitation(tx, link.user_id, link.organization_id),
        _ => withdraw_account_links(tx, link.user_id),
    }
}

pub fn withdraw_invitation(tx: &Tx, user: Uuid, organization: Uuid) -> Result<()> {
    let delete = "DELETE FROM links WHERE user_id = $1 AND purpose = 'invitation' AND organization_id = $2 AND used_at IS NULL";
    tx.execute(delete, params![user, organization])
}

/// Voids the links that could still change the account's password or address.
pub fn withdraw_account_links(tx: &Tx, user: Uuid) -> Result<()> {
    let delete = "DELETE FROM links WHERE user_id = $1 AND purpose IN ('reset', 'verify') AND used_at IS NULL";
    tx.execute(delete, params![user])
}
