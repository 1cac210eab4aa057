use meander_domain::Result;
use url::Url;
use uuid::Uuid;

use super::Meander;
use crate::sync::fetch::Resource;
use crate::sync::{Answer, AppRequest, Fetched, app_requests};

#[uniffi::export]
impl Meander {
    /// Puts a request of the app's own in the outbox, offline too, and returns its id.
    ///
    /// It is sent until it has a final answer, as the account and organisation that are active now.
    pub async fn queue_request(&self, request: AppRequest) -> Result<Uuid> {
        self.change(move |session| app_requests::queue(session, &request)).await
    }

    /// The answers to the active organisation's requests that succeeded, oldest first. A failed one stays
    /// in the outbox.
    pub async fn answers(&self) -> Result<Vec<Answer>> {
        self.read(app_requests::answers).await
    }

    /// Deletes an answer that the app has dealt with.
    pub async fn dismiss_answer(&self, request_id: Uuid) -> Result<()> {
        self.change(move |session| app_requests::dismiss_answer(session, request_id)).await
    }

    /// The body of a request that is in the outbox.
    pub async fn request_body(&self, id: Uuid) -> Result<Vec<u8>> {
        self.read(move |session| app_requests::body(session, id)).await
    }

    /// Sends a failed request again. It gets a new `Idempotency-Key`, unless it may have arrived.
    pub async fn retry_request(&self, id: Uuid) -> Result<()> {
        self.change(move |session| app_requests::retry(session, id, None)).await
    }

    /// As `retry_request`, with another body. It fails with `MayHaveArrived` where that is not safe.
    pub async fn correct_request(&self, id: Uuid, body: Vec<u8>) -> Result<()> {
        self.change(move |session| app_requests::retry(session, id, Some(&body))).await
    }

    /// Gets a URL of one of the app's services, and keeps the answer for the active organisation.
    ///
    /// If the service does not answer, or has a fault, the last good answer is given with its `age`.
    pub async fn fetch(&self, url: Url) -> Result<Fetched> {
        self.remote(|lifecycle| async move {
            Resource::at(&*lifecycle.usable_session()?, &url)?.fetch().await
        })
        .await
    }

    /// What `fetch` has kept for a URL, with no network.
    pub async fn fetched(&self, url: Url) -> Result<Option<Fetched>> {
        self.read(move |session| Resource::at(session, &url)?.kept()).await
    }
}
