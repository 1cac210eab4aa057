//! A change to one member. Each is a short page of its own, which says what it saw.

use axum::response::Response;
use maud::{Markup, html};
use meander_domain::{Problem, Role};

use super::offers::Step;
use super::{facts, role_step};
use crate::actions::joining::invitations;
use crate::actions::membership::directory::{self, Profile};
use crate::actions::membership::helping::{self, Details};
use crate::actions::membership::{deactivation, holds, members};
use crate::actions::people::{addresses, erasing};
use crate::api::{AddressChange, DayOrMoment, Deactivation, MemberRef, RosterField, Subject};
use crate::error::Result;
use crate::pages::Field;
use crate::portal::admin::Admin;
use crate::portal::parts::{picker, placement};

/// The details that an admin may be able to correct, with their fields and labels.
const DETAILS: [(RosterField, &str, &str); 5] = [
    (RosterField::FirstName, "first_name", "first-name"),
    (RosterField::LastName, "last_name", "last-name"),
    (RosterField::Email, "email", "email-address"),
    (RosterField::Phone, "phone", "phone-optional"),
    (RosterField::MemberNumber, "member_number", "member-number"),
];

async fn load(admin: &Admin) -> Result<(Profile, Option<Step>)> {
    let profile = directory::member(admin.caller(), admin.org()?, admin.id()?).await?;
    let step =
        admin.form.get("step").parse().ok().filter(|it: &Step| it.is_offered(admin, &profile));
    Ok((profile, step))
}

fn subject(admin: &Admin) -> Result<Subject> {
    let member = MemberRef::Membership(admin.id()?);
    Ok(Subject {
        version: admin.seen_version(),
        reason: admin.form.filled("reason"),
        ..Subject::new(member)
    })
}

/// A step, or the facts if none is asked for or the member has changed meanwhile.
pub async fn show(mut admin: Admin) -> Result<Response> {
    let (profile, step) = load(&admin).await?;
    let Some(step) = step.filter(|_| !admin.form.is_stale()) else {
        if admin.form.filled("step").is_some() && !admin.form.is_refused() {
            admin.form = admin.form.clone().refused(Problem::NoLongerOffered);
        }
        return facts::show(&admin, &profile).await;
    };
    if admin.seen_version().is_none() {
        suggest_present_values(&mut admin, &profile, step)?;
    }
    let fields = html! {
        @if step == Step::Role { (picker::enter_button()) }
        input type="hidden" name="step" value=(step);
        (admin.version_field(&admin.seen_version().or(profile.found.version.clone()).unwrap_or_default()))
        (fields(&admin, &profile, step).await?)
        p.actions {
            button.danger[step.is_grave()] { (admin.say_with(&format!("step-{step}"), &[])) }
            (admin.cancel(&admin.path))
        }
    };
    admin.page(
        &admin.say_of(&format!("ask-{step}"), &profile.found.member.display_name()),
        admin.post(&admin.path, fields),
    )
}

fn suggest_present_values(
    admin: &mut Admin,
    Profile { found, .. }: &Profile,
    step: Step,
) -> Result<()> {
    let (calendar, member, form) = (admin.calendar()?, &found.member, &mut admin.form);
    let day = |at: Option<_>| at.map(|it| calendar.last_day(it)).unwrap_or_default();
    match step {
        Step::Role => role_step::suggest(form, found),
        Step::MovePause => form.suggest("until", day(member.paused_until)),
        Step::Certificate => form.suggest("until", day(found.member.certificate_expires_at)),
        Step::Details => {
            form.suggest("first_name", member.first_name.as_str());
            form.suggest("last_name", member.last_name.as_str());
            form.suggest("email", member.email.as_ref().map_or("", |it| it.as_str()));
            form.suggest("phone", member.phone.as_ref().map_or("", |it| it.as_str()));
            form.suggest(
                "member_number",
                found.notes.member_number.as_ref().map_or("", |it| it.as_str()),
            );
        }
        _ => {}
    }
    Ok(())
}

async fn fields(admin: &Admin, profile: &Profile, step: Step) -> Result<Markup> {
    let form = &admin.form;
    let day = |label| Field::text("until", label).of_kind("date");
    let reason = Field::text("reason", "reason-optional");
    let phone = profile.phones.iter().find(|it| it.device.id.to_string() == form.get("device"));
    Ok(html! { @match step {
        Step::Role => (role_step::fields(admin, &profile.found).await?),
        Step::Details => {
            @if !profile.own_details.is_empty() { p.hint { (admin.say("own-details-hint")) } }
            @for (_, name, label) in DETAILS.into_iter().filter(|(it, ..)| !profile.own_details.contains(it)) {
                (form.input(Field::text(name, label)))
            }
        },
        Step::Pause => { (form.input(day("last-day-optional"))) (form.input(reason.hint("pause-reason-hint"))) },
        Step::MovePause => (form.input(day("last-day-optional"))),
        Step::Certificate => (form.input(day("valid-through").hint("certificate-hint"))),
        Step::Address => (form.input(Field::text("email", "new-email-address").required().hint("new-address-hint"))),
        _ => {
            @if let Some(phone) = phone {
                p { strong { (facts::phone_name(admin, phone)) } }
                input type="hidden" name="device" value=(phone.device.id);
            }
            p { (admin.say_with(&format!("ask-{step}-consequence"), &[])) }
            @if step == Step::InviteBack { (place_on_return(admin).await?) }
            @if step == Step::Deactivate {
                @let unversioned = Subject { version: None, ..subject(admin)? };
                @match deactivation::deactivate(admin.caller(), admin.org()?, unversioned).await {
                    Ok(summary) => (impact(admin, &summary)),
                    Err(error) => p.problem { (error.into_public().sentence(admin.language().tag())) },
                }
            }
            @if matches!(step, Step::Suspend | Step::Deactivate) { (form.input(reason)) }
        },
    } })
}

