//! A person's rights over their own account.

use std::path::PathBuf;

use clap::{Subcommand, ValueEnum};
use meander_core::{LinkedIdentities, Meander, MeanderError, ProviderRequest, SignInMethod};
use serde_json::json;

use super::visit::{self, Provider};
use crate::home::write_private;
use crate::output::Output;
use crate::prompt;

#[derive(Subcommand)]
pub enum Command {
    /// Write all that the server holds on you to a file, as JSON
    Export {
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// Erase the account for good, after proving again who you are
    Erase {
        /// Without this, nothing is changed
        #[arg(long)]
        confirm: bool,
        /// The account's address, if its session has ended
        #[arg(long)]
        email: Option<String>,
        /// Prove it through the browser, and not by password
        #[arg(long, conflicts_with = "email")]
        provider: Option<Provider>,
        /// Only print the provider's URL
        #[arg(long, requires = "provider")]
        no_browser: bool,
    },
    /// List the linked identities
    Identities,
    /// Unlink an identity, unless it is the last way to sign in
    Unlink { identity: Linked },
    /// Have the server delete your national number
    WithdrawNationalId,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Linked {
    Bankid,
    Vipps,
    Supabase,
}

pub async fn run(meander: &Meander, command: Command) -> anyhow::Result<Output> {
    Ok(match command {
        Command::Export { out } => {
            write_private(&out, meander.export_account().await?.as_bytes())?;
            Output::text(json!({}), "")
        }
        Command::Erase { confirm: false, .. } => Output::text(
            json!({ "erased": false }),
            "This ends every membership, and blanks your details for good. Nothing is changed yet: add --confirm to erase.",
        ),
        Command::Erase { email, provider, no_browser, .. } => {
            match provider {
                Some(provider) => {
                    let request = |return_to| ProviderRequest::new(provider.into(), return_to);
                    let redirect = visit::through_browser(meander, request, no_browser).await?;
                    meander.erase_account_with_provider(redirect).await?;
                }
                None => erase_by_password(meander, email).await?,
            }
            Output::text(json!({ "erased": true }), "The account is erased.")
        }
        Command::Identities => identities(&meander.linked_identities().await?),
        Command::Unlink { identity } => {
            let method = match identity {
                Linked::Bankid => SignInMethod::Bankid,
                Linked::Vipps => SignInMethod::Vipps,
                Linked::Supabase => SignInMethod::Supabase,
            };
            identities(&meander.unlink_identity(method).await?)
        }
        Command::WithdrawNationalId => identities(&meander.withdraw_national_id().await?),
    })
}

async fn erase_by_password(meander: &Meander, email: Option<String>) -> anyhow::Result<()> {
    let own = || Some(meander.state().identity()?.user.email.as_ref()?.as_str().to_owned());
    let unknown = || MeanderError::invalid("the account's address is not known here; give --email");
    let email = email.or_else(own).ok_or_else(unknown)?;
    Ok(meander.erase_account(&email, prompt::password("Password")?.expose()).await?)
}

fn identities(linked: &LinkedIdentities) -> Output {
    Output::fields(json!(linked), &["identities", "national_id_consented_at"])
}
