//! One change to many members. It is judged for each of them, and becomes a [plan](crate::actions::plans).

use std::collections::HashSet;

use meander_domain::{
    Hierarchy, Jurisdiction, Limit, MeanderError, PauseAuthor, Placement, Problem, Role, Rule,
    Scope, Timestamp,
};
use uuid::Uuid;

use super::directory::{Attention, Filter, viewing};
use super::members::end_of;
use crate::actions::Caller;
use crate::actions::plans::confirming::{self, Draft};
use crate::actions::plans::steps::{Planned, Step};
use crate::api::{AdminMember, DayOrMoment, InvitationState, PlanOutcome, SendInvitations};
use crate::error::Result;
use crate::memory::Reservation;
use crate::store::{Reach, directory, units};

#[derive(Clone)]
pub enum Change {
    /// A coordinator then leads their own associations. Nobody is made an admin this way.
    Role(Role),
    MoveTo(Vec<Uuid>),
    AddTo(Vec<Uuid>),
    Certificate(Option<DayOrMoment>),
    Pause(Option<DayOrMoment>),
    /// Sends the invitations that are waiting or have lapsed.
    Invite,
    /// Mails those who have joined and have no phone how to get the app.
    HelpToStart,
    Deactivate,
}

/// What a change would do. Each list has a person's name and address.
#[derive(Default)]
pub struct Preview {
    pub plan: Uuid,
    pub changed: Vec<String>,
    /// Those of them who come to lead people that they did not.
    pub lead_more: Vec<String>,
    /// Those of them whose assignments are deleted.
    pub lose_assignments: Vec<String>,
    /// Those of them who are paused, as the certificate has expired.
    pub paused: Vec<String>,
    /// Those who are as asked already.
    pub unchanged: Vec<String>,
    pub refused: Vec<(String, MeanderError)>,
}

/// Judges `change` for everyone that any of the `filters` matches, and stores the plan.
pub async fn preview(
    caller: &Caller,
    org: Uuid,
    filters: Vec<Filter>,
    change: Change,
    reason: Option<String>,
    memory: &Reservation,
) -> Result<Preview> {
    let allowed = caller.read(viewing(org), move |tx, actor| {
        Ok((actor.attribution_in(org, reason.as_deref())?, actor.jurisdiction(tx, org)?))
    });
    let (by, jurisdiction) = allowed.await?;
    memory.begin_heavy_work().await?;
    let held = memory.clone();
    let judged = caller.app.read(Reach::organization(org), move |tx| {
        let _memory = held;
        // A whole register is invited at once.
        let limit =
            if matches!(change, Change::Invite) { Limit::RosterRows } else { Limit::BulkChange };
        let mut ids = Vec::new();
        for filter in &filters {
            ids.extend(directory::find(
                tx,
                org,
                jurisdiction.scope(),
                filter,
                None,
                limit.most() + 1,
            )?);
        }
        limit.check(ids.len())?;
        let until = match &change {
            Change::Certificate(day) | Change::Pause(day) => end_of(tx, org, day.as_ref())?,
            _ => None,
        };
        if matches!(change, Change::Pause(_)) && until.is_some_and(|it| it <= tx.now) {
            return Err(Rule::PauseTimestampsConsistent.on("until").into());
        }
        let judge = Judge {
            change: &change,
            until,
            now: tx.now,
            jurisdiction: &jurisdiction,
            units: units::hierarchy(tx, org)?,
        };
        let (mut preview, mut steps) = (Preview::default(), Vec::new());
        for chunk in ids.chunks(1000) {
            for member in directory::load(tx, org, chunk)? {
                steps.extend(judge.add(&mut preview, &member));
            }
        }
        Ok((preview, Draft::new(tx, org, &by, &jurisdiction, steps)?))
    });
    let (preview, draft) = judged.await?;
    let plan = draft.store(caller).await?;
    memory.end_heavy_work().await;
    Ok(Preview { plan, ..preview })
}

/// The memberships that a selection has, for an export.
pub async fn selected(caller: &Caller, org: Uuid, filter: Filter) -> Result<HashSet<Uuid>> {
    let found = caller.read(viewing(org), move |tx, actor| {
        directory::find(
            tx,
            org,
            actor.jurisdiction(tx, org)?.scope(),
            &filter,
            None,
            Limit::RosterRows.most(),
        )
    });
    Ok(found.await?.into_iter().collect())
}

/// The invitations that are waiting or have lapsed, in `unit` if one is given.
pub fn due_invitations(unit: Option<Uuid>) -> Vec<Filter> {
    [Attention::Waiting, Attention::Lapsed]
        .map(|it| Filter { attention: Some(it), unit, ..Filter::default() })
        .to_vec()
}

