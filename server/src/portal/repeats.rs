//! A form that is posted twice, as by a double click, is carried out once. Both posts get the first one's result.

use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::http::{StatusCode, header};
use axum::response::Response;
use futures_util::future::BoxFuture;
use meander_domain::crypto;
use serde::{Deserialize, Serialize};
use tracing::Instrument;
use uuid::Uuid;

use super::visitor::Visitor;
use crate::actions::authentication::browsers;
use crate::app::App;
use crate::error::{Error, Result};

const LONGEST_KEPT: u64 = 256 << 10;

#[derive(Serialize, Deserialize)]
struct Kept {
    status: u16,
    headers: Vec<(String, String)>,
    body: String,
}

pub async fn once(
    visitor: &Visitor,
    handling: BoxFuture<'static, Result<Response>>,
) -> Result<Response> {
    if visitor.form.filled("once").is_none() || !visitor.is_form_ours() {
        return handling.await;
    }
    let post =
        format!("{} {} {}", visitor.browser.expose(), visitor.path, visitor.form.encoded(&[]));
    let id = Uuid::from_slice(&crypto::sha256(post)[..16]).map_err(Error::internal)?;
    // A browser drops the first request when it sends the second, so the work must outlive its request.
    let work = first_or_repeat(visitor.app.clone(), id, handling);
    tokio::spawn(work.in_current_span()).await.map_err(Error::internal)?
}

async fn first_or_repeat(
    app: App,
    id: Uuid,
    handling: BoxFuture<'static, Result<Response>>,
) -> Result<Response> {
    const PAUSE: Duration = Duration::from_millis(100);
    const MOST_PAUSES: usize = 300;
    for _ in 0..MOST_PAUSES {
        match browsers::claim_post(&app, id).await? {
            None => return first(&app, id, handling.await).await,
            Some(kept) if kept.is_empty() => tokio::time::sleep(PAUSE).await,
            Some(kept) => {
                return serde_json::from_slice::<Kept>(&kept)
                    .map_err(Error::internal)?
                    .into_response();
            }
        }
    }
    Err(Error::Unavailable("the first post of this form is still at work"))
}

async fn first(app: &App, id: Uuid, outcome: Result<Response>) -> Result<Response> {
    let kept = match outcome {
        Ok(response) if is_worth_keeping(&response) => Kept::of(response).await?,
        other => return browsers::finish_post(app, id, None).await.and(other),
    };
    let result = serde_json::to_vec(&kept).map_err(Error::internal)?;
    if let Err(error) = browsers::finish_post(app, id, Some(result.into())).await {
        tracing::warn!(error = %error.into_public(), "a form's result was not kept");
    }
    kept.into_response()
}

/// A refused form has changed nothing, and a file can be made again.
fn is_worth_keeping(response: &Response) -> bool {
    response.status().as_u16() < 400
        && !response.headers().contains_key(header::CONTENT_DISPOSITION)
        && response.body().size_hint().upper().is_some_and(|it| it <= LONGEST_KEPT)
}

impl Kept {
    async fn of(response: Response) -> Result<Self> {
        let (parts, body) = response.into_parts();
        let body = axum::body::to_bytes(body, usize::MAX).await.map_err(Error::internal)?;
        let headers = parts
            .headers
            .iter()
            .filter_map(|(name, it)| Some((name.to_string(), it.to_str().ok()?.into())));
        Ok(Self {
            status: parts.status.as_u16(),
            headers: headers.collect(),
            body: String::from_utf8_lossy(&body).into(),
        })
    }

    fn into_response(self) -> Result<Response> {
        let response =
            Response::builder().status(StatusCode::from_u16(self.status).map_err(Error::internal)?);
        let response =
            self.headers.iter().fold(response, |it, (name, value)| it.header(name, value));
        response.body(Body::from(self.body)).map_err(Error::internal)
    }
}
