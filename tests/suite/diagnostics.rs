//! What a device tells support, and what it tells the server.

use crate::prelude::*;
use crate::steering::kari_and_a_service;

async fn unsent_on_devices(world: &World) -> TestResult<[Value; 2]> {
    let about = json!({ "email": "mentor@example.org" });
    let mut home = world.admin("POST", "/deactivate", about.clone()).await?;
    let mut away = world.other_admin("POST", "/deactivate", about).await?;
    Ok([&mut home, &mut away].map(|it| it["impact"]["unsent_on_devices"].take()))
}

#[tokio::test]
async fn the_report_says_what_is_stuck_and_nothing_of_the_person_in_any_state() -> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    let id = kari.id();
    service.cue([Cue::Status(422)]);
    let request = service
        .post("/clients/hansen")
        .label("Hansen")
        .record(AppRecord::new("hansen", "hansen", "hansen"));
    kari.queue_request(request).await?;
    kari.sync().await?;

    let text = kari.diagnostics().await?;
    let report: Value = serde_json::from_str(&text)?;
    let item = &report["outbox"][0];
    assert_eq!(
        json!([
            report["version"],
            report["state"],
            report["failed"],
            item["status"],
            item["error"]
        ]),
        json!([env!("CARGO_PKG_VERSION"), "active", 1, 422, "request_refused"])
    );
    for personal in [
        "hansen",
        "kari",
        "example.org",
        "fjordvenner",
        &id.to_string(),
        &world.organization().to_string(),
    ] {
        assert!(!text.to_lowercase().contains(personal), "{personal}");
    }

    kari.enable_biometrics().await?;
    kari.lock().await?;
    assert!(kari.diagnostics().await?.contains("\"locked\""));
    kari.sign_out(true).await?;
    assert!(kari.diagnostics().await?.contains("\"signed_out\""));
    Ok(())
}

#[tokio::test]
async fn an_admin_sees_how_much_waits_for_her_own_organisation_also_on_a_locked_phone() -> TestResult
{
    let (world, service, kari) = kari_and_a_service().await?;
    service.set_down(true);
    kari.queue_request(service.post("/1")).await?;
    kari.put_record(AppRecord::new("notes", "1", "").draft()).await?;
    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    assert_eq!(unsent_on_devices(&world).await?, [2, 0]);
    assert!(
        world
            .stored("SELECT report FROM sessions WHERE report LIKE '%:2}%'")
            .await?
            .contains(env!("CARGO_PKG_VERSION"))
    );

    kari.enable_biometrics().await?;
    kari.queue_request(service.post("/2")).await?;
    kari.pause(None, None).await?;
    kari.lock().await?;
    kari.sync().await?;
    assert_eq!(unsent_on_devices(&world).await?, [2, 1]);

    service.set_down(false);
    kari.unlock().await?;
    kari.sync().await?;
    assert_eq!(unsent_on_devices(&world).await?, [1, 0]);
    kari.sign_out(true).await?;
    assert_eq!(unsent_on_devices(&world).await?, [0, 0]);
    Ok(())
}
