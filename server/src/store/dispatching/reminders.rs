//! Which peer mentors have yet to be told of a certificate that runs out, or of an agreement to sign.

use meander_domain::{Membership, Organization};
use serde::Deserialize;
use uuid::Uuid;

use crate::db::{Value, params};
use crate::error::Result;
use crate::store::Tx;
use crate::store::directory::{Agreement, Filter, Query};

const BATCH: usize = 200;

#[derive(Deserialize)]
pub struct Due {
    /// The membership's.
    pub id: Uuid,
    pub user_id: Uuid,
}

pub fn of_certificates(tx: &Tx) -> Result<Vec<Due>> {
    let select = "SELECT id, user_id FROM memberships m
        WHERE certificate_expires_at <> certificate_warned_of
          AND certificate_expires_at > $1 AND certificate_expires_at <= $2
          AND status IN ('active', 'paused') AND is_suspended = 0
          AND 'peer_mentor' = (SELECT role FROM role_assignments
            WHERE user_id = m.user_id AND organization_id = m.organization_id AND revoked_at IS NULL)
        LIMIT $3";
    tx.all(select, params![tx.now, tx.now + Membership::CERTIFICATE_WARNING, BATCH])
}

/// Returns the memberships that no other write had noted it for.
pub fn note_warned(tx: &Tx, due: &[Due]) -> Result<Vec<Uuid>> {
    let update = "UPDATE memberships SET certificate_warned_of = certificate_expires_at
        WHERE id = ANY($1) AND certificate_expires_at <> certificate_warned_of RETURNING id";
    tx.column(update, &[Value::list(due.iter().map(|it| it.id))])
}

/// What `asked_to_sign` holds once a member has been asked, given the parameter with the agreement's version.
fn as_asked(version: &str) -> String {
    format!("{version} || ' ' || COALESCE(nda_signed_at, '')")
}

fn version_of(organization: &Organization) -> String {
    organization.settings.nda_version.unwrap_or_default().to_string()
}

/// Those who have no phone to sign on are left until they have one.
pub fn of_agreement(tx: &Tx, organization: &Organization) -> Result<Vec<Due>> {
    let mut query = Query::new(tx, organization.id);
    let unsigned = Filter { agreement: Some(Agreement::Unsigned), ..Filter::default() };
    let unsigned = query.matching(&[], &unsigned)?;
    let asked = as_asked(&query.bind(&version_of(organization)));
    let select = format!(
        "SELECT id, user_id FROM memberships m
         WHERE {unsigned} AND is_suspended = 0 AND asked_to_sign <> {asked}
           AND (SELECT COUNT(public_keys) FROM devices WHERE user_id = m.user_id) > 0
         LIMIT {BATCH}"
    );
    tx.all(&select, &query.values)
}

/// Returns the memberships that no other write had noted it for.
pub fn note_asked(tx: &Tx, organization: &Organization, due: &[Due]) -> Result<Vec<Uuid>> {
    let asked = as_asked("$2");
    let update = format!(
        "UPDATE memberships SET asked_to_sign = {asked} WHERE id = ANY($1) AND asked_to_sign <> {asked} RETURNING id"
    );
    let ids = Value::list(due.iter().map(|it| it.id));
    tx.column(&update, &[ids, Value::of(&version_of(organization))])
}
