//! BankID, Vipps and Supabase.

use meander_core::SignInMethod::{Bankid, Vipps};
use meander_server::Operator;
pub use meander_tests::screens::RETURN_TO;

use crate::prelude::*;
use crate::properties::synthetic_national_id;

pub fn request(provider: SignInMethod, invitation: Option<&str>) -> ProviderRequest {
    let mut request = ProviderRequest::new(provider, RETURN_TO.parse().unwrap());
    request.invitation = invitation.map(String::from);
    request
}

struct Scene {
    world: World,
    provider: Provider,
    phone: Phone,
}

impl Scene {
    async fn set(configure: impl FnOnce(&mut meander_server::Config)) -> TestResult<Self> {
        let provider = Provider::start().await;
        let world = World::start_with(0, |config| {
            provider.serve(config);
            config.apps.redirects = vec![RETURN_TO.parse().unwrap()];
            configure(config);
        });
        let world = world.await?;
        Ok(Self { phone: world.phone().await?, world, provider })
    }

    /// With Ola invited, and signed in once by BankID.
    async fn with_ola() -> TestResult<Self> {
        let scene = Self::set(|_| {}).await?;
        scene.sign_in(request(Bankid, Some(&scene.world.invite("ola", json!({})).await?))).await?;
        scene.phone.sign_out(false).await?;
        Ok(scene)
    }

    /// The redirect that ends a flow. The browser keeps no cookie.
    async fn flow(&self, request: ProviderRequest) -> Result<Url> {
        let mut url = self.phone.begin_provider_sign_in(request).await?;
        while url.scheme() == "http" {
            url = self.world.http.get(url).send().await.unwrap().headers()["location"]
                .to_str()
                .unwrap()
                .parse()?;
        }
        Ok(url)
    }

    async fn sign_in(&self, request: ProviderRequest) -> Result<()> {
        self.phone.finish_provider_sign_in(self.flow(request).await?).await
    }

    fn script(&self, token: Value, profile: Value) {
        let mut script = self.provider.0.lock();
        script.token = token;
        script.profile = profile;
    }

    async fn live_sessions(&self) -> TestResult<String> {
        self.world
            .stored(&format!(
                "SELECT COUNT(*) FROM sessions WHERE ended_at IS NULL AND user_id = '{}'",
                self.phone.id()
            ))
            .await
    }
}

fn with_parameter(redirect: &Url, name: &str, value: &str) -> Url {
    let mut changed = redirect.clone();
    changed
        .query_pairs_mut()
        .clear()
        .extend_pairs(redirect.query_pairs().filter(|(it, _)| it != name))
        .append_pair(name, value);
    changed
}

#[tokio::test]
async fn each_failed_check_of_a_providers_word_has_its_own_error() -> TestResult {
    use SignInFault::*;
    let scene = Scene::with_ola().await?;
    let none = || Value::Null;
    for (token, profile, fault) in [
        (json!({ "nonce": "another" }), none(), WrongNonce),
        (json!({ "iss": "https://other.example.org" }), none(), WrongIssuer),
        (json!({ "aud": "another-client" }), none(), WrongAudience),
        (json!({ "aud": ["meander", "another-client"] }), none(), WrongAudience),
        (json!({ "exp": (scene.world.now() - HOUR).seconds() }), none(), Expired),
        (json!({ "acr": "urn:bankid:bis;LOA=3" }), none(), LowAssurance),
        (json!({ "acr": null }), none(), LowAssurance),
        (none(), json!({ "sub": "someone else" }), WrongSubject),
    ] {
        scene.script(token, profile);
        assert_eq!(scene.sign_in(request(Bankid, None)).await, Err(fault.into()));
    }
    scene.script(none(), none());
    scene.provider.0.lock().forger = Some(Signer::random());
    assert_eq!(scene.sign_in(request(Bankid, None)).await, Err(WrongSignature.into()));
    assert_eq!(scene.phone.state(), SessionState::SignedOut);
    Ok(())
}

