//! Tells a person that something needs them: by push, or else by text message, or else by mail.

use meander_domain::{PushKind, User};
use uuid::Uuid;

use super::letters::Letter;
use super::pushes;
use crate::error::Result;
use crate::store::notifications::{self, About, Delivery};
use crate::store::{Tx, accounts};

#[derive(Clone, Copy)]
pub struct Alert {
    pub kind: PushKind,
    pub organization: Uuid,
    /// The assignment, the member or the device that it is about.
    pub subject: Uuid,
}

impl Alert {
    pub fn send(self, tx: &Tx, reader: &User) -> Result<()> {
        let pushes = pushes::to(tx, reader, self.kind, self.about(reader))?;
        if pushes.is_empty() { self.by_text(tx, reader) } else { self.queue(tx, reader, &pushes) }
    }

    /// Tries the channel after the one that has `failed`.
    pub fn send_after(self, tx: &Tx, reader: &User, failed: &Delivery) -> Result<()> {
        match failed {
            Delivery::Sms { .. } => self.by_mail(tx, reader),
            _ => self.by_text(tx, reader),
        }
    }

    /// A text message is a mail's subject, which names nobody.
    fn by_text(self, tx: &Tx, reader: &User) -> Result<()> {
        let Some(to) = reader.phone.clone().filter(|_| tx.config.sms.is_some()) else {
            return self.by_mail(tx, reader);
        };
        self.queue(tx, reader, &[Delivery::Sms { to, text: self.letter("").subject(reader)? }])
    }

    fn by_mail(self, tx: &Tx, reader: &User) -> Result<()> {
        let Some(to) = reader.email.clone() else { return Ok(()) };
        let member = accounts::name_in(tx, self.organization, Some(self.subject))?;
        let mail = self.letter(&member.unwrap_or_default()).write(reader, to, None)?;
        notifications::add(tx, &Delivery::Mail(mail), self.about(reader), self.is_bulk())
    }

    fn queue(self, tx: &Tx, reader: &User, deliveries: &[Delivery]) -> Result<()> {
        notifications::add_alerts(tx, deliveries, self.about(reader), self.kind, self.is_bulk())
    }

    fn about(self, reader: &User) -> About {
        About { reader: reader.id, subject: self.subject, organization: self.organization }
    }

    /// These may go to a whole organisation at once.
    fn is_bulk(self) -> bool {
        use PushKind::{AgreementDue, CertificateExpiring, MemberCertificateExpiring};
        matches!(self.kind, AgreementDue | CertificateExpiring | MemberCertificateExpiring)
    }

    fn letter(self, member: &str) -> Letter<'_> {
        match self.kind {
            PushKind::AssignmentAnswered => Letter::AssignmentAnswered,
            PushKind::KeysWaiting => Letter::KeysWaiting { member },
            PushKind::DeviceWaiting => Letter::DeviceWaiting,
            PushKind::TakeOverAsked => Letter::TakeOverAsked { member },
            PushKind::AgreementDue => Letter::AgreementDue,
            PushKind::CertificateExpiring => Letter::CertificateExpiring,
            PushKind::MemberCertificateExpiring => Letter::MemberCertificateExpiring { member },
            _ => Letter::NewAssignment,
        }
    }
}
