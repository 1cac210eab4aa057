//! Passkeys.

use meander_domain::Name;
use meander_domain::crypto::Bytes;
use meander_domain::wire::Passkey;
use uuid::Uuid;
use webauthn_rs::prelude::Passkey as Credential;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

pub fn list(tx: &Tx, user: Uuid) -> Result<Vec<Passkey>> {
    tx.all("SELECT * FROM passkeys WHERE user_id = $1 ORDER BY id", params![user])
}

pub fn credentials(tx: &Tx, user: Uuid) -> Result<Vec<Credential>> {
    tx.column("SELECT credential FROM passkeys WHERE user_id = $1", params![user])
}

/// The id and the credential of the person's passkey that an authenticator knows by `credential_id`.
pub fn find(tx: &Tx, user: Uuid, credential_id: &[u8]) -> Result<Option<(Uuid, Credential)>> {
    let select = "SELECT id, credential FROM passkeys WHERE user_id = $1 AND credential_id = $2";
    tx.first(select, params![user, Bytes::from(credential_id)])
}

/// Returns its id, unless the credential is already registered.
pub fn insert(tx: &Tx, user: Uuid, credential: &Credential, name: &Name) -> Result<Option<Uuid>> {
    let id = Uuid::now_v7();
    let credential_id = Bytes::from(credential.cred_id().to_vec());
    let insert = "INSERT INTO passkeys (id, user_id, credential_id, credential, name, created_at)
                  VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING";
    let is_added =
        tx.changes_a_row(insert, params![id, user, credential_id, credential, name, tx.now])?;
    Ok(is_added.then_some(id))
}

pub fn mark_used(tx: &Tx, id: Uuid, credential: &Credential) -> Result<()> {
    let update = "UPDATE passkeys SET credential = $2, last_used_at = $3 WHERE id = $1";
    tx.execute(update, params![id, credential, tx.now])
}
