//! How an error becomes a response.

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use meander_domain::wire::Failure;
use meander_domain::{Limit, MeanderError, Rule, Timestamp};

use crate::error::Error;

/// It only carries the error to [`super::observe`], which has the clock that its body needs.
impl IntoResponse for Error {
    fn into_response(self) -> Response {
        axum::Extension(self.into_public()).into_response()
    }
}

pub fn status_of(error: &MeanderError) -> StatusCode {
    status_and_oauth_code(error).0
}

fn status_and_oauth_code(error: &MeanderError) -> (StatusCode, &'static str) {
    use MeanderError as E;
    match error {
        E::InvalidToken => (StatusCode::UNAUTHORIZED, "invalid_token"),
        E::InvalidProof { .. } => (StatusCode::UNAUTHORIZED, "invalid_dpop_proof"),
        E::InvalidCredentials
        | E::InvalidLink
        | E::SignInRejected { .. }
        | E::SessionEnded { .. } => (StatusCode::BAD_REQUEST, "invalid_grant"),
        E::Forbidden
        | E::Refused {
            rule:
                Rule::OrganizationDataIsolation
                | Rule::GlobalAdminNoOrgData
                | Rule::RoleAssignmentPermission
                | Rule::RoleHierarchyEnforcementOnInvite
                | Rule::SinglePrimaryOrganization
                | Rule::NdaGateForEncryptedContent
                | Rule::FreshProofRequired
                | Rule::SecondFactorRequired,
            ..
        } => (StatusCode::FORBIDDEN, "access_denied"),
        E::Stale { .. } => (StatusCode::CONFLICT, "invalid_request"),
        E::NotFound => (StatusCode::NOT_FOUND, "invalid_request"),
        E::InvalidArgument { .. } | E::UpdateRequired => {
            (StatusCode::BAD_REQUEST, "invalid_request")
        }
        E::LimitExceeded {
            limit:
                Limit::Request
                | Limit::Assignment
                | Limit::AvatarBytes
                | Limit::RosterBytes
                | Limit::RosterText,
        } => (StatusCode::PAYLOAD_TOO_LARGE, "invalid_request"),
        E::TooManyAttempts { .. } => (StatusCode::TOO_MANY_REQUESTS, "slow_down"),
        E::Offline { .. } | E::ProviderUnavailable => {
            (StatusCode::SERVICE_UNAVAILABLE, "temporarily_unavailable")
        }
        E::Storage { .. } | E::Internal { .. } => {
            (StatusCode::INTERNAL_SERVER_ERROR, "server_error")
        }
        _ => (StatusCode::UNPROCESSABLE_ENTITY, "invalid_request"),
    }
}

/// The body for `error`. What went wrong inside the server is for its log alone.
pub fn failure(error: &MeanderError, server_time: Timestamp) -> Failure {
    let (status, code) = status_and_oauth_code(error);
    let problem = match status {
        StatusCode::INTERNAL_SERVER_ERROR => MeanderError::offline("the server failed"),
        _ => error.clone(),
    };
    Failure { error: code.to_owned(), error_description: problem.to_string(), problem, server_time }
}

pub fn render(error: &MeanderError, now: Timestamp, route: &str) -> Response {
    let (mut status, code) = status_and_oauth_code(error);
    // RFC 9449 wants a bad proof answered with 400 at the token endpoint.
    if status == StatusCode::UNAUTHORIZED && route == "/v1/token" {
        status = StatusCode::BAD_REQUEST;
    }
    let mut response = (status, Json(failure(error, now))).into_response();
    if status == StatusCode::UNAUTHORIZED
        && let Ok(challenge) =
            HeaderValue::try_from(format!(r#"DPoP error="{code}", algs="ES256""#))
    {
        response.headers_mut().insert(header::WWW_AUTHENTICATE, challenge);
    }
    if let MeanderError::TooManyAttempts { retry_after_seconds } = error {
        response.headers_mut().insert(header::RETRY_AFTER, (*retry_after_seconds).into());
    }
    response
}
