//! What users stored with each released format still opens, whole.

use std::path::Path;

use meander_domain::crypto;

use crate::prelude::*;

async fn schema(file: std::path::PathBuf) -> TestResult<Vec<Vec<String>>> {
    Database::Sqlite(file).query("SELECT name, sql FROM sqlite_schema ORDER BY name").await
}

/// The fixture's server and what it says of itself, and its phone, not yet started.
async fn installed(format: &str) -> TestResult<(World, Value, Phone)> {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("formats").join(format);
    let about: Value = serde_json::from_slice(&std::fs::read(fixture.join("about.json"))?)?;
    let mut world = World::start().await?;
    world.config.keys_file = Some(fixture.join("keys.json"));
    world.set_time(about["written_at"].as_str().unwrap().parse::<Timestamp>()? + HOUR);
    world
        .put_folder_back(&Backup {
            database: Database::Sqlite(fixture.join("meander.db")),
            folder: fixture.clone(),
        })
        .await?;

    let kari = world.phone().await?;
    std::fs::create_dir(kari.folder())?;
    for file in std::fs::read_dir(fixture.join("device"))?.flatten() {
        std::fs::copy(file.path(), kari.folder().join(file.file_name()))?;
    }
    let secrets = about["secrets"].as_object().unwrap().iter();
    kari.secrets.items.lock().extend(
        secrets
            .map(|(name, value)| (name.clone(), crypto::decode(value.as_str().unwrap()).unwrap())),
    );
    let unwrapped = about["behind_the_lock"].as_str().and_then(crypto::decode);
    *kari.sensor.next_returns.lock() = unwrapped;
    Ok((world, about, kari))
}

/// The server's port differs from when the fixture was written, so the start is a move as well.
async fn unlocked(format: &str) -> TestResult<(World, Value, Phone)> {
    let (world, about, mut kari) = installed(format).await?;
    kari.restart().await?;
    if about["behind_the_lock"].is_string() {
        assert_eq!(kari.state(), SessionState::Locked);
        kari.unlock().await?;
    }
    Ok((world, about, kari))
}

