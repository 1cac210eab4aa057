//! Every route, called by every kind of caller.

use std::collections::BTreeSet;

use crate::prelude::*;

/// Who may call a route.
#[derive(Clone, Copy, Debug)]
enum Open {
    Anyone,
    Services,
    /// A service, about an app's request. Neither gets in alone.
    Forwarded,
    /// Whoever has a usable role on their surface.
    Workers,
    AnySession,
    /// Those who belong to the organisation. It is called for one that nobody does.
    Members,
    /// Whoever can dispatch assignments, in any organisation.
    Dispatchers,
    /// The coordinators who lead the member.
    Leaders,
    /// An assignment's two parties. To everyone else it does not exist.
    Parties,
    /// The organisation's admins, and global admins.
    Admins,
    /// The organisation's admins, and global admins with a grant.
    Insiders,
    OwnAdmins,
    GlobalAdmins,
    GrantedGlobalAdmins,
}

use Open::*;

const TABLE: &[(&str, Open)] = &[
    ("GET /healthz", Anyone),
    ("GET /readyz", Anyone),
    ("GET /openapi.json", Anyone),
    ("GET /link/{purpose}", Anyone),
    ("POST /link/{purpose}", Anyone),
    ("GET /.well-known/jwks.json", Anyone),
    ("GET /.well-known/oauth-authorization-server", Anyone),
    ("GET /.well-known/apple-app-site-association", Anyone),
    ("GET /.well-known/assetlinks.json", Anyone),
    ("GET /v1/sign-in-methods", Anyone),
    ("POST /v1/sessions", Anyone),
    ("POST /v1/token", Anyone),
    ("POST /v1/revoke", Anyone),
    ("POST /v1/password-resets", Anyone),
    ("POST /v1/password-resets/complete", Anyone),
    ("POST /v1/email-verifications", Anyone),
    ("POST /v1/visits", Anyone),
    ("GET /v1/visits/{provider}/browser-callback", Anyone),
    ("GET /v1/visits/{provider}/callback", Anyone),
    ("POST /v1/passkey-challenges", Anyone),
    ("POST /v1/password-resets/devices", Anyone),
    ("POST /v1/email-objections", Anyone),
    ("POST /v1/erasures", Anyone),
    ("POST /v1/exports", Anyone),
    ("POST /v1/installation-proofs", Anyone),
    ("POST /v1/invitation-previews", Anyone),
    ("POST /v1/locked/sync", Anyone),
    ("POST /v1/locked/parts", Anyone),
    ("GET /v1/services/verify", Forwarded),
    ("GET /metrics", Services),
    ("PUT /v1/me/locked-access", AnySession),
    ("PUT /v1/me/avatar", Workers),
    ("GET /v1/avatars/{member}", AnySession),
    ("POST /v1/services/introspect", Services),
    ("GET /v1/services/bufdir-memberships", Services),
    ("GET /v1/services/inactive-users", Services),
    ("GET /v1/me", AnySession),
    ("POST /v1/me/code-enrolments", AnySession),
    ("POST /v1/me/proofs", AnySession),
    ("POST /v1/me/second-factor", AnySession),
    ("POST /v1/second-factor-resets", GlobalAdmins),
    ("POST /v1/me/memberships", AnySession),
    ("DELETE /v1/me/memberships/{org}", Members),
    ("GET /v1/me/export", AnySession),
    ("GET /v1/me/identities", AnySession),
    ("DELETE /v1/me/identities/{method}", AnySession),
    ("DELETE /v1/me/national-id", AnySession),
    ("PUT /v1/me/password", AnySession),
    ("PUT /v1/me/email", AnySession),
    ("GET /v1/me/devices", AnySession),
    ("DELETE /v1/me/devices/{device}", AnySession),
    ("POST /v1/me/keys", AnySession),
    ("POST /v1/me/keys/proof", AnySession),
    ("POST /v1/me/visits", AnySession),
    ("POST /v1/me/identities", AnySession),
    ("POST /v1/me/passkey-challenges", AnySession),
    ("GET /v1/me/passkeys", AnySession),
    ("POST /v1/me/passkeys", AnySession),
    ("DELETE /v1/me/passkeys/{passkey}", AnySession),
    ("POST /v1/sync", AnySession),
    ("POST /v1/sync/watch", AnySession),
    ("PUT /v1/assignments/{id}/parts/{number}", Dispatchers),
    ("GET /v1/assignments/{id}/parts/{number}", Parties),
    ("GET /v1/organizations/{org}/members/{member}/assignments", Leaders),
    ("GET /v1/organizations", GlobalAdmins),
    ("POST /v1/organizations", GlobalAdmins),
    ("GET /v1/organizations/{org}", Admins),
    ("PATCH /v1/organizations/{org}", Admins),
    ("GET /v1/organizations/{org}/units", Admins),
    ("POST /v1/organizations/{org}/units", Admins),
    ("PATCH /v1/organizations/{org}/units/{unit}", Admins),
    ("POST /v1/organizations/{org}/units/{unit}/changes", Insiders),
    ("GET /v1/organizations/{org}/plans/{plan}", Insiders),
    ("POST /v1/organizations/{org}/plans/{plan}", Insiders),
    ("POST /v1/organizations/{org}/send-invitations", Insiders),
    ("GET /v1/organizations/{org}/report", Insiders),
    ("POST /v1/organizations/{org}/invitations", Admins),
    ("POST /v1/organizations/{org}/import", Insiders),
    ("PUT /v1/organizations/{org}/roles", Admins),
    ("POST /v1/organizations/{org}/pause", Insiders),
    ("POST /v1/organizations/{org}/resume", Insiders),
    ("PUT /v1/organizations/{org}/certificate", Insiders),
    ("PUT /v1/organizations/{org}/metadata", Insiders),
    ("POST /v1/organizations/{org}/suspend", Insiders),
    ("POST /v1/organizations/{org}/reinstate", Insiders),
    ("POST /v1/organizations/{org}/deactivate", Insiders),
    ("POST /v1/organizations/{org}/address", Insiders),
    ("POST /v1/organizations/{org}/erase", Insiders),
    ("POST /v1/organizations/{org}/primary", GrantedGlobalAdmins),
    ("GET /v1/organizations/{org}/members", Insiders),
    ("GET /v1/organizations/{org}/audit", Insiders),
    ("GET /v1/organizations/{org}/export", Insiders),
    ("PUT /v1/organizations/{org}/support-grant", OwnAdmins),
    // Last, and called only until one session of each person is left.
    ("DELETE /v1/me/devices", AnySession),
];

