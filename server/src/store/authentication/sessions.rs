//! Sessions. Only digests of their tokens are stored.

use std::time::Duration;

use meander_domain::effects::Ending;
use meander_domain::wire::DeviceReport;
use meander_domain::{Account, DAY, EndReason, MINUTE, Secret, Surface, Timestamp};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::db::{Mode, Rows, params};
use crate::error::Result;
use crate::store::{Pending, Store, Tx, accounts, changes, endings, push_tokens, reach};

pub const LONGEST_IDLE: Duration = DAY.saturating_mul(180);

const FRESH_FOR: Duration = MINUTE.saturating_mul(15);

pub const BROWSER_IDLE: Duration = MINUTE.saturating_mul(30);
/// What a browser's session has in place of a key's thumbprint begins with this, so no key matches it.
pub const BROWSER: &str = "browser ";

#[derive(Serialize, Deserialize)]
pub struct Session {
    pub id: Uuid,
    pub user_id: Uuid,
    pub device_id: Uuid,
    pub surface: Surface,
    pub key_thumbprint: String,
    pub refresh_digest: String,
    pub revocation_digest: String,
    pub created_at: Timestamp,
    pub last_seen_at: Timestamp,
    pub end_reason: Option<EndReason>,
    pub has_second_factor: bool,
    /// When its owner last signed in to it, or proved again who they are.
    pub proved_at: Timestamp,
    #[serde(skip_serializing)]
    pub report: Option<DeviceReport>,
}

impl Session {
    /// Whether it rests on a password, or the like, that is not enough for its `owner`.
    pub fn owes_second_factor(&self, owner: &Account) -> bool {
        owner.needs_second_factor() && !self.has_second_factor
    }

    /// Whether its owner has shown who they are lately, so that whoever holds the device is likely them.
    pub fn is_fresh(&self, now: Timestamp) -> bool {
        now.since(self.proved_at) <= FRESH_FOR
    }

    /// Why the session is over, if it is.
    pub fn ending(&self, now: Timestamp) -> Option<EndReason> {
        let is_left_open = self.key_thumbprint.starts_with(BROWSER)
            && now.since(self.last_seen_at) >= BROWSER_IDLE;
        ending(self.end_reason, self.last_seen_at, now).or(is_left_open.then_some(EndReason::Idle))
    }
}

/// As [`Session::ending`], from the two columns that decide it.
pub fn ending(
    reason: Option<EndReason>,
    last_seen_at: Timestamp,
    now: Timestamp,
) -> Option<EndReason> {
    reason.or((now.since(last_seen_at) >= LONGEST_IDLE).then_some(EndReason::Idle))
}

/// The session that an access token names, with its account.
pub fn with_account<'t>(tx: &'t Tx, id: Uuid) -> Pending<'t, Option<(Session, Account)>> {
    tx.ask(&select_with_account("id", Depth::Whole), params![id], read_with_account)
}

/// How much of an account to read.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Whole,
    /// Who they are and what they may do, which is all that a phone's most frequent requests ask.
    Roles,
}

/// The same with no transaction, for a request that reads nothing else.
pub async fn look_up(store: &Store, id: Uuid, depth: Depth) -> Result<Option<(Session, Account)>> {
    look_up_by(store, "id", id.to_string(), depth).await
}

pub async fn look_up_refresh_token(
    store: &Store,
    token: &Secret,
    depth: Depth,
) -> Result<Option<(Session, Account)>> {
    match look_up_by(store, "refresh_digest", token.digest(), depth).await? {
        // On the admin surface, what they may do depends on their second factor.
        Some((session, _)) if depth == Depth::Roles && session.surface == Surface::Admin => {
            look_up(store, session.id, Depth::Whole).await
        }
        found => Ok(found),
    }
}

async fn look_up_by(
    store: &Store,
    column: &str,
    key: String,
    depth: Depth,
) -> Result<Option<(Session, Account)>> {
    let opening = reach::open_session_owners_rows(store.database.is_postgres(), column);
    let select = format!("{} {opening}", select_with_account(column, depth));
    read_with_account(&store.database.statement(Mode::Read, &select, params![key]).await?)
}

pub async fn owner(store: &Store, id: Uuid) -> Result<Option<Uuid>> {
    let select = "SELECT user_id FROM sessions WHERE id = $1";
    Ok(store.database.statement(Mode::Read, select, params![id]).await?.column()?.pop())
}

fn select_with_account(column: &str, depth: Depth) -> String {
    let keys = if depth == Depth::Whole { accounts::keys_and_factor() } else { String::new() };
    let join = format!("JOIN sessions s ON s.user_id = u.id WHERE s.{column} = $1");
    accounts::select(&format!("{keys}, '' AS next, s.*"), &join)
}

