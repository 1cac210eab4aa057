//! What the server stands on: its database, its keys file and its connections.

use meander_server::Operator;
use tokio::io::AsyncWriteExt;

use crate::assignments::{TEXT, pair};
use crate::prelude::*;

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES, with TLS, and MEANDER_TEST_POSTGRES_CA"]
async fn postgresql_over_tls_is_trusted_only_by_its_root() -> TestResult {
    let mut world = World::start().await?;
    world.config.database_url =
        Some(format!("{}?sslmode=verify-full", world.database.url().unwrap()).into());
    assert!(format!("{:#}", world.restart_server().await.unwrap_err()).contains("database_ca"));
    world.config.database_ca = Some(required("MEANDER_TEST_POSTGRES_CA").into());
    world.restart_server().await?;
    assert_eq!(world.signed_in("mentor").await?.first_name(), "Kari");
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES and MEANDER_TEST_POSTGRES_CA"]
async fn a_database_url_works_as_its_host_prints_it() -> TestResult {
    let mut world = World::start().await?;
    let root = required("MEANDER_TEST_POSTGRES_CA").replace('/', "%2F");
    let by_name = world.database.url().unwrap().to_owned();
    let by_number = by_name.replace("localhost", "127.0.0.1");
    for (url, starts) in [
        (format!("{by_name}?sslmode=verify-full&sslrootcert={root}"), true),
        (format!("{by_number}?sslmode=verify-full&sslrootcert={root}"), false),
        (format!("{by_number}?sslmode=verify-ca&sslrootcert={root}"), true),
        (format!("{by_name}?sslmode=verify-ca&sslrootcert=system"), false),
        (format!("{by_name}?pgbouncer=true&connection_limit=1&supa=base-pooler.x"), true),
    ] {
        world.config.database_url = Some(url.clone().into());
        assert_eq!(world.restart_server().await.is_ok(), starts, "{url}");
    }
    assert_eq!(world.signed_in("mentor").await?.first_name(), "Kari");
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES and MEANDER_TEST_POOLER"]
async fn a_pooler_in_transaction_mode_needs_no_setting() -> TestResult {
    let mut world = World::start().await?;
    world.config.database_url = Some(world.database.pooled().unwrap().into());
    world.restart_server().await?;

    let (kari, torstein) = pair(&world).await?;
    kari.rename("Karianne").await?;
    kari.sync().await?;
    world.advance(HOUR);
    torstein.send_titled_assignment(kari.id(), "Besøk", TEXT.to_vec()).await?;
    torstein.sync().await?;
    world.joined("ola", json!({})).await?;
    world.run_jobs().await?;
    kari.sync().await?;
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    assert_eq!(kari.assignments().await?.len(), 1);
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES"]
async fn a_role_that_is_granted_every_table_reads_no_row() -> TestResult {
    required("MEANDER_TEST_POSTGRES");
    let world = World::start().await?;
    let open = "SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND NOT rowsecurity";
    assert_eq!(world.database.query(open).await?, [[""; 1]; 0]);
    let role = format!("anon_{}", Uuid::new_v4().simple());
    let as_anonymous = format!(
        "CREATE ROLE {role}; GRANT ALL ON ALL TABLES IN SCHEMA public TO {role};
         GRANT {role} TO CURRENT_USER; SET ROLE {role};
         SELECT (SELECT COUNT(*) FROM users) + (SELECT COUNT(*) FROM memberships)"
    );
    assert_eq!(world.stored(&as_anonymous).await?, "0");
    assert_ne!(world.stored("SELECT COUNT(*) FROM users").await?, "0");
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES, as a role that is no superuser"]
async fn a_query_that_forgets_its_organisation_finds_nothing_of_another() -> TestResult {
    required("MEANDER_TEST_POSTGRES");
    let mut world = World::start().await?;
    world.association("Oslo").await?;
    world.other_admin("POST", "/units", json!({ "name": "Vidda", "kind": "association" })).await?;
    // A statement that a connection has prepared fails once its table has other columns.
    world.stop_server().await?;
    // Every unit now claims to be of whichever organisation a query asks for.
    let forgetful = "ALTER TABLE units RENAME TO all_units;
        CREATE VIEW units AS SELECT u.id, o.id AS organization_id, kind, u.name, region_id, is_closed, seq
        FROM all_units u, organizations o";
    world.database.query(forgetful).await?;
    world.restart_server().await?;
    let listed = world.admin("GET", "/units", Value::Null).await?.to_string();
    let synced = world.signed_in("coordinator").await?.units().await?;
    assert!(listed.contains("Oslo") && !listed.contains("Vidda") && synced.len() == 1);

    for table in ["memberships", "role_assignments", "audit_log"] {
        let seen = format!("SELECT DISTINCT organization_id FROM {table}");
        let confined = format!("SET meander.reach = '{}'; {seen}", world.organization());
        assert!(world.database.query(&seen).await?.len() > 1);
        assert_eq!(world.database.query(&confined).await?, [[world.organization().to_string()]]);
        assert!(world.database.query(&format!("SET meander.reach = ''; {seen}")).await?.is_empty());
    }
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES and MEANDER_POSTGRES_BIN"]
async fn a_dump_is_whole_or_fails_and_is_never_quietly_empty() -> TestResult {
    let world = World::start().await?;
    let dump = |options: &str| {
        let mut command =
            tokio::process::Command::new(format!("{}/pg_dump", required("MEANDER_POSTGRES_BIN")));
        command.args([
            "--enable-row-security",
            "--table=memberships",
            world.database.url().unwrap(),
        ]);
        command.env("PGOPTIONS", options).output()
    };
    assert!(!dump("").await?.status.success());
    let whole = String::from_utf8(dump("-c meander.reach=*").await?.stdout)?;
    assert!(
        [world.organization(), world.other_organization()]
            .iter()
            .all(|it| whole.contains(&it.to_string()))
    );
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES"]
async fn a_move_to_postgresql_keeps_every_session_and_cannot_be_forgotten() -> TestResult {
    let mut world = World::start_with(120, |config| config.database_url = None).await?;
    let url = world.database.url().unwrap().to_owned();
    let (kari, torstein) = pair(&world).await?;
    torstein.send_titled_assignment(kari.id(), "Besøk", TEXT.to_vec()).await?;
    torstein.sync().await?;
    kari.rename("Karianne").await?;
    let operator = Operator::open(world.config.clone()).await?;
    let too_early = operator.move_database(url.clone().into()).await.unwrap_err();
    assert!(too_early.to_string().contains("stop the server"));
    world.stop_server().await?;

    world.config.database_url = Some(url.clone().into());
    assert!(world.restart_server().await.unwrap_err().to_string().contains("meander server move"));
    assert_eq!(operator.move_database(url.clone().into()).await?["users"], 125);
    assert!(
        operator.move_database(url.into()).await.unwrap_err().to_string().contains("not empty")
    );

    world.restart_server().await?;
    world.advance(HOUR);
    kari.sync().await?;
    assert_eq!(world.user("mentor", "first_name").await?, "Karianne");
    assert!(kari.assignments().await?[0].error.is_none());
    assert!(!world.config.data.join("meander.db").exists());
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES"]
async fn an_import_into_a_new_database_reads_no_table_again_for_each_row() -> TestResult {
    const ROWS: usize = 600;

    required("MEANDER_TEST_POSTGRES");
    let mut world = World::start().await?;
    let row = |line: usize| {
        json!({
            "line": line, "email": format!("n{line}@example.org"), "first_name": "Ola", "last_name": "Li",
        })
    };
    world.admin("POST", "/import", json!({ "rows": Vec::from_iter((0..ROWS).map(row)) })).await?;
    // A connection reports what it has read as it closes.
    world.stop_server().await?;
    let of_memberships = "SELECT n_tup_ins FROM pg_stat_user_tables WHERE relname = 'memberships'";
    eventually("the statistics", async || {
        world.stored(of_memberships).await.unwrap().parse::<usize>().unwrap() > ROWS
    })
    .await;
    let too_much = format!(
        "SELECT indexrelname, idx_tup_read FROM pg_stat_user_indexes WHERE idx_tup_read > {}",
        100 * ROWS
    );
    assert_eq!(world.database.query(&too_much).await?, Vec::<Vec<String>>::new());
    Ok(())
}

#[tokio::test]
async fn a_missing_or_foreign_keys_file_stops_the_start_and_none_is_made() -> TestResult {
    let (mut world, other) = (World::start().await?, World::start().await?);
    let missing = world.folder.path().join("missing.json");
    for (file, cause) in [
        (missing.clone(), "is missing"),
        (other.config.data.join("keys.json"), "not this database's keys file"),
    ] {
        world.config.keys_file = Some(file);
        assert!(world.restart_server().await.unwrap_err().to_string().contains(cause));
    }
    assert!(!missing.exists());
    Ok(())
}

#[tokio::test]
async fn a_running_server_takes_up_neither_a_foreign_keys_file_nor_an_older_one() -> TestResult {
    let (world, other) = (World::start().await?, World::start().await?);
    let file = world.config.data.join("keys.json");
    let older = std::fs::read(&file)?;
    Operator::open(world.config.clone()).await?.rotate_keys()?;
    let published = async || {
        world.advance(HOUR);
        world.run_jobs().await.unwrap();
        world.send(world.http.get(world.url("/.well-known/jwks.json"))).await.unwrap()
    };
    let right = published().await;
    for wrong in [older, std::fs::read(other.config.data.join("keys.json"))?] {
        std::fs::write(&file, wrong)?;
        assert_eq!(published().await, right);
        let metrics = world.as_service("GET", "/metrics").send().await?.text().await?;
        assert!(metrics.contains("meander_wrong_keys_file 1"));
    }
    Ok(())
}

#[tokio::test]
async fn half_a_header_does_not_keep_the_server_from_stopping() -> TestResult {
    let mut world = World::start().await?;
    let mut client = tokio::net::TcpStream::connect(world.server_address().unwrap()).await?;
    client.write_all(b"GET /healthz HTTP/1.1\r\nHo").await?;
    world.signed_in("mentor").await?;
    world.stop_server().await?;
    assert_eq!(tokio::io::AsyncReadExt::read(&mut client, &mut [0]).await.unwrap_or(0), 0);
    Ok(())
}

#[tokio::test]
async fn metrics_count_sign_ins_and_edits_by_outcome() -> TestResult {
    let world = World::start().await?;
    let kari = world.signed_in("mentor").await?;
    kari.rename("Karianne").await?;
    kari.sync().await?;
    world.phone().await?.sign_in("mentor@example.org", PASSWORD).await.unwrap_err();
    for name in [
        r#"sign_ins_total{outcome="ok"}"#,
        r#"sign_ins_total{outcome="invalid_credentials"}"#,
        r#"edits_total{outcome="ok"}"#,
    ] {
        assert_eq!(world.metric(&format!("meander_{name}")).await?, 1);
    }
    Ok(())
}

#[tokio::test]
async fn an_import_of_ten_million_empty_rows_is_refused_at_the_limit() -> TestResult {
    let world = World::start().await?;
    let admin = world.signed_in_on(Surface::Admin, "admin").await?;
    let request = admin
        .request("POST", &format!("/v1/organizations/{}/import", world.organization()))
        .await?;
    let body = format!(r#"{{"rows":[{}{{}}]}}"#, "{},".repeat(10_000_000));
    let refusal = world.send(request.header("content-type", "application/json").body(body)).await;
    assert_eq!(refusal, Err(Limit::RosterRows.into()));
    Ok(())
}

#[tokio::test]
async fn a_database_elsewhere_that_offers_no_tls_hears_nothing_in_plain_text() -> TestResult {
    use tokio::io::AsyncReadExt;
    const TLS_REQUEST: [u8; 8] = [0, 0, 0, 8, 4, 210, 22, 47];
    for (mode, is_plain) in [("", false), ("&sslmode=prefer", false), ("&sslmode=disable", true)] {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
        let folder = tempfile::tempdir()?;
        let mut config = meander_server::Config::new(folder.path().join("data"));
        // The name is never looked up, and makes it a host elsewhere.
        let port = listener.local_addr()?.port();
        config.database_url =
            Some(format!("postgres://me@db.example.org:{port}/db?hostaddr=127.0.0.1{mode}").into());
        let hears_a_user = async {
            loop {
                let (mut socket, mut first) = (listener.accept().await.unwrap().0, [0; 8]);
                socket.read_exact(&mut first).await.unwrap();
                if first != TLS_REQUEST {
                    return;
                }
                socket.write_all(b"N").await.unwrap();
                if socket.read(&mut first).await.is_ok_and(|count| count > 0) {
                    return;
                }
            }
        };
        tokio::select! {
            biased;
            () = hears_a_user => assert!(is_plain, "{mode}"),
            opened = Operator::open(config) => {
                let refusal = format!("{:#}", opened.err().unwrap());
                assert!(!is_plain && refusal.contains("sslmode=disable"), "{mode}: {refusal}");
            }
        }
    }
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_TEST_POSTGRES, where the role `postgres` needs no password"]
async fn a_role_that_passes_row_security_by_is_named_at_the_start_and_by_the_check() -> TestResult {
    let mut world = World::start().await?;
    assert_eq!(world.faults().await?, [""; 0]);
    let mut url: Url = world.database.url().unwrap().parse()?;
    url.set_username("postgres").unwrap();
    let role = format!("hosted_{}", Uuid::new_v4().simple());
    Database::Postgres(url.clone())
        .query(&format!("CREATE ROLE {role} LOGIN BYPASSRLS IN ROLE meander"))
        .await?;
    for name in [&role, "postgres"] {
        url.set_username(name).unwrap();
        world.config.database_url = Some(url.to_string().into());
        assert_eq!(world.faults().await?, ["database_url"]);
    }
    world.restart_server().await?;
    assert!(World::server_log().contains("passes row-level security by"));
    Ok(())
}
