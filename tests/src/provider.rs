//! An identity provider that can be made to lie. `interop` has the honest, certified one.

use std::collections::HashMap;
use std::sync::Arc;

use axum::extract::{Form, Query, State};
use axum::http::StatusCode;
use axum::response::Redirect;
use axum::routing::{get, post};
use axum::{Json, Router};
use meander_domain::crypto;
use parking_lot::Mutex;
use serde_json::{Value, json};
use url::Url;
use uuid::Uuid;

use crate::{Signer, neighbour};

type Fields = HashMap<String, String>;

pub struct Script {
    pub issuer: String,
    pub published: Signer,
    /// Signs in place of the published key.
    pub forger: Option<Signer>,
    /// Laid over the ID token's claims, and over the profile.
    pub token: Value,
    pub profile: Value,
    pub is_down: bool,
    pub last_scope: String,
    codes: HashMap<String, Fields>,
}

#[derive(Clone)]
pub struct Provider(pub Arc<Mutex<Script>>);

fn over(mut base: Value, changes: &Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().cloned().unwrap_or_default());
    base
}

impl Provider {
    pub async fn start() -> Self {
        let script = Script {
            issuer: String::new(),
            published: Signer::random(),
            forger: None,
            token: Value::Null,
            profile: Value::Null,
            is_down: false,
            last_scope: String::new(),
            codes: HashMap::new(),
        };
        let provider = Self(Arc::new(Mutex::new(script)));
        let routes = Router::new()
            .route("/.well-known/openid-configuration", get(metadata))
            .route(
                "/.well-known/jwks.json",
                get(async |State(it): State<Self>| {
                    Json(json!({ "keys": [it.0.lock().published.public().to_jwk()] }))
                }),
            )
            .route("/authorize", get(authorize))
            .route("/token", post(token))
            .route("/userinfo", get(userinfo));
        let issuer = neighbour(routes.with_state(provider.clone())).await;
        provider.0.lock().issuer = issuer;
        provider
    }

    /// Makes this a server's BankID, Vipps and Supabase.
    pub fn serve(&self, config: &mut meander_server::Config) {
        let issuer = &self.0.lock().issuer;
        let client = json!({ "issuer": issuer, "client_id": "meander", "client_secret": "secret" });
        config.providers =
            serde_json::from_value(json!({ "bankid": client, "vipps": client })).unwrap();
        config.supabase =
            serde_json::from_value(json!({ "issuer": issuer, "lowest_aal": 1 })).unwrap();
    }

    /// A token for `audience` that is good unless the script says otherwise.
    pub fn sign(&self, audience: &str, nonce: Option<&String>) -> String {
        let script = self.0.lock();
        let claims = json!({
            "iss": script.issuer, "aud": audience, "sub": "subject", "nonce": nonce, "exp": 4_000_000_000_u32,
            "bankid_altsub": "9578-6000-4-1", "acr": "urn:bankid:bid;LOA=4", "amr": "BID",
        });
        script
            .forger
            .as_ref()
            .unwrap_or(&script.published)
            .jwt(&json!({ "alg": "ES256" }), &over(claims, &script.token))
    }
}

async fn metadata(State(provider): State<Provider>) -> Result<Json<Value>, StatusCode> {
    let Script { issuer, is_down, .. } = &*provider.0.lock();
    let metadata = json!({
        "issuer": issuer,
        "authorization_endpoint": format!("{issuer}/authorize"),
        "token_endpoint": format!("{issuer}/token"),
        "userinfo_endpoint": format!("{issuer}/userinfo"),
        "jwks_uri": format!("{issuer}/.well-known/jwks.json"),
    });
    if *is_down { Err(StatusCode::BAD_GATEWAY) } else { Ok(Json(metadata)) }
}

async fn authorize(State(provider): State<Provider>, Query(asked): Query<Fields>) -> Redirect {
    let code = Uuid::new_v4().to_string();
    let mut script = provider.0.lock();
    let back = Url::parse_with_params(
        &asked["redirect_uri"],
        [("code", &code), ("state", &asked["state"])],
    )
    .unwrap();
    script.last_scope.clone_from(&asked["scope"]);
    script.codes.insert(code, asked);
    Redirect::to(back.as_str())
}

async fn token(
    State(provider): State<Provider>,
    Form(offered): Form<Fields>,
) -> (StatusCode, Json<Value>) {
    let asked = provider.0.lock().codes.remove(&offered["code"]);
    match asked.filter(|asked| asked["code_challenge"] == crypto::digest(&offered["code_verifier"]))
    {
        Some(asked) => {
            let id_token = provider.sign(&asked["client_id"], asked.get("nonce"));
            (
                StatusCode::OK,
                Json(
                    json!({ "access_token": "opaque", "token_type": "Bearer", "id_token": id_token }),
                ),
            )
        }
        None => (StatusCode::BAD_REQUEST, Json(json!({ "error": "invalid_grant" }))),
    }
}

/// A JWT, as BankID answers.
async fn userinfo(State(provider): State<Provider>) -> String {
    let script = provider.0.lock();
    let profile = json!({
        "sub": "subject", "given_name": "Ola", "family_name": "Hansen", "email": "mentor@example.org",
        "phone_number": "4740000001",
    });
    script.published.jwt(&json!({ "alg": "ES256" }), &over(profile, &script.profile))
}
