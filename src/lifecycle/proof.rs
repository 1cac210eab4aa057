//! Proves who the person is without signing in.

use meander_domain::wire::{
    AccountExport, Credential, Done, FreshProof, Ownership, PasskeyResponse,
};
use meander_domain::{Result, Secret};
use serde::de::DeserializeOwned;
use url::Url;
use uuid::Uuid;

use super::{Lifecycle, providers};
use crate::http::Request;
use crate::platform::{KeyPurpose, Platform, PrivateKey};
use crate::session::dpop;

/// Any of the ways that a person signs in.
#[derive(Clone, uniffi::Enum)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub enum Proof {
    /// The account's address and password.
    Password {
        /// The address.
        email: String,
        /// The password.
        password: String,
    },
    /// A passkey's answer to `begin_passkey_sign_in`.
    Passkey {
        /// The challenge.
        challenge_id: Uuid,
        /// The authenticator's answer, as WebAuthn's JSON.
        credential_json: String,
    },
    /// The end of a `begin_provider_sign_in`.
    Provider {
        /// The URL that the browser came back to.
        redirect: Url,
    },
    /// A Supabase Auth session.
    Supabase {
        /// Its access token.
        access_token: String,
    },
}

impl std::fmt::Debug for Proof {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Proof").finish_non_exhaustive()
    }
}

impl Proof {
    /// The credential and, after an OIDC flow with a provider, the key that must present it.
    fn open(self, platform: &Platform) -> Result<(Credential, Option<PrivateKey>)> {
        let credential = match self {
            Self::Provider { redirect } => {
                return providers::proof(platform, &redirect).map(|(it, key)| (it, Some(key)));
            }
            Self::Password { email, password } => {
                Credential::Password { email, password: password.into() }
            }
            Self::Passkey { challenge_id, credential_json } => {
                Credential::Passkey(PasskeyResponse { challenge_id, credential_json })
            }
            Self::Supabase { access_token } => {
                Credential::Supabase { token: access_token.into(), invitation: None }
            }
        };
        Ok((credential, None))
    }
}

/// Gives the open session a fresh proof.
pub async fn prove(lifecycle: &Lifecycle, proof: Proof, code: Option<Secret>) -> Result<()> {
    let (env, session) = (&*lifecycle.env, lifecycle.session()?);
    let (credential, flow_key) = proof.open(&env.platform)?;
    let url = env.transport.url(&Request::get(FreshProof::PATH))?;
    let flow_proof = flow_key
        .map(|key| dpop::sign(env, &key, dpop::Subject::new("POST", &url, None)))
        .transpose()?;
    let request = Request::post(FreshProof::PATH, &FreshProof { credential, code, flow_proof })?;
    session.call::<Done>(request).await?;
    // A token from before the second factor names no role on the admin surface.
    session.forget_tokens()?;
    lifecycle.schedule.nudge();
    Ok(())
}

pub async fn export(lifecycle: &Lifecycle, proof: Proof) -> Result<String> {
    as_owner(lifecycle, "/v1/exports", proof).await.map(AccountExport::into_json)
}

/// Calls a route that takes a credential and no session, for the current account if there is one.
pub(super) async fn as_owner<T: DeserializeOwned>(
    lifecycle: &Lifecycle,
    path: &str,
    proof: Proof,
) -> Result<T> {
    let env = &*lifecycle.env;
    let (credential, flow_key) = proof.open(&env.platform)?;
    let user_id = env.registry.read()?.current().map(|account| account.user_id);
    let request = Request::post(path, &Ownership { credential, code: None, user_id })?;
    // With the open session's key, a second factor that this session has given counts here too.
    let session_key = || Some(lifecycle.session().ok()?.credentials().proof_key.clone());
    if let Some(key) = flow_key.or_else(session_key) {
        return dpop::call(env, &request, &key).await;
    }
    let key = PrivateKey::create(&env.platform, KeyPurpose::Signing)?;
    let outcome = dpop::call(env, &request, &key).await;
    key.discard(&env.platform);
    outcome
}
