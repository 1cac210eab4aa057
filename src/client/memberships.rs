use std::time::Duration;

use meander_domain::wire::{Done, InvitationPreview, Joined, LinkUse, NewMember};
use meander_domain::{EndReason, MeanderError, Result, Role};
use uuid::Uuid;

use super::Meander;
use crate::http::Request;
use crate::session::Session;
use crate::sync::outbox;

/// How long a call waits for the sync that shows its result.
const SHORT_SYNC: Duration = Duration::from_secs(4);

#[uniffi::export]
impl Meander {
    /// Accepts an invitation link for the open account. That organisation becomes the active one.
    pub async fn join_organization(&self, link: &str) -> Result<()> {
        let request = Request::post("/v1/me/memberships", &LinkUse { link: link.into() })?;
        let id = self.call::<Joined>(request).await?.organization_id;
        self.local(move |lifecycle| lifecycle.session()?.prefer_organization(id)).await?;
        self.sync_briefly().await;
        Ok(())
    }

    /// Asks the server who invites the reader of a link, and to what. It needs no session, and uses nothing up.
    pub async fn preview_invitation(&self, link: &str) -> Result<InvitationPreview> {
        self.send(Request::post("/v1/invitation-previews", &LinkUse { link: link.into() })?).await
    }

    /// Invites someone to the active organisation, where its coordinators may. It needs the network.
    ///
    /// Returns the id that the member list has them under. Inviting again sends a new link.
    pub async fn invite_member(&self, member: NewMember) -> Result<Uuid> {
        #[derive(serde::Deserialize)]
        struct Invited {
            id: Uuid,
        }

        let organization = self.read_in_organization(|_, active| Ok(active)).await?;
        let mut member = member;
        member.role.get_or_insert(Role::PeerMentor);
        let Invited { id } = self
            .call(Request::post(&format!("/v1/organizations/{organization}/invitations"), &member)?)
            .await?;
        self.sync_briefly().await;
        Ok(id)
    }

    /// Ends the person's membership of an organisation. It needs the network.
    ///
    /// It fails with `UnsentChanges` if work or drafts for it have not been delivered. Leaving the last one
    /// closes the account. An organisation's last admin gets `LastAdmin`.
    pub async fn leave_organization(&self, id: Uuid) -> Result<()> {
        // What waits in the outbox goes first, while the organisation still takes it.
        self.sync_briefly().await;
        self.local(move |lifecycle| outbox::check_nothing_unsent(&*lifecycle.session()?, id))
            .await?;
        // What is queued from here on fails in the outbox, where the person sees it.
        self.leave(id, |_, _| Ok(())).await
    }

    /// As `leave_organization`, once the person has agreed to lose what is unsent for it.
    pub async fn leave_discarding_unsent(&self, id: Uuid) -> Result<()> {
        self.leave(id, outbox::discard_unsent).await
    }
}

impl Meander {
    async fn leave(&self, id: Uuid, afterwards: fn(&Session, Uuid) -> Result<()>) -> Result<()> {
        let request = Request::delete(&format!("/v1/me/memberships/{id}"));
        self.remote(move |lifecycle| async move {
            let session = lifecycle.session()?;
            let left = session.call::<Done>(request).await;
            match left.and_then(|_| afterwards(&session, id)) {
                // A sync may hear that the account has closed before this reply comes.
                Err(MeanderError::SessionEnded { reason: EndReason::Deactivated }) => Ok(()),
                outcome => outcome,
            }
        })
        .await?;
        self.sync_briefly().await;
        Ok(())
    }

    async fn sync_briefly(&self) {
        self.0.env.platform.tolerate("sync", self.sync_within(SHORT_SYNC).await);
    }
}
