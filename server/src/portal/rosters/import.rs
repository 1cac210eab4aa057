//! An import, as upload, preview and confirmation. What is confirmed is the plan that the page showed.

use axum::body::Bytes;
use axum::response::Response;
use maud::html;
use meander_domain::MeanderError;
use meander_domain::wire::BadLine;
use meander_roster::{Reading, Roster};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::choices::{self, Choices, Switch};
use crate::actions::authentication::browsers;
use crate::actions::membership::unit_list;
use crate::actions::plans::{confirming, previews};
use crate::actions::rosters::import;
use crate::api::Section;
use crate::error::{Error, Result};
use crate::memory::return_freed_memory;
use crate::portal::admin::Admin;
use crate::portal::parts::lists::Lists;
use crate::portal::visitor::UPLOAD;

/// All that a preview's page shows.
#[derive(Serialize, Deserialize)]
struct Preview {
    upload: Uuid,
    choices: Choices,
    columns: Vec<Reading>,
    verdict: Verdict,
}

#[derive(Serialize, Deserialize)]
enum Verdict {
    /// The file cannot be read with these choices.
    Refused(MeanderError),
    Judged {
        /// The plan and its counts, unless bad lines stop it.
        plan: Option<(Uuid, String)>,
        is_grave: bool,
        bad_lines: usize,
        /// The file that has them all.
        to_mend: Option<Uuid>,
        lists: Lists,
    },
}

pub async fn upload(admin: Admin) -> Result<Response> {
    let (caller, org) = (admin.caller(), admin.org()?);
    import::check_allowed(caller, org).await?;
    let file = admin.upload.lock().await.take().unwrap_or_default();
    let choices = Choices::first(unit_list::exist(caller, org).await?);
    let id = admin.form.blaming("file", preview(&admin, file, None, choices).await)?;
    Ok(admin.go_to(&format!("{UPLOAD}/{id}")))
}

/// Judges the file, and keeps it with what is to be shown. One that has no columns to choose among is refused.
async fn preview(
    admin: &Admin,
    file: Bytes,
    upload: Option<Uuid>,
    choices: Choices,
) -> Result<Uuid> {
    let (chosen, content) = (choices.columns()?, file.clone());
    let read = admin.memory.run_heavy(move || {
        Ok(meander_roster::read(&content, &chosen)
            .map_err(|error| (error, meander_roster::likeliest_columns(&content, &chosen))))
    });
    let read = match read.await? {
        Err((error, columns)) if columns.is_empty() => return Err(error.into()),
        other => other,
    };
    let upload = match upload {
        Some(kept) => {
            drop(file);
            kept
        }
        None => browsers::keep_upload(admin.caller(), file.into()).await?,
    };
    let (columns, verdict) = match read {
        Ok(roster) => (roster.columns.clone(), judge(admin, upload, roster, &choices).await?),
        Err((error, columns)) => (columns, Verdict::Refused(error)),
    };
    previews::keep(admin.caller(), admin.org()?, &Preview { upload, choices, columns, verdict })
        .await
}

async fn judge(
    admin: &Admin,
    upload: Uuid,
    mut roster: Roster,
    choices: &Choices,
) -> Result<Verdict> {
    let (caller, org, language) = (admin.caller(), admin.org()?, admin.language());
    if let Some(error) =
        roster.check_lists_everyone().err().filter(|_| choices.has(Switch::RemoveMissing))
    {
        return Ok(Verdict::Refused(error));
    }
    let wanted = choices.preview_of(std::mem::take(&mut roster.rows));
    let (bad_lines, report) = match import::preview(caller, org, wanted, &admin.memory).await? {
        Ok(mut report) => (std::mem::take(&mut report.bad_lines), Some(report)),
        Err(bad_lines) => (bad_lines, None),
    };
    roster.add_bad_lines(bad_lines);
    let report = report.filter(|_| choices.has(Switch::SkipBad) || roster.bad_lines.is_empty());
    let plan = report
        .as_ref()
        .and_then(|it| Some((it.plan?, it.summary(language, true, choices.has(Switch::SendMail)))));
    let is_grave =
        report.as_ref().is_some_and(|it| it.tally.removed > 0 || !it.new_admins.is_empty());
    let sections = Section::of_bad_lines(
        &roster.bad_lines[..roster.bad_lines.len().min(BadLine::MOST)],
        language,
    )
    .into_iter()
    .chain(report.into_iter().flat_map(|it| it.sections(language)))
    .chain(Section::of_left_out(&roster.left_out, language));
    let lists = Lists::keep(admin, sections.collect()).await?;
    let bad_lines = roster.bad_lines.chunk_by(|one, other| one.line == other.line).count();
    return_freed_memory();
    let to_mend = if roster.bad_lines.is_empty() {
        None
    } else {
        Some(keep_bad_lines(admin, upload, roster, choices).await?)
    };
    Ok(Verdict::Judged { plan, is_grave, bad_lines, to_mend, lists })
}

