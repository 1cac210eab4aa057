use meander_domain::Result;
use meander_domain::wire::Credential;

use super::Meander;
use crate::lifecycle::sign_in::sign_in;
use crate::lifecycle::sign_out::{self, SignOutCost, sign_out};

#[uniffi::export]
impl Meander {
    /// Signs in by password. It works in every state, and another open account is kept as it is.
    ///
    /// The person's unsent edits and device keys from an earlier session carry over.
    pub async fn sign_in(&self, email: &str, password: &str) -> Result<()> {
        meander_domain::Email::parse(email)?;
        self.sign_in_by(Credential::Password { email: email.to_owned(), password: password.into() })
            .await
    }

    /// Accepts an invitation link and signs in. A new account gets `password`; an existing one must
    /// give the password that it has. The organisation becomes the active one.
    pub async fn accept_invitation(&self, link: &str, password: &str) -> Result<()> {
        self.sign_in_by(Credential::Invitation { link: link.into(), password: password.into() })
            .await
    }

    /// What signing out would cost: unsent work, and assignments that this device alone can open.
    pub async fn sign_out_cost(&self) -> Result<SignOutCost> {
        self.read(sign_out::cost).await
    }

    /// Signs out and erases the account from this device, offline too.
    ///
    /// Fails with `UnsentChanges` if edits are waiting, unless `discard_unsent` is set.
    #[uniffi::method(default(discard_unsent = false))]
    pub async fn sign_out(&self, discard_unsent: bool) -> Result<()> {
        self.remote(
            move |lifecycle| async move { sign_out(&lifecycle, None, discard_unsent).await },
        )
        .await
    }
}

impl Meander {
    pub(super) async fn sign_in_by(&self, credential: Credential) -> Result<()> {
        self.remote(|lifecycle| async move { sign_in(&lifecycle, credential, None).await }).await
    }
}
