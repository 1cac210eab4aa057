//! A sample server that either release can serve, at a URL that stays.

use std::path::PathBuf;

use meander_tests::{Link, Mail, TestResult, eventually};
use serde_json::Value;
use tempfile::TempDir;
use tokio::process::Child;

use crate::shell::{Shell, serve_with};

pub struct Installation {
    pub url: String,
    pub sample: Value,
    link: Link,
    server: Option<Child>,
    database_flags: Vec<String>,
    folder: TempDir,
}

impl Installation {
    pub async fn start(program: &str) -> TestResult<Self> {
        let folder = TempDir::new()?;
        let link = Link::start();
        let data = folder.path().join("data");
        let mut database_flags = vec!["--data".to_owned(), data.display().to_string()];
        if let Some(url) = meander_tests::Database::create(data).await?.url() {
            database_flags.extend(["--database-url".to_owned(), url.to_owned()]);
        }
        let mut installation = Self {
            url: format!("http://{}", link.address),
            sample: Value::Null,
            link,
            server: None,
            database_flags,
            folder,
        };
        let line = format!("server sample {}", installation.database_flags.join(" "));
        installation.sample = installation.shell(program).ok(&line).await?;
        installation.serve(program).await?;
        Ok(installation)
    }

    /// Stops the server, and starts `program` on the same data.
    pub async fn serve(&mut self, program: &str) -> TestResult {
        if let Some(mut old) = self.server.take() {
            old.kill().await?;
        }
        let mut flags: Vec<&str> = self.database_flags.iter().map(String::as_str).collect();
        flags.extend(["--public-url", &self.url]);
        let (server, address) = serve_with(program, &flags).await?;
        self.link.lead_to(address.trim_start_matches("http://").parse().ok());
        self.server = Some(server);
        Ok(())
    }

    pub fn shell(&self, program: &str) -> Shell {
        let home = self.folder.path().join(uuid::Uuid::new_v4().to_string());
        Shell { program: program.to_owned(), ..Shell::new(home) }
    }

    pub fn password(&self) -> &str {
        self.sample["password"].as_str().unwrap()
    }

    pub async fn log_in(&self, program: &str, name: &str, surface: &str) -> TestResult<Shell> {
        let shell = self.shell(program);
        let line =
            format!("login --server {} --email {name}@example.org --surface {surface}", self.url);
        let status = shell.typing(self.password(), &line).await?;
        assert_eq!(status["state"], "active", "{status}");
        Ok(shell)
    }

    /// The command that accepts the invitation of `NAME@example.org`, once that has been mailed.
    pub async fn accepting(&self, name: &str) -> String {
        let folder: PathBuf = self.folder.path().join("data/mail");
        let link = || {
            let all = Mail::all_in(&folder);
            let theirs = all.iter().filter(|it| it.to == format!("{name}@example.org"));
            theirs.filter_map(Mail::link).next_back().map(String::from)
        };
        eventually("the invitation", async || link().is_some()).await;
        format!("accept --server {} --invitation {}", self.url, link().unwrap())
    }
}
