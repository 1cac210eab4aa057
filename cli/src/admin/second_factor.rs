//! One-time codes. Like a password, a code never comes from an argument.

use clap::Subcommand;
use meander_server::api::{
    CodeEnrolment, FactorReset, RecoveryCodes, SecondFactor, Subject, Version,
};
use reqwest::Method;
use serde_json::json;
use uuid::Uuid;

use super::api::Api;
use crate::output::Output;
use crate::prompt;

#[derive(Subcommand)]
pub enum Command {
    /// Give a code from the app, or a recovery code
    Give {
        /// The id that `enrol` printed, for the first code
        #[arg(long, value_name = "ID")]
        enrolment: Option<Uuid>,
    },
    /// Make a secret for an authenticator app
    Enrol,
    /// Remove someone's codes, passkeys and BankID, so that they can enrol anew. Global admins only
    Reset { email: String },
}

pub async fn run(api: &Api, command: Command, version: Option<Version>) -> anyhow::Result<Output> {
    Ok(match command {
        Command::Give { enrolment } => {
            let given = SecondFactor { code: prompt::password("Code")?, enrolment };
            let codes: RecoveryCodes =
                api.call(Method::POST, "/v1/me/second-factor", &given).await?;
            Output::fields(json!(codes), &["recovery_codes"])
        }
        Command::Enrol => {
            let enrolment: CodeEnrolment =
                api.call(Method::POST, "/v1/me/code-enrolments", &()).await?;
            Output::fields(json!(enrolment), &["id", "secret", "url"])
        }
        Command::Reset { email } => {
            let reset: FactorReset = api
                .call(
                    Method::POST,
                    "/v1/second-factor-resets",
                    &Subject { version, ..Subject::new(email.as_str().into()) },
                )
                .await?;
            Output::fields(json!(reset), &["id", "removed", "is_sent_password_link"])
        }
    })
}
