//! A member's role, associations and scope, and what a coordinator or an admin leads when no scope is named.
//!
//! A stored scope that is empty means everyone. So leaving something out must never lead to one.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{Hierarchy, OrgMembership, Problem, Result, Role, Rule, UnitKind};

pub(crate) const MOST_AFFILIATIONS: usize = 5;

/// What an admin has said about whom a coordinator or another admin leads.
#[derive(Clone, Debug, PartialEq)]
pub enum Scope {
    /// Nothing. They keep the scope that they have. With none, a coordinator leads their own associations,
    /// and an admin is national.
    Unnamed,
    /// These regions and associations. An empty list asks for their own associations.
    Units(Vec<Uuid>),
    /// The whole organisation.
    Everyone,
}

impl Scope {
    /// Reads the two fields that a request has for it.
    pub fn parse(units: Option<Vec<Uuid>>, whole_organization: bool) -> Result<Self> {
        match (units, whole_organization) {
            (Some(units), true) if !units.is_empty() => Err(Problem::UnitsAndEveryone.into()),
            (_, true) => Ok(Self::Everyone),
            (units, false) => Ok(units.map_or(Self::Unnamed, Self::Units)),
        }
    }
}

/// A role in an organisation, with its units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    /// The role.
    pub role: Role,
    /// The units that a coordinator or a regional admin leads. None means everyone.
    pub scope: Vec<Uuid>,
    /// Whether the scope is their own associations, and follows when they move.
    #[serde(default)]
    pub scope_follows: bool,
    /// The associations that they belong to.
    pub associations: Vec<Uuid>,
}

impl Placement {
    /// Checks what an admin has asked for, and settles the scope. `held` is the place that it replaces.
    pub fn new(
        role: Role,
        scope: &Scope,
        associations: &[Uuid],
        held: Option<&Self>,
        units: &Hierarchy,
    ) -> Result<Self> {
        Rule::ValidRoleEnum.require(role != Role::Unknown)?;
        Rule::GlobalAdminNoOrganization.require(role != Role::GlobalAdmin)?;
        units.check(associations, Some(UnitKind::Association))?;
        let associations = distinct(associations);
        Rule::MaxFiveAssociations.require(associations.len() <= MOST_AFFILIATIONS)?;
        let unscoped = Self { role, scope: Vec::new(), scope_follows: false, associations };
        match (role, scope) {
            (Role::Coordinator, _) => {
                // A national admin has no scope to keep.
                let held = held.filter(|it| it.role == Role::Coordinator || !it.scope.is_empty());
                unscoped.leading(scope, held, units)
            }
            (Role::OrgAdmin, Scope::Everyone) => Ok(unscoped),
            (Role::OrgAdmin, Scope::Units(named)) if !named.is_empty() => {
                units.check(named, None).map(|()| Self { scope: distinct(named), ..unscoped })
            }
            (Role::OrgAdmin, _) => {
                Ok(Self { scope: held.map(|it| it.scope.clone()).unwrap_or_default(), ..unscoped })
            }
            (_, Scope::Unnamed) => Ok(unscoped),
            (_, Scope::Units(named)) if named.is_empty() => Ok(unscoped),
            _ => Err(Rule::ScopeOnlyForCoordinators.on("scope")),
        }
    }

    /// Whether it is a coordinator's who leads the whole organisation.
    pub fn leads_everyone(&self) -> bool {
        self.role == Role::Coordinator && self.scope.is_empty()
    }

    /// Whether it is an admin's or a coordinator's whom no scope confines.
    pub fn is_unconfined(&self) -> bool {
        self.role != Role::PeerMentor && self.scope.is_empty()
    }

    /// Whether it gives a higher role than `held`, or anyone to lead whom `held` does not.
    pub fn is_wider_than(&self, held: Option<&Self>, units: &Hierarchy) -> bool {
        match held {
            _ if self.role == Role::PeerMentor => false,
            Some(held) if held.role.level() >= self.role.level() => {
                (self.scope.is_empty() && !held.scope.is_empty())
                    || !self.scope.iter().all(|it| units.covers(&held.scope, &[*it]))
            }
            _ => true,
        }
    }

