//! Passkeys: adding, listing and removing them, and signing in with one.

use std::net::IpAddr;

use meander_domain::effects::CredentialId;
use meander_domain::wire::{NewPasskey, PasskeyChallenge, PasskeyResponse, Passkeys};
use meander_domain::{MeanderError, Name, SignInFault};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use uuid::Uuid;
use webauthn_rs::prelude::{
    DiscoverableAuthentication, Passkey, PasskeyRegistration, PublicKeyCredential, Webauthn,
    WebauthnError,
};

use crate::actions::people::own_credentials;
use crate::actions::{Caller, Touches};
use crate::app::App;
use crate::auth::{Actor, throttle};
use crate::error::{Error, Result};
use crate::notify::{self, Letter};
use crate::store::{Reach, Tx, audit, ceremonies, credentials, passkeys, sessions};

fn refusal(error: WebauthnError) -> MeanderError {
    MeanderError::from(match error {
        WebauthnError::InvalidRPOrigin | WebauthnError::InvalidRPIDHash => SignInFault::WrongOrigin,
        WebauthnError::MismatchedChallenge => SignInFault::UnknownState,
        WebauthnError::UserNotVerified | WebauthnError::UserNotPresent => SignInFault::LowAssurance,
        WebauthnError::CredentialPossibleCompromise => SignInFault::AlreadyUsed,
        _ => SignInFault::WrongSignature,
    })
}

fn challenge(tx: &Tx, options: &Value, state: &impl serde::Serialize) -> Result<PasskeyChallenge> {
    let id = Uuid::new_v4();
    ceremonies::begin(tx, id, state)?;
    Ok(PasskeyChallenge::new(id, options.to_string()))
}

/// Uses the challenge up, and returns its state and the authenticator's answer.
fn answered<S: DeserializeOwned, A: DeserializeOwned>(
    tx: &Tx,
    response: &PasskeyResponse,
) -> Result<(S, A)> {
    let state = ceremonies::state(tx, response.challenge_id)?;
    ceremonies::finish(tx, response.challenge_id)?;
    let answer = serde_json::from_str(&response.credential_json);
    Ok((state, answer.map_err(|_| Error::invalid("the credential is not WebAuthn's JSON"))?))
}

/// Begins a sign-in by any passkey that the person picks.
pub async fn challenge_sign_in(app: &App, address: IpAddr) -> Result<PasskeyChallenge> {
    let webauthn = app.webauthn()?;
    throttle::count_outside_call(&app.store, address).await?;
    let begun = app.write(Reach::NOBODY, move |tx| {
        let (options, state) = webauthn.start_discoverable_authentication().map_err(refusal)?;
        challenge(tx, &json!(options.public_key), &state)
    });
    begun.await
}

/// Returns the user, and the passkey that answered.
pub fn by_passkey(
    tx: &Tx,
    webauthn: &Webauthn,
    response: &PasskeyResponse,
) -> Result<(Uuid, Uuid)> {
    let (state, answer): (DiscoverableAuthentication, _) = answered(tx, response)?;
    let (user, credential_id) = webauthn
        .identify_discoverable_authentication(&answer)
        .map_err(|_| SignInFault::UnknownPasskey)?;
    let (id, passkey) =
        passkeys::find(tx, user, credential_id)?.ok_or(SignInFault::UnknownPasskey)?;
    let mut passkey = as_backed_up_now(&passkey, &answer)?;
    #[allow(deprecated, reason = "its successor takes a type that only a further feature exposes")]
    let verified = webauthn
        .finish_discoverable_authentication(&answer, state, &[(&passkey).into()])
        .map_err(refusal)?;
    passkey.update_credential(&verified);
    passkeys::mark_used(tx, id, &passkey)?;
    Ok((user, id))
}

/// Password managers change whether a passkey can be backed up, and `webauthn-rs` refuses that. No
/// rule of ours rests on the flag, so the answer's stands. Its signature covers it.
fn as_backed_up_now(passkey: &Passkey, answer: &PublicKeyCredential) -> Result<Passkey> {
    const FLAGS_AT: usize = 32;
    const BACKUP_ELIGIBLE: u8 = 1 << 3;

    let flags = answer.response.authenticator_data.get(FLAGS_AT).copied().unwrap_or_default();
    let mut stored = json!(passkey);
    stored["cred"]["backup_eligible"] = json!(flags & BACKUP_ELIGIBLE != 0);
    serde_json::from_value(stored).map_err(Error::internal)
}

/// Begins to add a passkey to the caller's account.
pub async fn challenge_registration(caller: &Caller) -> Result<PasskeyChallenge> {
    let webauthn = caller.app.webauthn()?;
    let begun = caller.write(Touches::Own, move |tx, actor| {
        actor.require_fresh_proof(tx.now)?;
        let user = &actor.account.user;
        let name = actor.account.user.display_name();
        let existing = passkeys::credentials(tx, user.id)?;
        let excluded = existing.iter().map(|passkey| passkey.cred_id().clone()).collect();
        let handle = user.email.as_ref().map_or(name.as_str(), |email| email.as_str());
        let (options, state) = webauthn
            .start_passkey_registration(user.id, handle, &name, Some(excluded))
            .map_err(refusal)?;
        // Only a discoverable credential can sign in with no address typed.
        let mut options = json!(options.public_key);
        options["authenticatorSelection"]["residentKey"] = json!("required");
        options["authenticatorSelection"]["requireResidentKey"] = json!(true);
        challenge(tx, &options, &(user.id, state))
    });
    begun.await
}

fn listed(tx: &Tx, actor: &Actor) -> Result<Passkeys> {
    Ok(Passkeys { passkeys: passkeys::list(tx, actor.id())? })
}

/// The caller's passkeys.
pub async fn list_passkeys(caller: &Caller) -> Result<Passkeys> {
    caller.read(Touches::Own, |tx, actor| listed(tx, &actor)).await
}

/// Adds the passkey that answers a challenge.
pub async fn add_passkey(caller: &Caller, new: NewPasskey) -> Result<Passkeys> {
    let name = Name::parse(&new.name, "name")?;
    let webauthn = caller.app.webauthn()?;
    let added = caller.write(Touches::Own, move |tx, actor| {
        actor.require_fresh_proof(tx.now)?;
        let ((user, state), answer): ((Uuid, PasskeyRegistration), _) =
            answered(tx, &new.response)?;
        if user != actor.id() {
            return Err(SignInFault::OtherDevice.into());
        }
        let passkey = webauthn.finish_passkey_registration(&answer, &state).map_err(refusal)?;
        let id = passkeys::insert(tx, user, &passkey, &name)?.ok_or(SignInFault::AlreadyUsed)?;
        credentials::mark_used(tx, &actor.session, &CredentialId::Passkey(id), true)?;
        sessions::mark_second_factor(tx, actor.session.id)?;
        audit::own_act(tx, user, "passkey.added", json!({ "passkey_id": id }));
        notify::owner(tx, &actor.account.user, &Letter::NewCredential, None)?;
        listed(tx, &actor)
    });
    added.await
}

/// Removes a passkey. Returns those that are left.
pub async fn remove_passkey(caller: &Caller, id: Uuid) -> Result<Passkeys> {
    let left = caller.write(Touches::Own, move |tx, actor| {
        if !own_credentials::remove(tx, &actor.account.user, &[CredentialId::Passkey(id)])? {
            return Err(MeanderError::NotFound.into());
        }
        listed(tx, &actor)
    });
    left.await
}
