use std::collections::HashMap;

use meander_domain::{MeanderError, Result, Secret};
use url::Url;

use super::Meander;
use crate::sync::app_requests;

/// The headers for one request. It is opaque, so that printing it gives no token away.
#[derive(Debug, uniffi::Object)]
pub struct Authorization(Vec<(&'static str, Secret)>);

#[uniffi::export]
impl Authorization {
    /// `Authorization` and `DPoP`. They are good for one request, with that method and URL.
    pub fn headers(&self) -> HashMap<String, String> {
        self.0.iter().map(|(name, value)| ((*name).to_owned(), value.expose().to_owned())).collect()
    }
}

#[uniffi::export]
impl Meander {
    /// Authorises one request of the app's own, renewing the token if need be.
    ///
    /// The URL must be on our server, or on one of the options' `allowed_origins`. A WebSocket's counts as
    /// its HTTP origin.
    pub async fn authorize(&self, method: &str, url: Url) -> Result<Authorization> {
        if !self.0.env.options.allows_origin(&url) {
            return Err(MeanderError::OriginNotAllowed);
        }
        let method = app_requests::parse_method(method)?;
        self.remote(|lifecycle| async move {
            lifecycle.session()?.authorize(&method, &url).await.map(Authorization)
        })
        .await
    }
}
