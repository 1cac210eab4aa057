//! The extractors that say who made a request.

use axum::extract::FromRequestParts;
use axum::http::header::AUTHORIZATION;
use axum::http::request::Parts;
use meander_domain::MeanderError;

use crate::actions::Caller;
use crate::app::App;
use crate::auth::dpop;
use crate::error::{Error, Result};

pub fn credential<'a>(request: &'a Parts, scheme: &str) -> Result<&'a str> {
    let header = request.headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok());
    match header.and_then(|header| header.split_once(' ')) {
        Some((named, credential)) if named.eq_ignore_ascii_case(scheme) => Ok(credential),
        _ => Err(MeanderError::InvalidToken.into()),
    }
}

impl FromRequestParts<App> for Caller {
    type Rejection = Error;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        let token = credential(request, "DPoP")?;
        let claims = app.tokens.verify(token)?;
        let thumbprint = app.proofs.consume(request, Some(token)).await?;
        dpop::require(thumbprint == claims.cnf.jkt, "it is by another key than the token's")?;
        Ok(Self::new(app.clone(), claims))
    }
}

/// The thumbprint of the key that proved a request which has no access token.
pub struct ProvenKey(pub String);

impl FromRequestParts<App> for ProvenKey {
    type Rejection = Error;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        Ok(Self(app.proofs.consume(request, None).await?))
    }
}

/// Another Meander service, by its configured bearer token.
pub struct Service;

impl FromRequestParts<App> for Service {
    type Rejection = Error;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        app.tokens.check_service(credential(request, "Bearer")?, request.uri.path())?;
        Ok(Self)
    }
}
