use meander_domain::Result;
use uuid::Uuid;

use super::Meander;
use crate::sync::avatars;

#[uniffi::export]
impl Meander {
    /// Queues the person's picture: a JPEG, PNG or WebP of up to 10 MB and 65 megapixels.
    pub async fn set_avatar(&self, picture: Vec<u8>) -> Result<()> {
        self.change(move |session| avatars::set(session, &picture)).await
    }

    /// Removes the person's picture, offline too.
    pub async fn remove_avatar(&self) -> Result<()> {
        self.change(avatars::remove).await
    }

    /// A member's picture, or the person's own, if they have one.
    ///
    /// It comes from the device if it is there, and otherwise needs the network.
    pub async fn avatar(&self, user_id: Uuid) -> Result<Option<Vec<u8>>> {
        self.remote(|lifecycle| async move {
            avatars::get(&*lifecycle.usable_session()?, user_id).await
        })
        .await
    }
}
