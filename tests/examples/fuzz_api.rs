//! Runs Schemathesis against a sample server, signed in as each kind of caller:
//! `cargo run -p meander-tests --example fuzz_api`. Further arguments are passed on to it.

use std::sync::Arc;

use anyhow::ensure;
use axum::Router;
use axum::body::Bytes;
use axum::http::{HeaderMap, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use meander_core::{Surface, Uuid};
use meander_tests::{Phone, TestResult, World, neighbour};

const CHECKS: &str = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance";

/// Adds what the fuzzer cannot make: a proof, a token, and an organisation that exists.
async fn pass_on(
    world: &World,
    phone: &Phone,
    (method, uri, headers, body): (Method, Uri, HeaderMap, Bytes),
) -> TestResult<Response> {
    let mut path = uri.to_string();
    if let Some(id) =
        path.strip_prefix("/v1/organizations/").and_then(|it| it.get(..36)?.parse::<Uuid>().ok())
    {
        path = path.replace(&id.to_string(), &world.organization().to_string());
    }
    let is_for_services = ["/metrics", "/v1/services"].iter().any(|it| path.starts_with(it));
    let mut request = if is_for_services {
        world.as_service(method.as_str(), &path)
    } else {
        phone.request(method.as_str(), &path).await?
    };
    if let Some(kind) = headers.get(header::CONTENT_TYPE) {
        request = request.header(header::CONTENT_TYPE, kind);
    }
    let reply = request.body(body).send().await?;
    let (status, mut headers) = (reply.status(), reply.headers().clone());
    headers.remove(header::TRANSFER_ENCODING);
    Ok((status, headers, reply.bytes().await?).into_response())
}

#[tokio::main]
async fn main() -> TestResult {
    let mut has_passed = true;
    for (name, surface) in
        [("admin", Surface::Admin), ("support", Surface::Admin), ("coordinator", Surface::Mobile)]
    {
        let world = World::start().await?;
        let (phone, folder) =
            (world.signed_in_on(surface, name).await?, world.folder.path().to_owned());
        let caller = Arc::new((world, phone));
        let front = neighbour(Router::new().fallback(async move |method, uri, headers, body| {
            let passed = pass_on(&caller.0, &caller.1, (method, uri, headers, body)).await;
            passed.map_err(|error| (StatusCode::BAD_GATEWAY, error.to_string()))
        }))
        .await;
        let mut fuzzer = tokio::process::Command::new("schemathesis");
        fuzzer.current_dir(folder).args([
            "run",
            &format!("{front}/openapi.json"),
            "--checks",
            CHECKS,
        ]);
        fuzzer.args(std::env::args().skip(1));
        has_passed &= fuzzer.status().await?.success();
    }
    ensure!(has_passed, "Schemathesis found faults");
    Ok(())
}
