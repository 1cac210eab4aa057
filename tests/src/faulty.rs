//! A phone's services, each of which can be made to fail.

use std::collections::{HashMap, HashSet};
use std::thread::ThreadId;

use meander_core::platform::desktop::SimulatedSensor;
use meander_core::platform::{
    BiometricKey, DeviceKeys, KeyAliases, KeyPurpose, LogLevel, LogSink, PlatformError,
    SecretStore, SoftwareKeys,
};
use meander_domain::crypto::sha256;
use parking_lot::Mutex;

use crate::Gate;

type Outcome<T> = Result<T, PlatformError>;

#[derive(Default)]
pub struct Secrets {
    pub items: Mutex<HashMap<String, Vec<u8>>>,
    pub is_unavailable: Mutex<bool>,
    pub is_read_only: Mutex<bool>,
    /// How many of the next reads wrongly say "absent".
    pub false_absences: Mutex<u32>,
    /// The items that cannot be read until they are deleted.
    pub broken: Mutex<HashSet<String>>,
    /// The threads that have asked for anything.
    pub threads: Mutex<HashSet<ThreadId>>,
}

impl Secrets {
    fn check(&self, is_write: bool) -> Outcome<()> {
        self.threads.lock().insert(std::thread::current().id());
        let fails = *self.is_unavailable.lock() || (is_write && *self.is_read_only.lock());
        if fails { Err(PlatformError::unavailable("the phone is locked")) } else { Ok(()) }
    }
}

impl SecretStore for Secrets {
    fn get(&self, name: String) -> Outcome<Option<Vec<u8>>> {
        self.check(false)?;
        if self.broken.lock().contains(&name) {
            return Err(PlatformError::unavailable("invalid key blob"));
        }
        let mut lies = self.false_absences.lock();
        let found = self.items.lock().get(&name).cloned().filter(|_| *lies == 0);
        *lies = lies.saturating_sub(1);
        Ok(found)
    }

    fn set(&self, name: String, value: Vec<u8>) -> Outcome<()> {
        self.check(true)?;
        self.items.lock().insert(name, value);
        Ok(())
    }

    fn delete(&self, name: String) -> Outcome<()> {
        self.check(true)?;
        self.items.lock().remove(&name);
        self.broken.lock().remove(&name);
        Ok(())
    }
}

#[derive(Default)]
pub struct Keys {
    /// The private keys that exist, oldest first.
    pub live: Mutex<Vec<(KeyPurpose, Vec<u8>)>>,
    pub is_unavailable: Mutex<bool>,
    /// How many of the next uses wrongly say that the key is gone.
    pub false_losses: Mutex<u32>,
    destroyed: Mutex<HashSet<Vec<u8>>>,
}

impl Keys {
    pub fn destroy_all(&self) {
        self.destroyed.lock().extend(self.live.lock().drain(..).map(|(_, handle)| handle));
    }

    pub fn newest(&self, purpose: KeyPurpose) -> Vec<u8> {
        self.live.lock().iter().rfind(|(it, _)| *it == purpose).unwrap().1.clone()
    }

    fn check(&self, handle: &[u8]) -> Outcome<()> {
        if *self.is_unavailable.lock() {
            return Err(PlatformError::unavailable("the keystore is busy"));
        }
        let mut lies = self.false_losses.lock();
        let is_lying = *lies > 0;
        *lies = lies.saturating_sub(1);
        if is_lying || self.destroyed.lock().contains(handle) {
            Err(PlatformError::Invalidated)
        } else {
            Ok(())
        }
    }
}

impl DeviceKeys for Keys {
    fn create(&self, purpose: KeyPurpose) -> Outcome<Vec<u8>> {
        let handle = SoftwareKeys.create(purpose)?;
        self.live.lock().push((purpose, handle.clone()));
        Ok(handle)
    }

    fn public_key(&self, handle: Vec<u8>) -> Outcome<Vec<u8>> {
        SoftwareKeys.public_key(handle)
    }

    fn sign(&self, handle: Vec<u8>, data: Vec<u8>) -> Outcome<Vec<u8>> {
        self.check(&handle).and_then(|()| SoftwareKeys.sign(handle, data))
    }

    fn agree(&self, handle: Vec<u8>, peer: Vec<u8>) -> Outcome<Vec<u8>> {
        self.check(&handle).and_then(|()| SoftwareKeys.agree(handle, peer))
    }

    fn delete(&self, handle: Vec<u8>) -> Outcome<()> {
        let mut live = self.live.lock();
        let deleted = live.extract_if(.., |(_, it)| *it == handle || sha256(it) == *handle);
        self.destroyed.lock().extend(deleted.map(|(_, it)| it));
        Ok(())
    }
}

impl KeyAliases for Keys {
    fn alias_of(&self, handle: Vec<u8>) -> Outcome<Option<Vec<u8>>> {
        Ok(Some(sha256(handle).to_vec()))
    }
}

#[derive(Default)]
pub struct Sensor {
    pub simulated: SimulatedSensor,
    /// The next prompt stays up until this is opened.
    pub next_waits_at: Mutex<Option<Gate>>,
    /// The next prompt reports success with these bytes, whatever it was asked.
    pub next_returns: Mutex<Option<Vec<u8>>>,
    /// What it was last given to wrap.
    pub vault_key: Mutex<Vec<u8>>,
}

#[async_trait::async_trait]
impl BiometricKey for Sensor {
    async fn wrap(&self, name: String, secret: Vec<u8>) -> Outcome<Vec<u8>> {
        self.vault_key.lock().clone_from(&secret);
        self.simulated.wrap(name, secret).await
    }

    async fn unwrap(&self, name: String, wrapped: Vec<u8>) -> Outcome<Vec<u8>> {
        let gate = self.next_waits_at.lock().take();
        let lie = self.next_returns.lock().take();
        if let Some(gate) = gate {
            gate.pass().await;
        }
        let honest = self.simulated.unwrap(name, wrapped).await;
        lie.map_or(honest, Ok)
    }

    fn delete(&self, name: String) -> Outcome<()> {
        self.simulated.delete(name)
    }
}

#[derive(Default)]
pub struct Log(pub Mutex<String>);

impl LogSink for Log {
    fn log(&self, _: LogLevel, line: String) -> Outcome<()> {
        self.0.lock().push_str(&(line + "\n"));
        Ok(())
    }
}
