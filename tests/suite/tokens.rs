//! The third promise, on the wire: a token without its key is useless.

use meander_domain::{PublicKey, crypto};
use meander_tests::signer::{claims, unsigned};

use crate::prelude::*;

async fn session(world: &World, key: &Signer) -> Result<Value> {
    let credential = json!({
        "kind": "password", "email": "mentor@example.org", "password": world.password_of("mentor"),
    });
    let request = world
        .http
        .post(world.url("/v1/sessions"))
        .header("DPoP", key.proof(world, "POST", "/v1/sessions", None));
    world.send(request.json(&json!({ "credential": credential, "device_name": "By hand" }))).await
}

#[tokio::test]
async fn a_token_works_only_with_a_fresh_proof_by_its_own_key() -> TestResult {
    let world = World::start().await?;
    let key = Signer::random();
    let thief = Signer::random();
    let signed_in = session(&world, &key).await?;
    let token = signed_in["access_token"].as_str().unwrap();
    let me = async |authorization: String, proof: &str| {
        code(
            world
                .send(
                    world
                        .http
                        .get(world.url("/v1/me"))
                        .header("Authorization", authorization)
                        .header("DPoP", proof),
                )
                .await,
        )
    };
    let good = || key.proof(&world, "GET", "/v1/me", Some(token));
    let with =
        |algorithm| unsigned(&key.header(algorithm), &claims(&world, "GET", "/v1/me", Some(token)));
    let mac = |signed: String| {
        let key = ring::hmac::Key::new(ring::hmac::HMAC_SHA256, &key.public().to_point());
        format!("{signed}.{}", crypto::encode(ring::hmac::sign(&key, signed.as_bytes())))
    };
    let mut stale = claims(&world, "GET", "/v1/me", Some(token));
    stale["iat"] = json!((world.now() - HOUR).seconds());

    let used = good();
    assert_eq!(me(format!("DPoP {token}"), &used).await, "ok");
    for (case, proof) in [
        ("replayed", used),
        ("missing", String::new()),
        ("another key's", thief.proof(&world, "GET", "/v1/me", Some(token))),
        (
            "signed by another key than it names",
            thief.jwt(&key.header("ES256"), &claims(&world, "GET", "/v1/me", Some(token))),
        ),
        ("for another method", key.proof(&world, "POST", "/v1/me", Some(token))),
        ("for another URL", key.proof(&world, "GET", "/v1/me/devices", Some(token))),
        (
            "for another host",
            key.proof(&world, "GET", "https://other.example.org/v1/me", Some(token)),
        ),
        ("for another token", key.proof(&world, "GET", "/v1/me", Some("other"))),
        ("for no token", key.proof(&world, "GET", "/v1/me", None)),
        ("an hour old", key.jwt(&key.header("ES256"), &stale)),
        ("alg: none", with("none") + "."),
        ("an HMAC keyed with the public key", mac(with("HS256"))),
    ] {
        assert_eq!(me(format!("DPoP {token}"), &proof).await, "invalid_proof", "{case}");
    }
    assert_eq!(me(format!("Bearer {token}"), &good()).await, "invalid_token");

    let [mut header, payload] = [0, 1].map(|at| {
        serde_json::from_slice::<Value>(&crypto::decode(token.split('.').nth(at).unwrap()).unwrap())
            .unwrap()
    });
    let self_signed = key.jwt(&header, &payload);
    header["alg"] = json!("none");
    for forged in [self_signed, unsigned(&header, &payload) + "."] {
        assert_eq!(
            me(format!("DPoP {forged}"), &key.proof(&world, "GET", "/v1/me", Some(&forged))).await,
            "invalid_token"
        );
    }

    world
        .send(
            world
                .http
                .post(world.url("/v1/revoke"))
                .form(&json!({ "token": signed_in["revocation_token"] })),
        )
        .await?;
    assert_eq!(me(format!("DPoP {token}"), &good()).await, "invalid_token");
    Ok(())
}

#[tokio::test]
async fn a_refresh_token_needs_its_key_and_a_revocation_token_refreshes_nothing() -> TestResult {
    let world = World::start().await?;
    let key = Signer::random();
    let signed_in = session(&world, &key).await?;
    for (by, token, expected) in [
        (&Signer::random(), "refresh_token", "invalid_proof"),
        (&key, "revocation_token", "session_ended"),
        (&key, "refresh_token", "ok"),
    ] {
        let request = world
            .http
            .post(world.url("/v1/token"))
            .header("DPoP", by.proof(&world, "POST", "/v1/token", None));
        assert_eq!(
            code(
                world
                    .send(request.form(
                        &json!({ "grant_type": "refresh_token", "refresh_token": signed_in[token] })
                    ))
                    .await
            ),
            expected
        );
    }
    Ok(())
}

#[tokio::test]
async fn authorize_serves_only_the_allowed_origins() -> TestResult {
    let world = World::start().await?;
    let kari = world
        .phone_with(|options| {
            options.allowed_origins = vec!["https://api.example.org".parse().unwrap()]
        })
        .await?;
    world.sign_in(&kari, "mentor").await?;
    for (url, expected) in [
        ("https://api.example.org/activities?page=2", "ok"),
        ("https://api.example.org:8443/", "origin_not_allowed"),
        ("http://api.example.org/", "origin_not_allowed"),
        ("https://api.example.org.example.com/", "origin_not_allowed"),
        ("https://api.example.org@example.com/", "origin_not_allowed"),
    ] {
        assert_eq!(code(kari.authorize("get", url.parse()?).await), expected, "{url}");
    }
    Ok(())
}

