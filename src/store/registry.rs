//! Which accounts this device holds.
//!
//! It also keeps each account's sealed credentials, apart from the much larger and busier store,
//! so that damage to that one costs no sign-in.
//!
//! Accounts are listed under the URL that they were last reached at. A URL that is new to the
//! device is shown those of a former one, until its server has said whether they are its own.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use meander_domain::crypto::Bytes;
use meander_domain::{EndReason, MeanderError, PushAddress, Result, SignInMethod, Timestamp};
use parking_lot::Mutex;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::database::{Database, Mode};
use super::error::{StoreError, StoreResult};

const MIGRATIONS: &[&str] = &[include_str!("migrations/registry/0001_servers.sql")];

/// What this device holds for one server.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Directory {
    #[serde(rename = "slots")]
    pub accounts: Vec<LocalAccount>,
    /// The name of the account that is open.
    pub current: Option<String>,
    /// The names of accounts that are signed out, but whose session the server has yet to revoke.
    pub leaving: Vec<String>,
    /// The aliases of the device keys of accounts that are gone, until those are deleted.
    #[serde(default)]
    pub discarded_keys: Vec<Bytes>,
    #[serde(rename = "visits")]
    pub flows: Vec<PendingFlow>,
    /// How the last person to sign in did so.
    pub last_method: Option<SignInMethod>,
    /// The ways to sign in that the server last said it offers.
    #[serde(default)]
    pub methods: Vec<SignInMethod>,
    /// Whether the system lets the app show no notification.
    #[serde(default)]
    pub is_muted: bool,
    /// Where this device takes pushes. Each session is told.
    pub push: Option<PushAddress>,
    /// Random, and so another after a reinstall, which the push token may outlive.
    pub app_installation: Option<Uuid>,
    /// The URL that it is listed under, if that is not the one in use.
    #[serde(skip)]
    pub former_url: Option<String>,
}

/// One account's place on this device.
#[derive(Clone, Serialize, Deserialize)]
pub struct LocalAccount {
    /// Names the account's store and its secret.
    pub name: String,
    pub user_id: Uuid,
    pub device_id: Uuid,
    /// New at each sign-in, so that a process which missed one cannot end the wrong session.
    pub sign_in: Uuid,
    pub method: SignInMethod,
    pub ended: Option<EndReason>,
    pub sealed_credentials: Bytes,
    /// The aliases of its device keys, by which they can be deleted while it is locked.
    #[serde(default)]
    pub key_aliases: Vec<Bytes>,
    /// Whether it was listed under a former URL when it was read.
    #[serde(skip)]
    pub is_from_elsewhere: bool,
}

impl LocalAccount {
    /// The user's id lets a store be found with no registry. The rest keeps installations apart.
    pub fn new_name(user: Uuid) -> String {
        format!("{user}_{}", Uuid::new_v4().simple())
    }

    pub fn user_in(name: &str) -> Option<Uuid> {
        name.split_once('_')?.0.parse().ok()
    }
}

/// An OIDC flow with BankID or Vipps that this device began.
#[derive(Clone, Serialize, Deserialize)]
pub struct PendingFlow {
    /// The digest of its state.
    pub id: String,
    pub began_at: Timestamp,
    /// Whether it attaches an identity to the open account, and begins no session.
    pub is_link: bool,
    pub purpose: Option<ProviderPurpose>,
    pub stage: FlowStage,
}

/// What a flow with BankID or Vipps is for, when it signs nobody in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, uniffi::Enum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ProviderPurpose {
    /// A fresh proof, as `prove` gives.
    Proof,
    /// The account is erased as soon as the person is back. Ask them first.
    Erasure,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FlowStage {
    Begun,
    /// Its redirect has been handed in, so its key may by now be a session's.
    Returned,
    Finished,
}

impl Directory {
    pub fn current(&self) -> Option<&LocalAccount> {
        self.accounts.iter().find(|account| Some(&account.name) == self.current.as_ref())
    }

    pub fn account_of(&self, user: Uuid) -> Option<&LocalAccount> {
        self.accounts.iter().rfind(|account| account.user_id == user)
    }

    /// The account as it is now, unless it has had another sign-in or a sign-out.
    pub fn same(&mut self, account: &LocalAccount) -> Option<&mut LocalAccount> {
        self.accounts.iter_mut().find(|it| it.sign_in == account.sign_in)
    }

    pub fn remove(&mut self, name: &str) {
        let removed = self.accounts.iter().filter(|account| account.name == name);
        self.discarded_keys.extend(removed.flat_map(|account| account.key_aliases.clone()));
        self.unlist(name);
        self.leaving.push(name.to_owned());
    }

    fn unlist(&mut self, name: &str) {
        self.accounts.retain(|account| account.name != name);
        self.current.take_if(|current| current == name);
    }
}

pub struct Registry {
    database: Mutex<Database>,
    folder: PathBuf,
    server: String,
    writes: AtomicU64,
}

impl Registry {
    pub fn new(folder: &Path, server: &str) -> Self {
        let database = Database::new(Self::path_in(folder), MIGRATIONS);
        Self {
            database: Mutex::new(database),
            folder: folder.to_owned(),
            server: server.to_owned(),
            writes: AtomicU64::default(),
        }
    }

    pub fn path_in(folder: &Path) -> PathBuf {
        folder.join("registry.db")
    }

