//! What a browser shows when a link from a mail did not open in the app.

use axum::extract::State;
use maud::{Markup, html};
use meander_domain::wire::{Device, LinkUse, PasswordReset};
use meander_domain::{MeanderError, Result, Secret};
use utoipa_axum::routes;

use super::Routes;
use crate::actions::{addresses, own_passwords, sign_in};
use crate::app::App;
use crate::http::{ClientAddress, Path, Rejection};
use crate::pages::{Field, Form, Language, Page};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(show_link_page, use_link))
}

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
            .ok_or(MeanderError::NotFound)
    }

    fn title(self, language: Language) -> &'static str {
        match self {
            Self::Invitation => language.pick("Takk ja til invitasjonen", "Accept the invitation"),
            Self::Reset => language.pick("Velg et nytt passord", "Choose a new password"),
            Self::Verify => language.pick("Bekreft adressen", "Verify the address"),
            Self::Objection => language.pick("Sperr kontoen", "Hold the account"),
        }
    }
}

/// The stores' links, and a form that does the same as the app would. It uses nothing up.
#[utoipa::path(get, path = "/link/{purpose}", params(("purpose" = String, Path)), responses((status = OK, body = String, content_type = "text/html")))]
async fn show_link_page(
    State(app): State<App>,
    Path(segment): Path<String>,
    mut form: Form,
) -> Result<Page, Rejection> {
    let (purpose, token) = Purpose::split(&segment)?;
    form.suggest("link", token);
    Ok(page(&app, purpose, &form, None))
}

/// Uses a link from the browser.
#[utoipa::path(post, path = "/link/{purpose}", params(("purpose" = String, Path)), responses(
    (status = OK, body = String, content_type = "text/html"), (status = UNPROCESSABLE_ENTITY, body = String, content_type = "text/html")))]
async fn use_link(
    State(app): State<App>,
    ClientAddress(address): ClientAddress,
    Path(segment): Path<String>,
    form: Form,
) -> Result<Page, Rejection> {
    let (purpose, _) = Purpose::split(&segment)?;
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
            p { (language.pick("Kontoen er sperret, og brukerstøtten har fått beskjed.", "The account is held, and support has been told.")) }
        } @else {
            p { (language.pick("Nå kan du logge inn i appen med e-postadressen og passordet ditt.", "You can now sign in to the app with your address and your password.")) }
            (stores(&app, language))
            p { a href={ (app.config.path_prefix()) "/admin" } { (language.pick("Administratorer logger inn i portalen", "Admins sign in to the portal")) } }
        }
    };
    Ok(Page::new(language, language.pick("Ferdig", "Done"), body))
}

/// With `devices`, a reset also asks which of them are lost.
fn page(app: &App, purpose: Purpose, form: &Form, devices: Option<Vec<Device>>) -> Page {
    let language = form.language;
    let hint = match purpose {
        Purpose::Invitation => language.pick(
            "Minst 15 tegn. Har du konto fra før, skriver du passordet du har.",
            "At least 15 characters. If you have an account, give the password that it has.",
        ),
        _ => language.pick("Minst 15 tegn.", "At least 15 characters."),
    };
    let body = html! {
        form method="post" {
            (form.input(Field::text("link", language.pick("Lenken fra e-posten", "The link from the mail")).required()))
            @if matches!(purpose, Purpose::Invitation | Purpose::Reset) {
                (form.input(Field::password("password", language.pick("Passord", "Password"), "new-password").hint(hint)))
            }
            @if let Some(devices) = &devices { (lost_devices(form, devices)) }
            p.actions {
                button { (purpose.title(language)) }
                @if purpose == Purpose::Reset && devices.is_none() {
                    button.secondary name="loss" value="ask" formnovalidate { (language.pick("Jeg har mistet en telefon", "I have lost a phone")) }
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
            legend { (form.language.pick("Hvilke er mistet? Passnøkler og identiteter som ble lagt til fra dem, fjernes.", "Which are lost? Passkeys and identities that were added from them are removed.")) }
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
            h2 { (language.pick("Hent appen", "Get the app")) }
            p.actions { @for (name, url) in links { a.button.secondary href=(url) { (name) } } }
        }
    }
}
