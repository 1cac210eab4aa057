//! What an import or another plan did, in words that an admin can act on.

use meander_domain::wire::BadLine;
use meander_roster::Roster;
use meander_server::api::{Import, ImportReport, PlanOutcome, PlanState, Section};
use serde_json::json;

use crate::output::{Output, harmless, language};

pub fn of_import(roster: &Roster, report: &ImportReport, import: &Import) -> Output {
    let mut json = json!(report);
    json["columns"] = json!(roster.columns);
    json["left_out"] = json!(roster.left_out);
    json["bad_lines"] = json!(roster.bad_lines);

    let language = language();
    let columns = roster.columns.iter().map(|it| {
        let read_as = it.read_as.map_or("none".to_owned(), |kind| kind.to_string());
        format!("{} {:?}: {read_as}", it.letter, it.title)
    });
    // The end is what a terminal shows, so the gravest effects come last.
    let effects = report
        .sections(language)
        .into_iter()
        .rev()
        .filter(|it| import.dry_run || it.heading != "new");
    let sections = Section::of("import-columns", columns)
        .into_iter()
        .chain(Section::of_left_out(&roster.left_out, language))
        .chain(Section::of_bad_lines(&roster.bad_lines, language))
        .chain(effects);
    let mut text = sections.map(|it| listed(&it)).collect::<String>()
        + &report.summary(language, import.dry_run, !import.no_mail);
    text.extend(report.plan.map(|plan| format!("\nmeander admin apply {plan}")));
    Output::text(json, text)
}

/// With the flag or command that acts on it.
fn listed(Section { heading, lines }: &Section) -> String {
    let remedy = match heading.as_str() {
        "import-columns" => " (--column)",
        "invited-under-another-name" => " (--update)",
        "deactivated-earlier" => " (reinstate)",
        "lapsed-invitations" => " (--resend-lapsed)",
        "missing-from-file" => " (--remove-missing)",
        _ => "",
    };
    let lines = lines.iter().map(|it| format!("  {}\n", harmless(it)));
    format!("{}{remedy}:\n{}", language().say_with(heading, &[]), lines.collect::<String>())
}

pub fn of_bad_lines(all: &[BadLine]) -> String {
    let language = language();
    let faults = Section::of_bad_lines(&all[..all.len().min(BadLine::MOST)], language)
        .into_iter()
        .flat_map(|it| it.lines);
    let mut lines = vec![language.say("import-nothing").to_owned()];
    lines.extend(faults.map(|it| harmless(&it)));
    lines.extend(
        (all.len() >= BadLine::MOST).then(|| language.say("import-first-faults").to_owned()),
    );
    lines.join("\n")
}

pub fn of_plan(outcome: &PlanOutcome) -> Output {
    let language = language();
    let passed_over =
        Section::of("passed-over", outcome.passed_over.iter().map(|it| it.describe(language)));
    let mut text = passed_over.iter().map(listed).collect::<String>();
    text.extend(language.say_with_fields("plan-tally", &json!(outcome.tally)));
    if outcome.state == PlanState::Previewed {
        text +=
            &format!(" {}\nmeander admin apply {}", language.say("nothing-is-changed"), outcome.id);
    }
    Output::text(json!(outcome), text)
}
