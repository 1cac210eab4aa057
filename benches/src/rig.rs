//! A server in a process of its own, and devices on it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result};
use meander_core::platform::desktop::SecretFolder;
use meander_core::{Meander, Options, Platform, Url};
use meander_server::{Config, Operator, Server};
use meander_tests::Database;
use tempfile::TempDir;

pub struct Rig {
    pub url: Url,
    pub password: String,
    pub database: Database,
    pub server: Child,
    _folder: TempDir,
}

/// Signing in is not what is measured, so hashing is made cheap.
fn config(folder: &str, database_url: &str) -> Config {
    let mut config = Config::new(folder);
    config.listen.set_port(0);
    config.password_cost = 4;
    config.database_url = (!database_url.is_empty()).then(|| database_url.into());
    config
}

pub async fn serve(folder: &str, database_url: &str) -> Result<()> {
    let server = Server::start(config(folder, database_url)).await?;
    println!("http://{}", server.address());
    std::future::pending().await
}

impl Rig {
    /// With the sample's three, and `members` further peer mentors.
    pub async fn start(members: u32) -> Result<Self> {
        let folder = TempDir::new()?;
        let database = Database::create(folder.path().to_owned()).await?;
        let path = folder.path().to_str().context("the path is not UTF-8")?;
        let database_url = database.url().unwrap_or_default();
        let sample = Operator::open(config(path, database_url)).await?.sample(members).await?;
        let mut server = Command::new(std::env::current_exe()?)
            .args(["serve", path, database_url])
            .stdout(Stdio::piped())
            .spawn()?;
        let url = BufReader::new(server.stdout.take().context("no output")?)
            .lines()
            .next()
            .context("the server failed")??
            .parse()?;
        Ok(Self {
            url,
            password: sample.password.expose().to_owned(),
            database,
            server,
            _folder: folder,
        })
    }

    pub async fn device(&self, name: &str) -> Result<Device> {
        let device = Device::sign_in(self.url.clone(), name, &self.password).await?;
        device.app.sync().await?;
        Ok(device)
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).ok();
    }
}

pub struct Device {
    pub app: Meander,
    options: Options,
    platform: Platform,
    _folder: TempDir,
}

impl Device {
    pub async fn sign_in(server: Url, name: &str, password: &str) -> Result<Self> {
        let folder = TempDir::new()?;
        let options = Options::new(server, folder.path().to_string_lossy());
        let platform = Platform::new(Arc::new(SecretFolder::new(folder.path())));
        let app = Meander::open(options.clone(), platform.clone()).await?;
        app.sign_in(&format!("{name}@example.org"), password).await?;
        Ok(Self { app, options, platform, _folder: folder })
    }

    pub async fn open_again(&self) -> Result<Meander> {
        Ok(Meander::open(self.options.clone(), self.platform.clone()).await?)
    }

    /// Posts to the sync route as the library would, and returns the reply's bytes.
    pub async fn post_sync(&self, http: &reqwest::Client, cursor: Option<&str>) -> Result<Vec<u8>> {
        let url = self.options.server.join("/v1/sync")?;
        let headers = self.app.authorize("POST", url.clone()).await?.headers();
        let request = http
            .post(url)
            .headers((&headers).try_into()?)
            .json(&serde_json::json!({ "cursor": cursor }));
        Ok(request.send().await?.error_for_status()?.bytes().await?.into())
    }
}

pub fn http() -> Result<reqwest::Client> {
    Ok(reqwest::Client::builder().no_proxy().build()?)
}
