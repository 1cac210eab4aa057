//! What goes to and comes from any service. A body is read a part at a time as it leaves.

use std::collections::HashMap;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use http_body::{Frame, SizeHint};
use meander_domain::wire::PART_BYTES;
use meander_domain::{MeanderError, Result, Secret};
use reqwest::header::{HeaderMap, SET_COOKIE};
use tokio::time::{Sleep, sleep};
use url::Url;

use super::deadline::Deadline;

/// A service may refuse a large body at its headers, and hang up. A write then fails, and hides that
/// answer. So such a body pauses to listen, at first and between its parts.
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LATER_PAUSE: Duration = Duration::from_millis(5);

pub struct ServiceCall {
    pub method: String,
    pub url: Url,
    pub headers: Vec<(String, Secret)>,
    pub body: Option<StreamedBody>,
}

pub type NextPart = Box<dyn FnMut() -> Result<Vec<u8>> + Send + Sync>;

pub struct StreamedBody {
    next_part: NextPart,
    bytes_left: u64,
    pause: Option<Pin<Box<Sleep>>>,
    deadline: Option<Deadline>,
}

impl StreamedBody {
    pub fn new(length: u64, next_part: NextPart) -> Self {
        Self { next_part, bytes_left: length, pause: None, deadline: None }
    }

    /// Makes it part of the work that is running.
    pub(super) fn into_body(self) -> reqwest::Body {
        reqwest::Body::wrap(Self { deadline: Deadline::current(), ..self })
    }
}

impl http_body::Body for StreamedBody {
    type Data = bytes::Bytes;
    type Error = MeanderError;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Self::Data>>>> {
        if self.bytes_left == 0 {
            return Poll::Ready(None);
        }
        if self.pause.is_none() && self.bytes_left > PART_BYTES as u64 {
            self.pause = Some(Box::pin(sleep(FIRST_PAUSE)));
        }
        if let Some(pause) = &mut self.pause {
            ready!(pause.as_mut().poll(context));
        }
        let part = (self.next_part)()?;
        self.bytes_left -= self.bytes_left.min(part.len() as u64);
        self.pause = Some(Box::pin(sleep(LATER_PAUSE)));
        if let Some(deadline) = &self.deadline {
            deadline.note_sent(part.len());
        }
        Poll::Ready(Some(Ok(Frame::data(part.into()))))
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.bytes_left)
    }
}

/// How a call ended, unless it left and got no answer.
pub enum Carried {
    Answered(ServiceReply),
    /// No connection was made, so the service knows nothing of it.
    NeverLeft(MeanderError),
}

/// Whatever a service answered.
pub struct ServiceReply {
    pub status: u16,
    pub headers: HashMap<String, String>,
    pub retry_after: Option<Duration>,
    /// None if it was over the limit.
    pub body: Option<Vec<u8>>,
}

impl ServiceReply {
    /// A 401 may be a stale token's, and a 409 with a wait says that an earlier attempt is still under way.
    pub fn verdict(&self) -> Result<()> {
        match self.status {
            200..300 => Ok(()),
            409 if self.retry_after.is_some() => Err(MeanderError::ServiceFault { status: 409 }),
            status @ (401 | 407 | 408 | 425 | 429 | 500..) => {
                Err(MeanderError::ServiceFault { status })
            }
            status => Err(MeanderError::RequestRefused { status }),
        }
    }

    /// Whether it shows that the request has not been applied.
    pub fn is_plain_refusal(&self) -> bool {
        (400..500).contains(&self.status)
            && self.verdict() != Err(MeanderError::ServiceFault { status: 409 })
    }
}

/// The values of one name are joined by commas, and cookies, which hold commas, by line breaks.
pub(super) fn headers_as_text(headers: &HeaderMap) -> HashMap<String, String> {
    // HTTP's own encoding is Latin-1, and many services send UTF-8.
    let text = |bytes: &[u8]| {
        str::from_utf8(bytes)
            .map_or_else(|_| bytes.iter().copied().map(char::from).collect(), String::from)
    };
    let joined = headers.keys().map(|name| {
        let values = Vec::from_iter(headers.get_all(name).iter().map(|it| text(it.as_bytes())));
        (name.to_string(), values.join(if name == SET_COOKIE { "\n" } else { ", " }))
    });
    joined.collect()
}
