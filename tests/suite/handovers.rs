//! Any reader can pass an assignment on, and only a reader can.

use meander_domain::DeviceKey;

use crate::assignments::{TEXT, deliver, mails_about, needs, pair, states, sync_all};
use crate::prelude::*;

const NOTHING: [&str; 0] = [];

/// `from` compares codes with `to` over the telephone, and hands the assignment over.
async fn hand_over(from: &Phone, id: Uuid, to: &Phone) -> TestResult {
    let read_aloud = spoken_code(&to.keys_of(to.id()).await?.fingerprint);
    from.hand_over_assignment(id, to.id(), &read_aloud).await?;
    sync_all(&[from, to]).await
}

/// Kari is in Oslo. Torstein and Ola both lead her, and neither sees the other.
struct Team {
    world: World,
    kari: Phone,
    torstein: Phone,
    ola: Phone,
    id: Uuid,
    units: Vec<Uuid>,
}

impl Team {
    async fn with_an_assignment() -> TestResult<Self> {
        let world = World::start().await?;
        let units = world.region("Øst", &["Oslo", "Moss"]).await?;
        world.place("mentor", json!({ "associations": [units[1]] })).await?;
        world.place("coordinator", json!({ "scope": [units[1]] })).await?;
        let ola =
            world.joined("ola", json!({ "role": "coordinator", "scope": [units[0]] })).await?;
        let (kari, torstein) = pair(&world).await?;
        let id = torstein.send_titled_assignment(kari.id(), "Besøk", TEXT.to_vec()).await?;
        sync_all(&[&torstein, &kari, &ola]).await?;
        Ok(Self { world, kari, torstein, ola, id, units })
    }

    async fn ola_asks(&self) -> TestResult {
        self.ola.take_over_assignment(self.id).await?;
        sync_all(&[&self.ola, &self.kari, &self.torstein]).await
    }
}

/// Whether the phone has any ciphertext, title, wrap or content key of the assignment.
async fn holds(phone: &Phone, id: Uuid) -> TestResult<bool> {
    let hex = id.simple();
    let select = format!(
        "SELECT (SELECT COUNT(*) FROM parts) + (SELECT COUNT(*) FROM titles)
              + (SELECT COUNT(*) FROM journal WHERE id = x'{hex}')
              + (SELECT COUNT(*) FROM cache WHERE id = x'{hex}' AND length(sealed) > 1200)"
    );
    Ok(phone.stored(&select).await? != "0")
}

