//! The one-time links that mail carries.

use std::time::Duration;

use meander_domain::{DAY, Email, HOUR, MeanderError, PLATFORM, Result, Rule, Secret, Timestamp};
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
}

impl Purpose {
    fn lasts(self) -> Duration {
        match self {
            Self::Invitation => 7 * DAY,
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
    /// What an invitation is to. Other links have [`PLATFORM`].
    pub organization_id: Uuid,
    /// Where it was sent.
    pub email: Email,
    expires_at: Timestamp,
}

/// Makes a link that replaces any earlier one of its kind. The token is in the fragment, which no
/// browser sends and no proxy logs.
pub fn issue(
    tx: &Tx,
    purpose: Purpose,
    user_id: Uuid,
    organization_id: Uuid,
    email: &Email,
) -> Result<Secret> {
    withdraw(tx, purpose, user_id, organization_id)?;
    let token = Secret::random()?;
    let expires_at = tx.now + purpose.lasts();
    let link = Link {
        digest: token.digest(),
        purpose,
        user_id,
        organization_id,
        email: email.clone(),
        expires_at,
    };
    tx.insert("links", &link)?;
    Ok(format!("{}/link/{purpose}#{}", tx.config.issuer(), token.expose()).into())
}

/// The link that someone pasted, whole or as its token, with whatever punctuation came along.
pub fn find(tx: &Tx, purpose: Purpose, pasted: &Secret) -> Result<Link> {
    let tail = pasted.expose().rsplit('#').next().unwrap_or_default();
    let token = Secret::from(
        tail.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_', ""),
    );
    let link: Option<Link> = tx.first(
        "SELECT * FROM links WHERE digest = $1 AND purpose = $2",
        params![token.digest(), purpose],
    )?;
    match link {
        Some(link) if tx.now < link.expires_at => Ok(link),
        Some(_) if purpose == Purpose::Invitation => Err(Rule::InviteExpiryEnforcement.into()),
        _ => Err(MeanderError::InvalidLink),
    }
}

/// As [`find`], and uses the link up.
pub fn take(tx: &Tx, purpose: Purpose, pasted: &Secret) -> Result<Link> {
    let link = find(tx, purpose, pasted)?;
    withdraw(tx, purpose, link.user_id, link.organization_id)?;
    Ok(link)
}

pub fn withdraw_invitation(tx: &Tx, user: Uuid, organization: Uuid) -> Result<()> {
    withdraw(tx, Purpose::Invitation, user, organization)
}

/// Voids the links that could still change the account's password or address.
pub fn withdraw_account_links(tx: &Tx, user: Uuid) -> Result<()> {
    withdraw(tx, Purpose::Reset, user, PLATFORM)?;
    withdraw(tx, Purpose::Verify, user, PLATFORM)
}

fn withdraw(tx: &Tx, purpose: Purpose, user: Uuid, organization: Uuid) -> Result<()> {
    tx.execute(
        "DELETE FROM links WHERE user_id = $1 AND purpose = $2 AND organization_id = $3",
        params![user, purpose, organization],
    )
    .map(drop)
}
