use meander_domain::Result;
use meander_domain::wire::AccountExport;
use url::Url;
use uuid::Uuid;

use super::Meander;
use crate::http::Request;
use crate::lifecycle::erasure;
use crate::lifecycle::proof::{self, Proof};

#[uniffi::export]
impl Meander {
    /// All that the server holds on the person, as JSON.
    pub async fn export_account(&self) -> Result<String> {
        let export: AccountExport = self.call(Request::get("/v1/me/export")).await?;
        Ok(export.into_json())
    }

    /// As `export_account`, with no session. It is for someone whose account is closed.
    pub async fn export_closed_account(&self, proof: Proof) -> Result<String> {
        self.remote(|lifecycle| async move { proof::export(&lifecycle, proof).await }).await
    }

    /// Erases the account for good, on the server and on every device. It works in any state.
    ///
    /// An organisation's last admin gets `LastAdmin`, and must first appoint another.
    pub async fn erase_account(&self, email: &str, password: &str) -> Result<()> {
        self.erase_by(Proof::Password { email: email.to_owned(), password: password.to_owned() })
            .await
    }

    /// As `erase_account`, with the answer to `begin_passkey_sign_in`.
    pub async fn erase_account_with_passkey(
        &self,
        challenge_id: Uuid,
        credential_json: String,
    ) -> Result<()> {
        self.erase_by(Proof::Passkey { challenge_id, credential_json }).await
    }

    /// As `erase_account`, with the redirect that ends a `begin_provider_sign_in`.
    pub async fn erase_account_with_provider(&self, redirect: Url) -> Result<()> {
        self.erase_by(Proof::Provider { redirect }).await
    }

    /// As `erase_account`, with a Supabase Auth access token.
    pub async fn erase_account_with_supabase(&self, access_token: &str) -> Result<()> {
        self.erase_by(Proof::Supabase { access_token: access_token.to_owned() }).await
    }
}

impl Meander {
    pub(crate) async fn erase_by(&self, proof: Proof) -> Result<()> {
        self.remote(|lifecycle| async move { erasure::erase(&lifecycle, proof).await }).await
    }
}
