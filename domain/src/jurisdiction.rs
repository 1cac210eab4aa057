//! How much of an organisation an admin runs: all of it, or as a regional admin their scope.

use std::collections::HashSet;

use uuid::Uuid;

use crate::{Hierarchy, OrgMembership, Placement, Problem, Result, Role, Scope};

/// The default is a national admin's.
#[derive(Clone, Default)]
pub struct Jurisdiction {
    scope: Vec<Uuid>,
    /// The scope's units, and the associations in its regions.
    units: HashSet<Uuid>,
}

impl Jurisdiction {
    /// That of an admin with `scope`, which has these `units` within it.
    pub fn new(scope: Vec<Uuid>, units: impl IntoIterator<Item = Uuid>) -> Self {
        Self { scope, units: units.into_iter().collect() }
    }

    /// The admin's scope. None means the whole organisation.
    pub fn scope(&self) -> &[Uuid] {
        &self.scope
    }

    /// Whether it is the whole organisation.
    pub fn is_national(&self) -> bool {
        self.scope.is_empty()
    }

    /// Refuses a regional admin.
    pub fn require_national(&self) -> Result<()> {
        if self.is_national() { Ok(()) } else { Err(Problem::NationalAdminsOnly.into()) }
    }

    /// Whether `unit` is inside.
    pub fn has(&self, unit: Uuid) -> bool {
        self.is_national() || self.units.contains(&unit)
    }

    /// Takes in an association that is new in one of its regions.
    pub fn add(&mut self, association: Uuid) {
        self.units.insert(association);
    }

    /// Whether the admin sees someone who belongs to or leads these `units`.
    pub fn sees(&self, units: &[Uuid]) -> bool {
        self.is_national() || units.iter().any(|it| self.has(*it))
    }

    /// Whether a member with `role`, who leads `scope` and belongs to `associations`, has nothing outside.
    /// Of any other, the admin may change only the associations that are inside.
    pub fn has_all_of(&self, role: Option<Role>, scope: &[Uuid], associations: &[Uuid]) -> bool {
        let leads_everyone = scope.is_empty() && role.is_some_and(|it| it != Role::PeerMentor);
        self.is_national()
            || (!leads_everyone && scope.iter().chain(associations).all(|it| self.has(*it)))
    }

    /// Refuses unless the admin may do anything to this member.
    pub fn require_all_of(&self, it: &OrgMembership) -> Result<()> {
        let has_all = self.has_all_of(it.role(), it.scope(), &it.record.associations);
        if has_all { Ok(()) } else { Err(Problem::AlsoElsewhere.into()) }
    }

    /// The place that a member gets when the admin asks for `wanted`, in place of the one that they have `held`.
    ///
    /// Nothing is granted outside, and whatever they have there stays.
    pub fn confine(&self, wanted: Placement, held: Option<&Placement>) -> Result<Placement> {
        let has_all_of =
            |it: &Placement| self.has_all_of(Some(it.role), &it.scope, &it.associations);
        let Some(shared) = held.filter(|it| !has_all_of(it)) else {
            let is_inside = has_all_of(&wanted)
                && self.sees(&[&wanted.scope[..], &wanted.associations].concat());
            return if is_inside { Ok(wanted) } else { Err(Problem::OutsideScope.into()) };
        };
        let outside = |it: &Placement| {
            Vec::from_iter(it.associations.iter().copied().filter(|id| !self.has(*id)))
        };
        let has_same_scope =
            wanted.scope == shared.scope || (wanted.scope_follows && shared.scope_follows);
        let is_allowed =
            wanted.role == shared.role && has_same_scope && outside(&wanted) == outside(shared);
        if is_allowed { Ok(wanted) } else { Err(Problem::AlsoElsewhere.into()) }
    }

    /// The place of a member who has `held` one, after the admin's change. What is left out stays, and so do the
    /// associations that the admin cannot see.
    pub fn place(
        &self,
        role: Option<Role>,
        scope: &Scope,
        associations: Option<&[Uuid]>,
        held: &Placement,
        units: &Hierarchy,
    ) -> Result<Placement> {
        let unseen = held.associations.iter().filter(|it| !self.has(**it));
        let associations = Vec::from_iter(
            associations.unwrap_or(&held.associations).iter().chain(unseen).copied(),
        );
        let wanted =
            Placement::new(role.unwrap_or(held.role), scope, &associations, Some(held), units)?;
        self.confine(wanted, Some(held))
    }
}
