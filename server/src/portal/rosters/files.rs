//! Choosing a file to import, and the files that can be downloaded.

use axum::response::Response;
use maud::html;

use crate::actions::plans::previews;
use crate::actions::rosters::{export, import};
use crate::api::Export;
use crate::error::Result;
use crate::http::download;
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::visitor::UPLOAD;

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
        form method="post" action=(admin.url(UPLOAD)) enctype="multipart/form-data" {
            (admin.origin_fields())
            (form.input(Field::text("file", "roster").of_kind("file").required().hint("roster-hint")))
            button { (admin.say("preview")) }
        }
    };
    let export = admin.card("export", admin.post("/admin/export", export));
    admin.page(
        admin.say("import-and-export"),
        html! { div.cards { (admin.card("import", import)) (export) } },
    )
}

pub async fn export(admin: Admin) -> Result<Response> {
    let wanted =
        Export { xlsx: admin.form.get("format") == "xlsx", since: admin.form.parsed("since")? };
    let file = export::run(admin.caller(), admin.org()?, wanted, None, &admin.memory).await?;
    Ok(download(file.file_name, file.media_type, file.bytes))
}

pub async fn lines_to_mend(admin: Admin) -> Result<Response> {
    let file: String =
        previews::kept(admin.caller(), admin.org()?, admin.id()?, &admin.memory).await?;
    Ok(download("to-mend.csv", export::CSV, file.into()))
}
