//! The library's own threads.
//!
//! A host may poll a future on its main thread, and drop it at any moment. So every call's work
//! is spawned here and runs to its end, and what the host holds is only a handle on the result.

use std::sync::LazyLock;

use meander_domain::{MeanderError, Result};
use tokio::runtime::{Builder, Runtime};
use tokio::task::JoinHandle;

static RUNTIME: LazyLock<std::io::Result<Runtime>> = LazyLock::new(|| {
    Builder::new_multi_thread()
        .worker_threads(2)
        .max_blocking_threads(8)
        .thread_name("meander")
        .enable_all()
        .build()
});

pub fn get() -> Result<&'static Runtime> {
    RUNTIME.as_ref().map_err(MeanderError::internal)
}

/// Runs work that waits on the network or a prompt.
pub async fn spawn<T: Send + 'static>(
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    finish(get()?.spawn(work)).await
}

/// Runs work that waits only on the disk or the keystore.
pub async fn local<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    finish(get()?.spawn_blocking(work)).await
}

async fn finish<T>(task: JoinHandle<Result<T>>) -> Result<T> {
    // A panic's own text is left out, as it may quote data.
    task.await.unwrap_or_else(|_| Err(MeanderError::internal("a call panicked")))
}