struct Caller {
    name: &'static str,
    surface: Surface,
    phone: Phone,
}

impl Caller {
    fn may(&self, open: Open, has_grant: bool) -> bool {
        let is = |name, surface| self.name == name && self.surface == surface;
        let own_admin = is("admin", Surface::Admin);
        let global_admin = is("support", Surface::Admin);
        match open {
            Anyone | AnySession => true,
            Services | Forwarded | Members => false,
            Workers => self.phone.access().effective_role.is_some(),
            Dispatchers => ["coordinator", "admin", "outsider", "other-admin"]
                .iter()
                .any(|name| is(name, Surface::Mobile)),
            Leaders => is("coordinator", Surface::Mobile) || is("admin", Surface::Mobile),
            Parties => is("coordinator", Surface::Mobile) || is("mentor", Surface::Mobile),
            Admins => own_admin || global_admin,
            Insiders => own_admin || (global_admin && has_grant),
            OwnAdmins => own_admin,
            GlobalAdmins => global_admin,
            GrantedGlobalAdmins => global_admin && has_grant,
        }
    }
}

/// A body that is not turned away as malformed, and that changes nothing.
pub fn harmless_body(route: &str) -> Value {
    let email = "not an address";
    match route.rsplit('/').next().unwrap() {
        "organizations" | "{org}" => json!({}),
        "invitations" => World::invitation("nobody", json!({ "email": email })),
        "units" => json!({ "name": "", "kind": "association" }),
        "{unit}" => json!({ "name": "" }),
        "changes" if route.contains("{unit}") => {
            json!({ "change": { "kind": "close" }, "dry_run": true })
        }
        "send-invitations" => json!({ "dry_run": true }),
        "import" => json!({ "rows": [] }),
        "roles" => json!({ "changes": [] }),
        "metadata" => json!({ "email": email, "metadata": {} }),
        "address" => json!({ "email": email, "new_email": "ola@example.org" }),
        "{number}" => json!({ "bytes": "" }),
        _ => json!({ "email": email }),
    }
}

/// Whether the request got past the question of who is asking. It may still be refused for what it asks.
async fn is_let_in(request: reqwest::RequestBuilder, route: &str, open: Open) -> TestResult<bool> {
    let body = harmless_body(route);
    let reply = if route.starts_with("GET") { request } else { request.json(&body) }.send().await?;
    let status = reply.status().as_u16();
    assert!(status < 500 && status != 405, "{route} answered {status}");
    Ok(match open {
        // These ask for a proof by any key, which is no question of who.
        Anyone => {
            status != 403 && (status != 401 || reply.text().await?.contains("invalid_dpop_proof"))
        }
        Parties => status == 200,
        _ => status != 401 && status != 403,
    })
}

