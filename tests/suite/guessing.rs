//! Wrong passwords, behind a proxy on the same host and with no setting.

use crate::prelude::*;

/// Signs in with a header as a proxy hands it on. Returns the error's code, or `ok`.
async fn sign_in_from(world: &World, forwarded_for: &str, email: &str, password: &str) -> String {
    let credential = json!({ "kind": "password", "email": email, "password": password });
    let request = world
        .http
        .post(world.url("/v1/sessions"))
        .header("x-forwarded-for", forwarded_for)
        .header("dpop", Signer::random().proof(world, "POST", "/v1/sessions", None))
        .json(&json!({ "credential": credential, "device_name": "Test" }));
    code(world.send(request).await)
}

#[tokio::test]
async fn a_strangers_guesses_lock_out_the_stranger_alone() -> TestResult {
    let world = World::start().await?;
    let admin = "admin@example.org";
    for guess in 0..11 {
        // What comes before the proxy's own entry is the stranger's to choose.
        let outcome =
            sign_in_from(&world, &format!("10.0.0.{guess}, 192.0.2.1"), admin, "gjett").await;
        assert_eq!(outcome, if guess < 10 { "invalid_credentials" } else { "too_many_attempts" });
    }
    assert_eq!(sign_in_from(&world, "192.0.2.2", admin, world.password_of("admin")).await, "ok");
    Ok(())
}

#[tokio::test]
async fn forged_addresses_buy_a_hundred_guesses_an_hour_and_shut_out_no_known_address() -> TestResult
{
    let world = World::start().await?;
    let (admin, right) = ("admin@example.org", world.password_of("admin"));
    assert_eq!(sign_in_from(&world, "198.51.100.7", admin, right).await, "ok");
    for email in [admin, "nobody@example.org"] {
        for guess in 0..101 {
            let outcome = sign_in_from(&world, &format!("192.0.2.{guess}"), email, "gjett").await;
            assert_eq!(
                outcome,
                if guess < 100 { "invalid_credentials" } else { "too_many_attempts" }
            );
        }
    }
    assert_eq!(sign_in_from(&world, "198.51.100.7", admin, right).await, "ok");
    world.advance(59 * MINUTE);
    assert_eq!(sign_in_from(&world, "198.51.100.8", admin, right).await, "too_many_attempts");
    world.advance(MINUTE);
    assert_eq!(sign_in_from(&world, "198.51.100.8", admin, right).await, "ok");
    Ok(())
}

#[tokio::test]
async fn a_reset_ends_the_lockout_at_every_address() -> TestResult {
    let world = World::start().await?;
    let (phone, kari) = (world.phone().await?, "mentor@example.org");
    for _ in 0..10 {
        assert_eq!(code(phone.sign_in(kari, "glemt").await), "invalid_credentials");
        assert_eq!(sign_in_from(&world, "192.0.2.1", kari, "glemt").await, "invalid_credentials");
    }
    phone.request_password_reset(kari).await?;
    phone.reset_password(&world.link_for("mentor").await?, PASSWORD).await?;
    phone.sign_in(kari, PASSWORD).await?;
    assert_eq!(sign_in_from(&world, "192.0.2.1", kari, PASSWORD).await, "ok");
    Ok(())
}
