//! Stand-ins for APNs, FCM, Twilio and Sveve. Each refuses what its own documents say that it does.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, LazyLock};

use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode, Version};
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use axum::{Form, Json};
use meander_domain::crypto;
use parking_lot::{Mutex, MutexGuard};
use ring::signature::{self, KeyPair, UnparsedPublicKey, VerificationAlgorithm};
use rsa::pkcs8::{EncodePrivateKey, LineEnding};

use crate::prelude::*;

type Fields = HashMap<String, String>;
type Shared = State<Arc<Mutex<Script>>>;

static GOOGLE_KEY: LazyLock<rsa::RsaPrivateKey> =
    LazyLock::new(|| rsa::RsaPrivateKey::new(&mut rand::rng(), 2048).unwrap());
static APPLE_KEY: LazyLock<rcgen::KeyPair> =
    LazyLock::new(|| rcgen::KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256).unwrap());

#[derive(Clone, Debug)]
pub struct Message {
    pub to: String,
    pub is_silent: bool,
    pub data: Fields,
    pub whole: String,
}

#[derive(Default)]
pub struct Script {
    pub is_token_dead: bool,
    pub throttles_next: bool,
    pub expires_next: bool,
    /// Every bearer token that has been presented.
    pub credentials: BTreeSet<String>,
    clock: Option<Clock>,
    taken: Vec<Message>,
}

impl Script {
    fn now(&self) -> i64 {
        Timestamp::from(self.clock.as_ref().unwrap()()).seconds()
    }

    fn bearer(&mut self, headers: &HeaderMap) -> String {
        let token = headers["authorization"].to_str().unwrap().strip_prefix("Bearer ").unwrap();
        self.credentials.insert(token.to_owned());
        token.to_owned()
    }
}

pub struct Carriers {
    url: String,
    script: Arc<Mutex<Script>>,
    folder: tempfile::TempDir,
}

impl Carriers {
    pub async fn start() -> TestResult<Self> {
        let script = Arc::<Mutex<Script>>::default();
        let routes = axum::Router::new()
            .route("/3/device/{token}", post(apns))
            .route("/token", post(google_token))
            .route("/v1/projects/meander-test/messages:send", post(fcm))
            .route("/2010-04-01/Accounts/user/Messages.json", post(twilio))
            .route("/SMS/SendMessage", post(sveve));
        let url = neighbour(routes.with_state(script.clone())).await;
        let folder = tempfile::tempdir()?;
        let account = json!({
            "project_id": "meander-test", "client_email": "push@example.org", "token_uri": format!("{url}/token"),
            "private_key": *GOOGLE_KEY.to_pkcs8_pem(LineEnding::LF)?,
        });
        std::fs::write(folder.path().join("google.json"), account.to_string())?;
        std::fs::write(folder.path().join("apple.p8"), APPLE_KEY.serialize_pem())?;
        Ok(Self { url, script, folder })
    }

    pub fn serve(&self, config: &mut meander_server::Config, sms: Option<&str>) {
        let Self { url, folder, .. } = self;
        let apns = json!({
            "url": url, "team_id": "TEAM", "key_id": "KEY", "topic": "org.example.app",
            "key_file": folder.path().join("apple.p8"),
        });
        let sms = sms.map(|gateway| json!({
            "url": url, "gateway": gateway, "user": "user", "password": "secret", "from": "Meander",
        }));
        config.apns = serde_json::from_value(apns).unwrap();
        config.fcm = serde_json::from_value(
            json!({ "url": url, "service_account_file": folder.path().join("google.json") }),
        )
        .unwrap();
        config.sms = serde_json::from_value(json!(sms)).unwrap();
        self.script().clock = Some(config.clock.clone());
    }

    pub fn script(&self) -> MutexGuard<'_, Script> {
        self.script.lock()
    }

    pub fn taken(&self) -> Vec<Message> {
        self.script().taken.clone()
    }
}

/// The header and the claims.
fn verified(jwt: &str, algorithm: &'static dyn VerificationAlgorithm, key: &[u8]) -> [Value; 2] {
    let (signed, signature) = jwt.rsplit_once('.').unwrap();
    UnparsedPublicKey::new(algorithm, key)
        .verify(signed.as_bytes(), &crypto::decode(signature).unwrap())
        .unwrap();
    <[&str; 2]>::from(signed.split_once('.').unwrap())
        .map(|it| serde_json::from_slice(&crypto::decode(it).unwrap()).unwrap())
}

fn reply(status: u16, body: Value) -> Response {
    (StatusCode::from_u16(status).unwrap(), Json(body)).into_response()
}

