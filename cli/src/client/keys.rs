//! End-to-end keys.

use clap::Subcommand;
use meander_core::{Meander, NeedKind, spoken_code};
use serde_json::json;
use uuid::Uuid;

use super::assignments::find;
use crate::output::Output;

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
    /// List those who wait for you to agree to their keys
    Waiting,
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

pub async fn run(meander: &Meander, command: Keys) -> anyhow::Result<Output> {
    match command {
        Keys::Show { person } => show_keys(meander, find(meander, &person).await?).await,
        Keys::Accept { person, fingerprint } => {
            let person = find(meander, &person).await?;
            let present = meander.keys_of(person).await?.fingerprint;
            meander.accept_keys(person, &fingerprint.unwrap_or(present)).await?;
            show_keys(meander, person).await
        }
        Keys::Waiting => waiting(meander).await,
        Keys::Code => {
            let (code, to_approve) =
                (meander.device_code().await?, meander.devices_to_approve().await?);
            let json =
                json!({ "code": code, "words": spoken_code(&code), "to_approve": to_approve });
            Ok(Output::fields(json, &["code", "words", "to_approve"]))
        }
        Keys::Approve { code } => {
            meander.approve_device(&code.join(" ")).await?;
            Ok(Output::text(json!({}), "The next sync passes your assignments on to that device."))
        }
        Keys::Rotate => {
            meander.rotate_keys().await?;
            Ok(Output::text(json!({}), "The next sync registers the new keys."))
        }
    }
}

async fn waiting(meander: &Meander) -> anyhow::Result<Output> {
    let mut people = Vec::new();
    for need in meander.needs().await? {
        let reason = match need.kind {
            NeedKind::AcceptKeys => "new_key",
            NeedKind::HandOver => "take_over",
            _ => continue,
        };
        let email = meander.member(need.user_id).await?.and_then(|it| it.email);
        people.push(json!({
            "id": need.user_id, "name": need.name, "email": email, "reason": reason,
            "assignment_id": need.assignment_id,
        }));
    }
    let columns = &["id", "name", "email", "reason", "assignment_id"];
    Ok(Output::table(json!({ "people": people }), "people", columns))
}

async fn show_keys(meander: &Meander, person: Uuid) -> anyhow::Result<Output> {
    let keys = meander.keys_of(person).await?;
    let json = json!({
        "fingerprint": keys.fingerprint, "devices": keys.device_count, "trust": keys.trust.to_string(),
        "name": keys.name, "words": spoken_code(&keys.fingerprint), "added_at": keys.added_at,
    });
    Ok(Output::fields(json, &["name", "fingerprint", "words", "devices", "added_at", "trust"]))
}
