//! The second factor, its reset, and the fresh proof.

mod every_route;

use crate::passkeys::{self, add_provable_passkey};
use crate::prelude::*;

const OWED: Option<Rule> = Some(Rule::SecondFactorRequired);

async fn by_password_alone(world: &World, name: &str) -> TestResult<Phone> {
    let phone = world.phone_with(|options| options.surface = Surface::Admin).await?;
    phone.sign_in(&format!("{name}@example.org"), world.password_of(name)).await?;
    Ok(phone)
}

async fn role_in_token(world: &World, phone: &Phone) -> TestResult<Value> {
    let headers = phone.authorize("GET", world.url("/")).await?.headers();
    let claims =
        meander_domain::crypto::decode(headers["Authorization"].split('.').nth(1).unwrap());
    Ok(serde_json::from_slice::<Value>(&claims.unwrap())?["role"].take())
}

#[tokio::test]
async fn a_proof_with_a_code_or_a_passkey_gives_the_session_its_second_factor() -> TestResult {
    let world = passkeys::world().await?;
    world.require_second_factor().await?;
    let ingrid = world.signed_in("admin").await?;
    let mut passkey = add_provable_passkey(&ingrid).await?;
    let (secret, _) = world.enrol_codes(&ingrid).await?;
    world.advance(MINUTE);

    let by_code = by_password_alone(&world, "admin").await?;
    assert_eq!(
        (rule(by_code.sync().await), role_in_token(&world, &by_code).await?),
        (OWED, Value::Null)
    );
    let wrong = by_code.prove(world.proof_of("admin"), Some("000000".to_owned())).await;
    assert_eq!(rule(wrong), Some(Rule::SecondFactorValid));
    by_code.prove(world.proof_of("admin"), Some(one_time_code(&secret, world.now()))).await?;

    let by_passkey = by_password_alone(&world, "admin").await?;
    by_passkey.prove(passkey(&by_passkey).await, None).await?;
    for phone in [by_code, by_passkey] {
        phone.sync().await?;
        assert_eq!(role_in_token(&world, &phone).await?, "org_admin");
    }
    Ok(())
}

#[tokio::test]
async fn an_admin_exports_and_erases_herself_only_with_her_second_factor() -> TestResult {
    let world = World::start().await?;
    let hilde = world.joined("hilde", json!({ "role": "org_admin" })).await?;
    world.require_second_factor().await?;
    let (_, recovery_codes) = world.enrol_codes(&hilde).await?;
    let browser = Browser::new(&world);
    for (intent, code, status) in
        [("export", "", 422), ("erase", "", 422), ("export", &recovery_codes[0], 200)]
    {
        let fields = [
            ("intent", intent),
            ("confirm", "yes"),
            ("email", "hilde@example.org"),
            ("password", PASSWORD),
            ("code", code),
        ];
        assert_eq!(
            browser.post("/admin/sign-in", &fields).await?.status,
            status,
            "{intent} {code}"
        );
    }
    assert_eq!(rule(world.phone().await?.erase_account("hilde@example.org", PASSWORD).await), OWED);
    hilde.erase_account("hilde@example.org", PASSWORD).await?;
    Ok(())
}

#[tokio::test]
async fn a_global_admin_who_has_a_second_factor_always_needs_it() -> TestResult {
    let world = World::start().await?;
    world.enrol_codes(&by_password_alone(&world, "support").await?).await?;
    let thief = by_password_alone(&world, "support").await?;
    assert_eq!(rule(thief.api("POST", "/v1/organizations", json!({ "name": "Ny" })).await), OWED);
    Ok(())
}

#[tokio::test]
async fn a_mailbox_alone_takes_no_admin_past_her_second_factor() -> TestResult {
    let world = passkeys::world().await?;
    world.require_second_factor().await?;
    let _passkey = add_provable_passkey(&world.signed_in("admin").await?).await?;
    let thief = world.phone().await?;
    thief.request_password_reset("admin@example.org").await?;
    let link = world.link_for("admin").await?;
    let all = thief.devices_for_reset(&link).await?.iter().map(|it| it.id).collect();
    thief.reset_password_after_loss(&link, PASSWORD, all).await?;
    assert_eq!(world.stored("SELECT COUNT(*) FROM passkeys").await?, "0");
    thief.sign_in("admin@example.org", PASSWORD).await?;
    assert_eq!(rule(thief.api("POST", "/v1/me/code-enrolments", Value::Null).await), OWED);
    Ok(())
}

