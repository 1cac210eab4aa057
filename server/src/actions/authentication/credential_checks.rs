//! Checks a credential.
//!
//! The slow part, a hash or a provider's answer, comes first. The rest is in the caller's transaction.

use std::net::IpAddr;

use meander_domain::wire::Credential;
use meander_domain::{Account, Email, MeanderError, Rule, Secret, SignInFault, SignInMethod};
use uuid::Uuid;

use super::{oidc_flows, webauthn};
use crate::actions::joining::accepting::PendingInvitation;
use crate::app::App;
use crate::auth::{strength, throttle};
use crate::error::{Error, Result};
use crate::federation::supabase;
use crate::store::identities::{self, Vouched};
use crate::store::{Reach, Tx, accounts, ceremonies, passwords};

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
                Box::new(|tx| by_password(tx, checked)),
            )
        }
        Credential::Invitation { link, password } => {
            let confirm = with_invitation(app, link.clone(), &password, address).await?;
            (SignInMethod::Password, None, Some(link), confirm)
        }
        Credential::Provider(result) => {
            let (who, flow, invitation) = oidc_flows::returned(app, key, &result).await?;
            let (method, owner) = (who.method, owner_of(app, &who).await?);
            let confirm = move |tx: &Tx| ceremonies::finish(tx, flow).map(|()| Claim::Outside(who));
            (method, owner, invitation, Box::new(confirm))
        }
        Credential::Supabase { token, invitation } => {
            throttle::count_outside_call(&app.store, address).await?;
            let who = supabase::verify(&app.federation, &token).await?;
            let owner = owner_of(app, &who).await?;
            (SignInMethod::Supabase, owner, invitation, Box::new(|_| Ok(Claim::Outside(who))))
        }
        Credential::Passkey(response) => {
            let party = app.webauthn()?;
            let confirm = move |tx: &Tx| {
                let (user, passkey) = webauthn::by_passkey(tx, &party, &response)?;
                Ok(Claim::Passkey { user, passkey })
            };
            // A trial that is rolled back. A bad answer then never reaches the caller's write, which may
            // lock everything.
            let trial = confirm.clone();
            let tried = move |tx: &Tx| trial(tx)?.user(tx).inspect(|_| tx.discard());
            (SignInMethod::Passkey, app.write(Reach::NOBODY, tried).await?, None, Box::new(confirm))
        }
    };
    Ok(Proof { method, user, invitation, confirm })
}

fn by_password(tx: &Tx, checked: throttle::Checked) -> Result<Claim> {
    let user = accounts::load(tx, checked.confirm(tx)?)?.user;
    Rule::EmailVerifiedRequiredForEmailAuth.require(user.email_verified_at.is_some())?;
    Ok(Claim::Password(user.id))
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
            Err(Error::Refused(MeanderError::InvalidCredentials)) => {}
            Err(error) => return Err(error),
        }
        if newcomer == Err(SignInFault::AccountInUse.into()) {
            newcomer = Err(MeanderError::InvalidCredentials.into());
        }
    }
    let hash = app.hasher.hash(strength::check(password, &newcomer?)?).await?;
    Ok(Box::new(|_| Ok(Claim::NewPassword(hash))))
}
