//! The demo and the client's commands.

use meander_tests::{Provider, TestResult, World, bytes_in, contains};
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, BufReader};

use crate::shell::{Shell, meander};

#[tokio::test]
async fn the_demo_tells_its_story_a_line_per_step() -> TestResult {
    let output = meander().arg("demo").output().await?;
    assert!(output.status.success(), "{output:?}");
    assert_eq!(String::from_utf8(output.stdout)?.lines().count(), 11);
    Ok(())
}

#[tokio::test]
async fn edits_queue_offline_and_logout_sends_them_or_refuses() -> TestResult {
    let world = World::start().await?;
    let kari = Shell::logged_in(&world, "mentor", "mobile").await?;
    world.link.close().await;
    kari.ok("profile set --phone 412~34~567 --locale en-GB").await?;
    let status = kari.ok("pause --reason Ferie --until 31.12.2099").await?;
    let shown = [
        "/state",
        "/user/phone",
        "/user/locale",
        "/user/status",
        "/organization/name",
        "/effective_role",
        "/pending",
        "/failed",
    ];
    assert_eq!(
        json!(shown.map(|it| status.pointer(it))),
        json!(["active", "+4741234567", "en", "paused", "Fjordvenner", "peer_mentor", 2, 0])
    );
    assert_eq!(kari.ok("can receive_assignment").await?, json!({ "allowed": false }));
    assert_eq!(kari.ok("outbox").await?["items"][1]["kind"], "pause");
    assert_eq!(kari.run("profile set --phone 12").await?["error"]["rule"], "phone_e164_format");
    assert_eq!(
        [&kari.run("sync").await?["error"]["code"], &kari.run("logout").await?["error"]["code"]],
        ["offline", "unsent_changes"]
    );

    world.link.heal();
    assert_eq!(kari.ok("logout").await?["state"], "signed_out");
    let page = Shell::logged_in(&world, "coordinator", "mobile")
        .await?
        .ok("members --search NORDMANN --limit 5")
        .await?;
    assert_eq!(
        json!([page["total"], page["members"][0]["status"], page["members"][0]["phone"]]),
        json!([1, "paused", "+4741234567"])
    );
    Ok(())
}

#[tokio::test]
async fn an_empty_home_is_signed_out_and_wrong_usage_exits_with_two() -> TestResult {
    let folder = tempfile::tempdir()?;
    let shell = Shell::new(folder.path().join("home"));
    let status = shell.ok("status").await?;
    assert_eq!([&status["state"], &status["user"]], [&json!("signed_out"), &Value::Null]);
    assert_eq!(shell.run("members").await?["error"]["code"], "signed_out");
    assert_eq!(
        shell.run("login --server http://id.example.org --email a@example.org").await?["error"]["code"],
        "insecure_url"
    );
    for wrong in [
        "can fly",
        "pause --until soon",
        "login --server https://id.example.org --email a@example.org --password x",
    ] {
        assert_eq!(shell.command(wrong).output().await?.status.code(), Some(2), "{wrong}");
    }
    assert!(contains(&shell.command("completions bash").output().await?.stdout, "assignment"));
    Ok(())
}

#[tokio::test]
async fn authorize_gives_working_headers_until_the_device_is_revoked() -> TestResult {
    let world = World::start().await?;
    let first = Shell::logged_in(&world, "mentor", "mobile").await?;
    let second = Shell::logged_in(&world, "mentor", "mobile").await?;
    let headers =
        first.ok(&format!("authorize GET {}", world.url("/v1/me"))).await?["headers"].take();
    let request =
        ["Authorization", "DPoP"].iter().fold(world.http.get(world.url("/v1/me")), |it, name| {
            it.header(*name, headers[name].as_str().unwrap())
        });
    assert_eq!(world.send(request).await?["user"]["first_name"], "Kari");

    let other = second.ok("devices").await?["devices"][0].take();
    assert_eq!(other["current"], false);
    first.ok("pause").await?;
    second.ok(&format!("devices revoke {}", other["id"].as_str().unwrap())).await?;
    assert_eq!(first.run("sync").await?["error"]["code"], "session_ended");
    let status = first.ok("status").await?;
    assert_eq!(json!([status["state"], status["pending"]]), json!(["needs_sign_in", 1]));
    Ok(())
}

#[tokio::test]
async fn an_assignment_reaches_a_new_device_once_its_key_is_accepted() -> TestResult {
    let world = World::start().await?;
    Shell::logged_in(&world, "mentor", "mobile").await?;
    let torstein = Shell::logged_in(&world, "coordinator", "mobile").await?;
    let send = format!(
        "assignment send --to Mentor@example.org --file {}",
        torstein.file(b"\x00Storgata 1")
    );
    let id = torstein.ok(&send).await?["id"].take();
    torstein.ok("sync").await?;

    let kari = Shell::logged_in(&world, "mentor", "mobile").await?;
    assert_eq!(kari.ok("assignment list").await?["assignments"][0]["state"], "waiting_for_sender");
    torstein.ok("sync").await?;
    assert_eq!(torstein.run(&send).await?["error"]["code"], "key_changed");
    assert_eq!(
        torstein.ok("keys accept mentor@example.org").await?["fingerprint"],
        kari.ok("keys show mentor@example.org").await?["fingerprint"]
    );
    torstein.ok("sync").await?;
    kari.ok("sync").await?;
    let out = kari.file("");
    kari.ok(&format!("assignment open {} --out {out}", id.as_str().unwrap())).await?;
    assert_eq!(std::fs::read(out)?, b"\x00Storgata 1");
    Ok(())
}