#[tokio::test]
async fn a_redirect_finishes_only_its_own_flow_on_its_own_device_and_once() -> TestResult {
    let mut scene = Scene::with_ola().await?;
    let first = scene.flow(request(Bankid, None)).await?;
    let second = scene.flow(request(Bankid, None)).await?;
    let other = scene.world.phone().await?;
    assert_eq!(
        other.finish_provider_sign_in(first.clone()).await,
        Err(SignInFault::OtherDevice.into())
    );
    scene.phone.restart().await?;
    let finish = async |redirect: &Url| scene.phone.finish_provider_sign_in(redirect.clone()).await;
    assert_eq!(
        finish(&with_parameter(&first, "state", "unknown")).await,
        Err(SignInFault::UnknownState.into())
    );
    assert_eq!(
        finish(&with_parameter(&first, "error", "access_denied")).await,
        Err(MeanderError::SignInCancelled)
    );

    assert_eq!(tokio::join!(finish(&first), finish(&first)), (Ok(()), Ok(())));
    assert_eq!(
        (scene.phone.state().name(), scene.live_sessions().await?.as_str()),
        ("active", "1")
    );
    let used_code = first.query_pairs().find(|(name, _)| name == "code").unwrap().1;
    assert_eq!(
        finish(&with_parameter(&second, "code", &used_code)).await,
        Err(SignInFault::AlreadyUsed.into())
    );
    finish(&second).await?;
    assert_eq!(scene.live_sessions().await?, "1");

    let late = scene.flow(request(Bankid, None)).await?;
    scene.world.advance(HOUR);
    assert_eq!(finish(&late).await, Err(SignInFault::Expired.into()));
    let elsewhere = ProviderRequest::new(Bankid, "https://other.example.org/".parse()?);
    assert_eq!(code(scene.phone.begin_provider_sign_in(elsewhere).await), "invalid_argument");
    Ok(())
}

#[tokio::test]
async fn an_identity_attaches_by_invitation_or_session_and_never_by_address_or_phone() -> TestResult
{
    let scene = Scene::with_ola().await?;
    let world = &scene.world;
    let phone = &scene.phone;
    // The profile has Kari's address and her number.
    assert_eq!(rule(scene.sign_in(request(Vipps, None)).await), Some(Rule::InviteOnlyRegistration));
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let (_, forwarded) =
        crate::lifecycle::invite_elsewhere(world, &support, "mentor", json!({})).await?;
    assert_eq!(
        scene.sign_in(request(Vipps, Some(&forwarded))).await,
        Err(SignInFault::AccountInUse.into())
    );

    let link = |provider| {
        let mut request = request(provider, None);
        request.links_to_account = true;
        scene.sign_in(request)
    };
    world.sign_in(phone, "mentor").await?;
    assert_eq!(rule(link(Bankid).await), Some(Rule::UniqueIdentityClaimPerProvider));
    link(Vipps).await?;
    assert_eq!(world.mail_for("mentor").await?.pop().unwrap().subject, "Ny måte å logge inn på");
    phone.sign_out(false).await?;
    scene.sign_in(request(Vipps, None)).await?;
    assert_eq!(
        (phone.first_name().as_str(), phone.identity().user.auth_provider),
        ("Kari", Some(SignInMethod::Password))
    );

    scene.script(json!({ "sub": "new" }), json!({ "sub": "new" }));
    assert_eq!(rule(link(Vipps).await), Some(Rule::IdentitySubjectImmutable));
    scene.sign_in(request(Bankid, None)).await?;
    assert_eq!(phone.first_name(), "ola");
    Ok(())
}

#[tokio::test]
async fn with_sign_up_on_a_stranger_gets_an_account_with_no_access() -> TestResult {
    let scene = Scene::set(|config| config.allow_provider_signup = true).await?;
    scene.sign_in(request(Vipps, None)).await?;
    let SessionState::NoAccess { identity, reason: NoAccessReason::NoRole } = scene.phone.state()
    else {
        panic!("has access")
    };
    assert_eq!((identity.user.display_name().as_str(), identity.user.email), ("Ola Hansen", None));
    assert_eq!(
        (identity.user.phone.unwrap().as_str(), identity.user.auth_provider),
        ("+4740000001", Some(Vipps))
    );

    scene.sign_in(request(Vipps, Some(&scene.world.invite("ola", json!({})).await?))).await?;
    assert_eq!(
        (scene.phone.id(), scene.phone.access().role),
        (identity.user.id, Some(Role::PeerMentor))
    );
    assert_eq!(scene.world.user("ola", "id").await?, identity.user.id.to_string());
    Ok(())
}

