//! The one call that another service, or the proxy in front of it, makes for each request.

use axum::http::request::Parts;
use axum::response::IntoResponse;
use meander_domain::MeanderError;
use uuid::Uuid;

use crate::actions::operations::services::{self, ForwardedRequest, Verified};
use crate::app::App;
use crate::error::Result;
use crate::http::{Routes, credential};

const PATH: &str = "/v1/services/verify";

pub fn routes() -> Routes {
    Routes::new().route(PATH, axum::routing::any(verify))
}

/// Checks an app's request whole: token, proof, replay and session. It takes any method.
///
/// It is given that request's `Authorization` and `DPoP`, and answers with `X-Meander-User`,
/// `-Organization`, `-Role`, `-Permissions` and `-Scope`. A person with no usable role gets 403.
#[utoipa::path(get, path = "/v1/services/verify", responses((status = OK)), params(
    ("X-Meander-Service" = String, Header),
    ("X-Meander-On-Behalf-Of" = Option<String>, Header),
    ("X-Forwarded-Method" = String, Header),
    ("X-Forwarded-Proto" = String, Header),
    ("X-Forwarded-Host" = String, Header),
    ("X-Forwarded-Uri" = String, Header),
))]
pub async fn verify(app: App, request: Parts) -> Result<impl IntoResponse> {
    app.tokens
        .check_service(header(&request, "x-meander-service")?, PATH)
        .map_err(|_| MeanderError::InvalidToken)?;
    let forwarded = |name| header(&request, &format!("x-forwarded-{name}"));
    let request = ForwardedRequest {
        method: forwarded("method")?,
        url: format!("{}://{}{}", forwarded("proto")?, forwarded("host")?, forwarded("uri")?),
        token: credential(&request, "DPoP")?,
        proof: header(&request, "dpop")?,
        on_behalf_of: on_behalf_of(&request)?,
    };
    let Verified { user, organization, role, permissions, leads } =
        services::verify(&app, request).await?;
    let scope = match leads {
        Some(units) if units.is_empty() => "*".to_owned(),
        units => listed(units.unwrap_or_default()),
    };
    Ok([
        ("x-meander-user", user.to_string()),
        ("x-meander-organization", listed(organization)),
        ("x-meander-role", role.to_string()),
        ("x-meander-permissions", listed(permissions)),
        ("x-meander-scope", scope),
    ])
}

/// Never empty: in place of an empty header, some proxies pass on the one that the app has sent.
fn listed(values: impl IntoIterator<Item: ToString>) -> String {
    let values: Vec<_> = values.into_iter().map(|it| it.to_string()).collect();
    if values.is_empty() { "none".to_owned() } else { values.join(",") }
}

/// What is not exactly one id is refused, as the service might read it otherwise than we do.
fn on_behalf_of(request: &Parts) -> Result<Option<Uuid>> {
    const NAME: &str = "x-meander-on-behalf-of";

    let read = || header(request, NAME).ok()?.parse().ok();
    let is_given = request.headers.contains_key(NAME);
    Ok(is_given.then(|| read().ok_or(MeanderError::Forbidden)).transpose()?)
}

fn header<'a>(request: &'a Parts, name: &str) -> Result<&'a str> {
    let mut values = request.headers.get_all(name).iter();
    match (values.next().map(|it| it.to_str()), values.next()) {
        (Some(Ok(value)), None) => Ok(value),
        _ => Err(MeanderError::InvalidProof {
            detail: format!("the request needs exactly one {name} header"),
        }
        .into()),
    }
}
