//! Sends mail by SMTP, or leaves it as files.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, anyhow};
use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::{AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor};
use meander_domain::Email;
use uuid::Uuid;

use crate::Config;

pub struct Mailer {
    from: Mailbox,
    relay: Option<AsyncSmtpTransport<Tokio1Executor>>,
    folder: PathBuf,
}

impl Mailer {
    pub fn new(config: &Config) -> anyhow::Result<Self> {
        let from = config.smtp.as_ref().map_or("Meander <meander@localhost>", |smtp| &smtp.from);
        let relay = config
            .smtp
            .as_ref()
            .map(|smtp| AsyncSmtpTransport::<Tokio1Executor>::from_url(smtp.url.expose()));
        let relay = relay.transpose().context("smtp.url is not valid")?;
        Ok(Self {
            from: from.parse().context("smtp.from is not an address")?,
            relay: relay.map(|relay| relay.timeout(Some(Duration::from_secs(10))).build()),
            folder: config.data.join("mail"),
        })
    }

    /// Sends one mail. A retry has the same `id`, so that the receiver can drop a double.
    pub async fn send(
        &self,
        id: Uuid,
        to: &Email,
        subject: &str,
        text: &str,
    ) -> anyhow::Result<()> {
        let message = Message::builder()
            .message_id(Some(format!("<{id}@{}>", self.from.email.domain())))
            .from(self.from.clone())
            .to(Mailbox::new(None, to.as_str().parse()?))
            .subject(subject)
            .header(ContentType::TEXT_PLAIN)
            .body(text.to_owned())?;
        let Some(relay) = &self.relay else { return self.leave(id, &message) };
        // The relay's own words may quote the address, and they end up in the log.
        relay.send(message).await.map(drop).map_err(|error| match error.status() {
            Some(code) => anyhow!("the relay answered {code}"),
            None => anyhow!("the relay cannot be reached"),
        })
    }

    fn leave(&self, id: Uuid, message: &Message) -> anyhow::Result<()> {
        std::fs::create_dir_all(&self.folder)?;
        let draft = self.folder.with_file_name(format!(".{id}"));
        std::fs::write(&draft, message.formatted())?;
        Ok(std::fs::rename(draft, self.folder.join(format!("{id}.eml")))?)
    }
}
