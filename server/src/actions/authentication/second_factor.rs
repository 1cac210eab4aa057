//! One-time codes (RFC 6238). A session that has given one, or began by a passkey or BankID, has its second factor.

use meander_domain::crypto::{self, Bytes};
use meander_domain::effects::Ending;
use meander_domain::{Rule, Secret};
use serde_json::Value;
use totp_rs::{Algorithm, TOTP};
use url::Url;
use uuid::Uuid;

use crate::actions::{Caller, Touches};
use crate::api::{CodeEnrolment, RecoveryCodes, SecondFactor};
use crate::app::App;
use crate::auth::{Actor, throttle};
use crate::error::Result;
use crate::notify::{self, Letter};
use crate::store::second_factors::{self, Codes};
use crate::store::{Tx, attempts, audit, ceremonies, endings, sessions};

const STEP_SECONDS: i64 = 30;

fn generator(secret: &[u8]) -> TOTP {
    TOTP::new_unchecked(Algorithm::SHA1, 6, 0, STEP_SECONDS as u64, secret.to_vec())
}

/// Makes a secret, or shows the one of an enrolment that is under way.
pub async fn enrol(caller: &Caller, begun: Option<Uuid>) -> Result<CodeEnrolment> {
    let enrolled = caller.write(Touches::Own, move |tx, actor| {
        actor.require_fresh_proof(tx.now)?;
        let id = begun.unwrap_or_else(Uuid::new_v4);
        if begun.is_none() {
            ceremonies::begin(tx, id, &(actor.session.id, Bytes::from(crypto::random::<20>()?)))?;
        }
        let secret = generator(&pending_secret(tx, &actor, id)?).get_secret_base32();
        let address = actor.account.user.email.as_ref().map_or("", |it| it.as_str());
        let mut url = Url::parse(&format!("otpauth://totp?secret={secret}&issuer=Meander"))?;
        url.set_path(&format!("Meander:{address}"));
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
    // Replacing the codes takes the second factor that the person has now.
    let caller = if enrolment.is_some() { caller.clone() } else { caller.proving() };
    count_attempt(&caller.app, caller.actor().await?.id()).await?;
    let given = caller.write(Touches::Own, move |tx, actor| {
        let recovery_codes = match enrolment {
            Some(id) => replace(tx, &actor, id)?,
            None => Vec::new(),
        };
        use_code(tx, actor.id(), &code)?;
        sessions::mark_second_factor(tx, actor.session.id)?;
        Ok(RecoveryCodes { recovery_codes })
    });
    given.await
}

fn source(user: Uuid) -> String {
    format!("second factor {user}")
}

pub async fn count_attempt(app: &App, user: Uuid) -> Result<()> {
    throttle::count(&app.store, source(user)).await
}

/// Uses up a code from the app, which may be one step early or late, or else a recovery code.
pub fn use_code(tx: &Tx, user: Uuid, code: &Secret) -> Result<()> {
    let typed: String = code.expose().to_lowercase().matches(char::is_alphanumeric).collect();
    let digest = crypto::digest(typed);
    let mut codes = second_factors::of(tx, user)?.unwrap_or_default();
    let is_right = |step: &i64| {
        crypto::digest(generator(&codes.secret).generate((step * STEP_SECONDS) as u64)) == digest
    };
    let now = tx.now.seconds() / STEP_SECONDS;
    let mut unused =
        (now - 1..=now + 1).filter(|it| *it > codes.last_step && !codes.secret.is_empty());
    if let Some(step) = unused.find(is_right) {
        codes.last_step = step;
    } else if codes.recovery_digests.contains(&digest) {
        codes.recovery_digests.retain(|it| *it != digest);
        endings::record(tx, Ending::RecoveryCode { user, digest });
    } else {
        return Err(Rule::SecondFactorValid.on("code").into());
    }
    second_factors::save(tx, user, &codes)?;
    attempts::forgive(tx, &source(user))
}

/// Puts an enrolment's secret in place of any earlier one, and returns the new recovery codes.
fn replace(tx: &Tx, actor: &Actor, enrolment: Uuid) -> Result<Vec<Secret>> {
    let secret = pending_secret(tx, actor, enrolment)?;
    ceremonies::finish(tx, enrolment)?;
    if second_factors::has_codes(tx, actor.id())? {
        endings::record(tx, Ending::OneTimeCodes { user: actor.id() });
    }
    audit::own_act(tx, actor.id(), "one_time_codes.added", Value::Null);
    notify::owner(tx, &actor.account.user, &Letter::NewCredential, None)?;
    let new_code =
        |_| Ok(generator(&crypto::random::<10>()?).get_secret_base32().to_lowercase().into());
    let recovery: Vec<Secret> = (0..8).map(new_code).collect::<Result<_>>()?;
    let recovery_digests = recovery.iter().map(Secret::digest).collect();
    second_factors::save(tx, actor.id(), &Codes { secret, last_step: 0, recovery_digests })?;
    Ok(recovery)
}

/// How many recovery codes the caller has left, if they have set up one-time codes.
pub async fn recovery_codes_left(caller: &Caller) -> Result<Option<usize>> {
    let codes = caller.read(Touches::Own, |tx, actor| second_factors::of(tx, actor.id())).await?;
    Ok(codes.filter(|it| !it.secret.is_empty()).map(|it| it.recovery_digests.len()))
}
