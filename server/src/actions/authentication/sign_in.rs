//! Beginning, renewing and ending a session.

use std::net::IpAddr;

use meander_domain::effects::Attribution;
use meander_domain::effects::CredentialId;
use meander_domain::wire::{
    AccessToken, Credential, InstallationChallenge, InstallationProof, Refresh, SignIn, SignedIn,
    TokenForm,
};
use meander_domain::{
    Account, EndReason, MeanderError, Name, PLATFORM, Rule, Secret, SignInMethod, crypto,
};
use uuid::Uuid;

use super::credential_checks::{Claim, Proof};
use super::{credential_checks, linking};
use crate::actions::joining::accepting::PendingInvitation;
use crate::actions::save;
use crate::app::App;
use crate::auth::{Tokens, dpop, throttle};
use crate::error::{Error, Result};
use crate::store::sessions::{self, Session};
use crate::store::{Reach, Tx, accounts, credentials, devices, installation, passwords};

/// Signs in. The session is bound to the key of the request's DPoP proof.
pub async fn sign_in(app: &App, address: IpAddr, key: String, request: SignIn) -> Result<SignedIn> {
    let signed_in = try_sign_in(app, address, key, request).await;
    app.metrics.count_sign_in(signed_in.as_ref().err().cloned().map(Error::into_public).as_ref());
    signed_in
}

async fn try_sign_in(app: &App, address: IpAddr, key: String, request: SignIn) -> Result<SignedIn> {
    let Proof { method, user, invitation, confirm } =
        credential_checks::check(app, request.credential.clone(), &key, address).await?;
    let invitation = invitation.or_else(|| request.invitation.clone());
    // Accepting decides which account an address means, so nothing may change beside it. Without a
    // real link, nobody gets to hold up every write.
    let mut reach = Reach::People(Vec::from_iter(user));
    if let Some(link) = invitation.clone() {
        app.read(Reach::Everything, move |tx| PendingInvitation::find(tx, &link).map(drop)).await?;
        reach = Reach::Everything;
    }
    let tokens = app.tokens.clone();
    let work = move |tx: &Tx| {
        let admitted = admit(tx, confirm(tx)?, invitation.as_ref())?;
        throttle::trust_address(tx, admitted.account.user.id, address)?;
        begin(tx, &tokens, admitted, method, key, &request)
    };
    app.write(reach, work).await
}

/// Accepts an invitation with a password, and begins no session. The person then signs in where they will.
pub async fn accept_only(app: &App, address: IpAddr, link: Secret, password: Secret) -> Result<()> {
    let accept = || async {
        let credential = Credential::Invitation { link: link.clone(), password: password.clone() };
        let Proof { invitation, confirm, .. } =
            credential_checks::check(app, credential, "", address).await?;
        let admitted = app.write(Reach::Everything, move |tx| {
            admit(tx, confirm(tx)?, invitation.as_ref()).map(drop)
        });
        Ok::<_, Error>(admitted.await)
    };
    match accept().await? {
        // After a double click the other request has made the account meanwhile, with this very password.
        Err(error) if error == MeanderError::InvalidLink.into() => accept().await?,
        outcome => outcome,
    }
}

struct Admitted {
    account: Account,
    /// The organisation whose invitation was accepted.
    joined: Option<Uuid>,
    /// The passkey or the identity that was used, and whether it is new to the account.
    credential_used: Option<(CredentialId, bool)>,
}

/// The account that a claim signs in to: the person's own, the invited one, or perhaps a new one.
fn admit(tx: &Tx, claim: Claim, link: Option<&Secret>) -> Result<Admitted> {
    let proven = claim.user(tx)?;
    let invitation = link.map(|link| PendingInvitation::find(tx, link)).transpose()?;
    let joined = invitation.as_ref().map(|it| it.link.organization_id).filter(|it| *it != PLATFORM);
    let mut account = match (invitation, proven, &claim) {
        (Some(invitation), _, _) => invitation.accept(tx, proven)?,
        (None, Some(user), _) => return_if_reinstated(tx, accounts::load(tx, user)?)?,
        (None, None, Claim::Outside(who)) => linking::sign_up(tx, who)?,
        (None, None, _) => return Err(MeanderError::InvalidLink.into()),
    };
    let mut credential_used = None;
    match claim {
        Claim::Password(_) => {}
        Claim::NewPassword(hash) => passwords::set_hash(tx, account.user.id, &hash)?,
        Claim::Passkey { passkey, .. } => {
            credential_used = Some((CredentialId::Passkey(passkey), false))
        }
        Claim::Outside(who) => {
            account = linking::link(tx, account, &who)?;
            credential_used = Some((CredentialId::Identity(who.authority), proven.is_none()));
        }
    }
    Ok(Admitted { account, joined, credential_used })
}

/// Signing in to a closed account accepts its reinstatement, so the person needs no link.
fn return_if_reinstated(tx: &Tx, account: Account) -> Result<Account> {
    let attribution = Attribution::by(account.user.id);
    save::change(tx, account, &attribution, |account| match account.reinstated_in().first() {
        Some(organization) if account.is_closed() => account.accept(*organization, tx.now),
        _ => Ok(()),
    })
}

