//! What the first release's server stored and mailed, under today's.

use meander_tests::{PASSWORD, TestResult};
use serde_json::json;

use super::first_release;
use super::installation::Installation;
use crate::shell::TODAY;

fn invite(name: &str) -> String {
    format!(
        "admin invite --email {name}@example.org --first-name Ola --last-name Hansen --role peer_mentor"
    )
}

#[tokio::test]
#[ignore = "needs MEANDER_RELEASED"]
async fn the_first_releases_invitations_are_accepted_by_their_mailed_links() -> TestResult {
    let old = first_release();
    let mut installation = Installation::start(&old).await?;
    let ingrid = installation.log_in(&old, "admin", "admin").await?;
    ingrid.ok("admin deactivate mentor@example.org --confirm").await?;
    let mut invitations = Vec::new();
    for name in ["ola", "outsider", "mentor"] {
        let id = ingrid.ok(&invite(name)).await?["id"].take();
        invitations.push((name, id, installation.accepting(name).await));
    }
    installation.serve(TODAY).await?;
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
async fn the_first_releases_holds_and_pauses_get_their_organisation_and_their_author() -> TestResult
{
    let old = first_release();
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

    let torstein = installation.log_in(TODAY, "coordinator", "mobile").await?;
    assert_eq!(torstein.ok("status").await?["organization"]["name"], "Viddevenner");
    ingrid.ok("admin reinstate coordinator@example.org").await?;
    torstein.ok("sync").await?;
    torstein.ok("switch Fjordvenner").await?;

    kari.ok("sync").await?;
    kari.ok("resume").await?;
    let status = kari.ok("sync").await?;
    assert_eq!(json!([status["user"]["status"], status["failed"]]), json!(["paused", 1]));
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_RELEASED"]
async fn the_first_releases_device_opens_a_titled_assignment_and_loses_it_to_a_recall() -> TestResult
{
    let old = first_release();
    let mut installation = Installation::start(&old).await?;
    let kari = installation.log_in(&old, "mentor", "mobile").await?;
    installation.serve(TODAY).await?;
    let torstein = installation.log_in(TODAY, "coordinator", "mobile").await?;
    let send = format!(
        "assignment send --to mentor@example.org --title Besøk --file {}",
        torstein.file("Storgata 1")
    );
    let id = torstein.ok(&send).await?["id"].as_str().unwrap().to_owned();
    torstein.ok("sync").await?;
    kari.ok("sync").await?;
    let out = kari.file("");
    kari.ok(&format!("assignment open {id} --out {out}")).await?;
    assert_eq!(std::fs::read_to_string(out)?, "Storgata 1");

    torstein.ok(&format!("assignment recall {id}")).await?;
    torstein.ok("sync").await?;
    kari.ok("sync").await?;
    assert_eq!(kari.ok("assignment list").await?["assignments"], json!([]));
    Ok(())
}