#[tokio::test]
async fn a_users_text_cannot_steer_the_terminal() -> TestResult {
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    admin.ok("admin invite --email ola@example.org --first-name \u{1b}[2J<b>Ola\n --last-name \"Hansen\" --role \
        Likeperson").await?;
    admin.ok("admin suspend mentor@example.org --reason one\nline\rtwo").await?;
    for (line, expected) in [("admin members", "<b>Ola"), ("admin audit", "one line two")] {
        let printed = admin.command(line).output().await?.stdout;
        assert!(
            contains(&printed, expected)
                && !contains(&printed, "\u{1b}")
                && !contains(&printed, "\r"),
            "{line}"
        );
    }
    Ok(())
}

#[tokio::test]
#[ignore = "needs an unlocked Secret Service"]
async fn secrets_go_to_the_system_keyring() -> TestResult {
    let world = World::start().await?;
    let kari = Shell { keystore: "keyring", ..Shell::new(world.new_folder()) };
    kari.login(&world, "mentor", "mobile").await?;
    assert_eq!(kari.ok("status").await?["state"], "active");
    assert!(
        !kari.home.join("keystore").exists() && !contains(&bytes_in(&kari.home), "device_half")
    );

    let no_service = kari
        .command("--json status")
        .env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}/none", kari.home.display()))
        .output()
        .await?;
    assert!(contains(&no_service.stdout, "keystore_unavailable"));
    assert_eq!(kari.ok("sync").await?["state"], "active");
    assert_eq!(kari.ok("logout").await?["state"], "signed_out");
    Ok(())
}

#[tokio::test]
async fn login_by_provider_waits_for_the_browser_and_no_stray_caller_ends_the_wait() -> TestResult {
    let provider = Provider::start().await;
    let world = World::start_with(0, |config| provider.serve(config)).await?;
    let server = world.url("/");
    let invitation = world.invite("ola", json!({})).await?;
    let line = format!(
        "--json login --server {server} --provider vipps --no-browser --invitation {invitation}"
    );
    let mut login = Shell::new(world.new_folder()).command(&line).spawn()?;
    let told = BufReader::new(login.stderr.as_mut().unwrap()).lines().next_line().await?.unwrap();

    let mut url = told.strip_prefix("open ").unwrap().to_owned();
    while !url.contains("/signed-in") {
        url = world.http.get(url).send().await?.headers()["location"].to_str()?.to_owned();
    }
    for url in [url.replace("state=", "state=stray"), url] {
        // The command may exit before it has answered the last.
        world.http.get(url).send().await.ok();
    }
    let status: Value = serde_json::from_slice(&login.wait_with_output().await?.stdout)?;
    assert_eq!([&status["state"], &status["user"]["email"]], ["active", "ola@example.org"]);
    Ok(())
}

#[tokio::test]
async fn a_titled_assignment_opens_on_an_approved_device_and_is_recalled() -> TestResult {
    let world = World::start().await?;
    let old = Shell::logged_in(&world, "mentor", "mobile").await?;
    let torstein = Shell::logged_in(&world, "coordinator", "mobile").await?;
    let send = format!(
        "assignment send --to mentor@example.org --title Besøk --file {}",
        torstein.file("Storgata 1")
    );
    let id = torstein.ok(&send).await?["id"].as_str().unwrap().to_owned();
    torstein.ok("sync").await?;

    let new = Shell::logged_in(&world, "mentor", "mobile").await?;
    old.ok("sync").await?;
    old.ok(&format!("keys approve {}", new.ok("keys code").await?["code"].as_str().unwrap()))
        .await?;
    old.ok("logout").await?;
    new.ok("sync").await?;
    assert_eq!(new.ok("assignment list").await?["assignments"][0]["title"], "Besøk");

    assert_eq!(
        torstein.ok("assignment list --to mentor@example.org").await?["assignments"][0]["id"],
        id
    );
    assert_eq!(torstein.ok(&format!("assignment recall {id}")).await?, json!({ "id": id }));
    torstein.ok("sync").await?;
    new.ok("sync").await?;
    assert_eq!(new.ok("assignment list").await?["assignments"][0]["state"], "recalled");

    let ingrid = Shell::logged_in(&world, "admin", "admin").await?;
    for (days, stored) in [(30, json!(30)), (0, Value::Null)] {
        let organization =
            ingrid.ok(&format!("admin org set --assignment-retention-days {days}")).await?;
        assert_eq!(organization["settings"]["assignment_retention_days"], stored);
    }
    Ok(())
}
