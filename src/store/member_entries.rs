//! How a member is laid out in the tree: one entry that holds them, and others that lead to it.
//!
//! | Kind | Key | Value |
//! |---|---|---|
//! | `BY_MEMBERSHIP` | nothing more | the organisation and the user |
//! | `BY_USER` | the organisation and the user | the name's sort key, and the device keys |
//! | `BY_NAME` | the organisation and that sort key | what filters and searches match, and the member |
//! | `BY_CERTIFICATE` | the organisation and when it runs out | the name's sort key |
//!
//! Each key begins with its kind and ends with the membership's id. A value's second part is JSON.

use meander_domain::collation::{Search, name_order};
use meander_domain::{DeviceKey, KeyApproval, MeanderError, Member, RosterEntry, Timestamp};
use serde::Serialize;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use super::error::{StoreError, StoreResult};
use super::tree::{Cursor, Entry};

pub const BY_MEMBERSHIP: u8 = 0;
const BY_USER: u8 = 1;
const BY_NAME: u8 = 2;
const BY_CERTIFICATE: u8 = 3;

pub fn membership_key(membership: Uuid) -> Vec<u8> {
    [&[BY_MEMBERSHIP], &membership.as_bytes()[..]].concat()
}

fn key(kind: u8, organization: Uuid, middle: &[u8], membership: &[u8]) -> Vec<u8> {
    [&[kind], &organization.as_bytes()[..], middle, membership].concat()
}

/// The keys between which an organisation's members lie. No sort key has the byte 255, as it is UTF-8.
pub fn name_range(organization: Uuid) -> [Vec<u8>; 2] {
    [key(BY_NAME, organization, &[], &[]), key(BY_NAME, organization, &[u8::MAX], &[])]
}

pub fn certificate_key(organization: Uuid, expires_at: Timestamp, membership: Uuid) -> Vec<u8> {
    let time = expires_at.millis().max(0).to_be_bytes();
    key(BY_CERTIFICATE, organization, &time, membership.as_bytes())
}

pub fn membership_in(key: &[u8]) -> Uuid {
    key.last_chunk().copied().map(Uuid::from_bytes).unwrap_or_default()
}

pub fn tag(value: &dyn std::fmt::Display) -> String {
    format!("<{value}>")
}

pub fn entries(entry: &RosterEntry) -> StoreResult<Vec<Entry>> {
    let RosterEntry { id, organization_id, member, keys, approvals } = entry;
    let order = name_order(member.first_name.as_str(), member.last_name.as_str()).into_bytes();
    let user = member.id.as_bytes();
    let mut entries = vec![
        (membership_key(*id), [&organization_id.as_bytes()[..], user].concat()),
        (key(BY_USER, *organization_id, user, id.as_bytes()), join(&order, &(keys, approvals))?),
        by_name(entry, &order)?,
    ];
    let expiry = member.certificate_expires_at;
    entries.extend(expiry.map(|at| (certificate_key(*organization_id, at, *id), order)));
    Ok(entries)
}

/// The entry that would hold the person's own row, which is not in the tree.
pub fn own(entry: &RosterEntry) -> StoreResult<Entry> {
    let Member { first_name, last_name, .. } = &entry.member;
    by_name(entry, name_order(first_name.as_str(), last_name.as_str()).as_bytes())
}

fn by_name(
    RosterEntry { id, organization_id, member, .. }: &RosterEntry,
    order: &[u8],
) -> StoreResult<Entry> {
    let Member { first_name, last_name, email, phone, role, status, associations, .. } = member;
    let email = email.as_ref().map_or("", |it| it.as_str());
    let phone = phone.as_ref().map_or("", |it| it.as_str());
    let mut text = tag(status);
    text.extend(role.iter().map(|it| tag(it)).chain(associations.iter().map(|it| tag(it))));
    text.extend(["\n", &Search::text_of(first_name.as_str(), last_name.as_str(), email, phone)]);
    Ok((key(BY_NAME, *organization_id, order, id.as_bytes()), join(text.as_bytes(), member)?))
}

/// The tags and the search text in a by-name value.
pub fn searchable(value: &[u8]) -> Option<(&str, &str)> {
    str::from_utf8(split(value)?.0).ok()?.split_once('\n')
}

/// The member in a by-name value.
pub fn member(value: &[u8]) -> StoreResult<Member> {
    Ok(parse(value)?.1)
}

pub fn find_by_membership(
    mut cursor: Cursor,
    membership: Uuid,
) -> StoreResult<Option<RosterEntry>> {
    // In a reload's run, an empty value says that they were removed.
    let found = cursor.seek(&membership_key(membership))?;
    let Some((organization, user)) = found.and_then(|(_, ids)| ids.split_first_chunk()) else {
        return Ok(None);
    };
    let organization = Uuid::from_bytes(*organization);
    let user_key = key(BY_USER, organization, user, membership.as_bytes());
    find(cursor, organization, &user_key)
}

pub fn find_by_user(
    cursor: Cursor,
    organization: Uuid,
    user: Uuid,
) -> StoreResult<Option<RosterEntry>> {
    find(cursor, organization, &key(BY_USER, organization, user.as_bytes(), &[]))
}

fn find(
    mut cursor: Cursor,
    organization_id: Uuid,
    user_key: &[u8],
) -> StoreResult<Option<RosterEntry>> {
    let Some((key, value)) = cursor.seek(user_key)? else { return Ok(None) };
    let (order, (keys, approvals)) = parse::<(Vec<DeviceKey>, Vec<KeyApproval>)>(value)?;
    let (id, order) = (membership_in(key), order.to_vec());
    let member = find_by_name(cursor, organization_id, &order, id)?;
    Ok(Some(RosterEntry { id, organization_id, member, keys, approvals }))
}

/// The member that another entry leads to.
pub fn find_by_name(
    mut cursor: Cursor,
    organization: Uuid,
    order: &[u8],
    membership: Uuid,
) -> StoreResult<Member> {
    let found = cursor.seek(&key(BY_NAME, organization, order, membership.as_bytes()))?;
    member(found.ok_or(StoreError::Damaged)?.1)
}

/// The length of `head`, `head`, and `rest` as JSON.
fn join(head: &[u8], rest: &impl Serialize) -> StoreResult<Vec<u8>> {
    let mut value = Vec::with_capacity(head.len() + 256);
    value.extend_from_slice(&(head.len() as u32).to_be_bytes());
    value.extend_from_slice(head);
    serde_json::to_writer(&mut value, rest).map_err(MeanderError::internal)?;
    Ok(value)
}

fn split(value: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = value.split_first_chunk()?;
    rest.split_at_checked(u32::from_be_bytes(*length) as usize)
}

fn parse<T: DeserializeOwned>(value: &[u8]) -> StoreResult<(&[u8], T)> {
    let (head, json) = split(value).ok_or(StoreError::Damaged)?;
    Ok((head, serde_json::from_slice(json).map_err(|_| StoreError::Damaged)?))
}