#[tokio::test]
async fn a_national_number_is_kept_only_with_consent_sealed_and_exported_on_the_record()
-> TestResult {
    let scene = Scene::set(|config| config.accept_synthetic_national_ids = true).await?;
    let number = synthetic_national_id();
    let world = &scene.world;
    let mut consenting = request(Bankid, None);
    consenting.shares_national_id = true;
    scene.script(json!({ "nnin_altsub": number }), json!({ "nnin": number }));
    scene.sign_in(request(Bankid, Some(&world.invite("ola", json!({})).await?))).await?;
    assert_eq!(
        (
            world.stored("SELECT COUNT(*) FROM national_ids").await?,
            scene.provider.0.lock().last_scope.clone()
        ),
        ("0".into(), "openid profile".into())
    );

    scene.sign_in(consenting.clone()).await?;
    scene.phone.sync().await?;
    world.admin("GET", "/members", Value::Null).await?;
    assert!(
        ![world.database.dump().await?, World::server_log(), format!("{:?}", world.link.traffic())]
            .concat()
            .contains(&number)
    );

    let operator = Operator::open(world.config.clone()).await?;
    operator.rotate_keys()?;
    world.advance(HOUR);
    operator.retire_keys().await?;
    world.run_jobs().await?;
    assert_eq!(
        code(operator.export_national_ids(world.organization(), " ").await),
        "invalid_argument"
    );
    assert_eq!(
        operator.export_national_ids(world.organization(), "Avstemming").await?[0].number.expose(),
        number
    );
    assert_eq!(
        world.stored("SELECT reason FROM audit_log WHERE action = 'national_id.exported'").await?,
        "Avstemming"
    );

    scene.script(Value::Null, json!({ "nnin": "17859000001" }));
    assert_eq!(rule(scene.sign_in(consenting).await), Some(Rule::NationalIdLuhnCheck));
    Ok(())
}

#[tokio::test]
async fn a_test_number_is_refused_by_default_and_a_missing_one_is_no_obstacle() -> TestResult {
    let scene = Scene::set(|config| config.allow_provider_signup = true).await?;
    let mut consenting = request(Vipps, None);
    consenting.shares_national_id = true;
    scene.sign_in(consenting.clone()).await?;
    scene.script(Value::Null, json!({ "nin": synthetic_national_id() }));
    assert_eq!(rule(scene.sign_in(consenting).await), Some(Rule::NationalIdLuhnCheck));
    Ok(())
}

#[tokio::test]
async fn a_provider_may_rotate_its_keys_or_be_down_without_a_restart_or_a_sign_out() -> TestResult {
    let mut scene = Scene::with_ola().await?;
    scene.provider.0.lock().published = Signer::random();
    scene.sign_in(request(Bankid, None)).await?;

    scene.provider.0.lock().is_down = true;
    scene.world.restart_server().await?;
    assert_eq!(scene.sign_in(request(Bankid, None)).await, Err(MeanderError::ProviderUnavailable));
    scene.world.advance(HOUR);
    scene.phone.sync().await?;
    scene.phone.sign_out(false).await?;
    assert_eq!(scene.phone.last_sign_in_method().await?, Some(Bankid));
    assert_eq!(
        scene.phone.sign_in_methods().await?,
        [SignInMethod::Password, Bankid, Vipps, SignInMethod::Supabase]
    );
    Ok(())
}

#[tokio::test]
async fn a_supabase_token_is_exchanged_only_if_it_checks_out_and_is_linked() -> TestResult {
    let scene = Scene::set(|config| config.allow_provider_signup = true).await?;
    let exchange = async |claims| {
        scene.script(claims, Value::Null);
        scene.phone.sign_in_with_supabase(&scene.provider.sign("authenticated", None), None).await
    };
    let claiming =
        json!({ "email": "mentor@example.org", "user_metadata": { "role": "org_admin" } });
    assert_eq!(rule(exchange(claiming.clone()).await), Some(Rule::InviteOnlyRegistration));
    scene
        .world
        .signed_in("mentor")
        .await?
        .link_supabase(&scene.provider.sign("authenticated", None))
        .await?;
    for (claims, fault) in [
        (json!({ "aud": "anon" }), SignInFault::WrongAudience),
        (json!({ "iss": "https://other.supabase.example/auth/v1" }), SignInFault::WrongIssuer),
        (json!({ "exp": 1 }), SignInFault::Expired),
        (json!({ "is_anonymous": true }), SignInFault::LowAssurance),
        (json!({ "client_id": "another-app" }), SignInFault::WrongAudience),
    ] {
        assert_eq!(exchange(claims).await, Err(fault.into()));
    }
    exchange(claiming).await?;
    assert_eq!(scene.phone.access().role, Some(Role::PeerMentor));
    Ok(())
}

