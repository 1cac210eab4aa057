//! The app's own requests in the outbox, with their bodies and their answers.

use std::collections::HashMap;
use std::io::Read;

use meander_domain::crypto::Bytes;
use meander_domain::wire::PART_BYTES;
use meander_domain::{Limit, MeanderError};
use uuid::Uuid;

use super::Tx;
use super::error::{StoreError, StoreResult};
use super::item::{Item, QueuedRequest, Stage};

/// A request's own body is in the parts from 0. Its answer is in these.
const ANSWER_BODY: i64 = -1;
const ANSWER_HEADERS: i64 = -2;

/// All of an answer but its status.
#[derive(Default)]
pub struct AnswerContent {
    pub headers: HashMap<String, String>,
    pub body: Vec<u8>,
}

fn part_context(id: Uuid, number: i64) -> Vec<u8> {
    format!("request part {id} {number}").into_bytes()
}

impl Tx<'_> {
    /// Oldest first.
    pub fn requests(&self) -> impl Iterator<Item = &QueuedRequest> {
        self.items().filter_map(Item::as_request)
    }

    pub fn request(&self, id: Uuid) -> Option<QueuedRequest> {
        self.item(id)?.as_request().cloned()
    }

    pub fn queue_request(
        &mut self,
        mut request: QueuedRequest,
        body: &mut dyn Read,
    ) -> StoreResult<()> {
        Limit::Outbox.check(self.memo.outbox.count(|it| it.is_request) as usize + 1)?;
        if let Some(needed) = request.after
            && self.is_answered_well(needed)?
        {
            request.after = None;
        }
        self.save_with_body(request, body)
    }

    /// Fails if no such request has been queued, or if it was dismissed without a good answer.
    fn is_answered_well(&self, id: Uuid) -> StoreResult<bool> {
        if let Some(request) = self.request(id) {
            return Ok(matches!(request.stage, Stage::Answered | Stage::Confirmed));
        }
        let found =
            self.one("SELECT 1 FROM answered_requests WHERE id = ?1", [id], |_| Ok(true))?;
        found.ok_or(MeanderError::NeedsEarlierRequest { request_id: id }.into())
    }

    /// Stores a request with a new body, which is read and sealed a part at a time.
    pub fn save_with_body(
        &mut self,
        mut request: QueuedRequest,
        body: &mut dyn Read,
    ) -> StoreResult<()> {
        self.execute("DELETE FROM request_parts WHERE request = ?1", [request.id])?;
        let held = self.request_bytes()?;
        let mut part = zeroize::Zeroizing::new(Vec::with_capacity(PART_BYTES));
        request.length = 0;
        for number in 0.. {
            part.clear();
            let read = body.take(PART_BYTES as u64).read_to_end(&mut part);
            read.map_err(|error| {
                MeanderError::invalid(format_args!("the body cannot be read: {}", error.kind()))
            })?;
            if part.is_empty() {
                break;
            }
            request.length += part.len() as u32;
            Limit::AppRequest.check(request.length as usize)?;
            Limit::AppRequests.check(held + request.length as usize)?;
            self.put_request_part(request.id, number, &part)?;
        }
        self.save_request(request)
    }

    /// Of every body and every answer.
    pub fn request_bytes(&self) -> StoreResult<usize> {
        let select = "SELECT COALESCE(SUM(length(sealed)), 0) FROM request_parts";
        Ok(self.one(select, [], |row| row.get::<_, u32>(0))?.unwrap_or_default() as usize)
    }

    /// Stores a request. If it has succeeded, the requests that were waiting `after` it are released.
    pub fn save_request(&mut self, request: QueuedRequest) -> StoreResult<()> {
        if matches!(request.stage, Stage::Answered | Stage::Confirmed) {
            let freed = self.requests().filter(|it| it.after == Some(request.id));
            for later in Vec::from_iter(freed.cloned()) {
                self.save(Item::Request(QueuedRequest { after: None, ..later }))?;
            }
        }
        self.save(Item::Request(request))
    }

    pub fn remove_request(&mut self, id: Uuid) -> StoreResult<()> {
        self.execute("DELETE FROM request_parts WHERE request = ?1", [id])?;
        if self.remove_item(id)?.is_some_and(|item| item.stage() == Stage::Answered) {
            self.execute("INSERT INTO answered_requests (id) VALUES (?1)", [id])?;
            let prune = "DELETE FROM answered_requests WHERE position <= last_insert_rowid() - ?1";
            self.execute(prune, [Limit::Outbox.most() as u32])?;
        }
        self.fail_orphans()
    }

    /// Fails the requests that need one which is gone, so that they do not wait for ever.
    pub(super) fn fail_orphans(&mut self) -> StoreResult<()> {
        let is_orphan = |it: &&QueuedRequest| {
            it.stage == Stage::Pending && it.after.is_some_and(|id| self.item(id).is_none())
        };
        for orphan in Vec::from_iter(self.requests().filter(is_orphan).cloned()) {
            let error =
                orphan.after.map(|request_id| MeanderError::NeedsEarlierRequest { request_id });
            self.save(Item::Request(QueuedRequest { stage: Stage::Failed, error, ..orphan }))?;
        }
        Ok(())
    }

    pub fn request_body(&self, request: &QueuedRequest) -> StoreResult<Vec<u8>> {
        let mut body = Vec::with_capacity(request.length as usize);
        for number in 0..(request.length as usize).div_ceil(PART_BYTES) {
            body.extend_from_slice(&self.body_part(request.id, number as i64)?);
        }
        Ok(body)
    }

    /// A part of the body of a request that is in the outbox.
    pub fn body_part(&self, id: Uuid, number: i64) -> StoreResult<Bytes> {
        self.request_part(id, number)?.ok_or(StoreError::Damaged)
    }

    pub(super) fn put_body(&self, id: Uuid, body: &[u8]) -> StoreResult<()> {
        for (number, part) in (0..).zip(body.chunks(PART_BYTES)) {
            self.put_request_part(id, number, part)?;
        }
        Ok(())
    }

    pub fn forget_body(&self, id: Uuid) -> StoreResult<()> {
        self.execute("DELETE FROM request_parts WHERE request = ?1 AND number >= 0", [id]).map(drop)
    }

    /// None if it was not kept, or has been deleted.
    pub fn answer_content(&self, request: &QueuedRequest) -> StoreResult<Option<AnswerContent>> {
        let Some(body) = self.request_part(request.id, ANSWER_BODY)? else { return Ok(None) };
        let headers = match self.request_part(request.id, ANSWER_HEADERS)? {
            Some(json) => serde_json::from_slice(&json).ok(),
            None => request.answer.as_ref().and_then(|it| it.former_headers.clone()),
        };
        Ok(Some(AnswerContent { headers: headers.unwrap_or_default(), body: body.to_vec() }))
    }

    pub fn put_answer_content(&self, id: Uuid, content: &AnswerContent) -> StoreResult<()> {
        let headers = serde_json::to_vec(&content.headers).map_err(MeanderError::internal)?;
        self.put_request_part(id, ANSWER_HEADERS, &headers)?;
        self.put_request_part(id, ANSWER_BODY, &content.body)
    }

    pub fn forget_answer_content(&self, id: Uuid) -> StoreResult<()> {
        self.execute("DELETE FROM request_parts WHERE request = ?1 AND number < 0", [id]).map(drop)
    }

    fn request_part(&self, id: Uuid, number: i64) -> StoreResult<Option<Bytes>> {
        let select = "SELECT sealed FROM request_parts WHERE request = ?1 AND number = ?2";
        self.one(select, (id, number), |row| self.open_bytes(&part_context(id, number), row))
    }

    fn put_request_part(&self, id: Uuid, number: i64, bytes: &[u8]) -> StoreResult<()> {
        let sealed = self.cipher.seal(&part_context(id, number), bytes)?;
        self.execute("REPLACE INTO request_parts VALUES (?1, ?2, ?3)", (id, number, sealed))
            .map(drop)
    }
}
