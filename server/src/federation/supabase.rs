//! Access tokens from Supabase Auth.

use meander_domain::{Result, Secret, SignInFault, SignInMethod};

use super::Federation;
use super::claims::{self, require};
use crate::store::identities::Vouched;

/// Only the subject is taken. Users can write their own metadata, names included.
pub async fn verify(federation: &Federation, token: &Secret) -> Result<Vouched> {
    let project = federation.config.supabase.as_ref().ok_or(SignInFault::NotOffered)?;
    let issuer = project.issuer.trim_end_matches('/');
    let jwks_url = format!("{issuer}/.well-known/jwks.json");
    let claims =
        claims::verify(federation, token.expose().trim(), &jwks_url, issuer, &project.audience)
            .await?;
    require(claims.0.get("is_anonymous") != Some(&true.into()), SignInFault::LowAssurance)?;
    Ok(Vouched {
        method: SignInMethod::Supabase,
        authority: issuer.to_owned(),
        subject: claims.text("sub").ok_or(SignInFault::WrongSubject)?.to_owned(),
        names: None,
        phone: None,
        national_id: None,
    })
}
