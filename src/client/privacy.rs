use meander_domain::Result;
use meander_domain::wire::{AccountExport, Credential, PasskeyResponse};
use url::Url;
use uuid::Uuid;

use super::Meander;
use crate::http::Request;
use crate::lifecycle::erasure;

#[uniffi::export]
impl Meander {
    /// All that the server holds on the person, as JSON.
    pub async fn export_account(&self) -> Result<String> {
        let export: AccountExport = self.call(Request::get("/v1/me/export")).await?;
        Ok(export.into_json())
    }

    /// Erases the account for good, on the server and on every device. It works in any state.
    ///
    /// An organisation's last admin gets `LastAdmin`, and must first appoint another.
    pub async fn erase_account(&self, email: &str, password: &str) -> Result<()> {
        self.erase_by(Credential::Password { email: email.to_owned(), password: password.into() })
            .await
    }

    /// As `erase_account`, with the answer to `begin_passkey_sign_in`.
    pub async fn erase_account_with_passkey(
        &self,
        challenge_id: Uuid,
        credential_json: String,
    ) -> Result<()> {
        self.erase_by(Credential::Passkey(PasskeyResponse { challenge_id, credential_json })).await
    }

    /// As `erase_account`, with the redirect that ends a `begin_provider_sign_in`.
    pub async fn erase_account_with_provider(&self, redirect: Url) -> Result<()> {
        self.remote(|lifecycle| async move { erasure::after_visit(&lifecycle, &redirect).await })
            .await
    }

    /// As `erase_account`, with a Supabase Auth access token.
    pub async fn erase_account_with_supabase(&self, access_token: &str) -> Result<()> {
        self.erase_by(Credential::Supabase { token: access_token.into(), invitation: None }).await
    }
}

impl Meander {
    async fn erase_by(&self, credential: Credential) -> Result<()> {
        self.remote(|lifecycle| async move { erasure::erase(&lifecycle, credential).await }).await
    }
}