fn begin(
    tx: &Tx,
    tokens: &Tokens,
    Admitted { account, joined, credential_used }: Admitted,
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

    let installation = installation::load(tx)?;
    let refresh_token = installation.new_token()?;
    let revocation_token = installation.new_token()?;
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
        has_second_factor: method.is_second_factor(),
        proved_at: tx.now,
        report: None,
    };
    sessions::insert(tx, &session)?;
    if let Some((credential, is_new)) = &credential_used {
        credentials::mark_used(tx, &session, credential, *is_new)?;
    }
    Ok(SignedIn {
        access: tokens.issue(&session, &account, joined)?,
        refresh_token,
        revocation_token,
        device_id: device.id,
        recovery_half: device.recovery_half,
        method,
        account: account.for_owner(),
        joined,
    })
}

/// Renews an access token. This is where an unlocked device learns that its session has ended.
pub async fn refresh(app: &App, key: String, request: Refresh) -> Result<AccessToken> {
    if request.grant_type != "refresh_token" {
        return Err(Error::invalid("the only grant_type is refresh_token"));
    }
    let Some((session, mut account)) =
        sessions::look_up_refresh_token(&app.store, &request.refresh_token, sessions::Depth::Roles)
            .await?
    else {
        let shared = app.clone();
        return Err(app
            .read(Reach::NOBODY, move |tx| unknown_session(&shared, tx, &request.refresh_token))
            .await?);
    };
    dpop::require(session.key_thumbprint == key, "it is by another key than the session's")?;
    let now = app.now();
    if let Some(reason) = session.ending(now) {
        return Err(MeanderError::SessionEnded { reason }.into());
    }
    if now.since(session.last_seen_at) >= meander_domain::HOUR {
        sessions::mark_seen(&app.store, &session).await?;
    }
    account.apply_due_changes(now)?;
    app.tokens.issue(&session, &account, request.organization_id)
}

/// Revokes (RFC 7009). A refresh token ends its session. A revocation token signs the whole device
/// out, and withdraws its keys. An unknown token is no error, but another installation's is, so that
/// its device keeps it for that one.
pub async fn revoke(app: &App, TokenForm { token }: TokenForm) -> Result<()> {
    let shared = app.clone();
    let found = app.read(Reach::NOBODY, move |tx| {
        match (sessions::by_revocation_token(tx, &token)?, sessions::by_refresh_token(tx, &token)?)
        {
            (None, None) if is_foreign(&shared, tx, &token)? => {
                Err(MeanderError::InvalidToken.into())
            }
            found => Ok(found),
        }
    });
    match found.await? {
        (Some(of), _) => {
            app.write(Reach::person(of.user_id), move |tx| {
                devices::retire(tx, of.user_id, of.device_id, EndReason::SignedOut)
            })
            .await
        }
        (_, Some(it)) => {
            app.write(Reach::person(it.user_id), move |tx| {
                sessions::end(tx, it.user_id, it.id, EndReason::SignedOut)
            })
            .await
        }
        (None, None) => Ok(()),
    }
}

/// What to tell a device whose token names no session here.
pub fn unknown_session(app: &App, tx: &Tx, token: &Secret) -> Result<Error> {
    Ok(if is_foreign(app, tx, token)? {
        Error::Unavailable("this server is another installation than the session's")
    } else {
        MeanderError::SessionEnded { reason: EndReason::Unknown }.into()
    })
}

fn is_foreign(app: &App, tx: &Tx, token: &Secret) -> Result<bool> {
    let is_foreign = installation::load(tx)?.is_anothers(token);
    if is_foreign && (app.metrics.foreign_tokens.inc() + 1).is_power_of_two() {
        tracing::error!(
            "a device has a session of another installation; is this the right database?"
        );
    }
    Ok(is_foreign)
}

/// Shows a device that has a new URL that this server issued its session.
pub async fn prove_installation(
    app: &App,
    challenge: InstallationChallenge,
) -> Result<InstallationProof> {
    let is_for_us = app.config.own_urls().contains(&challenge.url);
    dpop::require(is_for_us, "it is for another URL; is the server's public URL right?")?;
    let proven = app.read(Reach::NOBODY, move |tx| {
        // An empty server may be the right one, with its data missing.
        if !accounts::any_exists(tx)? {
            return Err(Error::Unavailable("the server has no accounts"));
        }
        // Digests are compared, so the time taken says nothing of the code.
        let offered = crypto::sha256(&*challenge.code);
        let digests = sessions::revocation_digests(tx, challenge.user_id)?;
        let digest =
            digests.iter().find(|it| crypto::sha256(&*challenge.code("device", it)) == offered);
        Ok(InstallationProof {
            code: challenge.code("server", digest.ok_or(MeanderError::NotFound)?),
        })
    });
    proven.await
}
