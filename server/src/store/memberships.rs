//! Memberships, and the periods for which they were live.

use meander_domain::{
    Email, Membership, Name, OrgMembership, PersonalDetails, Phone, Result, Timestamp,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Tx, changes};
use crate::api::InvitationState;
use crate::db::params;

#[derive(Default, Serialize, Deserialize)]
struct Frozen {
    frozen_email: Option<Email>,
    frozen_first_name: Option<Name>,
    frozen_last_name: Option<Name>,
    frozen_phone: Option<Phone>,
}

/// The person's memberships, oldest first, each with its frozen details.
pub(super) fn of(tx: &Tx, user: Uuid) -> Result<Vec<(Membership, Option<PersonalDetails>)>> {
    let rows = tx.rows(
        "SELECT * FROM memberships WHERE user_id = $1 ORDER BY created_at, id",
        params![user],
    )?;
    let details = |it: Frozen| {
        Some(PersonalDetails {
            email: it.frozen_email,
            first_name: it.frozen_first_name?,
            last_name: it.frozen_last_name?,
            phone: it.frozen_phone,
        })
    };
    rows.iter().map(|row| Ok((row.read()?, details(row.read()?)))).collect()
}

pub fn save(tx: &Tx, membership: &OrgMembership) -> Result<()> {
    #[derive(Serialize)]
    struct Row<'a> {
        #[serde(flatten)]
        record: &'a Membership,
        #[serde(flatten)]
        frozen: Frozen,
        /// When time alone will next change it.
        due_at: Option<Timestamp>,
    }
    let frozen = membership.frozen.clone().map_or_else(Frozen::default, |it| Frozen {
        frozen_email: it.email,
        frozen_first_name: Some(it.first_name),
        frozen_last_name: Some(it.last_name),
        frozen_phone: it.phone,
    });
    let due_at = membership.next_change().map(|(due, _)| due);
    tx.save("memberships", &Row { record: &membership.record, frozen, due_at })
}

/// Leaves of an invitation's row only what tells devices that it is gone.
pub fn supersede(tx: &Tx, record: &Membership) -> Result<()> {
    let seq = changes::number(tx, record.organization_id)?;
    tx.execute(
        "UPDATE memberships SET status = 'deactivated', deactivated_at = $2, due_at = NULL, metadata = '{}', member_number = NULL, sort_key = '', search_text = '', seq = $3, moved_seq = $3
         WHERE id = $1",
        params![record.id, tx.now, seq],
    )
    .map(drop)
}

/// Some of the people who have a membership that is due to change.
pub fn users_with_due_changes(tx: &Tx) -> Result<Vec<Uuid>> {
    tx.column("SELECT user_id FROM memberships WHERE due_at <= $1 LIMIT 200", params![tx.now])
}

/// Notes that change `seq` may have taken it out of someone's view.
pub fn mark_moved(tx: &Tx, id: Uuid, seq: i64) -> Result<()> {
    tx.execute("UPDATE memberships SET moved_seq = $2 WHERE id = $1", params![id, seq]).map(drop)
}

pub fn begin_period(tx: &Tx, id: Uuid) -> Result<()> {
    let insert = "INSERT INTO membership_periods VALUES ($1, $2, $3, NULL)";
    tx.execute(insert, params![Uuid::now_v7(), id, tx.now]).map(drop)
}

pub fn end_period(tx: &Tx, id: Uuid) -> Result<()> {
    let update =
        "UPDATE membership_periods SET ended_at = $2 WHERE membership_id = $1 AND ended_at IS NULL";
    tx.execute(update, params![id, tx.now]).map(drop)
}

pub fn count(tx: &Tx, organization: Uuid) -> Result<u32> {
    tx.value("SELECT COUNT(*) FROM memberships WHERE organization_id = $1", params![organization])
}

pub fn set_invitation_mail(tx: &Tx, id: Uuid, state: InvitationState) -> Result<()> {
    tx.execute("UPDATE memberships SET invitation_mail = $2 WHERE id = $1", params![id, state])
        .map(drop)
}
