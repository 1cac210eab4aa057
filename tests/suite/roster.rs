//! The member list on a device.

use crate::prelude::*;

#[tokio::test]
async fn members_come_in_norwegian_order_paged_filtered_and_searched() -> TestResult {
    let world = World::start().await?;
    let oslo = world.association("Oslo").await?;
    for (number, name) in ["Ås", "Ødegård", "Aasen", "Ærø", "de Lange", "Éliassen", "Zahl", "Öberg"]
        .iter()
        .enumerate()
    {
        let associations: Vec<_> = (number < 2).then_some(oslo).into_iter().collect();
        world
            .invite(
                &format!("n{number}"),
                json!({ "last_name": name, "associations": associations }),
            )
            .await?;
    }
    let torstein = world.signed_in("coordinator").await?;
    world.link.close().await;
    let all = MemberQuery::default;
    for (query, total, expected) in [
        (all(), 11, "de Lange Éliassen Johansen Nordmann Solberg Zahl Ærø Öberg Ødegård Ås Aasen"),
        (all().page(5, 2), 11, "Zahl Ærø"),
        (all().page(u32::MAX, u32::MAX), 11, ""),
        (all().search("ØDEGA\u{30a}RD"), 1, "Ødegård"),
        (all().search(" nordmann, KARI "), 1, "Nordmann"),
        (all().search("400 00 002"), 1, "Solberg"),
        (all().search("%"), 0, ""),
        (all().role(Role::OrgAdmin), 1, "Johansen"),
        (all().status(MembershipStatus::Active).page(0, 1), 3, "Johansen"),
        (all().association(oslo), 2, "Ødegård Ås"),
    ] {
        let page = torstein.members(query).await?;
        let names: Vec<_> = page.members.iter().map(|it| it.last_name.as_str()).collect();
        assert_eq!((page.total, names.join(" ").as_str()), (total, expected));
    }
    assert_eq!(torstein.units().await?[0].name, "Oslo");
    Ok(())
}

#[tokio::test]
async fn an_observed_query_shows_ones_own_edit_and_then_the_lock() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let mut pages = kari.observe_members(MemberQuery::default().page(0, 1));
    assert_eq!(pages.next().await.unwrap()?.members[0].last_name.as_str(), "Johansen");
    kari.update_profile(ProfileEdit::default().last_name("Berg")).await?;
    assert_eq!(pages.next().await.unwrap()?.members[0].last_name.as_str(), "Berg");
    kari.enable_biometrics().await?;
    kari.lock().await?;
    assert_eq!(pages.next().await, Some(Err(MeanderError::Locked)));
    Ok(())
}

#[tokio::test]
async fn a_member_is_found_by_id_only_while_in_view() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let name_of = async |account: &str| {
        let found = kari.member(world.sample.accounts[account].id).await;
        found.unwrap().map(|member| member.display_name())
    };
    assert_eq!(name_of("coordinator").await.as_deref(), Some("Torstein Solberg"));
    assert_eq!(name_of("outsider").await, None);
    Ok(())
}