async fn apns(
    State(script): Shared,
    Path(to): Path<String>,
    version: Version,
    headers: HeaderMap,
    Json(payload): Json<Value>,
) -> Response {
    let mut script = script.lock();
    let [header, claims] = verified(
        &script.bearer(&headers),
        &signature::ECDSA_P256_SHA256_FIXED,
        APPLE_KEY.public_key_raw(),
    );
    assert_eq!([&header["alg"], &header["kid"], &claims["iss"]], ["ES256", "KEY", "TEAM"]);
    assert_eq!(
        (version, headers["apns-topic"].to_str().unwrap()),
        (Version::HTTP_2, "org.example.app")
    );
    let is_silent = payload["aps"]["alert"].is_null();
    assert_eq!(
        [&headers["apns-push-type"], &headers["apns-priority"]],
        if is_silent { ["background", "5"] } else { ["alert", "10"] }
    );

    if std::mem::take(&mut script.expires_next)
        || script.now() - claims["iat"].as_i64().unwrap() > 3600
    {
        reply(403, json!({ "reason": "ExpiredProviderToken" }))
    } else if std::mem::take(&mut script.throttles_next) {
        reply(429, json!({ "reason": "TooManyRequests" }))
    } else if script.is_token_dead {
        reply(410, json!({ "reason": "Unregistered", "timestamp": 1 }))
    } else {
        let data = payload
            .as_object()
            .unwrap()
            .iter()
            .filter_map(|(name, value)| Some((name.clone(), value.as_str()?.to_owned())));
        script.taken.push(Message {
            to,
            is_silent,
            data: data.collect(),
            whole: payload.to_string(),
        });
        StatusCode::OK.into_response()
    }
}

/// The token that it grants is its expiry.
async fn google_token(State(script): Shared, Form(grant): Form<Fields>) -> Json<Value> {
    let key =
        signature::RsaKeyPair::from_pkcs8(GOOGLE_KEY.to_pkcs8_der().unwrap().as_bytes()).unwrap();
    let [_, claims] = verified(
        &grant["assertion"],
        &signature::RSA_PKCS1_2048_8192_SHA256,
        key.public_key().as_ref(),
    );
    assert_eq!(grant["grant_type"], "urn:ietf:params:oauth:grant-type:jwt-bearer");
    assert_eq!(
        [&claims["iss"], &claims["scope"]],
        ["push@example.org", "https://www.googleapis.com/auth/firebase.messaging"]
    );
    Json(
        json!({ "access_token": (script.lock().now() + 3599).to_string(), "expires_in": 3599, "token_type": "Bearer" }),
    )
}

async fn fcm(State(script): Shared, headers: HeaderMap, Json(body): Json<Value>) -> Response {
    let mut script = script.lock();
    let error = |status, code| {
        reply(
            status,
            json!({
                "error": { "code": status, "details": [{
                    "@type": "type.googleapis.com/google.firebase.fcm.v1.FcmError", "errorCode": code,
                }] },
            }),
        )
    };
    let expiry: i64 = script.bearer(&headers).parse().unwrap();
    if std::mem::take(&mut script.expires_next) || expiry < script.now() {
        reply(401, json!({ "error": { "code": 401, "status": "UNAUTHENTICATED" } }))
    } else if std::mem::take(&mut script.throttles_next) {
        ([("retry-after", "300")], error(429, "QUOTA_EXCEEDED")).into_response()
    } else if script.is_token_dead {
        error(404, "UNREGISTERED")
    } else {
        let data: Fields = serde_json::from_value(body["message"]["data"].clone()).unwrap();
        let to = body["message"]["token"].as_str().unwrap().to_owned();
        script.taken.push(Message {
            to,
            is_silent: data["meander_kind"] == "sync",
            data,
            whole: body.to_string(),
        });
        reply(200, json!({ "name": "projects/meander-test/messages/1" }))
    }
}

fn text_message(to: &str, text: &str) -> Message {
    Message { to: to.to_owned(), is_silent: false, data: Fields::new(), whole: text.to_owned() }
}

async fn twilio(State(script): Shared, headers: HeaderMap, Form(form): Form<Fields>) -> Response {
    let mut script = script.lock();
    assert_eq!(
        [headers["authorization"].to_str().unwrap(), &form["From"]],
        ["Basic dXNlcjpzZWNyZXQ=", "Meander"]
    );
    if std::mem::take(&mut script.throttles_next) {
        reply(429, json!({ "code": 20429 }))
    } else if script.is_token_dead {
        reply(400, json!({ "code": 21211 }))
    } else {
        script.taken.push(text_message(&form["To"], &form["Body"]));
        reply(201, json!({ "status": "queued" }))
    }
}

async fn sveve(State(script): Shared, Form(form): Form<Fields>) -> Json<Value> {
    let mut script = script.lock();
    assert_eq!(
        ["user", "passwd", "from", "f"].map(|it| &form[it]),
        ["user", "secret", "Meander", "json"]
    );
    let response = if std::mem::take(&mut script.throttles_next) {
        json!({ "msgOkCount": 0, "fatalError": "Kontoen er tom" })
    } else if script.is_token_dead {
        json!({ "msgOkCount": 0, "errors": [{ "number": form["to"], "message": "Ikke et mobilnummer" }] })
    } else {
        script.taken.push(text_message(&form["to"], &form["msg"]));
        json!({ "msgOkCount": 1, "stdSMSCount": 1, "ids": [1] })
    };
    Json(json!({ "response": response }))
}
