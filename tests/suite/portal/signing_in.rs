//! Getting into the portal, and the pages of mailed links.

use crate::prelude::*;

#[tokio::test]
async fn a_double_click_signs_in_once_and_shows_the_recovery_codes() -> TestResult {
    let world = World::start().await?;
    let ingrid = Browser::new(&world);
    let typed = [("email", "admin@example.org"), ("password", world.password_of("admin"))];
    let form = ingrid.open("/admin").await?.form("Sign in").with(&typed);
    tokio::try_join!(ingrid.send_form(&form), ingrid.send_form(&form))?;
    assert_eq!(world.stored("SELECT COUNT(*) FROM sessions").await?, "1");

    let security = ingrid.open("/admin/security").await?;
    let setting_up = ingrid.press(security.says("are not set up"), "Set up", &[]).await?;
    let code = one_time_code(&json!(setting_up.texts("#secret")[0]), world.now());
    let form = setting_up.form("Confirm").with(&[("code", &code)]);
    let (first, second) = tokio::try_join!(ingrid.send_form(&form), ingrid.send_form(&form))?;
    let codes = second.says("Recovery codes").texts("li code");
    assert_eq!(first.texts("li code"), codes);
    assert!(!world.database.dump().await?.contains(&codes[0]));
    ingrid.open("/admin/security").await?.says(&format!("Recovery codes left: {}.", codes.len()));

    world.require_second_factor().await?;
    let again = Browser::new(&world);
    let step = again.press(&again.open("/admin/units").await?, "Sign in", &typed).await?;
    assert_eq!((step.says("Second factor").texts(".problem, nav").len(), step.status), (0, 200));
    assert_eq!(again.press(&step, "Confirm", &[("code", &codes[0])]).await?.place, "/admin/units");
    Ok(())
}

#[tokio::test]
async fn a_form_that_meets_an_idle_session_comes_back_after_signing_in() -> TestResult {
    let world = World::start().await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let form = ingrid.open("/admin/invitations").await?;
    world.advance(31 * MINUTE);
    let ola =
        [("first_name", "Åse; Marie"), ("last_name", "Ødegård"), ("email", "ase@example.org")];
    let asked = ingrid.press(&form, "Send the invitation", &ola).await?;
    let typed = [("email", "admin@example.org"), ("password", world.password_of("admin"))];
    let back = ingrid.press(asked.says("Nothing is saved yet"), "Sign in", &typed).await?;
    assert!(world.mail_for("ase").await?.is_empty());
    ingrid
        .press(back.says("was not sent"), "Send the invitation", &[])
        .await?
        .says("Åse; Marie Ødegård is invited");
    assert!(!ingrid.open("/admin/invitations").await?.html.contains("Ødegård"));
    Ok(())
}

#[tokio::test]
async fn every_way_in_leads_on_and_has_a_choice_of_language() -> TestResult {
    let world = World::start().await?;
    let browser = Browser::new(&world);
    for path in ["/", "/admin/", "/account/", "/start", "/link/reset", "/admin/switch"] {
        let page = browser.open(path).await?;
        assert_eq!(
            (page.status, page.texts("footer a")),
            (200, vec!["Bokmål".into(), "Nynorsk".into()]),
            "{path}"
        );
    }
    let lost =
        browser.send(world.http.get(world.url("/medlemmer")).header("accept", "text/html")).await?;
    assert_eq!((lost.status, lost.link("To the front page").as_str()), (404, "/admin"));
    browser.open("/admin/returned/admin?state=x&error=access_denied").await?.says("was cancelled");

    for (referer, back) in [("/account?a=1", "/account?a=1"), ("/.//example.org/", "/example.org/")]
    {
        let referer = format!("{}{}", world.url("/").as_str().trim_end_matches('/'), referer);
        let choice = world.http.get(world.url("/admin/language/nn")).header("referer", referer);
        assert_eq!(browser.send(choice).await?.location, back);
    }
    assert!(browser.open("/link/reset").await?.html.contains(r#"<html lang="nn">"#));
    Ok(())
}

#[tokio::test]
async fn a_links_page_says_what_it_is_for_or_what_to_do_before_it_asks_for_a_password() -> TestResult
{
    let world = World::start().await?;
    let (browser, link) = (Browser::new(&world), world.invite("ola", json!({})).await?);
    let look = async || {
        browser
            .press(&browser.open("/link/invitation").await?, "Continue", &[("link", &link)])
            .await
    };
    let offer = look().await?;
    offer.says("This invitation to Fjordvenner is for ola@example.org.");
    browser.press(&offer, "Accept", &[("password", "kort")]).await?.says("is for ola@example.org");
    browser.press(&offer, "Accept", &[("password", PASSWORD)]).await?.says("You can now sign in");
    assert!(look().await?.says("If you have accepted already").texts("[type=password]").is_empty());
    Ok(())
}

#[tokio::test]
async fn the_list_of_lost_phones_tells_two_of_a_model_apart_and_has_no_refused_browser()
-> TestResult {
    let world = World::start().await?;
    for _ in 0..2 {
        world.signed_in("mentor").await?;
        Browser::signed_in(&world, "mentor").await?;
        world.advance(HOUR);
    }
    let kari = Browser::new(&world);
    kari.post("/admin/forgotten", &[("email", "mentor@example.org")]).await?;
    let link = world.link_for("mentor").await?;
    let phones =
        kari.post("/link/reset", &[("link", &link), ("loss", "ask")]).await?.texts(".check");
    assert!(phones.len() == 2 && phones[0] != phones[1], "{phones:?}");
    Ok(())
}

#[tokio::test]
async fn a_draft_is_only_its_own_admins_and_a_preview_outlasts_an_idle_session() -> TestResult {
    let world = World::start().await?;
    world.joined("hilde", json!({ "role": "org_admin" })).await?;
    let browser = Browser::signed_in(&world, "admin").await?;
    let (form, preview) = (
        browser.open("/admin/units").await?,
        browser.preview("E-post;Navn\nola@example.org;Ola Li\n").await?,
    );
    let sign_in = async |page: &Seen, name: &str| {
        browser
            .press(
                page,
                "Sign in",
                &[("email", &format!("{name}@example.org")), ("password", world.password_of(name))],
            )
            .await
    };
    world.advance(31 * MINUTE);
    let back = sign_in(&browser.press(&preview, "Import", &[]).await?, "admin").await?;
    browser.press(&back, "Import", &[]).await?.says("Invited or loaded: 1.");
    world.advance(31 * MINUTE);
    let hildes =
        sign_in(&browser.press(&form, "Add", &[("name", "Hemmelig")]).await?, "hilde").await?;
    assert!(hildes.place == "/admin/units" && !hildes.html.contains("Hemmelig"));
    Ok(())
}

#[tokio::test]
async fn a_double_click_on_a_links_page_succeeds_twice() -> TestResult {
    let world = World::start().await?;
    let browser = Browser::new(&world);
    browser.post("/admin/forgotten", &[("email", "mentor@example.org")]).await?;
    for (path, link) in [
        ("/link/reset", world.link_for("mentor").await?),
        ("/link/invitation", world.invite("ola", json!({})).await?),
    ] {
        let fields = [("link", link.as_str()), ("password", PASSWORD)];
        let (first, second) =
            tokio::try_join!(browser.post(path, &fields), browser.post(path, &fields))?;
        assert_eq!((first.status, second.status), (200, 200), "{path}");
    }
    Ok(())
}
