//! Sends mail by SMTP, or leaves it as files.

use std::error::Error;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context;
use lettre::message::{Mailbox, MultiPart};
use lettre::transport::smtp::AsyncSmtpTransportBuilder;
use lettre::transport::smtp::extension::ClientId;
use lettre::{Address, AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor};
use meander_domain::{Clock, DAY, Secret};
use uuid::Uuid;

use super::html;
use super::undelivered::{Delivered, Undelivered};
use crate::Config;
use crate::store::notifications::{Mail, Queued};

/// A relay may take the connection, and then say nothing.
const LONGEST_DELIVERY: Duration = Duration::from_secs(20);

/// Someone who has been erased, from one organisation or from all.
pub struct Forgotten {
    pub person: Uuid,
    pub organization: Option<Uuid>,
}

pub struct Mailer {
    from: Mailbox,
    relay: Option<AsyncSmtpTransport<Tokio1Executor>>,
    folder: PathBuf,
    clock: Clock,
}

impl Mailer {
    pub fn new(config: &Config) -> anyhow::Result<Self> {
        let from = config.smtp.as_ref().map_or("Meander <meander@localhost>", |smtp| &smtp.from);
        let relay = config.smtp.as_ref().map(|smtp| relay_at(&smtp.url));
        let relay = relay.transpose().context("smtp.url is not valid")?;
        Ok(Self {
            from: from.parse().context("smtp.from is not an address")?,
            relay: relay.map(|relay| {
                relay.hello_name(greeting(config)).timeout(Some(Duration::from_secs(10))).build()
            }),
            folder: config.data.join("mail"),
            clock: config.clock.clone(),
        })
    }

    /// Sends one mail. A retry has the same id, so that the receiver can drop a double.
    pub async fn send(&self, queued: &Queued, mail: &Mail) -> Delivered {
        let unsendable =
            |_| Undelivered::Final { why: "the address cannot be written in a mail".to_owned() };
        let message = self.compose(queued, mail).map_err(unsendable)?;
        let Some(relay) = &self.relay else {
            return self.leave(queued, &message).map_err(Undelivered::passing);
        };
        let sent = tokio::time::timeout(LONGEST_DELIVERY, relay.send(message)).await;
        sent.map_err(|_| Undelivered::passing("the relay is silent"))?
            .map(drop)
            .map_err(|error| judge(&error, mail))
    }

    /// Connects and signs in, and sends nothing.
    pub async fn greet_relay(&self) -> anyhow::Result<()> {
        let relay = self.relay.as_ref().context("there is no relay")?;
        let greeted = tokio::time::timeout(LONGEST_DELIVERY, relay.test_connection()).await;
        anyhow::ensure!(greeted.context("the relay is silent")??, "the relay hung up");
        Ok(())
    }

    fn compose(&self, queued: &Queued, mail: &Mail) -> anyhow::Result<Message> {
        // Spelt in ASCII, the domain needs no SMTPUTF8 of the relay.
        let (local, domain) = mail.to.as_str().rsplit_once('@').context("no domain")?;
        let to = Address::new(local, url::Host::parse(domain)?.to_string())?;
        let message = Message::builder()
            .message_id(Some(format!("<{}@{}>", queued.id, self.from.email.domain())))
            .from(self.from.clone())
            .to(Mailbox::new(None, to))
            .subject(&mail.subject);
        Ok(message
            .multipart(MultiPart::alternative_plain_html(mail.text.clone(), html::of(mail)))?)
    }

    /// The file is named for those whom it names, so that an erasure finds it.
    fn leave(&self, queued: &Queued, message: &Message) -> anyhow::Result<()> {
        crate::folder::create_private(&self.folder)?;
        let draft = self.folder.with_file_name(format!(".{}", queued.id));
        std::fs::write(&draft, message.formatted())?;
        std::fs::File::options().write(true).open(&draft)?.set_modified((self.clock)())?;
        let ids = [Some(queued.id), queued.reader_id, queued.subject_id, queued.organization_id];
        let name: String = ids.into_iter().flatten().map(|id| format!("{id}.")).collect();
        Ok(std::fs::rename(draft, self.folder.join(name + "eml"))?)
    }

