//! Beginning, renewing and ending a session.

use std::net::IpAddr;

use meander_domain::wire::{AccessToken, Credential, Refresh, SignIn, SignedIn, TokenForm};
use meander_domain::{
    Account, Email, EndReason, MeanderError, Name, Password, Result, Rule, Secret, SignInMethod,
};
use uuid::Uuid;

use super::visits::{self, Admission};
use super::{inviting, linking, save, webauthn};
use crate::app::App;
use crate::auth::{Tokens, dpop, throttle};
use crate::store::sessions::{self, Session};
use crate::store::{Attribution, Tx, accounts, devices, passwords};

/// Signs in. The session is bound to the key of the request's DPoP proof.
pub async fn sign_in(app: &App, address: IpAddr, key: String, request: SignIn) -> Result<SignedIn> {
    let (method, admit) = match request.credential.clone() {
        Credential::Password { email, password } => {
            (SignInMethod::Password, by_password(app, &email, &password, address).await?)
        }
        Credential::Invitation { link, password } => {
            (SignInMethod::Password, by_invitation(app, link, &password, address).await?)
        }
        Credential::Provider(result) => visits::by_provider(app, &key, &result).await?,
        Credential::Supabase { token, invitation } => {
            (SignInMethod::Supabase, visits::by_supabase(app, address, &token, invitation).await?)
        }
        Credential::Passkey(response) => {
            let webauthn = app.webauthn()?;
            let admit: Admission =
                Box::new(move |tx| webauthn::by_passkey(tx, &webauthn, &response));
            (SignInMethod::Passkey, admit)
        }
    };
    let tokens = app.tokens.clone();
    Ok(app.write(move |tx| begin(tx, &tokens, admit(tx)?, method, key, &request)).await?)
}

async fn by_password(
    app: &App,
    email: &str,
    password: &Secret,
    address: IpAddr,
) -> Result<Admission> {
    let checked =
        throttle::check_password(&app.store, &app.hasher, Email::parse(email)?, password, address)
            .await?;
    Ok(Box::new(|tx| {
        let account = accounts::load(tx, checked.confirm(tx)?)?;
        Rule::EmailVerifiedRequiredForEmailAuth
            .require(account.user.email_verified_at.is_some())?;
        Ok(account)
    }))
}

/// An account that has a password must give it, so an invitation never takes an account over.
async fn by_invitation(
    app: &App,
    link: Secret,
    password: &Secret,
    address: IpAddr,
) -> Result<Admission> {
    let pasted = link.clone();
    let found = app.read(move |tx| {
        let (link, _) = inviting::find(tx, &pasted)?;
        Ok((passwords::hash_of(tx, link.user_id)?.is_some(), link.email))
    });
    let (has_password, email) = found.await?;
    if has_password {
        let checked =
            throttle::check_password(&app.store, &app.hasher, email, password, address).await?;
        return Ok(Box::new(move |tx| {
            checked.confirm(tx).and_then(|_| inviting::accept(tx, &link))
        }));
    }
    let hash = app.hasher.hash(Password::parse_new(password)?).await?;
    Ok(Box::new(move |tx| {
        let account = inviting::accept(tx, &link)?;
        linking::require_unclaimed(tx, account.user.id)?;
        passwords::set_hash(tx, account.user.id, &hash)?;
        Ok(account)
    }))
}

fn begin(
    tx: &Tx,
    tokens: &Tokens,
    account: Account,
    method: SignInMethod,
    key_thumbprint: String,
    request: &SignIn,
) -> Result<SignedIn> {
    Rule::InactiveUsersExcludedFromAllQueries.require(account.user.status.is_active())?;
    let id = Uuid::now_v7();
    let user_id = account.user.id;
    let account = save::change(tx, account, &Attribution::by(user_id), |it| {
        it.user.last_login_at = Some(tx.now);
        it.user.auth_provider.get_or_insert(method);
        Ok(())
    })?;
    let name = Name::parse(&request.device_name, "device_name")?;
    let device = devices::enrol(tx, user_id, &name, &request.known_devices)?;
    let refresh_token = Secret::random()?;
    let revocation_token = Secret::random()?;
    let session = Session {
        id,
        user_id,
        device_id: device.id,
        surface: request.surface,
        key_thumbprint,
        refresh_digest: refresh_token.digest(),
        revocation_digest: revocation_token.digest(),
        created_at: tx.now,
        last_seen_at: tx.now,
        end_reason: None,
    };
    sessions::insert(tx, &session)?;
    Ok(SignedIn {
        access: tokens.issue(&session, &account, None)?,
        refresh_token,
        revocation_token,
        device_id: device.id,
        recovery_half: device.recovery_half,
        method,
        account,
    })
}

/// Renews an access token. This is the only route that tells a device that its session has ended.
pub async fn refresh(app: &App, key: String, request: Refresh) -> Result<AccessToken> {
    if request.grant_type != "refresh_token" {
        return Err(MeanderError::invalid("the only grant_type is refresh_token").into());
    }
    let tokens = app.tokens.clone();
    let renewed = app.read(move |tx| {
        let unknown = MeanderError::SessionEnded { reason: EndReason::Unknown };
        let session = sessions::by_refresh_token(tx, &request.refresh_token)?.ok_or(unknown)?;
        dpop::require(session.key_thumbprint == key, "it is by another key than the session's")?;
        if let Some(reason) = session.ending(tx.now) {
            return Err(MeanderError::SessionEnded { reason });
        }
        let mut account = accounts::load(tx, session.user_id)?;
        account.apply_due_changes(tx.now)?;
        Ok((tokens.issue(&session, &account, request.organization_id)?, session))
    });
    let (token, session) = renewed.await?;
    // Noted hourly, so that refreshes seldom wait for the writer's turn.
    if token.server_time.since(session.last_seen_at) >= meander_domain::HOUR {
        app.write(move |tx| sessions::mark_seen(tx, session.id)).await?;
    }
    Ok(token)
}

/// Revokes (RFC 7009). A refresh token ends its session. A revocation token signs the whole device
/// out, and withdraws its keys. An unknown token is no error.
pub async fn revoke(app: &App, TokenForm { token }: TokenForm) -> Result<()> {
    let found = app.read(move |tx| {
        Ok((sessions::by_revocation_token(tx, &token)?, sessions::by_refresh_token(tx, &token)?))
    });
    match found.await? {
        (Some(of), _) => {
            app.write(move |tx| devices::retire(tx, of.user_id, of.device_id, EndReason::SignedOut))
                .await?
        }
        (_, Some(session)) => {
            app.write(move |tx| sessions::end(tx, &session, EndReason::SignedOut)).await?
        }
        (None, None) => {}
    }
    Ok(())
}
