//! Sign in, go offline, edit, sync.

use meander_core::platform::desktop::SecretFolder;

use crate::prelude::*;

#[tokio::test]
async fn the_effective_role_depends_on_the_surface() -> TestResult {
    use Role::{Coordinator, GlobalAdmin, OrgAdmin, PeerMentor};
    let world = World::start().await?;
    for (name, role, on_mobile, on_admin) in [
        ("mentor", PeerMentor, Some(PeerMentor), None),
        ("coordinator", Coordinator, Some(Coordinator), None),
        ("admin", OrgAdmin, Some(Coordinator), Some(OrgAdmin)),
        ("support", GlobalAdmin, None, Some(GlobalAdmin)),
    ] {
        for (surface, effective) in [(Surface::Mobile, on_mobile), (Surface::Admin, on_admin)] {
            let phone = world.signed_in_on(surface, name).await?;
            assert_eq!(
                (phone.access().role, phone.access().effective_role),
                (Some(role), effective)
            );
            let has_none = matches!(
                phone.state(),
                SessionState::NoAccess { reason: NoAccessReason::WrongSurface, .. }
            );
            assert_eq!(
                (has_none, phone.access().permissions.is_empty()),
                (effective.is_none(), effective.is_none())
            );
        }
    }
    Ok(())
}

#[tokio::test]
async fn each_role_holds_the_permissions_of_the_table() -> TestResult {
    let world = World::start().await?;
    let held = |phone: &Phone| {
        phone.access().permissions.iter().map(Permission::to_string).collect::<Vec<_>>().join(" ")
    };
    for (name, surface, expected) in [
        ("mentor", Surface::Mobile, "edit_own_profile register_activity receive_assignment"),
        (
            "admin",
            Surface::Mobile,
            "edit_own_profile register_activity dispatch_assignment register_on_behalf view_members",
        ),
        (
            "admin",
            Surface::Admin,
            "edit_own_profile view_members invite_member manage_roles deactivate_member view_audit_log",
        ),
        (
            "support",
            Surface::Admin,
            "edit_own_profile invite_member manage_roles deactivate_member manage_organizations",
        ),
    ] {
        assert_eq!(held(&world.signed_in_on(surface, name).await?), expected);
    }
    let kari = world.signed_in("mentor").await?;
    kari.pause(None, None).await?;
    assert_eq!(held(&kari), "edit_own_profile");
    Ok(())
}

#[tokio::test]
async fn a_device_registers_its_key_at_first_sign_in() -> TestResult {
    let world = World::start().await?;
    world.phone().await?.sign_in("mentor@example.org", world.password_of("mentor")).await?;
    assert!(world.stored("SELECT public_keys FROM devices").await?.contains("BEGIN PUBLIC KEY"));
    Ok(())
}

#[tokio::test]
async fn edits_made_offline_show_at_once_survive_a_restart_and_reach_the_coordinator() -> TestResult
{
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    let torstein = world.signed_in("coordinator").await?;
    world.link.close().await;
    kari.update_profile(ProfileEdit::default().phone("412 34 567")).await?;
    kari.pause(Some("Ferie".into()), None).await?;
    let shown = kari.identity();
    assert_eq!(
        (shown.user.status, shown.user.phone.as_ref().unwrap().as_str()),
        (UserStatus::Paused, "+4741234567")
    );
    kari.restart().await?;
    assert_eq!((kari.identity(), kari.sync_status().pending), (shown, 2));

    world.link.heal();
    kari.sync().await?;
    torstein.sync().await?;
    let seen = torstein.members(MemberQuery::default().search("41234567")).await?.members.remove(0);
    assert_eq!(
        (seen.status, seen.pause_reason.unwrap().as_str()),
        (MembershipStatus::Paused, "Ferie")
    );
    assert_eq!(
        (kari.sync_status().pending, world.stored("SELECT COUNT(*) FROM commands").await?.as_str()),
        (0, "2")
    );
    Ok(())
}

#[tokio::test]
async fn the_state_stream_tells_each_change_once() -> TestResult {
    let world = World::start().await?;
    let kari = world.phone().await?;
    let mut states = kari.states().map(|state| state.name());
    assert_eq!(states.next().await, Some("signed_out"));
    world.sign_in(&kari, "mentor").await?;
    assert_eq!(states.next().await, Some("active"));
    kari.enable_biometrics().await?;
    kari.sync().await?;
    kari.lock().await?;
    assert_eq!(states.next().await, Some("locked"));
    kari.sign_out(false).await?;
    assert_eq!(states.next().await, Some("signed_out"));
    Ok(())
}

#[tokio::test]
async fn no_personal_value_or_token_is_in_a_database_a_log_or_a_printed_value() -> TestResult {
    let world = World::start().await?;
    let torstein = world.signed_in("coordinator").await?;
    world.link.fail(Fault::Reset);
    torstein
        .update_profile(ProfileEdit::default().first_name("Hemmelig").phone("41234567"))
        .await?;
    torstein.pause(Some("Sykemeldt".into()), None).await?;
    assert_eq!(code(torstein.sync().await), "offline");

    let session =
        world.link.traffic().into_iter().find(|it| it.path == "/v1/sessions").unwrap().reply;
    let tokens = ["access_token", "refresh_token", "revocation_token", "recovery_half"]
        .map(|name| session[name].as_str().unwrap());
    let personal = [
        "Torstein",
        "Solberg",
        "Nordmann",
        "Hemmelig",
        "Sykemeldt",
        "@example.org",
        "41234567",
        "40000001",
        world.password_of("admin"),
    ];
    let printed = format!(
        "{:?} {:?} {:?}",
        torstein.state(),
        torstein.roster().await?,
        torstein.authorize("GET", world.url("/")).await?
    );
    let places = [
        bytes_in(torstein.folder()),
        torstein.log.0.lock().clone().into(),
        World::server_log().into(),
        printed.into(),
    ];
    for (place, bytes) in places.iter().enumerate() {
        assert!(!bytes.is_empty());
        for secret in tokens.iter().chain(&personal) {
            assert!(!contains(bytes, secret), "{secret} is in place {place}");
        }
    }
    let server = world.database.dump().await?;
    assert!(tokens.iter().all(|token| !server.contains(token)));
    Ok(())
}

