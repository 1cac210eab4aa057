//! The language that a browser asks for.

use std::convert::Infallible;

use axum::extract::FromRequestParts;
use axum::http::header::ACCEPT_LANGUAGE;
use axum::http::request::Parts;
use meander_domain::{Locale, MeanderError, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Bokmal,
    English,
}

impl Language {
    pub fn pick<T>(self, bokmal: T, english: T) -> T {
        if self == Self::Bokmal { bokmal } else { english }
    }

    /// A refusal as a sentence. Only where that says too little is the detail added, which is in English.
    pub fn explain(self, refusal: &MeanderError) -> String {
        match refusal {
            MeanderError::InvalidArgument { detail } => {
                format!("{} ({detail})", refusal.sentence(self.tag()))
            }
            _ => refusal.sentence(self.tag()),
        }
    }

    pub fn tag(self) -> &'static str {
        self.pick("nb", "en")
    }
}

impl<S: Sync> FromRequestParts<S> for Language {
    type Rejection = Infallible;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, Infallible> {
        let asked = request
            .headers
            .get(ACCEPT_LANGUAGE)
            .and_then(|it| it.to_str().ok()?.split([',', ';']).next());
        let locale = asked.and_then(|tag| Locale::parse(tag).ok()).unwrap_or_default();
        Ok(if locale.reads_norwegian() { Self::Bokmal } else { Self::English })
    }
}
