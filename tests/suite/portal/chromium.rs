//! The portal in a real browser, at the size of a national organisation.

use crate::prelude::*;

#[tokio::test]
#[ignore = "needs Chromium, Node, and `npm ci` in tests/interop"]
async fn every_task_works_in_chromium_and_no_page_breaks_wcag() -> TestResult {
    let world = World::start_in(3000, 1400, |config| {
        config.public_url.as_mut().unwrap().set_host(Some("localhost")).unwrap();
        config.apps.passkey_domain = Some("localhost".to_owned());
    });
    let world = world.await?;
    let kari = world.signed_in("mentor").await?;
    let invitation =
        world.invite("hilde", json!({ "first_name": "Hilde", "role": "org_admin" })).await?;
    let given = json!({
        "server": world.url("/"), "password": world.sample.password, "invitation": invitation,
        "otherInvitation": world.invite("ola", json!({})).await?,
        "now": world.now().seconds(), "folder": world.folder.path(),
    });
    let mut node = tokio::process::Command::new("node");
    let ran = node
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/interop"))
        .args(["portal.js", &given.to_string()])
        .status()
        .await?;
    assert!(ran.success());
    assert_eq!(code(kari.sync().await), "session_ended");
    Ok(())
}
