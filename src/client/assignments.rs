use meander_domain::crypto::Bytes;
use meander_domain::wire::{SentAssignment, SentAssignments};
use meander_domain::{FreeText, Result};
use uuid::Uuid;

use super::Meander;
use crate::e2e::{Assignment, Assignments, Inbox, OpenedContent, documents};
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

    /// Asks the server which assignments a member whom the person leads has, from any sender.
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
