//! Where BankID and Vipps differ.

use meander_domain::{Name, NationalId, Phone, Rule, SignInFault, SignInMethod};

use super::claims::{Claims, require};
use crate::error::Result;
use crate::store::identities::Vouched;
use crate::{Config, Provider};

/// Vipps's users grant all scopes or none, so as little as possible is asked for.
pub fn scopes(method: SignInMethod, provider: &Provider, shares_national_id: bool) -> Vec<&str> {
    let (mut scopes, national_id): (Vec<&str>, &str) = match (method, &provider.broker) {
        (SignInMethod::Bankid, Some(broker)) => {
            (broker.scopes.iter().map(String::as_str).collect(), &broker.national_id_scope)
        }
        (SignInMethod::Bankid, None) => (vec!["openid", "profile"], "nnin"),
        _ => (vec!["openid", "name", "phoneNumber"], "nin"),
    };
    scopes.extend(shares_national_id.then_some(national_id));
    scopes
}

pub fn wanted_assurance(method: SignInMethod, provider: &Provider) -> Option<&str> {
    (method == SignInMethod::Bankid).then_some(match &provider.broker {
        Some(broker) => &broker.acr_values,
        None if provider.lowest_assurance > 3 => "urn:bankid:bid",
        None => "urn:bankid:bis",
    })
}

/// BankID's ID token usually says it all, and so may a broker's. Vipps's has no profile.
pub fn needs_profile(provider: &Provider, shares_national_id: bool, token: &Claims) -> bool {
    let needed = match &provider.broker {
        Some(broker) => [&broker.subject_claim, &broker.level_claim, "family_name"],
        None => ["bankid_altsub", "acr", "family_name"],
    };
    shares_national_id || needed.iter().any(|name| token.text(name).is_none())
}

pub fn read(
    config: &Config,
    provider: &Provider,
    method: SignInMethod,
    shares_national_id: bool,
    token: &Claims,
    profile: &Claims,
) -> Result<Vouched> {
    let claim = |name: &str| token.text(name).or_else(|| profile.text(name));
    let require_level = |level: Option<u8>| {
        require(level >= Some(provider.lowest_assurance), SignInFault::LowAssurance)
    };
    let (authority, subject, national_id) = match (method, &provider.broker) {
        (SignInMethod::Bankid, Some(broker)) => {
            require_level(
                claim(&broker.level_claim).and_then(|it| broker.levels.get(it).copied()),
            )?;
            let national_id = claim(&broker.national_id_claim);
            (provider.issuer.clone(), claim(&broker.subject_claim), national_id)
        }
        // BankID's `sub` is not stable. Its `nnin_altsub` comes without consent, so it is never read.
        (SignInMethod::Bankid, None) => {
            require_level(
                token.text("acr").and_then(|acr| acr.rsplit_once("LOA=")?.1.parse().ok()),
            )?;
            (provider.issuer.clone(), claim("bankid_altsub"), profile.text("nnin"))
        }
        // Vipps's `sub` differs between sales units.
        _ => (
            format!("{} {}", provider.issuer, provider.client_id),
            token.text("sub"),
            profile.text("nin"),
        ),
    };
    let national_id =
        national_id.filter(|_| shares_national_id).map(NationalId::parse).transpose()?;
    let is_synthetic = national_id.as_ref().is_some_and(NationalId::is_synthetic);
    Rule::NationalIdLuhnCheck.require(!is_synthetic || config.accept_synthetic_national_ids)?;

    let names = claim("given_name")
        .zip(claim("family_name"))
        .or_else(|| claim("name")?.trim().rsplit_once(' '));
    Ok(Vouched {
        method,
        authority,
        subject: subject.ok_or(SignInFault::WrongSubject)?.to_owned(),
        names: names.and_then(|(first, last)| {
            Name::parse(first, "first_name").ok().zip(Name::parse(last, "last_name").ok())
        }),
        // Vipps gives the country code with no plus.
        phone: claim("phone_number")
            .and_then(|number| Phone::parse(&format!("+{}", number.trim_start_matches('+'))).ok()),
        national_id,
    })
}
