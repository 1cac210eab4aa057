//! The app's own requests, and their answers.

use std::collections::HashMap;
use std::io::Read;

use meander_domain::crypto::Bytes;
use meander_domain::wire::PART_BYTES;
use meander_domain::{Limit, MeanderError, Result, Timestamp};
use serde::{Deserialize, Serialize};
use url::Url;
use uuid::Uuid;

use super::Tx;

const ANSWER_PART: i64 = -1;

#[derive(Clone, Serialize, Deserialize)]
pub struct QueuedRequest {
    pub id: Uuid,
    pub made_at: Timestamp,
    pub organization_id: Uuid,
    pub method: String,
    pub target: Target,
    pub headers: HashMap<String, String>,
    /// The length of its body.
    pub length: u32,
    /// Until when the service has asked to be left alone.
    pub not_before: Timestamp,
    /// Why the last try failed, or why it was refused.
    pub error: Option<MeanderError>,
    pub stage: Stage,
    pub answer: Option<AnswerHead>,
    /// When our server took it, if it is a picture.
    pub applied_at: Option<Timestamp>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    Service(Url),
    /// The person's picture, which goes to our server wherever that is by then.
    Avatar,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    Pending = 0,
    Refused = 1,
    Answered = 2,
    /// A picture that our server has. It is kept as the journal is, in case a restore loses it.
    Confirmed = 3,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct AnswerHead {
    pub status: u16,
    pub headers: HashMap<String, String>,
}

fn context(position: i64, id: Uuid, stage: u8) -> Vec<u8> {
    format!("request {position} {id} {stage}").into_bytes()
}

fn part_context(id: Uuid, number: i64) -> Vec<u8> {
    format!("request part {id} {number}").into_bytes()
}

pub(super) const SELECT: &str = "SELECT sealed, position, id, stage FROM requests";

impl Tx<'_> {
    /// Adds a request. Its body is read and sealed a part at a time.
    pub fn queue_request(&mut self, mut request: QueuedRequest, body: &mut dyn Read) -> Result<()> {
        let select = "SELECT COUNT(*), COALESCE(SUM(bytes), 0) FROM requests";
        let (count, held): (u32, u32) =
            self.one(select, [], |row| row.try_into())?.unwrap_or_default();
        Limit::Outbox.check(count as usize + 1)?;
        let mut part = zeroize::Zeroizing::new(Vec::with_capacity(PART_BYTES));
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
            Limit::AppRequests.check((held + request.length) as usize)?;
            self.put_request_part(request.id, number, &part)?;
        }
        self.save_request(&request)
    }

    /// Those at `stage`, oldest first.
    pub fn requests(&self, stage: Stage) -> Result<Vec<QueuedRequest>> {
        self.all(&format!("{SELECT} WHERE stage = ?1 ORDER BY position"), [stage as u8], |row| {
            self.read_request(row)
        })
    }

    pub fn request(&self, id: Uuid) -> Result<Option<QueuedRequest>> {
        self.one(&format!("{SELECT} WHERE id = ?1"), [id], |row| self.read_request(row))
    }

    pub(super) fn read_request(&self, row: &rusqlite::Row) -> rusqlite::Result<QueuedRequest> {
        self.open(&context(row.get(1)?, row.get(2)?, row.get(3)?), row)
    }

    /// Stores a request where it already is, or else last.
    pub fn save_request(&mut self, request: &QueuedRequest) -> Result<()> {
        self.touch();
        let place = "SELECT COALESCE((SELECT position FROM requests WHERE id = ?1), (SELECT MAX(position) + 1 FROM requests), 1),
                            (SELECT COALESCE(SUM(length(sealed)), 0) FROM request_parts WHERE request = ?1)";
        let (position, bytes): (i64, u32) =
            self.one(place, [request.id], |row| row.try_into())?.unwrap_or_default();
        let stage = request.stage as u8;
        let sealed = self.seal(&context(position, request.id, stage), request)?;
        self.execute(
            "REPLACE INTO requests VALUES (?1, ?2, ?3, ?4, ?5)",
            (position, request.id, stage, bytes, sealed),
        )
        .map(drop)
    }

    /// Stores a request with its answer's body. Only a refused one keeps its own, for another try.
    pub fn save_answered(&mut self, request: &QueuedRequest, body: &[u8]) -> Result<()> {
        if request.stage == Stage::Answered {
            self.execute("DELETE FROM request_parts WHERE request = ?1", [request.id])?;
        }
        self.put_request_part(request.id, ANSWER_PART, body)?;
        self.save_request(request)
    }

    pub fn answer_body(&self, id: Uuid) -> Result<Vec<u8>> {
        Ok(self.request_part(id, ANSWER_PART)?.unwrap_or_default().to_vec())
    }

    /// The parts of a request's own body.
    pub fn request_body(&self, request: &QueuedRequest) -> Result<Vec<Bytes>> {
        let count = (request.length as usize).div_ceil(PART_BYTES) as i64;
        (0..count)
            .map(|number| {
                self.request_part(request.id, number)?.ok_or(MeanderError::ContentMissing)
            })
            .collect()
    }

    pub fn request_part(&self, id: Uuid, number: i64) -> Result<Option<Bytes>> {
        let select = "SELECT sealed FROM request_parts WHERE request = ?1 AND number = ?2";
        self.one(select, (id, number), |row| self.open_bytes(&part_context(id, number), row))
    }

    pub(super) fn put_request_part(&self, id: Uuid, number: i64, bytes: &[u8]) -> Result<()> {
        let sealed = self.cipher.seal(&part_context(id, number), bytes)?;
        self.execute("REPLACE INTO request_parts VALUES (?1, ?2, ?3)", (id, number, sealed))
            .map(drop)
    }

    pub fn remove_request(&mut self, id: Uuid) -> Result<()> {
        self.touch();
        self.execute("DELETE FROM request_parts WHERE request = ?1", [id])?;
        self.execute("DELETE FROM requests WHERE id = ?1", [id]).map(drop)
    }
}
