//! Memberships, with their units and what has become of their invitations.

use std::collections::{BTreeMap, BTreeSet};

use meander_domain::effects::Listing;
use meander_domain::{Email, Membership, Name, OrgMembership, PersonalDetails, Phone, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::json;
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
    is_waiting: bool,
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
        let OrgMembership { record, frozen, is_waiting, .. } = membership;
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
        Self { record, frozen, listed, is_waiting, due_at }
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
    save_units(tx, BTreeMap::from([(membership.record.id, Vec::new())]))?;
    changes::mark_member_changed(tx, membership.record.id, &membership.into());
    changes::mark_member_moved(tx, membership.record.id, &membership.into());
    Ok(())
}

/// Some of the people who have a membership that is due to change.
pub fn users_with_due_changes(tx: &Tx) -> Result<Vec<Uuid>> {
    tx.column("SELECT user_id FROM memberships WHERE due_at <= $1 LIMIT 200", params![tx.now])
}

/// Replaces the units that each of these memberships belongs to or leads.
pub fn save_units(tx: &Tx, members: BTreeMap<Uuid, Vec<Uuid>>) -> Result<()> {
    if members.is_empty() {
        return Ok(());
    }
    tx.execute(
        "DELETE FROM member_units WHERE membership_id = ANY($1)",
        &[Value::list(members.keys())],
    )?;
    insert_units(tx, members)
}

fn insert_units(tx: &Tx, members: impl IntoIterator<Item = (Uuid, Vec<Uuid>)>) -> Result<()> {
    let rows = members.into_iter().flat_map(|(membership, units)| {
        BTreeSet::from_iter(units)
            .into_iter()
            .map(move |it| json!({ "unit_id": it, "membership_id": membership }))
    });
    tx.insert_all("member_units", rows)
}

/// Gives format 2's memberships their rows in `member_units`.
pub(in crate::store) fn fill_units(tx: &Tx) -> Result<()> {
    let select = "SELECT m.id, m.associations, COALESCE(r.scope, '[]') FROM memberships m
        LEFT JOIN role_assignments r
          ON r.user_id = m.user_id AND r.organization_id = m.organization_id AND r.revoked_at IS NULL";
    let members: Vec<(Uuid, Vec<Uuid>, Vec<Uuid>)> = tx.all(select, &[])?;
    insert_units(
        tx,
        members.into_iter().map(|(id, associations, scope)| (id, [associations, scope].concat())),
    )
}

pub fn count(tx: &Tx, organization: Uuid) -> Result<u32> {
    tx.value("SELECT COUNT(*) FROM memberships WHERE organization_id = $1", params![organization])
}

pub fn set_invitation_mail(tx: &Tx, ids: &[Uuid], state: InvitationState) -> Result<()> {
    let update =
        "UPDATE memberships SET invitation_mail = $2 WHERE id = ANY($1) AND invitation_mail <> $2";
    tx.execute(update, &[Value::list(ids), Value::of(&state)])
}

/// Notes that these invitations have a new mail, which nothing has followed yet.
pub fn note_mailed(tx: &Tx, ids: &[Uuid], state: InvitationState) -> Result<()> {
    let update = "UPDATE memberships SET invitation_mail = $2, follow_up = ''
                  WHERE id = ANY($1) AND (invitation_mail <> $2 OR follow_up <> '')";
    tx.execute(update, &[Value::list(ids), Value::of(&state)])
}

/// Returns the memberships that no other write had noted it for.
pub fn note_reminded(tx: &Tx, ids: &[Uuid]) -> Result<Vec<Uuid>> {
    let update = "UPDATE memberships SET follow_up = 'reminder' WHERE id = ANY($1) AND follow_up = '' RETURNING id";
    tx.column(update, &[Value::list(ids)])
}

/// Some invitations that were mailed between two times and have had no reminder, as their users and memberships.
pub fn to_remind(tx: &Tx, from: Timestamp, until: Timestamp) -> Result<Vec<(Uuid, Uuid)>> {
    let select = "SELECT user_id, id FROM memberships
        WHERE status = 'invited' AND follow_up = '' AND invited_at > $1 AND invited_at <= $2
          AND is_waiting = 0 AND invitation_mail = 'sent' LIMIT 100";
    tx.all(select, params![from, until])
}

/// An organisation with expired invitations that no digest has told of. While more are about to expire it is
/// left until then, unless one has waited since `overdue`.
pub fn organization_due_a_digest(
    tx: &Tx,
    soon: Timestamp,
    overdue: Timestamp,
) -> Result<Option<Uuid>> {
    let select = "SELECT organization_id FROM memberships untold
        WHERE status = 'expired' AND follow_up <> 'digest' GROUP BY organization_id
        HAVING MIN(updated_at) <= $2 OR NOT EXISTS (
          SELECT 1 FROM memberships
          WHERE due_at <= $1 AND status = 'invited' AND organization_id || '' = untold.organization_id)
        LIMIT 1";
    Ok(tx.column(select, params![soon, overdue])?.pop())
}

/// Notes that a digest tells of the organisation's expired invitations. Returns their users and associations.
pub fn take_for_digest(tx: &Tx, organization: Uuid) -> Result<Vec<(Uuid, Vec<Uuid>)>> {
    let update = "UPDATE memberships SET follow_up = 'digest'
        WHERE status = 'expired' AND follow_up <> 'digest' AND organization_id = $1 RETURNING user_id, associations";
    tx.all(update, params![organization])
}

/// The user and the member number of each current member who has one.
pub fn numbers(tx: &Tx, organization: Uuid) -> Result<Vec<(Uuid, Name)>> {
    let select = "SELECT user_id, member_number FROM memberships
        WHERE organization_id = $1 AND member_number IS NOT NULL AND status <> 'deactivated'";
    tx.all(select, params![organization])
}
