//! What an operator runs.

use std::path::Path;

use meander_tests::{TestResult, World, bytes_in, copy_folder, required};
use serde_json::json;
use tokio::io::{AsyncBufReadExt, BufReader};

use crate::shell::{Shell, TODAY, meander, program, serve};

/// The flags that name the world's server.
fn state_of(world: &World) -> String {
    let url = world.database.url().map(|url| format!(" --database-url {url}"));
    format!("--data {}{}", world.config.data.display(), url.unwrap_or_default())
}

#[tokio::test]
async fn check_names_the_service_to_mend_and_needs_no_system_certificates() -> TestResult {
    let world = World::start().await?;
    let check = async |impact_url: &str| {
        let mut command = meander();
        command.args(["server", "check", "--data"]).arg(&world.config.data);
        command.args(world.database.url().map(|url| format!("--database-url={url}")));
        command.envs([
            ("SSL_CERT_FILE", "/dev/null"),
            ("SSL_CERT_DIR", "/nowhere"),
            ("MEANDER_SERVER_IMPACT_URL", impact_url),
        ]);
        let output = command.output().await.unwrap();
        (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let role = world.database.url().map_or("", |_| "database_url: ok\n");
    let url = world.url("/healthz").to_string();
    assert_eq!(
        check(&url).await,
        (
            Some(0),
            format!(
                "database: ok\nkeys_file: ok\nendings_file: ok\n{role}data: ok\nimpact_url: ok\n"
            )
        )
    );
    let (status, report) = check(&url.replace("http:", "ftp:")).await;
    assert!(
        status == Some(1) && report.contains("database: ok") && report.contains("scheme"),
        "{report}"
    );
    Ok(())
}

#[tokio::test]
async fn move_makes_no_database_in_a_folder_that_has_none() -> TestResult {
    let folder = tempfile::tempdir()?;
    let mut command = meander();
    command.args(["server", "move", "--to", "postgres:///unused", "--data"]).arg(folder.path());
    let complaint = String::from_utf8(command.output().await?.stderr)?;
    assert!(complaint.contains("meander.db to move"), "{complaint}");
    assert_eq!(std::fs::read_dir(folder.path())?.count(), 0);
    Ok(())
}

#[tokio::test]
async fn an_operator_backs_up_while_serving_restores_and_recovers_an_admin() -> TestResult {
    let mut world = World::start().await?;
    let (operator, state, file) =
        (Shell::new(world.new_folder()), state_of(&world), world.new_folder());
    world.enrol_codes(&world.signed_in("admin").await?).await?;
    let said = operator
        .command(&format!("server backup {state} --out {}", file.display()))
        .output()
        .await?;
    assert!(String::from_utf8(said.stdout)?.contains("It holds no keys"));
    world.deactivate("mentor").await?;

    let restore = format!("server restore {state} --from {}", file.display());
    assert!(
        operator.run(&restore).await?["error"]["message"].to_string().contains("stop the server")
    );
    world.stop_for_a_restore().await?;
    assert_ne!(operator.ok(&restore).await?["endings_applied"], 0);
    world.restart_server().await?;
    assert!(world.signed_in("mentor").await.is_err());

    let recover = |name| {
        format!("server recover-admin {state} --email {name}@example.org --reason Lost~phone")
    };
    assert_eq!(operator.run(&recover("coordinator")).await?["error"]["code"], "invalid_argument");
    assert_eq!(operator.ok(&recover("admin")).await?["removed"], json!(["one_time_codes"]));
    Ok(())
}

#[tokio::test]
async fn check_and_backup_change_no_older_database_and_make_none() -> TestResult {
    let folder = tempfile::tempdir()?;
    let operator = Shell::new(folder.path().join("home"));
    let (data, out) = (folder.path().join("data"), folder.path().join("backup"));
    let check = format!("server check --data {}", data.display());
    for line in
        [&check, &format!("server backup --data {} --out {}", data.display(), out.display())]
    {
        assert!(operator.run(line).await?.to_string().contains("there is no"));
        assert!(!data.exists() && !out.exists());
    }
    for format in ["1", "2"] {
        let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/formats").join(format);
        copy_folder(&fixture, &data)?;
        std::fs::copy(fixture.join("meander.db"), data.join("meander.db"))?;
        let before = bytes_in(&data);
        operator.ok(&check).await?;
        assert!(bytes_in(&data) == before && !data.with_extension("endings").exists(), "{format}");
        std::fs::remove_dir_all(&data)?;
    }
    Ok(())
}

#[tokio::test]
#[ignore = "needs MEANDER_SMALL_DISK"]
async fn a_full_disk_fails_readiness_and_the_check_until_there_is_room() -> TestResult {
    let world = World::start().await?;
    let disk = tempfile::tempdir_in(required("MEANDER_SMALL_DISK"))?;
    let data = disk.path().join("data").display().to_string();
    let (_server, url) = serve(&["--data", &data]).await?;
    let health = async || {
        let check = meander().args(["server", "check", "--data", &data]).output().await?;
        TestResult::Ok((
            world.http.get(format!("{url}/readyz")).send().await?.status().is_success(),
            check.status.success(),
        ))
    };
    assert_eq!(health().await?, (true, true));
    assert!(std::fs::write(disk.path().join("filler"), vec![1; 32 << 20]).is_err());
    assert_eq!(health().await?, (false, false));
    std::fs::remove_file(disk.path().join("filler"))?;
    assert_eq!(health().await?, (true, true));
    Ok(())
}

#[cfg(unix)]
#[tokio::test]
async fn a_server_that_runs_out_of_descriptors_says_so() -> TestResult {
    let folder = tempfile::tempdir()?;
    let mut limited = program("sh");
    limited.args([
        "-c",
        r#"ulimit -n 64 && exec "$0" server serve --listen 127.0.0.1:0 --data "$1""#,
        TODAY,
    ]);
    let mut server = limited.arg(folder.path().join("data")).spawn()?;
    let line = BufReader::new(server.stdout.take().unwrap()).lines().next_line().await?.unwrap();
    let address = line.rsplit('/').next().unwrap();
    let _held: Vec<_> =
        (0..80).map(|_| std::net::TcpStream::connect(address)).collect::<Result<_, _>>()?;

    let mut log = BufReader::new(server.stderr.take().unwrap()).lines();
    let told =
        async { while !log.next_line().await.unwrap().unwrap().contains("limit on open files") {} };
    Ok(tokio::time::timeout(std::time::Duration::from_secs(60), told).await?)
}

#[cfg(unix)]
#[tokio::test]
async fn a_data_folder_that_is_open_to_all_shows_them_no_personal_data() -> TestResult {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir()?;
    let data = folder.path().join("data");
    std::fs::create_dir(&data)?;
    std::fs::set_permissions(&data, PermissionsExt::from_mode(0o755))?;
    let sample = meander().args(["server", "sample", "--data"]).arg(&data).output().await?;
    assert!(sample.status.success());
    for name in ["meander.db", "keys.json", "avatars"] {
        assert_eq!(data.join(name).metadata()?.permissions().mode() & 0o077, 0, "{name}");
    }
    Ok(())
}
