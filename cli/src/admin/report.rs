//! What an import did, in words that an admin can act on.

use meander_domain::wire::BadLine;
use meander_domain::{Email, Language};
use meander_roster::Roster;
use meander_server::api::{Difference, ImportReport};
use serde_json::json;

use crate::output::{Output, harmless};

/// The terminal's language.
fn language() -> Language {
    Language::of(&sys_locale::get_locale().unwrap_or_default())
}

pub fn of_import(roster: &Roster, report: &ImportReport, is_dry_run: bool) -> Output {
    let mut json = json!(report);
    json["columns"] = json!(roster.columns);
    json["left_out"] = json!(roster.left_out);

    let language = language();
    let columns = roster.columns.iter().map(|it| {
        let read_as = it.read_as.map_or("none".to_owned(), |kind| kind.to_string());
        format!("{} {:?}: {read_as}", it.letter, it.title)
    });
    let lines = |numbers: &[u64]| {
        numbers.iter().map(|it| language.say_with("line-number", &[("line", it)])).collect()
    };
    let addresses = |all: &[Email]| all.iter().map(|it| it.as_str().to_owned()).collect();
    let differences = |all: &[Difference]| all.iter().map(|it| it.describe(language)).collect();
    let missing = report
        .missing
        .iter()
        .map(|it| format!("{} {}", it.name, it.email.as_ref().map_or("", Email::as_str)));
    // Each has its heading, the flag or command that acts on it, and its lines.
    let sections: [(&str, &str, Vec<String>); 13] = [
        ("import-columns", " (--column)", columns.collect()),
        ("left-out-headings-sums", "", lines(&roster.left_out.headings)),
        ("left-out-hidden-rows", "", lines(&roster.left_out.hidden_rows)),
        ("left-out-hidden-sheets", "", roster.left_out.hidden_sheets.clone()),
        ("left-out-former-members", "", lines(&roster.left_out.former_members)),
        ("new", "", if is_dry_run { addresses(&report.added) } else { Vec::new() }),
        ("will-lead-whole-organisation", "", addresses(&report.lead_everyone)),
        (
            if is_dry_run { "to-be-corrected" } else { "import-corrected" },
            "",
            differences(&report.changes),
        ),
        ("left-alone", "", differences(&report.kept)),
        ("invited-under-another-name", " (--update)", addresses(&report.other_names)),
        ("deactivated-earlier", " (reinstate)", addresses(&report.former)),
        ("lapsed-invitations", " (--resend-lapsed)", addresses(&report.lapsed)),
        ("missing-from-file", " (--remove-missing)", missing.collect()),
    ];
    let mut text = String::new();
    for (heading, remedy, items) in sections.iter().filter(|(_, _, items)| !items.is_empty()) {
        text += &format!("{}{remedy}:\n", language.say(heading));
        text.extend(items.iter().map(|it| format!("  {}\n", harmless(it))));
    }
    Output::text(json, text + &report.summary(language, is_dry_run))
}

pub fn of_bad_lines(all: &[BadLine]) -> String {
    let language = language();
    let mut lines = vec![language.say("import-nothing").to_owned()];
    for BadLine { line, error, column, value } in all.iter().take(BadLine::MOST) {
        let mut fault = error.sentence(language.tag());
        let cell =
            Vec::from_iter([column, value].into_iter().flatten().map(|it| format!("{it:?}")));
        if !cell.is_empty() {
            fault = language
                .say_with("import-in-cell", &[("fault", &fault), ("cell", &cell.join(": "))]);
        }
        lines.push(language.say_with("import-bad-line", &[("line", line), ("fault", &fault)]));
    }
    lines.extend(
        (all.len() >= BadLine::MOST).then(|| language.say("import-first-faults").to_owned()),
    );
    lines.join("\n")
}
