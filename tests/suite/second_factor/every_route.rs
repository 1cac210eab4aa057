//! Every route and page, called with the password alone of someone who must give a second factor.

use std::collections::BTreeSet;

use crate::forward_auth;
use crate::permissions::{harmless_body, served_routes};
use crate::prelude::*;

/// It takes no session, so a session adds nothing to it.
const SESSIONLESS: &[&str] = &[
    "GET /healthz",
    "GET /readyz",
    "GET /metrics",
    "GET /openapi.json",
    "GET /link/{purpose}",
    "POST /link/{purpose}",
    "GET /.well-known/jwks.json",
    "GET /.well-known/oauth-authorization-server",
    "GET /.well-known/apple-app-site-association",
    "GET /.well-known/assetlinks.json",
    "GET /v1/sign-in-methods",
    "POST /v1/sessions",
    "POST /v1/token",
    "POST /v1/revoke",
    "POST /v1/password-resets",
    "POST /v1/password-resets/complete",
    "POST /v1/password-resets/devices",
    "POST /v1/email-verifications",
    "POST /v1/email-objections",
    "POST /v1/visits",
    "GET /v1/visits/{provider}/browser-callback",
    "GET /v1/visits/{provider}/callback",
    "POST /v1/passkey-challenges",
    "POST /v1/installation-proofs",
    "POST /v1/invitation-previews",
    // These two take a ticket, which only `/v1/me/locked-access` gives.
    "POST /v1/locked/sync",
    "POST /v1/locked/parts",
    "GET /v1/services/bufdir-memberships",
    "GET /v1/services/inactive-users",
    "GET /admin/sign-in",
    "POST /admin/sign-in",
    "POST /admin/sign-in/challenge",
    "GET /admin/returned/{intent}",
    "GET /admin/forgotten",
    "POST /admin/forgotten",
    "GET /admin/language/{tag}",
    "GET /",
    "GET /admin/",
    "GET /account",
    "GET /account/",
    "GET /start",
];

/// Giving the second factor, or leaving it at that.
const OPEN_TO_THE_SESSION: &[&str] = &[
    "POST /v1/me/second-factor",
    "GET /admin/security",
    "POST /admin/security",
    "POST /admin/switch",
    "POST /admin/sign-out",
];

/// A phone's ordinary work, which goes on, but not on the admin surface.
const WORK: &[&str] = &[
    "GET /v1/me",
    "POST /v1/me/memberships",
    "PUT /v1/me/avatar",
    "GET /v1/avatars/{member}",
    "PUT /v1/me/locked-access",
    "POST /v1/me/keys",
    "POST /v1/me/keys/proof",
    "POST /v1/sync",
    "POST /v1/sync/watch",
    "PUT /v1/assignments/{id}/parts/{number}",
    "GET /v1/assignments/{id}/parts/{number}",
    "GET /v1/organizations/{org}/members/{member}/assignments",
    "POST /v1/organizations/{org}/invitations",
    "GET /v1/services/verify",
    "POST /v1/services/introspect",
];

