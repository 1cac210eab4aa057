//! OIDC flows with BankID and Vipps. All that a flow needs is stored before the browser opens, as the
//! app may be killed before the person comes back.

use meander_domain::wire::{BeginOidcFlow, Credential, Done, OidcCallback, OidcFlow};
use meander_domain::{DAY, MeanderError, Result, Secret, SignInFault, SignInMethod};
use url::Url;

use super::{Lifecycle, sign_in};
use crate::environment::Environment;
use crate::http::Request;
use crate::platform::{KeyPurpose, Platform, PrivateKey};
use crate::session::dpop;
use crate::store::{FlowStage, PendingFlow, ProviderPurpose, Registry};
use crate::sync::LONG_WAIT;

/// Which provider to ask, and what to do with the identity.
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
    /// What the identity is to prove, if the person is not to be signed in by it.
    #[uniffi(default)]
    pub purpose: Option<ProviderPurpose>,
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
            purpose: None,
        }
    }
}

impl std::fmt::Debug for ProviderRequest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ProviderRequest").field("provider", &self.provider).finish_non_exhaustive()
    }
}

fn secret_name(flow: &str) -> String {
    format!("visit-{flow}")
}

/// Returns the URL to open.
pub async fn begin(lifecycle: &Lifecycle, request: ProviderRequest) -> Result<Url> {
    let env = &*lifecycle.env;
    if request.purpose.is_some() && (request.links_to_account || request.invitation.is_some()) {
        return Err(MeanderError::invalid(
            "a flow with a purpose links nothing, and takes no invitation",
        ));
    }
    let begin = BeginOidcFlow {
        provider: request.provider,
        return_to: request.return_to,
        invitation: request.invitation.map(Secret::from),
        shares_national_id: request.shares_national_id,
    };
    let flow: OidcFlow = if request.links_to_account {
        lifecycle.session()?.call(Request::post("/v1/me/visits", &begin)?).await?
    } else {
        begin_with_new_key(env, &begin).await?
    };
    let pending = PendingFlow {
        id: flow.state.digest(),
        began_at: env.now(),
        is_link: request.links_to_account,
        purpose: request.purpose,
        stage: FlowStage::Begun,
    };
    let stale = env.registry.update(|directory| {
        let stale: Vec<_> =
            directory.flows.extract_if(.., |it| env.now().since(it.began_at) > DAY).collect();
        directory.flows.push(pending);
        Ok(stale)
    })?;
    for abandoned in &stale {
        env.platform.tolerate("forgetting a flow", forget(&env.platform, abandoned));
    }
    Ok(flow.url)
}

/// The key is kept for the session that the flow leads to.
async fn begin_with_new_key(env: &Environment, begin: &BeginOidcFlow) -> Result<OidcFlow> {
    let key = PrivateKey::create(&env.platform, KeyPurpose::Signing)?;
    let request = Request::post("/v1/visits", begin)?;
    let flow = dpop::call::<OidcFlow>(env, &request, &key).await;
    match &flow {
        Ok(flow) => env.platform.set_secret(&secret_name(&flow.state.digest()), &key)?,
        Err(_) => key.discard(&env.platform),
    }
    flow
}

fn forget(platform: &Platform, flow: &PendingFlow) -> Result<()> {
    if flow.stage == FlowStage::Begun
        && let Some(key) = platform.secret::<PrivateKey>(&secret_name(&flow.id))?
    {
        key.discard(platform);
    }
    platform.delete_secret(&secret_name(&flow.id))
}

/// The flow that this device began with the `state` in `url`, which is the provider's or the redirect.
pub fn flow_of(env: &Environment, url: &Url) -> Result<Option<PendingFlow>> {
    let id = parameter(url, "state").map(|state| Secret::from(state).digest());
    Ok(env.registry.read()?.flows.into_iter().find(|flow| Some(&flow.id) == id.as_ref()))
}

/// Whether `url` ends one of our flows, though it may be another device's.
pub(super) fn is_redirect(env: &Environment, url: &Url) -> Result<bool> {
    Ok(callback_of(url).is_some() || flow_of(env, url)?.is_some())
}

/// Ends a flow that has begun no session.
pub(super) fn close(env: &Environment, flow: &PendingFlow) -> Result<()> {
    set_stage(&env.registry, &flow.id, FlowStage::Finished)?;
    forget(&env.platform, flow)
}

pub(super) async fn finish(lifecycle: &Lifecycle, redirect: &Url) -> Result<()> {
    let env = &*lifecycle.env;
    let result = read_redirect(redirect)?;
    let id = result.state.digest();
    let credential = Credential::Provider(result);

    let arrived = tokio::time::Instant::now();
    let _finishing = lifecycle.finishing_flow.lock().await;
    let flow = flow_of(env, redirect)?;
    let replaced = match (flow, env.platform.secret::<PrivateKey>(&secret_name(&id))?) {
        (Some(PendingFlow { stage: FlowStage::Finished, .. }), _) => return Ok(()),
        _ if arrived.elapsed() > LONG_WAIT => {
            return Err(MeanderError::offline("no answer in time"));
        }
        (Some(PendingFlow { is_link: true, .. }), _) => {
            lifecycle
                .session()?
                .call::<Done>(Request::post("/v1/me/identities", &credential)?)
                .await?;
            None
        }
        (_, Some(key)) => {
            set_stage(&env.registry, &id, FlowStage::Returned)?;
            sign_in::with_key(lifecycle, credential, None, &key).await?
        }
        // This device has no key for the flow, so the sign-in will fail. It is sent anyway, as only the
        // server can say whether another device began the flow or nobody did.
        (_, None) => return sign_in::sign_in(lifecycle, credential, None).await,
    };
    let closed = set_stage(&env.registry, &id, FlowStage::Finished)
        .and_then(|()| env.platform.delete_secret(&secret_name(&id)));
    env.platform.tolerate("closing a flow", closed);
    sign_in::follow_up(lifecycle, replaced).await;
    Ok(())
}

/// What a flow proves, and the key that must present it.
pub(super) fn proof(platform: &Platform, redirect: &Url) -> Result<(Credential, PrivateKey)> {
    let result = read_redirect(redirect)?;
    let key = platform.secret(&secret_name(&result.state.digest()))?;
    Ok((Credential::Provider(result), key.ok_or(SignInFault::UnknownState)?))
}

fn parameter(url: &Url, name: &str) -> Option<String> {
    url.query_pairs().find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
}

/// The provider, if `url` is our server's callback.
fn callback_of(url: &Url) -> Option<&str> {
    Some(url.path().strip_suffix("/callback")?.rsplit_once("/v1/visits/")?.1)
}

fn read_redirect(redirect: &Url) -> Result<OidcCallback> {
    let result = OidcCallback {
        state: parameter(redirect, "state").ok_or(SignInFault::UnknownState)?.into(),
        code: parameter(redirect, "code").map(Secret::from),
        error: parameter(redirect, "error"),
        iss: parameter(redirect, "iss"),
        callback_of: callback_of(redirect).map(str::to_owned),
    };
    // Told apart here, so that leaving is quiet even with no network.
    if result.error.as_deref() == Some("access_denied") {
        return Err(MeanderError::SignInCancelled);
    }
    Ok(result)
}

fn set_stage(registry: &Registry, id: &str, stage: FlowStage) -> Result<()> {
    registry.update(|directory| {
        if let Some(flow) = directory.flows.iter_mut().find(|flow| flow.id == id) {
            flow.stage = stage;
        }
        Ok(())
    })
}
