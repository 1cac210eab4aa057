//! Compares a roster with the organisation, and says what is to be done. It changes nothing.

use std::collections::HashSet;

use meander_domain::wire::BadLine;
use meander_domain::{
    Email, Jurisdiction, MembershipStatus, Name, OrgUnit, Phone, Placement, Problem, Role, Scope,
    Timestamp, UnitKind,
};
use uuid::Uuid;

use super::judging::{Judge, Judged};
use super::matching::{Register, is_same_name, number_of};
use super::rows::{self, Faults, Person};
use super::unit_cells::Units;
use crate::actions::membership::unit_list;
use crate::actions::plans::steps::{Correction, Newcomer, Planned, Step};
use crate::api::{
    AdminMember, Calendar, Difference, EVERYONE, Import, ImportReport, ImportedRow,
    InvitationState, Missing, RosterField,
};
use crate::error::Result;
use crate::memory::draining;
use crate::store::{Tx, organizations, roster, units};

pub struct Made {
    pub report: ImportReport,
    pub steps: Vec<Planned>,
    pub new_units: Vec<OrgUnit>,
}

pub fn make(
    tx: &Tx,
    org: Uuid,
    jurisdiction: Jurisdiction,
    mut options: Import,
) -> Result<Result<Made, Vec<BadLine>>> {
    options.update |= options.remove_missing;
    if options.remove_missing && options.rows.is_empty() {
        return Err(Problem::NoMembers.into());
    }
    let calendar = Calendar::of(&organizations::load(tx, org)?.settings)?;
    let (all, names) = (units::hierarchy(tx, org)?, unit_list::names_in(tx, org, &jurisdiction)?);
    let mut units = Units::new(org, all, names, jurisdiction.clone(), options.create_units);
    let mut faults = Faults::new(options.skip_bad);
    units.meet_plainest(&options.rows);
    let people = rows::read(std::mem::take(&mut options.rows), &mut units, &mut faults);

    // Those outside a regional admin's scope are read too, as their addresses and numbers are taken.
    let members = roster::whole(tx, org, &[])?;
    let register = Register::load(tx, org, jurisdiction, &members)?;
    let mut judge =
        Judge { options: &options, register: &register, units: &units, faults: &mut faults };
    let (good, erased) = judge.judge(people, &members)?;
    faults.bad_lines.sort_by_key(|it| it.line);
    if faults.has_any && !options.skip_bad {
        return Ok(Err(faults.bad_lines));
    }

    let mut present =
        HashSet::from_iter(good.iter().filter_map(|it| Some(it.known?.membership_id)));
    present
        .extend(faults.addresses().filter_map(|it| Some(register.formerly_at(it)?.membership_id)));
    let report = ImportReport {
        erased: erased.into_iter().map(|it| it.invitee.email).collect(),
        ..ImportReport::default()
    };
    let mut planner =
        Planner { now: tx.now, options, register, calendar, units, report, steps: Vec::new() };
    for judged in draining(good) {
        planner.add(judged)?;
    }
    planner.add_missing(&members, &present, &faults);

    let Planner { mut report, mut steps, units, .. } = planner;
    // A correction may free the address that a newcomer takes.
    steps.sort_by_key(|it| matches!(it.step, Step::Invite(_)));
    report.tally = steps.iter().map(|it| it.step.tally()).sum();
    let new_units;
    (new_units, report.new_units) = units.into_new();
    report.bad_lines = faults.bad_lines;
    Ok(Ok(Made { report, steps, new_units }))
}

struct Planner<'a> {
    now: Timestamp,
    options: Import,
    register: Register<'a>,
    calendar: Calendar,
    units: Units,
    report: ImportReport,
    steps: Vec<Planned>,
}

