//! The library's own threads.
//!
//! A host may poll a future on its main thread, and drop it at any moment. So every call's work
//! is spawned here and runs to its end, and what the host holds is only a handle on the result.
//!
//! Work is boxed first. Tokio would otherwise compile a task of its own for each call, and phones
//! would carry them all.

use std::pin::Pin;
use std::sync::LazyLock;

use meander_domain::{MeanderError, Result};
use tokio::runtime::{Builder, Runtime};
use tokio::sync::oneshot;

static RUNTIME: LazyLock<std::io::Result<Runtime>> = LazyLock::new(|| {
    Builder::new_multi_thread()
        .worker_threads(2)
        .max_blocking_threads(8)
        .thread_name("meander")
        .enable_all()
        .build()
});

pub type Task<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

fn get() -> Result<&'static Runtime> {
    RUNTIME.as_ref().map_err(MeanderError::internal)
}

/// Starts work whose outcome nobody waits for.
pub fn detach(work: Task<'static, ()>) -> Result<()> {
    get().map(|runtime| drop(runtime.spawn(work)))
}

pub fn detach_blocking(work: Box<dyn FnOnce() + Send>) -> Result<()> {
    get().map(|runtime| drop(runtime.spawn_blocking(work)))
}

/// Starts work that waits on the network or a prompt.
pub fn spawn<T: Send + 'static>(work: Task<'static, Result<T>>) -> impl Future<Output = Result<T>> {
    let (sender, outcome) = oneshot::channel();
    let started = detach(Box::pin(async { drop(sender.send(work.await)) }));
    async {
        started?;
        outcome.await.map_err(panicked)?
    }
}

/// Runs work that waits only on the disk or the keystore.
pub async fn local<T: Send + 'static>(work: Box<dyn FnOnce() -> Result<T> + Send>) -> Result<T> {
    let (sender, outcome) = oneshot::channel();
    detach_blocking(Box::new(|| drop(sender.send(work()))))?;
    outcome.await.map_err(panicked)?
}

/// A panic's own text is left out, as it may quote data.
fn panicked(_: oneshot::error::RecvError) -> MeanderError {
    MeanderError::internal("a call panicked")
}
