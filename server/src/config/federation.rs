//! The settings for signing in other than by password.

use std::collections::BTreeMap;

use anyhow::{Context, ensure};
use meander_domain::wire::is_loopback;
use meander_domain::{Secret, SignInMethod, crypto};
use serde::Deserialize;
use url::Url;
use webauthn_rs::{Webauthn, WebauthnBuilder};

use crate::error::Result;

/// The identity providers that are turned on.
#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Providers {
    /// BankID.
    pub bankid: Option<Provider>,
    /// Vipps.
    pub vipps: Option<Provider>,
}

impl Providers {
    pub(crate) fn get(&self, method: SignInMethod) -> Option<&Provider> {
        match method {
            SignInMethod::Bankid => self.bankid.as_ref(),
            SignInMethod::Vipps => self.vipps.as_ref(),
            _ => None,
        }
    }
}

/// Our registration with an identity provider.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Provider {
    /// Exactly as the provider writes it, with any final slash.
    pub issuer: String,
    /// Our client's id.
    pub client_id: String,
    /// Our client's secret.
    pub client_secret: Secret,
    /// Whether the secret is sent by `client_secret_post`, and not by `client_secret_basic`.
    #[serde(default)]
    pub posts_secret: bool,
    /// The lowest level that BankID may report. 3 lets BankID with biometrics in.
    #[serde(default = "highest_assurance")]
    pub lowest_assurance: u8,
    /// Set where BankID is bought from a broker.
    pub broker: Option<Broker>,
}

/// How a broker words what BankID says.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Broker {
    /// The scopes that are always asked for.
    pub scopes: Vec<String>,
    /// What makes the broker use BankID.
    pub acr_values: String,
    /// The claim that stays the same for a person. It must not be the national number.
    pub subject_claim: String,
    /// The claim that says how the person signed in.
    pub level_claim: String,
    /// The level of each of that claim's values. Any other value is refused.
    pub levels: BTreeMap<String, u8>,
    /// The scope for the national number.
    pub national_id_scope: String,
    /// The claim that holds it.
    pub national_id_claim: String,
}

fn highest_assurance() -> u8 {
    4
}

/// A Supabase project whose access tokens can be exchanged for sessions.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Supabase {
    /// Such as `https://PROJECT.supabase.co/auth/v1`.
    pub issuer: String,
    /// The tokens' audience.
    #[serde(default = "signed_in_users")]
    pub audience: String,
    /// 2 takes only tokens that a second factor has earned, and 1 any. It has no default, since a token
    /// does not say whether its user has a second factor.
    pub lowest_aal: u8,
}

fn signed_in_users() -> String {
    "authenticated".to_owned()
}

/// The apps that are ours.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Apps {
    /// The URLs that an OIDC flow with a provider may return to.
    pub redirects: Vec<Url>,
    /// The domain that passkeys belong to. They are offered only if it is set.
    pub passkey_domain: Option<String>,
    /// The iOS apps, each as `TEAM.bundle.id`.
    pub ios: Vec<String>,
    /// The Android apps.
    pub android: Vec<AndroidApp>,
    /// The app's page in Apple's store.
    pub app_store_url: Option<Url>,
    /// Its page in Google's.
    pub play_store_url: Option<Url>,
}

/// An Android app, as one certificate signs it.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct AndroidApp {
    /// Its package name.
    pub package: String,
    /// The SHA-256 of the certificate, in hexadecimal with colons.
    pub fingerprint: String,
}

impl Apps {
    pub(crate) fn webauthn(&self, portal: Option<&Url>) -> anyhow::Result<Option<Webauthn>> {
        let Some(domain) = &self.passkey_domain else { return Ok(None) };
        let origin: Url =
            format!("https://{domain}").parse().context("apps.passkey_domain is not a domain")?;
        let mut builder = WebauthnBuilder::new(domain, &origin)
            .context("apps.passkey_domain is not a domain")?
            .rp_name("Meander");
        if let Some(portal) = portal {
            builder = builder.append_allowed_origin(&portal.join("/")?);
        }
        for app in &self.android {
            let hash: Result<Vec<u8>, _> =
                app.fingerprint.split(':').map(|byte| u8::from_str_radix(byte, 16)).collect();
            let hash = hash.ok().filter(|hash| hash.len() == 32);
            let hash = hash.context("an Android fingerprint is 32 bytes, as AB:CD:…")?;
            builder = builder.append_allowed_origin(
                &format!("android:apk-key-hash:{}", crypto::encode(hash)).parse()?,
            );
        }
        Ok(Some(builder.build()?))
    }
}

/// Keys and secrets are exchanged with an issuer, so it must not be reached in the clear.
pub(super) fn check_issuer(issuer: &str) -> anyhow::Result<()> {
    let is_safe =
        issuer.parse::<Url>().is_ok_and(|url| url.scheme() == "https" || is_loopback(&url));
    ensure!(is_safe, "the issuer {issuer} is not an https:// URL");
    Ok(())
}
