//! Compares an account with what it was.

use serde_json::json;
use uuid::Uuid;

use super::{AdminPause, Attribution, AuditRecord, Effect, Ending, Listing, MemberState, Period};
use crate::{
    Account, HeldRole, Membership, MembershipStatus, OrgMembership, PLATFORM, PauseAuthor, Role,
    Timestamp,
};

const AUDITED_OF_USER: [&str; 3] = ["status", "is_barred", "email_verified_at"];
const AUDITED_OF_MEMBERSHIP: [&str; 9] = [
    "status",
    "is_suspended",
    "paused_by",
    "paused_until",
    "associations",
    "invited_at",
    "certificate_expires_at",
    "nda_version",
    "nda_signed_at",
];

/// The effects of changing `before` into `after`, which is a new account if there is no `before`.
///
/// The records that changed get `now` as their `updated_at`.
pub fn of_change(
    before: Option<&Account>,
    after: &mut Account,
    by: &Attribution,
    now: Timestamp,
) -> Vec<Effect> {
    if before == Some(after) {
        return Vec::new();
    }
    if is_user_changed(before, after) {
        after.user.updated_at = now;
    }
    for membership in &mut after.memberships {
        let was = before.and_then(|it| it.membership_in(membership.organization.id));
        if was.is_none_or(|it| it.record != membership.record) {
            membership.record.updated_at = now;
        }
    }
    let mut comparison = Comparison { before, after, by, now, effects: Vec::new() };
    comparison.account();
    comparison.effects
}

fn is_user_changed(before: Option<&Account>, after: &Account) -> bool {
    before.is_none_or(|it| {
        (&it.user, &it.invited_address, &it.approvals)
            != (&after.user, &after.invited_address, &after.approvals)
    })
}

struct Comparison<'a> {
    before: Option<&'a Account>,
    after: &'a Account,
    by: &'a Attribution,
    now: Timestamp,
    effects: Vec<Effect>,
}

