//! The app's own records.

use std::path::PathBuf;

use clap::Subcommand;
use meander_core::{AppRecord, Limit, Meander, MeanderError};
use serde_json::json;

use crate::home::{read_within, write_private};
use crate::output::{Output, harmless};

#[derive(Subcommand)]
pub enum Command {
    /// Store a file's content as a record
    Set {
        collection: String,
        key: String,
        #[arg(long)]
        file: PathBuf,
        /// Have `logout` and `leave` ask about it
        #[arg(long)]
        draft: bool,
    },
    /// Write a record to a file
    Get {
        collection: String,
        key: String,
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// List a collection's keys
    List { collection: String },
    /// Delete a record
    Delete { collection: String, key: String },
}

pub async fn run(meander: &Meander, command: Command) -> anyhow::Result<Output> {
    match command {
        Command::Set { collection, key, file, draft } => {
            let mut record = AppRecord::new(collection, key, read_within(&file, Limit::Record)?);
            record.is_draft = draft;
            meander.put_record(record).await?;
        }
        Command::Get { collection, key, out } => {
            let record = meander.record(&collection, &key).await?.ok_or(MeanderError::NotFound)?;
            write_private(&out, &record.value)?;
        }
        Command::List { collection } => return list(meander, &collection).await,
        Command::Delete { collection, key } => meander.delete_record(&collection, &key).await?,
    }
    Ok(Output::text(json!({}), ""))
}

async fn list(meander: &Meander, collection: &str) -> anyhow::Result<Output> {
    let (mut keys, mut after) = (Vec::new(), Some(String::new()));
    while after.is_some() {
        let page = meander.records(collection, u32::MAX, after).await?;
        keys.extend(page.records.into_iter().map(|record| record.key));
        after = page.next;
    }
    let lines = Vec::from_iter(keys.iter().map(|key| harmless(key))).join("\n");
    Ok(Output::text(json!({ "keys": keys }), lines))
}
