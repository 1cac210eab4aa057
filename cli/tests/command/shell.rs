//! Runs the command, with a home of its own.

use std::path::PathBuf;
use std::process::Stdio;

use meander_tests::{TestResult, World};
use serde_json::Value;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, Command};

pub const TODAY: &str = env!("CARGO_BIN_EXE_meander");

pub fn meander() -> Command {
    program(TODAY)
}

pub fn program(path: &str) -> Command {
    let mut command = Command::new(path);
    command
        .env("MEANDER_KEYSTORE", "file")
        .env("LANGUAGE", "en")
        .kill_on_drop(true)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

/// Starts `server serve`, and returns it with its URL.
pub async fn serve(arguments: &[&str]) -> TestResult<(Child, String)> {
    serve_with(TODAY, arguments).await
}

pub async fn serve_with(path: &str, arguments: &[&str]) -> TestResult<(Child, String)> {
    let mut server = program(path)
        .args(["server", "serve", "--listen", "127.0.0.1:0"])
        .args(arguments)
        .stderr(Stdio::null())
        .spawn()?;
    let line = BufReader::new(server.stdout.take().unwrap()).lines().next_line().await?.unwrap();
    Ok((server, line.strip_prefix("listening on ").unwrap().to_owned()))
}

#[derive(Clone)]
pub struct Shell {
    pub home: PathBuf,
    pub keystore: &'static str,
    pub program: String,
}

impl Shell {
    pub fn new(home: PathBuf) -> Self {
        Self { home, keystore: "file", program: TODAY.to_owned() }
    }

    pub async fn logged_in(world: &World, name: &str, surface: &str) -> TestResult<Self> {
        let shell = Self::new(world.new_folder());
        shell.login(world, name, surface).await?;
        Ok(shell)
    }

    pub async fn login(&self, world: &World, name: &str, surface: &str) -> TestResult {
        let line = format!(
            "login --server {} --email {name}@example.org --surface {surface}",
            world.url("/")
        );
        let status = self.typing(&format!("{}\r\n", world.password_of(name)), &line).await?;
        assert!(status["last_synced_at"].is_string(), "{status}");
        Ok(())
    }

    /// Words are split at spaces, and `~` stands for a space within one.
    pub fn command(&self, line: &str) -> Command {
        let mut command = program(&self.program);
        command
            .env("MEANDER_KEYSTORE", self.keystore)
            .arg("--home")
            .arg(&self.home)
            .args(line.split(' ').map(|word| word.replace('~', " ")));
        command
    }

    pub async fn run(&self, line: &str) -> TestResult<Value> {
        self.typing("", line).await
    }

    /// The one JSON object that it prints. It must exit with 1 if that is an error, and else with 0.
    pub async fn typing(&self, input: &str, line: &str) -> TestResult<Value> {
        let mut child = self.command(&format!("--json {line}")).spawn()?;
        child.stdin.take().unwrap().write_all(input.as_bytes()).await.ok();
        let output = child.wait_with_output().await?;
        let json: Value =
            serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{line}: {output:?}"));
        assert_eq!(output.status.code(), Some(json["error"].is_object().into()), "{line}: {json}");
        Ok(json)
    }

    /// As [`Shell::run`], for a command that must succeed.
    pub async fn ok(&self, line: &str) -> TestResult<Value> {
        let json = self.run(line).await?;
        assert!(json["error"].is_null(), "{line}: {json}");
        Ok(json)
    }

    /// A file beside the store, with this content.
    pub fn file(&self, content: impl AsRef<[u8]>) -> String {
        let path = self.home.join(uuid::Uuid::new_v4().to_string());
        std::fs::write(&path, content).unwrap();
        path.display().to_string()
    }
}
