//! One attempt at a request of the app's own, and the record that it leaves.

use std::sync::Arc;

use meander_domain::wire::{AvatarSet, Failure};
use meander_domain::{DAY, Limit, MeanderError, Result};
use url::Url;
use uuid::Uuid;

use super::avatars;
use crate::http::{Carried, Request, ServiceCall, ServiceReply, StreamedBody};
use crate::session::Session;
use crate::store::{AnswerContent, AnswerHead, QueuedRequest, Stage, StoreResult, Target, Tx};

pub enum Outcome {
    Delivered,
    /// It was refused, or was dismissed meanwhile.
    RefusedOrDismissed,
    /// It is still pending.
    Faulted(Fault),
}

pub struct Fault {
    pub error: MeanderError,
    /// Whether the request has now failed a few times in a row.
    pub is_repeated: bool,
    /// Whether the service said that it had failed, as against saying nothing or asking for a wait.
    pub is_reported_by_service: bool,
}

pub fn url_of(session: &Session, request: &QueuedRequest) -> Result<Url> {
    match &request.target {
        Target::Service(url) => Ok(url.clone()),
        Target::Avatar => session.env.transport.url(&Request::get("/v1/me/avatar")),
    }
}

/// Whether its service has asked for a wait that is not over. One of over a day is a wrong clock's.
pub fn must_wait(session: &Session, request: &QueuedRequest) -> bool {
    let now = session.now();
    now < request.not_before && request.not_before < now + DAY
}

pub fn asked_to_wait() -> MeanderError {
    MeanderError::offline("the service has asked for a wait")
}

/// It fails if the request could not leave at all, or if its outcome could not be stored.
pub async fn attempt(session: &Arc<Session>, request: &QueuedRequest) -> Result<Outcome> {
    if must_wait(session, request) {
        let is_repeated = request.keeps_failing();
        return Ok(Outcome::Faulted(Fault {
            error: asked_to_wait(),
            is_repeated,
            is_reported_by_service: false,
        }));
    }
    let call = call_for(session, request)?;
    let level = session.store.read(|tx| tx.level_in(request.organization_id))?;
    // A picture is the person's own, and goes with any organisation's token.
    let organization = (request.target != Target::Avatar).then_some(request.organization_id);
    let call = match session.authorize_call(organization, call, Some(request.made_at)).await {
        Ok(call) => call,
        Err(refusal @ (MeanderError::Forbidden | MeanderError::OriginNotAllowed)) => {
            return fail(session, request.id, refusal).map(|()| Outcome::RefusedOrDismissed);
        }
        Err(error) if request.error.as_ref() == Some(&error) => return Err(error),
        Err(error) => {
            amend(session, request.id, |it| it.error = Some(error.clone()))?;
            return Err(error);
        }
    };
    // Stored first, as the process may die at any moment from here on.
    let leaving =
        |it: &mut QueuedRequest| (it.attempts, it.may_have_arrived) = (it.attempts + 1, true);
    let Some(before) = amend(session, request.id, leaving)? else {
        return Ok(Outcome::RefusedOrDismissed);
    };

    match session.carry(call).await {
        Ok(Carried::Answered(reply)) => record_answer(session, &before, level, reply),
        Ok(Carried::NeverLeft(error)) => {
            amend(session, request.id, |it| {
                (it.attempts, it.may_have_arrived) = (before.attempts, before.may_have_arrived);
                it.error = Some(error.clone());
            })?;
            Err(error)
        }
        Err(error) => {
            let unanswered = |it: &mut QueuedRequest| {
                (it.faults, it.error) = (it.faults + 1, Some(error.clone()))
            };
            if amend(session, request.id, unanswered)?.is_none() {
                return Ok(Outcome::RefusedOrDismissed);
            }
            let is_repeated = before.faults + 1 >= QueuedRequest::FEW_FAULTS;
            Ok(Outcome::Faulted(Fault { error, is_repeated, is_reported_by_service: false }))
        }
    }
}

/// Takes a request out of the line, until the person retries or dismisses it.
pub fn fail(session: &Session, id: Uuid, error: MeanderError) -> Result<()> {
    amend(session, id, |it| (it.stage, it.error) = (Stage::Failed, Some(error.clone()))).map(drop)
}

/// Changes a request, if it is still pending, and returns it as it was.
fn amend(
    session: &Session,
    id: Uuid,
    change: impl Fn(&mut QueuedRequest),
) -> Result<Option<QueuedRequest>> {
    session.store.write(|tx| {
        let Some(before) = pending(tx, id) else { return Ok(None) };
        let mut request = before.clone();
        change(&mut request);
        tx.save_request(request).map(|()| Some(before))
    })
}

fn pending(tx: &Tx, id: Uuid) -> Option<QueuedRequest> {
    tx.request(id).filter(|it| it.stage == Stage::Pending)
}

