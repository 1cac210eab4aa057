//! Profile pictures.

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::{ImageEncoder, ImageFormat, Rgb, RgbImage, Rgba, RgbaImage};

use crate::prelude::*;

const PLACE: &[u8] = b"GPS 59.91N 10.75E";

/// As a camera saves an upright picture: on its side, with a tag that says to turn it. Red is up.
pub fn photo() -> Vec<u8> {
    let pixels =
        RgbImage::from_fn(800, 400, |x, _| Rgb(if x < 400 { [255, 0, 0] } else { [0, 0, 255] }));
    let mut jpeg = Vec::new();
    let mut encoder = JpegEncoder::new(&mut jpeg);
    encoder
        .set_exif_metadata(
            [b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0", PLACE].concat(),
        )
        .unwrap();
    encoder.encode_image(&pixels).unwrap();
    jpeg
}

pub fn clear_png() -> Vec<u8> {
    let mut png = Cursor::new(Vec::new());
    RgbaImage::from_pixel(8, 8, Rgba([0; 4])).write_to(&mut png, ImageFormat::Png).unwrap();
    png.into_inner()
}

async fn is_set_offline_and_seen_offline_and_erased(world: &World) -> TestResult {
    let kari = world.signed_in("mentor").await?;
    let mut torstein = world.signed_in("coordinator").await?;
    world.link.close().await;
    kari.set_avatar(clear_png()).await?;
    kari.set_avatar(photo()).await?;
    assert_eq!((kari.avatar(kari.id()).await?, kari.sync_status().pending), (Some(photo()), 1));
    world.link.heal();
    kari.sync().await?;
    torstein.sync().await?;

    world.link.close().await;
    torstein.restart().await?;
    let jpeg = torstein.avatar(kari.id()).await?.unwrap();
    let shown = image::load_from_memory(&jpeg)?.into_rgb8();
    assert_eq!(shown.dimensions(), (160, 320));
    assert!(shown.get_pixel(80, 10)[0] > 200 && shown.get_pixel(80, 310)[2] > 200);
    assert!(contains(&photo(), PLACE) && !contains(&jpeg, PLACE) && !contains(&jpeg, "Exif"));
    assert!(!contains(&bytes_in(torstein.folder()), &jpeg[..64]));
    assert_eq!(kari.avatar(kari.id()).await?, Some(jpeg));

    world.link.heal();
    kari.erase_account("mentor@example.org", world.password_of("mentor")).await?;
    torstein.sync().await?;
    assert_eq!(
        [
            torstein.stored("SELECT COUNT(*) FROM avatars").await?,
            world.stored("SELECT COUNT(*) FROM avatars").await?
        ],
        ["0", "0"]
    );
    Ok(())
}

#[tokio::test]
async fn a_picture_is_turned_upright_scaled_stripped_and_kept_in_the_data_folder() -> TestResult {
    let world = World::start().await?;
    is_set_offline_and_seen_offline_and_erased(&world).await?;
    assert_eq!(std::fs::read_dir(world.config.data.join("avatars"))?.count(), 0);
    Ok(())
}

#[tokio::test]
#[ignore = "needs SeaweedFS"]
async fn pictures_can_be_kept_in_s3() -> TestResult {
    let folder = tempfile::tempdir()?;
    let identities = json!({
        "identities": [{ "name": "meander", "credentials": [{ "accessKey": "id", "secretKey": "secret" }],
            "actions": ["Admin", "Read", "Write"] }],
    });
    std::fs::write(folder.path().join("s3.json"), identities.to_string())?;
    let names = [
        "s3.port",
        "s3.port.grpc",
        "master.port",
        "master.port.grpc",
        "volume.port",
        "volume.port.grpc",
        "filer.port",
        "filer.port.grpc",
    ];
    let ports = names.map(|_| ReservedPort::pick());
    let mut weed = tokio::process::Command::new("weed");
    weed.current_dir(folder.path()).args([
        "server",
        "-dir=.",
        "-ip=127.0.0.1",
        "-s3",
        "-s3.config=s3.json",
        "-master.volumeSizeLimitMB=16",
        "-master.telemetry=false",
        "-s3.port.iceberg=0",
    ]);
    weed.args(
        names.iter().zip(&ports).map(|(name, port)| format!("-{name}={}", port.address.port())),
    );
    let _weed = ports[0].serve(&mut weed).await;

    let s3 = json!({
        "url": format!("http://{}", ports[0].address), "bucket": "meander", "region": "eu-north-1",
        "access_key_id": "id", "secret_access_key": "secret",
    });
    let world =
        World::start_with(0, |config| config.s3 = serde_json::from_value(s3).unwrap()).await?;
    world.send(world.http.post(format!("http://{}/buckets/meander/", ports[6].address))).await?;
    assert_eq!(world.faults().await?, [""; 0]);
    is_set_offline_and_seen_offline_and_erased(&world).await?;
    assert!(!world.config.data.join("avatars").exists());
    Ok(())
}

#[tokio::test]
async fn a_store_with_no_bulk_delete_works_and_one_that_deletes_nothing_fails_the_check()
-> TestResult {
    use axum::http::{Method, StatusCode, Uri};
    for (deleting, faults) in [(StatusCode::NO_CONTENT, &[][..]), (StatusCode::FORBIDDEN, &["s3"])]
    {
        let objects =
            std::sync::Arc::new(parking_lot::Mutex::new(std::collections::HashMap::new()));
        let store = async move |method: Method, uri: Uri, body: axum::body::Bytes| {
            let (mut objects, key) = (objects.lock(), uri.path().to_owned());
            let status = match method {
                Method::PUT => {
                    objects.insert(key.clone(), body);
                    StatusCode::OK
                }
                Method::GET if objects.contains_key(&key) => StatusCode::OK,
                Method::GET => StatusCode::NOT_FOUND,
                Method::DELETE => deleting,
                _ => StatusCode::NOT_IMPLEMENTED,
            };
            objects.retain(|it, _| *it != key || status != StatusCode::NO_CONTENT);
            let headers = [("etag", "1"), ("last-modified", "Tue, 01 Jan 2030 00:00:00 GMT")];
            (status, headers, objects.get(&key).cloned().unwrap_or_default())
        };
        let url = neighbour(axum::Router::new().fallback(store)).await;
        let s3 = json!({
            "url": url, "bucket": "meander", "region": "eu-north-1", "access_key_id": "id",
            "secret_access_key": "secret",
        });
        let world =
            World::start_with(0, |config| config.s3 = serde_json::from_value(s3).unwrap()).await?;
        assert_eq!(world.faults().await?, faults);
    }
    Ok(())
}

#[tokio::test]
async fn a_former_member_exports_her_account_with_the_picture_itself() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.set_avatar(photo()).await?;
    kari.sync().await?;
    let own: Value = serde_json::from_str(&kari.export_account().await?)?;
    assert!(own["picture"].as_str().unwrap().starts_with("data:image/jpeg;base64,/9j/"));

    world.deactivate("mentor").await?;
    assert_eq!(code(kari.sync().await), "session_ended");
    for phone in [kari, world.phone().await?] {
        let export: Value =
            serde_json::from_str(&phone.export_closed_account(world.proof_of("mentor")).await?)?;
        assert_eq!(
            [&export["picture"], &export["user"]["id"]],
            [&own["picture"], &own["user"]["id"]]
        );
        let guess =
            Proof::Password { email: "mentor@example.org".into(), password: PASSWORD.into() };
        assert_eq!(code(phone.export_closed_account(guess).await), "invalid_credentials");
    }
    Ok(())
}

