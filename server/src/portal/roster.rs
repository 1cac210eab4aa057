//! Import, as upload, preview and confirm; and export.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::wire::BadLine;
use meander_domain::{Email, Result};
use meander_roster::{Column, Roster};
use strum::IntoEnumIterator;

use super::admin::Admin;
use crate::actions::{browsers, export, import};
use crate::api::{Difference, Export, Import, ImportReport};
use crate::http::download;
use crate::pages::Field;

/// A list of a large import is cut here. The command prints them whole.
const MOST_SHOWN: usize = 200;
/// Well within the time that a request is given.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

pub async fn show(admin: Admin) -> Result<Response> {
    import::check_allowed(admin.caller(), admin.org()?).await?;
    let form = &admin.form;
    let hint = admin.say(
        "Excel eller CSV, med e-post og navn. Ingenting endres før du har sett over.",
        "Excel or CSV, with addresses and names. Nothing changes until you have looked it over.",
    );
    let export = html! {
        (form.input(Field::text("since", admin.say("Bare endringer siden (valgfritt)", "Only changes since (optional)")).of_kind("date")))
        p.actions { button.secondary name="format" value="xlsx" { (admin.say("Last ned Excel", "Download Excel")) } button.secondary name="format" value="csv" { (admin.say("Last ned CSV", "Download CSV")) } }
    };
    let body = html! { div.cards {
        section.card {
            h2 { "Import" }
            form method="post" action=(admin.url("/admin/import")) enctype="multipart/form-data" {
                (admin.token_field())
                (form.input(Field::text("file", admin.say("Medlemsliste", "Roster")).of_kind("file").required().hint(hint)))
                button { (admin.say("Forhåndsvis", "Preview")) }
            }
        }
        section.card { h2 { (admin.say("Eksport", "Export")) } (admin.post("/admin/export", export)) }
    } };
    admin.page(admin.say("Import og eksport", "Import and export"), body)
}

pub async fn export(admin: Admin) -> Result<Response> {
    let wanted =
        Export { xlsx: admin.form.get("format") == "xlsx", since: admin.form.parsed("since")? };
    let file = export::run(admin.caller(), admin.org()?, wanted, &admin.room).await?;
    Ok(download(file.file_name, file.media_type, file.bytes))
}

