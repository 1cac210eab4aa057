use meander_domain::Result;
use uuid::Uuid;

use super::Meander;
use crate::store::{AppRecord, RecordPage, StoreResult, Tx};

#[uniffi::export]
impl Meander {
    /// Stores one of the app's records for the active organisation, in place of any with its key.
    ///
    /// It stays on this device, sealed, until sign-out or the end of the membership.
    pub async fn put_record(&self, record: AppRecord) -> Result<()> {
        self.change_records(move |tx, organization| tx.put_record(organization, &record)).await
    }

    /// A record, if there is one.
    pub async fn record(&self, collection: &str, key: &str) -> Result<Option<AppRecord>> {
        let (collection, key) = (collection.to_owned(), key.to_owned());
        self.read_in_organization(move |tx, organization| {
            tx.record(organization, &collection, &key)
        })
        .await
    }

    /// The records of a collection whose keys come `after` one. A page ends at `limit`, at 1,000 or at 8 MB.
    #[uniffi::method(default(limit = 100, after = None))]
    pub async fn records(
        &self,
        collection: &str,
        limit: u32,
        after: Option<String>,
    ) -> Result<RecordPage> {
        let collection = collection.to_owned();
        self.read_in_organization(move |tx, organization| {
            tx.records(organization, &collection, limit, after.as_deref())
        })
        .await
    }

    /// Deletes a record. One that is gone is no error.
    pub async fn delete_record(&self, collection: &str, key: &str) -> Result<()> {
        let (collection, key) = (collection.to_owned(), key.to_owned());
        self.change_records(move |tx, organization| {
            tx.delete_record(organization, &collection, &key)
        })
        .await
    }
}

impl Meander {
    /// Unlike an edit it asks for no sync, as an app may save a draft at each keystroke.
    async fn change_records(
        &self,
        change: impl Fn(&mut Tx, Uuid) -> StoreResult<()> + Send + 'static,
    ) -> Result<()> {
        self.read(move |session| {
            session
                .store
                .write(|tx| session.organization(tx).and_then(|active| change(tx, active)))?;
            session.changed();
            Ok(())
        })
        .await
    }
}
