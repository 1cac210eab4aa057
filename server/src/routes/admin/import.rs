//! Invites a whole roster in one transaction.

use std::collections::HashMap;
use std::convert::Infallible;

use axum::body::Body;
use axum::extract::{DefaultBodyLimit, FromRequest, Request};
use axum::http::header;
use axum::response::IntoResponse;
use meander_domain::collation::fold;
use meander_domain::wire::RosterRow;
use meander_domain::{
    Email, Limit, MeanderError, MembershipStatus, Name, Organization, Permission, Placement,
    Result, Role, Rule,
};
use tokio::sync::mpsc;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::UnboundedReceiverStream;
use utoipa_axum::routes;
use uuid::Uuid;

use super::{In, Routes, because};
use crate::api::{BadLine, Import, ImportEvent, ImportReport, ImportedRow};
use crate::auth::Caller;
use crate::db::Tx;
use crate::http::{Path, Payload, Rejection, failure};
use crate::notify;
use crate::store::accounts::{self, Cause};
use crate::store::invitations::{self, Invitee};
use crate::store::organizations;

pub fn routes() -> Routes {
    // JSON names each column on every row, so it is larger than the file that it came from.
    Routes::new()
        .routes(routes!(import))
        .layer(DefaultBodyLimit::max(2 * Limit::RosterBytes.most()))
}

/// Invites everyone on a roster who has no membership yet. The reply is a line of JSON per event.
#[utoipa::path(post, path = "/v1/organizations/{org}/import", params(In), request_body = Import, responses((status = OK, body = ImportEvent, content_type = "application/x-ndjson")))]
async fn import(
    caller: Caller,
    Path(In { org }): Path<In>,
    request: Request,
) -> Result<impl IntoResponse, Rejection> {
    // Asked before the body is read, so that only an admin can make the server hold one this large.
    caller.read(move |tx, actor| actor.require_admin(tx, org, Permission::InviteMember)).await?;
    let Payload(Import { rows, dry_run }) =
        Payload::from_request(request, &caller.app).await.map_err(|refusal| match refusal.0 {
            MeanderError::LimitExceeded { .. } => Limit::RosterBytes.into(),
            other => other,
        })?;
    Limit::RosterRows.check(rows.len())?;

    let (events, reply) = mpsc::unbounded_channel();
    tokio::spawn(async move {
        let progress = events.clone();
        let outcome = caller.write(move |tx, actor| {
            actor.require_admin(tx, org, Permission::InviteMember)?;
            let report_progress = |done| drop(progress.send(ImportEvent::Progress(done)));
            let outcome = invite_all(
                tx,
                &organizations::load(tx, org)?,
                rows,
                &because(&actor, org, None)?,
                report_progress,
            )?;
            if dry_run || matches!(outcome, ImportEvent::BadLines(_)) {
                tx.discard();
            }
            Ok(outcome)
        });
        let failed = |error| ImportEvent::Failed(failure(&error, caller.app.now()));
        events.send(outcome.await.unwrap_or_else(failed)).ok();
    });
    let lines = UnboundedReceiverStream::new(reply)
        .map(|event| Ok::<_, Infallible>(serde_json::to_string(&event).unwrap_or_default() + "\n"));
    Ok(([(header::CONTENT_TYPE, "application/x-ndjson")], Body::from_stream(lines)))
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
    cause: &Cause,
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
        match placement.and_then(|it| invite_if_new(tx, organization, invitee, it, cause)) {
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
    cause: &Cause,
) -> Result<bool> {
    if let Some(known) = accounts::id_of(tx, &invitee.email)?
        && let Some(seat) = accounts::load(tx, known)?.seat(organization.id)
        && seat.membership.status != MembershipStatus::Expired
    {
        return Ok(false);
    }
    let (account, link) = invitations::invite(tx, invitee, Some((organization, placement)), cause)?;
    notify::invited(tx, &account.user, Some(organization), &link, true).map(|()| true)
}

/// One person for each address. Rosters often list someone once for each of their associations.
fn understand(rows: Vec<RosterRow>, units: &HashMap<String, Uuid>) -> (Vec<Person>, Vec<BadLine>) {
    let (mut people, mut bad) = (Vec::<Person>::new(), Vec::new());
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
