//! A server in a process of its own, and devices on it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};

use meander_core::platform::desktop::{SecretFolder, SimulatedSensor};
use meander_core::{Meander, Options, Platform, Url};
use meander_server::{Config, Operator, Server};
use meander_tests::Database;
use tempfile::TempDir;

use crate::measure::cpu_time;
use crate::proxy::Proxy;

pub struct Rig {
    pub url: Url,
    pub password: String,
    pub database: Database,
    pub server: Child,
    _folder: TempDir,
}

#[derive(Default)]
pub struct Setup<'a> {
    /// Even if PostgreSQL is there.
    pub is_sqlite: bool,
    pub before_database: Option<&'a Proxy>,
    pub before_server: Option<&'a Proxy>,
}

/// Signing in is not what is measured, so hashing is made cheap.
fn config(folder: &str, database_url: &str) -> Config {
    let mut config = Config::new(folder);
    config.listen.set_port(0);
    config.password_cost = 4;
    config.database_url = (!database_url.is_empty()).then(|| database_url.into());
    config
}

pub async fn serve(folder: &str, database_url: &str, public_url: &str) -> Result<()> {
    let mut config = config(folder, database_url);
    config.public_url = public_url.parse().ok();
    let server = Server::start(config).await?;
    println!("http://{}", server.address());
    std::future::pending().await
}

impl Rig {
    /// With the sample's three, and `members` further peer mentors.
    pub async fn start(members: u32) -> Result<Self> {
        Self::start_with(members, Setup::default()).await
    }

    pub async fn start_with(members: u32, setup: Setup<'_>) -> Result<Self> {
        let folder = TempDir::new()?;
        let database = if setup.is_sqlite {
            Database::Sqlite(folder.path().join("meander.db"))
        } else {
            Database::create(folder.path().to_owned()).await?
        };
        let path = folder.path().to_str().context("the path is not UTF-8")?;
        let mut database_url = database.url().unwrap_or_default().to_owned();
        let sample = Operator::open(config(path, &database_url)).await?.sample(members).await?;
        if let (Some(proxy), Database::Postgres(url)) = (setup.before_database, &database) {
            proxy.lead_to(url.port().context("the database has no port")?);
            database_url = format!("postgres://{}@{}{}", url.username(), proxy.address, url.path());
        }
        let public_url = setup.before_server.map(|it| format!("http://{}", it.address));
        // A device that is built as phones build it must not slow the server down with it.
        let program = std::env::var_os("MEANDER_BENCH_SERVER").map(Into::into);
        let mut server = Command::new(program.map_or_else(std::env::current_exe, Ok)?)
            .args(["serve", path, &database_url, public_url.as_deref().unwrap_or_default()])
            .stdout(Stdio::piped())
            .spawn()?;
        let mut output = BufReader::new(server.stdout.take().context("no output")?).lines();
        let mut url: Url = output.next().context("the server failed")??.parse()?;
        if let Some((proxy, public_url)) = setup.before_server.zip(public_url) {
            proxy.lead_to(url.port().context("the server has no port")?);
            url = public_url.parse()?;
        }
        let password = sample.password.expose().to_owned();
        Ok(Self { url, password, database, server, _folder: folder })
    }

    pub fn database_name(&self) -> &'static str {
        if self.database.url().is_some() { "PostgreSQL" } else { "SQLite" }
    }

    /// Lets the further members sign in too.
    pub async fn share_password(&self) -> Result<()> {
        let share = "INSERT INTO passwords SELECT id, (SELECT MIN(hash) FROM passwords) FROM users WHERE email LIKE 'member%'";
        self.database.query(share).await.map(drop)
    }

    /// What the server's process has used, with PostgreSQL's if that is its database.
    pub fn cpu_time(&self) -> Result<Duration> {
        let is_counted = |stat: &String| {
            stat.starts_with(&format!("{} ", self.server.id()))
                || (stat.contains(" (postgres) ") && self.database.url().is_some())
        };
        let processes = std::fs::read_dir("/proc")?.flatten();
        let stats = processes.filter_map(|it| std::fs::read_to_string(it.path().join("stat")).ok());
        stats.filter(is_counted).map(|stat| cpu_time(&stat)).sum()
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
    pub options: Options,
    platform: Platform,
    _folder: TempDir,
}

pub fn platform(folder: &str) -> Platform {
    let mut platform = Platform::new(Arc::new(SecretFolder::new(folder)));
    platform.biometrics = Some(Arc::new(SimulatedSensor::default()));
    platform
}

impl Device {
    pub async fn sign_in(server: Url, name: &str, password: &str) -> Result<Self> {
        let folder = TempDir::new()?;
        let options = Options::new(server, folder.path().to_string_lossy());
        let platform = platform(&options.folder);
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
