//! Signing out and leaving ask about the person's work, and only about that.

use crate::prelude::*;
use crate::steering::kari_and_a_service;

#[tokio::test]
async fn signing_out_asks_about_refused_requests_and_drafts_locked_or_not() -> TestResult {
    let (_world, service, kari) = kari_and_a_service().await?;
    service.cue([Cue::Status(403)]);
    let refused = kari.queue_request(service.post("/refused")).await?;
    kari.queue_request(service.post("/answered")).await?;
    kari.sync().await?;
    kari.put_record(AppRecord::new("notes", "1", "halvferdig").draft()).await?;
    kari.put_record(AppRecord::new("settings", "sort", "name")).await?;
    kari.register_push(PushService::Fcm, "abc").await?;
    kari.enable_biometrics().await?;

    assert_eq!(kari.sign_out(false).await, Err(MeanderError::UnsentChanges { count: 2 }));
    kari.lock().await?;
    assert_eq!(kari.sign_out(false).await, Err(MeanderError::UnsentChanges { count: 2 }));
    kari.unlock().await?;
    kari.dismiss_edit(refused).await?;
    kari.put_record(AppRecord::new("notes", "1", "ferdig")).await?;
    kari.sign_out(false).await?;
    Ok(())
}

#[tokio::test]
async fn leaving_asks_about_that_organisations_work_and_no_others() -> TestResult {
    let (world, service, kari) = kari_and_a_service().await?;
    service.set_down(true);
    kari.queue_request(service.post("/home")).await?;
    kari.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    kari.queue_request(service.post("/away").record(AppRecord::new("visits", "1", "").draft()))
        .await?;

    let other = world.other_organization();
    assert_eq!(kari.leave_organization(other).await, Err(MeanderError::UnsentChanges { count: 2 }));
    assert_eq!(kari.identity().organizations.len(), 2);
    kari.leave_discarding_unsent(other).await?;
    service.set_down(false);
    kari.sync().await?;
    assert_eq!((service.taken(), kari.outbox().await?), (vec!["/home".into()], vec![]));
    kari.sign_out(false).await?;
    Ok(())
}

#[tokio::test]
async fn signing_out_while_locked_leaves_no_key_no_secret_and_no_file() -> TestResult {
    let (_world, service, mut kari) = kari_and_a_service().await?;
    kari.queue_request(service.post("/1")).await?;
    kari.rotate_keys().await?;
    kari.sync().await?;
    kari.enable_biometrics().await?;
    kari.restart().await?;
    kari.sign_out(false).await?;

    assert_eq!((kari.keys.live.lock().len(), kari.secrets.items.lock().len()), (0, 0));
    let mut files = std::fs::read_dir(kari.folder())?.flatten();
    assert!(files.all(|file| file.file_name().to_string_lossy().starts_with("registry.db")));
    Ok(())
}

#[test]
fn a_secret_that_a_killed_process_was_writing_is_deleted_at_the_next_use() -> TestResult {
    use meander_core::platform::SecretStore;
    let folder = tempfile::tempdir()?;
    let secrets = meander_core::platform::desktop::SecretFolder::new(folder.path());
    secrets.set("kari".into(), b"wrapped".into())?;
    let mut draft = tempfile::NamedTempFile::new_in(folder.path())?;
    std::io::Write::write_all(&mut draft, b"vault key")?;
    draft.keep()?;

    assert_eq!(secrets.get("kari".into())?.unwrap(), b"wrapped");
    assert_eq!(bytes_in(folder.path()), b"wrapped");
    Ok(())
}