    /// Deletes the files that name any of `people`, and format 1's, whose names do not say whom they are to.
    pub fn forget(&self, people: &[Forgotten]) -> std::io::Result<()> {
        self.delete_files(|file| {
            let name = file.file_name();
            let has = |id: Uuid| name.to_string_lossy().contains(&format!(".{id}."));
            let is_format_1 = name.to_string_lossy().matches('.').count() == 1;
            people
                .iter()
                .any(|it| is_format_1 || (has(it.person) && it.organization.is_none_or(has)))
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

/// Mail holds links that open accounts. So beyond this machine it takes TLS, unless the URL says `tls=none`.
fn relay_at(url: &Secret) -> anyhow::Result<AsyncSmtpTransportBuilder> {
    let mut url: url::Url = url.expose().trim().parse()?;
    let is_here = ["localhost", "127.0.0.1", "[::1]"].contains(&url.host_str().unwrap_or_default());
    match url.query_pairs().find(|(name, _)| name == "tls").map(|(_, mode)| mode == "none") {
        Some(true) => url.set_query(None),
        None if url.scheme() == "smtp" && !is_here => url.set_query(Some("tls=required")),
        _ => {}
    }
    Ok(AsyncSmtpTransport::<Tokio1Executor>::from_url(url.as_str())?)
}

/// Relays refuse a greeting from `localhost`.
fn greeting(config: &Config) -> ClientId {
    match config.public_url.as_ref().and_then(url::Url::host) {
        Some(url::Host::Domain(name)) => ClientId::Domain(name.to_owned()),
        Some(url::Host::Ipv4(address)) => ClientId::Ipv4(address),
        Some(url::Host::Ipv6(address)) => ClientId::Ipv6(address),
        None => ClientId::default(),
    }
}

/// Only the address's own refusal is final, as an operator can mend the rest. The relay's words may
/// quote the address, so they stay out of the log.
fn judge(error: &lettre::transport::smtp::Error, mail: &Mail) -> Undelivered {
    let causes = std::iter::successors(Some(error as &dyn Error), |it| (*it).source());
    let mut io_errors = causes.filter_map(|it| it.downcast_ref::<std::io::Error>()?.get_ref());
    let is_ascii = mail.to.as_str().rsplit_once('@').is_none_or(|(local, _)| local.is_ascii());
    match error.status().map(u16::from) {
        Some(code) => judge_answer(code, &error.to_string().to_lowercase()),
        // The client itself gives up when the relay lacks an extension that it needs: SMTPUTF8 or STARTTLS.
        None if error.is_client() && !is_ascii => {
            Undelivered::Final { why: "the relay takes no address outside ASCII".to_owned() }
        }
        None if error.is_tls()
            || error.is_client()
            || io_errors.any(|it| it.is::<rustls::Error>()) =>
        {
            Undelivered::passing(format_args!("TLS with the relay failed: {error}"))
        }
        None => Undelivered::passing("the relay cannot be reached"),
    }
}

/// A 550 may as well be about the sender, the sign-in or a quota. So the mailbox is blamed only where
/// the enhanced code (RFC 3463) says so or, failing a telling one, the words do.
fn judge_answer(code: u16, words: &str) -> Undelivered {
    const BAD_MAILBOX: [&str; 6] = ["5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10", "5.2.1"];
    const VAGUE: [&str; 5] = ["5.0.0", "5.1.0", "5.4.1", "5.5.0", "5.7.1"];
    const NO_SUCH_MAILBOX: [&str; 10] = [
        "no such user",
        "user unknown",
        "unknown user",
        "unknown recipient",
        "invalid recipient",
        "mailbox unavailable",
        "mailbox not found",
        "does not exist",
        "unrouteable address",
        "recipient address rejected: access denied",
    ];

    let is_enhanced = |word: &&str| {
        let parts: Vec<_> = word.split('.').collect();
        parts.len() == 3 && parts.iter().all(|it| it.parse::<u16>().is_ok())
    };
    let enhanced = words.split_whitespace().find(is_enhanced);
    let blames_the_mailbox = match enhanced {
        Some(enhanced) if !VAGUE.contains(&enhanced) => BAD_MAILBOX.contains(&enhanced),
        _ => NO_SUCH_MAILBOX.iter().any(|it| words.contains(it)),
    };
    let why =
        format!("the relay answered {code} {}", enhanced.unwrap_or_default()).trim().to_owned();
    match code {
        ..500 => Undelivered::passing(why),
        _ if blames_the_mailbox && !words.contains("sender") => Undelivered::Final { why },
        _ => Undelivered::Refused { why },
    }
}
