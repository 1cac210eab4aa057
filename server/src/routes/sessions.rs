//! Beginning, renewing and ending a session.

use std::net::IpAddr;

use axum::Json;
use axum::extract::State;
use meander_domain::wire::{AccessToken, Credential, Done, Refresh, SignIn, SignedIn, TokenForm};
use meander_domain::{
    Account, Email, EndReason, MeanderError, Name, Password, Result, Rule, Secret, SignInMethod,
};
use utoipa_axum::routes;
use uuid::Uuid;

use super::{Routes, passkeys, visits};
use crate::app::App;
use crate::auth::dpop::{self, ProvenKey};
use crate::auth::{passwords, throttle, tokens};
use crate::db::{Tx, params};
use crate::http::{ClientAddress, Form, Payload, Reply, done};
use crate::store::accounts::{self, Cause};
use crate::store::sessions::{self, Session};
use crate::store::{devices, identities, invitations};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(sign_in)).routes(routes!(refresh)).routes(routes!(revoke))
}

/// The last step of checking a credential, which is part of the session's own transaction.
pub type Admission = Box<dyn FnOnce(&Tx) -> Result<Account> + Send>;

/// Signs in. The session is bound to the key of the request's DPoP proof.
#[utoipa::path(post, path = "/v1/sessions", request_body = SignIn, responses((status = OK, body = SignedIn)))]
async fn sign_in(
    State(app): State<App>,
    ClientAddress(address): ClientAddress,
    ProvenKey(key): ProvenKey,
    Payload(request): Payload<SignIn>,
) -> Reply<SignedIn> {
    let (method, admit) = match request.credential.clone() {
        Credential::Password { email, password } => {
            (SignInMethod::Password, by_password(&app, &email, &password, address).await?)
        }
        Credential::Invitation { link, password } => {
            (SignInMethod::Password, by_invitation(&app, link, &password, address).await?)
        }
        Credential::Provider(result) => visits::by_provider(&app, &key, &result).await?,
        Credential::Supabase { token, invitation } => {
            (SignInMethod::Supabase, visits::by_supabase(&app, address, &token, invitation).await?)
        }
        Credential::Passkey(response) => (
            SignInMethod::Passkey,
            Box::new(move |tx: &Tx| passkeys::by_passkey(tx, &response)) as Admission,
        ),
    };
    Ok(Json(app.write(move |tx| begin(tx, admit(tx)?, method, key, &request)).await?))
}

async fn by_password(
    app: &App,
    email: &str,
    password: &Secret,
    address: IpAddr,
) -> Result<Admission> {
    let checked = throttle::check_password(app, Email::parse(email)?, password, address).await?;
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
        let (link, _) = invitations::find(tx, &pasted)?;
        Ok((passwords::stored_hash(tx, link.user_id)?.is_some(), link.email))
    });
    let (has_password, email) = found.await?;
    if has_password {
        let checked = throttle::check_password(app, email, password, address).await?;
        return Ok(Box::new(move |tx| {
            checked.confirm(tx).and_then(|_| invitations::accept(tx, &link))
        }));
    }
    let hash = app.hasher.hash(Password::parse_new(password)?).await?;
    Ok(Box::new(move |tx| {
        let account = invitations::accept(tx, &link)?;
        identities::require_unclaimed(tx, account.user.id)?;
        passwords::store_hash(tx, account.user.id, &hash).map(|()| account)
    }))
}

fn begin(
    tx: &Tx,
    account: Account,
    method: SignInMethod,
    key_thumbprint: String,
    request: &SignIn,
) -> Result<SignedIn> {
    Rule::InactiveUsersExcludedFromAllQueries.require(account.user.status.is_active())?;
    let (id, user_id) = (Uuid::now_v7(), account.user.id);
    let account = accounts::change(tx, account, &Cause::by(user_id), |it| {
        it.user.last_login_at = Some(tx.now);
        it.user.auth_provider.get_or_insert(method);
        Ok(())
    })?;
    let name = Name::parse(&request.device_name, "device_name")?;
    let device = devices::enrol(tx, user_id, &name, &request.known_devices)?;
    let (refresh_token, revocation_token) = (Secret::random()?, Secret::random()?);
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
    tx.insert("sessions", &session)?;
    Ok(SignedIn {
        access: tokens::issue(&tx.app, &session, &account, None)?,
        refresh_token,
        revocation_token,
        device_id: device.id,
        recovery_half: device.recovery_half,
        method,
        account,
    })
}

/// Renews an access token. This is the only route that tells a device that its session has ended.
#[utoipa::path(post, path = "/v1/token", request_body(content = Refresh, content_type = "application/x-www-form-urlencoded"), responses((status = OK, body = AccessToken)))]
async fn refresh(
    State(app): State<App>,
    ProvenKey(key): ProvenKey,
    Form(request): Form<Refresh>,
) -> Reply<AccessToken> {
    if request.grant_type != "refresh_token" {
        return Err(MeanderError::invalid("the only grant_type is refresh_token").into());
    }
    let renewed = app.read(move |tx| {
        let unknown = MeanderError::SessionEnded { reason: EndReason::Unknown };
        let session = sessions::by_refresh_token(tx, &request.refresh_token)?.ok_or(unknown)?;
        dpop::require(session.key_thumbprint == key, "it is by another key than the session's")?;
        if let Some(reason) = session.ending(tx.now) {
            return Err(MeanderError::SessionEnded { reason });
        }
        let mut account = accounts::load(tx, session.user_id)?;
        account.settle(tx.now)?;
        Ok((tokens::issue(&tx.app, &session, &account, request.organization_id)?, session))
    });
    let (token, session) = renewed.await?;
    // Noted hourly, so that refreshes seldom wait for the writer's turn.
    if token.server_time.since(session.last_seen_at) >= meander_domain::HOUR {
        let seen = "UPDATE sessions SET last_seen_at = $2 WHERE id = $1";
        app.write(move |tx| tx.execute(seen, params![session.id, tx.now])).await?;
    }
    Ok(Json(token))
}

/// Revokes (RFC 7009). A refresh token ends its session. A revocation token signs the whole device
/// out, and withdraws its keys. An unknown token is no error.
#[utoipa::path(post, path = "/v1/revoke", request_body(content = TokenForm, content_type = "application/x-www-form-urlencoded"), responses((status = OK, body = Done)))]
async fn revoke(State(app): State<App>, Form(TokenForm { token }): Form<TokenForm>) -> Reply<Done> {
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
    done(&app)
}
