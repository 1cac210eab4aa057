//! Proving again who one is: by password, or through the browser.

use meander_core::{Meander, MeanderError, Proof, ProviderRequest, Rule};

use super::browser::{self, Provider};
use crate::prompt;

#[derive(clap::Args)]
pub struct Means {
    /// The account's address, if its session has ended
    #[arg(long)]
    email: Option<String>,
    /// Prove it through the browser, and not by password
    #[arg(long, conflicts_with = "email")]
    provider: Option<Provider>,
    /// Only print the provider's URL
    #[arg(long, requires = "provider")]
    no_browser: bool,
}

impl Means {
    pub async fn ask(self, meander: &Meander) -> anyhow::Result<Proof> {
        if let Some(provider) = self.provider {
            let request = |return_to| ProviderRequest::new(provider.into(), return_to);
            let redirect = browser::through_browser(meander, request, self.no_browser).await?;
            return Ok(Proof::Provider { redirect });
        }
        crate::home::catch_up(meander).await?;
        let own = || Some(meander.state().identity()?.user.email.as_ref()?.as_str().to_owned());
        let unknown =
            || MeanderError::invalid("the account's address is not known here; give --email");
        let email = self.email.or_else(own).ok_or_else(unknown)?;
        Ok(Proof::Password { email, password: prompt::password("Password")?.expose().to_owned() })
    }
}

/// Asks for a one-time code only if the server wants one.
pub async fn prove(meander: &Meander, proof: Proof) -> anyhow::Result<()> {
    match meander.prove(proof.clone(), None).await {
        Err(owed) if owed.rule() == Some(Rule::SecondFactorRequired) => {
            // A provider's answer works once, so there is no second try to add a code to.
            let can_repeat = matches!(proof, Proof::Password { .. });
            let code = can_repeat.then(|| prompt::password("One-time code").ok()).flatten();
            Ok(meander.prove(proof, Some(code.ok_or(owed)?.expose().to_owned())).await?)
        }
        outcome => Ok(outcome?),
    }
}
