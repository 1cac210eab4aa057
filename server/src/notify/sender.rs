//! Hands a queued notification to the service that carries it.

use std::sync::Arc;

use meander_domain::{PushService, Result};

use super::apns::Apns;
use super::fcm::Fcm;
use super::mail::Mailer;
use super::undelivered::{Delivered, Undelivered};
use super::{signing, sms, webhook};
use crate::config::Config;
use crate::store::notifying::notifications::{Delivery, Queued};

pub struct Sender {
    config: Arc<Config>,
    http: reqwest::Client,
    pub mailer: Mailer,
    apns: Option<Apns>,
    pub fcm: Option<Fcm>,
}

impl Sender {
    pub fn new(
        config: Arc<Config>,
        client: impl Fn() -> reqwest::ClientBuilder,
    ) -> anyhow::Result<Self> {
        let http = client().build()?;
        Ok(Self {
            mailer: Mailer::new(&config)?,
            apns: config
                .apns
                .clone()
                .map(|it| Apns::new(config.clone(), it, client()))
                .transpose()?,
            fcm: config
                .fcm
                .as_ref()
                .map(|it| Fcm::new(config.clone(), it, http.clone()))
                .transpose()?,
            config,
            http,
        })
    }

    pub async fn send(&self, queued: &Queued, delivery: &Delivery) -> Delivered {
        match delivery {
            Delivery::Mail(mail) => self.mailer.send(queued, mail).await,
            Delivery::Event { url, organization, body } => {
                let webhook = self
                    .config
                    .webhooks
                    .iter()
                    .find(|it| it.url == *url && it.organization == *organization);
                let gone =
                    || Undelivered::Final { why: "its webhook has left the settings".to_owned() };
                let request = signing::with_json(
                    self.http.post(url.clone()),
                    Some(&webhook.ok_or_else(gone)?.secret),
                    queued.id,
                    self.config.now(),
                    body.clone(),
                );
                let status = request.send().await?.status();
                if status.is_success() {
                    Ok(())
                } else {
                    Err(Undelivered::passing(format_args!("the webhook answered {status}")))
                }
            }
            Delivery::Push { body } => {
                webhook::push(&self.config, set_up(&self.config.push)?, &self.http, queued.id, body)
                    .await
            }
            Delivery::Device { address, notice, locale }
                if address.service == PushService::Apns =>
            {
                set_up(&self.apns)?.send(queued.id, &address.token, notice, locale).await
            }
            Delivery::Device { address, notice, .. } => {
                set_up(&self.fcm)?.send(&address.token, notice).await
            }
            Delivery::Sms { to, text } => {
                sms::send(set_up(&self.config.sms)?, &self.http, to, text).await
            }
        }
    }
}

fn set_up<T>(service: &Option<T>) -> Result<&T, Undelivered> {
    service.as_ref().ok_or_else(|| Undelivered::refused("its service is not in the settings"))
}

/// Where pushes and text messages go, by the name of each one's settings.
pub fn gateways(config: &Config) -> impl Iterator<Item = (&'static str, &str)> {
    let apple = config.apns.iter().map(|it| ("apns", super::apns::gateway(it)));
    let google = config.fcm.iter().map(|it| ("fcm", super::fcm::gateway(it)));
    apple.chain(google).chain(config.sms.iter().map(|it| ("sms", sms::gateway(it))))
}
