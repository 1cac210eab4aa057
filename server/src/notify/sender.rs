//! Hands a queued notification to the service that carries it.

use std::sync::Arc;

use meander_domain::PushService;

use super::apns::Apns;
use super::fcm::Fcm;
use super::mail::Mailer;
use super::undelivered::{Delivered, Undelivered};
use super::{signing, sms, webhook};
use crate::config::Config;
use crate::error::Result;
use crate::store::notifications::{Delivery, Queued};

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
        let mailer = Mailer::new(&config)?;
        let apns = config.apns.clone().map(|it| Apns::new(config.clone(), it, client()));
        let fcm = config.fcm.as_ref().map(|it| Fcm::new(config.clone(), it, http.clone()));
        Ok(Self { mailer, apns: apns.transpose()?, fcm: fcm.transpose()?, config, http })
    }

    pub async fn send(&self, queued: &Queued, delivery: &Delivery) -> Delivered {
        match delivery {
            Delivery::Mail(mail) => self.mailer.send(queued, mail).await,
            Delivery::Event { url, organization, body } => {
                let mut hooks = self.config.webhooks.iter();
                let hook = hooks.find(|it| it.url == *url && it.organization == *organization);
                let why = "its webhook has left the settings".to_owned();
                let secret = Some(&hook.ok_or(Undelivered::Final { why })?.secret);
                let (request, now) = (self.http.post(url.clone()), self.config.now());
                let request = signing::with_json(request, secret, queued.id, now, body.clone());
                let status = request.send().await?.status();
                if status.is_success() {
                    Ok(())
                } else {
                    Err(Undelivered::passing(format_args!("the webhook answered {status}")))
                }
            }
            Delivery::GatewayPush { body } => {
                webhook::push(&self.config, set_up(&self.config.push)?, &self.http, queued.id, body)
                    .await
            }
            Delivery::NativePush { address, notice, locale }
                if address.service == PushService::Apns =>
            {
                set_up(&self.apns)?.send(queued.id, &address.token, notice, locale).await
            }
            Delivery::NativePush { address, notice, .. } => {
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
