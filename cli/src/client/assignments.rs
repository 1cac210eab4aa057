//! Assignments, keys and the confidentiality agreement.

use std::path::PathBuf;

use clap::Subcommand;
use meander_core::{Email, KeyTrust, Limit, Meander, MeanderError, MemberQuery, Rule};
use serde_json::json;
use uuid::Uuid;

use crate::home::{read_within, write_private};
use crate::output::{Output, error_json};

#[derive(Subcommand)]
pub enum Command {
    /// Send, list and open end-to-end encrypted assignments
    #[command(subcommand)]
    Assignment(Assignment),
    /// Compare, accept and rotate keys
    #[command(subcommand)]
    Keys(Keys),
    /// Sign the organisation's confidentiality agreement
    SignNda {
        /// The version that has been read
        version: u32,
    },
}

#[derive(Subcommand)]
pub enum Assignment {
    /// Seal a file for a peer mentor, and queue it
    #[command(
        after_help = "Example:\n  meander assignment send --to kari@example.org --file visit.txt && meander sync"
    )]
    Send {
        #[arg(long, value_name = "EMAIL")]
        to: String,
        #[arg(long)]
        file: PathBuf,
        /// What the list shows. It is sealed too
        #[arg(long, allow_hyphen_values = true)]
        title: Option<String>,
    },
    /// List those sent and received
    List {
        /// Ask the server what a member whom you lead has, from any sender
        #[arg(long, value_name = "EMAIL")]
        to: Option<String>,
    },
    /// Take one back, and have its content deleted
    Recall { id: Uuid },
    /// Write one's content to a file
    Open {
        id: Uuid,
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
}

#[derive(Subcommand)]
pub enum Keys {
    /// Show a person's fingerprint
    Show {
        /// Their address or user id
        person: String,
    },
    /// Trust a person's present keys
    Accept {
        /// Their address or user id
        person: String,
        /// Only if the keys have this fingerprint
        #[arg(long)]
        fingerprint: Option<String>,
    },
    /// Show this device's code, and those of your devices that it has not approved
    Code,
    /// Vouch for your new device
    Approve {
        /// The code that the new device shows
        #[arg(required = true)]
        code: Vec<String>,
    },
    /// Give this device new keys
    Rotate,
}

pub async fn run(meander: &Meander, command: Command) -> anyhow::Result<Output> {
    match command {
        Command::Assignment(Assignment::Send { to, file, title }) => {
            let content = read_within(&file, Limit::Assignment)?;
            let id = meander
                .send_titled_assignment(
                    find(meander, &to).await?,
                    &title.unwrap_or_default(),
                    content,
                )
                .await?;
            Ok(Output::fields(json!({ "id": id }), &["id"]))
        }
        Command::Assignment(Assignment::List { to: None }) => list(meander).await,
        Command::Assignment(Assignment::List { to: Some(member) }) => {
            crate::home::catch_up(meander).await?;
            let sent = meander.assignments_sent_to(find(meander, &member).await?).await?;
            Ok(Output::table(
                json!({ "assignments": sent }),
                "assignments",
                &["id", "sender_id", "sent_at", "is_read"],
            ))
        }
        Command::Assignment(Assignment::Recall { id }) => {
            meander.recall_assignment(id).await?;
            Ok(Output::fields(json!({ "id": id }), &["id"]))
        }
        Command::Keys(Keys::Code) => {
            let json = json!({
                "code": meander.device_code().await?, "to_approve": meander.devices_to_approve().await?,
            });
            Ok(Output::fields(json, &["code", "to_approve"]))
        }
        Command::Keys(Keys::Approve { code }) => {
            meander.approve_device(&code.concat()).await?;
            Ok(Output::text(json!({}), "The next sync passes your assignments on to that device."))
        }
        Command::Assignment(Assignment::Open { id, out }) => {
            let opened = meander.open_assignment(id).await?;
            write_private(&out, &opened.content)?;
            if opened.sender_trust == KeyTrust::Changed {
                eprintln!(
                    "warning: the sender's key is new; compare `meander keys show {}`",
                    opened.sender_id
                );
            }
            let json = json!({
                "id": id, "sender_id": opened.sender_id, "sender_trust": opened.sender_trust.to_string(),
            });
            Ok(Output::fields(json, &["id", "sender_id", "sender_trust"]))
        }
        Command::Keys(Keys::Show { person }) => {
            show_keys(meander, find(meander, &person).await?).await
        }
        Command::Keys(Keys::Accept { person, fingerprint }) => {
            let person = find(meander, &person).await?;
            let present = meander.keys_of(person).await?.fingerprint;
            meander.accept_keys(person, &fingerprint.unwrap_or(present)).await?;
            show_keys(meander, person).await
        }
        Command::Keys(Keys::Rotate) => {
            meander.rotate_keys().await?;
            Ok(Output::text(json!({}), "The next sync registers the new keys."))
        }
        Command::SignNda { version } => {
            meander.sign_nda(version).await?;
            Ok(super::status::of(meander).await)
        }
    }
}

/// A peer mentor is not given their coordinators' addresses, so an id serves too.
pub async fn find(meander: &Meander, person: &str) -> meander_core::Result<Uuid> {
    if let Ok(id) = person.parse() {
        return Ok(id);
    }
    let email = Email::parse(person)?;
    let page = meander.members(MemberQuery::default().search(email.as_str())).await?;
    let found = page.members.iter().find(|member| member.email.as_ref() == Some(&email));
    found.map(|member| member.id).ok_or(MeanderError::from(Rule::UserIdExists))
}

async fn list(meander: &Meander) -> anyhow::Result<Output> {
    let assignments = meander.assignments().await?.into_iter().map(|it| {
        json!({
            "id": it.id,
            "state": it.state.to_string(),
            "sender_id": it.sender_id,
            "recipient_id": it.recipient_id,
            "sent_at": it.sent_at,
            "title": it.title,
            "error": it.error.as_ref().map(error_json),
        })
    });
    let json = json!({ "assignments": assignments.collect::<Vec<_>>() });
    Ok(Output::table(json, "assignments", &["id", "state", "title", "sent_at", "error.message"]))
}

async fn show_keys(meander: &Meander, person: Uuid) -> anyhow::Result<Output> {
    let keys = meander.keys_of(person).await?;
    let json = json!({
        "fingerprint": keys.fingerprint, "devices": keys.device_count, "trust": keys.trust.to_string(),
    });
    Ok(Output::fields(json, &["fingerprint", "devices", "trust"]))
}
