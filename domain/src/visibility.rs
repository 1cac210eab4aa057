//! Which members a person's device may hold.

use serde::Serialize;
use uuid::Uuid;

use crate::{Account, Hierarchy, Member, MembershipStatus, Role, Surface};

/// One person's view of one organisation. If it changes, their devices reload.
#[derive(Clone, Debug, Serialize)]
pub struct Visibility {
    /// The organisation.
    pub organization_id: Uuid,
    viewer: Uuid,
    sees: Sees,
}

#[derive(Clone, Debug, Serialize)]
enum Sees {
    Everyone,
    Team { scope: Vec<Uuid> },
    Coordinators { of: Vec<Uuid> },
}

impl Account {
    /// The person's view of each organisation where they have a usable role on `surface`.
    pub fn visibility(&self, surface: Surface) -> Vec<Visibility> {
        let view = |membership: &crate::OrgMembership| {
            let sees = match membership.standing(surface)?.role {
                Role::OrgAdmin if membership.scope().is_empty() => Sees::Everyone,
                Role::OrgAdmin | Role::Coordinator => {
                    Sees::Team { scope: membership.scope().to_vec() }
                }
                _ => Sees::Coordinators { of: membership.record.associations.clone() },
            };
            Some(Visibility {
                organization_id: membership.organization.id,
                viewer: self.user.id,
                sees,
            })
        };
        self.memberships.iter().filter_map(view).collect()
    }
}

impl Visibility {
    /// Whether any other peer mentor can be in view. A query may skip them all if not.
    pub fn includes_peer_mentors(&self) -> bool {
        !matches!(self.sees, Sees::Coordinators { .. })
    }

    /// [`Visibility::show`] needs only these units, and the associations within them.
    pub fn units(&self) -> &[Uuid] {
        match &self.sees {
            Sees::Everyone => &[],
            Sees::Team { scope: units } | Sees::Coordinators { of: units } => units,
        }
    }

    /// Whether the viewer is a coordinator who leads the members of these `associations`.
    pub fn leads(&self, associations: &[Uuid], units: &Hierarchy) -> bool {
        matches!(&self.sees, Sees::Team { scope } if units.covers(scope, associations))
    }

    /// As much of `member`, whose own role has `their_scope`, as the viewer may see.
    pub fn show(&self, member: Member, their_scope: &[Uuid], units: &Hierarchy) -> Option<Member> {
        let is_in_view = match &self.sees {
            _ if member.id == self.viewer => return Some(member),
            Sees::Everyone => member.status != MembershipStatus::Deactivated,
            Sees::Team { .. } => {
                (member.status.is_live() || member.status == MembershipStatus::Invited)
                    && self.leads(&member.associations, units)
            }
            Sees::Coordinators { of } => {
                member.status.is_live()
                    && member.role.and_then(|it| it.on(Surface::Mobile)) == Some(Role::Coordinator)
                    && units.covers(their_scope, of)
            }
        };
        is_in_view
            .then(|| if self.includes_peer_mentors() { member } else { member.into_contact() })
    }
}

impl Member {
    /// A coordinator as those see them who do not lead them: a name and a phone number.
    #[doc(hidden)]
    pub fn into_contact(self) -> Self {
        Self {
            email: None,
            is_suspended: false,
            associations: Vec::new(),
            paused_until: None,
            pause_reason: None,
            certificate_expires_at: None,
            ..self
        }
    }
}
