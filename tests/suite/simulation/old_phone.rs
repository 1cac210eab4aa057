//! A device that runs the first release's own command.

use std::path::PathBuf;
use std::process::Stdio;

use tokio::io::AsyncWriteExt;

use crate::prelude::*;

pub struct OldPhone {
    pub program: String,
    pub home: PathBuf,
}

impl OldPhone {
    /// The error's code, or `ok`.
    pub async fn run(&self, arguments: &[&str], input: &str) -> TestResult<String> {
        let mut command = tokio::process::Command::new(&self.program);
        command
            .env("MEANDER_KEYSTORE", "file")
            .arg("--json")
            .arg("--home")
            .arg(&self.home)
            .args(arguments);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        child.stdin.take().unwrap().write_all(input.as_bytes()).await.ok();
        let printed: Value = serde_json::from_slice(&child.wait_with_output().await?.stdout)?;
        Ok(printed["error"]["code"].as_str().unwrap_or("ok").to_owned())
    }

    pub async fn sign_in(&self, world: &World, name: &str) -> TestResult {
        let email = format!("{name}@example.org");
        let server = world.url("/");
        let login = ["login", "--server", server.as_str(), "--email", &email];
        assert_eq!(self.run(&login, world.password_of(name)).await?, "ok");
        Ok(())
    }
}