#[tokio::test]
async fn a_device_is_sent_nobody_outside_its_view() -> TestResult {
    let world = World::start_with(5, |_| {}).await?;
    let kari = world.signed_in("mentor").await?;
    let oddvar = world.signed_in("outsider").await?;
    assert_eq!(kari.sees().await?, ["Ingrid", "Kari", "Torstein"]);
    assert_eq!(oddvar.sees().await?, ["Oddvar"]);
    let sent = format!("{:?}", world.link.traffic());
    assert!(
        !sent.contains("member1@")
            && !sent.contains("+4790000001")
            && !sent.contains("coordinator@")
    );
    Ok(())
}

#[tokio::test]
async fn input_as_people_type_it_works() -> TestResult {
    let world = World::start().await?;
    let kari = world.phone().await?;
    kari.sign_in(" Mentor@Example.ORG ", world.password_of("mentor")).await?;
    for typed in [
        "412 34 567",
        "0047 41234567",
        "+47 412 34 567",
        "41\u{a0}23\u{a0}45\u{a0}67",
        "(+47) 41234567",
    ] {
        kari.update_profile(ProfileEdit::default().phone(typed)).await?;
        assert_eq!(kari.identity().user.phone.unwrap().as_str(), "+4741234567");
    }
    for (typed, tag) in [
        ("en-GB", "en"),
        ("no", "nb"),
        ("SE", "se"),
        ("nb_NO", "nb"),
        ("nn", "nn"),
        ("klingon", "nb"),
    ] {
        kari.update_profile(ProfileEdit::default().locale(typed)).await?;
        assert_eq!(kari.identity().user.locale.as_str(), tag);
    }
    assert_eq!(kari.log.0.lock().matches("language is not supported").count(), 1);
    Ok(())
}

#[tokio::test]
async fn bad_input_is_refused_offline_by_its_rule_and_queues_nothing() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    world.link.close().await;
    let edit = ProfileEdit::default;
    for (edit, refusal) in [
        (edit().first_name(" \t"), Rule::NameNotBlank.on("first_name")),
        (edit().last_name("ø".repeat(101)), Rule::DisplayNameLength.on("last_name")),
        (edit().first_name("Åse").phone("1234"), Rule::PhoneE164Format.on("phone")),
        (
            edit().avatar_url("https://elsewhere.example/me.png"),
            Rule::AvatarUrlSafeDomain.on("avatar_url"),
        ),
    ] {
        assert_eq!(kari.update_profile(edit).await, Err(refusal));
    }
    assert_eq!(kari.pause(Some("x".repeat(2001)), None).await, Err(Limit::FreeText.into()));
    assert_eq!(
        rule(kari.pause(None, Some(world.now() - DAY)).await),
        Some(Rule::PauseTimestampsConsistent)
    );
    assert_eq!(rule(kari.resume().await), Some(Rule::StatusTransitionMustBeValid));
    assert_eq!(rule(kari.sign_in("not an address", "x").await), Some(Rule::EmailFormat));
    assert_eq!((kari.outbox().await?, kari.first_name().as_str()), (vec![], "Kari"));
    Ok(())
}

#[tokio::test]
async fn a_wrong_password_and_an_unknown_address_get_the_same_answer() -> TestResult {
    let world = World::start().await?;
    let phone = world.phone().await?;
    for email in ["mentor@example.org", "nobody@example.org"] {
        assert_eq!(phone.sign_in(email, PASSWORD).await, Err(MeanderError::InvalidCredentials));
    }
    let traffic = world.link.traffic();
    assert_eq!(traffic[0].reply, traffic[1].reply);
    assert!(phone.keys.live.lock().is_empty());
    Ok(())
}

#[tokio::test]
async fn plain_http_is_refused_beyond_loopback_unless_allowed() -> TestResult {
    let folder = tempfile::tempdir()?;
    for (server, is_allowed, expected) in [
        ("http://id.example.org", false, "insecure_url"),
        ("http://localhost.example.org", false, "insecure_url"),
        ("ftp://id.example.org", true, "invalid_argument"),
        ("http://id.example.org", true, "ok"),
        ("http://localhost:8080", false, "ok"),
        ("http://[::1]:8080", false, "ok"),
        ("https://id.example.org", false, "ok"),
    ] {
        let mut options = Options::new(server.parse()?, folder.path().to_string_lossy());
        options.allow_insecure_http = is_allowed;
        let platform = Platform::new(std::sync::Arc::new(SecretFolder::new(folder.path())));
        assert_eq!(code(Meander::open(options, platform).await), expected, "{server}");
    }
    Ok(())
}

#[tokio::test]
async fn shutting_down_ends_the_calls_under_way_and_loses_nothing() -> TestResult {
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    let gate = world.link.hold("/v1/sync");
    let (outcome, ()) = tokio::join!(kari.sync(), async {
        gate.reached().await;
        kari.shut_down();
    });
    assert_eq!(
        (outcome, kari.resume().await),
        (Err(MeanderError::Closed), Err(MeanderError::Closed))
    );
    kari.restart().await?;
    assert_eq!(kari.first_name(), "Karianne");
    Ok(())
}
