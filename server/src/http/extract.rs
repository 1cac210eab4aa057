//! axum's extractors, refusing in our own words.

use std::net::{IpAddr, SocketAddr};

use axum::body::{Bytes, HttpBody};
use axum::extract::{self, ConnectInfo, FromRequest, FromRequestParts, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use meander_domain::{Limit, MeanderError, Result};
use serde::de::DeserializeOwned;

use super::Rejection;
use crate::app::App;

fn refuse(status: StatusCode, why: String) -> Rejection {
    match status {
        StatusCode::PAYLOAD_TOO_LARGE => Limit::Request.into(),
        _ => MeanderError::invalid(why).into(),
    }
}

/// A JSON body.
pub struct Payload<T>(pub T);

impl<T: DeserializeOwned> FromRequest<App> for Payload<T> {
    type Rejection = Rejection;

    async fn from_request(request: Request, app: &App) -> Result<Self, Rejection> {
        let json = axum::Json::from_request(request, app).await;
        json.map(|it| Self(it.0)).map_err(|why| refuse(why.status(), why.body_text()))
    }
}

/// A form body, as OAuth endpoints take.
pub struct Form<T>(pub T);

impl<T: DeserializeOwned> FromRequest<App> for Form<T> {
    type Rejection = Rejection;

    async fn from_request(request: Request, app: &App) -> Result<Self, Rejection> {
        let form = axum::Form::from_request(request, app).await;
        form.map(|it| Self(it.0)).map_err(|why| refuse(why.status(), why.body_text()))
    }
}

/// A body as it is. One that says it is too large is not read at all.
pub async fn body_within(request: Request, limit: Limit) -> Result<Bytes, Rejection> {
    limit.check(usize::try_from(request.body().size_hint().lower()).unwrap_or(usize::MAX))?;
    axum::body::to_bytes(request.into_body(), limit.most()).await.map_err(|error| {
        let is_too_large = std::error::Error::source(&error)
            .is_some_and(|it| it.is::<http_body_util::LengthLimitError>());
        if is_too_large {
            limit.into()
        } else {
            MeanderError::offline("the body was cut off").into()
        }
    })
}

pub struct Path<T>(pub T);

impl<T: DeserializeOwned + Send> FromRequestParts<App> for Path<T> {
    type Rejection = Rejection;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self, Rejection> {
        let path = extract::Path::from_request_parts(request, app).await;
        path.map(|it| Self(it.0)).map_err(|why| refuse(why.status(), why.body_text()))
    }
}

pub struct Query<T>(pub T);

impl<T: DeserializeOwned> FromRequestParts<App> for Query<T> {
    type Rejection = Rejection;

    async fn from_request_parts(request: &mut Parts, _: &App) -> Result<Self, Rejection> {
        let query = extract::Query::try_from_uri(&request.uri);
        query.map(|it| Self(it.0)).map_err(|why| refuse(why.status(), why.body_text()))
    }
}

/// Where a request came from: the nearest hop that is not one of our own proxies.
pub struct ClientAddress(pub IpAddr);

impl FromRequestParts<App> for ClientAddress {
    type Rejection = Rejection;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self, Rejection> {
        let peer = request.extensions.get::<ConnectInfo<SocketAddr>>();
        let mut address =
            peer.ok_or_else(|| MeanderError::internal("no peer"))?.ip().to_canonical();
        let lists = request.headers.get_all("x-forwarded-for").iter();
        let mut hops = lists.flat_map(|list| list.to_str().unwrap_or_default().split(',')).rev();
        // A proxy on this host is believed about its own peer, and no further back, with no setting.
        let mut is_proxy = address.is_loopback();
        let is_listed =
            |it: &IpAddr| app.config.trusted_proxies.iter().any(|proxy| proxy.contains(it));
        while (std::mem::take(&mut is_proxy) || is_listed(&address))
            && let Some(hop) = hops.next().and_then(forwarded_address)
        {
            address = hop.to_canonical();
        }
        Ok(Self(address))
    }
}

/// Some proxies add the client's port, or put an address in brackets or quotes.
fn forwarded_address(hop: &str) -> Option<IpAddr> {
    let hop = hop.trim().trim_matches('"');
    hop.parse::<SocketAddr>()
        .map(|it| it.ip())
        .or_else(|_| hop.trim_matches(['[', ']']).parse())
        .ok()
}
