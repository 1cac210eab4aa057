//! The audit log.

use axum::response::Response;
use maud::html;

use super::admin::Admin;
use super::sentences;
use crate::actions::membership::directory::{self, Period};
use crate::error::Result;
use crate::pages::Field;

const PAGE: usize = 50;

pub async fn show(admin: Admin) -> Result<Response> {
    let form = &admin.form;
    let mut history = None;
    if !form.is_refused() {
        let calendar = admin.calendar()?;
        let period = Period {
            person: form.filled("email").or(form.filled("person")).map(|it| it.as_str().into()),
            from: form.parsed("from")?.map(|it| calendar.start(&it)).transpose()?,
            until: form.parsed("until")?.map(|it| calendar.end(&it)).transpose()?,
            before: form.parsed("before")?,
        };
        history = Some(directory::history(admin.caller(), admin.org()?, period, PAGE).await?);
    }
    let body = html! {
        form.filters role="search" {
            @if let Some(person) = form.filled("person") { input type="hidden" name="person" value=(person); }
            (form.input(Field::text("email", "person-email")))
            (form.input(Field::text("from", "from").of_kind("date")))
            (form.input(Field::text("until", "through").of_kind("date")))
            button { (admin.say("show")) }
        }
        @if let Some(history) = &history {
            (sentences::list(&admin, history))
            @if let Some(last) = history.entries.get(PAGE - 1) {
                @let older = html! { button.secondary name="before" value=(last.id) { (admin.say("older")) } };
                div { form { (form.repeated(&["before"])) (older) } }
            }
        }
    };
    admin.page(admin.say("log"), body)
}
