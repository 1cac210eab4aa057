//! Doing again what a restored database has lost. Each was judged when it was first done.

use uuid::Uuid;

use crate::{
    Account, Command, HeldRole, MembershipStatus, PLATFORM, PauseAuthor, Result, Role, Surface,
    Timestamp,
};

impl Account {
    /// As [`Account::apply`], for a command that the server once applied.
    ///
    /// The pauses before it may come back later or never, so it does not ask for them.
    pub fn replay(&self, surface: Surface, command: &Command, made_at: Timestamp) -> Result<Self> {
        let (Command::Pause { organization_id, .. } | Command::Resume { organization_id, .. }) =
            *command
        else {
            return self.apply(surface, command, made_at);
        };
        let mut account = self.clone();
        account.apply_due_changes(made_at)?;
        if account.membership_in_mut(organization_id)?.record.status == MembershipStatus::Paused {
            account.resume(organization_id, PauseAuthor::Person, made_at)?;
        }
        match command {
            Command::Pause { .. } => account.apply(surface, command, made_at),
            _ => Ok(account),
        }
    }

    /// Takes a role away again, and gives the one that followed it, if any did.
    ///
    /// A unit of its scope that the restore has lost stays in it, and covers nobody.
    pub fn restore_role(
        &mut self,
        organization: Uuid,
        successor: Option<(Role, Vec<Uuid>)>,
        scope_follows: bool,
        now: Timestamp,
    ) -> Result<()> {
        let user = self.user.id;
        let Some((role, scope)) = successor else {
            return match organization {
                PLATFORM => self.end_everything(None, user, now),
                _ => self.end_membership(organization, None, user, now),
            };
        };
        if let Some(held) = &mut self.membership_in_mut(organization)?.held_role {
            let new = HeldRole::new(user, organization, role, None, now);
            *held = HeldRole { scope, scope_follows, ..new };
        }
        self.recompute_status(now)
    }

    /// Sets or lifts a hold again: on a membership, or with [`PLATFORM`] on the whole account.
    pub fn restore_hold(
        &mut self,
        organization: Uuid,
        is_held: bool,
        now: Timestamp,
    ) -> Result<()> {
        if organization == PLATFORM {
            self.user.is_barred = is_held;
            return self.recompute_status(now);
        }
        if is_held && self.is_only_invited_to(organization) {
            return self.end_membership(organization, None, self.user.id, now);
        }
        self.set_hold(organization, is_held, now)
    }

    /// Begins or ends an admin's pause again. Its reason is not kept outside the database.
    pub fn restore_pause(
        &mut self,
        organization: Uuid,
        is_paused: bool,
        until: Option<Timestamp>,
        now: Timestamp,
    ) -> Result<()> {
        let is_paused = is_paused && until.is_none_or(|until| until > now);
        if is_paused && self.is_only_invited_to(organization) {
            return self.end_membership(organization, None, self.user.id, now);
        }
        let record = &mut self.membership_in_mut(organization)?.record;
        if record.status == MembershipStatus::Paused {
            record.move_to(MembershipStatus::Active, now)?;
        }
        if is_paused {
            self.pause(organization, PauseAuthor::Admin, None, until, now)?;
        }
        self.apply_due_changes(now)
    }

    /// An invitation can be neither held nor paused. Accepting it anew would shake either off, so a
    /// restore withdraws it.
    fn is_only_invited_to(&self, organization: Uuid) -> bool {
        self.membership_in(organization).is_some_and(|it| {
            matches!(it.record.status, MembershipStatus::Invited | MembershipStatus::Expired)
        })
    }
}
