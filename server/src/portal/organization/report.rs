//! The report to Bufdir: active peer mentors in a period.

use axum::response::Response;
use maud::{Markup, html};

use crate::actions::membership::report;
use crate::actions::rosters::export::{CSV, XLSX};
use crate::api::{Report, ReportPeriod, ReportRow};
use crate::error::{Error, Result};
use crate::http::download;
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::parts::lists::paged;

const PAGE: usize = 200;

pub async fn show(mut admin: Admin) -> Result<Response> {
    let year = admin.calendar()?.write(admin.app.now(), "%Y");
    admin.form.suggest_once("from", format!("{year}-01-01"));
    admin.form.suggest_once("until", format!("{year}-12-31"));
    let form = &admin.form;
    let mut made = None;
    if !form.is_refused() {
        let day = |name| form.blaming(name, form.get(name).parse());
        let period = ReportPeriod { from: day("from")?, until: day("until")? };
        made = Some(report::make(admin.caller(), admin.org()?, period).await?);
    }
    match (&made, form.get("format")) {
        (Some(it), "xlsx") => {
            return Ok(download(
                "report.xlsx",
                XLSX,
                it.to_xlsx(admin.language()).map_err(Error::internal)?,
            ));
        }
        (Some(it), "csv") => {
            return Ok(download("report.csv", CSV, it.to_csv().map_err(Error::internal)?));
        }
        _ => {}
    }
    let body = html! {
        p { (admin.say("report-hint")) }
        form.filters {
            (form.input(Field::text("from", "from").of_kind("date").required()))
            (form.input(Field::text("until", "through").of_kind("date").required()))
            button { (admin.say("show")) }
        }
        @if let Some(report) = &made { (figures(&admin, report)?) }
    };
    admin.page(admin.say("active-peer-mentors"), body)
}

fn figures(admin: &Admin, report: &Report) -> Result<Markup> {
    let period = admin.form.encoded(&["region", "page", "format"]);
    let link =
        |more: String, label: &str| admin.link(&format!("/admin/report?{period}&{more}"), label);
    let key = |region: &ReportRow| region.id.unwrap_or_default().to_string();
    let name = |it: &ReportRow, none| it.name.clone().unwrap_or_else(|| admin.say(none).to_owned());
    let only_one = report.regions.first().filter(|_| report.regions.len() == 1);
    let opened = report.regions.iter().find(|it| key(it) == admin.form.get("region")).or(only_one);
    let within = Vec::from_iter(
        report
            .associations
            .iter()
            .filter(|it| opened.is_some_and(|region| region.name == it.region)),
    );
    let (within, links) = paged(admin, &within, PAGE)?;
    let head = |unit| {
        html! { thead { tr {
            th scope="col" { (admin.say(unit)) } th.number scope="col" { (admin.say("active-peer-mentors")) }
        } } }
    };
    Ok(html! {
        p.actions {
            (link("format=xlsx".into(), admin.say("download-excel")))
            (link("format=csv".into(), admin.say("download-csv")))
        }
        table { (head("region")) tbody {
            @for it in &report.regions { tr {
                th.long scope="row" { (link(format!("region={}#associations", key(it)), &name(it, "in-no-region"))) }
                td.number { (it.peer_mentors) }
            } }
            tr { th scope="row" { (admin.say("total-each-once")) } td.number { strong { (report.total) } } }
        } }
        @if let Some(region) = opened {
            h2 #associations { (name(region, "in-no-region")) }
            table { (head("association")) tbody { @for it in within { tr {
                th.long scope="row" { (name(it, "in-no-association")) } td.number { (it.peer_mentors) }
            } } } }
            (links)
        }
    })
}
