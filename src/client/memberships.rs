use std::time::Duration;

use meander_domain::Result;
use meander_domain::wire::{Done, Joined, LinkUse};
use uuid::Uuid;

use super::Meander;
use crate::http::Request;

/// How long a call waits for the sync that shows its result.
const SHORT_SYNC: Duration = Duration::from_secs(4);

#[uniffi::export]
impl Meander {
    /// Accepts an invitation link for the open account. That organisation becomes the active one.
    pub async fn join_organization(&self, link: &str) -> Result<()> {
        let request = Request::post("/v1/me/memberships", &LinkUse { link: link.into() })?;
        if let Some(id) = self.call::<Joined>(request).await?.organization_id {
            self.local(move |lifecycle| lifecycle.session()?.prefer_organization(id)).await?;
        }
        self.sync_briefly().await;
        Ok(())
    }

    /// Ends the person's membership of an organisation. It needs the network.
    ///
    /// Leaving the last one closes the account. An organisation's last admin gets `LastAdmin`.
    pub async fn leave_organization(&self, id: Uuid) -> Result<()> {
        // What waits in the outbox goes first, while the organisation still takes it.
        self.sync_briefly().await;
        self.call::<Done>(Request::delete(&format!("/v1/me/memberships/{id}"))).await?;
        self.sync_briefly().await;
        Ok(())
    }
}

impl Meander {
    async fn sync_briefly(&self) {
        self.0.env.platform.tolerate("sync", self.sync_within(SHORT_SYNC).await);
    }
}
