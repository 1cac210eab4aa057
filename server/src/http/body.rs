//! Takes a request's body in, and keeps it out of memory until there is room to work on it.

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{FromRequestParts, Request};
use axum::http::request::Parts;
use futures_util::{Stream, TryStreamExt};
use hyper::body::SizeHint;
use meander_domain::Limit;
use tokio::sync::{Semaphore, SemaphorePermit};

use crate::app::App;
use crate::error::{Error, Result};
use crate::memory::Reservation;
use crate::spool::Spool;

/// The bytes of the pictures and rosters that may be on disk at once. Further ones wait unread.
static DISK: Semaphore = Semaphore::const_new(1 << 30);

impl FromRequestParts<App> for Reservation {
    type Rejection = Error;

    async fn from_request_parts(request: &mut Parts, _: &App) -> Result<Self> {
        Ok(request.extensions.get_or_insert_default::<Self>().clone())
    }
}

/// The body of an ordinary request, JSON or a form, once there is room to parse it.
pub async fn whole_body(app: &App, request: &mut Request) -> Result<Bytes> {
    let body = std::mem::take(request.body_mut());
    check_declared(&body.size_hint(), Limit::Request)?;
    let mut shape = Shape::default();
    let chunks = chunks_of(body).inspect_ok(|chunk| shape.add(chunk));
    let spool = receive(app, chunks, Limit::Request).await?;
    request.extensions_mut().get_or_insert_default::<Reservation>().make(shape.parsed_size).await?;
    Ok(spool.load().await?.into())
}

/// A file, from someone who is known to be allowed to send it. One that says it is too large is not read.
pub async fn upload(app: &App, body: Body, limit: Limit) -> Result<Spool> {
    let disk = room_on_disk(body.size_hint(), limit).await?;
    Ok(receive(app, chunks_of(body), limit).await?.holding(disk))
}

/// As [`upload`], for JSON. No string in it may be longer than an ordinary request.
pub async fn upload_of_json(app: &App, body: Body, limit: Limit) -> Result<Spool> {
    let disk = room_on_disk(body.size_hint(), limit).await?;
    let mut shape = Shape::default();
    let chunks = chunks_of(body).inspect_ok(|chunk| shape.add(chunk));
    let spool = receive(app, chunks, limit).await?.holding(disk);
    Limit::Request.check(shape.longest_string).map_err(|_| limit)?;
    Ok(spool)
}

async fn room_on_disk(length: SizeHint, limit: Limit) -> Result<SemaphorePermit<'static>> {
    check_declared(&length, limit)?;
    let most = length.exact().unwrap_or(limit.most() as u64);
    DISK.acquire_many(most as u32).await.map_err(Error::internal)
}

fn check_declared(length: &SizeHint, limit: Limit) -> Result<()> {
    Ok(limit.check(usize::try_from(length.lower()).unwrap_or(usize::MAX))?)
}

fn chunks_of(body: Body) -> impl Stream<Item = Result<Bytes>> {
    body.into_data_stream().map_err(|_| Error::Unavailable("the body was cut off"))
}

async fn receive(
    app: &App,
    chunks: impl Stream<Item = Result<Bytes>>,
    limit: Limit,
) -> Result<Spool> {
    let spooled = chunks.try_fold(Spool::new(&app.config.data), |spool, chunk| async move {
        limit.check(spool.length() + chunk.len())?;
        spool.append(chunk).await
    });
    spooled.await
}

/// What parsing JSON or a form will cost, which its length alone does not tell: `{"":0}` takes 700 bytes.
#[derive(Default)]
struct Shape {
    /// An estimate from above, with the copies that an action makes.
    parsed_size: usize,
    longest_string: usize,
    /// How far into a string it is.
    in_string: Option<usize>,
    is_escaped: bool,
}

impl Shape {
    fn add(&mut self, chunk: &[u8]) {
        for &byte in chunk {
            self.parsed_size += match (byte, self.in_string) {
                (b'{', None) => 1600,
                (b'&', _) | (b'[' | b',', None) => 400,
                // An error may quote a string, with six characters for one.
                _ => 20,
            };
            let is_quote = byte == b'"' && !self.is_escaped;
            self.is_escaped = byte == b'\\' && !self.is_escaped;
            self.in_string = match self.in_string {
                None => is_quote.then_some(0),
                Some(length) => (!is_quote).then_some(length + 1),
            };
            self.longest_string = self.longest_string.max(self.in_string.unwrap_or(0));
        }
    }
}
