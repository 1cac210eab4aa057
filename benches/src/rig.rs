//! A server in a process of its own, and devices on it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result};

use meander_core::platform::desktop::{SecretFolder, SimulatedSensor};
use meander_core::{Meander, Options, Platform, Url};
use meander_domain::wire::PROTOCOL;
use tempfile::TempDir;

use crate::proxy::Proxy;

pub struct Rig {
    pub url: Url,
    pub password: String,
    pub server: Child,
    #[cfg_attr(
        not(feature = "server"),
        expect(dead_code, reason = "it is held until the server ends")
    )]
    pub folder: TempDir,
}

impl Rig {
    /// With the sample's three, and `members` further peer mentors.
    pub fn start(members: u32) -> Result<Self> {
        Self::start_with([members, 0], TempDir::new()?, "", None)
    }

    /// On SQLite if `database_url` is empty.
    pub fn start_with(
        [members, associations]: [u32; 2],
        folder: TempDir,
        database_url: &str,
        front: Option<&Proxy>,
    ) -> Result<Self> {
        let path = folder.path().to_str().context("the path is not UTF-8")?;
        let public_url = front.map(|it| format!("http://{}", it.address)).unwrap_or_default();
        let program = std::env::var_os("MEANDER_BENCH_SERVER").context(
            "MEANDER_BENCH_SERVER must name this program as built with the feature `server`",
        )?;
        let mut server = Command::new(program)
            .args([
                "serve",
                path,
                &members.to_string(),
                &associations.to_string(),
                database_url,
                &public_url,
            ])
            .stdout(Stdio::piped())
            .spawn()?;
        let mut output = BufReader::new(server.stdout.take().context("no output")?).lines();
        let mut line = || anyhow::Ok(output.next().context("the server failed")??);
        let (password, mut url) = (line()?, Url::parse(&line()?)?);
        if let Some(proxy) = front {
            proxy.lead_to(url.port().context("the server has no port")?);
            url = public_url.parse()?;
        }
        Ok(Self { url, password, server, folder })
    }

    pub async fn device(&self, name: &str) -> Result<Device> {
        let device = Device::sign_in(self.url.clone(), name, &self.password).await?;
        device.app.sync().await?;
        Ok(device)
    }

    /// A coordinator and a peer mentor, when the one has sent the other so many.
    pub async fn with_assignments(&self, count: u32) -> Result<(Device, Device)> {
        let (reader, sender) = (self.device("mentor").await?, self.device("coordinator").await?);
        let to = reader.app.state().identity().context("not signed in")?.user.id;
        for sent in 1..=count {
            sender.app.send_titled_assignment(to, "Besøk", vec![7; 200]).await?;
            if sent % 250 == 0 || sent == count {
                sender.app.sync().await?;
            }
        }
        reader.app.sync().await?;
        sender.app.sync().await?;
        Ok((sender, reader))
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
            .json(&serde_json::json!({ "cursor": cursor, "protocol": PROTOCOL }));
        Ok(request.send().await?.error_for_status()?.bytes().await?.into())
    }
}

pub fn http() -> Result<reqwest::Client> {
    Ok(reqwest::Client::builder().no_proxy().build()?)
}
