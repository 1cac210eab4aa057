//! The limit on guessing: 10 failures in 15 minutes, for one account from one address.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use meander_domain::{Email, MINUTE, MeanderError, Password, Result, Secret, crypto};
use uuid::Uuid;

use super::Hasher;
use crate::store::{Store, Tx, accounts, attempts, passwords};

const MOST_ATTEMPTS: usize = 10;
const WINDOW: Duration = MINUTE.saturating_mul(15);

/// Names one kind of attempt on one account from one address.
pub fn source(kind: &str, email: &Email, address: IpAddr) -> String {
    crypto::digest(format!("{kind} {} {}", network(address), email.as_str()))
}

/// One IPv6 subscriber has a whole /64 to choose from.
fn network(address: IpAddr) -> String {
    match address {
        IpAddr::V6(address) => format!("{:x?}", &address.segments()[..4]),
        IpAddr::V4(address) => address.to_string(),
    }
}

/// Counts work that a stranger can cause. The limit leaves room for a whole course behind one router.
pub fn count_outside_call(tx: &Tx, address: IpAddr) -> Result<()> {
    count_up_to(tx, &crypto::digest(network(address)), 1000)
}

/// Counts an attempt, or refuses it if there have been too many.
pub fn count(tx: &Tx, source: &str) -> Result<()> {
    count_up_to(tx, source, MOST_ATTEMPTS)
}

fn count_up_to(tx: &Tx, source: &str, most: usize) -> Result<()> {
    tx.take_turn(source)?;
    let recent = attempts::expiries(tx, source)?;
    if recent.len() >= most {
        let seconds = recent[0].since(tx.now).as_millis().div_ceil(1000);
        let retry_after_seconds = u32::try_from(seconds).unwrap_or(u32::MAX);
        return Err(MeanderError::TooManyAttempts { retry_after_seconds });
    }
    attempts::add(tx, source, tx.now + WINDOW)
}

/// A password that was right when it was checked.
pub struct Checked {
    user: Uuid,
    hash: Option<String>,
    source: String,
}

/// Checks the password of `user`, or else of whoever has `email`. An unknown address gets the same answer as a wrong password.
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
    let turn = hasher.turn().await?;
    let source = source("password", &email, address);
    let (user, hash, source) = store
        .write(move |tx| {
            count(tx, &source)?;
            let user = if user.is_some() { user } else { accounts::id_of(tx, &email)? };
            let hash = user.map(|user| passwords::hash_of(tx, user)).transpose()?.flatten();
            Ok((user, hash, source))
        })
        .await?;
    match (turn.verify(password, hash.clone()).await?, user) {
        (true, Some(user)) => Ok(Checked { user, hash, source }),
        _ => Err(MeanderError::InvalidCredentials),
    }
}

impl Checked {
    /// Whose password it is, unless it has been changed since the check.
    pub fn confirm(self, tx: &Tx) -> Result<Uuid> {
        tx.take_turn(self.user)?;
        if passwords::hash_of(tx, self.user)? != self.hash {
            return Err(MeanderError::InvalidCredentials);
        }
        attempts::forgive(tx, &self.source)?;
        Ok(self.user)
    }
}
