//! One copy of the endings, as lines of JSON.

use std::collections::HashSet;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use meander_domain::{DAY, Timestamp};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Entry, LIFE};

#[derive(Serialize, Deserialize)]
struct Line {
    installation: Uuid,
    #[serde(flatten)]
    entry: Entry,
}

pub struct EndingsFile {
    /// Held while the file is written.
    path: Mutex<PathBuf>,
    installation: Uuid,
}

impl EndingsFile {
    pub fn new(path: PathBuf, installation: Uuid) -> Self {
        Self { path: Mutex::new(path), installation }
    }

    /// Makes the file if it is missing. So with no entries it shows whether it can be written.
    pub fn append(&self, entries: &[Entry]) -> io::Result<()> {
        let line = |entry: &Entry| Line { installation: self.installation, entry: entry.clone() };
        let path = self.path.lock().unwrap_or_else(PoisonError::into_inner);
        let written = create_folder_of(&path)
            .and_then(|()| append(&path, &Vec::from_iter(entries.iter().map(line))));
        written
            .map_err(|error| io::Error::other(format!("cannot write {}: {error}", path.display())))
    }

    /// How many bytes it has. One that is missing has none.
    pub fn length(&self) -> u64 {
        let path = self.path.lock().unwrap_or_else(PoisonError::into_inner);
        std::fs::metadata(&*path).map_or(0, |it| it.len())
    }

    /// This installation's entries that have been added since it had this `length`, which then moves past them.
    /// It fails if the file has been removed or written anew.
    pub fn read_on(&self, length: &mut u64) -> io::Result<Vec<Entry>> {
        let mut file =
            std::fs::File::open(&*self.path.lock().unwrap_or_else(PoisonError::into_inner))?;
        if file.metadata()?.len() < *length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let mut added = Vec::new();
        file.seek(SeekFrom::Start(*length))?;
        *length += file.read_to_end(&mut added)? as u64;
        let lines = serde_json::Deserializer::from_slice(&added)
            .into_iter::<Line>()
            .collect::<Result<Vec<_>, _>>()?;
        Ok(lines
            .into_iter()
            .filter(|it| it.installation == self.installation)
            .map(|it| it.entry)
            .collect())
    }

    /// This installation's entries, oldest first. Those that are past their life leave the file.
    pub fn read(&self, now: Timestamp) -> io::Result<Vec<Entry>> {
        let path = self.path.lock().unwrap_or_else(PoisonError::into_inner);
        let bytes = match std::fs::read(&*path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            read => read?,
        };
        // A line that a power cut has torn is skipped. The database then gives it again.
        let parsed =
            bytes.split(|byte| *byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok());
        let (old, mut lines): (Vec<Line>, Vec<Line>) =
            parsed.partition(|it: &Line| it.entry.at < now - LIFE);
        let mut seen = HashSet::new();
        lines.retain(|it| seen.insert(it.entry.id));
        lines.sort_by_key(|it| (it.entry.at, it.entry.id));

        // Written anew once a day at most.
        if old.iter().any(|it| it.entry.at < now - LIFE - DAY) {
            let draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
            append(draft.path(), &lines)?;
            draft.persist(&*path)?;
        }
        let ours = lines.into_iter().filter(|it| it.installation == self.installation);
        Ok(ours.map(|it| it.entry).collect())
    }
}

/// Each line begins with its newline, so that a torn one spoils no other.
fn append<'a>(path: &Path, lines: impl IntoIterator<Item = &'a Line>) -> io::Result<()> {
    let mut text = Vec::new();
    for line in lines {
        text.push(b'\n');
        serde_json::to_writer(&mut text, line)?;
    }
    let mut file = std::fs::OpenOptions::new().create(true).append(true).open(path)?;
    file.write_all(&text)?;
    file.sync_data()
}

pub fn create_folder_of(file: &Path) -> io::Result<()> {
    file.parent().map_or(Ok(()), crate::folder::create_private)
}
