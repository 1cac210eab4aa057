//! Import, as upload, preview and confirm; and export.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::Email;
use meander_domain::wire::BadLine;
use meander_roster::{Column, Roster};
use strum::IntoEnumIterator;

use super::admin::Admin;
use crate::actions::authentication::browsers;
use crate::actions::rosters::{export, import};
use crate::api::{Difference, Export, Import, ImportReport};
use crate::error::Result;
use crate::http::download;
use crate::pages::Field;

/// A list of a large import is cut here. The command prints them whole.
const MOST_SHOWN: usize = 200;
/// Well within the time that a request is given.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

pub async fn show(admin: Admin) -> Result<Response> {
    import::check_allowed(admin.caller(), admin.org()?).await?;
    let form = &admin.form;

    let export = html! {
        (form.input(Field::text("since", "only-changes-since-optional").of_kind("date")))
        p.actions {
            button.secondary name="format" value="xlsx" { (admin.say("download-excel")) }
            button.secondary name="format" value="csv" { (admin.say("download-csv")) }
        }
    };
    let import = html! {
        form method="post" action=(admin.url("/admin/import")) enctype="multipart/form-data" {
            (admin.token_field())
            (form.input(Field::text("file", "roster").of_kind("file").required().hint("roster-hint")))
            button { (admin.say("preview")) }
        }
    };
    let export = admin.card("export", admin.post("/admin/export", export));
    let body = html! { div.cards { (admin.card("import", import)) (export) } };
    admin.page(admin.say("import-and-export"), body)
}

pub async fn export(admin: Admin) -> Result<Response> {
    let wanted =
        Export { xlsx: admin.form.get("format") == "xlsx", since: admin.form.parsed("since")? };
    let file = export::run(admin.caller(), admin.org()?, wanted, &admin.memory).await?;
    Ok(download(file.file_name, file.media_type, file.bytes))
}

pub async fn submit(mut admin: Admin) -> Result<Response> {
    let org = admin.org()?;
    import::check_allowed(admin.caller(), org).await?;
    admin.memory.begin_heavy_work().await?;
    let file = match admin.form.parsed("upload")? {
        Some(id) => browsers::kept_upload(admin.caller(), id).await?.into(),
        None => admin.upload.lock().await.take().unwrap_or_default(),
    };
    let choices: Vec<_> = admin.form.all("column").map(str::parse).collect::<Result<_, _>>()?;
    let reading = admin
        .memory
        .run_heavy(move || Ok(meander_roster::read(&file, &choices).map(|it| (it, file))?));
    let (mut roster, file) = admin.form.blaming("file", reading.await)?;
    if admin.form.filled("upload").is_none() {
        let id = browsers::keep_upload(admin.caller(), file.into()).await?;
        admin.form.suggest("upload", id);
        admin.form.suggest("update", "yes");
    } else {
        drop(file);
    }
    let [update, remove_missing, resend_lapsed] =
        ["update", "remove_missing", "resend_lapsed"].map(|it| admin.form.get(it) == "yes");
    if remove_missing {
        admin.form.blaming("file", roster.check_lists_everyone())?;
    }
    let dry_run = !admin.is_confirmed() || !roster.bad_lines.is_empty();
    let rows = std::mem::take(&mut roster.rows);
    let wanted = Import { rows, dry_run, update, remove_missing, resend_lapsed };
    let outcome = match import::accept(admin.caller(), org, wanted, &admin.memory).await? {
        Ok((report, accepted)) if !dry_run => {
            drop(report);
            return apply(&admin, accepted).await;
        }
        Ok((report, _)) if roster.bad_lines.is_empty() => summary(&admin, &report),
        judged => {
            roster.add_bad_lines(judged.err().unwrap_or_default());
            bad_lines(&admin, &roster.bad_lines)
        }
    };
    let body = html! { (outcome) (left_out(&admin, &roster)) (choices_form(&admin, &roster)) };
    admin.page(admin.say("look-over-import"), body)
}

