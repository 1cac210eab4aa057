//! Writes today's stores as a fixture: `cargo run -p meander-tests --example write_format -- tests/formats/N`.
//!
//! A released format's fixture is never written again. Its keys guard only made-up people.

use std::path::PathBuf;

use anyhow::{Context, bail};
use meander_core::AppRequest;
use meander_domain::crypto;
use meander_tests::{Database, TestResult, World, bulky, copy_folder};
use serde_json::json;

#[tokio::main]
async fn main() -> TestResult {
    let folder = PathBuf::from(std::env::args().nth(1).context("give the fixture's folder")?);
    let mut world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    let torstein = world.signed_in("coordinator").await?;
    torstein.send_titled_assignment(kari.id(), "Besøk", b"Per Hansen, Storgata 1".to_vec()).await?;
    torstein.set_avatar(bulky::png(8, 8, 8, 8)).await?;
    torstein.sync_times(2).await?;
    kari.queue_request(AppRequest::new("GET", world.url("/v1/me"))).await?;
    kari.enable_biometrics().await?;
    kari.sync().await?;

    kari.options.allowed_origins.push("https://api.invalid".parse()?);
    kari.restart().await?;
    kari.unlock().await?;
    kari.rename("Karianne").await?;
    let visit = AppRequest::new("PUT", "https://api.invalid/visits/1".parse()?);
    kari.queue_request(visit.body("Kaffe hos Per")).await?;
    kari.set_avatar(bulky::png(8, 8, 8, 8)).await?;
    kari.quit();

    let Database::Sqlite(server) = world.back_up().await?.database else {
        bail!("a fixture is of SQLite")
    };
    std::fs::create_dir_all(folder.join("device"))?;
    std::fs::copy(server, folder.join("meander.db"))?;
    std::fs::copy(world.config.data.join("keys.json"), folder.join("keys.json"))?;
    copy_folder(&world.config.data.join("avatars"), &folder.join("avatars"))?;
    for file in [kari.store_file(), kari.folder().join("registry.db")] {
        std::fs::copy(&file, folder.join("device").join(file.file_name().unwrap_or_default()))?;
    }
    let secrets: serde_json::Map<_, _> = kari
        .secrets
        .items
        .lock()
        .iter()
        .map(|(name, value)| (name.clone(), json!(crypto::encode(value))))
        .collect();
    let about = json!({
        "written_at": world.now(), "password": world.sample.password, "secrets": secrets,
        "behind_the_lock": crypto::encode(&*kari.sensor.vault_key.lock()),
    });
    Ok(std::fs::write(folder.join("about.json"), format!("{about:#}\n"))?)
}
