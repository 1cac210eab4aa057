//! Titles, which a list shows without opening anything.

use crate::assignments::{TEXT, pair, states};
use crate::prelude::*;

const TITLE: &str = "Besøk hos Per Hansen";

async fn title(phone: &Phone) -> TestResult<Option<String>> {
    Ok(phone.assignments().await?.remove(0).title.map(|it| it.as_str().to_owned()))
}

#[tokio::test]
async fn a_title_is_sealed_is_listed_before_the_content_comes_and_marks_nothing_as_read()
-> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let id = torstein.send_titled_assignment(kari.id(), TITLE, TEXT.to_vec()).await?;
    assert_eq!(title(&torstein).await?.unwrap(), TITLE);
    torstein.sync().await?;

    world.link.fail_on("/v1/assignments", Fault::Reset);
    assert_eq!(code(kari.sync().await), "offline");
    assert_eq!(title(&kari).await?.unwrap(), TITLE);
    world.link.heal();
    kari.sync().await?;
    torstein.sync().await?;
    assert_eq!(states(&torstein).await?, [AssignmentState::Delivered]);

    let elsewhere = format!(
        "{:?} {:?} {}",
        kari.assignments().await?,
        world.link.traffic(),
        world.database.dump().await?
    );
    assert!(!elsewhere.contains("Besøk") && !contains(&bytes_in(kari.folder()), "Besøk"));

    torstein.recall_assignment(id).await?;
    for phone in [&torstein, &kari] {
        phone.sync().await?;
        assert_eq!(
            (title(phone).await?, phone.stored("SELECT COUNT(*) FROM titles").await?.as_str()),
            (None, "0")
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_title_waits_for_the_nda_and_is_within_the_limit_of_free_text() -> TestResult {
    let world = World::start().await?;
    world.admin("PATCH", "", json!({ "settings": { "nda_version": 1 } })).await?;
    let (kari, torstein) = pair(&world).await?;
    assert_eq!(
        torstein.send_titled_assignment(kari.id(), &"x".repeat(2001), vec![]).await,
        Err(Limit::FreeText.into())
    );
    torstein.send_titled_assignment(kari.id(), TITLE, TEXT.to_vec()).await?;
    torstein.sync().await?;
    kari.sync().await?;
    assert_eq!(title(&kari).await?, None);
    kari.sign_nda(1).await?;
    assert_eq!(title(&kari).await?.unwrap(), TITLE);
    Ok(())
}

#[tokio::test]
async fn pages_go_from_the_newest_back_with_what_is_queued_first() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    for number in 1..=5 {
        torstein.sync().await?;
        torstein.send_titled_assignment(kari.id(), &number.to_string(), TEXT.to_vec()).await?;
    }
    kari.sync().await?;
    for (phone, expected) in [(&torstein, "54 32 1"), (&kari, "43 21")] {
        let (mut pages, mut before) = (Vec::new(), None);
        while let page @ [.., last] = &phone.assignments_page(2, before).await?[..] {
            before = Some(last.id);
            pages.push(
                page.iter().map(|it| it.title.as_ref().unwrap().as_str()).collect::<String>(),
            );
        }
        assert_eq!(pages.join(" "), expected);
    }
    assert_eq!(kari.assignments_page(0, None).await?, []);

    let mut newest = kari.observe_assignments_page(1);
    newest.next().await.unwrap()?;
    torstein.sync().await?;
    kari.sync().await?;
    assert_eq!(newest.next().await.unwrap()?[0].title.as_ref().unwrap().as_str(), "5");
    Ok(())
}
