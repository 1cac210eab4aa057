//! Removing all of someone's second factors, when they are lost or stolen.

use meander_domain::effects::Attribution;
use meander_domain::effects::CredentialId;
use meander_domain::effects::Ending;
use meander_domain::{Account, Email, EndReason, FreeText, PLATFORM, SignInMethod};
use serde_json::json;

use crate::actions::people::own_credentials;
use crate::actions::{Caller, Touches};
use crate::api::{Factor, FactorReset, Subject};
use crate::app::App;
use crate::error::{Error, Result};
use crate::notify::{self, Letter};
use crate::store::links::{self, Purpose};
use crate::store::{
    Reach, Tx, accounts, audit, credentials, endings, identities, passkeys, second_factors,
    sessions,
};

/// The factors guard all of the person's organisations, so this takes a global admin.
pub async fn reset(caller: &Caller, subject: Subject) -> Result<FactorReset> {
    subject.check_has_no_end()?;
    let reset = caller.write(Touches::PLATFORM, move |tx, actor| {
        let attribution = actor.attribution_in(PLATFORM, subject.reason.as_deref())?;
        remove_all(tx, &actor.find_member(tx, PLATFORM, &subject)?, &attribution)
    });
    reset.await
}

/// The same by the operator, for an admin whom no global admin is left to help.
pub async fn recover_admin(app: &App, email: &str, reason: &str) -> Result<FactorReset> {
    let email = Email::parse(email)?;
    let reason = FreeText::parse(Some(reason))?
        .ok_or_else(|| Error::invalid("a recovery needs a reason"))?;
    let recovered = app.write(Reach::Everything, move |tx| {
        let admin = accounts::at(tx, &email)?.filter(|it| !it.administers().is_empty());
        let admin = admin.ok_or_else(|| Error::invalid("no admin has this address"))?;
        remove_all(tx, &admin, &Attribution { reason: Some(reason), ..Attribution::default() })
    });
    recovered.await
}

fn remove_all(tx: &Tx, account: &Account, attribution: &Attribution) -> Result<FactorReset> {
    let user = account.user.id;
    let passkeys = passkeys::list(tx, user)?;
    let bankid = identities::authorities(tx, user, SignInMethod::Bankid)?;
    let held = [
        (Factor::OneTimeCodes, second_factors::has_codes(tx, user)?),
        (Factor::Passkeys, !passkeys.is_empty()),
        (Factor::Bankid, !bankid.is_empty()),
    ];
    let removed: Vec<_> =
        held.into_iter().filter(|(_, is_held)| *is_held).map(|(it, _)| it).collect();

    second_factors::delete(tx, user)?;
    endings::record(tx, Ending::SecondFactorsReset { user });
    let passkeys = passkeys.into_iter().map(|it| CredentialId::Passkey(it.id));
    for credential in passkeys.chain(bankid.into_iter().map(CredentialId::Identity)) {
        own_credentials::delete(tx, user, &credential, attribution)?;
    }
    // Whoever has stolen a factor may already have signed in with it.
    for session in sessions::with_second_factor(tx, user)? {
        sessions::end(tx, user, session.id, EndReason::Revoked)?;
    }
    let mut logs = account.administers();
    logs.extend((!logs.contains(&PLATFORM)).then_some(PLATFORM));
    for organization in logs {
        let entry = attribution.entry(organization, user, "second_factor.reset");
        audit::record(tx, entry.after(json!({ "removed": removed })));
    }

    let needs_password = credentials::count(tx, user)? == 0;
    let address = account.user.email.as_ref().filter(|_| needs_password);
    let link =
        address.map(|it| links::issue(tx, Purpose::Reset, user, PLATFORM, it)).transpose()?;
    let letter = match link {
        Some(_) => Letter::SecondFactorsRemovedWithLastCredential { removed: &removed },
        None => Letter::SecondFactorsRemoved { removed: &removed },
    };
    notify::owner(tx, &account.user, &letter, link.as_ref())?;
    Ok(FactorReset { id: user, removed, is_sent_password_link: link.is_some() })
}
