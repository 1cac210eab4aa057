use meander_domain::Result;

use super::Meander;
use crate::needs::{self, Need};

#[uniffi::export]
impl Meander {
    /// What waits for the person in any of their organisations: keys to accept, a device to approve, a
    /// request to take over, an agreement to sign, or a certificate that is running out.
    pub async fn needs(&self) -> Result<Vec<Need>> {
        self.read(|session| session.store.read(|tx| needs::list(session, tx))).await
    }
}
