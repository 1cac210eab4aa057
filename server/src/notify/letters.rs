//! Fills in the templates, which are in Bokmål, Nynorsk and English.

use std::collections::HashMap;
use std::sync::LazyLock;

use meander_domain::{Email, MeanderError, Result, Secret, User};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use uuid::Uuid;

use crate::api::Factor;
use crate::store::notifications::Mail;

/// Each is named as its template, and its fields as the template's blanks.
#[derive(Serialize)]
#[serde(tag = "template", rename_all = "snake_case")]
pub enum Letter<'a> {
    Invitation { organization: &'a str, inviter: &'a str },
    InvitationLapsed { organization: &'a str },
    Reset,
    PasswordChanged,
    PasswordChangedBesideOtherWaysIn,
    Verify,
    AddressChanged,
    AddressChangeNeedsSupport,
    ObjectionToReview { user: Uuid },
    MoveToReview { user: Uuid },
    NewWayIn,
    NewAssignment,
    WaysInRemoved,
    SecondFactorsRemoved { removed: &'a [Factor] },
    SecondFactorsRemovedWithLastWayIn { removed: &'a [Factor] },
    Paused { member: &'a str, organization: &'a str },
    Expired { member: &'a str, organization: &'a str },
    RolledBack { since: &'a str },
    GlobalAdminActed { admin: &'a str, organization: &'a str },
}

#[derive(Deserialize)]
struct Templates {
    greeting: String,
    /// The names of second factors, and the word for none.
    factors: HashMap<String, String>,
    #[serde(flatten)]
    letters: HashMap<String, Template>,
}

#[derive(Deserialize)]
struct Template {
    subject: String,
    text: String,
    action: Option<String>,
}

static TEMPLATES: LazyLock<[Option<Templates>; 3]> = LazyLock::new(|| {
    [
        include_str!("templates/nb.toml"),
        include_str!("templates/nn.toml"),
        include_str!("templates/en.toml"),
    ]
    .map(|it| toml::from_str(it).ok())
});

impl Letter<'_> {
    /// The mail, in the reader's language.
    pub fn write(&self, reader: &User, to: Email, link: Option<&Secret>) -> Result<Mail> {
        let (greeting, template, blanks) = self.look_up(reader)?;
        let link = link.map(|link| format!("\n{}\n", link.expose())).unwrap_or_default();
        Ok(Mail {
            to,
            subject: fill(&template.subject, &blanks),
            text: format!(
                "{}\n\n{}\n{link}",
                fill(greeting, &blanks),
                fill(&template.text, &blanks)
            ),
            locale: reader.locale.clone(),
            action: template.action.clone(),
            invitation: None,
        })
    }

    /// The subject alone, as a text message has it.
    pub fn in_short(&self, reader: &User) -> Result<String> {
        self.look_up(reader).map(|(_, template, blanks)| fill(&template.subject, &blanks))
    }

    fn look_up(&self, reader: &User) -> Result<(&'static str, &'static Template, Value)> {
        let [bokmal, nynorsk, english] = &*TEMPLATES;
        let templates = match reader.locale.as_str() {
            "en" => english,
            "nn" => nynorsk,
            _ => bokmal,
        };
        let missing = || MeanderError::internal("a mail has no template");
        let templates = templates.as_ref().ok_or_else(missing)?;
        let mut blanks = json!(self);
        blanks["reader"] = json!(reader.first_name);
        if let Some(removed) = blanks["removed"].as_array() {
            blanks["removed"] = json!(templates.name_factors(removed));
        }
        let template = blanks["template"].as_str().and_then(|it| templates.letters.get(it));
        Ok((&templates.greeting, template.ok_or_else(missing)?, blanks))
    }
}

impl Templates {
    fn name_factors(&self, factors: &[Value]) -> String {
        let keys =
            factors.iter().filter_map(Value::as_str).chain(factors.is_empty().then_some("none"));
        keys.filter_map(|it| self.factors.get(it)).cloned().collect::<Vec<_>>().join(", ")
    }
}

/// In one pass, so that a value is never read as a template.
fn fill(template: &str, blanks: &Value) -> String {
    let filled = template.split(['{', '}']).enumerate().map(|(index, piece)| match index % 2 {
        0 => piece.to_owned(),
        // The server has written that time itself.
        _ if piece == "since" => blanks[piece].as_str().unwrap_or_default().to_owned(),
        _ => unlinked(blanks[piece].as_str().unwrap_or_default()),
    });
    filled.collect()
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
