//! What users stored with each released format still opens, whole.

use std::path::Path;

use meander_domain::crypto;

use crate::prelude::*;

async fn schema(file: std::path::PathBuf) -> TestResult<Vec<Vec<String>>> {
    Database::Sqlite(file).query("SELECT name, sql FROM sqlite_schema ORDER BY name").await
}

async fn opens_whole(format: &str) -> TestResult {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("formats").join(format);
    let about: Value = serde_json::from_slice(&std::fs::read(fixture.join("about.json"))?)?;
    let mut world = World::start().await?;
    let fresh = world.signed_in("mentor").await?;
    let fresh_server = world.new_folder();
    meander_server::Operator::open(meander_server::Config::new(&fresh_server)).await?;
    world.config.keys_file = Some(fixture.join("keys.json"));
    world.set_time(about["written_at"].as_str().unwrap().parse::<Timestamp>()? + HOUR);
    world
        .restore(&Backup {
            database: Database::Sqlite(fixture.join("meander.db")),
            folder: fixture.clone(),
        })
        .await?;

    let mut kari = world.phone().await?;
    std::fs::create_dir(kari.folder())?;
    for file in std::fs::read_dir(fixture.join("device"))?.flatten() {
        std::fs::copy(file.path(), kari.folder().join(file.file_name()))?;
    }
    let secrets = about["secrets"].as_object().unwrap().iter();
    kari.secrets.items.lock().extend(
        secrets
            .map(|(name, value)| (name.clone(), crypto::decode(value.as_str().unwrap()).unwrap())),
    );
    // The server's port differs from when the fixture was written, so this is a move as well.
    kari.restart().await?;
    assert_eq!(
        (kari.sees().await?.join(" ").as_str(), kari.sync_status().recovery),
        ("Ingrid Karianne Torstein", None)
    );
    assert_eq!(
        kari.open_assignment(kari.assignments().await?[0].id).await?.content,
        b"Per Hansen, Storgata 1"
    );
    kari.sync().await?;
    assert_eq!(
        [
            world.user("mentor", "first_name").await?,
            world.stored("SELECT progress FROM assignments").await?
        ],
        ["Karianne", "read"]
    );
    kari.sign_in("mentor@example.org", about["password"].as_str().unwrap()).await?;

    // This also fails if a released migration has been changed.
    assert_eq!(schema(kari.store_file()).await?, schema(fresh.store_file()).await?);
    assert_eq!(
        schema(world.config.data.join("meander.db")).await?,
        schema(fresh_server.join("meander.db")).await?
    );
    Ok(())
}

#[tokio::test]
async fn format_1_opens_with_its_unsent_edit_and_its_assignment() -> TestResult {
    opens_whole("1").await
}

#[tokio::test]
async fn format_2_opens_with_its_unsent_edit_and_its_assignment() -> TestResult {
    opens_whole("2").await
}
