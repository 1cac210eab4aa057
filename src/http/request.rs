//! A request to our server, kept whole so that it can be sent again.

use std::time::Duration;

use meander_domain::crypto::Bytes;
use meander_domain::{MeanderError, Result};
use reqwest::Method;
use serde::Serialize;

pub struct Request {
    pub method: Method,
    pub path: String,
    /// The media type and the bytes.
    pub body: Option<(&'static str, Bytes)>,
    /// How long the server means to hold the request before it answers.
    pub patience: Duration,
}

impl Request {
    fn new(method: Method, path: &str, body: Option<(&'static str, Bytes)>) -> Self {
        Self { method, path: path.to_owned(), body, patience: Duration::ZERO }
    }

    pub fn get(path: &str) -> Self {
        Self::new(Method::GET, path, None)
    }

    pub fn delete(path: &str) -> Self {
        Self::new(Method::DELETE, path, None)
    }

    pub fn post(path: &str, body: &impl Serialize) -> Result<Self> {
        let json = serde_json::to_vec(body).map_err(MeanderError::internal)?;
        meander_domain::Limit::Request.check(json.len())?;
        Ok(Self::new(Method::POST, path, Some(("application/json", json.into()))))
    }

    pub fn put(path: &str, body: &impl Serialize) -> Result<Self> {
        Ok(Self { method: Method::PUT, ..Self::post(path, body)? })
    }

    /// A POST as OAuth's endpoints take it.
    pub fn form(path: &str, body: &impl Serialize) -> Result<Self> {
        let form = serde_urlencoded::to_string(body).map_err(MeanderError::internal)?;
        Ok(Self::new(Method::POST, path, Some(("application/x-www-form-urlencoded", form.into()))))
    }
}
