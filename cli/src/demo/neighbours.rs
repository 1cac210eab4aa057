//! Stand-ins on loopback for Apple's push service, and for the service that takes activities.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, anyhow};
use axum::http::{HeaderMap, StatusCode};
use axum::routing::post;
use axum::{Json, Router};
use base64::prelude::{BASE64_STANDARD, Engine};
use meander_domain::Secret;
use meander_server::Config;
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair};
use serde_json::{Value, json};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use url::Url;

pub struct Neighbours {
    pub url: Url,
    /// Our server's address, once it has one.
    pub server: Arc<OnceLock<SocketAddr>>,
    pushes: UnboundedReceiver<HashMap<String, Value>>,
    activities: UnboundedReceiver<Activity>,
}

pub struct Activity {
    /// Who sent it, by our server's word.
    pub user: String,
    pub body: String,
}

impl Neighbours {
    /// Starts them, and sets the server up to use them.
    pub async fn start(config: &mut Config, folder: &Path) -> anyhow::Result<Self> {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
        let url: Url = format!("http://{}", listener.local_addr()?).parse()?;
        let (pushed, pushes) = unbounded_channel();
        let (arrived, activities) = unbounded_channel();
        let service = ActivityService { token: Secret::random()?, server: Arc::default(), arrived };
        let server = service.server.clone();

        let key_file = folder.join("apns.p8");
        std::fs::write(&key_file, new_key()?)?;
        let apns = json!({
            "team_id": "DEMO", "key_id": "DEMO", "key_file": key_file, "topic": "org.example.app", "url": url,
        });
        config.apns = serde_json::from_value(apns)?;
        config.services.insert("activities".to_owned(), service.token.clone());

        let routes = Router::new()
            .route("/3/device/{token}", post(async move |Json(payload)| drop(pushed.send(payload))))
            .route(
                "/activities",
                post(async move |headers, body| {
                    service.take(headers, body).await.unwrap_or(StatusCode::UNAUTHORIZED)
                }),
            );
        tokio::spawn(axum::serve(listener, routes).into_future());
        Ok(Self { url, server, pushes, activities })
    }

    /// The text of the last push, as iOS hands it to an app.
    pub fn last_push(&mut self) -> anyhow::Result<HashMap<String, String>> {
        let payload = std::iter::from_fn(|| self.pushes.try_recv().ok())
            .last()
            .context("no push has come")?;
        Ok(payload
            .into_iter()
            .filter_map(|(name, value)| Some((name, value.as_str()?.to_owned())))
            .collect())
    }

    pub fn activities(&mut self) -> Vec<Activity> {
        std::iter::from_fn(|| self.activities.try_recv().ok()).collect()
    }
}

#[derive(Clone)]
struct ActivityService {
    token: Secret,
    server: Arc<OnceLock<SocketAddr>>,
    arrived: UnboundedSender<Activity>,
}

impl ActivityService {
    /// All that a service needs of Meander is this one call.
    async fn take(&self, headers: HeaderMap, body: String) -> Option<StatusCode> {
        let verify = reqwest::Client::builder()
            .no_proxy()
            .build()
            .ok()?
            .get(format!("http://{}/v1/services/verify", self.server.get()?))
            .header("x-meander-service", self.token.expose())
            .header("authorization", headers.get("authorization")?)
            .header("dpop", headers.get("dpop")?)
            .header("x-forwarded-method", "POST")
            .header("x-forwarded-proto", "http")
            .header("x-forwarded-host", headers.get("host")?)
            .header("x-forwarded-uri", "/activities");
        let verdict = verify.send().await.ok()?.error_for_status().ok()?;
        let told = |name| verdict.headers().get(name)?.to_str().ok();
        if !told("x-meander-permissions")?.split(',').any(|it| it == "register_activity") {
            return Some(StatusCode::FORBIDDEN);
        }
        let user = told("x-meander-user")?.to_owned();
        self.arrived.send(Activity { user, body }).ok()?;
        Some(StatusCode::CREATED)
    }
}

fn new_key() -> anyhow::Result<String> {
    let key = EcdsaKeyPair::generate_pkcs8(&ECDSA_P256_SHA256_FIXED_SIGNING, &SystemRandom::new())
        .map_err(|_| anyhow!("no randomness"))?;
    Ok(format!(
        "-----BEGIN PRIVATE KEY-----\n{}\n-----END PRIVATE KEY-----\n",
        BASE64_STANDARD.encode(key)
    ))
}
