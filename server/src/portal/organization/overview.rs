//! How the organisation is doing, and who is stuck.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::OrgUnit;

use crate::actions::membership::directory::Attention;
use crate::actions::membership::overview::{self, Overview, Progress};
use crate::api::AdminMember;
use crate::error::Result;
use crate::portal::admin::Admin;

const FIRST: usize = 5;
const STAGES: [&str; 3] = ["invited", "joined", "active"];

pub async fn show(admin: Admin) -> Result<Response> {
    let Ok(org) = admin.org() else { return Ok(admin.go_to("/admin/organizations")) };
    let overview = overview::read(admin.caller(), org, FIRST).await?;
    let is_all_well =
        overview.without_coordinator == 0 && overview.stuck.iter().all(|(_, count, _)| *count == 0);
    let body = html! {
        (admin.card("how-it-is-going", progress(&admin, &overview)))
        h2 { (admin.say("what-needs-attention")) }
        @if is_all_well { p { (admin.say("nothing-needs-attention")) } }
        div.cards {
            @for (attention, count, first) in overview.stuck.iter().filter(|(_, count, _)| *count > 0) {
                @let people = first.iter().map(|it| person(&admin, it));
                @let all = format!("/admin/members?attention={attention}");
                (stuck(&admin, &format!("attention-{attention}"), *count, people, &all, remedy(&admin, *attention)))
            }
            @if overview.without_coordinator > 0 {
                @let units = overview.first_without_coordinator.iter().map(|it| unit(&admin, it));
                @let all = "/admin/units?among=without_coordinator";
                (stuck(&admin, "among-without_coordinator", overview.without_coordinator, units, all, None))
            }
        }
    };
    admin.page(admin.say("overview"), body)
}

/// With the address, which tells namesakes apart.
fn person(admin: &Admin, it: &AdminMember) -> Markup {
    let link =
        admin.link(&format!("/admin/members/{}", it.membership_id), &it.member.display_name());
    html! { (link) @if let Some(email) = &it.member.email { " " small { (email.as_str()) } } }
}

fn unit(admin: &Admin, (unit, region): &(OrgUnit, Option<String>)) -> Markup {
    let link = admin.link(&format!("/admin/units/{}", unit.id), &unit.name);
    html! { (link) @if let Some(region) = region { " " small { (region) } } }
}

/// What helps all of them at once.
fn remedy(admin: &Admin, attention: Attention) -> Option<Markup> {
    let (change, label) = match attention {
        Attention::Waiting => ("invite", "send-waiting"),
        Attention::Lapsed => ("invite", "send-lapsed"),
        Attention::NoDevice => ("help", "bulk-help"),
        _ => return None,
    };
    Some(admin.link(
        &format!("/admin/bulk?attention={attention}&all=yes&change={change}"),
        admin.say(label),
    ))
}

fn stuck(
    admin: &Admin,
    heading: &str,
    count: usize,
    first: impl Iterator<Item = Markup>,
    all: &str,
    remedy: Option<Markup>,
) -> Markup {
    let heading = admin.say_with(heading, &[]);
    html! { section.card {
        h3 { (heading) " " span.count { (count) } }
        ul { @for it in first { li { (it) } } }
        p.actions {
            @if count > FIRST {
                a href=(admin.url(all)) { (admin.say("see-all-of-them")) span.unseen { ": " (heading) } }
            }
            (remedy.unwrap_or_default())
        }
    } }
}

fn progress(admin: &Admin, Overview { total, regions, .. }: &Overview) -> Markup {
    let figures = |it: &Progress| [it.invited, it.joined, it.active];
    let label = |stage| admin.say_with(&format!("stage-{stage}"), &[]);
    let mut bars = Vec::from_iter(regions.iter().map(|(region, it)| (region.name.as_str(), it)));
    if bars.is_empty() {
        bars.push((admin.say("all"), total));
    }
    let longest = bars.iter().map(|(_, it)| it.invited).max().unwrap_or_default().max(1);
    html! { div.cards {
        // The table beside it has the same figures.
        div aria-hidden="true" {
            p.actions.legend { @for stage in STAGES {
                span { svg { rect class=(stage) width="100%" height="100%" {} } (label(stage)) }
            } }
            div.chart { @for (name, it) in bars {
                span.long { (name) }
                svg { @for (stage, count) in STAGES.iter().zip(figures(it)) {
                    rect class=(stage) width={ (100 * count / longest) "%" } height="100%" {}
                } }
            } }
        }
        table.compact {
            thead { tr {
                th scope="col" { (admin.say("region")) }
                @for stage in STAGES { th.number scope="col" { (label(stage)) } }
            } }
            tbody {
                @for (region, it) in regions { tr {
                    th.long scope="row" { (admin.link(&format!("/admin/members?unit={}", region.id), &region.name)) }
                    @for count in figures(it) { td.number { (count) } }
                } }
                tr { th scope="row" { (admin.say("total")) } @for count in figures(total) { td.number { (count) } } }
            }
        }
    } p.hint { (admin.say("stages-hint")) } }
}
