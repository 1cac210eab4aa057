//! Finds out whether a new URL leads to the installation that this device's accounts belong to.

use meander_domain::crypto::{self, Bytes};
use meander_domain::wire::{InstallationChallenge, InstallationProof, base_url};
use meander_domain::{MeanderError, Result};

use super::vault::PendingRevocation;
use crate::environment::Environment;
use crate::http::Request;
use crate::platform::LogLevel;
use crate::store::LocalAccount;

/// Returns once every account that the registry shows is this URL's own. No token goes before.
pub async fn resolve(env: &Environment) -> Result<()> {
    let directory = env.registry.read()?;
    let Some(former_url) = &directory.former_url else { return Ok(()) };

    let mut is_same = false;
    for name in directory.accounts.iter().map(|it| &it.name).chain(&directory.leaving) {
        is_same = is_same || has_issued(env, name).await?;
    }
    let verdict = if is_same { "the same" } else { "another" };
    env.platform.log(LogLevel::Info, format_args!("the new URL leads to {verdict} installation"));
    env.registry.relocate(former_url, is_same)
}

/// It goes by the revocation token, which can be had while the account is locked.
async fn has_issued(env: &Environment, account: &str) -> Result<bool> {
    let secret: Option<PendingRevocation> = env.platform.secret(account)?;
    let Some((secret, user_id)) = secret.zip(LocalAccount::user_in(account)) else {
        return Ok(false);
    };
    let digest = secret.revocation_token.digest();
    let mut challenge = InstallationChallenge {
        user_id,
        url: base_url(&env.options.server).to_owned(),
        nonce: crypto::random::<32>()?.into(),
        code: Bytes::default(),
    };
    challenge.code = challenge.code("device", &digest);
    match env.transport.call(&Request::post("/v1/installation-proofs", &challenge)?).await {
        Ok(InstallationProof { code }) => Ok(code == challenge.code("server", &digest)),
        Err(MeanderError::NotFound) => Ok(false),
        Err(error) => Err(error),
    }
}