#[tokio::test]
async fn only_those_who_may_see_the_member_get_the_picture_and_only_until_it_is_removed()
-> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.set_avatar(clear_png()).await?;
    kari.sync().await?;
    let path = format!("/v1/avatars/{}", kari.id());
    for stranger in [
        world.signed_in("outsider").await?,
        world.joined("ola", json!({})).await?,
        world.signed_in_on(Surface::Admin, "support").await?,
    ] {
        assert_eq!(code(stranger.api("GET", &path, Value::Null).await), "not_found");
    }
    let torstein = world.signed_in("coordinator").await?;
    let shown = image::load_from_memory(&torstein.avatar(kari.id()).await?.unwrap())?.into_rgb8();
    assert_eq!(shown.get_pixel(0, 0).0, [255; 3]);

    kari.remove_avatar().await?;
    assert_eq!(kari.avatar(kari.id()).await?, None);
    kari.sync().await?;
    torstein.sync().await?;
    assert_eq!(
        (
            torstein.avatar(kari.id()).await?,
            code(torstein.api("GET", &path, Value::Null).await).as_str()
        ),
        (None, "not_found")
    );
    world.advance(HOUR);
    world.run_jobs().await?;
    assert_eq!(std::fs::read_dir(world.config.data.join("avatars"))?.count(), 0);
    Ok(())
}

#[tokio::test]
async fn a_picture_whose_reply_was_lost_does_not_replace_a_later_one() -> TestResult {
    let world = World::start().await?;
    let tablet = world.signed_in("mentor").await?;
    let phone = world.signed_in("mentor").await?;
    tablet.set_avatar(clear_png()).await?;
    for fault in
        [Fault::answer(403, "", "<html>"), Fault::answer(200, "", "<html>"), Fault::LoseReply]
    {
        world.link.fail_once("/v1/me/avatar", 0, fault);
        tablet.sync().await?;
        assert_eq!(tablet.sync_status().pending, 1);
    }
    phone.set_avatar(photo()).await?;
    phone.sync().await?;
    tablet.sync().await?;
    assert_eq!(image::load_from_memory(&tablet.avatar(tablet.id()).await?.unwrap())?.height(), 320);
    Ok(())
}

#[tokio::test]
async fn an_unsent_removal_does_not_take_a_later_picture() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.remove_avatar().await?;
    kari.set_avatar(photo()).await?;
    world.link.fail_once("/v1/sync", 0, Fault::answer(503, "", ""));
    kari.sync().await.ok();
    kari.sync().await?;
    assert!(kari.avatar(kari.id()).await?.is_some());
    Ok(())
}

