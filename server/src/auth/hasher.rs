//! Password hashing, in a pool that leaves cores free for everything else.

use std::sync::Arc;
use std::time::Duration;

use meander_domain::Password;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::error::{Error, Result};

pub struct Hasher {
    cost: u32,
    workers: Arc<Semaphore>,
}

/// A place in the pool, good for one hash.
pub struct Worker {
    cost: u32,
    permit: OwnedSemaphorePermit,
}

impl Hasher {
    /// Shorter than a device waits for an answer, so nobody is hashed for after they have left.
    const LONGEST_QUEUE: Duration = Duration::from_secs(15);

    pub fn new(cost: u32) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self { cost, workers: Arc::new(Semaphore::new(cores.div_ceil(2))) }
    }

    pub async fn worker(&self) -> Result<Worker> {
        match tokio::time::timeout(Self::LONGEST_QUEUE, self.workers.clone().acquire_owned()).await
        {
            Ok(Ok(permit)) => Ok(Worker { cost: self.cost, permit }),
            _ => Err(Error::Unavailable("the server is busy")),
        }
    }

    pub async fn hash(&self, password: Password) -> Result<String> {
        self.worker().await?.run(move |cost| bcrypt::hash(password.expose(), cost)).await
    }
}

impl Worker {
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
        let Self { cost, permit } = self;
        let outcome = tokio::task::spawn_blocking(move || {
            let _permit = permit;
            work(cost)
        })
        .await;
        outcome.ok().and_then(Result::ok).ok_or_else(|| Error::internal("hashing failed"))
    }
}
