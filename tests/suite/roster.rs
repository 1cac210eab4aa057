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
