//! One of the app's other services. It asks our server who each request is from.

use std::collections::{HashSet, VecDeque};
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
    pub permissions: String,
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
    /// A status, headers and a body.
    Reply(u16, &'static [(&'static str, &'static str)], Vec<u8>),
}

#[derive(Default)]
struct Shared {
    verify: Option<(reqwest::Client, String, String)>,
    cues: VecDeque<Cue>,
    broken_paths: HashSet<String>,
    is_down: bool,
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

    /// Answers every request for `path` with 500.
    pub fn break_path(&self, path: &str) {
        self.shared.lock().broken_paths.insert(path.to_owned());
    }

    pub fn mend_path(&self, path: &str) {
        self.shared.lock().broken_paths.remove(path);
    }

    /// While it is down it answers every request with 503.
    pub fn set_down(&self, is_down: bool) {
        self.shared.lock().is_down = is_down;
    }

    /// The paths of the requests that it has taken.
    pub fn taken(&self) -> Vec<String> {
        self.arrivals().into_iter().filter(|it| it.status == 201).map(|it| it.path).collect()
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
) -> (StatusCode, HeaderMap, Vec<u8>) {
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
    let on_behalf_of = request.headers.get_all("x-meander-on-behalf-of").iter();
    let verify = on_behalf_of.fold(verify, |it, id| it.header("x-meander-on-behalf-of", id));
    let verdict = match verify.send().await.and_then(reqwest::Response::error_for_status) {
        Ok(verdict) => verdict,
        Err(error) => {
            return (
                error.status().unwrap_or(StatusCode::BAD_GATEWAY),
                HeaderMap::new(),
                Vec::new(),
            );
        }
    };
    let cue = shared.lock().cue_for(request.uri.path());
    let (mut headers, mut answer) =
        (HeaderMap::new(), format!("svar på {}", request.uri).into_bytes());
    let status = match &cue {
        Some(Cue::Status(status)) => *status,
        Some(Cue::RetryAfter(status, seconds)) => {
            headers.insert("retry-after", (*seconds).into());
            *status
        }
        Some(Cue::Reply(status, named, body)) => {
            for (name, value) in *named {
                headers.append(*name, value.as_bytes().try_into().unwrap());
            }
            answer.clone_from(body);
            *status
        }
        _ => 201,
    };
    let text = |headers: &HeaderMap, name| {
        headers.get(name).map_or("", |it| it.to_str().unwrap()).to_owned()
    };
    shared.lock().arrivals.push(Arrival {
        key: text(&request.headers, "idempotency-key"),
        user: text(verdict.headers(), "x-meander-user"),
        organization: text(verdict.headers(), "x-meander-organization"),
        permissions: text(verdict.headers(), "x-meander-permissions"),
        path: request.uri.to_string(),
        headers: request.headers,
        body,
        status,
    });
    if let Some(Cue::WaitAt(gate)) = cue {
        gate.pass().await;
    }
    (StatusCode::from_u16(status).unwrap(), headers, answer)
}

impl Shared {
    fn cue_for(&mut self, path: &str) -> Option<Cue> {
        match (self.is_down, self.broken_paths.contains(path)) {
            (true, _) => Some(Cue::Status(503)),
            (_, true) => Some(Cue::Status(500)),
            _ => self.cues.pop_front(),
        }
    }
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
