//! Passkeys: adding, listing and removing them, and signing in with one.

use axum::Json;
use axum::extract::State;
use meander_domain::crypto::Bytes;
use meander_domain::wire::{NewPasskey, PasskeyChallenge, PasskeyResponse, Passkeys};
use meander_domain::{Account, MeanderError, Name, PLATFORM, Result, SignInFault};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use utoipa_axum::routes;
use uuid::Uuid;
use webauthn_rs::prelude::{
    DiscoverableAuthentication, Passkey, PasskeyRegistration, Webauthn, WebauthnError,
};

use super::Routes;
use crate::app::App;
use crate::auth::{Actor, Caller, throttle};
use crate::db::{Tx, params};
use crate::http::{ClientAddress, Path, Payload, Reply};
use crate::notify;
use crate::store::{accounts, audit, ceremonies};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(challenge_sign_in))
        .routes(routes!(challenge_registration))
        .routes(routes!(list_passkeys, add_passkey))
        .routes(routes!(remove_passkey))
}

fn webauthn(tx: &Tx) -> Result<&Webauthn> {
    Ok(tx.app.webauthn.as_ref().ok_or(SignInFault::NotOffered)?)
}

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
    ceremonies::begin(tx, id, state).map(|()| PasskeyChallenge::new(id, options.to_string()))
}

/// Uses the challenge up, and returns its state and the authenticator's answer.
fn answered<S: DeserializeOwned, A: DeserializeOwned>(
    tx: &Tx,
    response: &PasskeyResponse,
) -> Result<(S, A)> {
    let state = ceremonies::state(tx, response.challenge_id)?;
    ceremonies::finish(tx, response.challenge_id)?;
    let answer = serde_json::from_str(&response.credential_json);
    Ok((state, answer.map_err(|_| MeanderError::invalid("the credential is not WebAuthn's JSON"))?))
}

/// Begins a sign-in by any passkey that the person picks.
#[utoipa::path(post, path = "/v1/passkey-challenges", responses((status = OK, body = PasskeyChallenge)))]
async fn challenge_sign_in(
    State(app): State<App>,
    ClientAddress(address): ClientAddress,
) -> Reply<PasskeyChallenge> {
    let begun = app.write(move |tx| {
        throttle::count_outside_call(tx, address)?;
        let (options, state) =
            webauthn(tx)?.start_discoverable_authentication().map_err(refusal)?;
        challenge(tx, &json!(options.public_key), &state)
    });
    Ok(Json(begun.await?))
}

pub fn by_passkey(tx: &Tx, response: &PasskeyResponse) -> Result<Account> {
    let (state, answer): (DiscoverableAuthentication, _) = answered(tx, response)?;
    let (user, credential_id) = webauthn(tx)?
        .identify_discoverable_authentication(&answer)
        .map_err(|_| SignInFault::UnknownPasskey)?;
    let select = "SELECT id, credential FROM passkeys WHERE user_id = $1 AND credential_id = $2";
    let (id, mut passkey): (Uuid, Passkey) = tx
        .first(select, params![user, Bytes::from(credential_id)])?
        .ok_or(SignInFault::UnknownPasskey)?;
    #[allow(deprecated, reason = "its successor takes a type that only a further feature exposes")]
    let verified = webauthn(tx)?
        .finish_discoverable_authentication(&answer, state, &[(&passkey).into()])
        .map_err(refusal)?;
    passkey.update_credential(&verified);
    tx.execute(
        "UPDATE passkeys SET credential = $2, last_used_at = $3 WHERE id = $1",
        params![id, passkey, tx.now],
    )?;
    accounts::load(tx, user)
}

