use meander_domain::Result;
use uuid::Uuid;

use super::Meander;
use crate::lifecycle::accounts::{self, AccountSummary};
use crate::lifecycle::sign_out::sign_out;

#[uniffi::export]
impl Meander {
    /// The accounts on this device. Signing in as someone else adds one.
    pub async fn accounts(&self) -> Result<Vec<AccountSummary>> {
        self.local(|lifecycle| accounts::list(&lifecycle.env)).await
    }

    /// Makes another account the current one, offline too. One with the lock on comes up locked.
    pub async fn switch_account(&self, user_id: Uuid) -> Result<()> {
        self.local(move |lifecycle| accounts::switch(lifecycle, user_id)).await
    }

    /// As `sign_out`, for any account on this device.
    #[uniffi::method(default(discard_unsent = false))]
    pub async fn remove_account(&self, user_id: Uuid, discard_unsent: bool) -> Result<()> {
        self.remote(move |lifecycle| async move {
            sign_out(&lifecycle, Some(user_id), discard_unsent).await
        })
        .await
    }
}
