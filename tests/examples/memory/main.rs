//! Measures a server's resident peak under the worst input. benches/memory.sh runs it.

#![allow(clippy::unwrap_used, reason = "this is test code")]

mod inputs;

use std::collections::BTreeMap;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, bail, ensure};
use axum::body::Bytes;
use meander_core::Surface;
use meander_tests::{Browser, Phone, ReservedPort, Signer, TestResult, World};
use reqwest::RequestBuilder;
use serde_json::{Value, json};
use tokio::process::Command;
use tokio::task::JoinSet;

use self::inputs::Input;

const CALLERS: usize = 200;
const MOST_MEGABYTES: u64 = 400;

#[derive(Clone, Copy)]
enum Sender {
    Stranger,
    Service,
    Admin,
    Coordinator,
}

struct Bench {
    world: World,
    process: String,
    wanted: String,
    admin: Phone,
    coordinator: Phone,
    mentor: Phone,
    peak: u64,
    slowest_sync: Duration,
}

#[tokio::main]
async fn main() -> TestResult {
    let [_, program, wanted] = &Vec::from_iter(std::env::args())[..] else {
        bail!("run benches/memory.sh");
    };
    let (mut world, port) = (World::start_with(2000, |_| {}).await?, ReservedPort::pick());
    world.stop_server().await?;
    world.config.public_url = Some(format!("http://{}", port.address).parse()?);
    let mut server = Command::new(program);
    server
        .args(["server", "serve", "--listen", &port.address.to_string(), "--data"])
        .arg(&world.config.data);
    server.args(world.database.url().map(|url| format!("--database-url={url}")));
    server.env(
        "MEANDER_SERVER_SERVICES__TESTS",
        json!(world.config.services["tests"].expose()).to_string(),
    );
    let server = port.serve(&mut server).await;

    let mut bench = Bench {
        process: format!("/proc/{}", server.id().context("the server has stopped")?),
        wanted: wanted.clone(),
        admin: world.signed_in_on(Surface::Admin, "admin").await?,
        coordinator: world.signed_in("coordinator").await?,
        mentor: world.signed_in("mentor").await?,
        world,
        peak: 0,
        slowest_sync: Duration::ZERO,
    };
    bench.api().await?;
    bench.portal().await?;
    println!(
        "The peak is {} MB, and the slowest sync took {:.1?}.",
        bench.peak, bench.slowest_sync
    );
    ensure!(bench.peak > 0, "no round has that name");
    ensure!(bench.peak < MOST_MEGABYTES, "that is over the limit");
    Ok(())
}

impl Bench {
    async fn api(&mut self) -> TestResult {
        let document = json!(meander_server::openapi());
        for (pattern, operations) in document["paths"].as_object().unwrap() {
            for (method, operation) in operations.as_object().unwrap() {
                let Some(content) = operation["requestBody"]["content"].as_object() else {
                    continue;
                };
                let (method, (media_type, body)) =
                    (method.to_uppercase(), content.iter().next().unwrap());
                let (route, path) = (format!("{method} {pattern}"), self.filled(pattern));
                let sender = self.sender_for(&method, &path).await?;
                let name = body["schema"]["$ref"].as_str().and_then(|it| it.rsplit('/').next());
                let schema: &Value = &document["components"]["schemas"][name.unwrap_or_default()];
                for input in inputs::for_api(pattern, media_type, schema) {
                    let Some(bodies) = self.bodies_of(&route, &input) else { continue };
                    let mut requests = Vec::new();
                    for body in bodies.into_iter().cycle().take(CALLERS) {
                        let request = self.request(sender, &method, &path).await?;
                        requests.push(request.header("content-type", media_type).body(body));
                    }
                    self.round(&route, &input, requests).await?;
                }
            }
        }
        Ok(())
    }

    async fn portal(&mut self) -> TestResult {
        for route in meander_server::portal_routes() {
            let Some(pattern) = route.strip_prefix("POST ") else { continue };
            for input in inputs::for_portal(pattern) {
                let Some(bodies) = self.bodies_of(&route, &input) else { continue };
                let browser = Browser::signed_in(&self.world, "admin").await?;
                let (media_type, body) = if input.is_file {
                    (Browser::MULTIPART, browser.multipart(&bodies[0]).await?)
                } else {
                    (
                        inputs::FORM,
                        [format!("token={}&", browser.token().await?).as_bytes(), &bodies[0]]
                            .concat(),
                    )
                };
                let request = self.world.http.post(self.world.url(&self.filled(pattern)));
                let request = request
                    .header("cookie", browser.cookie())
                    .header("content-type", media_type)
                    .body(body);
                self.round(
                    &route,
                    &input,
                    (0..CALLERS).filter_map(|_| request.try_clone()).collect(),
                )
                .await?;
            }
        }
        Ok(())
    }

