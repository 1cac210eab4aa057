//! The envelope: that it is what docs/encryption.md says, and that nothing in it can be changed.

use hpke::aead::AesGcm256;
use hpke::kdf::HkdfSha256;
use hpke::kem::DhP256HkdfSha256 as P256;
use hpke::{Deserializable, OpModeR, OpModeS, Serializable};
use meander_core::platform::KeyPurpose;
use meander_domain::DeviceKey;
use meander_domain::crypto::{self, Cipher};
use meander_domain::envelope::{Envelope, Header};

use crate::assignments::{TEXT, deliver, pair};
use crate::prelude::*;
use crate::trust::envelope_of;

/// The key that the phone signs envelopes with: the last that its sign-in made.
fn signer_of(phone: &Phone) -> Signer {
    Signer(phone.keys.newest(KeyPurpose::Signing))
}

fn signed(envelope: &Envelope, by: &Signer) -> Vec<u8> {
    envelope.sign(|bytes| Ok(by.sign(bytes))).unwrap().to_vec()
}

#[tokio::test]
async fn the_hpke_crate_opens_what_we_seal_and_we_open_what_it_seals() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    let ours = torstein.seal_document(kari.id(), TEXT.to_vec()).await?;
    // By the offsets in the docs: the header, two keys, a hash, a count, and the recipient's wrap.
    let header = &ours[..70];
    let encapsulated = &ours[265..330];
    let sealed_key = &ours[330..378];
    let private = Deserializable::from_bytes(&kari.keys.newest(KeyPurpose::Agreement)[..32])?;
    let key = hpke::single_shot_open::<AesGcm256, HkdfSha256, P256>(
        &OpModeR::Base,
        &private,
        &Deserializable::from_bytes(encapsulated)?,
        header,
        sealed_key,
        &[],
    )?;
    let ciphertext = &ours[233 + usize::from(ours[232]) * 145 + 64..];
    assert_eq!(*Cipher::from_slice(&key).unwrap().open(header, ciphertext).unwrap(), *TEXT);

    let key = crypto::random::<32>()?;
    let public = <P256 as hpke::Kem>::sk_to_pk(&private);
    let (encapsulated, sealed_key) = hpke::single_shot_seal::<AesGcm256, HkdfSha256, P256>(
        &OpModeS::Base,
        &public,
        header,
        &key,
        &[],
    )?;
    let ciphertext = Cipher::new(&key).seal(header, b"theirs")?;
    let unsigned = [
        &ours[..200],
        &crypto::sha256(&ciphertext),
        &[1],
        &ours[233..265],
        &encapsulated.to_bytes(),
        &sealed_key,
    ]
    .concat();
    let theirs = [&unsigned[..], &signer_of(&torstein).sign(&unsigned), &ciphertext].concat();
    kari.sync().await?;
    assert_eq!(kari.open_document(theirs).await?.content, b"theirs");
    Ok(())
}

#[tokio::test]
async fn a_document_with_any_byte_flipped_cut_or_added_is_refused() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    kari.sync().await?;
    let sealed = kari.seal_document(torstein.id(), TEXT.to_vec()).await?;
    let flipped = (0..sealed.len())
        .map(|at| [&sealed[..at], &[sealed[at] ^ (1 << (at % 8))], &sealed[at + 1..]].concat());
    let cut = (0..sealed.len()).step_by(13).map(|length| sealed[..length].to_vec());
    for changed in flipped.chain(cut).chain([[&sealed[..], &[0]].concat()]) {
        assert_eq!(torstein.open_document(changed).await, Err(MeanderError::InvalidEnvelope));
    }
    assert_eq!(
        code(world.signed_in("admin").await?.open_document(sealed.clone()).await),
        "forbidden"
    );
    assert_eq!(torstein.open_document(sealed).await?.content, TEXT);
    Ok(())
}

#[tokio::test]
async fn a_forged_sender_a_moved_wrap_and_a_point_off_the_curve_are_refused() -> TestResult {
    let world = World::start().await?;
    let (kari, torstein) = pair(&world).await?;
    kari.sync().await?;
    let sealed = torstein.seal_document(kari.id(), TEXT.to_vec()).await?;
    let (real, ciphertext) = Envelope::verify_prefix(&sealed)?;
    let forger = Signer::random();
    let mut off_the_curve = real.clone();
    off_the_curve.wraps[0].encapsulated[64] ^= 1;
    for envelope in [
        signed(
            &Envelope {
                signer: DeviceKey { signing: forger.public(), ..real.signer.clone() },
                ..real.clone()
            },
            &forger,
        ),
        signed(
            &Envelope { header: Header { id: Uuid::new_v4(), ..real.header }, ..real.clone() },
            &signer_of(&torstein),
        ),
        signed(&off_the_curve, &signer_of(&torstein)),
    ] {
        assert_eq!(
            kari.open_document([&envelope, ciphertext].concat()).await,
            Err(MeanderError::InvalidEnvelope)
        );
    }
    assert_eq!(
        code(
            kari.open_document([&signed(&real, &signer_of(&torstein)), ciphertext].concat()).await
        ),
        "ok"
    );
    Ok(())
}

#[tokio::test]
async fn an_assignment_that_the_server_has_moved_or_changed_is_refused() -> TestResult {
    let world = World::start().await?;
    let support = world.signed_in_on(Surface::Admin, "support").await?;
    let ola = world.joined("ola", json!({})).await?;
    let (kari, torstein) = pair(&world).await?;
    let (elsewhere, link) =
        crate::lifecycle::invite_elsewhere(&world, &support, "mentor", json!({})).await?;
    kari.join_organization(&link).await?;
    let genuine = envelope_of(&world, deliver(&torstein, &kari).await?).await?;
    let forger = Signer::random();

    for case in ["assignment", "recipient", "organisation", "sender", "signer", "content"] {
        let id = torstein.send_assignment(kari.id(), TEXT.to_vec()).await?;
        torstein.sync().await?;
        let mut forged = Envelope::verify(&envelope_of(&world, id).await?)?;
        forged.signer.signing = forger.public();
        let change = match case {
            "assignment" => format!("envelope = '{}'", crypto::encode(&genuine)),
            "recipient" => format!("recipient_id = '{}'", ola.id()),
            "organisation" => format!("organization_id = '{elsewhere}'"),
            "sender" => format!("sender_id = '{}'", world.sample.accounts["admin"].id),
            "signer" => format!("envelope = '{}'", crypto::encode(signed(&forged, &forger))),
            _ => {
                world.link.fail_on(
                    "/v1/assignments",
                    Fault::rewrite(|part| part["bytes"] = json!(crypto::encode([0; 90]))),
                );
                "parts = 1".to_owned()
            }
        };
        world.database.query(&format!("UPDATE assignments SET {change} WHERE id = '{id}'")).await?;
        let reader = if case == "recipient" { &ola } else { &kari };
        reader.sync().await?;
        assert_eq!(reader.open_assignment(id).await, Err(MeanderError::InvalidEnvelope), "{case}");
    }
    Ok(())
}
