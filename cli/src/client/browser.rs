//! An OIDC flow with BankID or Vipps, through the browser and back on loopback.

use std::time::Duration;

use anyhow::Context;
use axum::http::Uri;
use clap::ValueEnum;
use meander_core::{Meander, MeanderError, ProviderRequest, SignInMethod};
use tokio::net::TcpListener;
use url::Url;

#[derive(Clone, Copy, ValueEnum)]
pub enum Provider {
    Bankid,
    Vipps,
}

impl From<Provider> for SignInMethod {
    fn from(provider: Provider) -> Self {
        match provider {
            Provider::Bankid => Self::Bankid,
            Provider::Vipps => Self::Vipps,
        }
    }
}

/// Returns the redirect that the browser came back with. `request` is given where that goes.
pub async fn through_browser(
    meander: &Meander,
    request: impl FnOnce(Url) -> ProviderRequest,
    no_browser: bool,
) -> anyhow::Result<Url> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let return_to: Url = format!("http://{}/signed-in", listener.local_addr()?).parse()?;
    let url = meander.begin_provider_sign_in(request(return_to.clone())).await?;
    eprintln!("open {url}");
    if !no_browser {
        // The URL is printed, so a machine with no browser loses nothing.
        open::that_detached(url.as_str()).ok();
    }

    let (arrivals, mut arrived) = tokio::sync::mpsc::unbounded_channel();
    let page = axum::routing::get(async move |uri: Uri| {
        arrivals.send(uri).ok();
        "Go back to the terminal. Gå tilbake til terminalen.\n"
    });
    tokio::spawn(
        axum::serve(listener, axum::Router::new().route(return_to.path(), page)).into_future(),
    );
    let ours = |uri: &Url| {
        uri.query_pairs().find(|(name, _)| name == "state").map(|(_, state)| state.into_owned())
    };
    loop {
        let uri = tokio::time::timeout(Duration::from_secs(20 * 60), arrived.recv()).await;
        let uri = uri
            .ok()
            .flatten()
            .ok_or(MeanderError::SignInCancelled)
            .context("the browser never came back")?;
        // Any program on this machine can call the port, and must not end the wait.
        let redirect = return_to.join(&uri.to_string())?;
        if ours(&redirect) == ours(&url) {
            return Ok(redirect);
        }
    }
}
