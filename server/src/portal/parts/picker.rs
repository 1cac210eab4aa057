//! Choosing regions and associations by searching. A page has only those that are chosen, and a few hits.

use axum::Json;
use axum::response::{IntoResponse, Response};
use maud::{Markup, html};
use meander_domain::Problem;
use serde_json::json;
use uuid::Uuid;

use super::words;
use crate::actions::membership::unit_list::{self, Among, Hits};
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;

pub const SEARCH: &str = "/admin/unit-search";

const MOST_HITS: usize = 10;

/// The fields that are only for searching.
pub const BUTTONS: [&str; 2] = ["find", "enter"];

/// Its legend and hint are the ids of messages.
pub struct Picker {
    /// The field that has the chosen ids.
    pub name: &'static str,
    /// The field that is typed in. It ends with `_search`.
    pub search: &'static str,
    pub legend: &'static str,
    pub hint: Option<&'static str>,
    pub among: Among,
    pub takes: Takes,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Takes {
    Several,
    One,
    /// With the id of the label for choosing none.
    OneOr(&'static str),
}

/// The first button of a form is the one that Enter presses. This one lets the server tell what was meant by it.
pub fn enter_button() -> Markup {
    html! { button hidden name="enter" value="yes" formnovalidate {} }
}

/// Whether the form was posted only to search, so that it is to be shown again and nothing is to be done.
pub fn is_finding(admin: &Admin, pickers: &[&Picker]) -> bool {
    let has_typed = pickers.iter().any(|it| admin.form.filled(it.search).is_some());
    !admin.is_confirmed()
        && (admin.form.filled("find").is_some()
            || (admin.form.filled("enter").is_some() && has_typed))
}

impl Picker {
    async fn hits(&self, admin: &Admin) -> Result<Option<Hits>> {
        let Some(typed) = admin.form.filled(self.search) else { return Ok(None) };
        unit_list::search(admin.caller(), admin.org()?, typed, self.among).await.map(Some)
    }

    fn with_meant(&self, admin: &Admin, hits: Option<&Hits>) -> Vec<Uuid> {
        let ticked = admin.form.all(self.name).filter_map(|it| it.parse().ok());
        let all = hits.and_then(|it| it.meant).into_iter().chain(ticked);
        all.take(if self.takes == Takes::Several { usize::MAX } else { 1 }).collect()
    }

    /// What is ticked, and what a name that is still in the search box means. It is refused if that is unclear.
    pub async fn chosen(&self, admin: &Admin) -> Result<Vec<Uuid>> {
        let hits = self.hits(admin).await?;
        let chosen = self.with_meant(admin, hits.as_ref());
        let is_unclear = hits.is_some_and(|it| it.meant.is_none())
            || (self.takes == Takes::One && chosen.is_empty());
        admin
            .form
            .blaming(self.search, if is_unclear { Err(Problem::PickAUnit) } else { Ok(chosen) })
    }

    pub async fn show(&self, admin: &Admin) -> Result<Markup> {
        let (form, hits) = (&admin.form, self.hits(admin).await?);
        let chosen = self.with_meant(admin, hits.as_ref());
        let ticked = unit_list::by_ids(admin.caller(), admin.org()?, chosen.clone()).await?;
        let others = hits
            .iter()
            .flat_map(|it| it.units.iter().take(MOST_HITS))
            .filter(|it| !chosen.contains(&it.unit.id));
        let kind = if self.takes == Takes::Several { "checkbox" } else { "radio" };
        let option = |value: String, label: &str, is_ticked: bool| {
            html! { label.check { input type=(kind) name=(self.name) value=(value) checked[is_ticked]; (label) } }
        };
        let unit = |it: &unit_list::Found, is_ticked| {
            option(it.unit.id.to_string(), &words::unit(admin.language(), it), is_ticked)
        };
        let search = Field::text(self.search, "search-by-name")
            .of_kind("search")
            .autocomplete("off")
            .emptied();
        let is_focused = hits.is_some() && !form.is_refused();
        Ok(html! {
            fieldset data-search={ (admin.url(SEARCH)) "?among=" (self.among) } data-name=(self.name) data-type=(kind) {
                legend { (admin.say(self.legend)) }
                @if let Some(hint) = self.hint { p.hint { (admin.say(hint)) } }
                div.ticked {
                    @if let Takes::OneOr(none) = self.takes {
                        (option(String::new(), admin.say(none), ticked.is_empty()))
                    }
                    @for it in &ticked { (unit(it, true)) }
                }
                div.beside {
                    (form.input(search))
                    button.secondary name="find" value=(self.name) formnovalidate { (admin.say("find")) }
                }
                p role="status" tabindex="-1" autofocus[is_focused] {
                    @if let Some(hits) = &hits { (status(admin, form.get(self.search), hits)) }
                }
                div.hits { @for it in others { (unit(it, false)) } }
            }
        })
    }
}

fn status(admin: &Admin, typed: &str, hits: &Hits) -> String {
    let id = if hits.units.len() > MOST_HITS { "many-units-found" } else { "units-found" };
    admin.say_with(id, &[("typed", &typed.trim()), ("count", &hits.units.len())])
}

/// What script asks while the admin types.
pub async fn search(admin: Admin) -> Result<Response> {
    let Some(typed) = admin.form.filled("search") else {
        admin.org()?;
        return Ok(Json(json!({ "status": "", "units": [] })).into_response());
    };
    let among = admin.form.parsed("among")?.unwrap_or_default();
    let hits = unit_list::search(admin.caller(), admin.org()?, typed.clone(), among).await?;
    let first = hits.units.iter().take(MOST_HITS);
    let units = Vec::from_iter(
        first.map(|it| json!({ "id": it.unit.id, "label": words::unit(admin.language(), it) })),
    );
    Ok(Json(
        json!({ "status": status(&admin, &typed, &hits), "units": units, "meant": hits.meant }),
    )
    .into_response())
}