/// Every route that the server has, as `GET /healthz`.
pub fn served_routes() -> BTreeSet<String> {
    let paths = json!(meander_server::openapi())["paths"].take();
    let methods = |(path, item): (&String, &Value)| {
        item.as_object()
            .unwrap()
            .keys()
            .map(|method| format!("{} {path}", method.to_uppercase()))
            .collect::<Vec<_>>()
    };
    paths.as_object().unwrap().iter().flat_map(methods).collect()
}

#[test]
fn the_table_names_every_route() {
    assert_eq!(served_routes(), TABLE.iter().map(|(route, _)| route.to_string()).collect());
}

#[tokio::test]
async fn every_route_lets_in_exactly_those_that_the_table_says() -> TestResult {
    let world = World::start().await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let away = world.sample.accounts["outsider"].organization_id.unwrap();
    for (name, role) in [("other-admin", "org_admin"), ("other-mentor", "peer_mentor")] {
        support
            .api(
                "POST",
                &format!("/v1/organizations/{away}/invitations"),
                World::invitation(name, json!({ "role": role })),
            )
            .await?;
        world.phone().await?.accept_invitation(&world.link_for(name).await?, PASSWORD).await?;
    }
    let mut callers = Vec::new();
    for name in
        ["mentor", "coordinator", "admin", "support", "other-mentor", "outsider", "other-admin"]
    {
        for surface in [Surface::Mobile, Surface::Admin] {
            callers.push(Caller { name, surface, phone: world.signed_in_on(surface, name).await? });
        }
    }
    let assignment = callers[2].phone.send_assignment(callers[0].phone.id(), vec![1]).await?;
    callers[2].phone.sync().await?;

    let ((last, _), repeatable) = TABLE.split_last().unwrap();
    let request_line = |route: &str| {
        let filled = route
            .replace("memberships/{org}", &format!("memberships/{}", Uuid::max()))
            .replace("{org}", &world.organization().to_string())
            .replace("{id}", &assignment.to_string())
            .replace("{member}", &world.sample.accounts["mentor"].id.to_string())
            .replace("/report", "/report?from=2030-01-01&until=2030-12-31")
            .replace("{number}", "0");
        let filled =
            ["{device}", "{passkey}", "{unit}", "{plan}", "{purpose}", "{provider}", "{method}"]
                .iter()
                .fold(filled, |path, name| path.replace(name, &Uuid::nil().to_string()));
        filled.split_once(' ').map(|(method, path)| (method.to_owned(), path.to_owned())).unwrap()
    };
    for has_grant in [false, true] {
        world
            .admin_on(
                "PUT",
                "/support-grant",
                "support",
                json!({ "until": has_grant.then(|| world.now() + DAY) }),
            )
            .await?;
        for (route, open) in repeatable {
            let (method, path) = request_line(route);
            for caller in &callers {
                let is_in =
                    is_let_in(caller.phone.request(&method, &path).await?, route, *open).await?;
                assert_eq!(
                    is_in,
                    caller.may(*open, has_grant),
                    "{route} as {} on {}, grant: {has_grant}",
                    caller.name,
                    caller.surface
                );
            }
        }
    }
    for (route, open) in TABLE {
        let (method, path) = request_line(route);
        assert_eq!(
            is_let_in(world.http.request(method.parse()?, world.url(&path)), route, *open).await?,
            matches!(open, Anyone),
            "{route}"
        );
        assert_eq!(
            is_let_in(world.as_service(&method, &path), route, *open).await?,
            matches!(open, Anyone | Services),
            "{route}"
        );
    }
    for caller in callers.iter().step_by(2) {
        assert!(
            is_let_in(caller.phone.request("DELETE", "/v1/me/devices").await?, last, AnySession)
                .await?
        );
    }
    Ok(())
}

#[tokio::test]
async fn an_admin_reaches_nobody_outside_their_organisation() -> TestResult {
    let world = World::start().await?;
    for (method, path) in
        [("POST", "/pause"), ("POST", "/suspend"), ("POST", "/deactivate"), ("PUT", "/certificate")]
    {
        assert_eq!(
            rule(world.admin_on(method, path, "outsider", json!({ "confirm": true })).await),
            Some(Rule::UserIdExists),
            "{path}"
        );
    }
    let torstein = world.signed_in("coordinator").await?;
    let roles = format!("/v1/organizations/{}/roles", world.organization());
    assert_eq!(
        rule(torstein.api("PUT", &roles, json!({ "changes": [] })).await),
        Some(Rule::RoleAssignmentPermission)
    );
    assert_eq!(code(world.admin("PATCH", "", json!({ "is_test": true })).await), "forbidden");
    Ok(())
}
