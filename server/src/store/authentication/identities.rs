//! Who people are to BankID, Vipps and Supabase, and their national numbers.

use meander_domain::crypto::Bytes;
use meander_domain::wire::LinkedIdentities;
use meander_domain::{Email, Name, NationalId, Phone, Secret, SignInMethod};
use serde_json::json;
use uuid::Uuid;

use crate::db::params;
use crate::error::Result;
use crate::store::Tx;

/// Someone whom a provider has vouched for.
#[derive(Clone)]
pub struct Vouched {
    pub method: SignInMethod,
    /// Whose word the subject is: an issuer, and for Vipps the client too.
    pub authority: String,
    pub subject: String,
    /// The given and the family name.
    pub names: Option<(Name, Name)>,
    pub phone: Option<Phone>,
    /// Set only if the person consented.
    pub national_id: Option<NationalId>,
}

pub fn owner(tx: &Tx, who: &Vouched) -> Result<Option<Uuid>> {
    let select = "SELECT user_id FROM identities WHERE authority = $1 AND subject = $2";
    Ok(tx.column(select, params![who.authority, who.subject])?.pop())
}

/// Returns false if the user has another subject with that authority.
pub fn insert(tx: &Tx, user: Uuid, who: &Vouched) -> Result<bool> {
    let insert = "INSERT INTO identities (authority, subject, user_id, method, linked_at)
                  VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING";
    tx.changes_a_row(insert, params![who.authority, who.subject, user, who.method, tx.now])
}

pub fn set_national_id(
    tx: &Tx,
    user: Uuid,
    number: &NationalId,
    method: SignInMethod,
) -> Result<()> {
    let sealed = tx.keys.seal(tx.now, ("national_ids", user), number.expose().as_bytes())?;
    let row =
        json!({ "id": user, "sealed_number": sealed, "method": method, "consented_at": tx.now });
    tx.save("national_ids", &row)
}

pub fn national_id(tx: &Tx, user: Uuid) -> Result<Option<Secret>> {
    let select = "SELECT sealed_number FROM national_ids WHERE id = $1";
    let Some((sealed,)) = tx.first::<(Bytes,)>(select, params![user])? else { return Ok(None) };
    Ok(Some(String::from_utf8_lossy(&tx.keys.unseal(("national_ids", user), &sealed)?).into()))
}

/// The live members whose number is stored, each with their address.
pub fn members_with_national_ids(
    tx: &Tx,
    organization: Uuid,
) -> Result<Vec<(Uuid, Option<Email>)>> {
    let select = "SELECT u.id, u.email
         FROM national_ids n JOIN users u ON u.id = n.id JOIN memberships m ON m.user_id = n.id
         WHERE m.organization_id = $1 AND m.status IN ('active', 'paused') ORDER BY u.id";
    tx.all(select, params![organization])
}

pub fn of(tx: &Tx, user: Uuid) -> Result<LinkedIdentities> {
    let select =
        "SELECT method, linked_at FROM identities WHERE user_id = $1 ORDER BY linked_at, method";
    let consent =
        tx.column("SELECT consented_at FROM national_ids WHERE id = $1", params![user])?;
    Ok(LinkedIdentities::new(tx.all(select, params![user])?, consent.first().copied()))
}

/// The authorities that know the person by `method`. There are several only if its settings have changed.
pub fn authorities(tx: &Tx, user: Uuid, method: SignInMethod) -> Result<Vec<String>> {
    let select = "SELECT authority FROM identities WHERE user_id = $1 AND method = $2";
    tx.column(select, params![user, method])
}

/// Returns whether there was one.
pub fn delete_national_id(tx: &Tx, user: Uuid) -> Result<bool> {
    tx.changes_a_row("DELETE FROM national_ids WHERE id = $1", params![user])
}
