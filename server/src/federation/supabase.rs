//! Access tokens from Supabase Auth.

use meander_domain::{Result, Secret, SignInFault, SignInMethod};

use super::claims::{self, require};
use crate::app::App;
use crate::store::identities::Vouched;

/// Only the subject is taken. Users can write their own metadata, names included.
pub async fn verify(app: &App, token: &Secret) -> Result<Vouched> {
    let project = app.config.supabase.as_ref().ok_or(SignInFault::NotOffered)?;
    let issuer = project.issuer.trim_end_matches('/');
    let jwks_url = format!("{issuer}/.well-known/jwks.json");
    let claims =
        claims::verify(app, token.expose().trim(), &jwks_url, issuer, &project.audience).await?;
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
