//! Sends the app's own requests: in order for each origin, and each until it has a final answer.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use meander_domain::wire::{AvatarSet, Failure};
use meander_domain::{DAY, MeanderError, Result};
use parking_lot::Mutex;
use url::Url;

use super::avatars;
use super::serial::Serial;
use crate::http::{Request, ServiceReply, StreamedBody};
use crate::session::Session;
use crate::store::{AnswerHead, QueuedRequest, Stage, Target};

pub struct Courier {
    session: Arc<Session>,
    turns: Mutex<HashMap<String, Arc<Serial>>>,
    avatars_sent: AtomicU64,
}

impl Courier {
    pub fn new(session: Arc<Session>) -> Self {
        Self { session, turns: Mutex::default(), avatars_sent: AtomicU64::default() }
    }

    /// Goes up with each picture, which gives the next exchange something to fetch.
    pub fn avatars_sent(&self) -> u64 {
        self.avatars_sent.load(Ordering::Relaxed)
    }

    pub fn is_running(&self) -> bool {
        self.turns.lock().values().any(|it| it.is_running())
    }

    /// The origins that requests wait for.
    pub fn origins(&self) -> Result<HashSet<String>> {
        self.session
            .store
            .read(|tx| tx.requests(Stage::Pending))?
            .iter()
            .map(|it| self.origin(it))
            .collect()
    }

    /// Sends all that waits for `origin`. It fails at the first request that must be tried again.
    pub async fn run(&self, origin: &str) -> Result<()> {
        let turn = self.turns.lock().entry(origin.to_owned()).or_default().clone();
        let outcome = turn.run(self.send_all(origin)).await;
        self.session.changed();
        outcome
    }

    /// The origin of a picture that a restore has lost, if one has yet to be tried again.
    pub fn origin_of_lost_picture(&self) -> Result<Option<String>> {
        let pending = self.session.store.read(|tx| avatars::own(tx, Stage::Pending))?;
        let lost = pending.iter().find(|it| it.applied_at.is_some() && it.error.is_none());
        lost.map(|it| self.origin(it)).transpose()
    }

    async fn send_all(&self, origin: &str) -> Result<()> {
        for request in self.session.store.read(|tx| tx.requests(Stage::Pending))? {
            if self.origin(&request)? == origin {
                self.send(request).await?;
                self.session.changed();
            }
        }
        Ok(())
    }

    fn url(&self, request: &QueuedRequest) -> Result<Url> {
        match &request.target {
            Target::Service(url) => Ok(url.clone()),
            Target::Avatar => self.session.env.transport.url(&Request::get("/v1/me/avatar")),
        }
    }

    fn origin(&self, request: &QueuedRequest) -> Result<String> {
        Ok(self.url(request)?.origin().ascii_serialization())
    }

    async fn send(&self, mut request: QueuedRequest) -> Result<()> {
        let now = self.session.now();
        if (now..now + DAY).contains(&request.not_before) && now != request.not_before {
            return Err(MeanderError::offline("the service has asked for a wait"));
        }
        let mut body = Vec::new();
        let verdict = self.try_once(&request).await.and_then(|reply| {
            let verdict = if request.target == Target::Avatar {
                our_verdict(&reply).map(|set| request.applied_at = Some(set.applied_at))
            } else {
                verdict(&reply)
            };
            if let Some(wait) = reply.retry_after {
                request.not_before = self.session.now() + wait.min(DAY / 2);
            }
            request.answer = Some(AnswerHead { status: reply.status, headers: reply.headers });
            body = reply.body.unwrap_or_default();
            verdict
        });
        request.stage = match &verdict {
            Ok(()) => Stage::Answered,
            Err(error) if is_final(error) => Stage::Refused,
            Err(_) => Stage::Pending,
        };
        request.error = verdict.clone().err();
        self.record(&request, &body)?;
        if request.stage == Stage::Pending { verdict } else { Ok(()) }
    }

    async fn try_once(&self, request: &QueuedRequest) -> Result<ServiceReply> {
        let url = self.url(request)?;
        // An update of the app may have withdrawn it.
        if !self.session.env.options.allows_origin(&url) {
            return Err(MeanderError::OriginNotAllowed);
        }
        let session = self.session.clone();
        let id = request.id;
        let mut number = -1;
        let next_part = Box::new(move || {
            number += 1;
            Ok(session
                .store
                .read(|tx| tx.request_part(id, number))?
                .ok_or(MeanderError::ContentMissing)?
                .to_vec())
        });
        let mut headers: Vec<_> = request
            .headers
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str().into()))
            .collect();
        headers.extend(request.applied_at.map(|at| (AvatarSet::APPLIED_AT, at.to_string().into())));
        let body = StreamedBody::new(request.length.into(), next_part);
        self.session.carry(request.organization_id, &request.method, &url, headers, body).await
    }

    fn record(&self, request: &QueuedRequest, body: &[u8]) -> Result<()> {
        self.session.store.write(|tx| {
            // Another process may have had its answer first.
            if tx.request(request.id)?.is_none_or(|it| it.stage != Stage::Pending) {
                return Ok(());
            }
            match (request.stage, &request.target) {
                (Stage::Pending, _) => {
                    tx.save_request(&QueuedRequest { answer: None, ..request.clone() })
                }
                (Stage::Answered, Target::Avatar) => {
                    self.avatars_sent.fetch_add(1, Ordering::Relaxed);
                    avatars::confirm(tx, request)
                }
                _ => tx.save_answered(request, body),
            }
        })
    }
}

/// A 401 may be a stale token's, and a 409 with a wait says that an earlier try is still under way.
fn verdict(reply: &ServiceReply) -> Result<()> {
    let is_passing = matches!(reply.status, 401 | 407 | 408 | 425 | 429 | 500..)
        || (reply.status == 409 && reply.retry_after.is_some());
    match reply.status {
        200..300 => Ok(()),
        status if is_passing => {
            Err(MeanderError::offline(format_args!("the service answered {status}")))
        }
        status => Err(MeanderError::RequestRefused { status }),
    }
}

/// From our own server, only its own words count.
fn our_verdict(reply: &ServiceReply) -> Result<AvatarSet> {
    let body = reply.body.as_deref().unwrap_or_default();
    if let Ok(Failure { problem, .. }) = serde_json::from_slice(body) {
        return Err(problem);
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
            | E::OriginNotAllowed
            | E::InvalidPicture
            | E::LimitExceeded { .. }
            | E::NotFound
    )
}