#[tokio::test]
async fn another_service_can_check_a_request() -> TestResult {
    let world = World::start().await?;
    let url = "https://api.example.org/activities";
    let kari =
        world.phone_with(|options| options.allowed_origins = vec![url.parse().unwrap()]).await?;
    world.sign_in(&kari, "mentor").await?;
    let headers = kari.authorize("POST", url.parse()?).await?.headers();
    let token = headers["Authorization"].strip_prefix("DPoP ").unwrap();

    let jwk = &world.send(world.http.get(world.url("/.well-known/jwks.json"))).await?["keys"][0];
    let [x, y] = ["x", "y"].map(|name| crypto::decode(jwk[name].as_str().unwrap()).unwrap());
    let (signed, signature) = token.rsplit_once('.').unwrap();
    assert!(
        PublicKey::from_point(&[vec![4], x, y].concat())?
            .verifies(signed.as_bytes(), &crypto::decode(signature).unwrap())
    );

    let proof = meander_server::verify_proof(
        &headers["DPoP"],
        "POST",
        &[url.to_owned()],
        Some(token),
        world.now(),
    )?;
    let introspect = async || {
        world
            .send(world.as_service("POST", "/v1/services/introspect").form(&[("token", token)]))
            .await
    };
    let live = introspect().await?;
    assert_eq!(
        [&live["cnf"]["jkt"], &live["role"], &live["org"]],
        [&json!(proof.thumbprint), &json!("peer_mentor"), &json!(world.organization())]
    );
    kari.sign_out(false).await?;
    assert_eq!(introspect().await?, json!({ "active": false }));
    Ok(())
}

#[tokio::test]
async fn ten_failed_sign_ins_close_one_account_to_one_address_for_fifteen_minutes() -> TestResult {
    let world = World::start_with(0, |config| {
        config.trusted_proxies = vec!["127.0.0.1/32".parse().unwrap()]
    })
    .await?;
    let phone = world.phone().await?;
    let key = Signer::random();
    for _ in 0..10 {
        assert_eq!(
            code(phone.sign_in("mentor@example.org", PASSWORD).await),
            "invalid_credentials"
        );
    }
    assert_eq!(
        world.sign_in(&phone, "mentor").await,
        Err(MeanderError::TooManyAttempts { retry_after_seconds: 900 })
    );
    world.sign_in(&phone, "coordinator").await?;

    let body = world.link.traffic().swap_remove(10).request;
    for (from, status, retry_after) in [("127.0.0.1", 429, Some("900")), ("192.0.2.7", 200, None)] {
        let request = world
            .http
            .post(world.url("/v1/sessions"))
            .header("DPoP", key.proof(&world, "POST", "/v1/sessions", None));
        let reply = request.header("x-forwarded-for", from).json(&body).send().await?;
        assert_eq!(
            (
                reply.status().as_u16(),
                reply.headers().get("retry-after").map(|it| it.to_str().unwrap())
            ),
            (status, retry_after)
        );
    }
    world.advance(15 * MINUTE);
    Ok(world.sign_in(&phone, "mentor").await?)
}

#[tokio::test]
async fn only_the_address_that_the_proxy_has_added_is_believed() -> TestResult {
    let world = World::start().await?;
    let key = Signer::random();
    let body = json!({
        "credential": { "kind": "password", "email": "mentor@example.org", "password": "wrong" },
        "device_name": "By hand",
    });
    for attempt in 1..=11 {
        let request = world
            .http
            .post(world.url("/v1/sessions"))
            .header("DPoP", key.proof(&world, "POST", "/v1/sessions", None));
        let answer = code(
            world
                .send(
                    request
                        .header("x-forwarded-for", format!("192.0.2.{attempt}, 198.51.100.7"))
                        .json(&body),
                )
                .await,
        );
        assert_eq!(answer, if attempt <= 10 { "invalid_credentials" } else { "too_many_attempts" });
    }
    Ok(())
}

#[tokio::test]
async fn a_sync_does_not_queue_behind_a_burst_of_sign_ins() -> TestResult {
    let mut world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let stranger = world.phone().await?;
    world.config.password_cost = 11;
    world.restart_server().await?;
    let size = 8 * std::thread::available_parallelism()?.get();
    let mut burst = tokio::task::JoinSet::new();
    for number in 0..size {
        let app = stranger.clone();
        burst.spawn(
            async move { app.sign_in(&format!("nobody{number}@example.org"), PASSWORD).await },
        );
    }
    burst.join_next().await;
    kari.sync().await?;
    assert!(world.link.count("/v1/sessions") < size, "the sync came last");
    Ok(())
}

#[test]
#[ignore = "needs MEANDER_VECTORS"]
fn the_rfc_9449_proofs_verify() -> TestResult {
    let vectors: Value = serde_json::from_str(&vectors("dpop-rfc9449.json"))?;
    assert!(vectors["proofs"][0].is_object());
    for vector in vectors["proofs"].as_array().unwrap() {
        let claims = &vector["claims"];
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let made = Timestamp::from_seconds(claims["iat"].as_i64().unwrap());
        let proof = meander_server::verify_proof(
            &text(&vector["proof"]),
            &text(&claims["htm"]),
            &[text(&claims["htu"])],
            vector["access_token"].as_str(),
            made,
        )?;
        assert_eq!((proof.thumbprint, proof.id), (text(&vectors["jkt"]), text(&claims["jti"])));
    }
    Ok(())
}
