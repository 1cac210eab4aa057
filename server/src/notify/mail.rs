//! Sends mail by SMTP, or leaves it as files.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, anyhow};
use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::{AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor};
use meander_domain::{Clock, DAY, Email};
use uuid::Uuid;

use crate::Config;
use crate::store::notifications::Queued;

pub struct Mailer {
    from: Mailbox,
    relay: Option<AsyncSmtpTransport<Tokio1Executor>>,
    folder: PathBuf,
    clock: Clock,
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
            clock: config.clock.clone(),
        })
    }

    /// Sends one mail. A retry has the same id, so that the receiver can drop a double.
    pub async fn send(
        &self,
        queued: &Queued,
        to: &Email,
        subject: &str,
        text: &str,
    ) -> anyhow::Result<()> {
        let message = Message::builder()
            .message_id(Some(format!("<{}@{}>", queued.id, self.from.email.domain())))
            .from(self.from.clone())
            .to(Mailbox::new(None, to.as_str().parse()?))
            .subject(subject)
            .header(ContentType::TEXT_PLAIN)
            .body(text.to_owned())?;
        let Some(relay) = &self.relay else { return self.leave(queued, &message) };
        // The relay's own words may quote the address, and they end up in the log.
        relay.send(message).await.map(drop).map_err(|error| match error.status() {
            Some(code) => anyhow!("the relay answered {code}"),
            None => anyhow!("the relay cannot be reached"),
        })
    }

    /// The file is named for those whom it names, so that an erasure finds it.
    fn leave(&self, queued: &Queued, message: &Message) -> anyhow::Result<()> {
        std::fs::create_dir_all(&self.folder)?;
        let draft = self.folder.with_file_name(format!(".{}", queued.id));
        std::fs::write(&draft, message.formatted())?;
        std::fs::File::options().write(true).open(&draft)?.set_modified((self.clock)())?;
        let ids = [Some(queued.id), queued.reader_id, queued.subject_id];
        let name: String = ids.into_iter().flatten().map(|id| format!("{id}.")).collect();
        Ok(std::fs::rename(draft, self.folder.join(name + "eml"))?)
    }

    /// Deletes the files that name any of `people`.
    pub fn forget(&self, people: &[Uuid]) -> std::io::Result<()> {
        self.delete_files(|file| {
            people.iter().any(|id| file.file_name().to_string_lossy().contains(&format!(".{id}.")))
        })
    }

    /// Deletes the files that are older than 90 days.
    pub fn prune(&self) -> std::io::Result<()> {
        let cutoff = (self.clock)() - 90 * DAY;
        self.delete_files(|file| {
            file.metadata().and_then(|it| it.modified()).is_ok_and(|at| at < cutoff)
        })
    }

    fn delete_files(&self, is_due: impl Fn(&std::fs::DirEntry) -> bool) -> std::io::Result<()> {
        for file in std::fs::read_dir(&self.folder).into_iter().flatten() {
            let file = file?;
            if is_due(&file) {
                std::fs::remove_file(file.path())?;
            }
        }
        Ok(())
    }
}
