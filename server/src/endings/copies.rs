//! The two copies of the endings outside the database: one in the data folder, and one beside it.
//!
//! With the second goes a note of the last change that the server made. After a restore, that shows
//! how far this copy reaches.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use meander_domain::{MINUTE, Timestamp};
use uuid::Uuid;

use super::file::EndingsFile;
use super::{Entry, LIFE};
use crate::config::Config;

/// A change, by its random stamp and its time.
pub struct LastChange {
    pub stamp: String,
    pub at: Timestamp,
}

/// The entries that are worth comparing while the copies and the database are known to agree on the rest.
#[derive(Clone, Copy, Default)]
pub struct Window {
    pub since: Timestamp,
    /// The newest entry, however old. A restore that loses any entry loses this one.
    pub newest: Uuid,
}

/// What has been read of the copy in the folder, and of the one beside it.
pub struct Filed {
    pub entries: [Vec<Entry>; 2],
    pub window: Window,
    lengths: [u64; 2],
}

impl Filed {
    /// Forgets all but the latest entries, once the database has been seen to have them all.
    pub fn narrow(&mut self, stored: &[Entry], now: Timestamp) {
        // An entry may commit well after its time, and on an instance whose clock differs.
        let since = now - 10 * MINUTE;
        let newest =
            stored.iter().max_by_key(|it| (it.at, it.id)).map(|it| it.id).unwrap_or_default();
        self.window = Window { since, newest };
        for entries in &mut self.entries {
            entries.retain(|it| it.at >= since || it.id == newest);
            entries.shrink_to_fit();
        }
    }
}

pub struct EndingsCopies {
    inside: EndingsFile,
    outside: EndingsFile,
    is_outside_failing: AtomicBool,
    last_change_path: PathBuf,
    /// The open note, and the latest time that this process has written there.
    last_change: Mutex<(Option<File>, Timestamp)>,
}

impl EndingsCopies {
    /// Fails only if the copy in the data folder cannot be written.
    pub fn open(config: &Config, installation: Uuid) -> io::Result<Self> {
        let [inside, outside] = config.endings_files(installation);
        let copies = Self {
            last_change_path: outside.with_extension("head"),
            inside: EndingsFile::new(inside, installation),
            outside: EndingsFile::new(outside, installation),
            is_outside_failing: AtomicBool::default(),
            last_change: Mutex::default(),
        };
        copies.append(&[]).map(|()| copies)
    }

    pub fn append(&self, entries: &[Entry]) -> io::Result<()> {
        self.tolerate(self.outside.append(entries));
        self.inside.append(entries)
    }

    /// Reads both whole.
    pub fn read(&self, now: Timestamp) -> io::Result<Filed> {
        let lengths = [self.inside.length(), self.outside.length()];
        let outside = self.outside.read(now).unwrap_or_else(|error| {
            self.tolerate(Err(error));
            Vec::new()
        });
        Ok(Filed { entries: [self.inside.read(now)?, outside], window: Window::default(), lengths })
    }

    /// Adds what has been written since `filed` was read. Gives nothing if a copy must be read whole.
    pub fn read_on(&self, mut filed: Filed) -> Option<Filed> {
        for (index, file) in [&self.inside, &self.outside].into_iter().enumerate() {
            filed.entries[index].extend(file.read_on(&mut filed.lengths[index]).ok()?);
        }
        (!self.is_outside_failing()).then_some(filed)
    }

    /// Gives each copy what it lacks of the database's entries. Returns what the database lacks, oldest first.
    pub fn reconcile(
        &self,
        filed: &[Vec<Entry>; 2],
        stored: &[Entry],
        now: Timestamp,
    ) -> io::Result<Vec<Entry>> {
        let lacking = |entries: &[Entry], others: &[Entry]| -> Vec<Entry> {
            let held: HashSet<Uuid> = others.iter().map(|it| it.id).collect();
            let current = entries.iter().filter(|it| it.at >= now - LIFE);
            current.filter(|it| !held.contains(&it.id)).cloned().collect()
        };
        let [inside, outside] = filed;
        self.tolerate(self.outside.append(&lacking(stored, outside)));
        self.inside.append(&lacking(stored, inside))?;
        let mut lost = [lacking(inside, stored), lacking(outside, stored)].concat();
        lost.sort_by_key(|it| (it.at, it.id));
        lost.dedup_by_key(|it| it.id);
        Ok(lost)
    }

    pub fn is_outside_failing(&self) -> bool {
        self.is_outside_failing.load(Ordering::Relaxed)
    }

    pub fn last_change(&self) -> Option<LastChange> {
        let note = std::fs::read_to_string(&self.last_change_path).ok()?;
        let (stamp, at) = note.trim().split_once(' ')?;
        Some(LastChange { stamp: stamp.to_owned(), at: at.parse().ok()? })
    }

    /// Notes a change that has committed. A note that is lost or late causes at worst a needless warning.
    pub fn set_last_change(&self, LastChange { stamp, at }: LastChange) -> io::Result<()> {
        let (file, latest) = &mut *self.last_change.lock().unwrap_or_else(PoisonError::into_inner);
        if self.is_outside_failing() {
            return Ok(());
        }
        let path = &self.last_change_path;
        let file = match file {
            Some(file) => file,
            None => {
                file.insert(File::options().create(true).write(true).truncate(false).open(path)?)
            }
        };
        *latest = at.max(*latest);
        file.rewind()?;
        file.write_all(format!("{:64}", format!("{stamp} {latest}")).as_bytes())
    }

    fn tolerate(&self, outcome: io::Result<()>) {
        self.is_outside_failing.store(outcome.is_err(), Ordering::Relaxed);
        if let Err(error) = outcome {
            tracing::error!(
                %error,
                "the endings have no second copy, so putting the data folder back would undo them; see endings_file"
            );
        }
    }
}