impl Comparison<'_> {
    fn add(&mut self, effect: Effect) {
        self.effects.push(effect);
    }

    fn entry(&self, organization: Uuid, action: &str) -> AuditRecord {
        self.by.entry(organization, self.after.user.id, action)
    }

    fn account(&mut self) {
        let Self { before, after, .. } = *self;
        if is_user_changed(before, after) {
            self.add(Effect::SaveUser {
                user: Box::new(after.user.clone()),
                invited_address: after.invited_address.clone(),
                approvals: after.approvals.clone(),
            });
            let old = before.map(|it| &it.user);
            let entry = self.entry(PLATFORM, "user").difference(old, &after.user, &AUDITED_OF_USER);
            self.effects.extend(entry.map(Effect::Audit));
        }
        if let Some(before) =
            before.filter(|it| it.primary_organization() != after.primary_organization())
        {
            let primary = |it: &Account| json!({ "organization_id": it.primary_organization() });
            let entry = self.entry(PLATFORM, "primary.changed");
            self.add(Effect::Audit(entry.before(primary(before)).after(primary(after))));
        }
        self.role(before.and_then(|it| it.platform_role.as_ref()), after.platform_role.as_ref());
        for membership in &after.memberships {
            self.membership(membership);
        }
        if let Some(before) = before {
            self.add(Effect::SyncAccount { user: after.user.id });
            self.lost_account_access(before);
        }
    }

    fn lost_account_access(&mut self, before: &Account) {
        let (after, user) = (self.after, self.after.user.id);
        if before.user.is_barred != after.user.is_barred {
            let is_held = after.user.is_barred;
            self.add(Effect::Ending(Ending::Hold { user, organization: PLATFORM, is_held }));
            // The hold takes a member from each of their organisations, so each log says so.
            let action = if is_held { "account.held" } else { "account.released" };
            for membership in after.live_memberships() {
                self.add(Effect::Audit(self.entry(membership.organization.id, action)));
            }
        }
        for organization in before.administers() {
            // A security hold cannot wait for a successor, and a global admin can appoint one.
            let is_hold = after
                .membership_in(organization)
                .is_some_and(|it| after.as_member(it).is_suspended);
            if !is_hold && !after.administers().contains(&organization) {
                self.add(Effect::RequireAdmin { organization });
            }
        }
        if before.user.email.is_some() && before.user.email != after.user.email {
            self.add(Effect::Ending(Ending::Address { user }));
        }
        if let Some(reason) = after.ends_sessions(before) {
            self.add(Effect::EndSessions { user, reason });
        }
    }

    fn role(&mut self, old: Option<&HeldRole>, new: Option<&HeldRole>) {
        if old == new {
            return;
        }
        if let Some((old, edited)) = old.zip(new).filter(|(old, new)| old.id == new.id) {
            self.add(Effect::SaveRole(edited.clone()));
            if old.metadata != edited.metadata {
                self.add(Effect::Audit(self.entry(old.organization_id, "role.metadata_changed")));
            }
            return;
        }
        let shown = |it: &HeldRole| json!({ "role": it.role, "scope": it.scope });
        if let Some(old) = old {
            let organization = old.organization_id;
            self.add(Effect::SaveRole(old.clone().revoked(self.by.actor, self.now)));
            self.add(Effect::Audit(self.entry(organization, "role.revoked").before(shown(old))));
            self.add(Effect::Ending(Ending::Role {
                user: old.user_id,
                organization,
                successor: new.map(|it| (it.role, it.scope.clone())),
                scope_follows: new.is_some_and(|it| it.scope_follows),
            }));
        }
        if let Some(new) = new {
            self.add(Effect::SaveRole(new.clone()));
            let entry = self.entry(new.organization_id, "role.granted");
            self.add(Effect::Audit(entry.after(shown(new))));
        }
    }

    fn membership(&mut self, membership: &OrgMembership) {
        let (after, record) = (self.after, &membership.record);
        let was = self.before.and_then(|it| it.membership_in(record.organization_id));
        let earlier = self.before.zip(was);
        let event = event_kind(earlier, after, membership);
        if was != Some(membership) || event.is_some() {
            let listing = event.map(|_| Listing {
                details: after.details_in(membership),
                member_number: record.member_number.clone(),
            });
            self.add(Effect::SaveMembership { membership: Box::new(membership.clone()), listing });
        }
        if was != Some(membership) {
            self.record(was.map(|it| &it.record), record);
            self.role(was.and_then(|it| it.held_role.as_ref()), membership.held_role.as_ref());
        }
        let looks_the_same = earlier.is_some_and(|(before, was)| {
            before.as_member(was) == after.as_member(membership)
                && was.scope() == membership.scope()
                && before.approvals == after.approvals
        });
        if !looks_the_same {
            self.add(Effect::SyncMember { membership: record.id, position: membership.into() });
        }
        self.history(earlier, membership);
        if let Some(kind) = event {
            let mut state = self.state(membership);
            // Receivers match on the member number, so the event of an erasure still has it.
            if let Some(was) = was.filter(|_| membership.is_erased()) {
                state.membership.record.member_number.clone_from(&was.record.member_number);
            }
            self.add(Effect::Event { kind, state });
        }
        if let Some(was) = was {
            self.lost_membership_access(was, membership);
            self.pause(&was.record, record);
            self.moves_and_notifications(was, membership);
        }
    }

    /// What reports, regions and later imports go by.
    fn history(&mut self, earlier: Option<(&Account, &OrgMembership)>, now: &OrgMembership) {
        let (organization, membership) = (now.organization.id, now.record.id);
        let units = now.units();
        if units != earlier.map(|(_, was)| was.units()).unwrap_or_default() {
            self.add(Effect::SaveUnits { membership, units });
        }
        let next = period_of(self.after, now);
        if next != earlier.and_then(|(before, was)| period_of(before, was)) {
            self.add(Effect::NewPeriod { membership, at: self.now, next });
        }
        let Some((before, was)) = earlier.filter(|(_, was)| !was.is_erased()) else { return };
        let email = before.details_in(was).email;
        if now.is_erased() {
            let member_number = was.record.member_number.clone();
            self.add(Effect::KeepOutOfImports { organization, membership, email, member_number });
        } else if before.invited_address.is_none()
            && email != self.after.details_in(now).email
            && let Some(email) = email
        {
            self.add(Effect::KeepFormerAddress { organization, membership, email });
        }
    }

    fn state(&self, membership: &OrgMembership) -> Box<MemberState> {
        let member = self.after.as_member(membership);
        Box::new(MemberState { member, membership: membership.clone() })
    }

    fn record(&mut self, was: Option<&Membership>, now: &Membership) {
        // Metadata may hold anything, so only the fact is logged.
        if was.is_some_and(|it| it.metadata != now.metadata) {
            self.add(Effect::Audit(self.entry(now.organization_id, "membership.metadata_changed")));
        }
        let entry = self.entry(now.organization_id, "membership");
        self.effects.extend(entry.difference(was, now, &AUDITED_OF_MEMBERSHIP).map(Effect::Audit));
    }

    fn lost_membership_access(&mut self, was: &OrgMembership, now: &OrgMembership) {
        let (old, new) = (&was.record, &now.record);
        let Membership { user_id: user, organization_id: organization, .. } = *new;
        if old.is_suspended != new.is_suspended && new.status.is_live() {
            self.add(Effect::Ending(Ending::Hold {
                user,
                organization,
                is_held: new.is_suspended,
            }));
        }
        if old.certificate_expires_at != new.certificate_expires_at {
            self.add(Effect::Ending(Ending::Certificate {
                user,
                organization,
                expires_at: new.certificate_expires_at,
            }));
        }
        if old.associations != new.associations {
            let associations = new.associations.clone();
            self.add(Effect::Ending(Ending::Associations { user, organization, associations }));
        }
        if was.live_role().map(Role::level) > now.live_role().map(Role::level) {
            self.add(Effect::WakePhones { user });
        }
        if was.keeps_assignments() && !now.keeps_assignments() {
            self.add(Effect::WithdrawAssignments { user, organization, by: self.by.clone() });
        }
        if old.status == MembershipStatus::Invited && new.status != MembershipStatus::Invited {
            self.add(Effect::WithdrawInvitationLinks { user, organization });
        }
    }

    fn pause(&mut self, was: &Membership, now: &Membership) {
        let pause = |it: &Membership| (it.status, it.paused_by, it.paused_until);
        if pause(was) == pause(now) || self.by.actor.is_none() {
            return;
        }
        let is_admins_doing = self.by.actor != Some(now.user_id)
            || [was, now].iter().any(|it| it.paused_by == Some(PauseAuthor::Admin));
        let is_admins_pause = is_admins_doing
            && now.paused_by != Some(PauseAuthor::Certificate)
            && was.status.is_live()
            && now.status.is_live();
        let pause = AdminPause { is_paused: now.paused_at.is_some(), until: now.paused_until };
        self.add(Effect::PauseEdited {
            user: now.user_id,
            organization: now.organization_id,
            by_admin: is_admins_pause.then_some(pause),
        });
    }

    fn moves_and_notifications(&mut self, was: &OrgMembership, now: &OrgMembership) {
        let became = |status| now.record.status == status && was.record.status != status;
        if was.held_role != now.held_role
            || was.record.associations != now.record.associations
            || became(MembershipStatus::Expired)
        {
            self.add(Effect::SyncMove { membership: was.record.id, position: was.into() });
        }
        if became(MembershipStatus::Paused) {
            self.add(Effect::NotifyOfPause(self.state(now)));
        }
    }
}

fn period_of(account: &Account, membership: &OrgMembership) -> Option<Period> {
    membership.record.status.is_live().then(|| Period {
        is_active_mentor: account.as_member(membership).takes_registrations(),
        associations: membership.record.associations.clone(),
    })
}

/// What kind of change the organisation can see, if any.
fn event_kind(
    earlier: Option<(&Account, &OrgMembership)>,
    after: &Account,
    now: &OrgMembership,
) -> Option<&'static str> {
    let Some((before, was)) = earlier else { return Some("member.created") };
    let status = |account: &Account, membership: &OrgMembership| {
        let member = account.as_member(membership);
        (member.status, member.is_suspended, member.associations)
    };
    if status(before, was) != status(after, now) {
        Some("membership.changed")
    } else if (was.role(), was.scope()) != (now.role(), now.scope()) {
        Some("role.changed")
    } else {
        let is_same = before.details_in(was) == after.details_in(now)
            && was.record.member_number == now.record.member_number;
        (!is_same).then_some("member.updated")
    }
}
