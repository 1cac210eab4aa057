//! One object for each person, in S3 or in the data folder.

use std::time::Duration;

use anyhow::{Context, ensure};
use object_store::aws::AmazonS3Builder;
use object_store::local::LocalFileSystem;
use object_store::path::Path;
use object_store::{ClientOptions, ObjectStore, ObjectStoreExt, RetryConfig};
use uuid::Uuid;

use crate::config::Config;
use crate::error::{Error, Result};

pub struct Bucket(Box<dyn ObjectStore>);

fn path(user: Uuid) -> Path {
    format!("avatars/{user}.jpg").into()
}

fn unless_absent<T>(outcome: object_store::Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(object_store::Error::NotFound { .. }) => Ok(None),
        outcome => outcome.map(Some).map_err(Error::storage),
    }
}

impl Bucket {
    pub fn open(config: &Config) -> anyhow::Result<Self> {
        let Some(s3) = &config.s3 else {
            crate::folder::create_private(&config.data.join("avatars"))?;
            return Ok(Self(Box::new(LocalFileSystem::new_with_prefix(&config.data)?)));
        };
        let options =
            ClientOptions::new().with_allow_http(true).with_timeout(Duration::from_secs(10));
        let roots = webpki_root_certs::TLS_SERVER_ROOT_CERTS
            .iter()
            .flat_map(|it| object_store::Certificate::from_der(it));
        let mut builder = AmazonS3Builder::new()
            .with_bucket_name(&s3.bucket)
            // Some stores lack the call that deletes many objects at once.
            .with_disable_bulk_delete(true)
            .with_region(&s3.region)
            .with_access_key_id(&s3.access_key_id)
            .with_secret_access_key(s3.secret_access_key.expose())
            .with_client_options(roots.fold(options, ClientOptions::with_root_certificate))
            .with_retry(RetryConfig { max_retries: 1, ..RetryConfig::default() });
        if let Some(url) = &s3.url {
            builder = builder.with_endpoint(meander_domain::wire::base_url(url));
        }
        Ok(Self(Box::new(builder.build()?)))
    }

    /// Writes, reads and deletes an object that is nobody's.
    pub async fn probe(&self) -> anyhow::Result<()> {
        let nobody = Uuid::new_v4();
        self.put(nobody, vec![0]).await.map_err(Error::into_public).context("cannot write")?;
        let read = self.get(nobody).await.map_err(Error::into_public).context("cannot read")?;
        ensure!(read.is_some(), "what was written is not there");
        self.delete(nobody).await.map_err(Error::into_public).context("cannot delete")?;
        ensure!(self.get(nobody).await?.is_none(), "what was deleted is still there");
        Ok(())
    }

    pub async fn put(&self, user: Uuid, jpeg: Vec<u8>) -> Result<()> {
        self.0.put(&path(user), jpeg.into()).await.map(drop).map_err(Error::storage)
    }

    pub async fn get(&self, user: Uuid) -> Result<Option<Vec<u8>>> {
        unless_absent(async { Ok(self.0.get(&path(user)).await?.bytes().await?.to_vec()) }.await)
    }

    pub async fn delete(&self, user: Uuid) -> Result<()> {
        unless_absent(self.0.delete(&path(user)).await).map(drop)
    }
}
