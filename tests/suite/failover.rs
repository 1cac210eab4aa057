//! Two instances of the real command, on a PostgreSQL of the test's own.

use std::cell::Cell;
use std::os::unix::fs::PermissionsExt;

use tokio::process::Command;

use crate::prelude::*;

const PEOPLE: usize = 4;
const PAUSES: usize = 15;

struct Cluster {
    port: ReservedPort,
    folder: tempfile::TempDir,
}

impl Cluster {
    fn create() -> TestResult<Self> {
        let cluster = Self { port: ReservedPort::pick(), folder: tempfile::TempDir::new()? };
        std::fs::set_permissions(cluster.folder.path(), PermissionsExt::from_mode(0o777))?;
        cluster.run("initdb", &["--auth=trust", "--no-sync"]);
        cluster.crash_and_start();
        Ok(cluster)
    }

    fn crash_and_start(&self) {
        let options = format!("-p {} -h 127.0.0.1 -k ''", self.port.address.port());
        self.run(
            "pg_ctl",
            &["restart", "--mode=immediate", "--log=/dev/null", "--options", &options],
        );
    }

    fn run(&self, program: &str, arguments: &[&str]) {
        let mut command = std::process::Command::new("runuser");
        command.args([
            "-u",
            "postgres",
            "--",
            &format!("{}/{program}", required("MEANDER_POSTGRES_BIN")),
        ]);
        let output = command
            .env("PGDATA", self.folder.path().join("data"))
            .args(arguments)
            .current_dir("/")
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.run("pg_ctl", &["stop", "--mode=immediate"]);
    }
}

#[tokio::test]
#[ignore = "needs MEANDER_POSTGRES_BIN, MEANDER_BIN and root"]
async fn no_edit_is_lost_or_doubled_while_an_instance_is_killed_and_postgresql_crashes()
-> TestResult {
    let cluster = Cluster::create()?;
    let url = format!("postgres://postgres@{}/postgres", cluster.port.address);
    let mut world =
        World::start_with(0, |config| config.database_url = Some(url.as_str().into())).await?;
    world.database = Database::Postgres(url.parse()?);
    let mut phones = Vec::new();
    for number in 0..PEOPLE {
        phones.push(world.joined(&format!("ola{number}"), json!({})).await?);
    }
    world.stop_server().await?;

    let ports = [ReservedPort::pick(), ReservedPort::pick()];
    let mut instances = Vec::new();
    for port in &ports {
        let mut serve = Command::new(required("MEANDER_BIN"));
        serve.args(["server", "serve", "--data"]).arg(&world.config.data).envs([
            ("MEANDER_SERVER_LISTEN", port.address.to_string()),
            ("MEANDER_SERVER_DATABASE_URL", url.clone()),
            ("MEANDER_SERVER_PUBLIC_URL", world.url("/").into()),
        ]);
        instances.push(port.serve(&mut serve).await);
    }

    let rounds = Cell::new(0);
    let edit = async |phone: &Phone| -> Result<()> {
        for _ in 0..PAUSES {
            phone.pause(None, None).await?;
            phone.resume().await?;
            rounds.set(rounds.get() + 1);
            world.link.lead_to(Some(ports[rounds.get() % 2].address));
            phone
                .sync()
                .await
                .or_else(|error| if error.is_retryable() { Ok(()) } else { Err(error) })?;
        }
        Ok(())
    };
    let faults = async {
        eventually("a third of the edits", async || rounds.get() >= PEOPLE * PAUSES / 3).await;
        instances[0].start_kill().unwrap();
        eventually("two thirds", async || rounds.get() >= PEOPLE * PAUSES * 2 / 3).await;
        cluster.crash_and_start();
    };
    let (a, b, c, d, ()) = tokio::join!(
        edit(&phones[0]),
        edit(&phones[1]),
        edit(&phones[2]),
        edit(&phones[3]),
        faults
    );
    a.and(b).and(c).and(d)?;

    world.link.lead_to(Some(ports[1].address));
    for phone in &phones {
        eventually("a sync", async || phone.sync().await.is_ok()).await;
        let logged = format!(
            "SELECT COUNT(*) FROM audit_log WHERE subject_id = '{}' AND action = 'membership.changed'
             AND after_values LIKE '%paused_by%'",
            phone.id()
        );
        assert_eq!((phone.state().name(), phone.outbox().await?.len()), ("active", 0));
        assert_eq!(world.stored(&logged).await?, (2 * PAUSES).to_string());
    }
    Ok(())
}
