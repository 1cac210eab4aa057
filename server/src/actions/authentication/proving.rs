//! Proving who one is without signing in: afresh in a session, or as an account's owner with none.

use std::net::IpAddr;

use meander_domain::wire::{Credential, Ownership};
use meander_domain::{Account, MeanderError, Rule, Secret};
use uuid::Uuid;

use super::credential_checks::Proof;
use super::{credential_checks, second_factor};
use crate::actions::{Caller, Touches};
use crate::app::App;
use crate::error::{Error, Result};
use crate::store::{Tx, accounts, sessions};

/// A credential and perhaps a one-time code, of which the slow part has been checked.
pub struct Evidence {
    proof: Proof,
    pub user: Uuid,
    code: Option<Secret>,
    /// The thumbprint of the key that presented it.
    key: String,
}

impl Evidence {
    /// Refuses it unless it is of the account that is `meant`, if one is.
    pub async fn check(
        app: &App,
        address: IpAddr,
        key: String,
        Ownership { credential, code, user_id: meant }: Ownership,
    ) -> Result<Self> {
        if matches!(credential, Credential::Invitation { .. }) {
            return Err(Error::invalid("an invitation does not prove whose an account is"));
        }
        let proof = credential_checks::check(app, credential, &key, address).await?;
        let user = proof.user.filter(|it| meant.is_none_or(|meant| meant == *it));
        let user = user.ok_or(MeanderError::InvalidCredentials)?;
        let code = code.filter(|it| !it.expose().trim().is_empty());
        if code.is_some() {
            second_factor::count_attempt(app, user).await?;
        }
        Ok(Self { proof, user, code, key })
    }

    /// Uses it up. Returns whether it held a second factor.
    fn confirm(self, tx: &Tx) -> Result<bool> {
        if (self.proof.confirm)(tx)?.user(tx)? != Some(self.user) {
            return Err(MeanderError::InvalidCredentials.into());
        }
        match &self.code {
            Some(code) => second_factor::use_code(tx, self.user, code).map(|()| true),
            None => Ok(self.proof.method.is_second_factor()),
        }
    }

    /// The account, for its owner to export or erase. It may be closed, but not held by a global admin.
    pub fn into_account(self, tx: &Tx) -> Result<Account> {
        let (user, key) = (self.user, self.key.clone());
        let has_second_factor = self.confirm(tx)?
            || sessions::with_second_factor(tx, user)?.iter().any(|it| it.key_thumbprint == key);
        let account = accounts::load(tx, user)?;
        Rule::SecondFactorRequired.require(has_second_factor || !account.needs_second_factor())?;
        Rule::InactiveUsersExcludedFromAllQueries
            .require(account.is_closed() || !account.user.is_barred)?;
        Ok(account)
    }
}

/// A fresh proof. It also gives the session its second factor, if it holds one.
///
/// `visit_key` is the key that began an OIDC flow with a provider, where that was not the session's own.
pub async fn prove(
    caller: &Caller,
    address: IpAddr,
    flow_key: Option<String>,
    credential: Credential,
    code: Option<Secret>,
) -> Result<()> {
    let caller = caller.proving();
    let session = caller.actor().await?.session;
    let offered = Ownership { credential, code, user_id: Some(session.user_id) };
    let key = flow_key.unwrap_or(session.key_thumbprint);
    let evidence = Evidence::check(&caller.app, address, key, offered).await?;
    let proved = caller.write(Touches::Own, move |tx, actor| {
        if evidence.confirm(tx)? {
            sessions::mark_second_factor(tx, actor.session.id)?;
        } else {
            Rule::SecondFactorRequired
                .require(!actor.session.owes_second_factor(&actor.account))?;
        }
        sessions::mark_proved(tx, actor.session.id)
    });
    proved.await
}