/// Refused on every surface.
const GUARDED: &[&str] = &[
    "POST /v1/erasures",
    "POST /v1/exports",
    "GET /v1/me/export",
    "POST /v1/me/proofs",
    "POST /v1/me/code-enrolments",
    "DELETE /v1/me/memberships/{org}",
    "GET /v1/me/identities",
    "POST /v1/me/identities",
    "DELETE /v1/me/identities/{method}",
    "DELETE /v1/me/national-id",
    "PUT /v1/me/password",
    "PUT /v1/me/email",
    "GET /v1/me/devices",
    "DELETE /v1/me/devices",
    "DELETE /v1/me/devices/{device}",
    "POST /v1/me/visits",
    "POST /v1/me/passkey-challenges",
    "GET /v1/me/passkeys",
    "POST /v1/me/passkeys",
    "DELETE /v1/me/passkeys/{passkey}",
    "POST /v1/second-factor-resets",
    "GET /v1/organizations",
    "POST /v1/organizations",
    "GET /v1/organizations/{org}",
    "PATCH /v1/organizations/{org}",
    "GET /v1/organizations/{org}/units",
    "POST /v1/organizations/{org}/units",
    "PATCH /v1/organizations/{org}/units/{unit}",
    "POST /v1/organizations/{org}/units/{unit}/changes",
    "GET /v1/organizations/{org}/plans/{plan}",
    "POST /v1/organizations/{org}/plans/{plan}",
    "POST /v1/organizations/{org}/send-invitations",
    "GET /v1/organizations/{org}/report",
    "POST /v1/organizations/{org}/import",
    "PUT /v1/organizations/{org}/roles",
    "POST /v1/organizations/{org}/pause",
    "POST /v1/organizations/{org}/resume",
    "PUT /v1/organizations/{org}/certificate",
    "PUT /v1/organizations/{org}/metadata",
    "POST /v1/organizations/{org}/suspend",
    "POST /v1/organizations/{org}/reinstate",
    "POST /v1/organizations/{org}/deactivate",
    "POST /v1/organizations/{org}/address",
    "POST /v1/organizations/{org}/erase",
    "POST /v1/organizations/{org}/primary",
    "GET /v1/organizations/{org}/members",
    "GET /v1/organizations/{org}/audit",
    "GET /v1/organizations/{org}/export",
    "PUT /v1/organizations/{org}/support-grant",
    "GET /admin",
    "GET /admin/members",
    "GET /admin/members/{id}",
    "POST /admin/members/{id}",
    "GET /admin/invitations",
    "POST /admin/invitations",
    "GET /admin/import",
    "POST /admin/import",
    "GET /admin/export",
    "GET /admin/grants",
    "POST /admin/export",
    "GET /admin/bulk",
    "POST /admin/bulk",
    "GET /admin/send-invitations",
    "POST /admin/send-invitations",
    "GET /admin/previews/{id}",
    "GET /admin/lists/{id}",
    "GET /admin/plans/{id}",
    "POST /admin/plans/{id}",
    "GET /admin/import/{id}",
    "POST /admin/import/{id}",
    "GET /admin/lines-to-mend/{id}",
    "GET /admin/report",
    "GET /admin/unit-search",
    "GET /admin/units/{id}",
    "POST /admin/units/{id}",
    "GET /admin/units",
    "POST /admin/units",
    "GET /admin/agreement",
    "POST /admin/agreement",
    "GET /admin/settings",
    "POST /admin/settings",
    "POST /admin/grants",
    "GET /admin/audit",
    "POST /admin/security/challenge",
    "POST /admin/security/codes",
    "GET /admin/organizations",
    "POST /admin/organizations",
    "GET /admin/holds",
    "POST /admin/holds",
];

fn request_line(world: &World, route: &str) -> (String, String) {
    let filled = route
        .replace("{org}", &world.organization().to_string())
        .replace("{number}", "0")
        .replace("/report", "/report?from=2030-01-01&until=2030-12-31")
        .replace("/admin/bulk", "/admin/bulk?all=yes")
        .replace("unit-search", "unit-search?search=a")
        .replace("{method}", "vipps");
    let filled = [
        "{id}",
        "{member}",
        "{device}",
        "{passkey}",
        "{unit}",
        "{plan}",
        "{purpose}",
        "{provider}",
        "{intent}",
    ]
    .iter()
    .fold(filled, |path, name| path.replace(name, &Uuid::max().to_string()));
    filled.split_once(' ').map(|(method, path)| (method.to_owned(), path.to_owned())).unwrap()
}

