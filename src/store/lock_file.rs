//! A lock between processes. The system releases it when its holder dies.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone)]
pub struct LockFile(Arc<File>);

#[derive(Clone, Copy)]
pub enum Claim {
    Shared,
    Exclusive,
    /// As `Exclusive`, but fails with `WouldBlock` in place of waiting.
    ExclusiveIfFree,
}

/// Releases the lock when it is dropped. The default holds nothing, for a database in memory.
#[derive(Default)]
pub struct HeldLock(Option<LockFile>);

impl LockFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::options().write(true).create(true).truncate(false).open(path)?;
        Ok(Self(Arc::new(file)))
    }

    pub fn hold(&self, claim: Claim) -> io::Result<HeldLock> {
        set_lock(&self.0, Some(claim)).map(|()| HeldLock(Some(self.clone())))
    }

    /// A counter that all holders share. It is the file's length, so it takes no room on the disk.
    pub fn generation(&self) -> io::Result<u64> {
        Ok(self.0.metadata()?.len())
    }

    pub fn advance_generation(&self) -> io::Result<()> {
        self.0.set_len(self.generation()? + 1)
    }
}

impl Drop for HeldLock {
    fn drop(&mut self) {
        if let Some(LockFile(file)) = &self.0 {
            // Closing the file releases it too.
            set_lock(file, None).ok();
        }
    }
}

/// The standard library has no file locks on Android.
#[cfg(unix)]
fn set_lock(file: &File, claim: Option<Claim>) -> io::Result<()> {
    use rustix::fs::{FlockOperation, flock};
    let operation = match claim {
        Some(Claim::Shared) => FlockOperation::LockShared,
        Some(Claim::Exclusive) => FlockOperation::LockExclusive,
        Some(Claim::ExclusiveIfFree) => FlockOperation::NonBlockingLockExclusive,
        None => FlockOperation::Unlock,
    };
    Ok(rustix::io::retry_on_intr(|| flock(file, operation))?)
}

#[cfg(not(unix))]
fn set_lock(file: &File, claim: Option<Claim>) -> io::Result<()> {
    match claim {
        Some(Claim::Shared) => file.lock_shared(),
        Some(Claim::Exclusive) => file.lock(),
        Some(Claim::ExclusiveIfFree) => Ok(file.try_lock()?),
        None => file.unlock(),
    }
}
