//! Moves assignments' ciphertexts, a part at a time. A transfer that is cut off carries on later.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use meander_domain::wire::{AssignmentEntry, Done, Part};
use meander_domain::{MeanderError, Result};
use uuid::Uuid;

use super::avatars;
use super::serial::Serial;
use crate::e2e::SyncWork;
use crate::http::Request;
use crate::session::Session;
use crate::store::Edit;

fn path(assignment: Uuid, number: u32) -> String {
    format!("/v1/assignments/{assignment}/parts/{number}")
}

pub struct Transfer {
    session: Arc<Session>,
    pub serial: Serial,
    completed: AtomicU64,
    /// The assignments' revision when there was last nothing to download.
    whole_at: AtomicU64,
}

impl Transfer {
    pub fn new(session: Arc<Session>) -> Self {
        Self {
            session,
            serial: Serial::default(),
            completed: AtomicU64::default(),
            whole_at: AtomicU64::default(),
        }
    }

    /// Goes up with each whole ciphertext, which gives the next exchange something to say.
    pub fn completed(&self) -> u64 {
        self.completed.load(Ordering::Relaxed)
    }

    pub async fn run(&self) -> Result<()> {
        let both = async {
            self.upload().await?;
            self.download().await?;
            avatars::download_wanted(&self.session).await
        };
        let outcome = self.serial.run(both).await;
        self.session.changed();
        outcome
    }

    async fn upload(&self) -> Result<()> {
        let assignments = self.session.store.read(|tx| {
            Ok(Vec::from_iter(tx.pending_edits().filter(|it| it.upload.is_some()).cloned()))
        })?;
        for Edit { submission, upload, .. } in assignments {
            let Some(upload) = upload.filter(|it| it.uploaded < it.parts) else {
                continue;
            };
            match self.upload_parts(submission.id, upload.uploaded..upload.parts).await {
                // The person can no longer send. The command goes all the same, to be refused for good.
                Err(MeanderError::Forbidden) => self.note_uploaded(submission.id, upload.parts)?,
                outcome => outcome?,
            }
            self.completed.fetch_add(1, Ordering::Relaxed);
        }
        Ok(())
    }

    async fn upload_parts(&self, id: Uuid, numbers: std::ops::Range<u32>) -> Result<()> {
        for number in numbers {
            // A missing part makes the assignment unsendable, so its edit is marked as refused.
            // If the edit was removed along with the part, `refuse` does nothing.
            let Some(bytes) = self.session.store.read(|tx| tx.part(id, number))? else {
                return self
                    .session
                    .store
                    .write(|tx| tx.refuse(id, &MeanderError::InvalidEnvelope));
            };
            self.session
                .call::<Done>(Request::put(&path(id, number), &Part { bytes: bytes.into() })?)
                .await?;
            self.note_uploaded(id, number + 1)?;
        }
        Ok(())
    }

    fn note_uploaded(&self, id: Uuid, count: u32) -> Result<()> {
        self.session.store.write(|tx| {
            tx.amend(id, |edit| {
                if let Some(upload) = &mut edit.upload {
                    upload.uploaded = count;
                }
            })
        })
    }

    async fn download(&self) -> Result<()> {
        let revision = self.session.store.read(|tx| Ok(tx.assignments_revision()))?;
        if self.whole_at.load(Ordering::Relaxed) == revision {
            return Ok(());
        }
        let due = SyncWork::of(&self.session).due_downloads()?;
        if due.is_empty() {
            self.whole_at.store(revision, Ordering::Relaxed);
        }
        for (entry, held) in due {
            match self.download_parts(&entry, held).await {
                // The device's view was stale. The next exchange shows why, and the rest need not wait.
                Err(MeanderError::NotFound | MeanderError::Refused { .. }) => {}
                outcome => outcome?,
            }
        }
        Ok(())
    }

    async fn download_parts(&self, entry: &AssignmentEntry, held: u32) -> Result<()> {
        for number in held..entry.parts {
            let Part { bytes } = self.session.call(Request::get(&path(entry.id, number))).await?;
            let is_kept = self.session.store.write(|tx| {
                // It may have ended while this part was on its way.
                let is_current =
                    tx.find::<AssignmentEntry>(entry.id)?.is_some_and(|it| it.has_content());
                if is_current {
                    tx.add_part(entry.id, number, &bytes)?;
                }
                Ok(is_current)
            })?;
            if !is_kept {
                return Ok(());
            }
        }
        self.completed.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }
}
