//! Imports and exports a roster. The command reads the cells, and the server judges them.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use meander_core::{Limit, MeanderError, Phone, Result};
use meander_domain::HOUR;
use meander_domain::collation::{fold, sort_key};
use meander_roster::Roster;
use meander_server::api::{AdminMember, ImportEvent};
use reqwest::{Method, Response};
use serde_json::json;

use super::Api;
use super::api::stranger;
use crate::home::{read_within, write_private};
use crate::output::{Explained, Output, harmless, progress_bar};

pub async fn import(api: &Api, file: &Path, dry_run: bool) -> anyhow::Result<Output> {
    let Roster { mut rows, mut bad_lines, ignored_columns, ignored_lines } =
        meander_roster::read(&read_within(file, Limit::RosterBytes)?)?;
    if !ignored_columns.is_empty() {
        eprintln!("note: these columns are left out: {}", harmless(&ignored_columns.join(", ")));
    }
    if !ignored_lines.is_empty() {
        eprintln!("note: these lines are read as headings, and left out: {ignored_lines:?}");
    }
    let units: HashSet<_> = api.units().await?.iter().map(|unit| fold(&unit.name)).collect();
    for row in &mut rows {
        row.associations =
            row.associations.iter().flat_map(|cell| associations(cell, &units)).collect();
    }

    // With lines already known to be bad, the server is still asked, so that all are named at once.
    let import = json!({ "dry_run": dry_run || !bad_lines.is_empty(), "rows": rows });
    let response = api.send(Method::POST, &api.path("/import"), &import, HOUR).await?;
    match last_event(response, rows.len()).await? {
        ImportEvent::Done(report) if bad_lines.is_empty() => {
            let verb = if dry_run { "would be" } else { "are" };
            let summary =
                format!("{} {verb} invited, and {} unchanged.", report.invited, report.unchanged);
            return Ok(Output::text(json!(report), summary));
        }
        ImportEvent::Failed(failure) => return Err(failure.problem.into()),
        ImportEvent::BadLines(more) => {
            bad_lines.extend(more.into_iter().map(|bad| (bad.line, bad.error)))
        }
        ImportEvent::Done(_) | ImportEvent::Progress(_) => {}
    }
    bad_lines.sort_by_key(|(line, _)| *line);
    let named = bad_lines.iter().map(|(line, error)| format!("\nline {line}: {error}"));
    let first = bad_lines.first().map_or_else(stranger, |(_, error)| error.clone());
    Err(Explained(first, format!("Nothing was imported.{}", named.collect::<String>())).into())
}

/// A cell may list several. A comma or a semicolon separates only if it is not part of a name.
fn associations(cell: &str, units: &HashSet<String>) -> Vec<String> {
    let split = |text: &'_ str, separators: &[char]| -> Vec<String> {
        let pieces: Vec<_> = if units.contains(&fold(text.trim())) {
            vec![text]
        } else {
            text.split(separators).collect()
        };
        pieces
            .into_iter()
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect()
    };
    split(cell, &['|', '\n']).iter().flat_map(|piece| split(piece, &[',', ';'])).collect()
}

/// Shows the progress, and returns the event that ends it.
async fn last_event(mut response: Response, rows: usize) -> Result<ImportEvent> {
    let cut_off = || MeanderError::offline("the reply was cut off; importing again is safe");
    let bar = progress_bar("importing");
    let mut line = Vec::new();
    bar.set_length(rows as u64);
    loop {
        let chunk = response.chunk().await.ok().flatten().ok_or_else(cut_off)?;
        for piece in chunk.split_inclusive(|byte| *byte == b'\n') {
            line.extend_from_slice(piece);
            if piece.ends_with(b"\n") {
                match serde_json::from_slice(&std::mem::take(&mut line)).map_err(|_| stranger())? {
                    ImportEvent::Progress(done) => bar.set_position(done as u64),
                    last => return Ok(last),
                }
            }
        }
    }
}

pub async fn export(api: &Api, out: &Path) -> anyhow::Result<Output> {
    let mut members: Vec<AdminMember> = api.list(&api.path("/members")).await?;
    members.retain(|it| it.member.role.is_some());
    members.sort_by_cached_key(|it| {
        [&it.member.last_name, &it.member.first_name].map(|name| sort_key(name.as_str()))
    });
    let units: HashMap<_, _> =
        api.units().await?.into_iter().map(|unit| (unit.id, unit.name)).collect();
    let rows = members.iter().map(|AdminMember { member, .. }| {
        [
            member.email.as_ref().map_or("", |it| it.as_str()).to_owned(),
            member.first_name.as_str().to_owned(),
            member.last_name.as_str().to_owned(),
            member.phone.as_ref().map(as_written).unwrap_or_default(),
            member.role.map(|role| role.to_string()).unwrap_or_default(),
            member
                .associations
                .iter()
                .filter_map(|id| units.get(id).cloned())
                .collect::<Vec<_>>()
                .join(" | "),
        ]
    });
    write_private(
        out,
        &meander_roster::write(
            ["email", "first_name", "last_name", "phone", "role", "association"],
            rows,
        )?,
    )?;
    Ok(Output::fields(json!({ "rows": members.len() }), &["rows"]))
}

/// A Norwegian number as it is written at home, since a spreadsheet reads a plus as arithmetic.
fn as_written(phone: &Phone) -> String {
    match phone.as_str().strip_prefix("+47") {
        Some(national) if national.len() == 8 => {
            format!("{} {} {}", &national[..3], &national[3..5], &national[5..])
        }
        _ => phone.as_str().to_owned(),
    }
}