async fn apply(admin: &Admin, accepted: import::Accepted) -> Result<Response> {
    admin.memory.end_heavy_work().await;
    let give_up_at = Instant::now() + LONGEST_WAIT;
    let wait = |_| {
        if Instant::now() < give_up_at { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    if accepted.apply(&admin.app, wait).await.is_ok() {
        return admin.done("/admin/members");
    }
    let words = admin.say("import-continues");
    admin.page(admin.say("import-under-way"), html! { p { (words) } })
}

fn listed(title: &str, items: impl ExactSizeIterator<Item = String>) -> Markup {
    let count = items.len();
    html! { @if count > 0 {
        h2 { (title) " (" (count) ")" }
        ul { @for item in items.take(MOST_SHOWN) { li { (item) } } @if count > MOST_SHOWN { li { "…" } } }
    } }
}

fn summary(admin: &Admin, report: &ImportReport) -> Markup {
    let counts = report.summary(admin.form.language, true);
    let confirm = html! {
        p { strong { (counts) } }
        (admin.form.repeated(&["token"]))
        button.danger[report.removed > 0] name="confirm" value="yes" { (admin.say("import-roster")) }
    };
    let addresses =
        |title, all: &[Email]| listed(title, all.iter().map(|it| it.as_str().to_owned()));
    let differences = |title, all: &[Difference]| {
        listed(title, all.iter().map(|it| it.describe(admin.form.language)))
    };
    html! {
        (admin.post("/admin/import", confirm))
        (addresses(admin.say("will-lead-whole-organisation"), &report.lead_everyone))
        (addresses(admin.say("new"), &report.added))
        (differences(admin.say("to-be-corrected"), &report.changes))
        (differences(admin.say("left-alone"), &report.kept))
        (listed(admin.say("missing-from-file"), report.missing.iter().map(|it| it.name.clone())))
        (addresses(admin.say("invited-under-another-name"), &report.other_names))
        (addresses(admin.say("lapsed-invitations"), &report.lapsed))
        (addresses(admin.say("deactivated-earlier"), &report.former))
    }
}

fn bad_lines(admin: &Admin, all: &[BadLine]) -> Markup {
    html! {
        p.problem role="alert" { (admin.say("mend-lines")) }
        table {
            thead { tr { @for title in ["line", "cell", "fault"] { th scope="col" { (admin.say(title)) } } } }
            tbody { @for bad in all.iter().take(BadLine::MOST) { tr {
                th scope="row" { (bad.line) }
                td { (bad.column.as_deref().unwrap_or_default()) @if let Some(it) = &bad.value { ": «" (it) "»" } }
                td { (bad.error.sentence(admin.form.language.tag())) }
            } } }
        }
    }
}

fn left_out(admin: &Admin, Roster { left_out, .. }: &Roster) -> Markup {
    let lines = |title, numbers: &[u64]| {
        listed(title, numbers.iter().map(|it| admin.say_with("line-number", &[("line", it)])))
    };
    html! {
        (lines(admin.say("left-out-headings-sums"), &left_out.headings))
        (lines(admin.say("left-out-hidden-rows"), &left_out.hidden_rows))
        (lines(admin.say("left-out-former-members"), &left_out.former_members))
        (listed(admin.say("left-out-hidden-sheets"), left_out.hidden_sheets.iter().cloned()))
    }
}

fn choices_form(admin: &Admin, roster: &Roster) -> Markup {
    let form = &admin.form;
    let fields = html! {
        input type="hidden" name="upload" value=(form.get("upload"));
        (form.checkbox("update", "yes", admin.say("correct-members")))
        (form.checkbox("remove_missing", "yes", admin.say("deactivate-missing")))
        (form.checkbox("resend_lapsed", "yes", admin.say("send-lapsed-invitations-again")))
        div.filters { @for reading in &roster.columns {
            label.field { (reading.letter) ": " (reading.title) select name="column" {
                @for kind in Column::iter().map(Some).chain([None]) {
                    @let name = kind.map_or("none".to_owned(), |it| it.to_string());
                    @let label = admin.say_with(&format!("column-{name}"), &[]);
                    option value={ (reading.letter) "=" (name) } selected[kind == reading.read_as] { (label) }
                }
            } }
        } }
        button.secondary { (admin.say("preview-again")) }
    };
    html! { h2 { (admin.say("choices-and-columns")) } (admin.post("/admin/import", fields)) }
}