#[tokio::test]
async fn a_supabase_token_needs_a_second_factor_where_the_settings_say_so() -> TestResult {
    let scene = Scene::set(|config| config.supabase.as_mut().unwrap().lowest_aal = 2).await?;
    let kari = scene.world.signed_in("mentor").await?;
    for (aal, outcome) in [("aal1", Err(SignInFault::LowAssurance.into())), ("aal2", Ok(()))] {
        scene.script(json!({ "aal": aal }), Value::Null);
        assert_eq!(
            kari.link_supabase(&scene.provider.sign("authenticated", None)).await.map(drop),
            outcome
        );
    }
    Ok(())
}

fn linking(provider: SignInMethod) -> ProviderRequest {
    let mut request = request(provider, None);
    request.links_to_account = true;
    request
}

#[tokio::test]
async fn identities_are_listed_and_unlinked_but_for_the_last_credential() -> TestResult {
    let scene = Scene::with_ola().await?;
    let ola = &scene.phone;
    scene.sign_in(request(Bankid, None)).await?;
    assert_eq!(rule(ola.unlink_identity(Bankid).await), Some(Rule::LastWayInStays));

    scene.sign_in(linking(Vipps)).await?;
    assert_eq!(ola.linked_identities().await?.identities.len(), 2);
    assert!(ola.unlink_identity(Bankid).await?.identities.iter().map(|it| it.method).eq([Vipps]));
    assert_eq!(
        rule(scene.sign_in(request(Bankid, None)).await),
        Some(Rule::InviteOnlyRegistration)
    );
    Ok(())
}

#[tokio::test]
async fn vipps_fills_in_a_missing_phone_number_and_replaces_none() -> TestResult {
    let scene = Scene::set(|_| {}).await?;
    scene.sign_in(request(Vipps, Some(&scene.world.invite("ola", json!({})).await?))).await?;
    scene.script(Value::Null, json!({ "phone_number": "4741234567" }));
    scene.sign_in(request(Vipps, None)).await?;
    assert_eq!(scene.world.user("ola", "phone").await?, "+4740000001");
    Ok(())
}

#[tokio::test]
async fn a_national_number_goes_with_its_consent_and_with_an_erasure_by_provider() -> TestResult {
    let scene = Scene::set(|config| config.accept_synthetic_national_ids = true).await?;
    let ola = &scene.phone;
    let mut consenting = request(Bankid, Some(&scene.world.invite("ola", json!({})).await?));
    consenting.shares_national_id = true;
    scene.script(Value::Null, json!({ "nnin": synthetic_national_id() }));
    let stored = "SELECT (SELECT COUNT(*) FROM national_ids), (SELECT COUNT(*) FROM identities)";

    scene.sign_in(consenting.clone()).await?;
    assert!(ola.linked_identities().await?.national_id_consented_at.is_some());
    assert_eq!(ola.withdraw_national_id().await?.national_id_consented_at, None);
    assert_eq!(scene.world.database.query(stored).await?, [["0", "1"]]);

    scene.sign_in(consenting).await?;
    ola.erase_account_with_provider(scene.flow(request(Bankid, None)).await?).await?;
    assert_eq!(scene.world.database.query(stored).await?, [["0", "0"]]);
    Ok(())
}

#[tokio::test]
async fn a_supabase_token_proves_who_erases_and_another_persons_erases_nothing() -> TestResult {
    let scene = Scene::set(|_| {}).await?;
    let token = scene.provider.sign("authenticated", None);
    let kari = scene.world.signed_in("mentor").await?;
    kari.link_supabase(&token).await?;

    let torstein = scene.world.signed_in("coordinator").await?;
    assert_eq!(code(torstein.erase_account_with_supabase(&token).await), "invalid_credentials");
    kari.erase_account_with_supabase(&token).await?;
    assert_eq!(kari.state(), SessionState::SignedOut);
    Ok(())
}

