//! The commands that name a server, as nobody need be signed in.

use clap::{Subcommand, ValueEnum};
use meander_core::{Meander, ProviderRequest, Rule, Surface};
use serde_json::json;
use uuid::Uuid;

use super::browser::{Provider, through_browser};
use super::{devices, status};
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
        #[arg(long, required_unless_present = "provider", conflicts_with = "ProviderLogin")]
        email: Option<String>,
        #[command(flatten)]
        login: ProviderLogin,
    },
    /// Accept an invitation and sign in. A new account chooses its password
    Accept {
        #[command(flatten)]
        session: NewSession,
        /// The link from the mail
        #[arg(long, value_name = "LINK", allow_hyphen_values = true)]
        invitation: String,
        /// Only show who invites you, and to what
        #[arg(long)]
        preview: bool,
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
        /// Only list the account's devices
        #[arg(long, requires = "link")]
        list_devices: bool,
        /// Also revoke this device, and remove every passkey and identity that was added from it
        #[arg(long = "lost-device", value_name = "ID", requires = "link")]
        lost_devices: Vec<Uuid>,
    },
    /// Use a link that moves an account to a new address
    VerifyEmail {
        #[command(flatten)]
        connection: Connection,
        /// The link from the mail
        #[arg(long, allow_hyphen_values = true)]
        link: String,
        /// The link is the old address's, and the move was not yours: hold the account
        #[arg(long)]
        object: bool,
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
pub struct ProviderLogin {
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

pub async fn run(home: &Home, command: Command) -> anyhow::Result<Output> {
    match command {
        Command::Login { session, email: Some(email), .. } => {
            begin(home, session, async |it| {
                Ok(it.sign_in(&email, prompt::password("Password")?.expose()).await?)
            })
            .await
        }
        Command::Login { session, login, .. } => {
            begin(home, session, async |it| sign_in_by_provider(it, login).await).await
        }
        Command::Accept { session, invitation, preview: true } => {
            let meander = home.open_for(&session.connection, Surface::default()).await?;
            Ok(Output::fields(
                json!(meander.preview_invitation(&invitation).await?),
                &["organization", "invited_by", "role", "email", "needs_new_password"],
            ))
        }
        Command::Accept { session, invitation, .. } => {
            begin(home, session, async |it| {
                let password =
                    prompt::confirmed_password("Your password, or a new one if you have none")?;
                Ok(it.accept_invitation(&invitation, password.expose()).await?)
            })
            .await
        }
        Command::VerifyEmail { connection, link, object } => {
            let meander = home.open_for(&connection, Surface::default()).await?;
            if object {
                meander.object_to_email_change(&link).await?;
                return Ok(Output::text(
                    json!({}),
                    "The account is held, and a global admin is told.",
                ));
            }
            meander.verify_email(&link).await?;
            Ok(Output::text(json!({}), "The account has its new address."))
        }
        Command::ResetPassword { connection, email, link, list_devices, lost_devices } => {
            let meander = home.open_for(&connection, Surface::default()).await?;
            let Some(link) = link else {
                meander.request_password_reset(&email.unwrap_or_default()).await?;
                return Ok(Output::text(
                    json!({}),
                    "If the address has an account, a link is on its way.",
                ));
            };
            if list_devices {
                return Ok(devices::table(&meander.devices_for_reset(&link).await?));
            }
            let password = prompt::confirmed_password("New password")?;
            meander.reset_password_after_loss(&link, password.expose(), lost_devices).await?;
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
    match status::sync(&meander).await {
        Err(error) if error.rule() == Some(Rule::SecondFactorRequired) => {
            eprintln!("Your password alone is not enough here. Run `meander prove`.");
        }
        outcome => outcome?,
    }
    Ok(status::of(&meander).await)
}

async fn sign_in_by_provider(meander: &Meander, login: ProviderLogin) -> anyhow::Result<()> {
    let request = |return_to| {
        let mut request =
            ProviderRequest::new(login.provider.unwrap_or(Provider::Bankid).into(), return_to);
        request.invitation = login.invitation;
        request.links_to_account = login.link;
        request.shares_national_id = login.share_national_id;
        request
    };
    let redirect = through_browser(meander, request, login.no_browser).await?;
    Ok(meander.finish_provider_sign_in(redirect).await?)
}
