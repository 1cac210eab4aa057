//! The server's own keys, which live in a file and never in the database.
//!
//! The file lists generations, each with a key that signs tokens and one that seals stored values.
//! The newest active generation signs and seals; all of them verify and open. A new one becomes
//! active after a delay, so every instance and every JWKS cache knows it before it is used.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use anyhow::{Context, anyhow, ensure};
use meander_domain::crypto::{self, Bytes, Cipher};
use meander_domain::{PublicKey, Timestamp};
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair, KeyPair};
use serde::{Deserialize, Serialize};
use serde_json::json;
use uuid::Uuid;

use crate::error::{Error, Result};

#[derive(Clone, Serialize, Deserialize)]
pub struct Stored {
    pub active_from: Timestamp,
    /// PKCS #8.
    signing: Bytes,
    sealing: Bytes,
}

impl Stored {
    fn generate(active_from: Timestamp) -> anyhow::Result<Self> {
        let signing =
            EcdsaKeyPair::generate_pkcs8(&ECDSA_P256_SHA256_FIXED_SIGNING, &SystemRandom::new())
                .map_err(|_| anyhow!("no randomness"))?;
        Ok(Self {
            active_from,
            signing: signing.as_ref().into(),
            sealing: crypto::random::<32>()?.into(),
        })
    }
}

pub struct Generation {
    pub id: String,
    pub public: PublicKey,
    pub stored: Stored,
    pair: EcdsaKeyPair,
    cipher: Cipher,
}

impl Generation {
    fn new(stored: Stored) -> Option<Arc<Self>> {
        let pair = key_pair(&stored.signing)?;
        let public = PublicKey::from_point(pair.public_key().as_ref()).ok()?;
        let cipher = Cipher::from_slice(&stored.sealing)?;
        Some(Arc::new(Self { id: public.thumbprint(), public, pair, cipher, stored }))
    }

    /// An access token. `jsonwebtoken` would parse the key for each one, which costs as much as signing.
    pub fn sign_token(&self, claims: &impl Serialize) -> Result<String> {
        let header = json!({ "typ": "at+jwt", "alg": "ES256", "kid": self.id });
        let text = [header, json!(claims)].map(|it| crypto::encode(it.to_string())).join(".");
        let signature = self.pair.sign(&SystemRandom::new(), text.as_bytes());
        Ok(format!("{text}.{}", crypto::encode(signature.map_err(Error::internal)?)))
    }
}

pub struct Keys {
    file: PathBuf,
    /// Oldest first, and never empty.
    generations: RwLock<Vec<Arc<Generation>>>,
}

impl Keys {
    /// Makes `file`, unless there is one.
    pub fn create(file: &Path) -> anyhow::Result<()> {
        if !file.exists() {
            match draft(file, &[Stored::generate(Timestamp::default())?])?.persist_noclobber(file) {
                // Another process got there first, and its keys stand.
                Err(lost) if lost.error.kind() == ErrorKind::AlreadyExists => {}
                written => drop(written?),
            }
        }
        Ok(())
    }

    pub fn open(file: PathBuf) -> anyhow::Result<Self> {
        let place = file.display();
        ensure!(file.exists(), "this database's keys file is missing: put it back at {place}");
        Ok(Self { generations: RwLock::new(read(&file)?), file })
    }

    /// Takes up the file as it is now, if `is_ours` says so and it is no older copy.
    pub fn reload(&self, is_ours: impl FnOnce(&Self) -> bool) -> anyhow::Result<()> {
        let found = Self::open(self.file.clone())?;
        let file = self.file.display();
        ensure!(is_ours(&found), "{file} is not this database's keys file");
        ensure!(found.newest_from() >= self.newest_from(), "{file} lacks the newest keys");
        *self.generations.write().unwrap_or_else(PoisonError::into_inner) = found.all();
        Ok(())
    }

    /// When the newest generation takes over.
    pub fn newest_from(&self) -> Timestamp {
        self.all().iter().map(|it| it.stored.active_from).max().unwrap_or_default()
    }

    pub fn all(&self) -> Vec<Arc<Generation>> {
        self.generations.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn find(&self, id: &str) -> Option<Arc<Generation>> {
        self.all().into_iter().find(|it| it.id == id)
    }

    pub fn active(&self, now: Timestamp) -> Arc<Generation> {
        let all = self.all();
        all.iter().rfind(|it| it.stored.active_from <= now).unwrap_or(&all[0]).clone()
    }

    /// Seals a value for one `row`: its table and its id.
    pub fn seal(&self, now: Timestamp, row: (&str, Uuid), plain: &[u8]) -> Result<Bytes> {
        Ok(self.active(now).cipher.seal(&context_of(row), plain)?.into())
    }

    pub fn unseal(&self, row: (&str, Uuid), sealed: &[u8]) -> Result<Bytes> {
        let opened =
            self.all().iter().rev().find_map(|it| it.cipher.open(&context_of(row), sealed));
        opened.ok_or_else(|| Error::internal("the keys file lacks the key of a sealed value"))
    }

    /// A secret for `context` that the same file always gives again.
    pub fn derive(&self, context: &str) -> Bytes {
        let key = ring::hmac::Key::new(ring::hmac::HMAC_SHA256, &self.all()[0].stored.sealing);
        ring::hmac::sign(&key, context.as_bytes()).as_ref().into()
    }

    pub fn add_generation(&self, active_from: Timestamp) -> anyhow::Result<()> {
        let kept = self.all().into_iter().map(|it| it.stored.clone());
        self.replace(&kept.chain([Stored::generate(active_from)?]).collect::<Vec<_>>())
    }

    /// Drops the generations before the one that is active at `now`.
    pub fn retire(&self, now: Timestamp) -> anyhow::Result<()> {
        let active = self.active(now);
        let kept = self.all().into_iter().skip_while(|it| it.id != active.id);
        self.replace(&kept.map(|it| it.stored.clone()).collect::<Vec<_>>())
    }

    fn replace(&self, generations: &[Stored]) -> anyhow::Result<()> {
        draft(&self.file, generations)?.persist(&self.file)?;
        self.reload(|_| true)
    }
}

fn context_of((table, id): (&str, Uuid)) -> Vec<u8> {
    format!("{table} {id}").into()
}

fn read(file: &Path) -> anyhow::Result<Vec<Arc<Generation>>> {
    let damaged = || format!("{} is not a keys file", file.display());
    let json = std::fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
    let stored: Vec<Stored> = serde_json::from_slice(&json).ok().with_context(damaged)?;
    ensure!(!stored.is_empty(), damaged());
    stored.into_iter().map(Generation::new).collect::<Option<_>>().with_context(damaged)
}

/// The file's new content beside it, on disk and readable only by its owner.
fn draft(file: &Path, generations: &[Stored]) -> anyhow::Result<tempfile::NamedTempFile> {
    let mut draft = tempfile::NamedTempFile::new_in(file.parent().unwrap_or(Path::new(".")))?;
    draft.write_all(&serde_json::to_vec_pretty(generations)?)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

pub fn key_pair(pkcs8: &[u8]) -> Option<EcdsaKeyPair> {
    EcdsaKeyPair::from_pkcs8(&ECDSA_P256_SHA256_FIXED_SIGNING, pkcs8, &SystemRandom::new()).ok()
}
