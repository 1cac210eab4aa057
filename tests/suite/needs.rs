//! The list of what needs the person, and how they are told that something has joined it.

use crate::assignments::{TEXT, deliver, mails_about, needs, pair, sync_all};
use crate::prelude::*;

const NOTHING: [&str; 0] = [];

#[tokio::test]
async fn the_old_phone_is_asked_to_approve_the_new_one_and_not_the_other_way() -> TestResult {
    let world = World::start().await?;
    let (old, torstein) = pair(&world).await?;
    let id = deliver(&torstein, &old).await?;
    let mut observed = old.observe(|it| it.needs());
    assert_eq!(observed.next().await.unwrap()?, []);

    let new = world.signed_in("mentor").await?;
    assert_eq!(mails_about(&world, "mentor", "ny enhet").await?.len(), 1);
    old.sync().await?;
    let [need] = &observed.next().await.unwrap()?[..] else { panic!() };
    assert_eq!((need.kind, need.at), (NeedKind::ApproveDevice, Some(world.now())));
    assert_eq!((need.code.clone(), needs(&new).await?), (Some(new.device_code().await?), vec![]));
    assert!(!format!("{need:?}").contains("Kari"));

    old.approve_device(&spoken_code(need.code.as_ref().unwrap())).await?;
    assert_eq!(observed.next().await.unwrap()?, []);
    sync_all(&[&old, &new, &torstein]).await?;
    assert_eq!(
        (new.open_assignment(id).await?.content, needs(&torstein).await?),
        (TEXT.to_vec(), vec![])
    );
    assert_eq!(old.sign_out_cost().await?, SignOutCost::default());
    Ok(())
}

#[tokio::test]
async fn a_device_with_rotated_keys_keeps_nobody_waiting() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    deliver(&torstein, &kari).await?;
    for phone in [&kari, &torstein] {
        phone.rotate_keys().await?;
    }
    sync_all(&[&kari, &torstein, &kari]).await?;
    assert_eq!([needs(&kari).await?, needs(&torstein).await?], [NOTHING; 2]);
    Ok(())
}

#[tokio::test]
async fn an_assignment_that_is_held_for_a_new_key_needs_its_sender() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    torstein.send_assignment(kari.id(), TEXT.to_vec()).await?;
    world.signed_in("mentor").await?;
    torstein.sync().await?;
    let [need] = &torstein.needs().await?[..] else { panic!() };
    assert_eq!((need.kind, need.user_id), (NeedKind::AcceptKeys, kari.id()));
    assert!(need.sentence("nn").starts_with("Kari Nordmann har fått ny telefon. Samanlikn"));
    Ok(())
}

#[tokio::test]
async fn a_mentor_and_her_coordinator_are_warned_once_thirty_days_before_a_certificate_runs_out()
-> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let certify = async |days: u32| {
        let until = world.now() + days * DAY;
        world
            .admin_on("PUT", "/certificate", "mentor", json!({ "until": until }))
            .await
            .map(|_| until)
    };
    let told = async || -> TestResult<_> {
        let mentor = mails_about(&world, "mentor", "ertifikat").await?.len();
        Ok([mentor, mails_about(&world, "coordinator", "ertifikat").await?.len()])
    };
    let until = certify(31).await?;
    sync_all(&[&kari, &torstein]).await?;
    assert_eq!(torstein.member(kari.id()).await?.unwrap().certificate_expires_at, Some(until));
    assert_eq!(
        (needs(&kari).await?, needs(&torstein).await?, told().await?),
        (vec![], vec![], [0, 0])
    );

    for _ in 0..2 {
        world.advance(DAY);
        assert_eq!(needs(&kari).await?, ["renew_certificate Fjordvenner"]);
        assert_eq!(needs(&torstein).await?, ["member_certificate Kari Nordmann"]);
        assert_eq!((torstein.needs().await?[0].at, told().await?), (Some(until), [1, 1]));
    }

    world.advance(29 * DAY);
    sync_all(&[&kari, &torstein]).await?;
    assert_eq!(kari.identity().membership.unwrap().paused_by, Some(PauseAuthor::Certificate));
    assert_eq!(needs(&kari).await?, ["renew_certificate Fjordvenner"]);
    certify(40).await?;
    sync_all(&[&kari, &torstein]).await?;
    assert_eq!(kari.identity().membership.unwrap().status, MembershipStatus::Active);
    assert_eq!([needs(&kari).await?, needs(&torstein).await?], [NOTHING; 2]);
    world.advance(10 * DAY);
    assert_eq!(told().await?, [2, 2]);
    Ok(())
}

#[tokio::test]
async fn the_list_of_accounts_shows_what_waits_in_each() -> TestResult {
    let world = World::start().await?;
    let shared = world.signed_in("mentor").await?;
    shared.enable_biometrics().await?;
    shared.rename("Karianne").await?;
    shared.pause(None, None).await?;
    world.sign_in(&shared, "coordinator").await?;
    let accounts = shared.accounts().await?;
    assert_eq!(
        Vec::from_iter(accounts.iter().map(|it| (it.is_current, it.pending))),
        [(false, 2), (true, 0)]
    );
    Ok(())
}
