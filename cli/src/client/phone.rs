//! What a phone has that a desktop only stands in for: a lock, pushes and a camera.

use std::path::PathBuf;

use clap::{Subcommand, ValueEnum};
use meander_core::{Limit, Meander, MeanderError, PushService, SessionState};
use serde_json::json;

use super::{assignments, status};
use crate::home::{read_within, write_private};
use crate::output::Output;

#[derive(Subcommand)]
pub enum Command {
    /// Turn the lock on or off. With it on, a run is locked unless it has --unlock
    Lock { setting: Setting },
    /// Say where this device takes pushes
    #[command(subcommand)]
    Push(Push),
    /// Set and fetch profile pictures
    #[command(subcommand)]
    Avatar(Avatar),
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Setting {
    On,
    Off,
}

#[derive(Subcommand)]
pub enum Push {
    /// Queue the device's token
    Register {
        #[arg(long)]
        service: Service,
        #[arg(long, allow_hyphen_values = true)]
        token: String,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Service {
    Apns,
    Fcm,
}

#[derive(Subcommand)]
pub enum Avatar {
    /// Queue your picture: a JPEG, PNG or WebP
    Set {
        #[arg(long)]
        file: PathBuf,
    },
    /// Write a member's picture to a file
    Get {
        /// Their address or user id
        person: String,
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// Queue the removal of your picture
    Remove,
}

pub async fn run(meander: &Meander, command: Command) -> anyhow::Result<Output> {
    match command {
        Command::Lock { setting: Setting::On } if meander.state() == SessionState::Locked => {}
        Command::Lock { setting: Setting::On } => meander.enable_biometrics().await?,
        Command::Lock { setting: Setting::Off } => meander.disable_biometrics().await?,
        Command::Push(Push::Register { service: Service::Apns, token }) => {
            meander.register_push(PushService::Apns, &token).await?
        }
        Command::Push(Push::Register { service: Service::Fcm, token }) => {
            meander.register_push(PushService::Fcm, &token).await?
        }
        Command::Avatar(Avatar::Set { file }) => {
            meander.set_avatar(read_within(&file, Limit::AvatarBytes)?).await?
        }
        Command::Avatar(Avatar::Remove) => meander.remove_avatar().await?,
        Command::Avatar(Avatar::Get { person, out }) => {
            let picture = meander.avatar(assignments::find(meander, &person).await?).await?;
            write_private(&out, &picture.ok_or(MeanderError::NotFound)?)?;
            return Ok(Output::text(json!({}), ""));
        }
    }
    Ok(status::of(meander).await)
}