    /// The same place once `unit` is closed, or merged into a `successor`. No scope may become empty.
    pub fn without(&self, unit: Uuid, successor: Option<Uuid>) -> Result<Self> {
        let replaced = |ids: &[Uuid]| {
            distinct(&Vec::from_iter(
                ids.iter().filter_map(|id| if *id == unit { successor } else { Some(*id) }),
            ))
        };
        let (scope, associations) = (replaced(&self.scope), replaced(&self.associations));
        Rule::CoordinatorNeedsScope.require(scope.is_empty() == self.scope.is_empty())?;
        Ok(Self { scope, associations, ..*self })
    }

    /// As [`Placement::new`], for someone who is invited again.
    ///
    /// If no association is named they keep their `earlier` ones, and with those their earlier scope, less
    /// any unit that is closed. A coordinator never inherits everyone, and a regional admin stays regional.
    pub fn on_return(
        role: Role,
        scope: &Scope,
        associations: &[Uuid],
        earlier: Option<&Self>,
        units: &Hierarchy,
    ) -> Result<Self> {
        let open = |ids: &[Uuid]| {
            Vec::from_iter(ids.iter().copied().filter(|id| units.get(*id).is_some()))
        };
        let earlier = earlier.filter(|_| associations.is_empty() || role == Role::OrgAdmin);
        let kept = earlier.map(|it| Self {
            scope: open(&it.scope),
            associations: open(&it.associations),
            ..*it
        });
        let inherited = kept.as_ref().filter(|_| associations.is_empty());
        let associations = inherited.map_or(associations, |it| &it.associations);
        let placement = Self::new(
            role,
            scope,
            associations,
            kept.as_ref().filter(|it| !it.scope.is_empty()),
            units,
        )?;
        let has_lost_scope = role == Role::OrgAdmin
            && placement.scope.is_empty()
            && *scope != Scope::Everyone
            && earlier.is_some_and(|it| !it.scope.is_empty());
        if has_lost_scope { Err(Problem::AdminNeedsScope.into()) } else { Ok(placement) }
    }

    fn leading(self, scope: &Scope, held: Option<&Self>, units: &Hierarchy) -> Result<Self> {
        let named_earlier = held.filter(|it| !it.scope_follows);
        match (scope, named_earlier) {
            (Scope::Everyone, _) => Ok(self),
            (Scope::Unnamed, Some(held)) => Ok(Self { scope: held.scope.clone(), ..self }),
            (Scope::Units(named), _) if !named.is_empty() => {
                units.check(named, None)?;
                let scope = distinct(named);
                // A scope that follows the associations goes on following if the same units are named.
                let scope_follows =
                    held.is_some_and(|it| it.scope_follows) && scope == self.associations;
                Ok(Self { scope, scope_follows, ..self })
            }
            _ => self.leading_own_associations(held, units),
        }
    }

    fn leading_own_associations(self, held: Option<&Self>, units: &Hierarchy) -> Result<Self> {
        let is_allowed = match held {
            _ if units.is_empty() => true,
            // They were made a coordinator while there were no units, and nothing has changed.
            Some(held) if held.scope_follows && held.leads_everyone() => true,
            _ if self.associations.is_empty() => false,
            // Taking a named scope away must not give them anyone new.
            Some(held) if !held.scope_follows => {
                self.associations.iter().all(|it| units.covers(&held.scope, &[*it]))
            }
            _ => true,
        };
        if !is_allowed {
            return Err(Rule::CoordinatorNeedsScope.on("scope"));
        }
        Ok(Self { scope: self.associations.clone(), scope_follows: true, ..self })
    }
}

impl OrgMembership {
    /// The units that the member belongs to or leads, in the order of their ids.
    pub fn units(&self) -> Vec<Uuid> {
        distinct(&[&self.record.associations, self.scope()].concat())
    }

    /// The member's place, unless they have left.
    pub fn placement(&self) -> Option<Placement> {
        self.held_role.as_ref().map(|it| it.placement(&self.record.associations))
    }
}

impl crate::HeldRole {
    /// The place of its holder, who belongs to `associations`.
    pub fn placement(&self, associations: &[Uuid]) -> Placement {
        Placement {
            role: self.role,
            scope: self.scope.clone(),
            scope_follows: self.scope_follows,
            associations: associations.to_vec(),
        }
    }
}

fn distinct(ids: &[Uuid]) -> Vec<Uuid> {
    ids.iter().copied().collect::<BTreeSet<_>>().into_iter().collect()
}
