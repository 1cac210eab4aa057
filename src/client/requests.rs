use meander_domain::Result;
use uuid::Uuid;

use super::Meander;
use crate::sync::{Answer, AppRequest, app_requests};

#[uniffi::export]
impl Meander {
    /// Puts a request of the app's own in the outbox, offline too, and returns its id.
    ///
    /// It is sent until it has a final answer, as the account and organisation that are active now.
    pub async fn queue_request(&self, request: AppRequest) -> Result<Uuid> {
        self.change(move |session| app_requests::queue(session, &request)).await
    }

    /// The answers to the requests that succeeded, oldest first. A refused one stays in the outbox.
    pub async fn answers(&self) -> Result<Vec<Answer>> {
        self.read(app_requests::answers).await
    }

    /// Deletes an answer that the app has dealt with.
    pub async fn dismiss_answer(&self, request_id: Uuid) -> Result<()> {
        self.change(move |session| app_requests::dismiss_answer(session, request_id)).await
    }

    /// Sends a refused request again, under the same key.
    pub async fn retry_request(&self, id: Uuid) -> Result<()> {
        self.change(move |session| app_requests::retry(session, id)).await
    }
}
