//! What goes to and comes from any service. A body is read a part at a time as it leaves.

use std::collections::HashMap;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use http_body::{Frame, SizeHint};
use meander_domain::{MeanderError, Result};
use tokio::sync::Notify;

pub type NextPart = Box<dyn FnMut() -> Result<Vec<u8>> + Send + Sync>;

pub struct StreamedBody {
    next_part: NextPart,
    bytes_left: u64,
    /// Told of each part, so that a slow link is not taken for a dead one.
    pub(super) progress: Arc<Notify>,
}

impl StreamedBody {
    pub fn new(length: u64, next_part: NextPart) -> Self {
        Self { next_part, bytes_left: length, progress: Arc::default() }
    }
}

impl http_body::Body for StreamedBody {
    type Data = bytes::Bytes;
    type Error = MeanderError;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Self::Data>>>> {
        if self.bytes_left == 0 {
            return Poll::Ready(None);
        }
        self.progress.notify_one();
        let part = (self.next_part)()
            .inspect(|part| self.bytes_left -= self.bytes_left.min(part.len() as u64));
        Poll::Ready(Some(part.map(|part| Frame::data(part.into()))))
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.bytes_left)
    }
}

/// Whatever a service answered.
pub struct ServiceReply {
    pub status: u16,
    pub headers: HashMap<String, String>,
    pub retry_after: Option<Duration>,
    /// None if it was over the limit.
    pub body: Option<Vec<u8>>,
}
