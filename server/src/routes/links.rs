//! What a browser shows when a link from a mail did not open in the app.

use maud::{Markup, html};
use meander_domain::wire::{Device, LinkUse, PasswordReset};
use meander_domain::{MeanderError, Secret};
use utoipa_axum::routes;

use crate::actions::authentication::mailed_links::{self, Described, Purpose};
use crate::actions::authentication::sign_in;
use crate::actions::people::{addresses, own_passwords};
use crate::api::Calendar;
use crate::app::App;
use crate::error::{Error, Result};
use crate::http::{ClientAddress, Path, Routes};
use crate::pages::{Field, Form, Page, stores};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(show_link_page, use_link))
}

/// The OpenAPI macro takes any type called `Form` for a typed one.
type PostedForm = Form;

/// A mail program that has escaped the `#` leaves the token in the path.
fn split(segment: &str) -> Result<(Purpose, &str)> {
    let all = [
        ("invitation", Purpose::Invitation),
        ("reset", Purpose::Reset),
        ("verify", Purpose::Verify),
        ("objection", Purpose::Objection),
    ];
    let found = all.into_iter().find_map(|(name, it)| Some((it, segment.strip_prefix(name)?)));
    found.ok_or(MeanderError::NotFound.into())
}

/// The ids of a page's title, of what it says that the link is for, and of what to do if the link is dead.
fn messages(purpose: Purpose) -> [&'static str; 3] {
    match purpose {
        Purpose::Invitation => ["accept-the-invitation", "link-is-invitation", "dead-invitation"],
        Purpose::Reset => ["choose-new-password", "link-is-reset", "dead-reset"],
        Purpose::Verify => ["verify-the-address", "link-is-verification", "dead-verification"],
        Purpose::Objection => ["hold-the-account", "link-is-objection", "dead-objection"],
    }
}

/// The stores' links, and a form that does the same as the app would. It uses nothing up.
#[utoipa::path(get, path = "/link/{purpose}", responses((status = OK, body = String, content_type = "text/html")))]
async fn show_link_page(app: App, segment: Path<String>, mut form: PostedForm) -> Result<Page> {
    let (purpose, token) = split(&segment.0)?;
    form.suggest("link", token);
    Ok(if token.is_empty() {
        ask_for_link(&app, purpose, &form)
    } else {
        page(&app, purpose, form).await
    })
}

/// Uses a link from the browser.
#[utoipa::path(post, path = "/link/{purpose}", responses(
    (status = OK, body = String, content_type = "text/html"),
    (status = UNPROCESSABLE_ENTITY, body = String, content_type = "text/html")))]
async fn use_link(
    app: App,
    ClientAddress(address): ClientAddress,
    segment: Path<String>,
    form: PostedForm,
) -> Result<Page> {
    let (purpose, _) = split(&segment.0)?;
    if form.filled("look").is_some() || form.get("loss") == "ask" {
        return Ok(page(&app, purpose, form).await);
    }
    let [link, password] = ["link", "password"].map(|name| Secret::from(form.get(name)));
    let outcome = match purpose {
        Purpose::Invitation => sign_in::accept_only(&app, address, link, password).await,
        Purpose::Reset => {
            let lost_devices = form.all("lost").filter_map(|id| id.parse().ok()).collect();
            own_passwords::reset(&app, address, PasswordReset { link, password, lost_devices })
                .await
        }
        Purpose::Verify => addresses::verify(&app, LinkUse { link }).await,
        Purpose::Objection => addresses::object(&app, LinkUse { link }).await,
    };
    if let Err(error) = outcome {
        return Ok(page(&app, purpose, form.refused(error)).await);
    }
    let language = form.frame.language;
    let body = html! {
        @if purpose == Purpose::Objection {
            p { (language.say("account-is-held")) }
        } @else {
            p { (language.say("can-sign-in-now")) }
            (stores(&app, language))
            p { a href=(form.frame.url("/admin")) { (language.say("admins-use-portal")) } }
        }
    };
    Ok(form.frame.page(language.say("done"), body))
}

/// The first step, which script takes by itself. It is also where a dead link ends.
fn ask_for_link(app: &App, purpose: Purpose, form: &Form) -> Page {
    let (language, [title, _, if_dead]) = (form.frame.language, messages(purpose));
    let body = html! {
        @if form.is_refused() {
            p { (language.say(if_dead)) }
            @if matches!(purpose, Purpose::Invitation | Purpose::Reset) {
                p { a href=(form.frame.url("/admin/forgotten")) { (language.say("forgotten-your-password")) } }
            }
        }
        form method="post" {
            (form.input(Field::text("link", "link-from-mail").required()))
            button name="look" value="yes" { (language.say("continue")) }
        }
        (stores(app, language))
    };
    form.page(language.say(title), body)
}

async fn page(app: &App, purpose: Purpose, form: Form) -> Page {
    let link = Secret::from(form.get("link"));
    let looked_up = async {
        let described = mailed_links::describe(app, purpose, link.clone()).await?;
        let asks_for_loss = purpose == Purpose::Reset && form.filled("loss").is_some();
        let listed = if asks_for_loss {
            Some(own_passwords::list_devices(app, LinkUse { link }).await?)
        } else {
            None
        };
        Ok::<_, Error>((described, listed.map(|it| it.devices)))
    };
    match looked_up.await {
        Ok((described, devices)) => offer(app, purpose, &form, &described, devices),
        Err(error) => ask_for_link(app, purpose, &form.refused(error)),
    }
}

/// With `devices`, a reset also asks which of them are lost.
fn offer(
    app: &App,
    purpose: Purpose,
    form: &Form,
    it: &Described,
    devices: Option<Vec<Device>>,
) -> Page {
    let (language, [title, what_for, _]) = (form.frame.language, messages(purpose));
    let organization = it.organization.as_deref().unwrap_or("Meander");
    let password = Field::text("password", "password").of_kind("password").required();
    let password = match purpose {
        Purpose::Invitation if it.has_account => {
            Some(password.autocomplete("current-password").hint("own-password-hint"))
        }
        Purpose::Invitation | Purpose::Reset => {
            Some(password.autocomplete("new-password").hint("password-hint"))
        }
        _ => None,
    };
    let body = html! {
        p.long { (language.say_with(what_for, &[("email", &it.email.as_str()), ("organization", &organization)])) }
        form method="post" {
            input type="hidden" name="link" value=(form.get("link"));
            @if let Some(password) = password { (form.input(password)) }
            @if let Some(devices) = &devices { (lost_devices(form, devices)) }
            p.actions {
                button { (language.say(title)) }
                @if purpose == Purpose::Reset && devices.is_none() {
                    button.secondary name="loss" value="ask" formnovalidate { (language.say("lost-a-phone")) }
                }
            }
        }
        (stores(app, language))
    };
    form.page(language.say(title), body)
}

fn lost_devices(form: &Form, devices: &[Device]) -> Markup {
    let language = form.frame.language;
    let day = |at| {
        Calendar::of(&Default::default()).map(|it| it.write(at, language.say("moment-format")))
    };
    let label = |it: &Device| {
        let [added, used] = [it.added_at.unwrap_or(it.last_seen_at), it.last_seen_at]
            .map(|at| day(at).unwrap_or_default());
        language.say_with(
            "added-and-used",
            &[("name", &it.name.as_str()), ("added", &added), ("used", &used)],
        )
    };
    html! {
        input type="hidden" name="loss" value="answered";
        fieldset {
            legend { (language.say("which-are-lost")) }
            @for device in devices { (form.checkbox("lost", &device.id.to_string(), &label(device))) }
        }
    }
}