/// Begins to add a passkey to the caller's account.
#[utoipa::path(post, path = "/v1/me/passkey-challenges", responses((status = OK, body = PasskeyChallenge)))]
async fn challenge_registration(caller: Caller) -> Reply<PasskeyChallenge> {
    let begun = caller.write(|tx, actor| {
        let (user, name) = (&actor.account.user, actor.account.user.display_name());
        let existing: Vec<(Passkey,)> =
            tx.all("SELECT credential FROM passkeys WHERE user_id = $1", params![user.id])?;
        let excluded = existing.iter().map(|(passkey,)| passkey.cred_id().clone()).collect();
        let handle = user.email.as_ref().map_or(name.as_str(), |email| email.as_str());
        let (options, state) = webauthn(tx)?
            .start_passkey_registration(user.id, handle, &name, Some(excluded))
            .map_err(refusal)?;
        // Only a discoverable credential can sign in with no address typed.
        let mut options = json!(options.public_key);
        options["authenticatorSelection"]["residentKey"] = json!("required");
        options["authenticatorSelection"]["requireResidentKey"] = json!(true);
        challenge(tx, &options, &(user.id, state))
    });
    Ok(Json(begun.await?))
}

fn listed(tx: &Tx, actor: &Actor) -> Result<Passkeys> {
    Ok(Passkeys {
        passkeys: tx
            .all("SELECT * FROM passkeys WHERE user_id = $1 ORDER BY id", params![actor.id()])?,
    })
}

fn log(tx: &Tx, actor: &Actor, action: &str, id: Uuid) -> Result<()> {
    let organization = actor.account.primary_organization().unwrap_or(PLATFORM);
    audit::Log::new(tx, organization, actor.id(), &actor.cause()).record(
        action,
        Value::Null,
        json!({ "passkey_id": id }),
    )
}

/// The caller's passkeys.
#[utoipa::path(get, path = "/v1/me/passkeys", responses((status = OK, body = Passkeys)))]
async fn list_passkeys(caller: Caller) -> Reply<Passkeys> {
    Ok(Json(caller.read(|tx, actor| listed(tx, &actor)).await?))
}

/// Adds the passkey that answers a challenge.
#[utoipa::path(post, path = "/v1/me/passkeys", request_body = NewPasskey, responses((status = OK, body = Passkeys)))]
async fn add_passkey(caller: Caller, Payload(new): Payload<NewPasskey>) -> Reply<Passkeys> {
    let name = Name::parse(&new.name, "name")?;
    let added = caller.write(move |tx, actor| {
        let ((user, state), answer): ((Uuid, PasskeyRegistration), _) =
            answered(tx, &new.response)?;
        if user != actor.id() {
            return Err(SignInFault::OtherDevice.into());
        }
        let (id, passkey) = (
            Uuid::now_v7(),
            webauthn(tx)?.finish_passkey_registration(&answer, &state).map_err(refusal)?,
        );
        let insert =
            "INSERT INTO passkeys VALUES ($1, $2, $3, $4, $5, $6, NULL) ON CONFLICT DO NOTHING";
        if tx.execute(
            insert,
            params![id, user, Bytes::from(passkey.cred_id().to_vec()), passkey, name, tx.now],
        )? == 0
        {
            return Err(SignInFault::AlreadyUsed.into());
        }
        log(tx, &actor, "passkey.added", id)?;
        notify::way_in_added(tx, &actor.account.user)?;
        listed(tx, &actor)
    });
    Ok(Json(added.await?))
}

/// Removes a passkey. Returns those that are left.
#[utoipa::path(delete, path = "/v1/me/passkeys/{passkey}", params(("passkey" = Uuid, Path)), responses((status = OK, body = Passkeys)))]
async fn remove_passkey(caller: Caller, Path(id): Path<Uuid>) -> Reply<Passkeys> {
    let left = caller.write(move |tx, actor| {
        if tx.execute(
            "DELETE FROM passkeys WHERE id = $1 AND user_id = $2",
            params![id, actor.id()],
        )? == 0
        {
            return Err(MeanderError::NotFound);
        }
        log(tx, &actor, "passkey.removed", id)?;
        listed(tx, &actor)
    });
    Ok(Json(left.await?))
}