fn read_with_account(rows: &Rows) -> Result<Option<(Session, Account)>> {
    let session = rows.iter().next().and_then(|row| row.parts().pop()).map(|it| it.read());
    Ok(session.transpose()?.zip(accounts::read(rows)?.into_values().next()))
}

pub fn by_refresh_token(tx: &Tx, token: &Secret) -> Result<Option<Session>> {
    tx.first("SELECT * FROM sessions WHERE refresh_digest = $1", params![token.digest()])
}

pub fn by_revocation_token(tx: &Tx, token: &Secret) -> Result<Option<Session>> {
    tx.first("SELECT * FROM sessions WHERE revocation_digest = $1", params![token.digest()])
}

pub fn revocation_digests(tx: &Tx, user: Uuid) -> Result<Vec<String>> {
    tx.column("SELECT revocation_digest FROM sessions WHERE user_id = $1", params![user])
}

/// Ends the person's sessions, but for the one that is `spared`. Their devices keep their keys.
pub fn end_all(tx: &Tx, user: Uuid, spared: Option<Uuid>, reason: EndReason) -> Result<()> {
    end_where(tx, user, "id <> $2", spared.unwrap_or_default(), reason)
}

pub fn end_on_device(tx: &Tx, user: Uuid, device: Uuid, reason: EndReason) -> Result<()> {
    end_where(tx, user, "device_id = $2", device, reason)
}

pub fn end(tx: &Tx, user: Uuid, session: Uuid, reason: EndReason) -> Result<()> {
    end_where(tx, user, "id = $2", session, reason)
}

fn end_where(tx: &Tx, user: Uuid, condition: &str, id: Uuid, reason: EndReason) -> Result<()> {
    let update = format!(
        "UPDATE sessions SET ended_at = $3, end_reason = $4
         WHERE user_id = $1 AND {condition} AND ended_at IS NULL RETURNING id"
    );
    for session in tx.column(&update, params![user, id, tx.now, reason])? {
        endings::record(tx, Ending::Session { user, session, reason });
        push_tokens::end(tx, session, reason)?;
    }
    changes::announce_to(tx, user);
    Ok(())
}

/// An ended session is kept for as long again as it could have idled, to tell its device why.
pub(in crate::store) fn prune(tx: &Tx) -> Result<()> {
    let idle =
        "DELETE FROM push_tokens WHERE id IN (SELECT id FROM sessions WHERE last_seen_at < $1)";
    tx.execute(idle, params![tx.now - LONGEST_IDLE])?;
    let delete = "DELETE FROM sessions WHERE ended_at < $1 OR last_seen_at < $2";
    tx.execute(delete, params![tx.now - LONGEST_IDLE, tx.now - 2 * LONGEST_IDLE])
}

pub fn insert(tx: &Tx, session: &Session) -> Result<()> {
    tx.insert("sessions", session)
}

/// Notes that a session, and so its owner, was seen. It takes no lock, as no rule rests on its order.
pub async fn mark_seen(store: &Store, session: &Session) -> Result<()> {
    for (update, id) in [
        ("UPDATE sessions SET last_seen_at = $2 WHERE id = $1", session.id),
        ("UPDATE users SET last_login_at = $2 WHERE id = $1", session.user_id),
    ] {
        store.database.statement(Mode::Write, update, params![id, store.config.now()]).await?;
    }
    Ok(())
}

/// It takes no lock, as only the session's own device sets it.
pub async fn set_report(store: &Store, id: Uuid, report: &DeviceReport) -> Result<()> {
    let update = "UPDATE sessions SET report = $2 WHERE id = $1";
    store.database.statement(Mode::Write, update, params![id, report]).await.map(drop)
}

pub fn mark_proved(tx: &Tx, id: Uuid) -> Result<()> {
    tx.execute("UPDATE sessions SET proved_at = $2 WHERE id = $1", params![id, tx.now])
}

/// The person's live sessions that have given a second factor.
pub fn with_second_factor(tx: &Tx, user: Uuid) -> Result<Vec<Session>> {
    let select = "SELECT * FROM sessions WHERE user_id = $1 AND has_second_factor = 1";
    let mut found: Vec<Session> = tx.all(select, params![user])?;
    found.retain(|it| it.ending(tx.now).is_none());
    Ok(found)
}

pub fn mark_second_factor(tx: &Tx, id: Uuid) -> Result<()> {
    tx.execute("UPDATE sessions SET has_second_factor = 1 WHERE id = $1", params![id])
}

/// Takes the browsers that have idled out off their owners' lists of devices.
pub(in crate::store) fn end_idle_browsers(tx: &Tx) -> Result<()> {
    let update = "UPDATE sessions SET ended_at = $1, end_reason = $2
                  WHERE ended_at IS NULL AND key_thumbprint LIKE 'browser %' AND last_seen_at <= $3";
    tx.execute(update, params![tx.now, EndReason::Idle, tx.now - BROWSER_IDLE])
}
