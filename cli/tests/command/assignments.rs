//! Answers, handovers and the agreement.

use meander_tests::{TestResult, World};
use serde_json::json;

use crate::shell::Shell;

async fn sync_all(shells: &[&Shell]) -> TestResult {
    for shell in shells {
        shell.ok("sync").await?;
    }
    Ok(())
}

#[tokio::test]
async fn an_assignment_is_answered_taken_over_and_given_back() -> TestResult {
    let world = World::start().await?;
    let kari = Shell::logged_in(&world, "mentor", "mobile").await?;
    let torstein = Shell::logged_in(&world, "coordinator", "mobile").await?;
    let ingrid = Shell::logged_in(&world, "admin", "mobile").await?;
    let send =
        format!("assignment send --to mentor@example.org --file {}", torstein.file("Storgata 1"));
    let id = torstein.ok(&send).await?["id"].as_str().unwrap().to_owned();
    sync_all(&[&torstein, &kari, &ingrid]).await?;
    assert_eq!(kari.ok("status").await?["organizations"][0]["unread"], 1);
    assert_eq!(
        ingrid.ok("assignment list --team").await?["assignments"][0]["sender_name"],
        "Torstein Solberg"
    );

    kari.ok(&format!("assignment accept {id}")).await?;
    assert_eq!(kari.ok("accounts").await?["accounts"][0]["pending"], 1);
    ingrid.ok(&format!("assignment take-over {id}")).await?;
    assert_eq!(torstein.ok("logout --dry-run").await?["assignments"], json!([id]));
    torstein.ok("logout").await?;
    torstein.login(&world, "coordinator", "mobile").await?;
    sync_all(&[&ingrid, &kari]).await?;
    let waiting = kari.ok("keys waiting").await?["people"].take();
    assert_eq!([&waiting[0]["reason"], &waiting[1]["reason"]], ["new_key", "take_over"]);
    assert_eq!(kari.ok("needs").await?["needs"][1]["name"], "Ingrid Johansen");

    for (number, shell) in [&torstein, &ingrid].into_iter().enumerate() {
        let person = waiting[number]["id"].as_str().unwrap();
        let theirs = shell.ok(&format!("keys show {person}")).await?;
        let hand_over = format!("assignment hand-over {id} --to {person} --fingerprint");
        assert_eq!(kari.run(&format!("{hand_over} 12345")).await?["error"]["code"], "key_changed");
        let words = theirs["words"].as_str().unwrap().replace(' ', "~");
        assert_eq!(
            kari.ok(&format!("{hand_over} {words}")).await?["fingerprint"],
            theirs["fingerprint"]
        );
        sync_all(&[&kari, shell]).await?;
        let out = shell.file("");
        shell.ok(&format!("assignment open {id} --out {out}")).await?;
        assert_eq!(std::fs::read_to_string(out)?, "Storgata 1");
    }
    kari.ok(&format!("assignment done {id}")).await?;
    assert_eq!(
        kari.run(&format!("assignment decline {id}")).await?["error"]["rule"],
        "assignment_still_open"
    );
    sync_all(&[&kari, &torstein]).await?;
    assert_eq!(torstein.ok("assignment list").await?["assignments"][0]["answer"], "done");
    Ok(())
}

#[tokio::test]
async fn an_agreement_is_published_from_a_file_however_that_was_saved() -> TestResult {
    const TEXT: &str = "Taushetserklæring\n\nJeg lover å tie om det jeg får høre på besøk.";
    let world = World::start().await?;
    let admin = Shell::logged_in(&world, "admin", "admin").await?;
    let windows = TEXT.replace('\n', "\r\n");
    let utf_16 = format!("\u{feff}{windows}");
    for saved in [
        TEXT.as_bytes().to_vec(),
        windows.chars().map(|it| it as u8).collect(),
        utf_16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        let set = admin.ok(&format!("admin org set --nda-file {}", admin.file(saved))).await?;
        assert_eq!(set["settings"]["nda_version"], 1);
    }
    let word =
        admin.run(&format!("admin org set --nda-file {}", admin.file(b"PK\x03\x04"))).await?;
    assert!(word["error"]["message"].as_str().unwrap().contains("plain text"));

    let kari = Shell::logged_in(&world, "mentor", "mobile").await?;
    world.link.close().await;
    assert_eq!(kari.ok("nda").await?, json!({ "version": 1, "text": TEXT, "signed_at": null }));
    kari.ok("sign-nda 1").await?;
    assert!(kari.ok("nda").await?["signed_at"].is_string());
    Ok(())
}
