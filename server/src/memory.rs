//! The process's memory budget. Work that takes much waits until there is room for it.
//!
//! Light requests never wait. Heavier ones share [`SHARED`], and the heaviest run one at a time.

use std::sync::Arc;

use tokio::sync::{Mutex, Semaphore, SemaphorePermit};

use crate::error::{Error, Result};

/// What a request may take without asking.
const LIGHT: usize = 256 << 10;
/// After a share of more than this, what was freed goes back to the system.
const LARGE: usize = 8 << 20;
const SHARED_BYTES: usize = 48 << 20;

static SHARED: Semaphore = Semaphore::const_new(SHARED_BYTES);
/// Whoever has this permit may take 250 MB. The limits on pictures and rosters follow from that.
static HEAVY: Semaphore = Semaphore::const_new(1);

/// What one request holds of the budget, until its last clone is dropped.
///
/// Work on another thread outlives a request that is given up, so it keeps a clone.
#[derive(Clone, Default)]
pub struct Reservation(Arc<Mutex<Held>>);

#[derive(Default)]
struct Held {
    share: Option<Claim>,
    heavy: Option<Claim>,
}

impl Reservation {
    /// Waits until `bytes` can be taken.
    pub async fn make(&self, bytes: usize) -> Result<()> {
        if bytes > SHARED_BYTES {
            return self.begin_heavy_work().await;
        }
        if bytes > LIGHT {
            let share = SHARED.acquire_many(bytes as u32).await.map_err(Error::internal)?;
            self.0.lock().await.share = Some(Claim { _permit: share, is_large: bytes > LARGE });
        }
        Ok(())
    }

    /// Waits until no other of the heaviest requests is at work.
    pub async fn begin_heavy_work(&self) -> Result<()> {
        let mut held = self.0.lock().await;
        if held.heavy.is_none() {
            let heavy = HEAVY.acquire().await.map_err(Error::internal)?;
            held.heavy = Some(Claim { _permit: heavy, is_large: true });
        }
        Ok(())
    }

    /// Lets the next heavy request begin, while this request goes on with lighter work.
    pub async fn end_heavy_work(&self) {
        self.0.lock().await.heavy = None;
    }

    /// Does heavy `work` on another thread, once this request has the permit for that.
    pub async fn run_heavy<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.begin_heavy_work().await?;
        let memory = self.clone();
        let working = tokio::task::spawn_blocking(move || {
            let _memory = memory;
            work()
        });
        working.await.map_err(Error::internal)?
    }
}

struct Claim {
    _permit: SemaphorePermit<'static>,
    is_large: bool,
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.is_large {
            return_freed_memory();
        }
    }
}

/// The items in order, with their memory given back as they go. `into_iter` holds it to the end.
pub fn draining<T>(mut items: Vec<T>) -> impl Iterator<Item = T> {
    items.reverse();
    std::iter::from_fn(move || {
        let item = items.pop()?;
        if items.len() % 5_000 == 4_999 {
            items.shrink_to_fit();
            return_freed_memory();
        }
        Some(item)
    })
}

/// Left to itself, glibc comes to keep even large blocks for the thread that has freed them.
pub fn return_large_blocks_at_once() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "the call takes plain numbers, and is safe from any thread")]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 512 << 10);
    }
}

/// glibc keeps what a thread has freed for that thread, so work on each further one would add to the peak.
pub fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "the call takes a plain number, and is safe from any thread")]
    unsafe {
        libc::malloc_trim(0);
    }
}
