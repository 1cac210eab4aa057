//! Erases an account on the server, and then here.

use meander_domain::wire::{Credential, Erased, Erasure};
use meander_domain::{EndReason, MeanderError, Result};
use url::Url;

use super::sign_out::sign_out;
use super::{Lifecycle, providers};
use crate::http::Request;
use crate::platform::{KeyPurpose, PrivateKey};
use crate::session::dpop;

pub async fn erase(lifecycle: &Lifecycle, credential: Credential) -> Result<()> {
    let platform = &lifecycle.env.platform;
    let key = PrivateKey::create(platform, KeyPurpose::Signing)?;
    let outcome = with_key(lifecycle, credential, &key).await;
    key.discard(platform);
    outcome
}

pub async fn after_visit(lifecycle: &Lifecycle, redirect: &Url) -> Result<()> {
    let (credential, key) = providers::proof(&lifecycle.env.platform, redirect)?;
    with_key(lifecycle, credential, &key).await
}

async fn with_key(lifecycle: &Lifecycle, credential: Credential, key: &PrivateKey) -> Result<()> {
    let env = &*lifecycle.env;
    let user_id = env.registry.read()?.current().map(|account| account.user_id);
    let request = Request::post("/v1/erasures", &Erasure { credential, user_id })?;
    let erased: Erased = match dpop::call(env, &request, key).await {
        Ok(erased) => erased,
        Err(offline @ MeanderError::Offline { .. }) => return Err(offline),
        // An earlier try may have taken effect, and with it the credential. The session knows.
        Err(refusal) => {
            let is_erased = lifecycle.sync().await
                == Err(MeanderError::SessionEnded { reason: EndReason::Erased });
            return if is_erased { Ok(()) } else { Err(refusal) };
        }
    };
    match sign_out(lifecycle, Some(erased.user_id), true).await {
        Err(MeanderError::NotFound) => Ok(()),
        outcome => outcome,
    }
}