impl Planner<'_> {
    fn add(&mut self, Judged { person, known, placement }: Judged) -> Result<()> {
        self.report.rows.push(self.row(&person, known));
        self.units.count_in(
            &[
                person.associations.as_deref().unwrap_or_default(),
                placement.as_ref().map_or(&[], |it| &it.scope),
            ]
            .concat(),
        );
        let certificate =
            person.certificate.as_ref().map(|day| self.calendar.end(&day.parse()?)).transpose()?;
        if let Some(placement) = &placement {
            self.note_grave_effects(&person, known, placement, certificate);
        }
        let (line, email) = (Some(person.line), person.invitee.email.clone());
        let Some(known) = known else {
            let Some(placement) = placement else { return Ok(()) };
            let Person { invitee, member_number, .. } = person;
            let known = self.register.at(&email).iter().map(|it| it.member.id).collect();
            let newcomer = Newcomer {
                invitee,
                placement,
                member_number,
                certificate,
                known,
                is_waiting: self.options.no_mail,
            };
            self.steps.push(Planned { step: Step::Invite(newcomer), line, seen: None });
            self.report.added.push(email);
            return Ok(());
        };

        let is_lapsed = known.notes.invitation == Some(InvitationState::Lapsed);
        let is_invited_as_another = known.member.status == MembershipStatus::Invited
            && !is_same_name(&person.name(), &known.member.display_name())
            && (person.member_number.is_none() || person.number() != number_of(known));
        self.report.lapsed.extend(is_lapsed.then(|| email.clone()));
        // An old roster must not undo an admin's later work, so nobody who has left is brought back.
        self.report.former.extend(known.member.role.is_none().then(|| email.clone()));
        self.report
            .other_names
            .extend((is_invited_as_another && !self.options.update).then_some(email));

        let resends = is_lapsed
            && self.options.resend_lapsed
            && !self.options.no_mail
            && known.is_all_in(&self.units.jurisdiction);
        let fields = placement
            .as_ref()
            .map(|it| self.compare(&person, known, it))
            .transpose()?
            .unwrap_or_default();
        let holders = self
            .register
            .at(&person.invitee.email)
            .last()
            .copied()
            .into_iter()
            .chain(self.register.numbered(&person));
        let others = holders.filter(|it| it.membership_id != known.membership_id);
        let giving_way = others.map(|it| (it.member.id, it.present_version())).collect();
        let (user, Person { invitee, member_number, .. }) = (known.member.id, person);
        let step = match placement.filter(|_| !fields.is_empty()) {
            Some(placement) => {
                let is_waiting = self.options.no_mail;
                Step::Correct(Correction {
                    user,
                    fields,
                    invitee,
                    placement,
                    member_number,
                    certificate,
                    resends,
                    is_waiting,
                    giving_way,
                })
            }
            None if resends => Step::Resend(user),
            None => {
                self.report.unchanged += 1;
                return Ok(());
            }
        };
        self.steps.push(Planned { step, line, seen: Some(known.present_version()) });
        Ok(())
    }

    fn row(&self, person: &Person, known: Option<&AdminMember>) -> ImportedRow {
        ImportedRow {
            email: person.invitee.email.clone(),
            first_name: person.invitee.first_name.clone(),
            last_name: person.invitee.last_name.clone(),
            phone: person.invitee.phone.clone(),
            role: person.role.or(known.and_then(|it| it.member.role)).unwrap_or(Role::PeerMentor),
            member_number: person.member_number.clone(),
            association: self.associations(person.associations.as_deref().unwrap_or_default()),
            scope: match &person.scope {
                Scope::Unnamed => String::new(),
                Scope::Units(ids) => self.units.write(ids, None),
                Scope::Everyone => EVERYONE.to_owned(),
            },
            certificate: person.certificate.clone(),
        }
    }

    fn associations(&self, ids: &[Uuid]) -> String {
        self.units.write(ids, Some(UnitKind::Association))
    }

    fn note_grave_effects(
        &mut self,
        person: &Person,
        known: Option<&AdminMember>,
        to: &Placement,
        certificate: Option<Timestamp>,
    ) {
        let held = known.and_then(AdminMember::placement);
        let is_wider = to.is_wider_than(held.as_ref(), &self.units.all);
        let was_live_mentor = known.is_some_and(|it| {
            it.member.status.is_live() && it.member.role == Some(Role::PeerMentor)
        });
        let has_expired = |expiry: Option<Timestamp>| expiry.is_some_and(|it| it <= self.now);
        let is_newly_expired = has_expired(certificate)
            && known.is_none_or(|it| {
                !has_expired(it.member.certificate_expires_at)
                    && it.is_all_in(&self.units.jurisdiction)
            });
        for (list, is_so) in [
            (&mut self.report.new_admins, is_wider && to.role == Role::OrgAdmin),
            (&mut self.report.lead_everyone, is_wider && to.leads_everyone()),
            (
                &mut self.report.lead_more,
                is_wider && known.is_some() && to.role == Role::Coordinator && !to.leads_everyone(),
            ),
            (&mut self.report.lose_assignments, was_live_mentor && to.role != Role::PeerMentor),
            (
                &mut self.report.expired_certificates,
                is_newly_expired && to.role == Role::PeerMentor,
            ),
        ] {
            list.extend(is_so.then(|| person.invitee.email.clone()));
        }
    }

    /// Reports each value that differs, and returns those that are to be corrected.
    fn compare(
        &mut self,
        person: &Person,
        known: &AdminMember,
        to: &Placement,
    ) -> Result<Vec<RosterField>> {
        use RosterField as F;
        let (AdminMember { member, notes, .. }, invitee) = (known, &person.invitee);
        let text = |it: Option<&str>| it.unwrap_or_default().to_owned();
        let scope = |role: Option<Role>, ids: &[Uuid]| match ids {
            [] if role != Some(Role::PeerMentor) => EVERYONE.to_owned(),
            ids => self.units.write(ids, None),
        };
        let new_number =
            person.member_number.as_ref().filter(|_| person.number() != number_of(known));
        // The role and the scope that the file asks for may be more than it is given.
        let is_as_asked = person.role.is_none_or(|it| it == to.role);
        let asked_scope = match &person.scope {
            Scope::Units(ids)
                if to.role == Role::OrgAdmin && to.scope.is_empty() && is_as_asked =>
            {
                Some(self.units.write(ids, None))
            }
            _ => None,
        };
        let values = [
            (
                F::Email,
                text(member.email.as_ref().map(Email::as_str)),
                Some(invitee.email.as_str().to_owned()),
            ),
            (
                F::FirstName,
                member.first_name.as_str().to_owned(),
                Some(invitee.first_name.as_str().to_owned()),
            ),
            (
                F::LastName,
                member.last_name.as_str().to_owned(),
                Some(invitee.last_name.as_str().to_owned()),
            ),
            (
                F::Phone,
                text(member.phone.as_ref().map(Phone::as_str)),
                invitee.phone.as_ref().map(|it| it.as_str().to_owned()),
            ),
            (
                F::MemberNumber,
                text(notes.member_number.as_ref().map(Name::as_str)),
                new_number.map(|it| it.as_str().to_owned()),
            ),
            (
                F::Role,
                member.role.map(|it| it.to_string()).unwrap_or_default(),
                person.role.map(|it| it.to_string()),
            ),
            (
                F::Association,
                self.associations(&member.associations),
                Some(self.associations(&to.associations)),
            ),
            (
                F::Scope,
                scope(member.role, &known.scope),
                asked_scope.clone().or(Some(scope(Some(to.role), &to.scope))),
            ),
            (
                F::Certificate,
                member
                    .certificate_expires_at
                    .map(|it| self.calendar.last_day(it))
                    .unwrap_or_default(),
                person.certificate.clone(),
            ),
        ];
        let mut corrected = Vec::new();
        for (field, here, in_file) in values {
            let Some(in_file) = in_file.filter(|it| *it != here) else { continue };
            let is_kept = match field {
                F::Association => false,
                F::Role => !is_as_asked,
                F::Scope => asked_scope.is_some(),
                _ if !known.is_all_in(&self.units.jurisdiction) => true,
                F::MemberNumber | F::Certificate => false,
                F::Email if self.register.has_left_address(known, &invitee.email) => true,
                _ => !known.is_invitation && self.register.is_own(known, field)?,
            };
            let list = if is_kept { &mut self.report.kept } else { &mut self.report.changes };
            list.push(Difference { email: invitee.email.clone(), field, here, in_file });
            corrected.extend((!is_kept).then_some(field));
        }
        Ok(corrected)
    }

    /// Nobody who may be on a bad line is missing. No admin is deactivated, nor anyone who is also elsewhere.
    fn add_missing(&mut self, members: &[AdminMember], present: &HashSet<Uuid>, faults: &Faults) {
        let jurisdiction = &self.units.jurisdiction;
        for it in members.iter().filter(|it| self.options.update && it.member.role.is_some()) {
            if present.contains(&it.membership_id)
                || !jurisdiction.sees(&it.units())
                || faults.may_be_about(it)
            {
                continue;
            }
            let is_removed = self.options.remove_missing
                && it.member.role != Some(Role::OrgAdmin)
                && it.is_all_in(jurisdiction);
            self.report.missing.push(Missing {
                email: it.member.email.clone(),
                name: it.member.display_name(),
                is_removed,
            });
            let removal = || Planned {
                step: Step::Remove(it.member.id),
                line: None,
                seen: Some(it.present_version()),
            };
            self.steps.extend(is_removed.then(removal));
        }
    }
}
