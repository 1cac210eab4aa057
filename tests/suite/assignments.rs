//! Assignments that only their recipient can read.

use meander_core::platform::KeyPurpose;
use meander_domain::crypto;

use crate::prelude::*;

pub const TEXT: &[u8] = "Per Hansen, Storgata 1. Nytt cochleaimplantat på høyre øre.".as_bytes();

/// A mentor's phone, and that of a coordinator who has synced since.
pub async fn pair(world: &World) -> TestResult<(Phone, Phone)> {
    Ok((world.signed_in("mentor").await?, world.signed_in("coordinator").await?))
}

pub async fn deliver(from: &Phone, to: &Phone) -> TestResult<Uuid> {
    let id = from.send_assignment(to.id(), TEXT.to_vec()).await?;
    from.sync().await?;
    to.sync().await?;
    Ok(id)
}

/// Syncs each in turn.
pub async fn sync_all(phones: &[&Phone]) -> TestResult {
    for phone in phones {
        phone.sync().await?;
    }
    Ok(())
}

/// The kind and the name of each thing that waits for the person.
pub async fn needs(phone: &Phone) -> TestResult<Vec<String>> {
    Ok(phone.needs().await?.iter().map(|it| format!("{} {}", it.kind, it.name.as_str())).collect())
}

/// The mails to `NAME@example.org` that have `word` in their subject.
pub async fn mails_about(world: &World, name: &str, word: &str) -> TestResult<Vec<Mail>> {
    let mut mails = world.mail_for(name).await?;
    mails.retain(|it| it.subject.contains(word));
    Ok(mails)
}

pub async fn states(phone: &Phone) -> TestResult<Vec<AssignmentState>> {
    Ok(phone.assignments().await?.iter().map(|it| it.state).collect())
}

#[tokio::test]
async fn an_assignment_is_sent_offline_delivered_by_sync_and_opened_offline() -> TestResult {
    use AssignmentState::{Delivered, Queued, Read, Sent};
    let world = World::start().await?;
    let (mut kari, mut torstein) = pair(&world).await?;
    let tablet = world.signed_in("coordinator").await?;
    torstein.sync().await?;
    world.link.close().await;
    let id = torstein.send_assignment(kari.id(), TEXT.to_vec()).await?;
    torstein.restart().await?;
    assert_eq!(
        (states(&torstein).await?, torstein.open_assignment(id).await?.content),
        (vec![Queued], TEXT.to_vec())
    );

    world.link.heal();
    let after_sync = async |phone: &Phone| phone.sync().await.is_ok();
    assert!(after_sync(&torstein).await && states(&torstein).await? == [Sent]);
    assert!(
        after_sync(&kari).await
            && after_sync(&torstein).await
            && states(&torstein).await? == [Delivered]
    );

    world.link.close().await;
    kari.restart().await?;
    let opened = kari.open_assignment(id).await?;
    assert_eq!(
        (&opened.content[..], opened.sender_id, opened.sender_trust),
        (TEXT, torstein.id(), KeyTrust::FirstUse)
    );
    assert_eq!(states(&kari).await?, [Read]);
    world.link.heal();
    assert!(
        after_sync(&kari).await && after_sync(&tablet).await && states(&tablet).await? == [Read]
    );
    assert_eq!(tablet.open_assignment(id).await?.content, TEXT);
    assert_eq!(world.signed_in("admin").await?.assignments().await?, []);
    Ok(())
}

#[tokio::test]
async fn nobody_keeps_the_text_or_a_private_key_in_the_clear() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let opened = kari.open_assignment(deliver(&torstein, &kari).await?).await?;
    torstein.send_assignment(kari.id(), TEXT.to_vec()).await?;
    let secrets = kari.secrets.items.lock().values().flatten().copied().collect();
    let text = [
        world.database.dump().await?,
        World::server_log(),
        format!("{:?} {opened:?}", world.link.traffic()),
    ]
    .concat();
    for bytes in [
        bytes_in(&world.config.data),
        bytes_in(kari.folder()),
        bytes_in(torstein.folder()),
        secrets,
        text.into(),
    ] {
        for secret in [
            TEXT[..21].to_vec(),
            kari.keys.newest(KeyPurpose::Agreement)[..30].to_vec(),
            torstein.keys.newest(KeyPurpose::Signing)[..30].to_vec(),
        ] {
            assert!(!contains(&bytes, &secret) && !contains(&bytes, crypto::encode(&secret)));
        }
    }
    Ok(())
}

#[tokio::test]
async fn ten_megabytes_block_no_edit_and_carry_on_after_a_cut() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let content: Vec<u8> = (0..10 << 20).map(|at| (at % 251) as u8).collect();
    assert_eq!(
        torstein.send_assignment(kari.id(), [&content[..], b"x"].concat()).await,
        Err(Limit::Assignment.into())
    );
    let id = torstein.send_assignment(kari.id(), content.clone()).await?;

    let gate = world.link.hold("/v1/assignments");
    torstein.start_sync();
    gate.reached().await;
    torstein.rename("Tor").await?;
    eventually("the edit passes the upload", async || {
        world.user("coordinator", "first_name").await.unwrap() == "Tor"
    })
    .await;
    gate.open();
    torstein.sync().await?;

    world.link.fail_once("/v1/assignments", 50, Fault::CutReply);
    assert_eq!(
        [code(kari.sync().await), code(kari.open_assignment(id).await)],
        ["offline", "content_missing"]
    );
    world.link.traffic();
    kari.sync().await?;
    assert_eq!(world.link.traffic().iter().filter(|it| it.path.contains("/parts/")).count(), 31);
    assert!(kari.open_assignment(id).await?.content == content);
    Ok(())
}

