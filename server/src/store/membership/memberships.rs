//! Memberships, and the periods for which they were live.

use meander_domain::effects::Listing;
use meander_domain::{Email, Membership, Name, OrgMembership, PersonalDetails, Phone, Timestamp};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::directory;
use crate::api::InvitationState;
use crate::db::{Row, Value, params};
use crate::error::Result;
use crate::store::{Tx, changes};

#[derive(Default, Serialize, Deserialize)]
struct Frozen {
    frozen_email: Option<Email>,
    frozen_first_name: Option<Name>,
    frozen_last_name: Option<Name>,
    frozen_phone: Option<Phone>,
}

/// What the organisation knew when the membership of `row` ended, if it has.
pub(in crate::store) fn frozen(row: Row) -> Result<Option<PersonalDetails>> {
    let Frozen { frozen_email: email, frozen_first_name, frozen_last_name, frozen_phone: phone } =
        row.read()?;
    let names = frozen_first_name.zip(frozen_last_name);
    Ok(names.map(|(first_name, last_name)| PersonalDetails { email, first_name, last_name, phone }))
}

#[derive(Serialize)]
pub struct MembershipRow {
    #[serde(flatten)]
    record: Membership,
    #[serde(flatten)]
    frozen: Frozen,
    #[serde(flatten)]
    listed: Option<Listed>,
    /// When time alone will next change it.
    due_at: Option<Timestamp>,
}

#[derive(Serialize)]
struct Listed {
    sort_key: String,
    search_text: String,
    changed_at: Timestamp,
}

impl MembershipRow {
    pub fn new(membership: OrgMembership, listing: Option<Listing>, now: Timestamp) -> Self {
        let due_at = membership.next_change().map(|(due, _)| due);
        let OrgMembership { record, frozen, .. } = membership;
        let frozen = frozen.map_or_else(Frozen::default, |it| Frozen {
            frozen_email: it.email,
            frozen_first_name: Some(it.first_name),
            frozen_last_name: Some(it.last_name),
            frozen_phone: it.phone,
        });
        let listed = listing.map(|it| {
            let (sort_key, search_text) =
                directory::keys(record.id, &it.details, it.member_number.as_ref());
            Listed { sort_key, search_text, changed_at: now }
        });
        Self { record, frozen, listed, due_at }
    }
}

pub fn save_all(tx: &Tx, rows: &[MembershipRow]) -> Result<()> {
    tx.save_all("memberships", rows)
}

/// Blanks an invitation's membership that an older one has replaced. The row stays, to tell devices so.
pub fn supersede(tx: &Tx, membership: &OrgMembership) -> Result<()> {
    let update = "UPDATE memberships SET status = 'deactivated', deactivated_at = $2, due_at = NULL,
                                metadata = '{}', member_number = NULL, sort_key = '', search_text = ''
         WHERE id = $1";
    tx.execute(update, params![membership.record.id, tx.now])?;
    changes::mark_member_changed(tx, membership.record.id, &membership.into());
    changes::mark_member_moved(tx, membership.record.id, &membership.into());
    Ok(())
}

/// Some of the people who have a membership that is due to change.
pub fn users_with_due_changes(tx: &Tx) -> Result<Vec<Uuid>> {
    tx.column("SELECT user_id FROM memberships WHERE due_at <= $1 LIMIT 200", params![tx.now])
}

pub fn begin_periods(tx: &Tx, memberships: &[Uuid]) -> Result<()> {
    let period =
        |id| serde_json::json!({ "id": Uuid::now_v7(), "membership_id": id, "started_at": tx.now });
    tx.insert_all("membership_periods", memberships.iter().map(period))
}

pub fn end_periods(tx: &Tx, memberships: &[Uuid]) -> Result<()> {
    if memberships.is_empty() {
        return Ok(());
    }
    let update = "UPDATE membership_periods SET ended_at = $2 WHERE membership_id = ANY($1) AND ended_at IS NULL";
    tx.execute(update, &[Value::list(memberships), Value::of(&tx.now)])
}

pub fn count(tx: &Tx, organization: Uuid) -> Result<u32> {
    tx.value("SELECT COUNT(*) FROM memberships WHERE organization_id = $1", params![organization])
}

pub fn set_invitation_mail(tx: &Tx, ids: &[Uuid], state: InvitationState) -> Result<()> {
    let update =
        "UPDATE memberships SET invitation_mail = $2 WHERE id = ANY($1) AND invitation_mail <> $2";
    tx.execute(update, &[Value::list(ids), Value::of(&state)])
}
