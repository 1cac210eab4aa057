//! A GET that keeps its last good answer.

use std::collections::HashMap;
use std::fmt;
use std::time::Duration;

use meander_domain::crypto::Bytes;
use meander_domain::{Limit, MeanderError, Result, Timestamp};
use url::Url;
use uuid::Uuid;

use super::app_requests;
use crate::http::{Carried, ServiceCall, ServiceReply};
use crate::session::{Session, vault};
use crate::store::FetchedHead;

/// A good answer to a `fetch`.
#[derive(Clone, PartialEq, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct Fetched {
    /// The HTTP status.
    pub status: u16,
    /// Its headers, as an `Answer` has them.
    pub headers: HashMap<String, String>,
    /// Its body.
    pub body: Vec<u8>,
    /// When the service last gave it, or said that it was unchanged.
    pub fetched_at: Timestamp,
    /// How long ago that was, if it comes from the device. None if the service has just answered.
    pub age: Option<Duration>,
}

impl Fetched {
    fn new(FetchedHead { status, headers, fetched_at, .. }: FetchedHead, body: Vec<u8>) -> Self {
        Self { status, headers, body, fetched_at, age: None }
    }
}

impl fmt::Debug for Fetched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fetched")
            .field("status", &self.status)
            .field("age", &self.age)
            .finish_non_exhaustive()
    }
}

/// One URL, for the organisation that was active when it was named.
pub struct Resource<'a> {
    session: &'a Session,
    organization: Uuid,
    /// The level of the role that the person had then.
    level: Option<u8>,
    url: Url,
    /// What the store knows it by.
    name: Bytes,
}

impl<'a> Resource<'a> {
    pub fn at(session: &'a Session, url: &Url) -> Result<Self> {
        let url = app_requests::checked_url(session, url)?;
        let (organization, level) = session.store.read(|tx| {
            let active = session.organization(tx)?;
            Ok((active, tx.level_in(active)?))
        })?;
        let name =
            vault::derive(session.vault_key(), &format!("meander fetched 1 {organization} {url}"));
        Ok(Self { session, organization, level, url, name })
    }

    pub fn kept(&self) -> Result<Option<Fetched>> {
        Ok(self.session.store.read(|tx| tx.fetched(&self.name))?.map(|(head, body)| {
            let age = Some(self.session.now().since(head.fetched_at));
            Fetched { age, ..Fetched::new(head, body.to_vec()) }
        }))
    }

    pub async fn fetch(&self) -> Result<Fetched> {
        let mut outcome = self.revalidate().await;
        // The token has been dropped, and may only have been stale.
        if matches!(outcome, Err(MeanderError::ServiceFault { status: 401 })) {
            outcome = self.revalidate().await;
        }
        match outcome {
            Err(
                denied @ (MeanderError::Forbidden | MeanderError::RequestRefused { status: 403 }),
            ) => self.session.store.write(|tx| tx.forget_fetched(&self.name)).and(Err(denied)),
            Err(error) if error.is_retryable() || error == MeanderError::ClockWrong => {
                self.kept()?.ok_or(error)
            }
            outcome => outcome,
        }
    }

    async fn revalidate(&self) -> Result<Fetched> {
        let kept = self.kept()?.filter(|it| it.headers.contains_key("etag"));
        let reply = self.get(kept.as_ref().and_then(|it| it.headers.get("etag"))).await?;
        let (status, headers, body) = match kept.filter(|_| reply.status == 304) {
            Some(unchanged) => (unchanged.status, unchanged.headers, unchanged.body),
            None => {
                reply.verdict()?;
                (reply.status, reply.headers, reply.body.ok_or(Limit::Answer)?)
            }
        };
        let head = FetchedHead {
            organization_id: self.organization,
            status,
            headers,
            fetched_at: self.session.now(),
        };
        // A full disk must not keep the answer from the person.
        self.session.env.platform.tolerate("keeping a fetched answer", self.keep(&head, &body));
        Ok(Fetched::new(head, body))
    }

    async fn get(&self, etag: Option<&String>) -> Result<ServiceReply> {
        let headers =
            Vec::from_iter(etag.map(|it| ("if-none-match".to_owned(), it.as_str().into())));
        let call =
            ServiceCall { method: "GET".to_owned(), url: self.url.clone(), headers, body: None };
        match self
            .session
            .carry(self.session.authorize_call(Some(self.organization), call, None).await?)
            .await?
        {
            Carried::Answered(reply) => Ok(reply),
            Carried::NeverLeft(error) => Err(error),
        }
    }

    fn keep(&self, head: &FetchedHead, body: &[u8]) -> Result<()> {
        let is_forbidden = head
            .headers
            .get("cache-control")
            .is_some_and(|it| it.to_lowercase().contains("no-store"));
        self.session.store.write(|tx| {
            if is_forbidden || !tx.may_keep_answer(self.organization, self.level)? {
                tx.forget_fetched(&self.name)
            } else {
                tx.keep_fetched(&self.name, head, body)
            }
        })
    }
}