/// A body that is well formed, so that the request gets as far as who is asking.
fn body(route: &str) -> Value {
    if route.starts_with("GET") {
        return Value::Null;
    }
    if route.contains("/organizations") || route.contains("resets") || route.contains("/parts/") {
        return harmless_body(route);
    }
    if route.ends_with("second-factor") {
        return json!({ "code": "wrong" });
    }
    let key = Signer::random().public();
    json!({
        "protocol": PROTOCOL, "link": "x", "kind": "supabase", "token": "x", "email": "ny@example.org",
        "password": "x", "current": "x", "new": PASSWORD, "provider": "vipps", "return_to": "http://127.0.0.1/",
        "name": "x", "challenge_id": Uuid::nil(), "credential_json": "{}", "signature": "",
        "response": { "challenge_id": Uuid::nil(), "credential_json": "{}" },
        "agreement": key, "signing": key, "key": key, "page_key": "A".repeat(43),
    })
}

async fn is_refused_by_the_api(
    world: &World,
    phone: &Phone,
    name: &str,
    route: &str,
) -> TestResult<bool> {
    let (method, path) = request_line(world, route);
    let email = format!("{name}@example.org");
    let refusal = match path.as_str() {
        "/v1/erasures" => rule(phone.erase_account(&email, world.password_of(name)).await),
        "/v1/exports" => rule(phone.export_closed_account(world.proof_of(name)).await),
        "/v1/me/proofs" => rule(phone.prove(world.proof_of(name), None).await),
        "/v1/services/verify" => {
            let headers = forward_auth::forwarded(world, phone).await?;
            rule(world.send(forward_auth::verification(world, "GET", &headers)?).await)
        }
        "/v1/services/introspect" => {
            let headers = phone.authorize("GET", world.url("/")).await?.headers();
            let token = [("token", headers["Authorization"].trim_start_matches("DPoP "))];
            let answer = world.send(world.as_service("POST", &path).form(&token)).await?;
            return Ok(answer["active"] == false);
        }
        _ => rule(phone.api(&method, &path, body(route)).await),
    };
    Ok(refusal == Some(Rule::SecondFactorRequired))
}

async fn is_refused_by_the_portal(world: &World, name: &str, route: &str) -> TestResult<bool> {
    let browser = Browser::signed_in(world, name).await?;
    browser.post("/admin/switch", &[("organization", &world.organization().to_string())]).await?;
    let (method, path) = request_line(world, route);
    let seen =
        if method == "GET" { browser.get(&path).await? } else { browser.post(&path, &[]).await? };
    assert!(!seen.html.contains("Nordmann"), "{route} shows a member");
    Ok(seen.location == "/admin/security?needed=1")
}

#[tokio::test]
async fn a_password_alone_does_only_a_phones_ordinary_work() -> TestResult {
    let listed = [SESSIONLESS, OPEN_TO_THE_SESSION, WORK, GUARDED].concat();
    let pages: BTreeSet<_> = meander_server::portal_routes().into_iter().collect();
    assert_eq!(&served_routes() | &pages, listed.iter().map(|it| it.to_string()).collect());

    let world = crate::passkeys::world().await?;
    world
        .admin_on("PUT", "/support-grant", "support", json!({ "until": world.now() + DAY }))
        .await?;
    world.require_second_factor().await?;
    for name in ["admin", "support"] {
        world.enrol_codes(&world.signed_in_on(Surface::Admin, name).await?).await?;
        for surface in [Surface::Mobile, Surface::Admin] {
            let thief = world.phone_with(|options| {
                options.surface = surface;
                options.allowed_origins = vec![forward_auth::ACTIVITIES.parse().unwrap()];
            });
            let thief = thief.await?;
            thief.sign_in(&format!("{name}@example.org"), world.password_of(name)).await?;
            for route in &listed {
                let is_refused = match (pages.contains(*route), surface) {
                    (true, Surface::Admin) => is_refused_by_the_portal(&world, name, route).await?,
                    (true, _) => continue,
                    (false, _) => is_refused_by_the_api(&world, &thief, name, route).await?,
                };
                let expected =
                    GUARDED.contains(route) || (WORK.contains(route) && surface == Surface::Admin);
                assert_eq!(is_refused, expected, "{route} as {name} on {surface}");
            }
        }
    }
    Ok(())
}
