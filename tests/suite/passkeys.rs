//! Passkeys, against an independent authenticator.

use passkey::authenticator::{Authenticator, UiHint, UserCheck, UserValidationMethod};
use passkey::client::{Client, DefaultClientData};
use passkey::crypto::rust_crypto::RustCryptoBackend;
use passkey::types::ctap2::{Aaguid, Ctap2Error};

use crate::prelude::*;

const OURS: &str = "https://id.example.org";
const FINGERPRINT: &str = "0A:0B:0C:0D:0E:0F:10:11:12:13:14:15:16:17:18:19:\
    1A:1B:1C:1D:1E:1F:20:21:22:23:24:25:26:27:28:29";

struct Thumb;

#[async_trait::async_trait]
impl UserValidationMethod for Thumb {
    type PasskeyItem = passkey::types::Passkey;

    async fn check_user<'a>(
        &self,
        _: UiHint<'a, Self::PasskeyItem>,
        _: bool,
        _: bool,
    ) -> Result<UserCheck, Ctap2Error> {
        Ok(UserCheck { presence: true, verification: true })
    }

    fn is_verification_enabled(&self) -> Option<bool> {
        Some(true)
    }

    fn is_presence_enabled(&self) -> bool {
        true
    }
}

fn options<T: serde::de::DeserializeOwned>(challenge: &PasskeyChallenge) -> T {
    serde_json::from_str(&format!(r#"{{"publicKey":{}}}"#, challenge.options_json)).unwrap()
}

/// A phone's passkey sheet, which makes a passkey or answers with it.
pub fn passkey_sheet() -> impl AsyncFnMut(&PasskeyChallenge, bool) -> String {
    let mut client =
        Client::new(Authenticator::new(Aaguid::new_empty(), None, Thumb, RustCryptoBackend));
    async move |challenge: &PasskeyChallenge, is_new| {
        let origin = Url::parse(OURS).unwrap();
        let answer = match is_new {
            true => json!(
                client.register(&origin, options(challenge), DefaultClientData).await.unwrap()
            ),
            false => json!(
                client.authenticate(&origin, options(challenge), DefaultClientData).await.unwrap()
            ),
        };
        answer.to_string()
    }
}

/// Adds a passkey on `phone`. The result makes a proof with it, on any phone.
pub async fn add_provable_passkey(
    phone: &Phone,
) -> Result<impl AsyncFnMut(&Phone) -> Proof + use<>> {
    let (mut sheet, challenge) = (passkey_sheet(), phone.begin_passkey_registration().await?);
    phone
        .finish_passkey_registration(challenge.id, sheet(&challenge, true).await, "Telefon")
        .await?;
    Ok(async move |phone: &Phone| {
        let challenge = phone.begin_passkey_sign_in().await.unwrap();
        let credential_json = sheet(&challenge, false).await;
        Proof::Passkey { challenge_id: challenge.id, credential_json }
    })
}

pub async fn world() -> TestResult<World> {
    let apps = json!({
        "passkey_domain": "id.example.org",
        "ios": ["TEAM.no.meander.app"],
        "android": [{ "package": "no.meander.app", "fingerprint": FINGERPRINT }],
    });
    World::start_with(0, |config| config.apps = serde_json::from_value(apps).unwrap()).await
}

#[tokio::test]
async fn a_passkey_signs_in_with_no_address_once_per_challenge_and_only_from_our_origin()
-> TestResult {
    let world = world().await?;
    let kari = world.signed_in("mentor").await?;
    let phone = world.phone().await?;
    let mut client =
        Client::new(Authenticator::new(Aaguid::new_empty(), None, Thumb, RustCryptoBackend));
    let challenge = kari.begin_passkey_registration().await?;
    let made =
        client.register(&Url::parse(OURS)?, options(&challenge), DefaultClientData).await.unwrap();
    kari.finish_passkey_registration(challenge.id, json!(made).to_string(), "Telefon").await?;
    assert_eq!(world.mail_for("mentor").await?[0].subject, "Ny måte å logge inn på");

    let mut answer = async |origin: &str| {
        let challenge = phone.begin_passkey_sign_in().await.unwrap();
        let assertion = client
            .authenticate(&Url::parse(origin).unwrap(), options(&challenge), DefaultClientData)
            .await
            .unwrap();
        (challenge.id, json!(assertion).to_string())
    };
    let finish = async |(id, json): (Uuid, String)| phone.finish_passkey_sign_in(id, json).await;
    assert_eq!(
        finish(answer("https://other.id.example.org").await).await,
        Err(SignInFault::WrongOrigin.into())
    );
    let good = answer(OURS).await;
    finish(good.clone()).await?;
    assert_eq!(
        (phone.id(), phone.last_sign_in_method().await?),
        (kari.id(), Some(SignInMethod::Passkey))
    );
    assert_eq!(finish(good.clone()).await, Err(SignInFault::AlreadyUsed.into()));
    assert_eq!(finish((answer(OURS).await.0, good.1)).await, Err(SignInFault::UnknownState.into()));

    let listed = kari.passkeys().await?.remove(0);
    assert_eq!((listed.name.as_str(), listed.last_used_at), ("Telefon", Some(world.now())));
    assert_eq!(
        code(world.signed_in("outsider").await?.remove_passkey(listed.id).await),
        "not_found"
    );
    kari.remove_passkey(listed.id).await?;
    assert_eq!(finish(answer(OURS).await).await, Err(SignInFault::UnknownPasskey.into()));
    Ok(())
}

#[tokio::test]
async fn the_association_files_are_json_with_no_redirect() -> TestResult {
    let world = world().await?;
    for (file, pointer, expected) in [
        ("apple-app-site-association", "/webcredentials/apps/0", "TEAM.no.meander.app"),
        ("assetlinks.json", "/0/target/sha256_cert_fingerprints/0", FINGERPRINT),
    ] {
        let reply = world.http.get(world.url(&format!("/.well-known/{file}"))).send().await?;
        assert!(reply.status() == 200 && reply.headers()["content-type"] == "application/json");
        assert_eq!(reply.json::<Value>().await?.pointer(pointer).unwrap(), expected);
    }
    assert_eq!(
        world.phone().await?.sign_in_methods().await?,
        [SignInMethod::Password, SignInMethod::Passkey]
    );
    Ok(())
}

/// Adds a passkey from `phone`. Returns what answers a sign-in's challenge with it.
async fn add_passkey(
    phone: &Phone,
) -> TestResult<impl AsyncFnMut(&Phone) -> (Uuid, String) + use<>> {
    let origin = Url::parse(OURS)?;
    let mut client =
        Client::new(Authenticator::new(Aaguid::new_empty(), None, Thumb, RustCryptoBackend));
    let challenge = phone.begin_passkey_registration().await?;
    let made = client.register(&origin, options(&challenge), DefaultClientData).await.unwrap();
    phone.finish_passkey_registration(challenge.id, json!(made).to_string(), "Telefon").await?;
    Ok(async move |asking: &Phone| {
        let challenge = asking.begin_passkey_sign_in().await.unwrap();
        let assertion = client.authenticate(&origin, options(&challenge), DefaultClientData).await;
        (challenge.id, json!(assertion.unwrap()).to_string())
    })
}

#[tokio::test]
async fn a_reset_after_a_loss_removes_the_passkey_that_the_lost_phone_added() -> TestResult {
    let world = world().await?;
    let lost = world.signed_in("mentor").await?;
    let mut answer = add_passkey(&lost).await?;

    let new = world.phone().await?;
    new.request_password_reset("mentor@example.org").await?;
    let link = world.link_for("mentor").await?;
    let devices = new.devices_for_reset(&link).await?;
    new.reset_password_after_loss(&link, PASSWORD, vec![devices[0].id]).await?;

    let (id, json) = answer(&lost).await;
    assert_eq!(
        lost.finish_passkey_sign_in(id, json).await,
        Err(SignInFault::UnknownPasskey.into())
    );
    Ok(())
}

#[tokio::test]
async fn the_page_behind_a_reset_link_asks_which_phone_is_lost_and_so_may_a_repeat() -> TestResult {
    for is_an_afterthought in [false, true] {
        let world = world().await?;
        let lost = world.signed_in("mentor").await?;
        let _answer = add_passkey(&lost).await?;
        let device = lost.devices().await?[0].id;
        lost.request_password_reset("mentor@example.org").await?;
        let link = world.link_for("mentor").await?;
        let post = async |fields: &[(&str, &str)]| {
            world.send(world.http.post(&link).form(&[fields, &[("link", &link)]].concat())).await
        };

        assert!(post(&[("loss", "ask")]).await?.to_string().contains(&device.to_string()));
        if is_an_afterthought {
            post(&[("password", PASSWORD)]).await?;
            lost.reset_password_after_loss(&link, PASSWORD, vec![device]).await?;
        } else {
            post(&[("password", PASSWORD), ("lost", &device.to_string())]).await?;
        }
        assert_eq!(world.stored("SELECT COUNT(*) FROM passkeys").await?, "0");
    }
    Ok(())
}

#[tokio::test]
async fn a_passkey_shows_that_an_invitee_has_returned_and_proves_who_erases() -> TestResult {
    let world = world().await?;
    let mut answer = add_passkey(&world.signed_in("mentor").await?).await?;
    world.deactivate("mentor").await?;

    let kari = world.phone().await?;
    let (id, json) = answer(&kari).await;
    kari.accept_invitation_with_passkey(&world.invite("mentor", json!({})).await?, id, json)
        .await?;
    assert_eq!(kari.id(), world.sample.accounts["mentor"].id);

    let (id, json) = answer(&kari).await;
    kari.erase_account_with_passkey(id, json).await?;
    assert_eq!(world.stored("SELECT COUNT(*) FROM passkeys").await?, "0");
    Ok(())
}

#[tokio::test]
async fn a_passkey_goes_on_working_when_a_password_manager_starts_to_back_it_up() -> TestResult {
    let world = world().await?;
    let (kari, phone, origin) =
        (world.signed_in("mentor").await?, world.phone().await?, Url::parse(OURS)?);
    let mut client =
        Client::new(Authenticator::new(Aaguid::new_empty(), None, Thumb, RustCryptoBackend));
    let challenge = kari.begin_passkey_registration().await?;
    let made = client.register(&origin, options(&challenge), DefaultClientData).await.unwrap();
    kari.finish_passkey_registration(challenge.id, json!(made).to_string(), "Telefon").await?;
    // This authenticator always backs up, so the record is made to say that it once did not.
    let as_before = r#"UPDATE passkeys
        SET credential = REPLACE(credential, '"backup_eligible":true', '"backup_eligible":false')
        RETURNING credential"#;
    assert!(world.stored(as_before).await?.contains(r#""backup_eligible":false"#));

    let challenge = phone.begin_passkey_sign_in().await?;
    let answer =
        client.authenticate(&origin, options(&challenge), DefaultClientData).await.unwrap();
    phone.finish_passkey_sign_in(challenge.id, json!(answer).to_string()).await?;
    assert_eq!(phone.first_name(), "Kari");
    Ok(())
}
