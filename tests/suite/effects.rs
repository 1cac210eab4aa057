//! What follows from a change to an account. None of these has a server or a database.

use meander_domain::effects::{self, AdminPause, Attribution, Effect, Ending};
use meander_domain::{Account, Hierarchy, PLATFORM, PauseAuthor, Placement, Scope, samples};
use uuid::Uuid;

use crate::prelude::*;

const ADMIN: Uuid = Uuid::max();

fn now() -> Timestamp {
    Timestamp::from_seconds(1_800_000_000)
}

fn member(role: Role) -> (Account, Uuid) {
    let organization = Organization::new(&Name::parse("Lag", "name").unwrap(), now() - DAY);
    (samples::member_of(&organization, "Kari", "Nordmann", role).unwrap(), organization.id)
}

fn effects_of(
    before: &Account,
    by: &Attribution,
    edit: impl FnOnce(&mut Account) -> Result<()>,
) -> Vec<Effect> {
    let mut after = before.clone();
    edit(&mut after).unwrap();
    effects::of_change(Some(before), &mut after, by, now())
}

/// Each effect's variant, and for an audit entry its action.
fn names(effects: &[Effect]) -> Vec<String> {
    let name = |effect: &Effect| match effect {
        Effect::Audit(entry) => entry.action.clone(),
        other => format!("{other:?}").split([' ', '(']).next().unwrap().to_owned(),
    };
    effects.iter().map(name).collect()
}

#[test]
fn an_edit_that_changes_nothing_has_no_effect() {
    let (kari, _) = member(Role::PeerMentor);
    assert_eq!(effects_of(&kari, &Attribution::by(ADMIN), |_| Ok(())), []);
}

#[test]
fn an_admins_pause_is_stored_logged_told_and_outlasts_a_restore() {
    let (kari, organization) = member(Role::PeerMentor);
    let until = Some(now() + DAY);
    let pause = |it: &mut Account| it.pause(organization, PauseAuthor::Admin, None, until, now());
    let effects = effects_of(&kari, &Attribution::by(ADMIN), pause);
    assert_eq!(
        names(&effects).join(" "),
        "SaveUser user.changed SaveMembership membership.changed SyncMember NewPeriod Event \
         PauseEdited NotifyOfPause SyncAccount"
    );
    let by_admin = Some(AdminPause { is_paused: true, until });
    assert!(effects.contains(&Effect::PauseEdited { user: kari.user.id, organization, by_admin }));
}

#[test]
fn a_new_name_reaches_the_roster_and_no_log() {
    let (kari, _) = member(Role::PeerMentor);
    let rename =
        |it: &mut Account| Name::parse("Karianne", "").map(|name| it.user.first_name = name);
    let effects = effects_of(&kari, &Attribution::by(kari.user.id), rename);
    assert_eq!(
        names(&effects),
        ["SaveUser", "SaveMembership", "SyncMember", "Event", "SyncAccount"]
    );
}

#[test]
fn the_end_of_the_last_membership_takes_sessions_assignments_and_the_role_with_it() {
    let (kari, organization) = member(Role::PeerMentor);
    let (user, by) = (kari.user.id, Attribution::by(ADMIN));
    let effects = effects_of(&kari, &by, |it| it.end_membership(organization, None, ADMIN, now()));
    for expected in [
        Effect::EndSessions { user, reason: EndReason::Deactivated },
        Effect::WithdrawAssignments { user, organization, by: by.clone() },
        Effect::Ending(Ending::Role { user, organization, successor: None, scope_follows: false }),
        Effect::NewPeriod { membership: kari.memberships[0].record.id, at: now(), next: None },
        Effect::WakePhones { user },
    ] {
        assert!(effects.contains(&expected), "{expected:?} is not among {:?}", names(&effects));
    }
}

#[test]
fn lowering_an_admin_needs_another_and_holding_one_does_not() {
    let (ingrid, organization) = member(Role::OrgAdmin);
    let (by, another) = (Attribution::by(ADMIN), Effect::RequireAdmin { organization });
    let mentor =
        Placement::new(Role::PeerMentor, &Scope::Unnamed, &[], None, &Hierarchy::default());
    let lowered = effects_of(&ingrid, &by, |it| it.place(organization, mentor?, by.actor, now()));
    let held = effects_of(&ingrid, &by, |it| it.set_hold(organization, true, now()));
    assert_eq!((lowered.contains(&another), held.contains(&another)), (true, false));
}

#[test]
fn only_the_acting_organisations_log_says_who_acted() {
    let (kari, organization) = member(Role::PeerMentor);
    let by = Attribution { within: Some(organization), ..Attribution::by(ADMIN) };
    let effects = effects_of(&kari, &by, |it| it.set_hold(organization, true, now()));
    let actors = effects.iter().filter_map(|effect| match effect {
        Effect::Audit(entry) => Some((entry.organization, entry.actor)),
        _ => None,
    });
    assert_eq!(Vec::from_iter(actors), [(PLATFORM, None), (organization, Some(ADMIN))]);
}
