//! Where BankID and Vipps differ.

use meander_domain::{Name, NationalId, Phone, Result, Rule, SignInFault, SignInMethod};

use super::claims::{Claims, require};
use crate::store::identities::Vouched;
use crate::{Config, Provider};

/// Vipps's users grant all scopes or none, so as little as possible is asked for.
pub fn scopes(
    method: SignInMethod,
    shares_national_id: bool,
) -> impl Iterator<Item = &'static str> {
    let (always, national_id): (&[&str], _) = match method {
        SignInMethod::Bankid => (&["openid", "profile"], "nnin"),
        _ => (&["openid", "name", "phoneNumber"], "nin"),
    };
    always.iter().copied().chain(shares_national_id.then_some(national_id))
}

pub fn wanted_assurance(method: SignInMethod, provider: &Provider) -> Option<&'static str> {
    (method == SignInMethod::Bankid).then_some(if provider.lowest_assurance > 3 {
        "urn:bankid:bid"
    } else {
        "urn:bankid:bis"
    })
}

/// BankID's ID token usually says it all. Vipps's has no profile.
pub fn needs_profile(shares_national_id: bool, token: &Claims) -> bool {
    shares_national_id
        || token.text("bankid_altsub").is_none()
        || token.text("family_name").is_none()
}

pub fn read(
    config: &Config,
    provider: &Provider,
    method: SignInMethod,
    shares_national_id: bool,
    token: &Claims,
    profile: &Claims,
) -> Result<Vouched> {
    let claim = |name| token.text(name).or_else(|| profile.text(name));
    let (authority, subject, national_id) = match method {
        // BankID's `sub` is not stable. Its `nnin_altsub` comes without consent, so it is never read.
        SignInMethod::Bankid => {
            let level =
                token.text("acr").and_then(|acr| acr.rsplit_once("LOA=")?.1.parse::<u8>().ok());
            require(
                level.is_some_and(|level| level >= provider.lowest_assurance),
                SignInFault::LowAssurance,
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
