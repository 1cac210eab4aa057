//! The filters of the list of members.

use maud::{Markup, html};
use strum::IntoEnumIterator;

use crate::actions::membership::directory::{
    Agreement, Attention, Certificate, Filter, LastUse, Status,
};
use crate::actions::membership::unit_list::{self, Among};
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::parts::picker::{self, Picker, Takes};
use crate::portal::parts::words::{self, options};

const UNIT: Picker = Picker {
    name: "unit",
    search: "unit_search",
    legend: "region-or-association",
    hint: None,
    among: Among::All,
    takes: Takes::OneOr("all"),
};

/// Those that are folded away while none of them is set.
const FURTHER: [&str; 6] =
    ["certificate", "agreement", "last_use", "attention", "unit", "unit_search"];

pub async fn read(admin: &Admin) -> Result<Filter> {
    let form = &admin.form;
    Ok(Filter {
        search: form.get("search").to_owned(),
        role: form.parsed("role")?,
        status: form.parsed("status")?,
        unit: UNIT.chosen(admin).await?.pop(),
        certificate: form.parsed("certificate")?,
        agreement: form.parsed("agreement")?,
        last_use: form.parsed("last_use")?,
        attention: form.parsed("attention")?,
        only: None,
    })
}

pub async fn show(admin: &Admin) -> Result<Markup> {
    let (form, language) = (&admin.form, admin.language());
    let select = |field, blank, options: Vec<_>| {
        form.select(
            field,
            [(String::new(), admin.say(blank).to_owned())].into_iter().chain(options),
        )
    };
    let further = [
        (
            Field::text("certificate", "certificate"),
            options(language, "certificate", Certificate::iter()),
        ),
        (Field::text("agreement", "agreement"), options(language, "agreement", Agreement::iter())),
        (Field::text("last_use", "last-use"), options(language, "use", LastUse::iter())),
        (
            Field::text("attention", "needs-attention"),
            options(language, "attention", Attention::iter()),
        ),
    ];
    let has_units = unit_list::exist(admin.caller(), admin.org()?).await?;
    Ok(html! { form role="search" action=(admin.url("/admin/members")) {
        (picker::enter_button())
        div.filters {
            (form.input(Field::text("search", "search").of_kind("search")))
            (select(Field::text("role", "role"), "all", options(language, "role", words::ROLES)))
            (select(Field::text("status", "status"), "current", options(language, "status", Status::iter())))
        }
        details open[FURTHER.iter().any(|it| form.filled(it).is_some())] {
            summary { (admin.say("more-filters")) }
            div.filters { @for (field, options) in further { (select(field, "all", options)) } }
            @if has_units { (UNIT.show(admin).await?) }
        }
        button { (admin.say("show")) }
    } })
}
