//! Which installation this is. Accounts and sessions belong to it, and not to a URL.

use meander_domain::Secret;
use meander_domain::crypto::{self, Bytes};
use ring::hmac;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::error::Result;
use crate::keys::Keys;
use crate::store::{Tx, devices};

#[derive(Clone, Serialize, Deserialize)]
pub struct Installation {
    pub id: Uuid,
    sealed_secret: Bytes,
    /// Whether the first release has served it. That one's tokens name no installation.
    has_format_1_tokens: bool,
}

pub fn load(tx: &Tx) -> Result<Installation> {
    tx.one("SELECT * FROM installation", &[])
}

/// What signs receipts. It outlasts a rotation of the server's keys.
pub fn signing_key<'t>(tx: &'t Tx) -> Result<&'t hmac::Key> {
    if let Some(key) = tx.store.signing_key.get() {
        return Ok(key);
    }
    let key = load(tx)?.signing_key(tx)?;
    Ok(tx.store.signing_key.get_or_init(|| key))
}

/// The installation, unless the database is of format 1. Fails if the keys in use are not this database's.
pub fn check_keys(tx: &Tx, format: usize) -> Result<Option<Installation>> {
    if format == 1 {
        return devices::check_sealing_key(tx).map(|()| None);
    }
    let installation = load(tx)?;
    installation.signing_key(tx).map(|_| Some(installation))
}

/// Makes the installation if there is none. Fails if the keys in use are not this database's.
pub(in crate::store) fn establish(tx: &Tx) -> Result<Uuid> {
    if let Some(installation) = tx.first::<Installation>("SELECT * FROM installation", &[])? {
        installation.signing_key(tx)?;
        return Ok(installation.id);
    }
    devices::check_sealing_key(tx)?;

    // A first release's database goes by its first random stamp, so each of its backups gets the same id.
    let first_stamp: Option<(String,)> =
        tx.first("SELECT stamp FROM changes ORDER BY seq LIMIT 1", &[])?;
    let id = first_stamp.as_ref().map_or_else(Uuid::new_v4, |(stamp,)| {
        Uuid::from_bytes(crypto::sha256(stamp).as_chunks().0[0])
    });
    let secret = tx.keys.derive(&format!("installation {id}"));
    let sealed_secret = tx.keys.seal(tx.now, ("installation", id), &secret)?;
    let has_format_1_tokens = first_stamp.is_some();
    tx.insert("installation", &Installation { id, sealed_secret, has_format_1_tokens })?;
    Ok(id)
}

impl Installation {
    /// A random token that says whose it is.
    pub fn new_token(&self) -> Result<Secret> {
        Ok(format!("{}.{}", self.id.simple(), Secret::random()?.expose()).into())
    }

    /// Names a session, and says whose it is.
    pub fn ticket(&self, session: Uuid) -> Secret {
        format!("{}.{}", self.id.simple(), session.simple()).into()
    }

    pub fn session_in(ticket: &Secret) -> Option<Uuid> {
        ticket.expose().split_once('.')?.1.parse().ok()
    }

    /// Whether another installation has issued `token`. Only that one can say that it is over.
    pub fn is_anothers(&self, token: &Secret) -> bool {
        const FORMAT_1_LENGTH: usize = 43;

        match token.expose().split_once('.') {
            Some((issuer, _)) => issuer.parse::<Uuid>().is_ok_and(|it| it != self.id),
            None => token.expose().len() == FORMAT_1_LENGTH && !self.has_format_1_tokens,
        }
    }

    pub fn is_sealed_by(&self, keys: &Keys) -> bool {
        keys.unseal(("installation", self.id), &self.sealed_secret).is_ok()
    }

    fn signing_key(&self, tx: &Tx) -> Result<hmac::Key> {
        let secret = tx.keys.unseal(("installation", self.id), &self.sealed_secret)?;
        Ok(hmac::Key::new(hmac::HMAC_SHA256, &secret))
    }
}
