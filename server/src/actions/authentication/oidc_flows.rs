//! OIDC flows with BankID and Vipps, and attaching an outside identity to an account.
//!
//! The provider sends the browser to our callback, which passes its code on to the app, and the app
//! hands it in with the key that began the flow. So no cookie is needed, and a flow that someone
//! else began can never sign them in as the person who completed it.

use std::net::IpAddr;

use SignInMethod::{Bankid, Passkey, Password, Supabase, Vipps};
use meander_domain::effects::CredentialId;
use meander_domain::wire::{
    BeginOidcFlow, Credential, Methods, OidcCallback, OidcFlow, is_loopback,
};
use meander_domain::{Secret, SignInFault, SignInMethod, crypto};
use serde::{Deserialize, Serialize};
use url::Url;
use uuid::Uuid;

use super::linking;
use crate::actions::joining::accepting::PendingInvitation;
use crate::actions::{Caller, Touches};
use crate::app::App;
use crate::auth::throttle;
use crate::error::{Error, Result};
use crate::federation::{oidc, supabase};
use crate::notify::{self, Letter};
use crate::store::identities::{self, Vouched};
use crate::store::{Reach, ceremonies, credentials, sessions};

#[derive(Serialize, Deserialize)]
struct Pending {
    flow: oidc::Flow,
    key_thumbprint: String,
    return_to: Url,
    invitation: Option<Secret>,
}

fn id_of(state: &Secret) -> Uuid {
    Uuid::from_bytes(crypto::sha256(state.expose()).as_chunks().0[0])
}

/// Begins a flow that attaches the identity to the caller's account.
pub async fn begin_link(
    caller: &Caller,
    address: IpAddr,
    request: BeginOidcFlow,
) -> Result<OidcFlow> {
    let key = key_for_linking(caller).await?;
    begin(&caller.app, address, key, BeginOidcFlow { invitation: None, ..request }).await
}

/// It refuses early, before the person has been through a provider for nothing.
async fn key_for_linking(caller: &Caller) -> Result<String> {
    let actor = caller.actor().await?;
    actor.require_fresh_proof(caller.app.now())?;
    Ok(actor.session.key_thumbprint)
}

/// Begins a flow that only the holder of this key can finish.
pub async fn begin(
    app: &App,
    address: IpAddr,
    key_thumbprint: String,
    request: BeginOidcFlow,
) -> Result<OidcFlow> {
    let BeginOidcFlow { provider, return_to, invitation, shares_national_id } = request;
    // Any loopback URL is allowed, as a command-line client picks its port at run time (RFC 8252).
    let is_app = app.config.apps.redirects.contains(&return_to);
    let is_portal =
        return_to.as_str().starts_with(&format!("{}/admin/returned/", app.config.issuer()));
    let is_own = is_app || is_portal || (return_to.scheme() == "http" && is_loopback(&return_to));
    if !is_own {
        return Err(Error::invalid("return_to is not among the server's apps.redirects"));
    }
    throttle::count_outside_call(&app.store, address).await?;
    // A bad invitation is refused now, and not after the person has been through BankID.
    if let Some(link) = invitation.clone() {
        app.read(Reach::Everything, move |tx| PendingInvitation::find(tx, &link)).await?;
    }
    let state = Secret::random()?;
    let (url, flow) =
        oidc::begin(&app.federation, provider, &state, shares_national_id, is_app).await?;
    let id = id_of(&state);
    app.write(Reach::NOBODY, move |tx| {
        ceremonies::begin(tx, id, &Pending { flow, key_thumbprint, return_to, invitation })
    })
    .await?;
    Ok(OidcFlow { state, url })
}

/// Who came back from a flow that `key` began, with the flow's id and invitation.
pub async fn returned(
    app: &App,
    key: &str,
    result: &OidcCallback,
) -> Result<(Vouched, Uuid, Option<Secret>)> {
    let id = id_of(&result.state);
    let key = key.to_owned();
    let pending = app.read(Reach::NOBODY, move |tx| match ceremonies::state::<Pending>(tx, id)? {
        pending if pending.key_thumbprint == key => {
            ceremonies::check_open(tx, id)?;
            Ok(pending)
        }
        _ => Err(SignInFault::OtherDevice.into()),
    });
    let Pending { flow, invitation, .. } = pending.await?;
    if result.callback_of.as_ref().is_some_and(|it| *it != flow.method.to_string()) {
        return Err(SignInFault::WrongIssuer.into());
    }
    Ok((oidc::finish(&app.federation, &flow, result).await?, id, invitation))
}

/// Attaches the identity from a flow, or from a Supabase token, to the caller's account.
pub async fn link_identity(caller: &Caller, credential: Credential) -> Result<()> {
    let key = key_for_linking(caller).await?;
    let (who, flow) = match &credential {
        Credential::Provider(result) => {
            returned(&caller.app, &key, result).await.map(|(who, flow, _)| (who, Some(flow)))?
        }
        Credential::Supabase { token, .. } => {
            (supabase::verify(&caller.app.federation, token).await?, None)
        }
        _ => return Err(Error::invalid("only a provider's identity can be attached")),
    };
    let linked = caller.write(Touches::Own, move |tx, actor| {
        if let Some(flow) = flow {
            ceremonies::finish(tx, flow)?;
        }
        if who.method.is_second_factor() {
            sessions::mark_second_factor(tx, actor.session.id)?;
        }
        let is_new = identities::owner(tx, &who)?.is_none();
        let account = linking::link(tx, actor.account, &who)?;
        credentials::mark_used(tx, &actor.session, &CredentialId::Identity(who.authority), is_new)?;
        if is_new { notify::owner(tx, &account.user, &Letter::NewCredential, None) } else { Ok(()) }
    });
    linked.await?;
    Ok(())
}

pub fn offered_methods(app: &App) -> Methods {
    let is_offered = |method: &SignInMethod| match method {
        Password => true,
        Passkey => app.webauthn().is_ok(),
        Supabase => app.config.supabase.is_some(),
        provider => app.config.providers.get(*provider).is_some(),
    };
    let all = [Password, Bankid, Vipps, Passkey, Supabase];
    Methods { methods: all.into_iter().filter(is_offered).collect() }
}

/// Where the browser goes on to, with what the provider sent.
pub async fn return_url(app: &App, provider: SignInMethod, result: &OidcCallback) -> Result<Url> {
    let id = id_of(&result.state);
    let Pending { flow, mut return_to, .. } =
        app.read(Reach::NOBODY, move |tx| ceremonies::state(tx, id)).await?;
    // One provider's code must never be taken to the other's token endpoint.
    if flow.method != provider {
        return Err(SignInFault::WrongIssuer.into());
    }
    let OidcCallback { state, code, error, iss, .. } = result;
    let passed = [
        ("state", Some(state.expose())),
        ("code", code.as_ref().map(Secret::expose)),
        ("error", error.as_deref()),
        ("iss", iss.as_deref()),
    ];
    return_to
        .query_pairs_mut()
        .extend_pairs(passed.into_iter().filter_map(|(name, value)| Some((name, value?))));
    Ok(return_to)
}