#[tokio::test]
async fn a_removal_waits_for_a_picture_that_is_on_its_way_and_other_edits_do_not() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.set_avatar(photo()).await?;
    world.link.fail_on("/v1/me/avatar", Fault::Reset);
    kari.sync().await?;
    kari.remove_avatar().await?;
    kari.pause(None, None).await?;
    kari.sync().await?;
    let kinds = Vec::from_iter(kari.outbox().await?.iter().map(|it| it.kind));
    assert_eq!(
        (kinds, kari.avatar(kari.id()).await?),
        (vec![EditKind::SetAvatar, EditKind::UpdateProfile], None)
    );

    world.link.heal();
    kari.sync().await?;
    assert_eq!(
        (kari.outbox().await?, world.user("mentor", "avatar_url").await?),
        (vec![], String::new())
    );
    Ok(())
}

#[tokio::test]
async fn a_proxys_limit_refuses_a_picture() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.set_avatar(photo()).await?;
    world.link.fail_on("/v1/me/avatar", Fault::answer(413, "", "<html>"));
    kari.sync().await?;
    assert_eq!(kari.outbox_states().await?, ["failed: request_refused"]);
    Ok(())
}

#[tokio::test]
async fn a_picture_in_display_p3_keeps_its_colours() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    let mut jpeg = Vec::new();
    let mut encoder = JpegEncoder::new_with_quality(&mut jpeg, 100);
    encoder.set_icc_profile(moxcms::ColorProfile::new_display_p3().encode()?)?;
    // This is sRGB's pure red.
    encoder.encode_image(&RgbImage::from_pixel(16, 16, Rgb([234, 51, 35])))?;
    kari.set_avatar(jpeg).await?;
    kari.sync().await?;

    let shown = image::load_from_memory(&kari.avatar(kari.id()).await?.unwrap())?.into_rgb8();
    let [red, green, blue] = shown.get_pixel(8, 8).0;
    assert!(red > 248 && green < 12 && blue < 12, "{red} {green} {blue}");
    Ok(())
}

#[tokio::test]
async fn the_size_of_a_fifty_megapixel_camera_is_within_the_limit() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    // It has no pixels, so the server gets as far as decoding it. benches/memory.sh sends whole ones.
    kari.set_avatar(bulky::png_header(8160, 6144, 8)).await?;
    kari.sync().await?;
    assert_eq!(kari.outbox_states().await?, ["failed: invalid_picture"]);
    Ok(())
}

#[tokio::test]
async fn what_is_no_picture_or_too_large_is_refused_with_the_reason() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    assert_eq!(kari.set_avatar(b"<svg/>".into()).await, Err(MeanderError::InvalidPicture));
    assert_eq!(
        kari.set_avatar(vec![0; Limit::AvatarBytes.most() + 1]).await,
        Err(Limit::AvatarBytes.into())
    );

    let mut vast = photo();
    let frame = vast.windows(4).position(|it| it == [0xff, 0xc0, 0, 17]).unwrap();
    vast[frame + 5..frame + 9].copy_from_slice(&[0x20, 0, 0x20, 0]);
    for (picture, error) in [
        (vast, Limit::AvatarPixels.into()),
        (clear_png()[..40].to_vec(), MeanderError::InvalidPicture),
    ] {
        kari.set_avatar(picture).await?;
        kari.sync().await?;
        let item = kari.outbox().await?.remove(0);
        assert_eq!(
            (item.kind, item.state, item.error),
            (EditKind::SetAvatar, EditState::Failed, Some(error))
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_device_keeps_at_most_three_hundred_pictures() -> TestResult {
    let world = World::start_with(302, |_| {}).await?;
    world.database.query("UPDATE users SET avatar_url = 'avatars/' || id || '/1'").await?;
    for id in world.database.query("SELECT id FROM users").await?.concat() {
        std::fs::write(world.config.data.join(format!("avatars/{id}.jpg")), id)?;
    }
    let torstein = world.signed_in("coordinator").await?;
    assert_eq!(torstein.stored("SELECT COUNT(sealed) FROM avatars").await?, "300");
    let last = torstein.members(MemberQuery::default().search("member302@")).await?.members[0].id;
    world.advance(MINUTE);
    assert_eq!(torstein.avatar(last).await?, Some(last.to_string().into()));
    assert_eq!(torstein.stored("SELECT COUNT(*) FROM avatars").await?, "300");
    Ok(())
}

#[tokio::test]
async fn a_picture_arrives_though_the_organisation_that_it_was_set_in_is_lost() -> TestResult {
    let world = World::start().await?;
    let (kari, tablet) = (world.signed_in("mentor").await?, world.signed_in("mentor").await?);
    tablet.join_organization(&world.invite_to_other("mentor", json!({})).await?).await?;
    kari.set_avatar(photo()).await?;
    world.admin_on("POST", "/deactivate", "mentor", json!({ "confirm": true })).await?;
    kari.sync_times(2).await?;
    assert!(kari.outbox().await?.is_empty());
    assert!(!world.user("mentor", "avatar_url").await?.is_empty());
    Ok(())
}