pub async fn submit(mut admin: Admin) -> Result<Response> {
    let org = admin.org()?;
    import::check_allowed(admin.caller(), org).await?;
    admin.room.take_turn().await?;
    let file = match admin.form.parsed("upload")? {
        Some(id) => browsers::kept_upload(admin.caller(), id).await?.into(),
        None => admin.upload.lock().await.take().unwrap_or_default(),
    };
    let choices: Vec<_> = admin.form.all("column").map(str::parse).collect::<Result<_>>()?;
    let reading =
        admin.room.in_turn(move || meander_roster::read(&file, &choices).map(|it| (it, file)));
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
    let wanted = Import {
        rows: std::mem::take(&mut roster.rows),
        dry_run,
        update,
        remove_missing,
        resend_lapsed,
    };
    let outcome = match import::accept(admin.caller(), org, wanted, &admin.room).await? {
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
    admin.page(
        admin.say("Se over importen", "Look over the import"),
        html! { (outcome) (left_out(&admin, &roster)) (choices_form(&admin, &roster)) },
    )
}

async fn apply(admin: &Admin, accepted: import::Accepted) -> Result<Response> {
    admin.room.end_turn().await;
    let give_up_at = Instant::now() + LONGEST_WAIT;
    let wait = |_| {
        if Instant::now() < give_up_at { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    if accepted.apply(&admin.app, wait).await.is_ok() {
        return admin.done("/admin/members");
    }
    let words = admin.say(
        "Filen er godtatt. Resten kommer inn av seg selv, som regel i løpet av noen minutter.",
        "The file is accepted. The rest arrives by itself, most often within some minutes.",
    );
    admin.page(admin.say("Importen pågår", "The import is under way"), html! { p { (words) } })
}

fn listed(title: &str, items: impl ExactSizeIterator<Item = String>) -> Markup {
    let count = items.len();
    html! { @if count > 0 {
        h2 { (title) " (" (count) ")" }
        ul { @for item in items.take(MOST_SHOWN) { li { (item) } } @if count > MOST_SHOWN { li { "…" } } }
    } }
}

fn summary(admin: &Admin, report: &ImportReport) -> Markup {
    let ImportReport { invited, updated, removed, unchanged, .. } = report;
    let counts = admin.say(
        format!("{invited} blir invitert, {updated} rettet og {removed} deaktivert. {unchanged} er uendret."),
        format!("{invited} will be invited, {updated} corrected and {removed} deactivated. {unchanged} are unchanged."),
    );
    let confirm = html! {
        p { strong { (counts) } }
        (admin.form.repeated(&["token"]))
        button.danger[*removed > 0] name="confirm" value="yes" { (admin.say("Importer", "Import")) }
    };
    let addresses =
        |title, all: &[Email]| listed(title, all.iter().map(|it| it.as_str().to_owned()));
    let differences = |title, all: &[Difference]| {
        listed(
            title,
            all.iter().map(|it| {
                format!(
                    "{}, {}: «{}» → «{}»",
                    it.email.as_str(),
                    column_name(admin, it.field.parse().ok()).to_lowercase(),
                    it.here,
                    it.in_file
                )
            }),
        )
    };
    html! {
        (admin.post("/admin/import", confirm))
        (addresses(admin.say("Blir koordinator for hele organisasjonen", "Will lead the whole organisation"), &report.lead_everyone))
        (addresses(admin.say("Nye", "New"), &report.added))
        (differences(admin.say("Rettes", "To be corrected"), &report.changes))
        (differences(admin.say("Står urørt: personens egne, eller en administrators rolle", "Left alone: the person's own, or an admin's role"), &report.kept))
        (listed(admin.say("Mangler i filen", "Missing from the file"), report.missing.iter().map(|it| it.name.clone())))
        (addresses(admin.say("Invitert under et annet navn: rett det, eller gi den andre en egen adresse", "Invited under another name: correct it, or give the second person their own address"), &report.other_names))
        (addresses(admin.say("Utløpte invitasjoner", "Lapsed invitations"), &report.lapsed))
        (addresses(admin.say("Deaktivert tidligere", "Deactivated earlier"), &report.former))
    }
}

fn bad_lines(admin: &Admin, all: &[BadLine]) -> Markup {
    html! {
        p.problem role="alert" { (admin.say("Rett disse linjene, og last opp filen på nytt. Ingenting er endret.", "Mend these lines, and upload the file again. Nothing is changed.")) }
        table {
            thead { tr { @for title in admin.say(["Linje", "Celle", "Feil"], ["Line", "Cell", "Fault"]) { th scope="col" { (title) } } } }
            tbody { @for bad in all.iter().take(BadLine::MOST) { tr {
                th scope="row" { (bad.line) }
                td { (bad.column.as_deref().unwrap_or_default()) @if let Some(value) = &bad.value { ": «" (value) "»" } }
                td { (admin.form.language.explain(&bad.error)) }
            } } }
        }
    }
}

fn left_out(admin: &Admin, Roster { left_out, .. }: &Roster) -> Markup {
    let lines = |title, numbers: &[u64]| {
        listed(title, numbers.iter().map(|it| format!("{} {it}", admin.say("Linje", "Line"))))
    };
    html! {
        (lines(admin.say("Utelatt: overskrifter og summer", "Left out: headings and sums"), &left_out.headings))
        (lines(admin.say("Utelatt: skjulte rader", "Left out: hidden rows"), &left_out.hidden_rows))
        (lines(admin.say("Utelatt: utmeldte", "Left out: people who have left"), &left_out.former_members))
        (listed(admin.say("Utelatt: skjulte ark", "Left out: hidden sheets"), left_out.hidden_sheets.iter().cloned()))
    }
}

fn choices_form(admin: &Admin, roster: &Roster) -> Markup {
    let form = &admin.form;
    let fields = html! {
        input type="hidden" name="upload" value=(form.get("upload"));
        (form.checkbox("update", "yes", admin.say("Rett opplysningene om dem som er her fra før", "Correct those who are already here")))
        (form.checkbox("remove_missing", "yes", admin.say("Deaktiver dem som mangler i filen", "Deactivate those who are missing from the file")))
        (form.checkbox("resend_lapsed", "yes", admin.say("Send utløpte invitasjoner på nytt", "Send lapsed invitations again")))
        div.filters { @for reading in &roster.columns {
            label.field { (reading.letter) ": " (reading.title) select name="column" {
                @for kind in Column::iter().map(Some).chain([None]) {
                    option value={ (reading.letter) "=" (kind.map_or("none".to_owned(), |it| it.to_string())) } selected[kind == reading.read_as] { (column_name(admin, kind)) }
                }
            } }
        } }
        button.secondary { (admin.say("Forhåndsvis på nytt", "Preview again")) }
    };
    html! { h2 { (admin.say("Valg og kolonner", "Choices and columns")) } (admin.post("/admin/import", fields)) }
}

fn column_name(admin: &Admin, column: Option<Column>) -> &'static str {
    match column {
        Some(Column::Email) => admin.say("E-post", "Email"),
        Some(Column::FirstName) => admin.say("Fornavn", "First name"),
        Some(Column::MiddleName) => admin.say("Mellomnavn", "Middle name"),
        Some(Column::LastName) => admin.say("Etternavn", "Last name"),
        Some(Column::FullName) => admin.say("Fullt navn", "Whole name"),
        Some(Column::Mobile) => admin.say("Mobil", "Mobile"),
        Some(Column::Phone) => admin.say("Telefon", "Phone"),
        Some(Column::Role) => admin.say("Rolle", "Role"),
        Some(Column::Association) => admin.say("Lokallag", "Association"),
        Some(Column::Scope) => admin.say("Leder", "Leads"),
        Some(Column::MemberNumber) => admin.say("Medlemsnummer", "Member number"),
        Some(Column::Status) => "Status",
        None => admin.say("Utelat", "Leave out"),
    }
}