async fn place_on_return(admin: &Admin) -> Result<Markup> {
    let unversioned = Subject { version: None, ..subject(admin)? };
    Ok(match holds::try_return(admin.caller(), admin.org()?, unversioned).await {
        Ok(place) => html! {
            @if place.role == Role::OrgAdmin { p.problem { (admin.say("warning-admin")) } }
            div.field { (placement::describe(admin, &place).await?) }
        },
        Err(error) => html! { p.problem {
            (error.into_public().sentence(admin.language().tag())) " "
            (admin.link("/admin/invitations", admin.say("invite-someone")))
        } },
    })
}

pub async fn submit(admin: Admin) -> Result<Response> {
    let (profile, step) = load(&admin).await?;
    let step = step.ok_or(Problem::NoLongerOffered)?;
    let name = profile.found.member.display_name();
    if step == Step::Role {
        if placement::is_finding(&admin) {
            return show(admin).await;
        }
        if let Some(question) = role_step::submit(&admin, &profile.found).await? {
            return Ok(question);
        }
    } else if step == Step::Certificate && !admin.is_confirmed() && is_past(&admin)? {
        let consequence = html! { p { (admin.say("expired-certificate-consequence")) } };
        return admin.ask(
            &admin.say_of("ask-expired-certificate", &name),
            consequence,
            &admin.path,
        );
    } else {
        take(&admin, step).await?;
    }
    // A regional admin may just have moved the member out of sight.
    let next = if load(&admin).await.is_ok() { &admin.path } else { "/admin/members" };
    admin.done(next, &admin.say_of(&format!("did-{step}"), &name))
}

fn is_past(admin: &Admin) -> Result<bool> {
    let Some(day) = admin.form.parsed::<DayOrMoment>("until")? else { return Ok(false) };
    Ok(admin.calendar()?.end(&day)? <= admin.app.now())
}

async fn take(admin: &Admin, step: Step) -> Result<()> {
    let (form, caller, org, subject) = (&admin.form, admin.caller(), admin.org()?, subject(admin)?);
    let dated = |subject| form.parsed("until").map(|until| Subject { until, ..subject });
    let confirmed = |subject| Subject { confirm: true, ..subject };
    let typed = |name| form.all(name).next().map(str::to_owned);
    match step {
        Step::Role => Ok(()),
        Step::Send | Step::Resend => invitations::resend(caller, org, subject).await,
        Step::Help => helping::help_to_start(caller, org, subject).await,
        Step::Details => {
            let [first_name, last_name, email, phone, member_number] =
                DETAILS.map(|(_, name, _)| typed(name));
            helping::correct(
                caller,
                org,
                subject,
                Details { email, first_name, last_name, phone, member_number },
            )
            .await
            .map(drop)
        }
        Step::Pause => {
            form.blaming("until", members::pause(caller, org, dated(subject)?).await).map(drop)
        }
        Step::MovePause => form
            .blaming("until", members::move_end_of_pause(caller, org, dated(subject)?).await)
            .map(drop),
        Step::Resume => members::resume(caller, org, subject).await.map(drop),
        Step::Certificate => members::set_certificate(caller, org, dated(subject)?).await.map(drop),
        Step::Address => {
            let Subject { member, version, .. } = subject;
            let change = AddressChange { member, version, new_email: form.get("email").to_owned() };
            addresses::change_for_member(caller, org, change).await.map(drop)
        }
        Step::SignOut => {
            helping::sign_out_phone(
                caller,
                org,
                subject,
                form.parsed("device")?.unwrap_or_default(),
            )
            .await
        }
        Step::Suspend => holds::suspend(caller, org, subject).await.map(drop),
        Step::Release | Step::InviteBack => holds::reinstate(caller, org, subject).await.map(drop),
        Step::Deactivate => {
            deactivation::deactivate(caller, org, confirmed(subject)).await.map(drop)
        }
        Step::Erase => {
            erasing::erase_former_member(caller, org, confirmed(subject)).await.map(drop)
        }
    }
}

fn impact(admin: &Admin, summary: &Deactivation) -> Markup {
    let label = |name: &str| match name {
        "sessions" => admin.say("phones").to_owned(),
        "open_assignments" => admin.say("open-assignments").to_owned(),
        "unsent_on_devices" => admin.say("unsent-work-on-phones").to_owned(),
        "pending_reimbursements" => admin.say("pending-reimbursements").to_owned(),
        "unsynced_activities" => admin.say("unsent-activities").to_owned(),
        other => other.replace('_', " "),
    };
    html! { dl { @for (name, count) in summary.impact.iter().filter(|(name, _)| *name != "other_memberships") {
        dt { (label(name)) }
        dd { @if let Some(count) = count { (count) } @else { (admin.say("unknown")) } }
    } } }
}
