//! axum's extractors, refusing in our own words.

use std::net::{IpAddr, SocketAddr};

use axum::extract::{self, ConnectInfo, FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use serde::de::DeserializeOwned;

use super::body::whole_body;
use crate::app::App;
use crate::error::{Error, Result};

/// The reason may quote what was sent, so it is cut.
pub fn refuse(why: impl ToString) -> Error {
    Error::invalid(format_args!("{:.300}", why.to_string()))
}

/// The request, with its body in memory.
async fn loaded(app: &App, mut request: Request) -> Result<Request> {
    *request.body_mut() = whole_body(app, &mut request).await?.into();
    Ok(request)
}

impl FromRequestParts<App> for App {
    type Rejection = Error;

    async fn from_request_parts(_: &mut Parts, app: &App) -> Result<Self> {
        Ok(app.clone())
    }
}

/// A JSON body, of a request or of a reply.
pub struct Json<T>(pub T);

impl<T: DeserializeOwned> FromRequest<App> for Json<T> {
    type Rejection = Error;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let json = axum::Json::from_request(loaded(app, request).await?, app).await;
        json.map(|it| Self(it.0)).map_err(|why| refuse(why.body_text()))
    }
}

impl<T: serde::Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

/// A form body, as OAuth endpoints take.
pub struct Form<T>(pub T);

impl<T: DeserializeOwned> FromRequest<App> for Form<T> {
    type Rejection = Error;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let form = axum::Form::from_request(loaded(app, request).await?, app).await;
        form.map(|it| Self(it.0)).map_err(|why| refuse(why.body_text()))
    }
}

pub struct Path<T>(pub T);

impl<T: DeserializeOwned + Send> FromRequestParts<App> for Path<T> {
    type Rejection = Error;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        let path = extract::Path::from_request_parts(request, app).await;
        path.map(|it| Self(it.0)).map_err(|why| refuse(why.body_text()))
    }
}

pub struct Query<T>(pub T);

impl<T: DeserializeOwned> FromRequestParts<App> for Query<T> {
    type Rejection = Error;

    async fn from_request_parts(request: &mut Parts, _: &App) -> Result<Self> {
        let query = extract::Query::try_from_uri(&request.uri);
        query.map(|it| Self(it.0)).map_err(|why| refuse(why.body_text()))
    }
}

/// Where a request came from: the nearest hop that is not one of our own proxies.
pub struct ClientAddress(pub IpAddr);

impl FromRequestParts<App> for ClientAddress {
    type Rejection = Error;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        let peer = request.extensions.get::<ConnectInfo<SocketAddr>>();
        let mut address = peer.ok_or_else(|| Error::internal("no peer"))?.ip().to_canonical();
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
    let with_port = hop.parse::<SocketAddr>().map(|it| it.ip());
    with_port.or_else(|_| hop.trim_matches(['[', ']']).parse()).ok()
}
