//! What waits for support: objections, moves of address and holds.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{MeanderError, PLATFORM};

use crate::actions::authentication::factor_resets;
use crate::actions::membership::support::{self, Case};
use crate::actions::membership::{holds, structure};
use crate::api::{AddressChange, Factor, FactorReset, Subject};
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;

const PATH: &str = "/admin/holds";

/// Each has the messages `account-{step}` and `account-{step}-consequence`.
#[derive(Clone, Copy, strum::Display, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
enum Step {
    Hold,
    Release,
    Move,
    Reset,
}

fn buttons(admin: &Admin, steps: &[Step]) -> Markup {
    html! { p.actions { @for step in steps {
        button.secondary name="step" value=(step) { (admin.say_with(&format!("account-{step}"), &[])) }
    } } }
}

/// `about` is the id of what is said of each case's other address.
fn cases(admin: &Admin, title: &'static str, all: &[Case], about: &str, steps: &[Step]) -> Markup {
    let case = |it: &Case| {
        html! { fieldset {
            legend.long { (it.name) " (" (it.email.as_str()) ")" }
            input type="hidden" name="email" value=(it.email.as_str());
            (admin.version_field(&it.version))
            @if let Some(other) = &it.other_address {
                p.long { (admin.say_of(about, other.as_str())) }
                input type="hidden" name="new_email" value=(other.as_str());
            }
            (buttons(admin, steps))
        } }
    };
    let none = html! { @if all.is_empty() { p.hint { (admin.say("none")) } } };
    admin.card(title, html! { (none) @for it in all { (admin.post(PATH, case(it))) } })
}

pub async fn show(admin: Admin) -> Result<Response> {
    let waiting = support::waiting(admin.caller()).await?;
    let any_account = html! {
        (admin.form.input(Field::text("email", "account-email-address").of_kind("email").required()))
        (admin.form.input(Field::text("reason", "reason").required()))
        (buttons(&admin, &[Step::Hold, Step::Release, Step::Reset]))
    };
    let body = html! { div.cards {
        (cases(&admin, "objections", &waiting.objections, "objected-from", &[Step::Move, Step::Release]))
        (cases(&admin, "moves-of-address", &waiting.moves, "is-to-move-to", &[Step::Move]))
        (cases(&admin, "held-accounts", &waiting.holds, "", &[Step::Release]))
        (admin.card("any-account", admin.post(PATH, any_account)))
    } };
    admin.page(admin.say("accounts"), body)
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let (form, caller, email) = (&admin.form, admin.caller(), admin.form.get("email"));
    structure::list_organizations(caller).await?;
    let step: Step = form.parsed("step")?.ok_or(MeanderError::NotFound)?;
    let say =
        |id: String| admin.say_with(&id, &[("name", &email), ("other", &form.get("new_email"))]);
    if !admin.is_confirmed() {
        let question = format!("{}: {email}", say(format!("account-{step}")));
        return admin.ask(
            &question,
            html! { p.long { (say(format!("account-{step}-consequence"))) } },
            PATH,
        );
    }
    let subject = Subject {
        reason: form.filled("reason"),
        version: admin.seen_version(),
        ..Subject::new(email.into())
    };
    match step {
        Step::Hold => holds::suspend(caller, PLATFORM, subject).await,
        Step::Release => holds::reinstate(caller, PLATFORM, subject).await,
        Step::Move => {
            let Subject { member, version, .. } = subject;
            let change =
                AddressChange { member, version, new_email: form.get("new_email").to_owned() };
            support::move_account(caller, change).await
        }
        Step::Reset => return removed(&admin, &factor_resets::reset(caller, subject).await?),
    }?;
    admin.done(PATH, &say(format!("did-account-{step}")))
}

fn removed(admin: &Admin, reset: &FactorReset) -> Result<Response> {
    let name = |factor: &Factor| match factor {
        Factor::OneTimeCodes => admin.say("one-time-codes"),
        Factor::Passkeys => admin.say("passkeys"),
        Factor::Bankid => "BankID",
    };
    let next = if reset.is_sent_password_link {
        admin.say("reset-factors-link-sent")
    } else {
        admin.say("reset-factors-mail-sent")
    };
    let body = html! {
        @if reset.removed.is_empty() { p { (admin.say("account-had-none")) } } @else {
            ul { @for factor in &reset.removed { li { (name(factor)) } } }
        }
        p { (next) }
    };
    admin.page(admin.say("second-factors-removed"), body)
}
