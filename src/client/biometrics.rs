use meander_domain::Result;

use super::Meander;
use crate::lifecycle::lock;

#[uniffi::export]
impl Meander {
    /// Turns the biometric lock on. From now the account opens only by `unlock` or a full sign-in.
    pub async fn enable_biometrics(&self) -> Result<()> {
        self.remote(|lifecycle| async move { lock::enable(&lifecycle, false).await }).await
    }

    /// As `enable_biometrics`, but the phone's passcode opens the lock too, and no finger or face
    /// need be enrolled.
    pub async fn enable_biometrics_or_passcode(&self) -> Result<()> {
        self.remote(|lifecycle| async move { lock::enable(&lifecycle, true).await }).await
    }

    /// Turns the biometric lock off. The account must be unlocked.
    pub async fn disable_biometrics(&self) -> Result<()> {
        self.local(lock::disable).await
    }

    /// Locks now, and drops the keys from memory. The biometric lock must be on.
    pub async fn lock(&self) -> Result<()> {
        self.local(lock::lock).await
    }

    /// Prompts for a finger or a face, and resumes the session. It needs no network.
    pub async fn unlock(&self) -> Result<()> {
        self.remote(|lifecycle| async move { lock::unlock(&lifecycle).await }).await
    }
}