#[tokio::test]
async fn a_sender_is_told_of_a_mentors_new_phone_and_sees_who_waits() -> TestResult {
    for is_revoked in [true, false] {
        let world = World::start().await?;
        let (lost, torstein) = pair(&world).await?;
        let ids = [deliver(&torstein, &lost).await?, deliver(&torstein, &lost).await?];
        world.advance(DAY);
        let new = world.signed_in("mentor").await?;
        if is_revoked {
            new.revoke_other_devices().await?;
        }
        let [mail] = &mails_about(&world, "coordinator", "ny telefon").await?[..] else { panic!() };
        assert!(mail.text.contains("Kari Nordmann"));

        torstein.sync().await?;
        assert_eq!(needs(&torstein).await?, ["accept_keys Kari Nordmann"]);
        assert_eq!(torstein.assignments().await?[0].waiting, [new.id()]);
        let keys = torstein.keys_of(new.id()).await?;
        assert_eq!(
            (keys.name.unwrap().as_str(), keys.added_at.last()),
            ("Kari Nordmann", Some(&world.now()))
        );

        torstein.accept_keys(new.id(), &keys.fingerprint).await?;
        assert_eq!(needs(&torstein).await?, NOTHING);
        sync_all(&[&torstein, &new]).await?;
        for id in ids {
            assert_eq!(new.open_assignment(id).await?.content, TEXT);
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_recipient_gives_back_what_its_sender_lost_by_signing_out() -> TestResult {
    let Team { world, kari, torstein, id, .. } = Team::with_an_assignment().await?;
    let cost = torstein.sign_out_cost().await?;
    assert_eq!((cost.unsent, cost.assignments, cost.lost_for_good), (0, vec![id], vec![]));
    torstein.sign_out(false).await?;
    kari.sync().await?;
    kari.rename("Karianne").await?;
    let cost = kari.sign_out_cost().await?;
    assert_eq!((cost.unsent, cost.lost_for_good), (1, vec![id]));

    world.sign_in(&torstein, "coordinator").await?;
    assert_eq!(code(torstein.open_assignment(id).await), "waiting_for_sender");
    assert_eq!(mails_about(&world, "mentor", "ny telefon").await?.len(), 1);
    kari.sync().await?;
    assert_eq!(needs(&kari).await?, ["accept_keys Torstein Solberg"]);
    hand_over(&kari, id, &torstein).await?;
    assert_eq!(torstein.open_assignment(id).await?.content, TEXT);
    assert_eq!(torstein.assignments().await?[0].title.as_ref().unwrap().as_str(), "Besøk");
    Ok(())
}

#[tokio::test]
async fn a_key_that_was_only_accepted_by_first_use_is_given_nothing_earlier() -> TestResult {
    let world = World::start().await?;
    let (kari, old) = pair(&world).await?;
    let id = deliver(&old, &kari).await?;
    old.sign_out(false).await?;
    let new = world.signed_in("coordinator").await?;
    kari.open_assignment(deliver(&new, &kari).await?).await?;
    assert_eq!(kari.keys_of(new.id()).await?.trust, KeyTrust::Known);
    sync_all(&[&kari, &new]).await?;
    assert_eq!(code(new.open_assignment(id).await), "waiting_for_sender");
    assert_eq!(needs(&kari).await?, ["accept_keys Torstein Solberg"]);
    Ok(())
}

#[tokio::test]
async fn a_colleague_takes_over_from_either_party_and_can_pass_it_on() -> TestResult {
    for is_sender_ill in [true, false] {
        let team = Team::with_an_assignment().await?;
        let Team { world, kari, torstein, ola, id, .. } = &team;
        let [open] = &ola.team_assignments().await?[..] else { panic!() };
        let names =
            [&open.sender_name, &open.recipient_name].map(|it| it.as_ref().unwrap().as_str());
        assert_eq!((open.id, names), (*id, ["Torstein Solberg", "Kari Nordmann"]));
        assert!(!holds(ola, *id).await?);

        team.ola_asks().await?;
        assert_eq!(states(ola).await?, [AssignmentState::WaitingForSender]);
        for (name, helper) in [("mentor", kari), ("coordinator", torstein)] {
            assert_eq!(needs(helper).await?, ["hand_over ola Hansen"]);
            assert_eq!(mails_about(world, name, "overta").await?.len(), 1);
        }
        if is_sender_ill {
            let impact = &world.deactivate("coordinator").await?["impact"];
            assert_eq!(impact["open_assignments"], 1);
        }
        hand_over(if is_sender_ill { kari } else { torstein }, *id, ola).await?;
        assert_eq!(ola.open_assignment(*id).await?.content, TEXT);
        let log = world.admin("GET", "/audit", Value::Null).await?.to_string();
        assert!(log.contains("assignment.handed_over"));

        kari.sign_out(false).await?;
        world.sign_in(kari, "mentor").await?;
        ola.sync().await?;
        hand_over(ola, *id, kari).await?;
        assert_eq!(kari.open_assignment(*id).await?.content, TEXT);
        kari.answer_assignment(*id, AssignmentAnswer::Done).await?;
        sync_all(&[kari, ola]).await?;
        assert_eq!(mails_about(world, "ola", "svar").await?.len(), 1);
        assert_eq!(ola.team_assignments().await?, []);
        assert_eq!(ola.assignments().await?[0].answer, Some(AssignmentAnswer::Done));
    }
    Ok(())
}

#[tokio::test]
async fn only_a_coordinator_who_leads_the_recipient_and_has_asked_is_handed_it() -> TestResult {
    let Team { world, kari, ola, id, units, .. } = Team::with_an_assignment().await?;
    let code_of_ola = kari.keys_of(ola.id()).await?.fingerprint;
    let unasked = kari.hand_over_assignment(id, ola.id(), &code_of_ola).await;
    assert_eq!(rule(unasked), Some(Rule::HandOverOnlyOnRequest));
    assert_eq!(code(kari.take_over_assignment(id).await), "forbidden");

    let liv = world.joined("liv", json!({ "role": "coordinator", "scope": [units[2]] })).await?;
    for other in [liv, world.signed_in("outsider").await?] {
        assert_eq!(other.team_assignments().await?, []);
        other.take_over_assignment(id).await?;
        other.sync().await?;
        assert_eq!(other.outbox_states().await?, ["failed: not_found"]);
    }

    // Ola loses the scope between the consent and its arrival.
    ola.take_over_assignment(id).await?;
    sync_all(&[&ola, &kari]).await?;
    kari.hand_over_assignment(id, ola.id(), &code_of_ola).await?;
    world.place("ola", json!({ "scope": [units[2]] })).await?;
    sync_all(&[&kari, &ola]).await?;
    assert_eq!(kari.outbox_states().await?, ["failed: forbidden"]);
    assert_eq!((needs(&kari).await?, ola.assignments().await?), (vec![], vec![]));
    Ok(())
}

#[tokio::test]
async fn a_request_to_take_over_can_be_turned_down() -> TestResult {
    let team = Team::with_an_assignment().await?;
    team.ola_asks().await?;
    team.kari.turn_down_take_over(team.id, team.ola.id()).await?;
    assert_eq!(needs(&team.kari).await?, NOTHING);
    sync_all(&[&team.kari, &team.torstein, &team.ola]).await?;
    assert_eq!((needs(&team.torstein).await?, team.ola.assignments().await?), (vec![], vec![]));
    assert!(team.ola.team_assignments().await?[0].takers.is_empty());
    Ok(())
}

#[tokio::test]
async fn a_taker_who_is_turned_down_later_must_be_agreed_to_anew_even_after_a_restore() -> TestResult
{
    let mut team = Team::with_an_assignment().await?;
    let backup = team.world.back_up().await?;
    team.ola_asks().await?;
    hand_over(&team.torstein, team.id, &team.ola).await?;
    team.world.advance(MINUTE);
    team.kari.turn_down_take_over(team.id, team.ola.id()).await?;
    sync_all(&[&team.kari, &team.ola]).await?;
    assert_eq!(team.world.stored("SELECT shared_wraps FROM assignments").await?, "[]");

    team.world.restore(&backup).await?;
    let Team { world, kari, torstein, ola, id, .. } = &team;
    sync_all(&[kari, kari, ola, ola, torstein, torstein, ola]).await?;
    assert!(!holds(ola, *id).await?);
    world.advance(MINUTE);
    team.ola_asks().await?;
    assert_eq!(code(ola.open_assignment(*id).await), "waiting_for_sender");
    Ok(())
}

#[tokio::test]
async fn one_who_has_only_asked_cannot_turn_another_down() -> TestResult {
    let team = Team::with_an_assignment().await?;
    let Team { world, ola, id, units, .. } = &team;
    let liv = world.joined("liv", json!({ "role": "coordinator", "scope": [units[0]] })).await?;
    liv.take_over_assignment(*id).await?;
    liv.sync().await?;
    team.ola_asks().await?;
    ola.turn_down_take_over(*id, liv.id()).await?;
    ola.sync().await?;
    assert_eq!(ola.outbox_states().await?, ["failed: forbidden"]);
    Ok(())
}

#[tokio::test]
async fn a_locked_phone_drops_the_ciphertext_of_a_taker_who_has_lost_the_scope() -> TestResult {
    let team = Team::with_an_assignment().await?;
    team.ola_asks().await?;
    let Team { world, kari, ola, id, units, .. } = &team;
    hand_over(kari, *id, ola).await?;
    ola.enable_biometrics().await?;
    ola.sync().await?;
    ola.lock().await?;
    assert_eq!(ola.stored("SELECT COUNT(*) FROM parts").await?, "1");
    world.place("ola", json!({ "scope": [units[2]] })).await?;
    ola.sync().await?;
    assert_eq!(ola.stored("SELECT COUNT(*) FROM parts").await?, "0");
    Ok(())
}

#[tokio::test]
async fn a_sender_who_is_deactivated_keeps_no_content_key() -> TestResult {
    let Team { world, torstein, id, .. } = Team::with_an_assignment().await?;
    world.deactivate("coordinator").await?;
    assert_eq!(code(torstein.sync().await), "session_ended");
    assert!(!holds(&torstein, id).await?);
    Ok(())
}

#[tokio::test]
async fn a_request_that_the_server_forges_gets_no_wrap_though_the_keys_are_confirmed() -> TestResult
{
    let Team { world, kari, ola, id, .. } = Team::with_an_assignment().await?;
    kari.accept_keys(ola.id(), &ola.keys_of(ola.id()).await?.fingerprint).await?;
    world.database.query(&format!("UPDATE assignments SET takers = '[\"{}\"]'", ola.id())).await?;
    // The report that it is read makes the server send the entry again.
    kari.open_assignment(id).await?;
    sync_all(&[&kari, &kari, &ola]).await?;
    assert_eq!(needs(&kari).await?, ["hand_over ola Hansen"]);
    assert_eq!(world.stored("SELECT shared_wraps FROM assignments").await?, "[]");
    assert_eq!(code(ola.open_assignment(id).await), "waiting_for_sender");
    Ok(())
}

#[tokio::test]
async fn keys_that_the_server_swaps_after_the_code_is_shown_get_no_wrap() -> TestResult {
    for is_agreed_first in [false, true] {
        let team = Team::with_an_assignment().await?;
        team.ola_asks().await?;
        let Team { world, kari, ola, id, units, .. } = &team;
        let shown = kari.keys_of(ola.id()).await?.fingerprint;
        if is_agreed_first {
            kari.hand_over_assignment(*id, ola.id(), &shown).await?;
        }
        let swapped = DeviceKey::new(Signer::random().public(), Signer::random().public());
        let swap = format!(
            "UPDATE devices SET public_keys = '{}' WHERE user_id = '{}'",
            json!(swapped),
            ola.id()
        );
        world.database.query(&swap).await?;
        world.place("ola", json!({ "scope": [units[0], units[1]] })).await?;
        kari.sync_times(2).await?;

        assert_eq!(code(kari.hand_over_assignment(*id, ola.id(), &shown).await), "key_changed");
        kari.sync().await?;
        assert_eq!(world.stored("SELECT shared_wraps FROM assignments").await?, "[]");
        assert_eq!(needs(kari).await?, ["hand_over ola Hansen"]);
    }
    Ok(())
}

#[tokio::test]
async fn a_coordinator_who_no_longer_leads_the_recipient_keeps_nothing_after_one_sync() -> TestResult
{
    for change in ["role", "scope", "mentor moves", "unit moves", "hold"] {
        let team = Team::with_an_assignment().await?;
        team.ola_asks().await?;
        let Team { world, kari, torstein, ola, id, units } = &team;
        hand_over(kari, *id, ola).await?;
        let away = world.region("Vest", &["Bergen"]).await?;
        world.place("coordinator", json!({ "scope": [units[0]] })).await?;
        for (name, phone) in [("coordinator", torstein), ("ola", ola)] {
            let link = world.invite_to_other(name, json!({})).await?;
            phone.join_organization(&link).await?;
            phone.switch_organization(world.organization()).await?;
            phone.sync().await?;
            assert!(phone.assignments().await?[0].title.is_some() && holds(phone, *id).await?);
        }

        for name in ["coordinator", "ola"] {
            match change {
                "role" => world.place(name, json!({ "role": "peer_mentor" })).await?,
                "scope" => world.place(name, json!({ "scope": [units[2]] })).await?,
                "hold" => world.admin_on("POST", "/suspend", name, json!({})).await?,
                "mentor moves" => {
                    world.place("mentor", json!({ "associations": [away[1]] })).await?
                }
                _ if name == "ola" => {
                    let moved = json!({ "change": { "kind": "move", "region_id": away[0] } });
                    world.admin("POST", &format!("/units/{}/changes", units[1]), moved).await?
                }
                _ => Value::Null,
            };
        }
        for (name, phone) in [("coordinator", torstein), ("ola", ola)] {
            if phone.sync().await.is_err() {
                world.sign_in(phone, name).await?;
            }
            assert!(!holds(phone, *id).await?, "{change}: {name}");
            assert!(phone.open_assignment(*id).await.is_err());
            assert_eq!(phone.team_assignments().await?, []);
            let part =
                phone.api("GET", &format!("/v1/assignments/{id}/parts/0"), Value::Null).await;
            assert_eq!(code(part), "not_found");
        }
        kari.sync().await?;
        assert_eq!(
            (kari.open_assignment(*id).await?.content, needs(kari).await?),
            (TEXT.to_vec(), vec![])
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_mentor_who_moves_in_brings_her_open_assignments_and_a_former_sender_gets_hers_back()
-> TestResult {
    let Team { world, kari, torstein, id, units, .. } = Team::with_an_assignment().await?;
    let liv = world.joined("liv", json!({ "role": "coordinator", "scope": [units[2]] })).await?;
    world.place("mentor", json!({ "associations": [units[2]] })).await?;
    sync_all(&[&liv, &torstein, &kari]).await?;
    assert_eq!(liv.team_assignments().await?[0].id, id);
    assert_eq!(torstein.assignments().await?[0].error, Some(MeanderError::Forbidden));
    assert_eq!(
        kari.assignments().await?[0].other_party.as_ref().unwrap().as_str(),
        "Torstein Solberg"
    );

    world.place("mentor", json!({ "associations": [units[1]] })).await?;
    sync_all(&[&liv, &torstein]).await?;
    assert_eq!(liv.team_assignments().await?, []);
    assert_eq!(torstein.open_assignment(id).await?.content, TEXT);
    Ok(())
}

#[tokio::test]
async fn a_hand_over_waits_for_the_unlock_and_an_answer_does_not() -> TestResult {
    let team = Team::with_an_assignment().await?;
    team.ola_asks().await?;
    let Team { kari, ola, id, .. } = &team;
    kari.enable_biometrics().await?;
    kari.sync().await?;
    kari.hand_over_assignment(*id, ola.id(), &kari.keys_of(ola.id()).await?.fingerprint).await?;
    kari.answer_assignment(*id, AssignmentAnswer::Accepted).await?;
    assert!(kari.outbox().await?.iter().map(|it| it.waits_for_unlock).eq([true, false]));
    kari.lock().await?;
    sync_all(&[kari, ola]).await?;
    let seen = ola.assignments().await?.remove(0);
    assert_eq!(
        (seen.state, seen.answer),
        (AssignmentState::WaitingForSender, Some(AssignmentAnswer::Accepted))
    );

    kari.unlock().await?;
    sync_all(&[kari, ola]).await?;
    assert_eq!(ola.open_assignment(*id).await?.content, TEXT);
    Ok(())
}

#[tokio::test]
async fn a_take_over_and_an_answer_outlast_a_restore_whichever_phone_is_back_first() -> TestResult {
    for order in [[0, 1, 2], [2, 1, 0], [1, 2, 0]] {
        let Team { mut world, kari, torstein, ola, .. } = Team::with_an_assignment().await?;
        let backup = world.back_up().await?;
        let id = deliver(&torstein, &kari).await?;
        ola.take_over_assignment(id).await?;
        sync_all(&[&ola, &kari]).await?;
        hand_over(&kari, id, &ola).await?;
        kari.answer_assignment(id, AssignmentAnswer::Done).await?;
        kari.sync().await?;

        world.restore(&backup).await?;
        let phones = order.map(|it| [&torstein, &kari, &ola][it]);
        sync_all(&[phones, phones].concat()).await?;
        for phone in phones {
            assert_eq!(phone.open_assignment(id).await?.content, TEXT, "{order:?}");
            assert_eq!(
                phone.assignments_page(1, None).await?[0].answer,
                Some(AssignmentAnswer::Done)
            );
            assert_eq!(phone.outbox().await?, []);
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_code_in_words_says_what_its_digits_do_however_it_is_typed() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let all = Vec::from_iter((0..100).map(|it| spoken_code(&format!("{it:02}"))));
    assert_eq!(
        std::collections::HashSet::<&str>::from_iter(all.iter().map(|it| &it[..3])).len(),
        100
    );
    assert_eq!(spoken_code("00019 90203"), "agent alarm yoga album, atlas");

    let words = spoken_code(&kari.keys_of(kari.id()).await?.fingerprint);
    assert_eq!(words.split(' ').count(), 20);
    for wrong in [words.rsplit_once(' ').unwrap().0, &format!("{words} nei"), ""] {
        assert_eq!(code(torstein.accept_keys(kari.id(), wrong).await), "key_changed");
    }
    for typed in [words.to_uppercase(), words.replace(", ", "\n"), format!(" {words}.")] {
        torstein.accept_keys(kari.id(), &typed).await?;
    }
    Ok(())
}
