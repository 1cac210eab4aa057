//! The one-time links that mail carries.

use std::time::Duration;

use meander_domain::{DAY, Email, HOUR, MeanderError, Rule, Secret, Timestamp, pasted_link};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::db::{Value, params};
use crate::error::Result;
use crate::store::Tx;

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
    pub fn lasts(self) -> Duration {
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

/// Makes a link for each reader, which lasts from the time beside them. Earlier ones to the same address go on
/// working, as mail may arrive in any order. The token is in the fragment, which no browser sends and no proxy logs.
pub fn issue_all(
    tx: &Tx,
    purpose: Purpose,
    organization_id: Uuid,
    readers: &[(Uuid, &Email, Timestamp)],
) -> Result<Vec<Secret>> {
    if purpose != Purpose::Objection {
        let delete = "DELETE FROM links
                      WHERE user_id = ANY($1) AND purpose = $2 AND (purpose <> 'invitation' OR organization_id = $3)
                        AND NOT user_id || email = ANY($4)";
        let users = Value::list(readers.iter().map(|(user, ..)| user));
        let kept =
            Value::list(readers.iter().map(|(user, email, _)| format!("{user}{}", email.as_str())));
        tx.execute(delete, &[users, Value::of(&purpose), Value::of(&organization_id), kept])?;
    }
    let tokens: Vec<Secret> = readers.iter().map(|_| Secret::random()).collect::<Result<_, _>>()?;
    let links = readers.iter().zip(&tokens).map(|(&(user_id, email, from), token)| Link {
        digest: token.digest(),
        purpose,
        user_id,
        organization_id,
        email: email.clone(),
        expires_at: from + purpose.lasts(),
        used_at: None,
    });
    tx.insert_all("links", links)?;
    let issuer = tx.config.issuer();
    Ok(tokens.iter().map(|it| format!("{issuer}/link/{purpose}#{}", it.expose()).into()).collect())
}

pub fn issue(
    tx: &Tx,
    purpose: Purpose,
    user: Uuid,
    organization: Uuid,
    email: &Email,
) -> Result<Secret> {
    Ok(issue_all(tx, purpose, organization, &[(user, email, tx.now)])?.remove(0))
}

/// The link that someone pasted, whole or as its token, with whatever punctuation came along.
pub fn find(tx: &Tx, purpose: Purpose, pasted: &Secret) -> Result<Link> {
    let token = pasted_link::token_in(pasted.expose(), &purpose.to_string());
    let select = "SELECT * FROM links WHERE digest = $1 AND purpose = $2";
    match tx.first::<Link>(select, params![token.digest(), purpose])? {
        Some(link) if tx.now < link.expires_at => Ok(link),
        Some(_) if purpose == Purpose::Invitation => Err(Rule::InviteExpiryEnforcement.into()),
        _ => Err(MeanderError::InvalidLink.into()),
    }
}

/// Marks a link as used by `user`, and voids the others that did the same.
pub fn use_up(tx: &Tx, link: &Link, user: Uuid) -> Result<()> {
    let update = "UPDATE links SET used_at = $2, user_id = $3 WHERE digest = $1";
    tx.execute(update, params![link.digest, tx.now, user])?;
    match link.purpose {
        Purpose::Invitation => withdraw_invitation(tx, link.user_id, link.organization_id),
        _ => withdraw_account_links(tx, link.user_id),
    }
}

pub fn withdraw_invitation(tx: &Tx, user: Uuid, organization: Uuid) -> Result<()> {
    let delete = "DELETE FROM links
                  WHERE user_id = $1 AND purpose = 'invitation' AND organization_id = $2 AND used_at IS NULL";
    tx.execute(delete, params![user, organization])
}

/// Voids the links that could still change the account's password or address.
pub fn withdraw_account_links(tx: &Tx, user: Uuid) -> Result<()> {
    let delete = "DELETE FROM links WHERE user_id = $1 AND purpose IN ('reset', 'verify') AND used_at IS NULL";
    tx.execute(delete, params![user])
}