    pub fn store_path(&self, account: &str) -> PathBuf {
        self.folder.join(format!("{account}.db"))
    }

    /// The name of a store of `user` that no server lists, as after damage to the registry.
    pub fn orphan_of(&self, user: Uuid) -> Option<String> {
        let files = std::fs::read_dir(&self.folder).ok()?.flatten();
        let mut names = files
            .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".db")?.to_owned()));
        let is_listed = |name: &String| {
            let count = "SELECT COUNT(*) FROM servers WHERE instr(directory, ?1)";
            self.database
                .lock()
                .transaction(Mode::Read, |sql| Ok(sql.query_row(count, [name], |row| row.get(0))?))
                .unwrap_or(false)
        };
        names.find(|name| name.starts_with(&user.to_string()) && !is_listed(name))
    }

    pub fn read(&self) -> Result<Directory> {
        let mut database = self.database.lock();
        if !database.exists() {
            return Ok(Directory::default());
        }
        match database.transaction(Mode::Read, |sql| self.load(sql)) {
            Err(StoreError::Damaged) => {
                database.rebuild(|_, _| Ok(())).map_err(StoreError::into_public)?;
                database
                    .transaction(Mode::Read, |sql| self.load(sql))
                    .map_err(StoreError::into_public)
            }
            outcome => outcome.map_err(StoreError::into_public),
        }
    }

    pub fn update<T>(&self, edit: impl FnOnce(&mut Directory) -> Result<T>) -> Result<T> {
        self.write(|sql| {
            let mut directory = self.load(sql)?;
            let outcome = edit(&mut directory)?;
            save(sql, directory.former_url.as_ref().unwrap_or(&self.server), &directory)?;
            Ok(outcome)
        })
    }

    /// Makes the accounts of `former_url` those of the URL in use, or else leaves them behind.
    pub fn relocate(&self, former_url: &str, is_same_installation: bool) -> Result<()> {
        self.write(|sql| {
            if self.load(sql)?.former_url.as_deref() != Some(former_url) {
                return Ok(());
            }
            if !is_same_installation {
                return save(sql, &self.server, &Directory::default());
            }
            sql.execute("UPDATE servers SET url = ?1 WHERE url = ?2", (&self.server, former_url))?;
            Ok(())
        })
    }

    /// Brings the account of `user` here, if only another URL lists it. Returns whether it did.
    pub fn bring_along(&self, user: Uuid) -> Result<bool> {
        self.write(|sql| {
            let mut own = self.load(sql)?;
            for (url, mut other) in directories(sql)? {
                if own.account_of(user).is_none()
                    && let Some(account) = other.account_of(user).cloned()
                {
                    other.unlist(&account.name);
                    own.accounts.push(account);
                    save(sql, &url, &other)?;
                    return save(sql, &self.server, &own).map(|()| true);
                }
            }
            Ok(false)
        })
    }

    /// The accounts of every URL.
    pub fn all_accounts(&self) -> Result<Vec<LocalAccount>> {
        // Reading mends a damaged file.
        self.read()?;
        let mut database = self.database.lock();
        let all = if database.exists() {
            database.transaction(Mode::Read, directories).map_err(StoreError::into_public)?
        } else {
            Vec::new()
        };
        Ok(all.into_iter().flat_map(|(_, directory)| directory.accounts).collect())
    }

    fn write<T>(&self, work: impl FnOnce(&Connection) -> StoreResult<T>) -> Result<T> {
        let mut database = self.database.lock();
        database.create().map_err(StoreError::into_public)?;
        let outcome = database.transaction(Mode::Write, work).map_err(StoreError::into_public)?;
        self.writes.fetch_add(1, Ordering::Relaxed);
        Ok(outcome)
    }

    /// Goes up with each write that this process makes.
    pub fn revision(&self) -> u64 {
        self.writes.load(Ordering::Relaxed)
    }

    fn load(&self, sql: &Connection) -> StoreResult<Directory> {
        let in_use = |it: &Directory| !it.accounts.is_empty() || !it.leaving.is_empty();
        let candidates =
            directories(sql)?.into_iter().filter(|(url, it)| *url == self.server || in_use(it));
        let found = candidates.min_by_key(|(url, it)| (*url != self.server, it.current.is_none()));
        let Some((url, mut directory)) = found else { return Ok(Directory::default()) };
        directory.former_url = (url != self.server).then_some(url);
        for account in &mut directory.accounts {
            account.is_from_elsewhere = directory.former_url.is_some();
        }
        Ok(directory)
    }

    pub fn disconnect(&self) {
        self.database.lock().disconnect();
    }
}

fn directories(sql: &Connection) -> StoreResult<Vec<(String, Directory)>> {
    let mut select = sql.prepare("SELECT url, directory FROM servers")?;
    let rows = select.query_map([], |row| {
        Ok((row.get(0)?, serde_json::from_slice(row.get_ref(1)?.as_bytes()?).ok()))
    })?;
    let mut all = Vec::new();
    for row in rows {
        let (url, directory) = row?;
        all.push((url, directory.ok_or(StoreError::Damaged)?));
    }
    Ok(all)
}

fn save(sql: &Connection, url: &str, directory: &Directory) -> StoreResult<()> {
    let json = serde_json::to_string(directory).map_err(MeanderError::internal)?;
    sql.execute("REPLACE INTO servers VALUES (?1, ?2)", (url, json))?;
    Ok(())
}