pub async fn send_invitations(
    caller: &Caller,
    org: Uuid,
    request: SendInvitations,
    memory: &Reservation,
) -> Result<PlanOutcome> {
    let SendInvitations { unit_id, dry_run } = request;
    let is_known = caller.read(viewing(org), move |tx, actor| {
        let (jurisdiction, units) =
            (actor.jurisdiction(tx, org)?, units::with_regions(tx, org, unit_id.as_slice())?);
        Ok(unit_id.is_none_or(|it| jurisdiction.has(it) && units.get(it).is_some()))
    });
    Rule::SubOrganizationBelongsToOrganization.require(is_known.await?)?;
    let plan =
        preview(caller, org, due_invitations(unit_id), Change::Invite, None, memory).await?.plan;
    if dry_run {
        confirming::outcome(caller, org, plan).await
    } else {
        confirming::carry_out(caller, org, plan).await
    }
}

struct Judge<'a> {
    change: &'a Change,
    /// The end of the change's day.
    until: Option<Timestamp>,
    now: Timestamp,
    jurisdiction: &'a Jurisdiction,
    units: Hierarchy,
}

impl Judge<'_> {
    fn add(&self, preview: &mut Preview, it: &AdminMember) -> Option<Planned> {
        let address = it.member.email.as_ref().map(|email| format!(" ({})", email.as_str()));
        let name = it.member.display_name() + &address.unwrap_or_default();
        let step = match self.step(it) {
            Ok(Some(step)) => step,
            Ok(None) => {
                preview.unchanged.push(name);
                return None;
            }
            Err(cause) => {
                preview.refused.push((name, cause));
                return None;
            }
        };
        let is_live_mentor = it.member.status.is_live() && it.member.role == Some(Role::PeerMentor);
        let loses_role = matches!(self.change, Change::Role(_) | Change::Deactivate);
        let has_expired = matches!(self.change, Change::Certificate(_))
            && self.until.is_some_and(|it| it <= self.now);
        let is_wider = step
            .placement()
            .is_some_and(|to| to.is_wider_than(it.placement().as_ref(), &self.units));
        preview.lead_more.extend(is_wider.then(|| name.clone()));
        preview.lose_assignments.extend((is_live_mentor && loses_role).then(|| name.clone()));
        preview.paused.extend((is_live_mentor && has_expired).then(|| name.clone()));
        preview.changed.push(name);
        Some(Planned { step, line: None, seen: Some(it.present_version()) })
    }

    /// The step for one member, unless they are as asked already.
    fn step(&self, it: &AdminMember) -> meander_domain::Result<Option<Step>> {
        let (AdminMember { member, notes, .. }, user, until) = (it, it.member.id, self.until);
        let held = it.placement().ok_or(Rule::StatusTransitionMustBeValid)?;
        let place = |role, associations: Option<&[Uuid]>| {
            let placement: Placement =
                self.jurisdiction.place(role, &Scope::Unnamed, associations, &held, &self.units)?;
            Ok((placement != held).then_some(Step::Place { user, placement }))
        };
        let only_if = |is_possible: bool, step: Option<Step>| {
            Rule::StatusTransitionMustBeValid.require(is_possible).map(|()| step)
        };
        match self.change {
            Change::MoveTo(associations) => place(None, Some(associations)),
            Change::AddTo(more) => place(None, Some(&[&held.associations[..], more].concat())),
            _ if !it.is_all_in(self.jurisdiction) => Err(Problem::AlsoElsewhere.into()),
            Change::Role(Role::OrgAdmin) => Err(Problem::AdminInBulk.into()),
            Change::Role(_) | Change::Deactivate if held.role == Role::OrgAdmin => {
                Err(Problem::AdminInBulk.into())
            }
            Change::Role(role) => place(Some(*role), None),
            Change::Deactivate => Ok(Some(Step::Remove(user))),
            Change::Certificate(_) if held.role != Role::PeerMentor => {
                Err(Problem::OnlyMentorsHaveCertificates.into())
            }
            Change::Certificate(_) => Ok((member.certificate_expires_at != until)
                .then_some(Step::Certify { user, expires_at: until })),
            Change::Pause(_) => {
                let is_as_asked =
                    notes.paused_by == Some(PauseAuthor::Admin) && member.paused_until == until;
                only_if(
                    member.status.is_live(),
                    (!is_as_asked).then_some(Step::Pause { user, until }),
                )
            }
            Change::Invite if notes.invitation == Some(InvitationState::Bounced) => {
                Err(Problem::Bounced.into())
            }
            Change::Invite => {
                let is_due = matches!(
                    notes.invitation,
                    Some(InvitationState::Waiting | InvitationState::Lapsed)
                );
                Ok(is_due.then_some(Step::Resend(user)))
            }
            Change::HelpToStart => {
                only_if(member.status.is_live(), (!it.has_key).then_some(Step::HelpToStart(user)))
            }
        }
    }
}
