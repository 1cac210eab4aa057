//! Who is told of a change. A change names topics, and a device listens for those of its own view.
//!
//! A person's id is a topic for their devices, and an organisation's for everyone in it.

use std::collections::BTreeSet;

use meander_domain::{OrgMembership, Result, Role};
use serde::Deserialize;
use uuid::Uuid;

use super::Tx;
use crate::db::params;

pub type Topic = String;

/// A member of this unit or organisation has changed.
fn team(id: &Uuid) -> Topic {
    format!("team {id}")
}

/// Someone who leads this association, or a part of this organisation, has changed.
fn leader(id: &Uuid) -> Topic {
    format!("leader {id}")
}

/// The last change that can concern the holder of membership `m` with role `r`. It errs on the wide side.
pub(super) const LAST_CHANGE: &str =
    "(SELECT MAX(seq) FROM topics WHERE id IN (m.user_id, m.organization_id,
    CASE r.role WHEN 'peer_mentor' THEN 'leader ' ELSE 'team ' END || m.organization_id))";

/// As much of a membership as decides whom its holder sees, and who sees them.
#[derive(Deserialize)]
pub struct Position {
    pub organization_id: Uuid,
    pub associations: Vec<Uuid>,
    pub role: Option<Role>,
    pub scope: Vec<Uuid>,
}

impl From<&OrgMembership> for Position {
    fn from(membership: &OrgMembership) -> Self {
        Self {
            organization_id: membership.organization.id,
            associations: membership.record.associations.clone(),
            role: membership.role().filter(|_| membership.record.status.is_live()),
            scope: membership.scope().to_vec(),
        }
    }
}

pub fn heard_by(user: Uuid, positions: impl IntoIterator<Item = Position>) -> BTreeSet<Topic> {
    let mut topics = BTreeSet::from([user.to_string()]);
    for position in positions {
        topics.insert(position.organization_id.to_string());
        match position.role {
            None => {}
            Some(Role::PeerMentor) => topics.extend(position.associations.iter().map(leader)),
            Some(_) if position.scope.is_empty() => {
                topics.extend([team(&position.organization_id)])
            }
            Some(_) => topics.extend(position.scope.iter().map(team)),
        }
    }
    topics
}

/// Wakes the devices of a person, or of everyone in an organisation.
pub fn wake(tx: &Tx, whom: Uuid) {
    name(tx, whom.to_string());
}

/// Wakes the devices that can see the holder of `position`.
pub fn wake_viewers(tx: &Tx, position: &Position) -> Result<()> {
    name(tx, team(&position.organization_id));
    for association in &position.associations {
        if name(tx, team(association)) {
            let select = "SELECT region_id FROM units WHERE id = $1 AND region_id IS NOT NULL";
            let region = tx.column(select, params![association])?;
            tx.topics.borrow_mut().extend(region.iter().map(team));
        }
    }
    match position.role {
        None | Some(Role::PeerMentor) => {}
        Some(_) if position.scope.is_empty() => wake(tx, position.organization_id),
        Some(_) => {
            name(tx, leader(&position.organization_id));
            for unit in &position.scope {
                let select =
                    "SELECT id FROM units WHERE organization_id = $1 AND $2 IN (id, region_id)";
                let led = tx.column(select, params![position.organization_id, unit])?;
                tx.topics.borrow_mut().extend(led.iter().map(leader));
            }
        }
    }
    Ok(())
}

/// Returns whether it is new to the transaction.
fn name(tx: &Tx, topic: Topic) -> bool {
    tx.topics.borrow_mut().insert(topic)
}
