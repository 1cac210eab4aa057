//! The mails that the server sends. Their words are the catalogue's `mail-` messages.

use meander_domain::{Email, Language, Secret, User};
use serde::Serialize;
use serde_json::{Value, json};

use crate::api::Factor;
use crate::error::{Error, Result};
use crate::store::notifications::Mail;

/// Each is named as its messages, and its fields as their values.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Letter<'a> {
    Invitation { organization: &'a str, inviter: &'a str },
    InvitationReminder { organization: &'a str },
    InvitationLapsed { organization: &'a str },
    HelpToStart { organization: &'a str },
    Reset,
    PasswordChanged,
    PasswordChangedBesideOtherCredentials,
    Verify,
    AddressChanged,
    AddressChangeNeedsSupport,
    ObjectionToReview,
    MoveToReview,
    NewCredential,
    NewAssignment,
    AssignmentAnswered,
    KeysWaiting { member: &'a str },
    DeviceWaiting,
    TakeOverAsked { member: &'a str },
    AgreementDue,
    CertificateExpiring,
    MemberCertificateExpiring { member: &'a str },
    CredentialsRemoved,
    SecondFactorsRemoved { removed: &'a [Factor] },
    SecondFactorsRemovedWithLastCredential { removed: &'a [Factor] },
    Paused { member: &'a str, organization: &'a str },
    Expired { member: &'a str, organization: &'a str },
    ManyExpired { count: usize, organization: &'a str },
    RolledBack { since: &'a str },
    GlobalAdminActed { admin: &'a str, organization: &'a str },
}

impl Letter<'_> {
    /// The mail, in the reader's language.
    pub fn write(&self, reader: &User, to: Email, link: Option<&Secret>) -> Result<Mail> {
        let language = Language::of(reader.locale.as_str());
        let values = self.values(reader, language);
        let (Some(text), Some(greeting)) =
            (part(language, &values, "text"), language.say_with_fields("mail-greeting", &values))
        else {
            return Err(missing());
        };
        let link = link.map(|link| format!("\n{}\n", link.expose())).unwrap_or_default();
        let text = format!("{greeting}\n\n{text}\n{link}");
        Ok(Mail {
            to,
            subject: self.subject(reader)?,
            text,
            locale: reader.locale.clone(),
            action: part(language, &values, "action"),
            invitation: None,
        })
    }

    pub fn subject(&self, reader: &User) -> Result<String> {
        let language = Language::of(reader.locale.as_str());
        part(language, &self.values(reader, language), "subject").ok_or_else(missing)
    }

    fn values(&self, reader: &User, language: Language) -> Value {
        let mut values = json!(self);
        values["reader"] = json!(reader.first_name);
        for typed in ["reader", "organization", "inviter", "member", "admin"] {
            values[typed] = json!(unlinked(values[typed].as_str().unwrap_or_default()));
        }
        if let Some(removed) = values["removed"].as_array() {
            let none = removed.is_empty().then_some("none");
            let ids = removed.iter().filter_map(Value::as_str).chain(none);
            let names =
                Vec::from_iter(ids.map(|it| language.say_with(&format!("factor-{it}"), &[])));
            values["removed"] = json!(names.join(", "));
        }
        values
    }
}

fn part(language: Language, values: &Value, name: &str) -> Option<String> {
    language.say_with_fields(&format!("mail-{}-{name}", values["kind"].as_str()?), values)
}

fn missing() -> Error {
    Error::internal("the catalogue lacks a mail")
}

/// Mail programs make a link of whatever looks like an address, so that is broken by a space.
fn unlinked(typed: &str) -> String {
    let mut text = String::with_capacity(typed.len());
    let mut characters = typed.chars().peekable();
    while let Some(character) = characters.next() {
        text.push(character);
        if ".:@\\。．｡".contains(character)
            && characters.peek().is_some_and(|next| !next.is_whitespace() && *next != ',')
        {
            text.push(' ');
        }
    }
    text
}
