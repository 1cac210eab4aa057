//! Access tokens from Supabase Auth.

use meander_domain::{Secret, SignInFault, SignInMethod};

use super::claims::require;
use super::{Federation, claims};
use crate::config::Supabase;
use crate::error::Result;
use crate::store::identities::Vouched;

pub fn keys_url(project: &Supabase) -> String {
    format!("{}/.well-known/jwks.json", project.issuer.trim_end_matches('/'))
}

/// Only the subject is taken. Users can write their own metadata, names included.
pub async fn verify(federation: &Federation, token: &Secret) -> Result<Vouched> {
    let project = federation.config.supabase.as_ref().ok_or(SignInFault::NotOffered)?;
    let issuer = project.issuer.trim_end_matches('/');
    let jwks_url = keys_url(project);
    let claims =
        claims::verify(federation, token.expose().trim(), &jwks_url, issuer, &project.audience)
            .await?;
    require(claims.0.get("is_anonymous") != Some(&true.into()), SignInFault::LowAssurance)?;
    // The project's OAuth server gives other people's apps tokens with the same issuer and audience.
    require(claims.text("client_id").is_none(), SignInFault::WrongAudience)?;
    let level = claims.text("aal").and_then(|it| it.strip_prefix("aal")?.parse().ok());
    require(level.unwrap_or(1) >= project.lowest_aal, SignInFault::LowAssurance)?;
    Ok(Vouched {
        method: SignInMethod::Supabase,
        authority: issuer.to_owned(),
        subject: claims.text("sub").ok_or(SignInFault::WrongSubject)?.to_owned(),
        names: None,
        phone: None,
        national_id: None,
    })
}
