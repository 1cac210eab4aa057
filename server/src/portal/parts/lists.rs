//! The lists of a preview. It shows the first lines of each, and the rest are a page away.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::MeanderError;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::actions::plans::previews;
use crate::api::Section;
use crate::error::Result;
use crate::portal::admin::Admin;

const FIRST: usize = 8;
const PAGE: usize = 150;

/// The beginning of each list, with its length and the id that all of them are kept under.
#[derive(Serialize, Deserialize)]
pub struct Lists {
    kept: Uuid,
    beginnings: Vec<(Section, usize)>,
}

impl Lists {
    pub async fn keep(admin: &Admin, sections: Vec<Section>) -> Result<Self> {
        let kept = previews::keep(admin.caller(), admin.org()?, &sections).await?;
        let beginning = |Section { heading, lines }| {
            let count = Vec::len(&lines);
            (Section { heading, lines: lines.into_iter().take(FIRST).collect() }, count)
        };
        Ok(Self { kept, beginnings: sections.into_iter().map(beginning).collect() })
    }

    pub fn show(&self, admin: &Admin) -> Markup {
        html! { @for (index, (section, count)) in self.beginnings.iter().enumerate() {
            @let heading = admin.say_with(&section.heading, &[]);
            h2 { (heading) " (" (count) ")" }
            ul { @for line in &section.lines { li { (line) } } }
            @if *count > FIRST {
                @let whole = format!("/admin/lists/{}?list={index}", self.kept);
                p { (admin.link(&whole, &admin.say_of("see-all", &heading))) }
            }
        } }
    }
}

/// The page of `all` that the query asks for, and links to the pages beside it.
pub fn paged<'a, T>(admin: &Admin, all: &'a [T], length: usize) -> Result<(&'a [T], Markup)> {
    let number = admin
        .form
        .parsed::<usize>("page")?
        .unwrap_or(1)
        .clamp(1, all.len().div_ceil(length).max(1));
    let query = admin.form.encoded(&["page", "id"]);
    let link = |page: usize, label| {
        admin.link(&format!("{}?{query}&page={page}", admin.path), admin.say(label))
    };
    let links = html! { @if all.len() > length { p.actions {
        (admin.say_with("page-of", &[("page", &number), ("pages", &all.len().div_ceil(length))]))
        @if number > 1 { (link(number - 1, "previous-page")) }
        @if number * length < all.len() { (link(number + 1, "next-page")) }
    } } };
    Ok((all.chunks(length).nth(number - 1).unwrap_or_default(), links))
}

pub async fn show(admin: Admin) -> Result<Response> {
    let sections: Vec<Section> =
        previews::kept(admin.caller(), admin.org()?, admin.id()?, &admin.memory).await?;
    let section = sections
        .get(admin.form.parsed::<usize>("list")?.unwrap_or_default())
        .ok_or(MeanderError::NotFound)?;
    let (lines, links) = paged(&admin, &section.lines, PAGE)?;
    let body = html! { p.hint { (admin.say("back-to-preview")) } ul { @for line in lines { li { (line) } } } (links) };
    admin
        .page(&format!("{} ({})", admin.say_with(&section.heading, &[]), section.lines.len()), body)
}
