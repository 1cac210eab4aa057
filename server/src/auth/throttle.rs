//! The limits on guessing: 10 tries in 15 minutes for one account from one address, and 100 an hour
//! for one account from the addresses that have never signed in to it.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use meander_domain::{Email, HOUR, MINUTE, MeanderError, Password, Secret, Timestamp, crypto};
use uuid::Uuid;

use super::Hasher;
use crate::error::Result;
use crate::store::{Reach, Store, Tx, accounts, attempts, passwords};

struct Rate {
    most: usize,
    window: Duration,
}

const PER_SOURCE: Rate = Rate { most: 10, window: MINUTE.saturating_mul(15) };
const PER_ACCOUNT: Rate = Rate { most: 100, window: HOUR };
/// It leaves room for a whole course behind one router.
const OUTSIDE_CALLS: Rate = Rate { most: 1000, ..PER_SOURCE };

impl Rate {
    /// Refuses if too many of the attempts that `since` finds lie within the window.
    fn check(
        &self,
        tx: &Tx,
        since: impl FnOnce(Timestamp) -> Result<Vec<Timestamp>>,
    ) -> Result<()> {
        let recent = since(tx.now - self.window)?;
        let Some(first_over) = recent.len().checked_sub(self.most) else { return Ok(()) };
        let wait = (recent[first_over] + self.window).since(tx.now);
        let retry_after_seconds =
            u32::try_from(wait.as_millis().div_ceil(1000)).unwrap_or(u32::MAX);
        Err(MeanderError::TooManyAttempts { retry_after_seconds }.into())
    }

    fn count(&self, tx: &Tx, source: &str, account: Option<&str>) -> Result<()> {
        self.check(tx, |since| attempts::from_source(tx, source, since))?;
        attempts::add(tx, source, account)
    }
}

/// What is tried on an account.
#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "snake_case")]
pub enum Attempt {
    Password,
    Reset,
}

fn account_key(kind: Attempt, email: &Email) -> String {
    crypto::digest(format!("{kind} {}", email.as_str()))
}

/// One IPv6 subscriber has a whole /64 to choose from.
fn network(address: IpAddr) -> String {
    match address {
        IpAddr::V6(address) => format!("{:x?}", &address.segments()[..4]),
        IpAddr::V4(address) => address.to_string(),
    }
}

/// Counts work that a stranger can cause.
pub async fn count_outside_call(store: &Arc<Store>, address: IpAddr) -> Result<()> {
    let source = crypto::digest(network(address));
    store
        .write(Reach::Counter(source.clone()), move |tx| OUTSIDE_CALLS.count(tx, &source, None))
        .await
}

/// Counts an attempt, or refuses it if there have been too many. It is a write of its own, so that an
/// attempt which fails does not undo its count.
pub async fn count(store: &Arc<Store>, source: String) -> Result<()> {
    store.write(Reach::Counter(source.clone()), move |tx| PER_SOURCE.count(tx, &source, None)).await
}

/// The reach of a write that calls [`count_on_account`].
pub fn counter_of(kind: Attempt, email: &Email) -> Reach {
    Reach::Counter(account_key(kind, email))
}

/// Counts an attempt on the account at `email`, whose `owner` may not exist. Returns its source.
pub fn count_on_account(
    tx: &Tx,
    kind: Attempt,
    email: &Email,
    owner: Option<Uuid>,
    address: IpAddr,
) -> Result<String> {
    let (account, network) = (account_key(kind, email), network(address));
    if !attempts::is_known_address(tx, owner.unwrap_or_default(), &network)? {
        PER_ACCOUNT.check(tx, |since| attempts::on_account(tx, &account, since))?;
    }
    let source = crypto::digest(format!("{kind} {network} {}", email.as_str()));
    PER_SOURCE.count(tx, &source, Some(&account)).map(|()| source)
}

/// From now on, strangers' guesses do not shut this address out of the person's account.
pub fn trust_address(tx: &Tx, user: Uuid, address: IpAddr) -> Result<()> {
    attempts::remember_address(tx, user, &network(address))
}

/// Forgets the guesses at a password that has been replaced.
pub fn end_lockout(tx: &Tx, email: &Email) -> Result<()> {
    attempts::forgive_account(tx, &account_key(Attempt::Password, email))
}

/// A password that was right when it was checked.
pub struct Checked {
    pub user: Uuid,
    hash: Option<String>,
    source: String,
}

/// Checks the password of `user`, or else of whoever has `email`. An unknown address gets the same
/// answer as a wrong password.
///
/// The attempt is counted first and forgiven later, so a burst gets no more guesses than a queue.
pub async fn check_password(
    store: &Arc<Store>,
    hasher: &Hasher,
    email: Email,
    user: Option<Uuid>,
    typed: &Secret,
    address: IpAddr,
) -> Result<Checked> {
    let password = Password::parse(typed)?;
    let worker = hasher.worker().await?;
    let (user, hash, source) = store
        .write(counter_of(Attempt::Password, &email), move |tx| {
            let user = if user.is_some() { user } else { accounts::id_of(tx, &email)? };
            let source = count_on_account(tx, Attempt::Password, &email, user, address)?;
            let hash = user.map(|user| passwords::hash_of(tx, user)).transpose()?.flatten();
            Ok((user, hash, source))
        })
        .await?;
    match (worker.verify(password, hash.clone()).await?, user) {
        (true, Some(user)) => Ok(Checked { user, hash, source }),
        _ => Err(MeanderError::InvalidCredentials.into()),
    }
}

impl Checked {
    /// Whose password it is, unless it has been changed since the check.
    pub fn confirm(self, tx: &Tx) -> Result<Uuid> {
        if passwords::hash_of(tx, self.user)? != self.hash {
            return Err(MeanderError::InvalidCredentials.into());
        }
        attempts::forgive(tx, &self.source)?;
        Ok(self.user)
    }
}
