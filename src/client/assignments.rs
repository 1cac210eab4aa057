use std::collections::HashMap;

use meander_domain::crypto::Bytes;
use meander_domain::wire::{AssignmentAnswer, AssignmentStep, SentAssignment, SentAssignments};
use meander_domain::{FreeText, Result};
use uuid::Uuid;

use super::Meander;
use crate::e2e::{
    Assignment, Assignments, Inbox, OpenedContent, documents, passing_on, steps, team,
};
use crate::http::Request;

#[uniffi::export]
impl Meander {
    /// Seals up to 10 MB for a peer mentor and queues it, offline too. Returns its id.
    ///
    /// Fails with `KeyChanged` if they have a key that `accept_keys` has not been given.
    pub async fn send_assignment(&self, recipient_id: Uuid, content: Vec<u8>) -> Result<Uuid> {
        self.send_titled_assignment(recipient_id, "", content).await
    }

    /// As `send_assignment`, with a title that is sealed too, and that `assignments` shows.
    pub async fn send_titled_assignment(
        &self,
        recipient_id: Uuid,
        title: &str,
        content: Vec<u8>,
    ) -> Result<Uuid> {
        let content = Bytes::from(content);
        let title = FreeText::parse(Some(title))?;
        self.change(move |session| {
            Assignments::of(session).send(recipient_id, title.as_ref(), &content)
        })
        .await
    }

    /// Takes an assignment back, offline too. Its content is deleted wherever it has come.
    ///
    /// Its sender may, and so may a coordinator who leads its recipient.
    pub async fn recall_assignment(&self, id: Uuid) -> Result<()> {
        self.change(move |session| Assignments::of(session).recall(id)).await
    }

    /// Answers an assignment as its recipient, offline too. Its sender is told.
    ///
    /// `Accepted` may be followed by another answer. `Declined` and `Done` are final.
    pub async fn answer_assignment(&self, id: Uuid, answer: AssignmentAnswer) -> Result<()> {
        self.take_step(id, AssignmentStep::Answer(answer)).await
    }

    /// Asks to become a reader of an open assignment to someone whom the person leads, offline too.
    ///
    /// Its readers are told, and it opens here once one of them has called `hand_over_assignment`.
    pub async fn take_over_assignment(&self, id: Uuid) -> Result<()> {
        self.take_step(id, AssignmentStep::TakeOver).await
    }

    /// Passes an assignment on to the other party's new device, or to a coordinator who has asked, offline too.
    ///
    /// Fails with `KeyChanged` unless their keys still have the `fingerprint` that `keys_of` gave.
    pub async fn hand_over_assignment(&self, id: Uuid, to: Uuid, fingerprint: &str) -> Result<()> {
        let fingerprint = fingerprint.to_owned();
        self.change(move |session| passing_on::hand_over(session, id, to, &fingerprint)).await
    }

    /// Says no to a coordinator's request to take over. They may also withdraw their own.
    pub async fn turn_down_take_over(&self, id: Uuid, user_id: Uuid) -> Result<()> {
        self.take_step(id, AssignmentStep::TurnDown(user_id)).await
    }

    /// The open assignments of those whom the person leads in the active organisation, from any
    /// sender, oldest first. It works offline, and has no title or content.
    pub async fn team_assignments(&self) -> Result<Vec<SentAssignment>> {
        self.read(|session| session.store.read(|tx| team::open_assignments(session, tx))).await
    }

    /// How many assignments are unread in each of the person's organisations, by its id.
    pub async fn unread_counts(&self) -> Result<HashMap<Uuid, u32>> {
        self.read(|session| Inbox::of(session).unread_counts()).await
    }

    /// Asks the server which assignments a member whom the person leads has, declined and done ones too.
    pub async fn assignments_sent_to(&self, user_id: Uuid) -> Result<Vec<SentAssignment>> {
        let organization =
            self.read(|session| session.store.read(|tx| session.organization(tx))).await?;
        let path = format!("/v1/organizations/{organization}/members/{user_id}/assignments");
        Ok(self.call::<SentAssignments>(Request::get(&path)).await?.assignments)
    }

    /// The assignments to and from the person in the active organisation, oldest first.
    pub async fn assignments(&self) -> Result<Vec<Assignment>> {
        self.read(|session| Inbox::of(session).list()).await
    }

    /// At most `limit` of them, newest first. For the next page, `before` is the id of this one's last.
    #[uniffi::method(default(before))]
    pub async fn assignments_page(
        &self,
        limit: u32,
        before: Option<Uuid>,
    ) -> Result<Vec<Assignment>> {
        self.read(move |session| Inbox::of(session).page(limit, before.unwrap_or(Uuid::max())))
            .await
    }

    /// Opens an assignment, offline too. The sender learns that it is read.
    pub async fn open_assignment(&self, id: Uuid) -> Result<OpenedContent> {
        self.change(move |session| Assignments::of(session).open(id)).await
    }

    /// Seals up to 10 MB for any member in view, or for oneself. The app carries the result.
    pub async fn seal_document(&self, recipient_id: Uuid, content: Vec<u8>) -> Result<Vec<u8>> {
        let content = Bytes::from(content);
        self.read(move |session| documents::seal(session, recipient_id, &content)).await
    }

    /// Opens what `seal_document` made, as its recipient or its sender.
    pub async fn open_document(&self, sealed: Vec<u8>) -> Result<OpenedContent> {
        self.read(move |session| documents::open(session, &sealed)).await
    }
}

impl Meander {
    async fn take_step(&self, id: Uuid, step: AssignmentStep) -> Result<()> {
        self.change(move |session| {
            session.store.write(|tx| steps::queue(session, tx, id, step.clone()))
        })
        .await
    }
}
