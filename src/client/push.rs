use std::collections::HashMap;
use std::time::Duration;

use meander_domain::{Notice, PushAddress, PushService, Result};

use super::Meander;
use crate::sync::push;

/// Within the 30 seconds that iOS gives, and the 20 that Android does.
const PUSH_SYNC: Duration = Duration::from_secs(15);

/// What a push is about, at once and with no client. It returns none for a push that is not Meander's.
#[uniffi::export]
pub fn read_push(payload: HashMap<String, String>) -> Option<Notice> {
    Notice::from_payload(&payload)
}

#[uniffi::export]
impl Meander {
    /// Says where this device takes pushes. Call it at each launch, in any state.
    ///
    /// It goes with the next sync, and the server forgets it when that session ends.
    pub async fn register_push(&self, service: PushService, token: &str) -> Result<()> {
        let address = PushAddress::parse(service, token)?;
        self.local(move |lifecycle| {
            push::remember(&lifecycle.env.registry, address)?;
            if let Ok(session) = lifecycle.session() {
                session.registered_push.lock().take();
                lifecycle.schedule.nudge();
            }
            Ok(())
        })
        .await
    }

    /// Says whether the system lets the app show notifications. The Swift and Kotlin packages do so themselves.
    ///
    /// A device where it does not is only woken, and its person is told by a text or a mail.
    pub async fn set_alerts_allowed(&self, are_allowed: bool) -> Result<()> {
        self.local(move |lifecycle| {
            if push::mute(&lifecycle.env.registry, !are_allowed)? {
                lifecycle.schedule.nudge();
            }
            Ok(())
        })
        .await
    }

    /// Takes a push's payload, syncs, locked or not, and says what the push was about.
    ///
    /// It returns none for a push that is not Meander's. A sync that fails is no error here.
    pub async fn handle_push(&self, payload: HashMap<String, String>) -> Option<Notice> {
        let notice = read_push(payload)?;
        self.0.env.platform.tolerate("the sync after a push", self.sync_within(PUSH_SYNC).await);
        Some(notice)
    }
}
