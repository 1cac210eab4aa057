//! The commands that name a server, as nobody need be signed in.

use std::time::Duration;

use anyhow::Context;
use axum::http::Uri;
use clap::{Subcommand, ValueEnum};
use meander_core::{Meander, MeanderError, ProviderRequest, SignInMethod, Surface};
use serde_json::json;
use tokio::net::TcpListener;
use url::Url;

use super::status;
use crate::home::{Connection, Home};
use crate::output::Output;
use crate::prompt;

const LOGIN_EXAMPLES: &str = "\
Examples:
  meander login --server https://id.example.org --email kari@example.org
  meander login --server https://id.example.org --email ingrid@example.org --surface admin
  meander login --server https://id.example.org --provider bankid";

#[derive(Subcommand)]
pub enum Command {
    /// Sign in, and sync
    #[command(after_help = LOGIN_EXAMPLES)]
    Login {
        #[command(flatten)]
        session: NewSession,
        /// Sign in by password, from a prompt or standard input
        #[arg(long, required_unless_present = "provider", conflicts_with = "Visit")]
        email: Option<String>,
        #[command(flatten)]
        visit: Visit,
    },
    /// Accept an invitation and sign in. A new account chooses its password
    Accept {
        #[command(flatten)]
        session: NewSession,
        /// The link from the mail
        #[arg(long, value_name = "LINK", allow_hyphen_values = true)]
        invitation: String,
    },
    /// Ask for a link that resets a password, or use one
    ResetPassword {
        #[command(flatten)]
        connection: Connection,
        /// Mail a link to this address
        #[arg(long, required_unless_present = "link", conflicts_with = "link")]
        email: Option<String>,
        /// The link from the mail
        #[arg(long, allow_hyphen_values = true)]
        link: Option<String>,
    },
}

#[derive(clap::Args)]
pub struct NewSession {
    #[command(flatten)]
    connection: Connection,
    /// The product to sign in to
    #[arg(long, default_value = "mobile")]
    surface: Product,
}

#[derive(Clone, Copy, ValueEnum)]
enum Product {
    Mobile,
    Admin,
}

#[derive(clap::Args)]
pub struct Visit {
    /// Sign in through the browser
    #[arg(long)]
    provider: Option<Provider>,
    /// An invitation to accept with that identity
    #[arg(long, value_name = "LINK", allow_hyphen_values = true)]
    invitation: Option<String>,
    /// Attach the identity to the account that is signed in
    #[arg(long, conflicts_with = "invitation")]
    link: bool,
    /// Let the server store the national number
    #[arg(long)]
    share_national_id: bool,
    /// Only print the URL
    #[arg(long)]
    no_browser: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Provider {
    Bankid,
    Vipps,
}

pub async fn run(home: &Home, command: Command) -> anyhow::Result<Output> {
    match command {
        Command::Login { session, email: Some(email), .. } => {
            begin(home, session, async |it| {
                Ok(it.sign_in(&email, prompt::password("Password")?.expose()).await?)
            })
            .await
        }
        Command::Login { session, visit, .. } => {
            begin(home, session, async |it| visit_provider(it, visit).await).await
        }
        Command::Accept { session, invitation } => {
            begin(home, session, async |it| {
                let password =
                    prompt::confirmed_password("Your password, or a new one if you have none")?;
                Ok(it.accept_invitation(&invitation, password.expose()).await?)
            })
            .await
        }
        Command::ResetPassword { connection, email, link } => {
            let meander = home.open_for(&connection, Surface::default()).await?;
            let Some(link) = link else {
                meander.request_password_reset(&email.unwrap_or_default()).await?;
                return Ok(Output::text(
                    json!({}),
                    "If the address has an account, a link is on its way.",
                ));
            };
            meander
                .reset_password(&link, prompt::confirmed_password("New password")?.expose())
                .await?;
            Ok(Output::text(json!({}), "The password is set. Log in with it."))
        }
    }
}

async fn begin(
    home: &Home,
    session: NewSession,
    sign_in: impl AsyncFnOnce(&Meander) -> anyhow::Result<()>,
) -> anyhow::Result<Output> {
    let surface = match session.surface {
        Product::Mobile => Surface::Mobile,
        Product::Admin => Surface::Admin,
    };
    let meander = home.open_for(&session.connection, surface).await?;
    sign_in(&meander).await?;
    home.remember(&session.connection)?;
    status::sync(&meander).await?;
    Ok(status::of(&meander).await)
}

async fn visit_provider(meander: &Meander, visit: Visit) -> anyhow::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let return_to: Url = format!("http://{}/signed-in", listener.local_addr()?).parse()?;
    let provider = if matches!(visit.provider, Some(Provider::Vipps)) {
        SignInMethod::Vipps
    } else {
        SignInMethod::Bankid
    };
    let mut request = ProviderRequest::new(provider, return_to.clone());
    request.invitation = visit.invitation;
    request.links_to_account = visit.link;
    request.shares_national_id = visit.share_national_id;
    let url = meander.begin_provider_sign_in(request).await?;
    eprintln!("open {url}");
    if !visit.no_browser {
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
            return Ok(meander.finish_provider_sign_in(redirect).await?);
        }
    }
}
