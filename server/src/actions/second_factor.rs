//! One-time codes (RFC 6238). A session that has given one, or began by a passkey or BankID, has its second factor.

use meander_domain::crypto::{self, Bytes};
use meander_domain::{PLATFORM, Result, Rule, Secret};
use serde_json::Value;
use totp_rs::{Algorithm, TOTP};
use url::Url;
use uuid::Uuid;

use super::Caller;
use crate::api::{Affected, CodeEnrolment, RecoveryCodes, SecondFactor, Subject};
use crate::auth::{Actor, throttle};
use crate::notify;
use crate::store::endings::{self, Ending};
use crate::store::second_factors::{self, Codes};
use crate::store::{Tx, accounts, attempts, audit, ceremonies, sessions};

const STEP_SECONDS: i64 = 30;

fn generator(secret: &[u8]) -> TOTP {
    TOTP::new_unchecked(Algorithm::SHA1, 6, 0, STEP_SECONDS as u64, secret.to_vec())
}

/// Makes a secret, or shows the one of an enrolment that is under way.
pub async fn enrol(caller: &Caller, begun: Option<Uuid>) -> Result<CodeEnrolment> {
    let enrolled = caller.write(move |tx, actor| {
        actor.check_has_own_factor(tx)?;
        let id = begun.unwrap_or_else(Uuid::new_v4);
        if begun.is_none() {
            ceremonies::begin(tx, id, &(actor.session.id, Bytes::from(crypto::random::<20>()?)))?;
        }
        let secret = generator(&pending_secret(tx, &actor, id)?).get_secret_base32();
        let mut url = Url::parse_with_params(
            "otpauth://totp",
            [("secret", secret.as_str()), ("issuer", "Meander")],
        )?;
        url.set_path(&format!(
            "Meander:{}",
            actor.account.user.email.as_ref().map_or("", |it| it.as_str())
        ));
        Ok(CodeEnrolment { id, secret: secret.into(), url: url.to_string().into() })
    });
    enrolled.await
}

fn pending_secret(tx: &Tx, actor: &Actor, id: Uuid) -> Result<Bytes> {
    let (session, secret): (Uuid, Bytes) = ceremonies::state(tx, id)?;
    ceremonies::check_open(tx, id)?;
    Rule::SecondFactorValid.require(session == actor.session.id)?;
    Ok(secret)
}

/// Gives the caller's session its second factor.
pub async fn give(
    caller: &Caller,
    SecondFactor { code, enrolment }: SecondFactor,
) -> Result<RecoveryCodes> {
    let typed: String = code.expose().to_lowercase().matches(char::is_alphanumeric).collect();
    let source = format!("second factor {}", caller.claims.sub);
    let counted = source.clone();
    // Counted by itself, so that a wrong code does not undo its own count.
    caller.write(move |tx, _| throttle::count(tx, &counted)).await?;
    let given = caller.write(move |tx, actor| {
        let (mut codes, recovery_codes) = match enrolment {
            Some(id) => replace(tx, &actor, id)?,
            None => (second_factors::of(tx, actor.id())?.unwrap_or_default(), Vec::new()),
        };
        if !use_up(&mut codes, &typed, tx.now.seconds() / STEP_SECONDS) {
            return Err(Rule::SecondFactorValid.on("code"));
        }
        second_factors::save(tx, actor.id(), &codes)?;
        sessions::mark_second_factor(tx, actor.session.id)?;
        attempts::forgive(tx, &source)?;
        Ok(RecoveryCodes { recovery_codes })
    });
    given.await
}

fn replace(tx: &Tx, actor: &Actor, enrolment: Uuid) -> Result<(Codes, Vec<Secret>)> {
    actor.check_has_own_factor(tx)?;
    let secret = pending_secret(tx, actor, enrolment)?;
    ceremonies::finish(tx, enrolment)?;
    if second_factors::of(tx, actor.id())?.is_some_and(|it| !it.secret.is_empty()) {
        endings::record(tx, Ending::OneTimeCodes { user: actor.id() })?;
    }
    audit::own_act(tx, actor.id(), "one_time_codes.added", Value::Null)?;
    notify::way_in_added(tx, &actor.account.user)?;
    let new_code =
        |_| Ok(generator(&crypto::random::<10>()?).get_secret_base32().to_lowercase().into());
    let recovery: Vec<Secret> = (0..8).map(new_code).collect::<Result<_>>()?;
    Ok((
        Codes {
            secret,
            last_step: 0,
            recovery_digests: recovery.iter().map(Secret::digest).collect(),
        },
        recovery,
    ))
}

/// A code may be one step early or late, and works once.
fn use_up(codes: &mut Codes, typed: &str, now: i64) -> bool {
    let typed = crypto::digest(typed);
    let is_right = |step: &i64| {
        crypto::digest(generator(&codes.secret).generate((step * STEP_SECONDS) as u64)) == typed
    };
    let step = (now - 1..=now + 1)
        .filter(|step| *step > codes.last_step && !codes.secret.is_empty())
        .find(is_right);
    codes.last_step = step.unwrap_or(codes.last_step);
    step.is_some() || codes.recovery_digests.extract_if(.., |it| *it == typed).count() > 0
}

/// Lets someone who has lost their app and their codes enrol anew. It guards all their organisations,
/// so this takes a global admin.
pub async fn reset(caller: &Caller, subject: Subject) -> Result<Affected> {
    let reset = caller.write_in(PLATFORM, move |tx, actor| {
        actor.require_global_admin()?;
        actor.check_has_own_factor(tx)?;
        let account = accounts::find_in(tx, PLATFORM, &subject.email)?;
        let (user, attribution) =
            (account.user.id, actor.attribution_in(PLATFORM, subject.reason.as_deref())?);
        second_factors::delete(tx, user)?;
        endings::record(tx, Ending::OneTimeCodes { user })?;
        for organization in account.administers() {
            audit::Log::new(tx, organization, user, &attribution).record(
                "second_factor.reset",
                Value::Null,
                Value::Null,
            )?;
        }
        notify::ways_in_removed(tx, &account.user)?;
        Ok(Affected::of(&account, PLATFORM))
    });
    reset.await
}