#[tokio::test]
async fn sending_is_refused_on_the_device_and_by_the_server_when_the_view_was_stale() -> TestResult
{
    let no_key = MeanderError::from(Rule::PublicKeyRequiredForEncryptedAssignments);
    for (change, refusal) in [
        ("no key", no_key),
        ("paused", MeanderError::RecipientUnavailable),
        ("out of scope", MeanderError::Forbidden),
    ] {
        let world = World::start().await?;
        let (kari, torstein) = pair(&world).await?;
        let recipient = kari.id();
        let id = torstein.send_assignment(kari.id(), TEXT.to_vec()).await?;
        assert_eq!(kari.send_assignment(torstein.id(), vec![]).await, Err(MeanderError::Forbidden));
        match change {
            "no key" => kari.sign_out(false).await?,
            "paused" => drop(world.admin_on("POST", "/pause", "mentor", json!({})).await?),
            _ => drop(
                world
                    .place("coordinator", json!({ "scope": [world.association("Oslo").await?] }))
                    .await?,
            ),
        }
        torstein.sync().await?;
        let failed = torstein.assignments().await?.remove(0);
        assert_eq!(
            (failed.state, failed.error.as_ref()),
            (AssignmentState::Failed, Some(&refusal)),
            "{change}"
        );
        let item = torstein.outbox().await?.remove(0);
        assert_eq!(
            (item.organization_id, item.recipient_id),
            (Some(world.organization()), Some(recipient))
        );
        assert_eq!(torstein.open_assignment(id).await?.content, TEXT);
        assert_eq!(torstein.send_assignment(recipient, vec![]).await, Err(refusal));
        assert_eq!(world.stored("SELECT COUNT(*) FROM assignments").await?, "0");
    }
    Ok(())
}

#[tokio::test]
async fn an_assignment_whose_parts_a_restore_lost_is_uploaded_again() -> TestResult {
    let mut world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let backup = world.back_up().await?;
    let id = torstein.send_assignment(kari.id(), TEXT.to_vec()).await?;
    world.link.fail_once("/v1/sync", 1, Fault::Reset);
    assert_eq!(
        (
            code(torstein.sync().await).as_str(),
            world.stored("SELECT COUNT(*) FROM parts").await?.as_str()
        ),
        ("offline", "1")
    );
    world.restore(&backup).await?;
    torstein.sync().await?;
    kari.sync().await?;
    assert_eq!(kari.open_assignment(id).await?.content, TEXT);
    Ok(())
}

#[tokio::test]
async fn without_a_valid_nda_the_server_withholds_and_the_library_refuses() -> TestResult {
    let world = World::start().await?;
    let gate = Some(Rule::NdaGateForEncryptedContent);
    let require = async |version: u32| {
        world
            .admin(
                "PATCH",
                "",
                json!({ "settings": { "nda_version": version, "nda_valid_days": 10 } }),
            )
            .await
    };
    require(1).await?;
    let (kari, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &kari).await?;
    let document = torstein.seal_document(kari.id(), TEXT.to_vec()).await?;
    assert_eq!(
        rule(kari.api("GET", &format!("/v1/assignments/{id}/parts/0"), Value::Null).await),
        gate
    );
    assert_eq!(
        [
            rule(kari.open_assignment(id).await),
            rule(kari.open_document(document).await),
            rule(kari.sign_nda(2).await)
        ],
        [gate; 3]
    );
    assert_eq!(torstein.open_assignment(id).await?.content, TEXT);

    assert_eq!(kari.nda_to_sign().await?, Some(1));
    kari.sign_nda(1).await?;
    assert_eq!(kari.nda_to_sign().await?, None);
    kari.sync().await?;
    assert_eq!(kari.open_assignment(id).await?.content, TEXT);
    world.advance(10 * DAY);
    assert_eq!(rule(kari.open_assignment(id).await), gate);
    kari.skew_clock(-10 * 86_400);
    assert_eq!(rule(kari.open_assignment(id).await), gate);

    kari.sign_nda(1).await?;
    kari.sync().await?;
    require(2).await?;
    kari.sync().await?;
    assert_eq!(kari.assignments().await?[0].error.as_ref().and_then(MeanderError::rule), gate);
    Ok(())
}

#[tokio::test]
async fn an_uploaded_assignment_goes_with_the_first_sync_after_a_new_sign_in() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    torstein.send_assignment(kari.id(), TEXT.to_vec()).await?;
    world.link.fail_once("/v1/sync", 1, Fault::Reset);
    assert_eq!(code(torstein.sync().await), "offline");
    for action in ["/suspend", "/reinstate"] {
        world.admin_on("POST", action, "coordinator", json!({})).await?;
    }
    assert_eq!(code(torstein.sync().await), "session_ended");
    world.sign_in(&torstein, "coordinator").await?;
    assert_eq!(states(&torstein).await?, [AssignmentState::Sent]);
    Ok(())
}

#[tokio::test]
async fn a_queued_assignment_that_the_disk_has_damaged_fails_and_is_not_sent_for_ever() -> TestResult
{
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    torstein.send_assignment(kari.id(), TEXT.to_vec()).await?;
    Database::Sqlite(torstein.store_file()).query("UPDATE parts SET bytes = x'00'").await?;
    torstein.sync().await?;
    assert_eq!(torstein.outbox().await?[0].error, Some(MeanderError::InvalidEnvelope));
    Ok(())
}
