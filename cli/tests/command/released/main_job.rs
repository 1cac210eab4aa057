//! Phones update late, and so do operators. The main job works across versions, both ways.

use meander_tests::{PASSWORD, TestResult};
use serde_json::Value;

use super::first_release;
use super::installation::Installation;
use crate::shell::TODAY;

fn column<'a>(reply: &'a Value, list: &str, field: &str) -> Vec<&'a str> {
    reply[list].as_array().unwrap().iter().map(|row| row[field].as_str().unwrap()).collect()
}

async fn main_job(client: &str, server: &str) -> TestResult {
    let installation = Installation::start(server).await?;
    let kari = installation.log_in(client, "mentor", "mobile").await?;
    let torstein = installation.log_in(client, "coordinator", "mobile").await?;
    let ingrid = installation.log_in(client, "admin", "admin").await?;

    // Edits wait in the outbox, arrive, and reach the coordinator.
    kari.ok("profile set --phone 41234567").await?;
    assert_eq!(kari.ok("pause --reason Ferie").await?["pending"], 2);
    assert_eq!(kari.ok("sync").await?["pending"], 0);
    torstein.ok("sync").await?;
    let found = torstein.ok("members --search 41234567").await?;
    assert_eq!(column(&found, "members", "status"), ["paused"]);
    kari.ok("resume").await?;
    let resumed = kari.ok("sync").await?;
    assert_eq!((&resumed["user"]["status"], &resumed["failed"]), (&"active".into(), &0.into()));

    // An assignment is sealed, opened and seen to be read.
    torstein.ok("sync").await?;
    let file = torstein.file("Per Hansen, Storgata 1");
    let sent =
        torstein.ok(&format!("assignment send --to mentor@example.org --file {file}")).await?;
    torstein.ok("sync").await?;
    kari.ok("sync").await?;
    let out = kari.file("");
    kari.ok(&format!("assignment open {} --out {out}", sent["id"].as_str().unwrap())).await?;
    assert_eq!(std::fs::read_to_string(out)?, "Per Hansen, Storgata 1");
    kari.ok("sync").await?;
    torstein.ok("sync").await?;
    assert_eq!(column(&torstein.ok("assignment list").await?, "assignments", "state"), ["read"]);

    // Someone is invited, joins, gets a new role and is deactivated.
    let invite = "admin invite --email ola@example.org --first-name Ola --last-name Hansen --role peer_mentor";
    let invited = ingrid.ok(invite).await?;
    let ola = installation.shell(client);
    let accept = installation.accepting("ola").await;
    assert_eq!(ola.typing(PASSWORD, &accept).await?["user"]["id"], invited["id"]);
    ingrid.ok("admin role ola@example.org coordinator").await?;
    assert_eq!(ola.ok("sync").await?["role"], "coordinator");
    assert!(column(&ingrid.ok("admin members").await?, "members", "first_name").contains(&"Ola"));
    ingrid.ok("admin deactivate ola@example.org --confirm").await?;
    assert_eq!(ola.run("sync").await?["error"]["code"], "session_ended");
    assert!(
        column(&ingrid.ok("admin audit").await?, "entries", "action").contains(&"role.revoked")
    );

    assert_eq!(column(&kari.ok("devices").await?, "devices", "name"), ["meander command"]);
    assert_eq!(kari.ok("logout").await?["state"], "signed_out");
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_RELEASED"]
async fn the_first_releases_client_does_the_main_job_with_todays_server() -> TestResult {
    main_job(&first_release(), TODAY).await
}

#[tokio::test]
#[ignore = "needs MEANDER_RELEASED"]
async fn todays_client_does_the_main_job_with_the_first_releases_server() -> TestResult {
    main_job(TODAY, &first_release()).await
}
