//! The data folder itself: making it, locking it, and finding out whether it can be written.

use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, bail};

/// More than any ordinary write adds to a file.
const PROBE_BYTES: usize = 256 << 10;

pub fn create_private(path: &Path) -> io::Result<()> {
    let mut folder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder.recursive(true).create(path)
}

/// Writes a file that has no name, and so leaves nothing behind.
pub fn probe(folder: &Path) -> anyhow::Result<()> {
    let written =
        tempfile::tempfile_in(folder).and_then(|mut it| it.write_all(&vec![1; PROBE_BYTES]));
    written.with_context(|| format!("cannot write in {}", folder.display()))
}

/// As [`probe`], for a file that would be made together with its folders.
pub fn probe_file(file: &Path) -> anyhow::Result<()> {
    if file.exists() {
        let opened = File::options().append(true).open(file);
        opened.with_context(|| format!("cannot write {}", file.display()))?;
    }
    probe(file.ancestors().skip(1).find(|it| it.exists()).unwrap_or(file))
}

/// Servers share a folder with each other, and with no restore or move. It is held until the file is dropped.
pub fn lock_for_serving(folder: &Path) -> anyhow::Result<File> {
    lock(folder, File::try_lock_shared, "a restore or a move is under way")
}

pub fn lock_for_replacing(folder: &Path) -> anyhow::Result<File> {
    lock(folder, File::try_lock, "stop the server first; it is running")
}

fn lock(
    folder: &Path,
    take: fn(&File) -> Result<(), TryLockError>,
    busy: &str,
) -> anyhow::Result<File> {
    create_private(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let file =
        File::options().create(true).read(true).append(true).open(folder.join("server.lock"))?;
    match take(&file) {
        Err(TryLockError::WouldBlock) => bail!("{busy} in {}", folder.display()),
        // Some network file systems have no locks, which is no reason not to serve.
        _ => Ok(file),
    }
}