async fn keep_bad_lines(
    admin: &Admin,
    upload: Uuid,
    roster: Roster,
    choices: &Choices,
) -> Result<Uuid> {
    let (file, chosen, language) = (
        browsers::kept_upload(admin.caller(), upload).await?,
        choices.columns()?,
        admin.language(),
    );
    let written = admin.memory.run_heavy(move || {
        String::from_utf8(meander_roster::lines_to_mend(
            &file,
            &chosen,
            &roster.bad_lines,
            language,
        )?)
        .map_err(Error::internal)
    });
    previews::keep(admin.caller(), admin.org()?, &written.await?).await
}

async fn kept(admin: &Admin) -> Result<Preview> {
    previews::kept(admin.caller(), admin.org()?, admin.id()?, &admin.memory).await
}

pub async fn show(admin: Admin) -> Result<Response> {
    let Preview { choices, columns, verdict, .. } = kept(&admin).await?;
    let again = html! { button.secondary { (admin.say("preview-again")) } };
    let (head, confirm, lists) = match &verdict {
        Verdict::Refused(error) => (
            html! { p.problem role="alert" { (error.sentence(admin.language().tag())) } },
            None,
            None,
        ),
        Verdict::Judged { plan, is_grave, bad_lines, to_mend, lists } => {
            let head = html! {
                @if let Some((_, counts)) = plan { p { strong { (counts) } } }
                @if let Some(id) = to_mend { p.problem role="alert" {
                    @if plan.is_some() { (admin.say("bad-lines-are-left-out")) } @else { (admin.say("mend-lines")) }
                    " " (admin.link(&format!("/admin/lines-to-mend/{id}"), admin.say("download-lines-to-mend")))
                    " (" (bad_lines) ")"
                } }
            };
            let confirm = html! {
                button.danger[*is_grave] name="confirm" value="yes" { (admin.say("import-roster")) }
            };
            (head, plan.as_ref().and(Some(confirm)), Some(lists.show(&admin)))
        }
    };
    let fields = html! {
        (head)
        (choices.switch_fields(&admin))
        details open[confirm.is_none()] {
            summary { (admin.say("import-columns")) } (choices::column_fields(&admin, &columns))
        }
        p.actions { (again) @if let Some(confirm) = confirm { (confirm) } (admin.cancel(UPLOAD)) }
    };
    admin.page(
        admin.say("look-over-import"),
        html! { (admin.post(&admin.path, fields)) (lists.unwrap_or_default()) },
    )
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let shown = kept(&admin).await?;
    let choices = shown.choices.changed_by(&admin.form, &shown.columns);
    if let Verdict::Judged { plan: Some((plan, _)), to_mend, .. } = shown.verdict
        && admin.is_confirmed()
        && choices == shown.choices
    {
        admin.memory.end_heavy_work().await;
        confirming::carry_out(admin.caller(), admin.org()?, plan).await?;
        let query = to_mend.map(|id| format!("?to_mend={id}")).unwrap_or_default();
        return Ok(admin.go_to(&format!("/admin/plans/{plan}{query}")));
    }
    let file = browsers::kept_upload(admin.caller(), shown.upload).await?.into();
    let path = format!("{UPLOAD}/{}", preview(&admin, file, Some(shown.upload), choices).await?);
    if admin.is_confirmed() {
        admin.done(&path, admin.say("choices-have-changed"))
    } else {
        Ok(admin.go_to(&path))
    }
}