#[tokio::test]
async fn a_reset_removes_every_second_factor_and_says_which() -> TestResult {
    let world = passkeys::world().await?;
    world.require_second_factor().await?;
    let stolen = world.signed_in("admin").await?;
    let mut passkey = add_provable_passkey(&stolen).await?;
    world.enrol_codes(&stolen).await?;
    let support = by_password_alone(&world, "support").await?;
    let reset = support
        .api("POST", "/v1/second-factor-resets", json!({ "email": "admin@example.org" }))
        .await?;
    assert_eq!(reset["removed"], json!(["one_time_codes", "passkeys"]));
    assert!(
        world
            .mail_for("admin")
            .await?
            .iter()
            .any(|it| it.text.contains("engangskoder, passnøkler."))
    );

    assert_eq!(code(stolen.sync().await), "session_ended");
    let ingrid = by_password_alone(&world, "admin").await?;
    assert_eq!(
        ingrid.prove(passkey(&ingrid).await, None).await,
        Err(SignInFault::UnknownPasskey.into())
    );
    world.enrol_codes(&ingrid).await?;
    ingrid.sync().await?;
    Ok(())
}

#[tokio::test]
async fn the_operator_recovers_an_admin_who_has_lost_her_only_credential() -> TestResult {
    let world = passkeys::world().await?;
    let _passkey = add_provable_passkey(&by_password_alone(&world, "support").await?).await?;
    let id = world.sample.accounts["support"].id;
    world.database.query(&format!("DELETE FROM passwords WHERE id = '{id}'")).await?;
    let operator = meander_server::Operator::open(world.config.clone()).await?;
    for (name, reason) in [("mentor", "Mistet"), ("nobody", "Mistet"), ("support", " ")] {
        let refused = operator.recover_admin(&format!("{name}@example.org"), reason).await;
        assert_eq!(code(refused), "invalid_argument");
    }
    assert!(operator.recover_admin("Support@example.org", "Mistet").await?.is_sent_password_link);
    let logged = "SELECT reason FROM audit_log WHERE action = 'second_factor.reset'";
    assert_eq!(world.stored(logged).await?, "Mistet");

    let phone = world.phone_with(|options| options.surface = Surface::Admin).await?;
    phone.reset_password(&world.link_for("support").await?, PASSWORD).await?;
    phone.sign_in("support@example.org", PASSWORD).await?;
    phone.api("GET", "/v1/organizations", Value::Null).await?;
    Ok(())
}

#[tokio::test]
async fn adding_a_credential_takes_a_proof_from_the_last_quarter_of_an_hour() -> TestResult {
    let provider = Provider::start().await;
    let mut world = passkeys::world().await?;
    provider.serve(&mut world.config);
    world.restart_server().await?;
    let kari = world.signed_in("mentor").await?;
    let mut link = ProviderRequest::new(SignInMethod::Vipps, "http://127.0.0.1/back".parse()?);
    link.links_to_account = true;
    let refusals = async || {
        [
            rule(kari.begin_passkey_registration().await),
            rule(kari.begin_provider_sign_in(link.clone()).await),
            rule(kari.api("POST", "/v1/me/code-enrolments", Value::Null).await),
        ]
    };
    world.advance(15 * MINUTE);
    assert_eq!(refusals().await, [None; 3]);
    world.advance(Duration::from_secs(1));
    assert_eq!(rule(kari.link_supabase("x").await), Some(Rule::FreshProofRequired));
    assert_eq!(code(kari.prove(world.proof_of("coordinator"), None).await), "invalid_credentials");
    assert_eq!(refusals().await, [Some(Rule::FreshProofRequired); 3]);

    kari.prove(world.proof_of("mentor"), None).await?;
    assert_eq!(refusals().await, [None; 3]);
    assert_eq!(kari.devices().await?.len(), 1);
    Ok(())
}

#[tokio::test]
async fn the_portal_asks_for_a_fresh_proof_and_takes_it() -> TestResult {
    let world = World::start().await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    world.advance(16 * MINUTE);
    assert_eq!(
        ingrid.post("/admin/security/codes", &[]).await?.location,
        "/admin/sign-in?intent=prove"
    );
    let proof = [
        ("intent", "prove"),
        ("email", "admin@example.org"),
        ("password", world.password_of("admin")),
    ];
    assert_eq!(ingrid.post("/admin/sign-in", &proof).await?.location, "/admin/security");
    assert_eq!(ingrid.post("/admin/security/codes", &[]).await?.status, 200);
    Ok(())
}
