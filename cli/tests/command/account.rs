//! A person's rights over their own account.

use meander_tests::{TestResult, World};
use serde_json::{Value, json};

use crate::shell::Shell;

#[tokio::test]
async fn a_person_exports_leaves_and_erases() -> TestResult {
    let world = World::start().await?;
    let kari = Shell::logged_in(&world, "mentor", "mobile").await?;
    let out = kari.file("");
    assert_eq!(kari.ok(&format!("account export --out {out}")).await?, json!({}));
    assert_eq!(
        serde_json::from_slice::<Value>(&std::fs::read(out)?)?["user"]["last_name"],
        "Nordmann"
    );
    assert_eq!(kari.ok("account identities").await?["identities"], json!([]));
    assert_eq!(kari.ok("account erase").await?, json!({ "erased": false }));
    assert_eq!(
        kari.typing(world.password_of("mentor"), "account erase --confirm").await?,
        json!({ "erased": true })
    );
    assert_eq!(kari.ok("status").await?["state"], "signed_out");

    let torstein = Shell::logged_in(&world, "coordinator", "mobile").await?;
    assert_eq!(torstein.ok("leave fjordvenner").await?["state"], "needs_sign_in");
    let (out, password) = (torstein.file(""), world.password_of("coordinator"));
    torstein
        .typing(password, &format!("account export --out {out} --email coordinator@example.org"))
        .await?;
    assert!(std::fs::read_to_string(out)?.contains("Solberg"));
    let ingrid = Shell::logged_in(&world, "admin", "admin").await?;
    assert_eq!(ingrid.ok("admin erase coordinator@example.org --confirm").await?["erased"], true);
    assert!(!ingrid.ok("admin members").await?.to_string().contains("Solberg"));
    Ok(())
}

#[tokio::test]
async fn prove_reads_the_password_and_then_a_code_if_one_is_needed() -> TestResult {
    let world = World::start().await?;
    let ingrid = Shell::logged_in(&world, "admin", "admin").await?;
    let password = world.password_of("admin");
    assert_eq!(ingrid.typing("feil", "prove").await?["error"]["code"], "invalid_credentials");
    assert!(ingrid.typing(password, "prove").await?["error"].is_null());

    world.require_second_factor().await?;
    let (secret, _) = world.enrol_codes(&world.signed_in("admin").await?).await?;
    assert_eq!(ingrid.run("admin members").await?["error"]["rule"], "second_factor_required");
    assert!(ingrid.typing(password, "prove").await?["error"].is_object());
    world.advance(std::time::Duration::from_secs(30));
    let code = meander_tests::one_time_code(&secret, world.now());
    assert!(ingrid.typing(&format!("{password}\n{code}\n"), "prove").await?["error"].is_null());
    ingrid.ok("admin members").await.map(drop)
}
