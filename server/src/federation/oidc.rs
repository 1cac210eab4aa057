//! OpenID Connect's code flow, with PKCE, state and nonce.
//!
//! The flow is the `oauth2` crate's. Tokens are checked in `claims`, which Supabase shares. The
//! `openidconnect` crate would refuse one whose `amr` is a string, as BankID's have been.

use meander_domain::wire::OidcCallback;
use meander_domain::{MeanderError, Secret, SignInFault, SignInMethod};
use oauth2::basic::{
    BasicErrorResponse, BasicErrorResponseType, BasicRevocationErrorResponse,
    BasicTokenIntrospectionResponse, BasicTokenType,
};
use oauth2::{
    AuthType, AuthUrl, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointNotSet,
    EndpointSet, HttpRequest, HttpResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl,
    RequestTokenError, Scope, StandardRevocableToken, StandardTokenResponse, TokenResponse,
    TokenUrl,
};
use serde::{Deserialize, Serialize};
use url::Url;

use super::claims::{Claims, require};
use super::{Federation, claims, fetch, in_time, providers, unavailable};
use crate::Provider;
use crate::error::Result;
use crate::store::identities::Vouched;

/// What must be remembered of a flow until its redirect arrives.
#[derive(Clone, Serialize, Deserialize)]
pub struct Flow {
    pub method: SignInMethod,
    pub shares_national_id: bool,
    #[serde(default)]
    is_from_browser: bool,
    nonce: Secret,
    verifier: Secret,
}

