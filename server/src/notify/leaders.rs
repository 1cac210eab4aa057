//! Who is told of what happens to a member.

use meander_domain::{Hierarchy, Member, User};
use uuid::Uuid;

use crate::error::Result;
use crate::store::{Tx, roster, units};

/// An organisation's coordinators and admins, each with their scope.
pub struct Leaders {
    coordinators: Vec<(User, Vec<Uuid>)>,
    admins: Vec<(User, Vec<Uuid>)>,
    units: Hierarchy,
}

impl Leaders {
    /// For asking about members of these `associations`.
    pub fn of(tx: &Tx, organization: Uuid, associations: &[Uuid]) -> Result<Self> {
        Ok(Self {
            units: units::within(tx, associations).get()?.into_iter().collect(),
            coordinators: roster::holders(tx, organization, "coordinator")?,
            admins: roster::holders(tx, organization, "org_admin")?,
        })
    }

    /// The coordinators who lead `member`, or their admins if no coordinator does.
    pub fn nearest(&self, member: &Member) -> Vec<&User> {
        let mut coordinators = self.leading(&self.coordinators, member);
        coordinators.retain(|it| it.id != member.id);
        if coordinators.is_empty() { self.leading(&self.admins, member) } else { coordinators }
    }

    fn leading<'a>(&self, holders: &'a [(User, Vec<Uuid>)], member: &Member) -> Vec<&'a User> {
        let leads = |scope| self.units.covers(scope, &member.associations);
        holders.iter().filter(|(_, scope)| leads(scope)).map(|(user, _)| user).collect()
    }
}
