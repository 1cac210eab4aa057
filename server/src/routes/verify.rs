//! The one call that another service, or the proxy in front of it, makes for each request.

use axum::extract::State;
use axum::http::request::Parts;
use axum::response::IntoResponse;
use meander_domain::{MeanderError, Result};

use super::Routes;
use crate::actions::services::{self, ForwardedRequest, Verified};
use crate::app::App;
use crate::http::{Rejection, credential};

const PATH: &str = "/v1/services/verify";

pub fn routes() -> Routes {
    Routes::new().route(PATH, axum::routing::any(verify))
}

/// Checks an app's request whole: token, proof, replay and session. It takes any method.
///
/// It is given that request's `Authorization` and `DPoP`, and answers with `X-Meander-User`,
/// `-Organization`, `-Role` and `-Permissions`.
#[utoipa::path(get, path = "/v1/services/verify", responses((status = OK)), params(
    ("X-Meander-Service" = String, Header),
    ("X-Forwarded-Method" = String, Header),
    ("X-Forwarded-Proto" = String, Header),
    ("X-Forwarded-Host" = String, Header),
    ("X-Forwarded-Uri" = String, Header),
))]
pub async fn verify(
    State(app): State<App>,
    request: Parts,
) -> Result<impl IntoResponse, Rejection> {
    app.tokens
        .check_service(header(&request, "x-meander-service")?, PATH)
        .map_err(|_| MeanderError::InvalidToken)?;
    let forwarded = |name| header(&request, &format!("x-forwarded-{name}"));
    let request = ForwardedRequest {
        method: forwarded("method")?,
        url: format!("{}://{}{}", forwarded("proto")?, forwarded("host")?, forwarded("uri")?),
        token: credential(&request, "DPoP")?,
        proof: header(&request, "dpop")?,
    };
    let Verified { user, organization, access } = services::verify(&app, request).await?;
    let permissions: Vec<_> = access.permissions.iter().map(ToString::to_string).collect();
    // An empty one is sent too, so that a proxy overwrites whatever the app has put there.
    Ok([
        ("x-meander-user", user.to_string()),
        ("x-meander-organization", organization.map(|it| it.to_string()).unwrap_or_default()),
        ("x-meander-role", access.effective_role.map(|it| it.to_string()).unwrap_or_default()),
        ("x-meander-permissions", permissions.join(",")),
    ])
}

fn header<'a>(request: &'a Parts, name: &str) -> Result<&'a str> {
    let mut values = request.headers.get_all(name).iter();
    match (values.next().map(|it| it.to_str()), values.next()) {
        (Some(Ok(value)), None) => Ok(value),
        _ => Err(MeanderError::InvalidProof {
            detail: format!("the request needs exactly one {name} header"),
        }),
    }
}