#[derive(Deserialize)]
struct Metadata {
    issuer: String,
    authorization_endpoint: AuthUrl,
    token_endpoint: TokenUrl,
    jwks_uri: String,
    userinfo_endpoint: Option<Url>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct IdToken {
    id_token: Secret,
}

impl oauth2::ExtraTokenFields for IdToken {}

type Client<Endpoint> = oauth2::Client<
    BasicErrorResponse,
    StandardTokenResponse<IdToken, BasicTokenType>,
    BasicTokenIntrospectionResponse,
    StandardRevocableToken,
    BasicRevocationErrorResponse,
    Endpoint,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    Endpoint,
>;

/// Fails unless the provider's metadata can be had, and is its own.
pub async fn check(federation: &Federation, method: SignInMethod) -> Result<()> {
    discover(federation, method, false).await.map(drop)
}

async fn discover(
    federation: &Federation,
    method: SignInMethod,
    is_from_browser: bool,
) -> Result<(&Provider, Metadata, Client<EndpointSet>)> {
    let provider = federation.config.providers.get(method).ok_or(SignInFault::NotOffered)?;
    let url = format!("{}/.well-known/openid-configuration", provider.issuer.trim_end_matches('/'));
    let metadata: Metadata = fetch(federation, &url).await?;
    require(metadata.issuer == provider.issuer, SignInFault::WrongIssuer)?;
    // The app claims Vipps's callback, so on a phone a return there would leave the browser.
    let path = if is_from_browser && method == SignInMethod::Vipps {
        "browser-callback"
    } else {
        "callback"
    };
    let client = Client::<EndpointNotSet>::new(ClientId::new(provider.client_id.clone()))
        .set_client_secret(ClientSecret::new(provider.client_secret.expose().to_owned()))
        .set_auth_type(if provider.posts_secret {
            AuthType::RequestBody
        } else {
            AuthType::BasicAuth
        })
        .set_redirect_uri(RedirectUrl::new(format!(
            "{}/v1/visits/{method}/{path}",
            federation.config.issuer()
        ))?)
        .set_auth_uri(metadata.authorization_endpoint.clone())
        .set_token_uri(metadata.token_endpoint.clone());
    Ok((provider, metadata, client))
}

/// Returns the URL to open, and what to remember.
pub async fn begin(
    federation: &Federation,
    method: SignInMethod,
    state: &Secret,
    shares_national_id: bool,
    is_from_app: bool,
) -> Result<(Url, Flow)> {
    let is_from_browser = !is_from_app;
    let (provider, _, client) = in_time(discover(federation, method, is_from_browser)).await?;
    let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
    let nonce = Secret::random()?;
    let scopes = providers::scopes(method, provider, shares_national_id);
    let mut request = client
        .authorize_url(|| CsrfToken::new(state.expose().to_owned()))
        .add_scopes(scopes.into_iter().map(|scope| Scope::new(scope.to_owned())))
        .add_extra_param("nonce", nonce.expose())
        .set_pkce_challenge(challenge);
    if let Some(wanted) = providers::wanted_assurance(method, provider) {
        request = request.add_extra_param("acr_values", wanted);
    }
    // Otherwise the person has to switch back by hand after approving.
    if method == SignInMethod::Vipps && is_from_app {
        request = request.add_extra_param("requested_flow", "app_to_app_v2");
    }
    let (url, _) = request.url();
    Ok((
        url,
        Flow {
            method,
            shares_national_id,
            is_from_browser,
            nonce,
            verifier: verifier.into_secret().into(),
        },
    ))
}

pub async fn finish(
    federation: &Federation,
    flow: &Flow,
    result: &OidcCallback,
) -> Result<Vouched> {
    if let Some(error) = &result.error {
        let code: String =
            error.chars().filter(|it| it.is_ascii_lowercase() || *it == '_').take(40).collect();
        tracing::warn!(provider = %flow.method, code, "a flow ended in the provider's error");
    }
    let code = match (&result.code, result.error.as_deref()) {
        (Some(code), None) => AuthorizationCode::new(code.expose().to_owned()),
        (_, Some("server_error" | "temporarily_unavailable")) => {
            return Err(MeanderError::ProviderUnavailable.into());
        }
        _ => return Err(SignInFault::Unknown.into()),
    };
    in_time(async {
        let (provider, metadata, client) =
            discover(federation, flow.method, flow.is_from_browser).await?;
        let Provider { issuer, client_id, .. } = provider;
        require(result.iss.as_ref().is_none_or(|it| it == issuer), SignInFault::WrongIssuer)?;
        let exchange = client
            .exchange_code(code)
            .set_pkce_verifier(PkceCodeVerifier::new(flow.verifier.expose().to_owned()));
        let http = |request| send(federation.http.clone(), request);
        let tokens = exchange.request_async(&http).await.map_err(|error| match error {
            RequestTokenError::ServerResponse(refusal)
                if *refusal.error() == BasicErrorResponseType::InvalidGrant =>
            {
                SignInFault::AlreadyUsed.into()
            }
            RequestTokenError::ServerResponse(refusal) => unavailable(refusal.error()),
            _ => unavailable("the token endpoint failed"),
        })?;

        let id_token = tokens.extra_fields().id_token.expose();
        let token =
            claims::verify(federation, id_token, &metadata.jwks_uri, issuer, client_id).await?;
        require(token.text("nonce") == Some(flow.nonce.expose()), SignInFault::WrongNonce)?;
        let mut profile = Claims::default();
        if let Some(url) = metadata
            .userinfo_endpoint
            .filter(|_| providers::needs_profile(provider, flow.shares_national_id, &token))
        {
            profile = userinfo(federation, url, tokens.access_token().secret()).await?;
            let is_theirs = token.text("sub").is_some() && profile.text("sub") == token.text("sub");
            require(is_theirs, SignInFault::WrongSubject)?;
        }
        let Flow { method, shares_national_id, .. } = *flow;
        providers::read(&federation.config, provider, method, shares_national_id, &token, &profile)
    })
    .await
}

async fn send(http: reqwest::Client, request: HttpRequest) -> Result<HttpResponse, reqwest::Error> {
    let response = http.execute(request.try_into()?).await?;
    let status = response.status();
    let headers = response.headers().clone();
    let mut reply = HttpResponse::new(response.bytes().await?.to_vec());
    *reply.status_mut() = status;
    *reply.headers_mut() = headers;
    Ok(reply)
}

/// BankID answers with a JWT. It comes straight from them over TLS, as plain JSON would, so its
/// signature adds nothing.
async fn userinfo(federation: &Federation, url: Url, access_token: &str) -> Result<Claims> {
    let request = federation.http.get(url).bearer_auth(access_token);
    let reply = async { request.send().await?.error_for_status()?.text().await };
    let body = Secret::from(reply.await.map_err(unavailable)?);
    let as_jwt = || {
        jsonwebtoken::dangerous::insecure_decode(body.expose().trim()).ok().map(|jwt| jwt.claims)
    };
    let claims = serde_json::from_str(body.expose()).ok().or_else(as_jwt);
    Ok(claims.ok_or_else(|| unavailable("userinfo is neither JSON nor a JWT"))?)
}
