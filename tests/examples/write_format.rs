//! Writes today's stores as a fixture: `cargo run -p meander-tests --example write_format -- tests/formats/N`.
//!
//! A released format's fixture is never written again. Its keys guard only made-up people.

use std::path::PathBuf;

use anyhow::{Context, bail};
use meander_domain::crypto;
use meander_tests::{Database, TestResult, World};
use serde_json::json;

#[tokio::main]
async fn main() -> TestResult {
    let folder = PathBuf::from(std::env::args().nth(1).context("give the fixture's folder")?);
    let mut world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    let torstein = world.signed_in("coordinator").await?;
    torstein.send_titled_assignment(kari.id(), "Besøk", b"Per Hansen, Storgata 1".to_vec()).await?;
    torstein.sync().await?;
    kari.sync().await?;
    kari.rename("Karianne").await?;
    kari.quit();

    let Database::Sqlite(server) = world.back_up().await?.database else {
        bail!("a fixture is of SQLite")
    };
    std::fs::create_dir_all(folder.join("device"))?;
    std::fs::copy(server, folder.join("meander.db"))?;
    std::fs::copy(world.config.data.join("keys.json"), folder.join("keys.json"))?;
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
    let about =
        json!({ "written_at": world.now(), "password": world.sample.password, "secrets": secrets });
    Ok(std::fs::write(folder.join("about.json"), format!("{about:#}\n"))?)
}
