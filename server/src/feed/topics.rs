//! Who is told of a change. A change names topics, and a device listens for those of its own view.
//!
//! A person's id is a topic for their devices, and an organisation's for everyone in it.

use std::collections::BTreeSet;

use meander_domain::effects::Position;
use meander_domain::{OrgUnit, Role};
use uuid::Uuid;

pub type Topic = String;

/// A member of this unit or organisation has changed.
fn team(id: &Uuid) -> Topic {
    format!("team {id}")
}

/// Someone who leads this unit, or a part of this organisation, has changed.
fn leader(id: &Uuid) -> Topic {
    format!("leader {id}")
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

/// The topics of those who lead the members of these `associations`.
pub fn of_teams(organization: &Uuid, associations: &[Uuid]) -> Vec<Topic> {
    associations.iter().chain([organization]).map(team).collect()
}

/// The topics of a change to the member at `position`.
pub fn about(position: &Position) -> Vec<Topic> {
    let organization = &position.organization_id;
    let mut topics = of_teams(organization, &position.associations);
    match position.role {
        None | Some(Role::PeerMentor) => {}
        Some(_) if position.scope.is_empty() => topics.push(organization.to_string()),
        Some(_) => topics.extend(position.scope.iter().chain([organization]).map(leader)),
    }
    topics
}

/// The ids in these topics that may be units'.
pub fn units_in(topics: &BTreeSet<Topic>) -> Vec<Uuid> {
    topics.iter().filter_map(|topic| topic.split_once(' ')?.1.parse().ok()).collect()
}

/// A member of an association is on its region's team, and whoever leads a region leads its associations.
pub fn widen(topics: &mut BTreeSet<Topic>, units: &[OrgUnit]) {
    for (association, region) in units.iter().filter_map(|it| Some((it.id, it.region_id?))) {
        if topics.contains(&team(&association)) {
            topics.insert(team(&region));
        }
        if topics.contains(&leader(&region)) {
            topics.insert(leader(&association));
        }
    }
}
