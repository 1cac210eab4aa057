//! A backup: lines of JSON under gzip, whose checksum shows damage.
//!
//! The first line is the header. Pages of rows follow, then the pictures, and then a line that ends it.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use meander_domain::Timestamp;
use meander_domain::crypto::Bytes;
use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;
use uuid::Uuid;

use crate::store::dump::Page;
use crate::store::installation::Installation;

/// Far more than the longest page. A file that is no backup may have no line's end at all.
const LONGEST_LINE: u64 = 256 << 20;

#[derive(Serialize, Deserialize)]
pub struct Header {
    /// The database's format.
    pub format: usize,
    pub made_at: Timestamp,
    /// Its secret is sealed, so this also tells which keys file goes with the backup.
    pub installation: Installation,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Line {
    MeanderBackup(Header),
    Rows(Page),
    Picture { user: Uuid, jpeg: Bytes },
    End,
}

/// It writes a draft that only its owner can read, and that takes the file's name once it is whole.
pub struct Writer {
    draft: BufWriter<GzEncoder<NamedTempFile>>,
    path: PathBuf,
}

impl Writer {
    pub fn create(path: &Path) -> anyhow::Result<Self> {
        let is_empty = path.metadata().map_or(true, |it| it.is_file() && it.len() == 0);
        let may_replace = is_empty || open(path).is_ok();
        ensure!(may_replace, "{} exists, and is no backup to replace", path.display());
        let path = std::path::absolute(path)?;
        let draft = NamedTempFile::new_in(path.parent().unwrap_or(&path))
            .with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { draft: BufWriter::new(GzEncoder::new(draft, Compression::fast())), path })
    }

    pub fn add(&mut self, line: &Line) -> std::io::Result<()> {
        serde_json::to_writer(&mut self.draft, line)?;
        self.draft.write_all(b"\n")
    }

    pub fn finish(mut self) -> anyhow::Result<()> {
        self.add(&Line::End)?;
        let draft = self.draft.into_inner().map_err(|it| it.into_error())?.finish()?;
        draft.as_file().sync_all()?;
        draft.persist(&self.path)?;
        Ok(())
    }
}

/// The header, and the lines after it. Damage shows only when they are read to their end.
pub fn open(
    path: &Path,
) -> anyhow::Result<(Header, impl Iterator<Item = anyhow::Result<Line>> + use<>)> {
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut reader = BufReader::new(MultiGzDecoder::new(file));
    let mut lines = std::iter::from_fn(move || {
        let mut text = Vec::new();
        match reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut text) {
            Ok(0) => None,
            Ok(_) => Some(serde_json::from_slice(&text).ok().context("a line cannot be read")),
            Err(error) => Some(Err(error.into())),
        }
    });
    match lines.next() {
        Some(Ok(Line::MeanderBackup(header))) => Ok((header, lines)),
        _ => bail!("{} is no Meander backup, or is damaged", path.display()),
    }
}

/// Reads all of the file, and returns its header if it is whole.
pub fn verify(path: &Path) -> anyhow::Result<Header> {
    let (header, lines) = open(path)?;
    let mut has_ended = false;
    for line in lines {
        has_ended =
            matches!(line.with_context(|| format!("{} is damaged", path.display()))?, Line::End);
    }
    ensure!(has_ended, "{} is damaged: it is cut short", path.display());
    Ok(header)
}
