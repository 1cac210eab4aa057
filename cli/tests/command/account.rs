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
    let ingrid = Shell::logged_in(&world, "admin", "admin").await?;
    assert_eq!(ingrid.ok("admin erase coordinator@example.org --confirm").await?["erased"], true);
    assert!(!ingrid.ok("admin members").await?.to_string().contains("Solberg"));
    Ok(())
}
