//! What a browser shows when a link from a mail did not open in the app.

use maud::{Markup, html};
use meander_domain::wire::{Device, LinkUse, PasswordReset};
use meander_domain::{Language, MeanderError, Secret};
use utoipa_axum::routes;

use crate::actions::authentication::sign_in;
use crate::actions::people::{addresses, own_passwords};
use crate::app::App;
use crate::error::Result;
use crate::http::{ClientAddress, Path, Routes};
use crate::pages::{Field, Form, Page};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(show_link_page, use_link))
}

/// The OpenAPI macro takes any type called `Form` for a typed one.
type PostedForm = Form;

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Invitation,
    Reset,
    Verify,
    Objection,
}

impl Purpose {
    /// A mail program that has escaped the `#` leaves the token in the path.
    fn split(segment: &str) -> Result<(Self, &str)> {
        let all = [
            ("invitation", Self::Invitation),
            ("reset", Self::Reset),
            ("verify", Self::Verify),
            ("objection", Self::Objection),
        ];
        all.into_iter()
            .find_map(|(name, it)| Some((it, segment.strip_prefix(name)?)))
            .ok_or(MeanderError::NotFound.into())
    }

    fn title(self, language: Language) -> &'static str {
        match self {
            Self::Invitation => language.say("accept-the-invitation"),
            Self::Reset => language.say("choose-new-password"),
            Self::Verify => language.say("verify-the-address"),
            Self::Objection => language.say("hold-the-account"),
        }
    }
}

/// The stores' links, and a form that does the same as the app would. It uses nothing up.
#[utoipa::path(get, path = "/link/{purpose}", responses((status = OK, body = String, content_type = "text/html")))]
async fn show_link_page(app: App, segment: Path<String>, mut form: PostedForm) -> Result<Page> {
    let (purpose, token) = Purpose::split(&segment.0)?;
    form.suggest("link", token);
    Ok(page(&app, purpose, &form, None))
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
    let (purpose, _) = Purpose::split(&segment.0)?;
    let [link, password] = ["link", "password"].map(|name| Secret::from(form.get(name)));
    let mut devices = None;
    if purpose == Purpose::Reset && form.filled("loss").is_some() {
        match own_passwords::list_devices(&app, LinkUse { link: link.clone() }).await {
            Ok(listed) => devices = Some(listed.devices),
            Err(error) => return Ok(page(&app, purpose, &form.refused(error), None)),
        }
        if form.get("loss") == "ask" {
            return Ok(page(&app, purpose, &form, devices));
        }
    }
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
        return Ok(page(&app, purpose, &form.refused(error), devices));
    }
    let language = form.language;
    let body = html! {
        @if purpose == Purpose::Objection {
            p { (language.say("account-is-held")) }
        } @else {
            p { (language.say("can-sign-in-now")) }
            (stores(&app, language))
            p { a href={ (app.config.path_prefix()) "/admin" } { (language.say("admins-use-portal")) } }
        }
    };
    Ok(Page::new(language, language.say("done"), body))
}

/// With `devices`, a reset also asks which of them are lost.
fn page(app: &App, purpose: Purpose, form: &Form, devices: Option<Vec<Device>>) -> Page {
    let language = form.language;
    let hint = match purpose {
        Purpose::Invitation => "invited-password-hint",
        _ => "password-hint",
    };
    let password =
        Field::text("password", "password").of_kind("password").autocomplete("new-password");
    let body = html! {
        form method="post" {
            (form.input(Field::text("link", "link-from-mail").required()))
            @if matches!(purpose, Purpose::Invitation | Purpose::Reset) {
                (form.input(password.required().hint(hint)))
            }
            @if let Some(devices) = &devices { (lost_devices(form, devices)) }
            p.actions {
                button { (purpose.title(language)) }
                @if purpose == Purpose::Reset && devices.is_none() {
                    button.secondary name="loss" value="ask" formnovalidate { (language.say("lost-a-phone")) }
                }
            }
        }
        (stores(app, language))
    };
    form.page(purpose.title(language), body)
}

fn lost_devices(form: &Form, devices: &[Device]) -> Markup {
    html! {
        input type="hidden" name="loss" value="answered";
        fieldset {
            legend { (form.language.say("which-are-lost")) }
            @for device in devices { (form.checkbox("lost", &device.id.to_string(), device.name.as_str())) }
        }
    }
}

fn stores(app: &App, language: Language) -> Markup {
    let apps = &app.config.apps;
    let links: Vec<_> = [("App Store", &apps.app_store_url), ("Google Play", &apps.play_store_url)]
        .into_iter()
        .filter_map(|(name, url)| Some((name, url.as_ref()?)))
        .collect();
    html! {
        @if !links.is_empty() {
            h2 { (language.say("get-the-app")) }
            p.actions { @for (name, url) in links { a.button.secondary href=(url) { (name) } } }
        }
    }
}
