//! Checks a credential.
//!
//! The slow part, a hash or a provider's answer, comes first. The rest is in the caller's transaction.

use std::net::IpAddr;

use meander_domain::wire::Credential;
use meander_domain::{
    Account, Email, MeanderError, Result, Rule, Secret, SignInFault, SignInMethod,
};
use uuid::Uuid;

use super::{oidc_flows, webauthn};
use crate::actions::joining::accepting::PendingInvitation;
use crate::app::App;
use crate::auth::{strength, throttle};
use crate::federation::supabase;
use crate::store::authentication::identities::{self, Vouched};
use crate::store::authentication::{ceremonies, passwords};
use crate::store::people::accounts;
use crate::store::{Reach, Tx};

/// What a credential has shown.
pub enum Claim {
    /// The password of this account.
    Password(Uuid),
    Passkey {
        user: Uuid,
        passkey: Uuid,
    },
    Outside(Vouched),
    /// Only an invitation's link, with the hash of the password that its reader chose.
    NewPassword(String),
}

impl Claim {
    /// The account that it proves, if there is one.
    pub fn user(&self, tx: &Tx) -> Result<Option<Uuid>> {
        match self {
            Self::Password(user) | Self::Passkey { user, .. } => Ok(Some(*user)),
            Self::Outside(who) => identities::owner(tx, who),
            Self::NewPassword(_) => Ok(None),
        }
    }
}

pub struct Proof {
    pub method: SignInMethod,
    /// Whose it seems to be. Only `confirm` settles that.
    pub user: Option<Uuid>,
    /// The link that came with the credential.
    pub invitation: Option<Secret>,
    pub confirm: Confirm,
}

type Confirm = Box<dyn FnOnce(&Tx) -> Result<Claim> + Send>;

/// `key` is the thumbprint of the key that proved the request.
pub async fn check(app: &App, credential: Credential, key: &str, address: IpAddr) -> Result<Proof> {
    let (method, user, invitation, confirm): (_, _, _, Confirm) = match credential {
        Credential::Password { email, password } => {
            let checked =
                app.check_password(Email::parse(&email)?, None, &password, address).await?;
            (
                SignInMethod::Password,
                Some(checked.user),
                None,
                Box::new(|tx| {
                    let user = accounts::load(tx, checked.confirm(tx)?)?.user;
                    Rule::EmailVerifiedRequiredForEmailAuth
                        .require(user.email_verified_at.is_some())?;
                    Ok(Claim::Password(user.id))
                }),
            )
        }
        Credential::Invitation { link, password } => {
            let confirm = with_invitation(app, link.clone(), &password, address).await?;
            (SignInMethod::Password, None, Some(link), confirm)
        }
        Credential::Provider(result) => {
            let (who, visit, invitation) = oidc_flows::returned(app, key, &result).await?;
            (
                who.method,
                owner_of(app, &who).await?,
                invitation,
                Box::new(move |tx| {
                    ceremonies::finish(tx, visit)?;
                    Ok(Claim::Outside(who))
                }),
            )
        }
        Credential::Supabase { token, invitation } => {
            throttle::count_outside_call(&app.store, address).await?;
            let who = supabase::verify(&app.federation, &token).await?;
            (
                SignInMethod::Supabase,
                owner_of(app, &who).await?,
                invitation,
                Box::new(|_| Ok(Claim::Outside(who))),
            )
        }
        Credential::Passkey(response) => {
            let party = app.webauthn()?;
            let confirm = move |tx: &Tx| {
                let (user, passkey) = webauthn::by_passkey(tx, &party, &response)?;
                Ok(Claim::Passkey { user, passkey })
            };
            // Tried here like the others, as the caller's transaction may hold up every write.
            let trial = confirm.clone();
            let user = app
                .write(Reach::NOBODY, move |tx| trial(tx)?.user(tx).inspect(|_| tx.discard()))
                .await?;
            (SignInMethod::Passkey, user, None, Box::new(confirm))
        }
    };
    Ok(Proof { method, user, invitation, confirm })
}

async fn owner_of(app: &App, who: &Vouched) -> Result<Option<Uuid>> {
    let who = who.clone();
    app.read(Reach::NOBODY, move |tx| identities::owner(tx, &who)).await
}

/// The password is that of the account at the address if it can be, and otherwise a new one.
async fn with_invitation(
    app: &App,
    link: Secret,
    password: &Secret,
    address: IpAddr,
) -> Result<Confirm> {
    let found = app.read(Reach::Everything, move |tx| {
        let invitation = PendingInvitation::find(tx, &link)?;
        let mut owner = None;
        if let Some(existing) = &invitation.existing {
            owner = passwords::hash_of(tx, existing.user.id)?.map(|_| existing.user.id);
        }
        let newcomer = invitation.account_for_a_stranger(tx).map(Account::details);
        Ok((invitation.link.email, owner, newcomer))
    });
    let (email, owner, mut newcomer) = found.await?;
    if owner.is_some() {
        match app.check_password(email, owner, password, address).await {
            Ok(checked) => return Ok(Box::new(|tx| checked.confirm(tx).map(Claim::Password))),
            Err(MeanderError::InvalidCredentials) => {}
            Err(error) => return Err(error),
        }
        if newcomer == Err(SignInFault::AccountInUse.into()) {
            newcomer = Err(MeanderError::InvalidCredentials);
        }
    }
    let hash = app.hasher.hash(strength::check(password, &newcomer?)?).await?;
    Ok(Box::new(|_| Ok(Claim::NewPassword(hash))))
}
