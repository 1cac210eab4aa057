//! Visits to BankID and Vipps. All that a visit needs is stored before the browser opens, as the
//! app may be killed before the person comes back.

use meander_domain::wire::{BeginVisit, Credential, Done, Visit, VisitResult};
use meander_domain::{DAY, MeanderError, Result, Secret, SignInFault, SignInMethod};
use url::Url;

use super::{Lifecycle, sign_in};
use crate::environment::Environment;
use crate::http::Request;
use crate::platform::{KeyPurpose, Platform, PrivateKey};
use crate::session::dpop;
use crate::store::{PendingVisit, Registry, VisitStage};
use crate::sync::LONG_WAIT;

/// Which provider to visit, and what to do with the identity.
#[derive(Clone, uniffi::Record)]
#[uniffi::export(Debug)]
#[non_exhaustive]
pub struct ProviderRequest {
    /// BankID or Vipps.
    pub provider: SignInMethod,
    /// The URL that brings the person back to the app. The server must list it.
    pub return_to: Url,
    /// An invitation link, to accept and to attach the identity by.
    #[uniffi(default)]
    pub invitation: Option<String>,
    /// Whether to attach the identity to the account that is open, and not sign in.
    #[uniffi(default)]
    pub links_to_account: bool,
    /// Whether the person has agreed that the server stores their national number.
    #[uniffi(default)]
    pub shares_national_id: bool,
}

impl ProviderRequest {
    /// A plain sign-in with `provider`.
    pub fn new(provider: SignInMethod, return_to: Url) -> Self {
        Self {
            provider,
            return_to,
            invitation: None,
            links_to_account: false,
            shares_national_id: false,
        }
    }
}

impl std::fmt::Debug for ProviderRequest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ProviderRequest").field("provider", &self.provider).finish_non_exhaustive()
    }
}

fn secret_name(visit: &str) -> String {
    format!("visit-{visit}")
}

/// Returns the URL to open.
pub async fn begin(lifecycle: &Lifecycle, request: ProviderRequest) -> Result<Url> {
    let env = &*lifecycle.env;
    let begin = BeginVisit {
        provider: request.provider,
        return_to: request.return_to,
        invitation: request.invitation.map(Secret::from),
        shares_national_id: request.shares_national_id,
    };
    let visit: Visit = if request.links_to_account {
        lifecycle.session()?.call(Request::post("/v1/me/visits", &begin)?).await?
    } else {
        begin_with_new_key(env, &begin).await?
    };
    let pending = PendingVisit {
        id: visit.state.digest(),
        began_at: env.now(),
        is_link: request.links_to_account,
        stage: VisitStage::Begun,
    };
    let stale = env.registry.update(|directory| {
        let stale: Vec<_> =
            directory.visits.extract_if(.., |it| env.now().since(it.began_at) > DAY).collect();
        directory.visits.push(pending);
        Ok(stale)
    })?;
    for abandoned in &stale {
        env.platform.tolerate("forgetting a visit", forget(&env.platform, abandoned));
    }
    Ok(visit.url)
}

/// The key is kept for the session that the visit leads to.
async fn begin_with_new_key(env: &Environment, begin: &BeginVisit) -> Result<Visit> {
    let key = PrivateKey::create(&env.platform, KeyPurpose::Signing)?;
    let request = Request::post("/v1/visits", begin)?;
    let visit = dpop::call::<Visit>(env, &request, &key).await;
    match &visit {
        Ok(visit) => env.platform.set_secret(&secret_name(&visit.state.digest()), &key)?,
        Err(_) => key.discard(&env.platform),
    }
    visit
}

fn forget(platform: &Platform, visit: &PendingVisit) -> Result<()> {
    if visit.stage == VisitStage::Begun
        && let Some(key) = platform.secret::<PrivateKey>(&secret_name(&visit.id))?
    {
        key.discard(platform);
    }
    platform.delete_secret(&secret_name(&visit.id))
}

pub async fn finish(lifecycle: &Lifecycle, redirect: &Url) -> Result<()> {
    let env = &*lifecycle.env;
    let result = read_redirect(redirect)?;
    let id = result.state.digest();
    let credential = Credential::Provider(result);

    let arrived = tokio::time::Instant::now();
    let _finishing = lifecycle.finishing_visit.lock().await;
    let visit = env.registry.read()?.visits.into_iter().find(|visit| visit.id == id);
    let replaced = match (visit, env.platform.secret::<PrivateKey>(&secret_name(&id))?) {
        (Some(PendingVisit { stage: VisitStage::Finished, .. }), _) => return Ok(()),
        _ if arrived.elapsed() > LONG_WAIT => {
            return Err(MeanderError::offline("no answer in time"));
        }
        (Some(PendingVisit { is_link: true, .. }), _) => {
            lifecycle
                .session()?
                .call::<Done>(Request::post("/v1/me/identities", &credential)?)
                .await?;
            None
        }
        (_, Some(key)) => {
            set_stage(&env.registry, &id, VisitStage::Returned)?;
            sign_in::with_key(lifecycle, credential, None, &key).await?
        }
        // The server refuses this, and knows whether another device began it or nobody did.
        (_, None) => return sign_in::sign_in(lifecycle, credential, None).await,
    };
    let closed = set_stage(&env.registry, &id, VisitStage::Finished)
        .and_then(|()| env.platform.delete_secret(&secret_name(&id)));
    env.platform.tolerate("closing a visit", closed);
    sign_in::follow_up(lifecycle, replaced).await;
    Ok(())
}

/// What a visit proves, and the key that must present it.
pub(super) fn proof(platform: &Platform, redirect: &Url) -> Result<(Credential, PrivateKey)> {
    let result = read_redirect(redirect)?;
    let key = platform.secret(&secret_name(&result.state.digest()))?;
    Ok((Credential::Provider(result), key.ok_or(SignInFault::UnknownState)?))
}

fn read_redirect(redirect: &Url) -> Result<VisitResult> {
    let parameter = |name| {
        redirect.query_pairs().find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
    };
    let result = VisitResult {
        state: parameter("state").ok_or(SignInFault::UnknownState)?.into(),
        code: parameter("code").map(Secret::from),
        error: parameter("error"),
        iss: parameter("iss"),
        callback_of: redirect
            .path()
            .strip_suffix("/callback")
            .and_then(|it| Some(it.rsplit_once("/v1/visits/")?.1.to_owned())),
    };
    // Told apart here, so that leaving is quiet even with no network.
    if result.error.as_deref() == Some("access_denied") {
        return Err(MeanderError::SignInCancelled);
    }
    Ok(result)
}

fn set_stage(registry: &Registry, id: &str, stage: VisitStage) -> Result<()> {
    registry.update(|directory| {
        if let Some(visit) = directory.visits.iter_mut().find(|visit| visit.id == id) {
            visit.stage = stage;
        }
        Ok(())
    })
}
