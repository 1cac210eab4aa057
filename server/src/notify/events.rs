//! Tells an organisation's other systems of changes to its members.

use meander_domain::effects::MemberState;
use meander_domain::{Hierarchy, crypto};
use serde_json::json;
use uuid::Uuid;

use crate::error::Result;
use crate::store::notifications::{self, About, Delivery};
use crate::store::{Tx, units};

/// Every event has the whole member.
pub fn queue(tx: &Tx, kind: &str, MemberState { member, membership }: &MemberState) -> Result<()> {
    let organization = membership.organization.id;
    for webhook in tx.config.webhooks.iter().filter(|it| it.organization == organization) {
        let ids = [membership.scope(), &member.associations].concat();
        let units = Hierarchy::from_iter(units::within(tx, &ids).get()?);
        let named = |ids: &[Uuid]| -> Vec<_> {
            let known = ids.iter().filter_map(|id| units.get(*id));
            known.map(|it| json!({ "id": it.id, "name": it.name })).collect()
        };
        let data = json!({
            "organization_id": organization, "membership_id": membership.record.id, "user_id": member.id,
            "member_number": membership.record.member_number, "email": member.email, "phone": member.phone,
            "first_name": member.first_name, "last_name": member.last_name,
            "role": member.role, "scope": named(membership.scope()), "associations": named(&member.associations),
            "status": member.status, "is_suspended": member.is_suspended,
        });
        let body = json!({ "type": kind, "timestamp": tx.now, "data": data }).to_string();
        // One that tells of an erasure names nobody, and must outlive it.
        let about = if membership.is_erased() {
            About::default()
        } else {
            About { reader: member.id, subject: member.id, organization }
        };
        let lane = crypto::digest(format!("{} {}", webhook.url, membership.record.id));
        let event = Delivery::Event { url: webhook.url.clone(), organization, body };
        notifications::add_in_lane(tx, &event, about, &lane)?;
    }
    Ok(())
}
