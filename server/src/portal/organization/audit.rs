//! The audit log.

use axum::response::Response;
use maud::html;

use crate::actions::membership::history::{self, Period};
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::parts::log;

const PAGE: usize = 50;

pub async fn show(admin: Admin) -> Result<Response> {
    let form = &admin.form;
    let mut history = None;
    if !form.is_refused() {
        let calendar = admin.calendar()?;
        let period = Period {
            membership: form.parsed("person")?,
            search: form.filled("search"),
            from: form.parsed("from")?.map(|it| calendar.start(&it)).transpose()?,
            until: form.parsed("until")?.map(|it| calendar.end(&it)).transpose()?,
            before: form.parsed("before")?,
        };
        history = Some(history::read(admin.caller(), admin.org()?, period, PAGE).await?);
    }
    let body = html! {
        form.filters role="search" {
            @if let Some(person) = form.filled("person") { input type="hidden" name="person" value=(person); }
            @else { (form.input(Field::text("search", "name-or-address").of_kind("search"))) }
            (form.input(Field::text("from", "from").of_kind("date")))
            (form.input(Field::text("until", "through").of_kind("date")))
            button { (admin.say("show")) }
        }
        @if let Some(history) = history {
            @let last = history.entries.get(PAGE - 1).map(|it| it.id);
            (log::list(&admin, history))
            @if let Some(last) = last {
                @let older = format!("/admin/audit?{}&before={last}", form.encoded(&["before"]));
                p { (admin.link(&older, admin.say("older"))) }
            }
        }
    };
    admin.page(admin.say("log"), body)
}
