use meander_domain::wire::{
    Credential, Done, LinkedIdentities, Methods, NewPasskey, Passkey, PasskeyChallenge,
    PasskeyResponse, Passkeys,
};
use meander_domain::{MeanderError, Result, Secret, SignInMethod};
use url::Url;
use uuid::Uuid;

use super::Meander;
use crate::http::Request;
use crate::lifecycle::proof::{self, Proof};
use crate::lifecycle::sign_in::sign_in;
use crate::lifecycle::{ProviderRequest, links, providers};

#[uniffi::export]
impl Meander {
    /// The ways to sign in that the server offers. Offline it gives those that it last did.
    pub async fn sign_in_methods(&self) -> Result<Vec<SignInMethod>> {
        let mut methods = match self.send(Request::get("/v1/sign-in-methods")).await {
            Ok(Methods { methods }) => methods,
            Err(offline @ MeanderError::Offline { .. }) => {
                let remembered = self.directory().await?.methods;
                return if remembered.is_empty() { Err(offline) } else { Ok(remembered) };
            }
            Err(error) => return Err(error),
        };
        methods.retain(|method| *method != SignInMethod::Unknown);
        self.local(|lifecycle| {
            lifecycle.env.registry.update(|directory| {
                directory.methods.clone_from(&methods);
                Ok(())
            })?;
            Ok(methods)
        })
        .await
    }

    /// How the current account last signed in, or else the last person on this device did.
    pub async fn last_sign_in_method(&self) -> Result<Option<SignInMethod>> {
        let directory = self.directory().await?;
        Ok(directory.current().map(|account| account.method).or(directory.last_method))
    }

    /// Proves again who the signed-in person is, perhaps with a one-time `code`.
    ///
    /// Call it when another call is refused with `fresh_proof_required` or `second_factor_required`,
    /// and then repeat that call. It fails with the latter itself if it needs a code and has none.
    #[uniffi::method(default(code = None))]
    pub async fn prove(&self, proof: Proof, code: Option<String>) -> Result<()> {
        let code = code.map(Secret::from);
        self.remote(|lifecycle| async move { proof::prove(&lifecycle, proof, code).await }).await
    }

    /// Begins an OIDC flow with BankID or Vipps, and returns the URL to open in a browser.
    pub async fn begin_provider_sign_in(&self, request: ProviderRequest) -> Result<Url> {
        self.remote(|lifecycle| async move { providers::begin(&lifecycle, request).await }).await
    }

    /// Finishes a flow with the URL that the browser came back to, even after the app was killed.
    ///
    /// The same URL a second time does nothing.
    pub async fn finish_provider_sign_in(&self, redirect: Url) -> Result<()> {
        self.remote(|lifecycle| async move { links::finish_flow(&lifecycle, redirect).await })
            .await
            .map(drop)
    }

    /// Exchanges a Supabase Auth access token for a session. The first time, an `invitation` link
    /// says whose account it is.
    #[uniffi::method(default(invitation = None))]
    pub async fn sign_in_with_supabase(
        &self,
        access_token: &str,
        invitation: Option<String>,
    ) -> Result<()> {
        self.sign_in_by(Credential::Supabase {
            token: access_token.into(),
            invitation: invitation.map(Secret::from),
        })
        .await
    }

    /// Attaches a Supabase Auth identity to the open account.
    pub async fn link_supabase(&self, access_token: &str) -> Result<()> {
        let credential = Credential::Supabase { token: access_token.into(), invitation: None };
        self.call::<Done>(Request::post("/v1/me/identities", &credential)?).await.map(drop)
    }

    /// Asks the server which BankID, Vipps and Supabase identities sign in to the account.
    pub async fn linked_identities(&self) -> Result<LinkedIdentities> {
        self.call(Request::get("/v1/me/identities")).await
    }

    /// Unlinks an identity, unless it is the last way to sign in. Returns what is left.
    pub async fn unlink_identity(&self, method: SignInMethod) -> Result<LinkedIdentities> {
        self.call(Request::delete(&format!("/v1/me/identities/{method}"))).await
    }

    /// Withdraws the consent to storing the national number, which the server then deletes.
    pub async fn withdraw_national_id(&self) -> Result<LinkedIdentities> {
        self.call(Request::delete("/v1/me/national-id")).await
    }

    /// Begins to sign in by passkey. No address is needed.
    pub async fn begin_passkey_sign_in(&self) -> Result<PasskeyChallenge> {
        self.send(Request::post("/v1/passkey-challenges", &())?).await
    }

    /// Signs in with the authenticator's answer, as WebAuthn's JSON.
    pub async fn finish_passkey_sign_in(
        &self,
        challenge_id: Uuid,
        credential_json: String,
    ) -> Result<()> {
        self.sign_in_by(Credential::Passkey(PasskeyResponse { challenge_id, credential_json }))
            .await
    }

    /// As `finish_passkey_sign_in`, and accepts an invitation link as the passkey's owner.
    pub async fn accept_invitation_with_passkey(
        &self,
        link: &str,
        challenge_id: Uuid,
        credential_json: String,
    ) -> Result<()> {
        let credential = Credential::Passkey(PasskeyResponse { challenge_id, credential_json });
        let link = Some(link.into());
        self.remote(|lifecycle| async move { sign_in(&lifecycle, credential, link).await }).await
    }

    /// Begins to add a passkey to the open account. It takes a sign-in or a `prove` in the last 15 minutes.
    pub async fn begin_passkey_registration(&self) -> Result<PasskeyChallenge> {
        self.call(Request::post("/v1/me/passkey-challenges", &())?).await
    }

    /// Adds the passkey that the authenticator made, under a `name` that the person will know.
    pub async fn finish_passkey_registration(
        &self,
        challenge_id: Uuid,
        credential_json: String,
        name: &str,
    ) -> Result<()> {
        let new = NewPasskey {
            name: name.to_owned(),
            response: PasskeyResponse { challenge_id, credential_json },
        };
        self.call::<Passkeys>(Request::post("/v1/me/passkeys", &new)?).await.map(drop)
    }

    /// Asks the server for the account's passkeys.
    pub async fn passkeys(&self) -> Result<Vec<Passkey>> {
        Ok(self.call::<Passkeys>(Request::get("/v1/me/passkeys")).await?.passkeys)
    }

    /// Removes a passkey, unless it is the last way to sign in.
    pub async fn remove_passkey(&self, id: Uuid) -> Result<()> {
        self.call::<Passkeys>(Request::delete(&format!("/v1/me/passkeys/{id}"))).await.map(drop)
    }
}