fn call_for(session: &Arc<Session>, request: &QueuedRequest) -> Result<ServiceCall> {
    let own = request.headers.iter().map(|(name, value)| (name.clone(), value.as_str().into()));
    let restored =
        request.applied_at.map(|at| (AvatarSet::APPLIED_AT.to_owned(), at.to_string().into()));
    let (reader, id, mut number) = (session.clone(), request.id, -1);
    let next_part = Box::new(move || {
        number += 1;
        reader.store.read(|tx| match tx.item(id) {
            Some(_) => Ok(tx.body_part(id, number)?.to_vec()),
            None => Err(MeanderError::NotFound.into()),
        })
    });
    Ok(ServiceCall {
        method: request.method.clone(),
        url: url_of(session, request)?,
        headers: own.chain(restored).collect(),
        body: Some(StreamedBody::new(request.length.into(), next_part)),
    })
}

/// `before` is the request as it was before this attempt, and `level` the role that it was sent with.
fn record_answer(
    session: &Session,
    before: &QueuedRequest,
    level: Option<u8>,
    reply: ServiceReply,
) -> Result<Outcome> {
    let mut request = before.clone();
    request.attempts += 1;
    request.may_have_arrived |= !reply.is_plain_refusal();
    request.error = match request.target {
        Target::Service(_) => reply.verdict().err(),
        Target::Avatar => {
            our_verdict(&reply).map(|set| request.applied_at = Some(set.applied_at)).err()
        }
    };
    (request.stage, request.faults) = match &request.error {
        None => (Stage::Answered, 0),
        Some(error) if is_final(error) => (Stage::Failed, 0),
        Some(_) => (Stage::Pending, request.faults + 1),
    };
    if let Some(wait) = reply.retry_after {
        request.not_before = session.now() + wait.min(DAY / 2);
    }
    let asks_for_a_wait = reply.retry_after.is_some() || matches!(reply.status, 425 | 429);
    let outcome = match (request.stage, request.error.clone()) {
        (Stage::Pending, Some(error)) => Outcome::Faulted(Fault {
            is_repeated: request.keeps_failing(),
            is_reported_by_service: matches!(error, MeanderError::ServiceFault { .. })
                && !asks_for_a_wait,
            error,
        }),
        (_, Some(_)) => Outcome::RefusedOrDismissed,
        (_, None) => Outcome::Delivered,
    };

    let (status, headers) = (reply.status, reply.headers);
    let content = reply.body.map(|body| AnswerContent { headers, body });
    let store = |content: Result<&AnswerContent>| {
        session.store.write(|tx| store_answer(tx, request.clone(), level, status, content.clone()))
    };
    match store(content.as_ref().ok_or(Limit::Answer.into())) {
        // The status alone takes little room, and keeps a delivered request from being sent again.
        Err(full @ MeanderError::StorageFull) => store(Err(full.clone())).and(Err(full)),
        stored => stored.map(|()| outcome),
    }
}

fn store_answer(
    tx: &mut Tx,
    mut request: QueuedRequest,
    level: Option<u8>,
    status: u16,
    content: Result<&AnswerContent>,
) -> StoreResult<()> {
    let Some(stored) = pending(tx, request.id) else { return Ok(()) };
    // Keep the stored `made_at`: a pause confirmed during this attempt may have moved it earlier.
    request.made_at = stored.made_at;
    if (request.stage, &request.target) == (Stage::Answered, &Target::Avatar) {
        return avatars::confirm(tx, request);
    }
    // Deleting takes room too, for the rollback journal.
    if !matches!(content, Err(MeanderError::StorageFull)) {
        tx.forget_answer_content(request.id)?;
        if request.stage == Stage::Answered {
            tx.forget_body(request.id)?;
        }
    }
    let (held, may_hold) =
        (tx.request_bytes()?, tx.may_keep_answer(request.organization_id, level)?);
    let content = content.and_then(|content| {
        Limit::AppRequests.check(held + content.body.len())?;
        if may_hold { Ok(content) } else { Err(MeanderError::Forbidden) }
    });
    if let Ok(content) = content {
        tx.put_answer_content(request.id, content)?;
    }
    request.answer = Some(AnswerHead { status, omission: content.err(), former_headers: None });
    tx.save_request(request)
}

/// Reads the reply to a picture upload. A body that is not our server's JSON counts as being offline,
/// except with status 413: a proxy's size limit would refuse every retry too.
fn our_verdict(reply: &ServiceReply) -> Result<AvatarSet> {
    let body = reply.body.as_deref().unwrap_or_default();
    if let Ok(Failure { problem, .. }) = serde_json::from_slice(body) {
        return Err(problem);
    }
    if reply.status == 413 {
        return Err(MeanderError::RequestRefused { status: reply.status });
    }
    let set = serde_json::from_slice(body).ok().filter(|_| reply.status == 200);
    set.ok_or_else(|| MeanderError::offline("the reply was not the server's"))
}

fn is_final(error: &MeanderError) -> bool {
    use MeanderError as E;
    matches!(
        error,
        E::RequestRefused { .. }
            | E::Forbidden
            | E::InvalidPicture
            | E::LimitExceeded { .. }
            | E::NotFound
    )
}
