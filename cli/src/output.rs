//! Prints a command's result, as JSON or for people.

use std::fmt;
use std::io::Write;
use std::process::ExitCode;

use comfy_table::Table;
use indicatif::{ProgressBar, ProgressStyle};
use meander_core::MeanderError;
use meander_domain::Language;
use serde_json::{Value, json};

/// The terminal's language.
pub fn language() -> Language {
    Language::of(&sys_locale::get_locale().unwrap_or_default())
}

pub struct Output {
    json: Value,
    layout: Layout,
}

/// How the JSON is shown to people. Fields are named by dotted paths.
enum Layout {
    Text(String),
    Fields(&'static [&'static str]),
    Table { list: &'static str, columns: &'static [&'static str] },
}

impl Output {
    /// `text` is printed as it is, so it must hold nothing that a user wrote.
    pub fn text(json: Value, text: impl Into<String>) -> Self {
        Self { json, layout: Layout::Text(text.into()) }
    }

    pub fn fields(json: Value, paths: &'static [&'static str]) -> Self {
        Self { json, layout: Layout::Fields(paths) }
    }

    pub fn table(json: Value, list: &'static str, columns: &'static [&'static str]) -> Self {
        Self { json, layout: Layout::Table { list, columns } }
    }

    fn for_people(&self) -> String {
        let at =
            |value: &Value, path: &str| cell(path.split('.').fold(value, |value, key| &value[key]));
        let title = |path: &str| path.replace(['.', '_'], " ");
        let mut table = Table::new();
        table.load_style(comfy_table::presets::NOTHING);
        match &self.layout {
            Layout::Text(text) => return text.clone(),
            Layout::Fields(paths) => {
                let known = paths
                    .iter()
                    .map(|path| [title(path), at(&self.json, path)])
                    .filter(|[_, value]| !value.is_empty());
                table.add_rows(known)
            }
            Layout::Table { list, columns } => {
                let rows = self.json[list].as_array().into_iter().flatten();
                table.set_header(columns.iter().map(|path| title(path).to_uppercase()));
                table.add_rows(
                    rows.map(|row| columns.iter().map(|path| at(row, path)).collect::<Vec<_>>()),
                )
            }
        };
        table.trim_fmt()
    }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => harmless(text),
        Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => fields
            .iter()
            .map(|(name, value)| format!("{}: {}", harmless(name), cell(value)))
            .collect::<Vec<_>>()
            .join(", "),
        other => other.to_string(),
    }
}

/// Text that cannot move a terminal's cursor or start a line of its own.
pub fn harmless(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// An error of ours, in more words than it has itself.
#[derive(Debug)]
pub struct Explained(pub MeanderError, pub String);

impl fmt::Display for Explained {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.1)
    }
}

impl std::error::Error for Explained {}

pub fn error_json(error: &MeanderError) -> Value {
    json!({ "code": error.code(), "rule": error.rule(), "message": error.to_string() })
}

/// Prints a line. A reader that has gone, as `head` does, is no error.
pub fn say(line: impl fmt::Display) {
    writeln!(std::io::stdout(), "{line}").ok();
}

pub fn print(outcome: anyhow::Result<Output>, as_json: bool) -> ExitCode {
    let error = match outcome {
        Ok(output) => {
            let text = if as_json { output.json.to_string() } else { output.for_people() };
            if !text.is_empty() {
                say(text);
            }
            return ExitCode::SUCCESS;
        }
        Err(error) => error,
    };
    let ours =
        error.downcast_ref::<MeanderError>().or(error.downcast_ref::<Explained>().map(|it| &it.0));
    let mut json = ours.map_or_else(|| json!({ "code": "failed", "rule": null }), error_json);
    let mut message = format!("{error:#}");
    if matches!(ours, Some(MeanderError::KeystoreUnavailable { .. })) {
        message.push_str("\nOn a machine with no keyring, set MEANDER_KEYSTORE=file.");
    }
    if as_json {
        json["message"] = message.into();
        say(json!({ "error": json }));
    } else {
        let rule = json["rule"].as_str().map(|rule| format!(" [{rule}]")).unwrap_or_default();
        eprintln!("error: {}{rule}", message.lines().map(harmless).collect::<Vec<_>>().join("\n"));
    }
    ExitCode::FAILURE
}

/// A bar on standard error, drawn only if that is a terminal.
pub fn progress_bar(what: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::no_length()
        .with_style(style)
        .with_message(what)
        .with_finish(indicatif::ProgressFinish::AndClear)
}
