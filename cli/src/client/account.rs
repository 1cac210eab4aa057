//! A person's rights over their own account.

use std::path::PathBuf;

use clap::{Subcommand, ValueEnum};
use meander_core::{LinkedIdentities, Meander, MeanderError, Proof, SignInMethod};
use serde_json::json;

use super::proof::Means;
use crate::home::write_private;
use crate::output::Output;

#[derive(Subcommand)]
pub enum Command {
    /// Write all that the server holds on you to a file, as JSON. A closed account takes its password
    Export {
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
        #[command(flatten)]
        means: Means,
    },
    /// Erase the account for good, after proving again who you are
    Erase {
        /// Without this, nothing is changed
        #[arg(long)]
        confirm: bool,
        #[command(flatten)]
        means: Means,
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
        Command::Export { out, means } => {
            let export = match meander.export_account().await {
                Err(MeanderError::SessionEnded { .. } | MeanderError::SignedOut) => {
                    meander.export_closed_account(means.ask(meander).await?).await?
                }
                outcome => outcome?,
            };
            write_private(&out, export.as_bytes())?;
            Output::text(json!({}), "")
        }
        Command::Erase { confirm: false, .. } => Output::text(
            json!({ "erased": false }),
            "This ends every membership, and blanks your details for good. Nothing is changed yet: add --confirm \
             to erase.",
        ),
        Command::Erase { means, .. } => {
            match means.ask(meander).await? {
                Proof::Provider { redirect } => {
                    meander.erase_account_with_provider(redirect).await?
                }
                Proof::Password { email, password } => {
                    meander.erase_account(&email, &password).await?
                }
                _ => anyhow::bail!("the command proves by password or provider"),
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

fn identities(linked: &LinkedIdentities) -> Output {
    Output::fields(json!(linked), &["identities", "national_id_consented_at"])
}
