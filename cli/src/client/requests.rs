//! The app's own requests.

use std::path::PathBuf;

use anyhow::Context;
use clap::Subcommand;
use meander_core::{Answer, AppRequest, Fetched, Meander, Url, Uuid};
use serde_json::{Value, json};

use crate::home::{catch_up, write_private};
use crate::output::{Output, error_json};

#[derive(Subcommand)]
pub enum Command {
    /// Queue a request to another service. `sync` sends it
    #[command(
        after_help = "Example:\n  meander request POST https://api.example.org/activities --file visit.json \
            --header 'Content-Type: application/json'"
    )]
    Request {
        method: String,
        url: Url,
        /// Its body
        #[arg(long)]
        file: Option<PathBuf>,
        #[arg(long = "header", value_name = "NAME: VALUE", value_parser = header)]
        headers: Vec<(String, String)>,
        /// What the outbox calls it
        #[arg(long, allow_hyphen_values = true)]
        label: Option<String>,
        /// Hold it until this request has been answered well
        #[arg(long, value_name = "ID")]
        after: Option<Uuid>,
    },
    /// Get a URL of another service, or its last good answer if the service does not answer
    Fetch {
        url: Url,
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// List the answers to requests that succeeded
    Answers {
        /// First delete the answer to this request
        #[arg(long, value_name = "ID")]
        dismiss: Option<Uuid>,
    },
}

fn header(text: &str) -> Result<(String, String), &'static str> {
    text.split_once(':')
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .ok_or("write it as 'Name: value'")
}

pub async fn run(meander: &Meander, command: Command) -> anyhow::Result<Output> {
    match command {
        Command::Request { method, url, file, headers, label, after } => {
            let mut request = AppRequest::new(method, url);
            (request.label, request.after) = (label, after);
            for (name, value) in headers {
                request = request.header(name, value);
            }
            if let Some(file) = file {
                request = request.body_file(file.to_str().context("the file's path is not UTF-8")?);
            }
            Ok(Output::fields(json!({ "id": meander.queue_request(request).await? }), &["id"]))
        }
        Command::Fetch { url, out } => {
            catch_up(meander).await?;
            let Fetched { status, body, fetched_at, age, .. } = meander.fetch(url).await?;
            write_private(&out, &body)?;
            let age_seconds = age.map(|it| it.as_secs());
            Ok(Output::fields(
                json!({ "status": status, "fetched_at": fetched_at, "age_seconds": age_seconds }),
                &["status", "fetched_at", "age_seconds"],
            ))
        }
        Command::Answers { dismiss } => {
            if let Some(id) = dismiss {
                meander.dismiss_answer(id).await?;
            }
            let answers: Vec<_> = meander.answers().await?.iter().map(answer_json).collect();
            Ok(Output::table(
                json!({ "answers": answers }),
                "answers",
                &["id", "status", "url", "body"],
            ))
        }
    }
}

pub fn answer_json(answer: &Answer) -> Value {
    json!({
        "id": answer.request_id,
        "url": answer.url,
        "status": answer.status,
        "headers": answer.headers,
        "body": String::from_utf8_lossy(&answer.body),
        "omission": answer.omission.as_ref().map(error_json),
    })
}
