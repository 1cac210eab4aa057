//! Bytes on their way in or out. Many go to a file with no name, so that a slow peer holds no memory.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

use axum::body::Body;
use futures_util::{Stream, TryStreamExt, stream};
use tempfile::SpooledTempFile;
use tokio::sync::SemaphorePermit;

use crate::error::{Error, Result};

const IN_MEMORY: usize = 64 << 10;

pub struct Spool {
    file: SpooledTempFile,
    length: usize,
    _permit: Option<SemaphorePermit<'static>>,
}

impl Spool {
    pub fn new(folder: &Path) -> Self {
        Self { file: tempfile::spooled_tempfile_in(IN_MEMORY, folder), length: 0, _permit: None }
    }

    /// A spool of what `write` writes. It blocks.
    pub fn written(
        folder: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self> {
        let mut spool = Self::new(folder);
        let mut writer = BufWriter::new(&mut spool.file);
        let end = write(&mut writer).and_then(|()| writer.stream_position());
        drop(writer);
        spool.length = end.map_err(Error::storage)? as usize;
        Ok(spool)
    }

    /// Gives `permit` back when the file is gone.
    pub fn holding(self, permit: SemaphorePermit<'static>) -> Self {
        Self { _permit: Some(permit), ..self }
    }

    pub fn length(&self) -> usize {
        self.length
    }

    pub async fn append(mut self, bytes: impl AsRef<[u8]> + Send + 'static) -> Result<Self> {
        self.length += bytes.as_ref().len();
        self.with_file(move |mut spool| spool.file.write_all(bytes.as_ref()).map(|()| spool)).await
    }

    pub async fn load(self) -> Result<Vec<u8>> {
        self.with_file(Self::read_all).await
    }

    /// It blocks.
    pub fn reader(mut self) -> io::Result<impl Read> {
        self.file.rewind().map(|()| BufReader::new(self.file))
    }

    pub fn into_body(self) -> Body {
        Body::from_stream(self.into_chunks().map_err(Error::into_public))
    }

    pub fn into_chunks(self) -> impl Stream<Item = Result<Vec<u8>>> + Send {
        stream::try_unfold((self, 0), |(spool, start)| {
            spool.with_file(move |mut spool| {
                let mut chunk = Vec::with_capacity(IN_MEMORY);
                spool.file.seek(io::SeekFrom::Start(start))?;
                let end = start
                    + (&mut spool.file).take(IN_MEMORY as u64).read_to_end(&mut chunk)? as u64;
                Ok((end > start).then_some((chunk, (spool, end))))
            })
        })
    }

    /// It blocks.
    pub fn read_all(self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(self.length);
        self.reader()?.read_to_end(&mut bytes).map(|_| bytes)
    }

    /// Leaves the runtime's threads only for what is on disk.
    async fn with_file<T: Send + 'static>(
        self,
        work: impl FnOnce(Self) -> io::Result<T> + Send + 'static,
    ) -> Result<T> {
        let outcome = if self.length <= IN_MEMORY {
            work(self)
        } else {
            tokio::task::spawn_blocking(|| work(self)).await.map_err(Error::internal)?
        };
        outcome.map_err(Error::storage)
    }
}