    fn bodies_of(&self, route: &str, input: &Input) -> Option<Vec<Bytes>> {
        let is_wanted = format!("{route}, {}", input.name).contains(&self.wanted);
        is_wanted.then(|| (input.bodies)().into_iter().map(Bytes::from).collect())
    }

    fn filled(&self, pattern: &str) -> String {
        let piece = |piece: &str| match piece {
            "{org}" => self.world.organization().to_string(),
            "{number}" => "0".to_owned(),
            "{purpose}" => "invitation".to_owned(),
            _ if piece.starts_with('{') => self.mentor.id().to_string(),
            _ => piece.to_owned(),
        };
        pattern.split('/').map(piece).collect::<Vec<_>>().join("/")
    }

    /// The first whom the route lets get as far as its body.
    async fn sender_for(&self, method: &str, path: &str) -> TestResult<Sender> {
        for sender in [Sender::Stranger, Sender::Service, Sender::Coordinator, Sender::Admin] {
            let status = self.request(sender, method, path).await?.send().await?.status();
            let is_for_admins =
                path.starts_with("/v1/organizations") && !matches!(sender, Sender::Admin);
            if ![401, 403].contains(&status.as_u16()) && !is_for_admins {
                return Ok(sender);
            }
        }
        bail!("nobody may call {method} {path}")
    }

    async fn request(
        &self,
        sender: Sender,
        method: &str,
        path: &str,
    ) -> TestResult<RequestBuilder> {
        self.world.set_time(SystemTime::now().into());
        Ok(match sender {
            Sender::Stranger => {
                let proof = Signer::random().proof(&self.world, method, path, None);
                self.world.http.request(method.parse()?, self.world.url(path)).header("DPoP", proof)
            }
            Sender::Service => self.world.as_service(method, path),
            Sender::Admin => self.admin.request(method, path).await?,
            Sender::Coordinator => self.coordinator.request(method, path).await?,
        })
    }

    /// Sends all at once, and has a mentor edit and sync until they are answered.
    async fn round(
        &mut self,
        route: &str,
        input: &Input,
        requests: Vec<RequestBuilder>,
    ) -> TestResult {
        // This resets the kernel's note of the peak.
        std::fs::write(format!("{}/clear_refs", self.process), "5")?;
        let (began, mut callers) =
            (Instant::now(), JoinSet::from_iter(requests.into_iter().map(call)));
        let (mut statuses, mut slowest) = (BTreeMap::<u16, usize>::new(), Duration::ZERO);
        while !callers.is_empty() {
            self.world.set_time(SystemTime::now().into());
            self.mentor.rename(&format!("Kari {}", fastrand::alphabetic())).await?;
            let syncing = Instant::now();
            self.mentor.sync().await.with_context(|| format!("a sync failed during {route}"))?;
            slowest = slowest.max(syncing.elapsed());
            tokio::time::sleep(Duration::from_millis(100)).await;
            while let Some(status) = callers.try_join_next() {
                *statuses.entry(status?).or_default() += 1;
            }
        }
        let status = std::fs::read_to_string(format!("{}/status", self.process))?;
        let line = status.lines().find_map(|it| it.strip_prefix("VmHWM:")).context("no peak")?;
        let peak = line.trim_end_matches("kB").trim().parse::<u64>()?.div_ceil(1024);
        let (name, took) = (input.name, began.elapsed());
        println!(
            "{route}, {name}: {peak} MB; syncs within {slowest:.1?}; {statuses:?} in {took:.0?}"
        );
        (self.peak, self.slowest_sync) = (self.peak.max(peak), self.slowest_sync.max(slowest));
        Ok(())
    }
}

/// The reply's status, or 0 if the caller gave up on a body that waited unread.
async fn call(request: RequestBuilder) -> u16 {
    let Ok(mut reply) = request.send().await else { return 0 };
    while let Ok(Some(_)) = reply.chunk().await {}
    reply.status().as_u16()
}
