//! Moves assignments' ciphertexts, a part at a time. A transfer that is cut off carries on later.

use std::sync::atomic::Ordering;

use meander_domain::wire::{AssignmentEntry, Done, Part};
use meander_domain::{MeanderError, Result};
use uuid::Uuid;

use super::Request;
use crate::session::Session;
use crate::store::Edit;

fn path(assignment: Uuid, number: u32) -> String {
    format!("/v1/assignments/{assignment}/parts/{number}")
}

impl Session {
    pub async fn transfer(&self) -> Result<()> {
        let outcome = self
            .lanes
            .transfer
            .run(async {
                self.upload().await?;
                self.download().await
            })
            .await;
        self.changed();
        outcome
    }

    async fn upload(&self) -> Result<()> {
        for Edit { submission, parcel, .. } in self.store.read(|tx| tx.pending_edits())? {
            let Some(parcel) = parcel.filter(|it| it.uploaded < it.parts) else {
                continue;
            };
            match self.upload_parts(submission.id, parcel.uploaded..parcel.parts).await {
                // The person can no longer send. The command goes all the same, to be refused for good.
                Err(MeanderError::Forbidden) => self.note_uploaded(submission.id, parcel.parts)?,
                outcome => outcome?,
            }
            self.lanes.completed.fetch_add(1, Ordering::Relaxed);
        }
        Ok(())
    }

    async fn upload_parts(&self, id: Uuid, numbers: std::ops::Range<u32>) -> Result<()> {
        for number in numbers {
            // Either the edit is gone too, and this changes nothing, or it can never be sent.
            let Some(bytes) = self.store.read(|tx| tx.part(id, number))? else {
                return self.store.write(|tx| tx.refuse(id, &MeanderError::InvalidEnvelope));
            };
            self.call::<Done>(Request::put(&path(id, number), &Part { bytes: bytes.into() })?)
                .await?;
            self.note_uploaded(id, number + 1)?;
        }
        Ok(())
    }

    fn note_uploaded(&self, id: Uuid, count: u32) -> Result<()> {
        self.store.write(|tx| {
            tx.amend(id, |edit| edit.parcel.iter_mut().for_each(|parcel| parcel.uploaded = count))
        })
    }

    async fn download(&self) -> Result<()> {
        for (entry, held) in self.due_downloads()? {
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
            let Part { bytes } = self.call(Request::get(&path(entry.id, number))).await?;
            self.store.write(|tx| tx.add_part(entry.id, number, &bytes))?;
        }
        self.lanes.completed.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }
}
