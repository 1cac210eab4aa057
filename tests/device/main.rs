//! The main path and the stored formats, against a server in a process of its own.

#![allow(clippy::unwrap_used, reason = "a test may panic")]

use std::collections::HashMap;
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::Result;
use meander_core::platform::{BiometricKey, PlatformError, SecretStore};
use meander_core::{Meander, MemberQuery, Options, Platform, ProfileEdit, Timestamp};
use parking_lot::Mutex;
use serde_json::Value;
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::Command;

#[derive(Default)]
struct Secrets(Mutex<HashMap<String, Vec<u8>>>);

impl SecretStore for Secrets {
    fn get(&self, name: String) -> Result<Option<Vec<u8>>, PlatformError> {
        Ok(self.0.lock().get(&name).cloned())
    }

    fn set(&self, name: String, value: Vec<u8>) -> Result<(), PlatformError> {
        self.0.lock().insert(name, value);
        Ok(())
    }

    fn delete(&self, name: String) -> Result<(), PlatformError> {
        self.0.lock().remove(&name);
        Ok(())
    }
}

#[tokio::test]
#[ignore = "needs MEANDER_BIN"]
async fn an_edit_and_an_assignment_cross_between_two_devices() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let server = |arguments: &[&str]| {
        let mut command = Command::new(std::env::var("MEANDER_BIN").unwrap());
        command.arg("server").args(arguments).arg("--data").arg(folder.path().join("server"));
        command.stdout(Stdio::piped()).stderr(Stdio::null()).kill_on_drop(true).spawn()
    };
    let sample: Value =
        serde_json::from_slice(&server(&["sample"])?.wait_with_output().await?.stdout)?;
    let mut serving = server(&["serve", "--listen", "127.0.0.1:0"])?;
    let announcement =
        BufReader::new(serving.stdout.take().unwrap()).lines().next_line().await?.unwrap();
    let signed_in = async |name: &str| -> Result<Meander> {
        let url = announcement.rsplit(' ').next().unwrap().parse()?;
        let options = Options::new(url, folder.path().join(name).to_string_lossy());
        let meander = Meander::open(options, Platform::new(Arc::new(Secrets::default()))).await?;
        meander
            .sign_in(&format!("{name}@example.org"), sample["password"].as_str().unwrap())
            .await?;
        Ok(meander)
    };

    let kari = signed_in("mentor").await?;
    kari.update_profile(ProfileEdit::default().first_name("Åse")).await?;
    kari.sync().await?;
    let torstein = signed_in("coordinator").await?;
    torstein.sync().await?;
    let found = torstein.members(MemberQuery::default().search("ÅSE")).await?.members;
    let id = torstein.send_assignment(found[0].id, vec![7; 700_000]).await?;
    torstein.sync().await?;
    kari.sync().await?;
    assert_eq!(kari.open_assignment(id).await?.content, vec![7; 700_000]);
    Ok(())
}

/// Gives back the key that a fixture's lock was put on.
struct Sensor(Vec<u8>);

#[async_trait::async_trait]
impl BiometricKey for Sensor {
    async fn wrap(&self, _: String, _: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        Err(PlatformError::Invalidated)
    }

    async fn unwrap(&self, _: String, _: Vec<u8>) -> Result<Vec<u8>, PlatformError> {
        Ok(self.0.clone())
    }

    fn delete(&self, _: String) -> Result<(), PlatformError> {
        Ok(())
    }
}

#[tokio::test]
async fn every_formats_device_opens_with_no_server() -> Result<()> {
    let formats: Vec<_> =
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../formats"))?.collect();
    assert!(!formats.is_empty());
    for fixture in formats {
        let fixture = fixture?.path();
        let about: Value = serde_json::from_slice(&std::fs::read(fixture.join("about.json"))?)?;
        let folder = tempfile::tempdir()?;
        for file in std::fs::read_dir(fixture.join("device"))?.flatten() {
            std::fs::copy(file.path(), folder.path().join(file.file_name()))?;
        }
        let secrets = Secrets::default();
        for (name, value) in about["secrets"].as_object().unwrap() {
            secrets.set(
                name.clone(),
                meander_domain::crypto::decode(value.as_str().unwrap()).unwrap(),
            )?;
        }
        let then = SystemTime::from(about["written_at"].as_str().unwrap().parse::<Timestamp>()?);
        let options =
            Options::new("https://server.invalid".parse()?, folder.path().to_string_lossy());
        let mut platform = Platform::new(Arc::new(secrets));
        let key = about["behind_the_lock"].as_str().and_then(meander_domain::crypto::decode);
        platform.biometrics = key.map(|key| Arc::new(Sensor(key)) as _);
        let kari = Meander::open_with_clock(options, platform, Arc::new(move || then)).await?;
        if kari.has_biometric_lock() {
            kari.unlock().await?;
        }

        assert_eq!(kari.members(MemberQuery::default().search("Karianne")).await?.total, 1);
        let assignment = kari.assignments().await?[0].id;
        assert_eq!(kari.open_assignment(assignment).await?.content, b"Per Hansen, Storgata 1");
    }
    Ok(())
}
