//! Imports and exports a roster, and writes the report. The command reads the cells, and the server judges them.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use meander_core::{Limit, MeanderError, Result};
use meander_domain::HOUR;
use meander_domain::wire::BadLine;
use meander_server::api::{DayOrMoment, EXPORTED_ROWS, Import, ImportEvent, Report, ReportPeriod};
use reqwest::{Method, Response};
use serde_json::json;

use super::api::stranger;
use super::{Api, report};
use crate::home::{read_within, write_private};
use crate::output::{Explained, Output, language, progress_bar};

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
    /// Make the regions and associations that the file names
    #[arg(long)]
    create_units: bool,
    /// Load the people, and send nothing; `send-invitations` does that later
    #[arg(long)]
    no_mail: bool,
    /// Import the good lines, and write the others to this CSV file, each with its cause
    #[arg(long, value_name = "FILE")]
    skip_bad: Option<PathBuf>,
    /// Keep the dry run's plan for an hour, so that `apply` carries out exactly that
    #[arg(long, requires = "dry_run")]
    keep_plan: bool,
    /// Say what a column is, by its title or letter: "Tlf 2=phone", or "D=none"
    #[arg(long = "column", value_name = "TITLE=WHAT")]
    columns: Vec<meander_roster::Choice>,
}

pub async fn import(api: &Api, arguments: ImportArguments) -> anyhow::Result<Output> {
    let ImportArguments { file, columns, skip_bad, .. } = &arguments;
    let content = read_within(file, Limit::RosterBytes)?;
    let mut roster = meander_roster::read(&content, columns)?;
    if arguments.remove_missing {
        roster.check_lists_everyone()?;
    }
    let write_bad_lines = |out: &Path, lines: &[BadLine]| {
        write_to_mend(out, &meander_roster::lines_to_mend(&content, columns, lines, language())?)
    };
    if let Some(out) = skip_bad {
        ensure!(
            out.canonicalize().ok() != file.canonicalize().ok(),
            "--skip-bad would overwrite the roster itself"
        );
        // A file that cannot be written must stop the import before it changes anything.
        match out.is_file() {
            true => write_private(out, &std::fs::read(out)?)?,
            false => write_bad_lines(out, &[])?,
        }
    }
    // With lines already known to be bad, the server is still asked, so that all are named at once.
    let can_go_in = roster.bad_lines.is_empty() || skip_bad.is_some();
    let import = Import {
        rows: std::mem::take(&mut roster.rows),
        dry_run: arguments.dry_run || !can_go_in,
        update: arguments.update,
        remove_missing: arguments.remove_missing,
        resend_lapsed: arguments.resend_lapsed,
        create_units: arguments.create_units,
        no_mail: arguments.no_mail,
        skip_bad: skip_bad.is_some(),
        keep_plan: arguments.keep_plan && can_go_in,
    };
    let response = api.send(Method::POST, &api.path("/import"), &import, HOUR).await?;
    match last_event(response, import.rows.len()).await? {
        ImportEvent::Done(mut done) if can_go_in => {
            roster.add_bad_lines(std::mem::take(&mut done.bad_lines));
            skip_bad.as_ref().map(|out| write_bad_lines(out, &roster.bad_lines)).transpose()?;
            return Ok(report::of_import(&roster, &done, &import));
        }
        ImportEvent::Failed(failure) => return Err(failure.problem.into()),
        ImportEvent::BadLines(more) => roster.add_bad_lines(more),
        ImportEvent::Done(_) | ImportEvent::Progress(_) => roster.add_bad_lines(Vec::new()),
    }
    let first = roster.bad_lines.first().map_or_else(stranger, |it| it.error.clone());
    Err(Explained(first, report::of_bad_lines(&roster.bad_lines)).into())
}

/// A file that is already there may hold someone's corrections, so it is kept beside the new one.
fn write_to_mend(out: &Path, lines: &[u8]) -> anyhow::Result<()> {
    let earlier = if out.is_file() { std::fs::read(out)? } else { Vec::new() };
    let has_rows = earlier.trim_ascii().contains(&b'\n');
    if has_rows && earlier != lines {
        let kept = out.with_added_extension("before");
        write_private(&kept, &earlier)?;
        eprintln!("What {} held is now in {}.", out.display(), kept.display());
    }
    write_private(out, lines)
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
    query.append_pair("xlsx", &is_workbook(out).to_string());
    query.extend_pairs(json!(since).as_str().map(|it| ("since", it)));
    let path = api.path(&format!("/export?{}", query.finish()));
    let response = api.send(Method::GET, &path, &(), HOUR).await?;
    let rows: Option<u64> =
        response.headers().get(EXPORTED_ROWS).and_then(|it| it.to_str().ok()?.parse().ok());
    let rows = rows.ok_or_else(stranger)?;
    write_private(out, &response.bytes().await.map_err(|_| stranger())?)?;
    Ok(Output::fields(json!({ "rows": rows }), &["rows"]))
}

pub async fn report(api: &Api, out: &Path, period: ReportPeriod) -> anyhow::Result<Output> {
    let mut query = url::form_urlencoded::Serializer::new(String::new());
    for (name, day) in [("from", period.from), ("until", period.until)] {
        query.extend_pairs(json!(day).as_str().map(|it| (name, it)));
    }
    let made: Report =
        api.call(Method::GET, &api.path(&format!("/report?{}", query.finish())), &()).await?;
    write_private(out, &if is_workbook(out) { made.to_xlsx(language()) } else { made.to_csv() }?)?;
    let mut json = json!(made);
    json["rows"] = json!(made.associations.len());
    Ok(Output::fields(json, &["rows", "total"]))
}

fn is_workbook(file: &Path) -> bool {
    file.extension().is_some_and(|it| it.eq_ignore_ascii_case("xlsx"))
}
