//! Tells an organisation's other systems of changes to its members.

use meander_domain::{Account, OrgMembership, PersonalDetails, Result, crypto};
use serde_json::json;
use uuid::Uuid;

use crate::store::notifications::{self, About, Delivery};
use crate::store::{Tx, organizations};

/// What kind of change the organisation can see, if any. Every event has the whole member.
pub fn kind_of(
    before: Option<(&Account, &OrgMembership)>,
    account: &Account,
    now: &OrgMembership,
) -> Option<&'static str> {
    let Some((old, was)) = before else { return Some("member.created") };
    let standing = |account: &Account, it: &OrgMembership| {
        let member = account.as_member(it);
        (member.status, member.is_suspended, member.associations)
    };
    if standing(old, was) != standing(account, now) {
        Some("membership.changed")
    } else if (was.role(), was.scope()) != (now.role(), now.scope()) {
        Some("role.changed")
    } else {
        let is_same = old.details_in(was) == account.details_in(now)
            && was.record.member_number == now.record.member_number;
        (!is_same).then_some("member.updated")
    }
}

pub fn queue(tx: &Tx, kind: &str, account: &Account, membership: &OrgMembership) -> Result<()> {
    let organization = membership.organization.id;
    for webhook in tx.config.webhooks.iter().filter(|it| it.organization == organization) {
        let units = organizations::hierarchy(tx, organization)?;
        let named = |ids: &[Uuid]| -> Vec<_> {
            ids.iter()
                .filter_map(|id| units.get(*id))
                .map(|it| json!({ "id": it.id, "name": it.name }))
                .collect()
        };
        let member = account.as_member(membership);
        let data = json!({
            "organization_id": organization, "membership_id": membership.record.id, "user_id": member.id,
            "member_number": membership.record.member_number, "email": member.email, "first_name": member.first_name,
            "last_name": member.last_name, "phone": member.phone, "role": member.role, "scope": named(membership.scope()),
            "associations": named(&member.associations), "status": member.status, "is_suspended": member.is_suspended,
        });
        let body = json!({ "type": kind, "timestamp": tx.now, "data": data }).to_string();
        // One that tells of an erasure names nobody, and must outlive it.
        let is_erased = membership.frozen == Some(PersonalDetails::erased());
        let about = if is_erased {
            About::default()
        } else {
            About { reader: member.id, subject: member.id, organization }
        };
        let lane = crypto::digest(format!("{} {}", webhook.url, membership.record.id));
        notifications::add_in_lane(
            tx,
            &Delivery::Event { url: webhook.url.clone(), organization, body },
            about,
            &lane,
        )?;
    }
    Ok(())
}