#[tokio::test]
async fn what_was_linked_from_a_lost_phone_goes_with_it() -> TestResult {
    for by_reset in [true, false] {
        let scene = Scene::set(|_| {}).await?;
        let world = &scene.world;
        world.sign_in(&scene.phone, "mentor").await?;
        scene.sign_in(linking(Vipps)).await?;

        let new = world.phone().await?;
        if by_reset {
            new.request_password_reset("mentor@example.org").await?;
            let link = world.link_for("mentor").await?;
            let lost = new.devices_for_reset(&link).await?[0].id;
            new.reset_password_after_loss(&link, PASSWORD, vec![lost]).await?;
        } else {
            world.sign_in(&new, "mentor").await?;
            new.revoke_other_devices().await?;
        }
        assert_eq!(code(scene.phone.sync().await), "session_ended");
        assert_eq!(
            rule(scene.sign_in(request(Vipps, None)).await),
            Some(Rule::InviteOnlyRegistration)
        );
    }
    Ok(())
}

#[tokio::test]
async fn vipps_goes_from_app_to_app_and_a_browser_is_given_a_link_to_tap() -> TestResult {
    let Scene { world, phone, .. } = &Scene::set(|_| {}).await?;
    let link = world.invite("ola", json!({})).await?;
    let callback_of = async |provider| -> TestResult<Url> {
        let url = phone.begin_provider_sign_in(request(provider, Some(&link))).await?;
        assert_eq!(url.as_str().contains("requested_flow=app_to_app_v2"), provider == Vipps);
        Ok(world.http.get(url).send().await?.headers()["location"].to_str()?.parse()?)
    };
    let mixed_up = callback_of(Bankid).await?.as_str().replace("/bankid/", "/vipps/");
    assert_eq!(
        phone.finish_provider_sign_in(mixed_up.parse()?).await,
        Err(SignInFault::WrongIssuer.into())
    );

    let callback = callback_of(Vipps).await?;
    let page =
        world.http.get(callback.clone()).header("accept", "text/html").send().await?.text().await?;
    assert!(page.contains(&format!(r#"href="{RETURN_TO}?state="#)), "{page}");
    phone.finish_provider_sign_in(callback).await?;
    assert_eq!(phone.first_name(), "ola");
    Ok(())
}

/// With the settings that the manual gives.
#[tokio::test]
async fn bankid_through_a_broker_goes_by_the_brokers_claims() -> TestResult {
    let manual = include_str!("../../docs/sign-in.md");
    let settings =
        manual.split("[providers.bankid.broker]").skip(1).map(|it| it.split("```").next().unwrap());
    let idura = |level| {
        json!({
            "uniqueuserid": "9578-6000-4-7", "authenticationtype": format!("urn:grn:authn:no:bankid:{level}"),
        })
    };
    let signicat = |level| json!({ "idp_id": "9578-6000-4-7", "nbid_idp": level });
    let brokers = [[idura("high"), idura("substantial")], [signicat("BID"), signicat("BIS")]];
    assert_eq!(settings.clone().count(), brokers.len());
    for (settings, [high, lower]) in settings.zip(brokers) {
        let scene = Scene::set(|config| {
            config.providers.bankid.as_mut().unwrap().broker =
                Some(toml::from_str(settings).unwrap())
        })
        .await?;
        let link = scene.world.invite("ola", json!({})).await?;
        for profile in [lower, json!({})] {
            scene.script(Value::Null, profile);
            assert_eq!(
                scene.sign_in(request(Bankid, Some(&link))).await,
                Err(SignInFault::LowAssurance.into())
            );
        }
        scene.script(Value::Null, high);
        scene.sign_in(request(Bankid, Some(&link))).await?;
        assert_eq!(scene.world.stored("SELECT subject FROM identities").await?, "9578-6000-4-7");
    }
    Ok(())
}

#[tokio::test]
async fn an_oidc_flow_is_a_fresh_proof_and_exports_a_closed_account() -> TestResult {
    let scene = Scene::with_ola().await?;
    let Scene { world, phone, .. } = &scene;
    scene.sign_in(request(Bankid, None)).await?;
    world.advance(HOUR);
    let enrol = async || rule(phone.api("POST", "/v1/me/code-enrolments", Value::Null).await);
    assert_eq!(enrol().await, Some(Rule::FreshProofRequired));
    let redirect = scene.flow(request(Bankid, None)).await?;
    phone.prove(Proof::Provider { redirect }, None).await?;
    assert_eq!(enrol().await, None);

    world.deactivate("ola").await?;
    let redirect = scene.flow(request(Bankid, None)).await?;
    assert!(
        phone
            .export_closed_account(Proof::Provider { redirect })
            .await?
            .contains("ola@example.org")
    );
    Ok(())
}