/// Long names make the tree of blocks three high with few members.
#[tokio::test]
async fn a_large_list_stays_whole_and_in_order_through_changes_and_reloads() -> TestResult {
    let world = World::start_with(0, |config| config.page_size = 70).await?;
    let mut torstein = world.signed_in("coordinator").await?;
    let mut random = fastrand::Rng::with_seed(1);
    let mut people = std::collections::BTreeMap::new();
    for (round, (added, kept_of_ten)) in
        [(500, 10), (3, 9), (60, 1), (0, 0)].into_iter().enumerate()
    {
        people.retain(|_, _| random.u8(..10) < kept_of_ten);
        for number in (0..added)
            .map(|_| random.u32(..))
            .collect::<Vec<_>>()
            .into_iter()
            .chain(people.keys().step_by(40).copied().collect::<Vec<_>>())
        {
            people.insert(
                number,
                format!(
                    "{}{}",
                    random.lowercase(),
                    random.choice(['語', '言']).unwrap().to_string().repeat(99)
                ),
            );
        }
        let row = |(number, name)| {
            json!({
                "email": format!("n{number}@example.org"), "first_name": name, "last_name": name,
            })
        };
        let staying = [("mentor", "Kari", "Nordmann"), ("coordinator", "Torstein", "Solberg")];
        let staying = staying.map(|(name, first, last)| {
            json!({
                "email": format!("{name}@example.org"), "first_name": first, "last_name": last,
            })
        });
        let rows: Vec<_> = people.iter().map(row).chain(staying).collect();
        let admin = world.signed_in_on(Surface::Admin, "admin").await?;
        let import = admin
            .request("POST", &format!("/v1/organizations/{}/import", world.organization()))
            .await?;
        import
            .json(&json!({ "rows": rows, "update": true, "remove_missing": true }))
            .send()
            .await?
            .text()
            .await?;
        torstein.restart().await?;
        torstein.sync().await?;

        let mut expected: Vec<_> = people
            .values()
            .map(String::as_str)
            .chain(["Johansen", "Nordmann", "Solberg"])
            .collect();
        expected.sort_by_key(|name| name.to_lowercase());
        for phone in [&torstein, &world.signed_in("coordinator").await?] {
            let all = phone.roster().await?;
            assert!(
                all.iter().map(|it| it.last_name.as_str()).eq(expected.iter().copied()),
                "round {round}"
            );
            for at in (0..all.len()).step_by(all.len() / 25 + 1) {
                let page = phone.members(MemberQuery::default().page(at as u32, 7)).await?;
                assert_eq!(
                    (page.total as usize, &page.members[..]),
                    (all.len(), &all[at..all.len().min(at + 7)])
                );
                assert_eq!(phone.member(all[at].id).await?.as_ref(), Some(&all[at]));
            }
            assert!(
                !contains(&bytes_in(phone.folder()), "johansen")
                    && phone.sync_status().recovery.is_none()
            );
        }
    }
    assert!(torstein.stored("SELECT COUNT(*) FROM blocks").await?.parse::<u32>()? <= 5);
    Ok(())
}

#[tokio::test]
async fn members_who_change_or_leave_during_a_reload_are_listed_as_they_end_up() -> TestResult {
    let world = World::start_with(6, |config| config.page_size = 2).await?;
    let kari = world.signed_in("mentor").await?;
    let before = world.signed_in("coordinator").await?.roster().await?;
    let leaver = before.iter().filter(|it| it.id != kari.id() && it.role == Some(Role::PeerMentor));
    let leaver = leaver.min_by_key(|it| it.id).unwrap();

    // All but the last page have been stored, and those two with them.
    let torstein = world.phone().await?;
    torstein.sign_in("coordinator@example.org", world.sample.password.expose()).await?;
    world.link.fail_once("/v1/sync", 4, Fault::Reset);
    assert_eq!(code(torstein.sync().await), "offline");
    kari.update_profile(ProfileEdit::default().last_name("Østby")).await?;
    kari.sync().await?;
    world.admin("POST", "/deactivate", json!({ "email": leaver.email, "confirm": true })).await?;
    torstein.sync().await?;

    let after = torstein.roster().await?;
    assert_eq!(after, world.signed_in("coordinator").await?.roster().await?);
    assert_eq!((after.len(), torstein.member(leaver.id).await?), (before.len() - 1, None));
    assert_eq!(torstein.member(kari.id()).await?.unwrap().last_name.as_str(), "Østby");
    Ok(())
}

#[tokio::test]
async fn a_reload_that_begins_anew_keeps_nothing_of_the_one_that_was_cut_off() -> TestResult {
    let world = World::start_with(6, |config| config.page_size = 2).await?;
    let torstein = world.phone().await?;
    torstein.sign_in("coordinator@example.org", world.sample.password.expose()).await?;
    world.link.fail_once("/v1/sync", 4, Fault::Reset);
    assert_eq!(code(torstein.sync().await), "offline");
    assert_eq!(torstein.stored("SELECT COUNT(*) FROM blocks").await?, "4");

    let oslo = world.association("Oslo").await?;
    world.place("coordinator", json!({ "role": "coordinator", "scope": [oslo] })).await?;
    world.link.fail_once("/v1/sync", 1, Fault::Reset);
    assert_eq!(code(torstein.sync().await), "offline");
    assert!(torstein.stored("SELECT COUNT(*) FROM blocks").await?.parse::<u32>()? <= 1);
    Ok(())
}
