//! Imports and exports a roster. The command reads the cells, and the server judges them.

use std::path::{Path, PathBuf};

use meander_core::{Limit, MeanderError, Result};
use meander_domain::HOUR;
use meander_server::api::ImportEvent;
use meander_server::api::{DayOrMoment, EXPORTED_ROWS, Import};
use reqwest::{Method, Response};
use serde_json::json;

use super::api::stranger;
use super::{Api, report};
use crate::home::{read_within, write_private};
use crate::output::{Explained, Output, progress_bar};

#[derive(clap::Args)]
pub struct ImportArguments {
    file: PathBuf,
    /// Check and count, but change nothing
    #[arg(long)]
    dry_run: bool,
    /// Also apply the file's corrections, and say who is missing from it
    #[arg(long)]
    update: bool,
    /// Deactivate those who are missing from the file, admins aside
    #[arg(long, requires = "update")]
    remove_missing: bool,
    /// Send the lapsed invitations again
    #[arg(long)]
    resend_lapsed: bool,
    /// Say what a column is, by its title or letter: "Tlf 2=phone", or "D=none"
    #[arg(long = "column", value_name = "TITLE=WHAT")]
    columns: Vec<meander_roster::Choice>,
}

pub async fn import(api: &Api, arguments: ImportArguments) -> anyhow::Result<Output> {
    let ImportArguments { file, dry_run, update, remove_missing, resend_lapsed, columns } =
        arguments;
    let mut roster = meander_roster::read(&read_within(&file, Limit::RosterBytes)?, &columns)?;
    if remove_missing {
        roster.check_lists_everyone()?;
    }
    // With lines already known to be bad, the server is still asked, so that all are named at once.
    let is_whole = roster.bad_lines.is_empty();
    let import = Import {
        rows: std::mem::take(&mut roster.rows),
        dry_run: dry_run || !is_whole,
        update,
        remove_missing,
        resend_lapsed,
    };
    let response = api.send(Method::POST, &api.path("/import"), &import, HOUR).await?;
    match last_event(response, import.rows.len()).await? {
        ImportEvent::Done(done) if is_whole => {
            return Ok(report::of_import(&roster, &done, dry_run));
        }
        ImportEvent::Failed(failure) => return Err(failure.problem.into()),
        ImportEvent::BadLines(more) => roster.add_bad_lines(more),
        ImportEvent::Done(_) | ImportEvent::Progress(_) => roster.add_bad_lines(Vec::new()),
    }
    let first = roster.bad_lines.first().map_or_else(stranger, |it| it.error.clone());
    Err(Explained(first, report::of_bad_lines(&roster.bad_lines)).into())
}

const UNFINISHED: &str =
    "the import was accepted but is not done; the server finishes it by itself";

/// Shows the progress, and returns the event that ends it.
async fn last_event(mut response: Response, rows: usize) -> Result<ImportEvent> {
    let mut if_cut_off = "the reply was cut off; importing again is safe";
    let bar = progress_bar("importing");
    let mut line = Vec::new();
    bar.set_length(rows as u64);
    loop {
        let chunk = response
            .chunk()
            .await
            .ok()
            .flatten()
            .ok_or_else(|| MeanderError::offline(if_cut_off))?;
        for piece in chunk.split_inclusive(|byte| *byte == b'\n') {
            line.extend_from_slice(piece);
            if piece.ends_with(b"\n") {
                match serde_json::from_slice(&std::mem::take(&mut line)).map_err(|_| stranger())? {
                    ImportEvent::Progress(done) => {
                        if_cut_off = UNFINISHED;
                        bar.set_position(done as u64);
                    }
                    last => return Ok(last),
                }
            }
        }
    }
}

pub async fn export(api: &Api, out: &Path, since: Option<DayOrMoment>) -> anyhow::Result<Output> {
    let mut query = url::form_urlencoded::Serializer::new(String::new());
    query.append_pair(
        "xlsx",
        &out.extension().is_some_and(|it| it.eq_ignore_ascii_case("xlsx")).to_string(),
    );
    query.extend_pairs(json!(since).as_str().map(|it| ("since", it)));
    let path = api.path(&format!("/export?{}", query.finish()));
    let response = api.send(Method::GET, &path, &(), HOUR).await?;
    let rows: Option<u64> =
        response.headers().get(EXPORTED_ROWS).and_then(|it| it.to_str().ok()?.parse().ok());
    let rows = rows.ok_or_else(stranger)?;
    write_private(out, &response.bytes().await.map_err(|_| stranger())?)?;
    Ok(Output::fields(json!({ "rows": rows }), &["rows"]))
}
