//! Lists and steers the outbox.

use std::path::PathBuf;

use meander_core::{Dismissal, Limit, Meander, OutboxItem, Uuid};
use serde_json::{Value, json};

use super::requests::answer_json;
use crate::home::{read_within, write_private};
use crate::output::{Output, error_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// First take back or give up this request, or remove this failed or held edit
    #[arg(long, value_name = "ID")]
    dismiss: Option<Uuid>,
    /// First queue this failed request again
    #[arg(long, value_name = "ID")]
    retry: Option<Uuid>,
    /// A corrected body for --retry
    #[arg(long, requires = "retry")]
    file: Option<PathBuf>,
    /// First write this request's body to --out
    #[arg(long, value_name = "ID", requires = "out")]
    body: Option<Uuid>,
    #[arg(long, value_name = "FILE", requires = "body")]
    out: Option<PathBuf>,
}

pub async fn run(meander: &Meander, arguments: Arguments) -> anyhow::Result<Output> {
    if let Some((id, out)) = arguments.body.zip(arguments.out) {
        write_private(&out, &meander.request_body(id).await?)?;
    }
    match (arguments.retry, arguments.file) {
        (Some(id), Some(file)) => {
            meander.correct_request(id, read_within(&file, Limit::AppRequest)?).await?
        }
        (Some(id), None) => meander.retry_request(id).await?,
        (None, _) => {}
    }
    let dismissal = match arguments.dismiss {
        Some(id) => Some(meander.dismiss_edit(id).await?),
        None => None,
    };
    if dismissal == Some(Dismissal::OutcomeUnknown) {
        eprintln!("warning: the request is given up, but the service may have applied it");
    }
    let items = Vec::from_iter(meander.outbox().await?.iter().map(item_json));
    Ok(Output::table(
        json!({ "items": items, "dismissed": dismissal.map(|it| it.to_string()) }),
        "items",
        &["id", "kind", "label", "state", "attempts", "error.message"],
    ))
}

fn item_json(item: &OutboxItem) -> Value {
    json!({
        "id": item.id,
        "kind": item.kind.to_string(),
        "state": item.state.to_string(),
        "error": item.error.as_ref().map(error_json),
        "made_at": item.made_at,
        "label": item.label,
        "method": item.method,
        "url": item.url,
        "attempts": item.attempts,
        "answer": item.answer.as_ref().map(answer_json),
        "may_have_arrived": item.may_have_arrived,
        "waits_for_unlock": item.waits_for_unlock,
    })
}
