use meander_domain::Result;

use super::Meander;
use crate::lifecycle::links::{self, OpenedLink};

#[uniffi::export]
impl Meander {
    /// Takes any URL that has opened the app, or any text that was pasted, and says what it is for.
    ///
    /// A provider's redirect and a verification are finished here. Any other link is left unused.
    pub async fn open_link(&self, link: &str) -> Result<OpenedLink> {
        let link = link.to_owned();
        self.remote(|lifecycle| async move { links::open(&lifecycle, &link).await }).await
    }
}
