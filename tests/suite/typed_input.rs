//! Values as people type and paste them, and as programs pass them on.

use crate::prelude::*;

#[tokio::test]
async fn a_link_works_after_what_mail_programs_do_to_it() -> TestResult {
    let world = World::start().await?;
    let link = world.invite("ola", json!({})).await?;
    let wrapped = Url::parse_with_params(
        "https://safe.example.org/",
        [("url", link.as_str()), ("data", "05|02#x")],
    )?;
    let (head, tail) = link.split_at(link.len() - 9);
    let phone = world.phone().await?;
    for pasted in [
        link.replace('#', "%23"),
        link.replace('#', "%2523"),
        wrapped.to_string(),
        format!("https://defence.example.org/v3/__{}__;Iw!!", link.replace('#', "*")),
        format!("> {head}\r\n> {tail}\r\n> Hilsen Ingrid"),
        format!("<{head}=\r\n{tail}>."),
        format!("Takk ja: \u{202a}{link}\u{200b}?utm_source=mail"),
        link.split_once('#').unwrap().1.to_owned(),
    ] {
        assert_eq!(code(phone.preview_invitation(&pasted).await), "ok", "{pasted}");
    }
    assert_eq!(code(phone.preview_invitation(head).await), "invalid_link");
    Ok(())
}

#[tokio::test]
async fn invisible_characters_make_no_name_and_spoil_no_pasted_value() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    for mark in ["\u{3164}", "\u{200d}", "\u{2800}", "\u{fe0f}", "\u{115f}\u{200c}", "\u{e0041}"] {
        assert_eq!(
            rule(kari.rename(&format!("{mark} {mark}")).await),
            Some(Rule::NameNotBlank),
            "{mark:?}"
        );
        kari.update_profile(
            ProfileEdit::default()
                .first_name(format!("Ka{mark}ri"))
                .phone(format!("412 34{mark} 567")),
        )
        .await?;
        assert_eq!(
            (kari.first_name().as_str(), kari.identity().user.phone.unwrap().as_str()),
            ("Kari", "+4741234567")
        );
        kari.sign_in(&format!("{mark}mentor{mark}@example.org{mark}"), world.password_of("mentor"))
            .await?;
    }
    let persian = "علی\u{200c}رضا";
    kari.rename(persian).await?;
    assert_eq!(kari.first_name(), persian);
    Ok(())
}

#[tokio::test]
async fn a_search_finds_a_name_as_it_is_typed_on_any_keyboard() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    for (name, typed) in [
        ("André", "andre ANDRÉ andrè"),
        ("Ødegård", "odegard odegaard oedegaard ödegård"),
        ("Sæther", "saether sather säther"),
        ("Čalmmo Máret", "calmmo maret"),
        ("O’Brien", "o'brien"),
        ("Aase", "åse"),
        ("Müller", "muller mueller"),
    ] {
        kari.rename(name).await?;
        for word in typed.split(' ') {
            let found =
                kari.members(MemberQuery::default().search(format!("{word} nordmann"))).await?;
            assert_eq!(found.total, 1, "{word}");
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_last_day_lasts_to_its_end_in_the_organisations_time_zone() -> TestResult {
    let world = World::start().await?;
    world.set_time("2040-07-01T21:00:00Z".parse()?);
    let set = async |method, path, name, until: &str| {
        world.admin_on(method, path, name, json!({ "until": until })).await
    };
    let stored = async |column| {
        world.stored(&format!("SELECT MAX({column}) FROM memberships")).await.unwrap()
    };
    set("PUT", "/certificate", "mentor", "01.07.2040").await?;
    assert_eq!(
        [stored("certificate_expires_at").await, world.user("mentor", "status").await?],
        ["2040-07-01T22:00:00.000Z", "active"]
    );
    set("POST", "/pause", "coordinator", "2040-10-28").await?;
    assert_eq!(stored("paused_until").await, "2040-10-28T23:00:00.000Z");
    world.admin("PATCH", "", json!({ "settings": { "time_zone": "America/New_York" } })).await?;
    set("PUT", "/support-grant", "support", "1.7.2040").await?;
    assert_eq!(
        world.stored("SELECT ends_at FROM support_grants").await?,
        "2040-07-02T04:00:00.000Z"
    );

    for year in ["01.08.20300", "01.08.41", "41-08-01", "01.08.+204"] {
        assert_eq!(
            code(set("PUT", "/certificate", "mentor", year).await),
            "invalid_argument",
            "{year}"
        );
    }
    assert_eq!(
        code(world.admin("PATCH", "", json!({ "settings": { "time_zone": "Oslo" } })).await),
        "invalid_argument"
    );
    Ok(())
}

#[tokio::test]
async fn two_organisations_cannot_get_names_that_look_the_same() -> TestResult {
    let world = World::start().await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let other = format!("/v1/organizations/{}", world.other_organization());
    for name in ["Fjordvenner", " FJORD venner", "Fj\u{43e}rdvenner", "Fjord\u{200b}venner"] {
        for (method, path) in [("POST", "/v1/organizations"), ("PATCH", &other)] {
            assert_eq!(
                code(support.api(method, path, json!({ "name": name })).await),
                "invalid_argument",
                "{name}"
            );
        }
    }
    support.api("POST", "/v1/organizations", json!({ "name": "Fjørdvenner" })).await?;
    Ok(())
}

#[tokio::test]
async fn a_forwarded_address_is_read_with_a_port_or_in_brackets() -> TestResult {
    let world = World::start_with(0, |config| {
        config.trusted_proxies = vec!["127.0.0.0/8".parse().unwrap()]
    })
    .await?;
    let ask = async |from: &str| {
        let request =
            world.http.post(world.url("/v1/password-resets")).header("x-forwarded-for", from);
        code(world.send(request.json(&json!({ "email": "ola@example.org" }))).await)
    };
    for (spelt, plain) in [
        ("203.0.113.7:50412", "203.0.113.7"),
        ("[2001:db8:1::7]:443", "2001:db8:1::7"),
        ("[2001:db8:2::7]", "2001:db8:2::7"),
    ] {
        for _ in 0..10 {
            assert_eq!(ask(spelt).await, "ok");
        }
        assert_eq!(ask(plain).await, "too_many_attempts");
    }
    Ok(())
}

#[tokio::test]
async fn every_url_and_path_that_is_published_has_the_prefix() -> TestResult {
    let mut world = World::start().await?;
    world.config.public_url = Some("https://example.org/id/".parse()?);
    world.restart_server().await?;
    let at = |path: &str| format!("http://{}{path}", world.link.address);
    let get = async |path| world.send(world.http.get(at(path))).await.unwrap();
    assert_eq!(
        get("/.well-known/apple-app-site-association").await["applinks"]["details"][0]["components"]
            [0]["/"],
        "/id/link/*"
    );
    assert_eq!(get("/openapi.json").await["servers"][0]["url"], "https://example.org/id");
    assert_eq!(
        get("/.well-known/oauth-authorization-server").await["token_endpoint"],
        "https://example.org/id/v1/token"
    );
    world
        .send(
            world
                .http
                .post(at("/v1/password-resets"))
                .json(&json!({ "email": "mentor@example.org" })),
        )
        .await?;
    // With no relay, only a server on loopback lets the mail go.
    world.config.public_url = None;
    world.restart_server().await?;
    assert!(world.link_for("mentor").await?.starts_with("https://example.org/id/link/reset#"));
    Ok(())
}
