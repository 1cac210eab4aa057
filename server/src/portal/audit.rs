//! The audit log.

use axum::response::Response;
use maud::html;
use meander_domain::Result;

use super::admin::Admin;
use super::sentences;
use crate::actions::directory::{self, Period};
use crate::pages::Field;

const PAGE: usize = 50;

pub async fn show(admin: Admin) -> Result<Response> {
    let form = &admin.form;
    let mut history = None;
    if !form.is_refused() {
        let calendar = admin.calendar()?;
        let period = Period {
            person: form.filled("email").or(form.filled("person")),
            from: form.parsed("from")?.map(|it| calendar.start(&it)).transpose()?,
            until: form.parsed("until")?.map(|it| calendar.end(&it)).transpose()?,
            before: form.parsed("before")?,
        };
        history = Some(directory::history(admin.caller(), admin.org()?, period, PAGE).await?);
    }
    let body = html! {
        form.filters role="search" {
            @if let Some(person) = form.filled("person") { input type="hidden" name="person" value=(person); }
            (form.input(Field::text("email", admin.say("Personens e-post", "The person's email"))))
            (form.input(Field::text("from", admin.say("Fra", "From")).of_kind("date")))
            (form.input(Field::text("until", admin.say("Til og med", "Through")).of_kind("date")))
            button { (admin.say("Vis", "Show")) }
        }
        @if let Some(history) = &history {
            (sentences::list(&admin, history))
            @if let Some(last) = history.entries.get(PAGE - 1) {
                div { form { (form.repeated(&["before"])) button.secondary name="before" value=(last.id) { (admin.say("Eldre", "Older")) } } }
            }
        }
    };
    admin.page(admin.say("Logg", "Log"), body)
}
