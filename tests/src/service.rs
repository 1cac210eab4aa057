//! One of the app's other services. It asks our server who each request is from.

use std::collections::VecDeque;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode};
use meander_core::{AppRequest, Url};
use parking_lot::Mutex;

use crate::{Gate, Phone, TestResult, World, neighbour};

/// A request that our server has vouched for.
#[derive(Clone, Debug)]
pub struct Arrival {
    pub key: String,
    pub user: String,
    pub organization: String,
    pub path: String,
    pub headers: HeaderMap,
    pub body: Bytes,
    pub status: u16,
}

/// How the service answers one request.
#[derive(Clone)]
pub enum Cue {
    Status(u16),
    RetryAfter(u16, u32),
    WaitAt(Gate),
}

#[derive(Default)]
struct Shared {
    verify: Option<(reqwest::Client, String, String)>,
    cues: VecDeque<Cue>,
    arrivals: Vec<Arrival>,
}

#[derive(Clone)]
pub struct Service {
    pub url: Url,
    shared: Arc<Mutex<Shared>>,
}

impl Service {
    pub async fn start(world: &World) -> Self {
        let shared = Arc::<Mutex<Shared>>::default();
        let routes = axum::Router::new().fallback(answer).layer(DefaultBodyLimit::disable());
        let service = Self {
            url: neighbour(routes.with_state(shared.clone())).await.parse().unwrap(),
            shared,
        };
        service.follow(world);
        service
    }

    /// Asks the server where it is now, and not over the phones' link.
    pub fn follow(&self, world: &World) {
        let url = format!("http://{}/v1/services/verify", world.server_address().unwrap());
        self.shared.lock().verify =
            Some((world.http.clone(), url, world.config.services["tests"].expose().to_owned()));
    }

    /// Without a cue it answers 201.
    pub fn cue(&self, cues: impl IntoIterator<Item = Cue>) {
        self.shared.lock().cues = cues.into_iter().collect();
    }

    pub fn arrivals(&self) -> Vec<Arrival> {
        self.shared.lock().arrivals.clone()
    }

    pub fn paths(&self) -> Vec<String> {
        self.arrivals().into_iter().map(|it| it.path).collect()
    }

    /// A POST whose body is its path.
    pub fn post(&self, path: &str) -> AppRequest {
        AppRequest::new("POST", self.url.join(path).unwrap()).body(path)
    }
}

async fn answer(
    State(shared): State<Arc<Mutex<Shared>>>,
    request: Parts,
    body: Bytes,
) -> (StatusCode, HeaderMap, String) {
    let (http, url, token) = shared.lock().verify.clone().unwrap();
    let verify = http
        .get(url)
        .header("x-meander-service", token)
        .header("authorization", &request.headers["authorization"])
        .header("dpop", &request.headers["dpop"])
        .header("x-forwarded-method", request.method.as_str())
        .header("x-forwarded-proto", "http")
        .header("x-forwarded-host", &request.headers["host"])
        .header("x-forwarded-uri", request.uri.to_string());
    let Ok(verdict) = verify.send().await.and_then(reqwest::Response::error_for_status) else {
        return (StatusCode::UNAUTHORIZED, HeaderMap::new(), String::new());
    };
    let cue = shared.lock().cues.pop_front();
    let mut headers = HeaderMap::new();
    let status = match cue {
        Some(Cue::Status(status)) => status,
        Some(Cue::RetryAfter(status, seconds)) => {
            headers.insert("retry-after", seconds.into());
            status
        }
        _ => 201,
    };
    let text = |headers: &HeaderMap, name| headers[name].to_str().unwrap().to_owned();
    shared.lock().arrivals.push(Arrival {
        key: text(&request.headers, "idempotency-key"),
        user: text(verdict.headers(), "x-meander-user"),
        organization: text(verdict.headers(), "x-meander-organization"),
        path: request.uri.to_string(),
        headers: request.headers,
        body,
        status,
    });
    if let Some(Cue::WaitAt(gate)) = cue {
        gate.pass().await;
    }
    (StatusCode::from_u16(status).unwrap(), headers, format!("svar på {}", request.uri))
}

impl World {
    /// A signed-in phone whose app may call `services`.
    pub async fn signed_in_for(&self, name: &str, services: &[&Service]) -> TestResult<Phone> {
        let phone = self
            .phone_with(|options| {
                options.allowed_origins = services.iter().map(|it| it.url.clone()).collect()
            })
            .await?;
        self.sign_in(&phone, name).await?;
        Ok(phone)
    }
}
