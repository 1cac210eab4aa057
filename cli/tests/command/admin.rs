//! A new server, from its first admin to a member's deactivation.

use meander_tests::{Mail, PASSWORD, TestResult, World, eventually};
use serde_json::json;

use crate::shell::{Shell, serve};

#[tokio::test]
async fn an_operator_and_two_admins_run_a_members_whole_life() -> TestResult {
    let folder = tempfile::tempdir()?;
    let data = folder.path().join("data");
    let shell = |name: &str| Shell::new(folder.path().join(name));
    let root = shell("root");
    let ingrid = shell("ingrid");
    let (mut server, url) = serve(&["--data", data.to_str().unwrap()]).await?;
    let accept = async |shell: &Shell, link: &str| {
        shell
            .typing(PASSWORD, &format!("accept --server {url} --invitation {link} --surface admin"))
            .await
    };

    let init = format!("server init --data {} --email root@example.org", data.display());
    assert_eq!(
        accept(&root, root.ok(&init).await?["invitation"].as_str().unwrap()).await?["role"],
        "global_admin"
    );
    assert_eq!(root.run(&init).await?["error"]["code"], "invalid_argument");
    root.ok("admin org create Skogvenner").await?;
    root.ok("admin --org skogvenner org set --modules reise,kurs --label peer_mentor=Likeperson")
        .await?;
    root.ok("admin --org Skogvenner invite --email ingrid@example.org --first-name Ingrid --last-name Johansen \
        --role org_admin").await?;
    eventually("the mail", async || !Mail::all_in(&data.join("mail")).is_empty()).await;
    assert_eq!(
        accept(&ingrid, Mail::all_in(&data.join("mail"))[0].link().unwrap()).await?["effective_role"],
        "org_admin"
    );

    assert_eq!(ingrid.ok("admin org show").await?["modules"], json!(["reise", "kurs"]));
    ingrid.ok("admin unit add-region Vest").await?;
    ingrid.ok("admin unit add-association Bergen --region vest").await?;
    let id = ingrid
        .ok("admin invite --email ola@example.org --first-name Ola --last-name Hansen --role \
        peer_mentor --association Bergen")
        .await?["id"]
        .take();
    assert_eq!(
        ingrid.ok("admin role OLA@example.org koordinator --scope Vest").await?,
        json!({ "id": id, "role": "coordinator" })
    );
    assert_eq!(
        ingrid.run("admin role ola@example.org emperor").await?["error"]["rule"],
        "valid_role_enum"
    );
    assert_eq!(ingrid.ok("admin deactivate ola@example.org").await?["deactivated"], false);
    assert_eq!(
        ingrid.ok("admin deactivate ola@example.org --reason Flyttet --confirm").await?["deactivated"],
        true
    );

    assert_eq!(
        root.run("admin --org Skogvenner audit").await?["error"]["rule"],
        "global_admin_no_org_data"
    );
    ingrid.ok("admin grant root@example.org --until 2099-01-01").await?;
    let entries = root.ok("admin --org Skogvenner audit").await?["entries"].take();
    assert!(
        entries
            .as_array()
            .unwrap()
            .iter()
            .any(|it| it["subject_id"] == id && it["reason"] == "Flyttet")
    );

    tokio::process::Command::new("sh")
        .args(["-c", &format!("kill {}", server.id().unwrap())])
        .status()
        .await?;
    assert!(server.wait().await?.success(), "the server did not stop gracefully");
    Ok(())
}

#[tokio::test]
async fn a_change_with_a_version_that_is_no_longer_the_members_is_refused() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let members = admin.ok("admin members").await?["members"].take();
    let kari =
        members.as_array().unwrap().iter().find(|it| it["email"] == "mentor@example.org").unwrap();
    let seen = format!("admin --if-version {}", kari["version"].as_str().unwrap());
    admin.ok(&format!("{seen} pause mentor@example.org")).await?;
    let refused = admin.run(&format!("{seen} role mentor@example.org coordinator")).await?;
    assert_eq!(refused["error"]["code"], "stale");
    Ok(())
}

#[tokio::test]
async fn an_imports_faults_are_in_the_language_of_the_system() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let file = admin.file("E-post;Navn\na@example.org;Kari Berg\na@example.org;Ola Berg\n");
    let output =
        admin.command(&format!("admin import {file}")).env("LANGUAGE", "nn_NO").output().await?;
    let said = String::from_utf8(output.stderr)?;
    assert!(said.contains("linje 3: Linje 2 har òg denne adressa"), "{said}");
    Ok(())
}
