//! Memberships, and the periods for which they were live.

use meander_domain::{
    Email, Membership, Name, OrgMembership, PersonalDetails, Phone, Result, Timestamp,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Tx, changes, topics};
use crate::api::InvitationState;
use crate::db::{Row, params};

#[derive(Default, Serialize, Deserialize)]
struct Frozen {
    frozen_email: Option<Email>,
    frozen_first_name: Option<Name>,
    frozen_last_name: Option<Name>,
    frozen_phone: Option<Phone>,
}

/// What the organisation knew when the membership of `row` ended, if it has.
pub(super) fn frozen(row: Row) -> Result<Option<PersonalDetails>> {
    let Frozen { frozen_email: email, frozen_first_name, frozen_last_name, frozen_phone: phone } =
        row.read()?;
    let names = frozen_first_name.zip(frozen_last_name);
    Ok(names.map(|(first_name, last_name)| PersonalDetails { email, first_name, last_name, phone }))
}

pub fn save(tx: &Tx, membership: &OrgMembership) -> Result<()> {
    #[derive(Serialize)]
    struct Saved<'a> {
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
    tx.save("memberships", &Saved { record: &membership.record, frozen, due_at })
}

/// Leaves of an invitation's row only what tells devices that it is gone.
pub fn supersede(tx: &Tx, membership: &OrgMembership) -> Result<()> {
    tx.execute(
        "UPDATE memberships SET status = 'deactivated', deactivated_at = $2, due_at = NULL, metadata = '{}', member_number = NULL, sort_key = '', search_text = ''
         WHERE id = $1",
        params![membership.record.id, tx.now],
    )?;
    mark_changed(tx, membership)?;
    mark_moved(tx, membership)
}

/// Some of the people who have a membership that is due to change.
pub fn users_with_due_changes(tx: &Tx) -> Result<Vec<Uuid>> {
    tx.column("SELECT user_id FROM memberships WHERE due_at <= $1 LIMIT 200", params![tx.now])
}

/// Has the devices that hold it read it again.
pub fn mark_changed(tx: &Tx, membership: &OrgMembership) -> Result<()> {
    topics::wake_viewers(tx, &membership.into())?;
    changes::number(tx, "memberships", "seq", membership.record.id)
}

/// Notes that it may have left the view of those who saw it as it `was`.
pub fn mark_moved(tx: &Tx, was: &OrgMembership) -> Result<()> {
    topics::wake_viewers(tx, &was.into())?;
    changes::number(tx, "memberships", "moved_seq", was.record.id)
}

pub fn begin_period(tx: &Tx, id: Uuid) -> Result<()> {
    let insert = "INSERT INTO membership_periods VALUES ($1, $2, $3, NULL)";
    tx.execute(insert, params![Uuid::now_v7(), id, tx.now])
}

pub fn end_period(tx: &Tx, id: Uuid) -> Result<()> {
    let update =
        "UPDATE membership_periods SET ended_at = $2 WHERE membership_id = $1 AND ended_at IS NULL";
    tx.execute(update, params![id, tx.now])
}

pub fn count(tx: &Tx, organization: Uuid) -> Result<u32> {
    tx.value("SELECT COUNT(*) FROM memberships WHERE organization_id = $1", params![organization])
}

pub fn set_invitation_mail(tx: &Tx, id: Uuid, state: InvitationState) -> Result<()> {
    tx.execute(
        "UPDATE memberships SET invitation_mail = $2 WHERE id = $1 AND invitation_mail <> $2",
        params![id, state],
    )
}