async fn opens_whole(format: &str) -> TestResult {
    let (world, about, kari) = unlocked(format).await?;
    let elsewhere = World::start().await?;
    let fresh = elsewhere.signed_in("mentor").await?;
    let fresh_server = world.new_folder();
    meander_server::Operator::open(meander_server::Config::new(&fresh_server)).await?;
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

#[tokio::test]
async fn each_format_opens_behind_its_lock() -> TestResult {
    for format in ["1-locked", "2-locked", "3"] {
        opens_whole(format).await?;
    }
    Ok(())
}

/// Format 1 had none of these.
#[tokio::test]
async fn formats_2_and_3_keep_their_requests_answers_and_pictures() -> TestResult {
    for format in ["2-locked", "3"] {
        let (world, about, kari) = unlocked(format).await?;
        let outbox = kari.outbox().await?;
        let kinds = Vec::from_iter(outbox.iter().map(|it| it.kind));
        assert_eq!(kinds, [EditKind::UpdateProfile, EditKind::Request, EditKind::SetAvatar]);
        assert_eq!(kari.request_body(outbox[1].id).await?, b"Kaffe hos Per");
        let answer = kari.answers().await?.remove(0);
        assert!(answer.status == 200 && contains(&answer.body, "mentor@example.org"));
        let torstein = kari.members(MemberQuery::default().search("Torstein")).await?.members[0].id;
        let held = kari.avatar(torstein).await?;
        assert!(held.is_some() && world.link.traffic().is_empty());

        kari.dismiss_edit(outbox[1].id).await?;
        kari.sync_times(2).await?;
        assert!(kari.outbox().await?.is_empty());
        let ingrid = world.phone().await?;
        ingrid.sign_in("admin@example.org", about["password"].as_str().unwrap()).await?;
        ingrid.sync().await?;
        assert_eq!(ingrid.avatar(torstein).await?, held);
        assert!(ingrid.avatar(kari.id()).await?.is_some());
    }
    Ok(())
}

/// Adds requests as format 2 stored them: one older than the fixture's edit, and two newer.
fn add_requests(phone: &Phone, organization: &str, url: &Url) -> TestResult {
    let vault: Value = serde_json::from_slice(phone.secrets.items.lock().values().next().unwrap())?;
    let key = crypto::decode(vault["guard"]["key"].as_str().unwrap()).unwrap();
    let cipher = crypto::Cipher::from_slice(&key).unwrap();
    let store = rusqlite::Connection::open(phone.store_file())?;
    let answer = json!({ "status": 201, "headers": { "location": "/3" } });
    for (position, id, (stage, name), part, answer) in [
        (1, Uuid::from_u128(1), (0, "pending"), 0, Value::Null),
        (2, Uuid::from_u128(u128::MAX - 1), (0, "pending"), 0, Value::Null),
        (3, Uuid::max(), (2, "answered"), -1, answer),
    ] {
        let request = json!({
            "id": id, "made_at": Timestamp::default(), "organization_id": organization, "method": "POST",
            "target": { "service": url }, "headers": { "idempotency-key": id }, "length": 6,
            "not_before": Timestamp::default(), "error": null, "stage": name, "answer": answer, "applied_at": null,
        });
        let sealed = cipher.seal(
            format!("request {position} {id} {stage}").as_bytes(),
            request.to_string().as_bytes(),
        )?;
        store.execute(
            "INSERT INTO requests VALUES (?1, ?2, ?3, 34, ?4)",
            (position, id.as_bytes(), stage, sealed),
        )?;
        let sealed = cipher.seal(
            format!("request part {id} {part}").as_bytes(),
            format!("body {position}").as_bytes(),
        )?;
        store.execute(
            "INSERT INTO request_parts VALUES (?1, ?2, ?3)",
            (id.as_bytes(), part, sealed),
        )?;
    }
    Ok(())
}

#[tokio::test]
async fn the_two_queues_of_format_2_become_one_even_if_damage_stops_the_migration() -> TestResult {
    for is_damaged in [false, true] {
        let (world, _, mut kari) = installed("2").await?;
        let service = Service::start(&world).await;
        kari.options.allowed_origins.push(service.url.clone());
        let organization =
            world.stored("SELECT id FROM organizations WHERE name = 'Fjordvenner'").await?;
        add_requests(&kari, &organization, &service.url)?;
        if is_damaged {
            Database::Sqlite(kari.store_file()).query("DROP TABLE fetched").await?;
        }
        kari.restart().await?;

        let outbox = kari.outbox().await?;
        let edit = outbox.iter().position(|it| it.kind == EditKind::UpdateProfile);
        assert_eq!((outbox.len(), edit), (3, Some(usize::from(!is_damaged))));
        assert_eq!(
            kari.sync_status().recovery.map(|it| it.lost_edits),
            is_damaged.then_some(Some(0))
        );
        assert!(outbox[2].may_have_arrived);
        let answer = kari.answers().await?.remove(0);
        assert_eq!((&answer.body[..], answer.headers["location"].as_str()), (&b"body 3"[..], "/3"));

        kari.sync().await?;
        assert_eq!(
            Vec::from_iter(service.arrivals().into_iter().map(|it| it.body)),
            ["body 1", "body 2"]
        );
        assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    }
    Ok(())
}

#[tokio::test]
async fn the_report_begins_from_the_values_that_each_format_has() -> TestResult {
    for format in ["1", "2"] {
        let (world, about, _) = installed(format).await?;
        let ingrid = Browser::new(&world);
        let typed =
            [("email", "admin@example.org"), ("password", about["password"].as_str().unwrap())];
        ingrid.post("/admin/sign-in", &typed).await?;
        ingrid.open("/admin/report").await?.says("Total, with each person once 1");
        ingrid.member("Kari").await?.says("Peer mentor");
    }
    Ok(())
}
