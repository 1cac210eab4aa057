//! What an operator runs.

use meander_tests::{TestResult, World};

use crate::shell::meander;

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
    let url = world.url("/healthz").to_string();
    assert_eq!(
        check(&url).await,
        (Some(0), "database: ok\nkeys_file: ok\nimpact_url: ok\n".to_owned())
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
