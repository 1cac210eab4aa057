//! Password hashing, in a pool that leaves cores free for everything else.

use std::sync::Arc;
use std::time::Duration;

use meander_domain::{MeanderError, Password, Result};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

pub struct Hasher {
    cost: u32,
    workers: Arc<Semaphore>,
}

/// A place in the pool, good for one hash.
pub struct Turn {
    cost: u32,
    worker: OwnedSemaphorePermit,
}

impl Hasher {
    /// Shorter than a device waits for an answer, so nobody is hashed for after they have left.
    const LONGEST_QUEUE: Duration = Duration::from_secs(15);

    pub fn new(cost: u32) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self { cost, workers: Arc::new(Semaphore::new(cores.div_ceil(2))) }
    }

    pub async fn turn(&self) -> Result<Turn> {
        match tokio::time::timeout(Self::LONGEST_QUEUE, self.workers.clone().acquire_owned()).await
        {
            Ok(Ok(worker)) => Ok(Turn { cost: self.cost, worker }),
            _ => Err(MeanderError::offline("the server is busy")),
        }
    }

    pub async fn hash(&self, password: Password) -> Result<String> {
        self.turn().await?.run(move |cost| bcrypt::hash(password.expose(), cost)).await
    }
}

impl Turn {
    /// With no `hash` it does the same work, so the time taken says nothing of who has an account.
    pub async fn verify(self, password: Password, hash: Option<String>) -> Result<bool> {
        self.run(move |cost| match hash {
            Some(hash) => bcrypt::verify(password.expose(), &hash),
            None => bcrypt::hash(password.expose(), cost).map(|_| false),
        })
        .await
    }

    async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(u32) -> bcrypt::BcryptResult<T> + Send + 'static,
    ) -> Result<T> {
        let Self { cost, worker } = self;
        let outcome = tokio::task::spawn_blocking(move || {
            let _worker = worker;
            work(cost)
        })
        .await;
        outcome.ok().and_then(Result::ok).ok_or_else(|| MeanderError::internal("hashing failed"))
    }
}
