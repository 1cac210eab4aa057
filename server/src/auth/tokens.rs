//! Access tokens.

use std::sync::Arc;

use jsonwebtoken::{Algorithm, DecodingKey};
use meander_domain::wire::{AccessClaims, AccessToken, Confirmation};
use meander_domain::{Account, MeanderError, Surface, crypto};
use quick_cache::sync::Cache;
use uuid::Uuid;

use crate::error::Result;
use crate::keys::Keys;
use crate::store::sessions::Session;
use crate::{Config, jose};

const AUDIENCE: &str = "meander";
/// What a service may call when the settings name no routes for it. None of these lists people.
const USUAL_SERVICE_ROUTES: [&str; 3] =
    ["/v1/services/verify", "/v1/services/introspect", "/metrics"];

pub struct Tokens {
    config: Arc<Config>,
    issuer: String,
    keys: Arc<Keys>,
    /// The tokens whose signature has been checked, by digest. A device sends the same one for minutes.
    checked: Cache<[u8; 32], (String, AccessClaims)>,
}

impl Tokens {
    pub fn new(config: Arc<Config>, keys: Arc<Keys>) -> Self {
        Self { issuer: config.issuer(), config, keys, checked: Cache::new(50_000) }
    }

    /// A token for `organization` if the person can work there, else for where they can.
    pub fn issue(
        &self,
        session: &Session,
        account: &Account,
        organization: Option<Uuid>,
    ) -> Result<AccessToken> {
        let now = self.config.now();
        let ttl = self.config.access_token_ttl;
        let identity = account.identity(session.surface, organization);
        // A service that checks only the token must find no admin behind a password alone.
        let is_withheld = session.surface == Surface::Admin && session.owes_second_factor(account);
        let role = identity.access.effective_role.filter(|_| !is_withheld);
        let claims = AccessClaims {
            iss: self.issuer.clone(),
            aud: AUDIENCE.to_owned(),
            sub: session.user_id,
            sid: session.id,
            iat: now.seconds(),
            // Rounded up, so that a token lasts at least as long as its holder is told.
            exp: (now + ttl).seconds() + 1,
            org: role.and(identity.organization).map(|organization| organization.id),
            role,
            surface: session.surface,
            cnf: Confirmation { jkt: session.key_thumbprint.clone() },
        };
        Ok(AccessToken {
            access_token: self.keys.active(now).sign_token(&claims)?.into(),
            token_type: "DPoP".to_owned(),
            expires_in: ttl.as_secs(),
            server_time: now,
        })
    }

    /// What a token says, if it is ours and has not expired. Its session may still have ended.
    pub fn verify(&self, token: &str) -> Result<AccessClaims> {
        let check = || self.check_signature(token).ok_or(MeanderError::InvalidToken);
        let (key_id, claims) = self.checked.get_or_insert_with(&crypto::sha256(token), check)?;
        let is_valid =
            self.keys.find(&key_id).is_some() && self.config.now().seconds() < claims.exp;
        if is_valid { Ok(claims) } else { Err(MeanderError::InvalidToken.into()) }
    }

    /// The id of our key that signed `token`, and its claims.
    fn check_signature(&self, token: &str) -> Option<(String, AccessClaims)> {
        let key_id = jsonwebtoken::decode_header(token).ok()?.kid?;
        let key = DecodingKey::from_ec_der(&self.keys.find(&key_id)?.public.to_point());
        let claims: AccessClaims =
            jsonwebtoken::decode(token, &key, &jose::signed_with(Algorithm::ES256)).ok()?.claims;
        (claims.iss == self.issuer && claims.aud == AUDIENCE).then_some((key_id, claims))
    }

    /// Refuses unless `token` is another Meander service's, which may call `route`.
    pub fn check_service(&self, token: &str, route: &str) -> Result<()> {
        // Digests are compared, so the time taken says nothing of the token.
        let offered = crypto::digest(token);
        let service = self.config.services.iter().find(|(_, it)| it.digest() == offered);
        let (name, _) = service.ok_or(MeanderError::InvalidToken)?;
        let may_call = match self.config.service_routes.get(name) {
            Some(routes) => routes.iter().any(|it| it == route),
            None => USUAL_SERVICE_ROUTES.contains(&route),
        };
        if may_call { Ok(()) } else { Err(MeanderError::Forbidden.into()) }
    }
}
