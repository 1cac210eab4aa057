//! Hands a queued notification to the mail relay or the push gateway.

use std::sync::Arc;

use super::mail::Mailer;
use super::push;
use crate::Config;
use crate::keys::Keys;
use crate::store::notifications::{Delivery, Queued};

pub struct Sender {
    config: Arc<Config>,
    http: reqwest::Client,
    pub mailer: Mailer,
}

impl Sender {
    pub fn new(config: Arc<Config>, http: reqwest::Client) -> anyhow::Result<Self> {
        Ok(Self { mailer: Mailer::new(&config)?, config, http })
    }

    pub async fn send(&self, keys: &Keys, queued: &Queued) -> anyhow::Result<()> {
        match queued.open(keys)? {
            Delivery::Mail { to, subject, text } => {
                self.mailer.send(queued, &to, &subject, &text).await
            }
            Delivery::Push { body } => push::send(&self.config, &self.http, queued.id, body).await,
        }
    }
}
