//! What an import did, in words that an admin can act on.

use meander_domain::Email;
use meander_domain::wire::BadLine;
use meander_roster::Roster;
use meander_server::api::{Difference, ImportReport};
use serde_json::json;

use crate::output::{Output, harmless};

pub fn of_import(roster: &Roster, report: &ImportReport, is_dry_run: bool) -> Output {
    let mut json = json!(report);
    json["columns"] = json!(roster.columns);
    json["left_out"] = json!(roster.left_out);

    let columns = roster.columns.iter().map(|it| {
        format!(
            "{} {:?}: {}",
            it.letter,
            it.title,
            it.read_as.map_or("left out".to_owned(), |kind| kind.to_string())
        )
    });
    let lines = |numbers: &[u64]| numbers.iter().map(|it| format!("line {it}")).collect();
    let addresses = |all: &[Email]| all.iter().map(|it| it.as_str().to_owned()).collect();
    let differences = |all: &[Difference]| {
        all.iter()
            .map(|it| {
                format!(
                    "{}, {}: {:?} here, {:?} in the file",
                    it.email.as_str(),
                    it.field,
                    it.here,
                    it.in_file
                )
            })
            .collect()
    };
    let missing = report
        .missing
        .iter()
        .map(|it| format!("{} {}", it.name, it.email.as_ref().map_or("", Email::as_str)));
    let sections: [(&str, Vec<String>); 13] = [
        ("Columns (change one with --column)", columns.collect()),
        ("Left out, as headings or sums", lines(&roster.left_out.headings)),
        ("Left out, as hidden rows", lines(&roster.left_out.hidden_rows)),
        ("Left out, as hidden sheets", roster.left_out.hidden_sheets.clone()),
        (
            "Left out, as their status says that they have left",
            lines(&roster.left_out.former_members),
        ),
        ("Added", if is_dry_run { addresses(&report.added) } else { Vec::new() }),
        ("Coordinators for the whole organisation", addresses(&report.lead_everyone)),
        ("Changed", differences(&report.changes)),
        ("Left alone, as the person's own or an admin's role", differences(&report.kept)),
        (
            "Invited under another name (--update corrects it; a second person needs their own address)",
            addresses(&report.other_names),
        ),
        ("Deactivated earlier (bring one back with `reinstate`)", addresses(&report.former)),
        ("Lapsed invitations (--resend-lapsed sends them again)", addresses(&report.lapsed)),
        ("Missing from the file (--remove-missing deactivates them)", missing.collect()),
    ];
    let mut text = String::new();
    for (title, items) in sections.iter().filter(|(_, items)| !items.is_empty()) {
        text += &format!(
            "{title}:\n{}\n",
            items.iter().map(|it| format!("  {}\n", harmless(it))).collect::<String>()
        );
    }
    let ImportReport { invited, updated, removed, unchanged, .. } = report;
    let verb = if is_dry_run { "would be" } else { "are" };
    Output::text(
        json,
        format!(
            "{text}{invited} {verb} invited, {updated} updated, {removed} deactivated, and {unchanged} unchanged."
        ),
    )
}

pub fn of_bad_lines(all: &[BadLine]) -> String {
    let mut text = "Nothing was imported.".to_owned();
    for BadLine { line, error, column, value } in all.iter().take(BadLine::MOST) {
        let column = column.as_ref().map(|it| format!(" In {it:?}")).unwrap_or_default();
        let value = value.as_ref().map(|it| format!(": {it:?}")).unwrap_or_default();
        text += &format!("\nline {line}: {error}{column}{value}");
    }
    if all.len() >= BadLine::MOST {
        text += "\nOnly the first 1,000 faults are named.";
    }
    text
}
