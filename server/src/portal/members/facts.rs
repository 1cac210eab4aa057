//! One member's page: the facts, and links to what can be done.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{Metadata, PauseAuthor, Role};
use strum::IntoEnumIterator;
use uuid::Uuid;

use super::offers::Step;
use crate::actions::membership::directory::{AddressState, Phone, Profile};
use crate::actions::membership::history::{self, Period};
use crate::error::Result;
use crate::portal::admin::Admin;
use crate::portal::parts::{log, words};

const ENTRIES: usize = 10;
const ENTRIES_IN_PRINT: usize = 150;

pub async fn show(admin: &Admin, profile: &Profile) -> Result<Response> {
    let (id, is_for_print) = (profile.found.membership_id, admin.form.filled("print").is_some());
    let period = Period { membership: Some(id), ..Period::default() };
    let entries = if is_for_print { ENTRIES_IN_PRINT } else { ENTRIES };
    let history = history::read(admin.caller(), admin.org()?, period, entries).await?;
    let link =
        |query: &str, label: &str| admin.link(&format!("/admin/members/{id}?{query}"), label);
    let can_sign_out = !is_for_print && Step::SignOut.is_offered(admin, profile);
    let phones = html! {
        @if profile.phones.is_empty() { p.hint { (admin.say("no-phones")) } }
        @for it in &profile.phones {
            h3 { (it.device.name.as_str()) }
            (phone(admin, it))
            @if can_sign_out {
                @let label = admin.say_of("sign-out-device", &phone_name(admin, it));
                p { (link(&format!("step=sign_out&device={}", it.device.id), &label)) }
            }
        }
    };
    let offered = Step::iter().filter(|it| *it != Step::SignOut && it.is_offered(admin, profile));
    let steps = html! {
        @if profile.found.is_also_elsewhere { p.hint { (admin.say("problem-also_elsewhere")) } }
        ul.steps {
            @for step in offered {
                li { (link(&format!("step={step}"), &admin.say_with(&format!("step-{step}"), &[]))) }
            }
            li { (link("print=1", admin.say("print-what-is-held"))) }
        }
    };
    let body = html! {
        @if is_for_print { p { button hidden data-print { (admin.say("print")) } } }
        div.cards.two {
            (admin.card("details", details(admin, profile)))
            @if !is_for_print { (admin.card("what-you-can-do", steps)) }
            @if profile.found.member.status.is_live() { (admin.card("phones", phones)) }
        }
        h2 { (admin.say("history")) }
        (log::list(admin, history))
        p.actions { (admin.link(&format!("/admin/audit?person={id}"), admin.say("the-whole-history"))) }
    };
    admin.page(words::person(admin.language(), &profile.found.member.display_name()), body)
}

fn details(admin: &Admin, profile: &Profile) -> Markup {
    let (language, found) = (admin.language(), &profile.found);
    let (member, notes) = (&found.member, &found.notes);
    let names = |ids: &[Uuid]| words::units(language, &profile.units, ids);
    let is_mentor = member.role == Some(Role::PeerMentor);
    let paused_by = notes.paused_by.map(|it| match it {
        PauseAuthor::Person => admin.say("paused-by-themselves"),
        PauseAuthor::Certificate => admin.say("paused-as-certificate-expired"),
        _ => admin.say("paused-by-an-admin"),
    });
    let certificate = member
        .certificate_expires_at
        .map_or(admin.say("certificate-none").to_owned(), |it| admin.last_day(it));
    let metadata = |it: &Option<Metadata>| {
        Some(serde_json::json!(it.as_ref()?).to_string()).filter(|it| it != "{}")
    };
    words::facts(
        language,
        [
            ("status", Some(words::status(language, found).to_owned())),
            ("hold", profile.is_held_by_support.then(|| admin.say("held-by-support").to_owned())),
            ("pause", paused_by.map(str::to_owned)),
            ("pause-reason", member.pause_reason.as_ref().map(|it| it.as_str().to_owned())),
            ("paused-through", member.paused_until.map(|it| admin.last_day(it))),
            ("role", Some(words::role(language, member.role))),
            ("belongs-to", Some(names(&member.associations))),
            ("leads", words::leads(language, member.role, &found.scope, names)),
            ("email", member.email.as_ref().map(|it| it.as_str().to_owned())),
            ("new-email-address", address_change(admin, profile)),
            ("phone", member.phone.as_ref().map(|it| it.as_str().to_owned())),
            ("member-number", notes.member_number.as_ref().map(|it| it.as_str().to_owned())),
            ("column-certificate", is_mentor.then_some(certificate)),
            ("agreement", agreement(admin, profile)),
            (
                "status-invited",
                Some(admin.day(profile.invited_at))
                    .filter(|_| !Step::Send.is_offered(admin, profile)),
            ),
            ("joined", profile.joined_at.map(|it| admin.day(it))),
            ("last-use", profile.last_used_at.map(|it| admin.day(it))),
            ("notes-of-membership", metadata(&notes.metadata)),
            ("notes-of-role", metadata(&notes.role_metadata)),
            ("notes-of-profile", metadata(&notes.user_metadata)),
        ],
    )
}

fn agreement(admin: &Admin, profile: &Profile) -> Option<String> {
    let notes = &profile.found.notes;
    let signed = notes.nda_version.zip(notes.nda_signed_at).map(|(version, at)| {
        admin.say_with("signed-version-on", &[("version", &version), ("day", &admin.day(at))])
    });
    let owed = profile.must_sign_agreement.then(|| admin.say("must-sign").to_owned());
    Some(Vec::from_iter(signed.into_iter().chain(owed)).join(" "))
}

fn address_change(admin: &Admin, profile: &Profile) -> Option<String> {
    let change = profile.address_change.as_ref()?;
    let id = match change.state {
        AddressState::Bounced => "address-bounced",
        AddressState::Taken => "address-taken",
        _ => "address-mailed",
    };
    Some(admin.say_with(id, &[("email", &change.email.as_str()), ("day", &admin.day(change.at))]))
}

fn phone(admin: &Admin, Phone { device, report }: &Phone) -> Markup {
    words::facts(
        admin.language(),
        [
            ("added", device.added_at.map(|it| admin.moment(it))),
            ("last-sync", Some(admin.moment(device.last_seen_at))),
            ("library-version", report.as_ref().map(|(version, _)| version.clone())),
            ("unsent-work", report.as_ref().map(|(_, unsent)| unsent.to_string())),
        ],
    )
}

/// Two of one model are told apart by their times.
pub fn phone_name(admin: &Admin, Phone { device, .. }: &Phone) -> String {
    let [added, used] = [device.added_at.unwrap_or(device.last_seen_at), device.last_seen_at]
        .map(|it| admin.moment(it));
    admin.say_with(
        "added-and-used",
        &[("name", &device.name.as_str()), ("added", &added), ("used", &used)],
    )
}
