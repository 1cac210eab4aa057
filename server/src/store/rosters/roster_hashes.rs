//! What an organisation remembers for its imports' sake: its members' former addresses, and the addresses and
//! numbers of those who are erased. Each is only a hash, under a key of the organisation's own.

use std::collections::HashMap;

use meander_domain::effects::Ending;
use meander_domain::{Email, Name, crypto};
use ring::hmac;
use serde_json::json;
use uuid::Uuid;

use crate::db::{Value, params};
use crate::error::Result;
use crate::store::{Tx, endings, installation};

/// Hashes for one organisation. Its key comes from the installation's, which no rotation drops.
pub struct Hasher(hmac::Key);

impl Hasher {
    pub fn of(tx: &Tx, organization: Uuid) -> Result<Self> {
        let key = hmac::sign(
            installation::signing_key(tx)?,
            format!("roster hashes {organization}").as_bytes(),
        );
        Ok(Self(hmac::Key::new(hmac::HMAC_SHA256, key.as_ref())))
    }

    pub fn address(&self, email: &Email) -> String {
        self.hash(&format!("address {}", email.as_str()))
    }

    pub fn number(&self, number: &Name) -> String {
        self.hash(&format!("number {}", number.as_member_number()))
    }

    fn hash(&self, text: &str) -> String {
        crypto::encode(&hmac::sign(&self.0, text.as_bytes()).as_ref()[..18])
    }
}

/// Every hash, with the membership whose former address it is. An erased person's has none.
pub fn all(tx: &Tx, organization: Uuid) -> Result<HashMap<String, Option<Uuid>>> {
    let select = "SELECT id, CASE WHEN is_erased = 0 THEN owner END FROM roster_hashes WHERE organization_id = $1";
    Ok(tx.all(select, params![organization])?.into_iter().collect())
}

/// Those of `hashes` that are an erased person's.
pub fn erased_among(tx: &Tx, hashes: impl IntoIterator<Item = String>) -> Result<Vec<String>> {
    tx.column(
        "SELECT id FROM roster_hashes WHERE id = ANY($1) AND is_erased = 1",
        &[Value::list(hashes)],
    )
}

pub fn keep_former_address(
    tx: &Tx,
    organization: Uuid,
    membership: Uuid,
    email: &Email,
) -> Result<()> {
    save(tx, organization, membership, false, &[Hasher::of(tx, organization)?.address(email)])
}

/// Keeps an erased member out of imports, by their address, their former ones and their number.
pub fn keep_out(
    tx: &Tx,
    organization: Uuid,
    membership: Uuid,
    email: Option<&Email>,
    number: Option<&Name>,
) -> Result<()> {
    let hasher = Hasher::of(tx, organization)?;
    let mut hashes: Vec<String> =
        tx.column("SELECT id FROM roster_hashes WHERE owner = $1", params![membership])?;
    hashes.extend(
        email.map(|it| hasher.address(it)).into_iter().chain(number.map(|it| hasher.number(it))),
    );
    mark_erased(tx, organization, &hashes)?;
    endings::record(tx, Ending::ErasedFromRosters { organization, hashes });
    Ok(())
}

pub fn mark_erased(tx: &Tx, organization: Uuid, hashes: &[String]) -> Result<()> {
    save(tx, organization, Uuid::new_v4(), true, hashes)
}

/// Lets imports have again whoever was erased at this address.
pub fn let_back(tx: &Tx, organization: Uuid, email: &Email) -> Result<()> {
    let delete = "DELETE FROM roster_hashes
        WHERE owner = (SELECT owner FROM roster_hashes WHERE id = $1 AND is_erased = 1)";
    tx.execute(delete, params![Hasher::of(tx, organization)?.address(email)])
}

fn save(
    tx: &Tx,
    organization: Uuid,
    owner: Uuid,
    is_erased: bool,
    hashes: &[String],
) -> Result<()> {
    let row = |hash| json!({ "id": hash, "organization_id": organization, "owner": owner, "is_erased": is_erased });
    tx.save_all("roster_hashes", hashes.iter().map(row))
}
