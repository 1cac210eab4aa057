//! What the release of format 1 stored and mailed, under today's code. `.ci/released` builds it from git.

mod installation;

use meander_tests::{PASSWORD, TestResult};
use serde_json::json;

use self::installation::Installation;
use crate::shell::{Shell, TODAY};

fn format_1_command() -> String {
    meander_tests::required("MEANDER_RELEASED")
}

/// The same device, after an update of its app.
fn updated(shell: Shell) -> Shell {
    Shell { program: TODAY.to_owned(), ..shell }
}

fn invite(name: &str) -> String {
    format!(
        "admin invite --email {name}@example.org --first-name Ola --last-name Hansen --role peer_mentor"
    )
}

#[tokio::test]
#[ignore = "needs MEANDER_RELEASED"]
async fn format_1s_invitations_are_accepted_by_their_mailed_links() -> TestResult {
    let old = format_1_command();
    let mut installation = Installation::start(&old).await?;
    let ingrid = installation.log_in(&old, "admin", "admin").await?;
    ingrid.ok("admin deactivate mentor@example.org --confirm").await?;
    let mut invitations = Vec::new();
    for name in ["ola", "outsider", "mentor"] {
        let id = ingrid.ok(&invite(name)).await?["id"].take();
        invitations.push((name, id, installation.accepting(name).await));
    }
    installation.serve(TODAY).await?;
    let ingrid = updated(ingrid);
    assert!(!ingrid.ok("admin members").await?.to_string().contains("40000004"));

    for (name, id, accepting) in invitations {
        let password = if name == "ola" { PASSWORD } else { installation.password() };
        let status = installation.shell(TODAY).typing(password, &accepting).await?;
        assert_eq!(
            json!([status["user"]["id"], status["organization"]["name"], status["role"]]),
            json!([id, "Fjordvenner", "peer_mentor"]),
            "{name}: {status}"
        );
    }
    assert_eq!(ingrid.ok("admin members").await?["members"].as_array().unwrap().len(), 5);
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_RELEASED"]
async fn format_1s_holds_and_pauses_get_their_organisation_and_their_author() -> TestResult {
    let old = format_1_command();
    let mut installation = Installation::start(&old).await?;
    let ingrid = installation.log_in(&old, "admin", "admin").await?;
    let kari = installation.log_in(&old, "mentor", "mobile").await?;
    let support = installation.log_in(&old, "support", "admin").await?;
    support.ok(&format!("{} --org Viddevenner", invite("coordinator"))).await?;
    let accepting = installation.accepting("coordinator").await;
    installation.shell(&old).typing(installation.password(), &accepting).await?;
    ingrid.ok("admin suspend coordinator@example.org").await?;
    ingrid.ok("admin pause mentor@example.org --reason Klagesak").await?;
    installation.serve(TODAY).await?;

    let (ingrid, kari) = (updated(ingrid), updated(kari));
    let torstein = installation.log_in(TODAY, "coordinator", "mobile").await?;
    assert_eq!(torstein.ok("status").await?["organization"]["name"], "Viddevenner");
    ingrid.ok("admin reinstate coordinator@example.org").await?;
    torstein.ok("sync").await?;
    torstein.ok("switch Fjordvenner").await?;

    assert_eq!(kari.ok("sync").await?["user"]["status"], "paused");
    assert_eq!(kari.run("resume").await?["error"]["rule"], "pause_ended_by_its_author");
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_RELEASED"]
async fn format_1s_device_keeps_its_edit_until_it_is_updated() -> TestResult {
    let old = format_1_command();
    let mut installation = Installation::start(&old).await?;
    let kari = installation.log_in(&old, "mentor", "mobile").await?;
    installation.serve(TODAY).await?;
    kari.ok("profile set --first-name Karianne").await?;
    assert!(kari.run("sync").await?["error"].is_object());
    let status = kari.ok("status").await?;
    assert_eq!(json!([status["state"], status["pending"]]), json!(["active", 1]));

    let status = updated(kari).ok("sync").await?;
    assert_eq!(
        json!([status["user"]["first_name"], status["pending"], status["failed"]]),
        json!(["Karianne", 0, 0])
    );
    Ok(())
}
