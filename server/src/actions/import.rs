//! Invites a whole roster in one transaction.

use std::collections::HashMap;

use meander_domain::collation::fold;
use meander_domain::wire::RosterRow;
use meander_domain::{
    Email, MeanderError, MembershipStatus, Name, Organization, Permission, Placement, Result, Role,
    Rule,
};
use uuid::Uuid;

use super::Caller;
use super::inviting::{self, Invitee};
use crate::api::{BadLine, Import, ImportEvent, ImportReport, ImportedRow};
use crate::store::{Attribution, Tx, accounts, organizations};

pub async fn check_allowed(caller: &Caller, org: Uuid) -> Result<()> {
    caller.read(move |tx, actor| actor.require_admin(tx, org, Permission::InviteMember)).await?;
    Ok(())
}

/// Invites everyone on a roster who has no membership yet, or nobody if a line is bad.
pub async fn run(
    caller: &Caller,
    org: Uuid,
    Import { rows, dry_run }: Import,
    report_progress: impl Fn(usize) + Send + 'static,
) -> Result<ImportEvent> {
    let imported = caller.write(move |tx, actor| {
        actor.require_admin(tx, org, Permission::InviteMember)?;
        let organization = organizations::load(tx, org)?;
        let outcome = invite_all(
            tx,
            &organization,
            rows,
            &actor.attribution_in(org, None)?,
            report_progress,
        )?;
        if dry_run || matches!(outcome, ImportEvent::BadLines(_)) {
            tx.discard();
        }
        Ok(outcome)
    });
    imported.await
}

struct Person {
    line: u64,
    invitee: Invitee,
    role: Role,
    associations: Vec<Uuid>,
}

fn invite_all(
    tx: &Tx,
    organization: &Organization,
    rows: Vec<RosterRow>,
    attribution: &Attribution,
    report_progress: impl Fn(usize),
) -> Result<ImportEvent> {
    let units = organizations::units(tx, organization.id)?;
    let (people, mut bad) =
        understand(rows, &units.iter().map(|it| (fold(&it.name), it.id)).collect());
    let units = units.into_iter().collect();

    let mut report = ImportReport::default();
    for (index, Person { line, invitee, role, associations }) in people.into_iter().enumerate() {
        let Invitee { email, first_name, last_name, phone, .. } = invitee.clone();
        // A coordinator leads the associations on their row, and not thereby the whole organisation.
        let placement = Placement::new(role, &associations, &associations, &units);
        match placement.and_then(|it| invite_if_new(tx, organization, invitee, it, attribution)) {
            Ok(true) => report.invited += 1,
            Ok(false) => report.unchanged += 1,
            Err(error @ MeanderError::Refused { .. }) => bad.push(BadLine { line, error }),
            Err(error) => return Err(error),
        }
        report.rows.push(ImportedRow { email, first_name, last_name, phone, role });
        if index % 500 == 0 {
            report_progress(index);
        }
    }
    bad.sort_by_key(|it| it.line);
    Ok(if bad.is_empty() { ImportEvent::Done(report) } else { ImportEvent::BadLines(bad) })
}

/// An old roster must not undo an admin's later work, so only a lapsed invitation is sent again.
fn invite_if_new(
    tx: &Tx,
    organization: &Organization,
    invitee: Invitee,
    placement: Placement,
    attribution: &Attribution,
) -> Result<bool> {
    let known = accounts::known_as(tx, organization.id, &invitee.email)?;
    let latest = known.first().and_then(|it| it.membership_in(organization.id));
    if latest.is_some_and(|it| it.record.status != MembershipStatus::Expired) {
        return Ok(false);
    }
    let invitation = inviting::invite(tx, invitee, organization, placement, false, attribution)?;
    inviting::mail(tx, &invitation, organization.id, true)?;
    Ok(true)
}

/// One person for each address. Rosters often list someone once for each of their associations.
fn understand(rows: Vec<RosterRow>, units: &HashMap<String, Uuid>) -> (Vec<Person>, Vec<BadLine>) {
    let mut people = Vec::<Person>::new();
    let mut bad = Vec::new();
    let mut seen = HashMap::<Email, usize>::new();
    for row in rows {
        let added = parse(&row, units).and_then(|person| {
            let index = *seen.entry(person.invitee.email.clone()).or_insert(people.len());
            match people.get_mut(index) {
                None => people.push(person),
                Some(same) if (&same.invitee, same.role) == (&person.invitee, person.role) => {
                    same.associations.extend(person.associations);
                }
                Some(other) => {
                    return Err(
                        Rule::EmailGloballyUnique.on(&format!("email, on line {}", other.line))
                    );
                }
            }
            Ok(())
        });
        bad.extend(added.err().map(|error| BadLine { line: row.line, error }));
    }
    (people, bad)
}

fn parse(row: &RosterRow, units: &HashMap<String, Uuid>) -> Result<Person> {
    let association = |name: &String| {
        let id = units.get(&fold(Name::parse(name, "association")?.as_str())).copied();
        id.ok_or_else(|| Rule::SubOrganizationBelongsToOrganization.on("association"))
    };
    Ok(Person {
        line: row.line,
        invitee: Invitee::parse(&row.email, &row.first_name, &row.last_name, &row.phone)?,
        role: if row.role.trim().is_empty() { Role::PeerMentor } else { row.role.parse()? },
        associations: row.associations.iter().map(association).collect::<Result<_>>()?,
    })
}
