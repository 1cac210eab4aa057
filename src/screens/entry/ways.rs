//! The ways to say who one is, for every page that asks.

use meander_domain::{MeanderError, Result, SignInMethod};
use uuid::Uuid;

use crate::client::{Meander, check_password};
use crate::lifecycle::ProviderRequest;
use crate::screens::content::{ButtonKind, FieldKind, SystemSheet};
use crate::screens::ui::{Cause, Next, Ui};

/// Those that the server was last known to offer. It is asked once the page is drawn.
pub async fn offered(ui: &mut Ui, app: &Meander) -> Result<Vec<SignInMethod>> {
    // A failure is kept as nothing, for a password can be tried all the same.
    ui.load(async { Ok(app.sign_in_methods().await.is_ok()) }).await;
    let mut methods = app.directory().await?.methods;
    let is_usable = |it: &SignInMethod| match it {
        SignInMethod::Bankid | SignInMethod::Vipps => ui.return_to.is_some(),
        other => *other == SignInMethod::Passkey,
    };
    methods.retain(is_usable);
    Ok(methods)
}

/// A button for each of `methods`, with the message `id`. Gives the one that was pressed.
pub fn buttons(ui: &mut Ui, id: &str, methods: &[SignInMethod]) -> Option<SignInMethod> {
    let mut pressed = None;
    for method in methods {
        let label = ui.words.about(id, &ui.words.name("sign-in-by", method));
        if ui.button(&format!("{id} {method}"), label, ButtonKind::Secondary) {
            pressed = Some(*method);
        }
    }
    pressed
}

pub fn password(ui: &mut Ui, id: &str) -> String {
    let password = ui.field(id, FieldKind::Password);
    ui.tick("show-password", ui.words.get("show-password"));
    password
}

/// Its hint follows the typing. A good password is not like the `personal` words.
pub fn new_password(ui: &mut Ui, personal: Vec<String>) -> String {
    let typed = ui.entered("new-password").unwrap_or_default();
    let hint = match check_password(&typed, personal) {
        Ok(()) => ui.words.get("password-will-do"),
        Err(error @ MeanderError::LimitExceeded { .. }) => ui.words.error(&error),
        Err(_) => ui.words.get("password-advice"),
    };
    let password = ui.field_with("new-password", FieldKind::NewPassword, "", Some(hint));
    ui.tick("show-password", ui.words.get("show-password"));
    password
}

/// Shows the passkey sheet. When that has answered, gives the challenge and the answer.
pub async fn passkey(ui: &mut Ui, app: &Meander, is_new: bool) -> Result<Option<(Uuid, String)>> {
    if let Cause::Answer(_, answer) = &ui.cause {
        return Ok(ui.frame.memory.lock().challenge.take().map(|id| (id, answer.clone())));
    }
    let challenge = if is_new {
        app.begin_passkey_registration().await?
    } else {
        app.begin_passkey_sign_in().await?
    };
    ui.frame.memory.lock().challenge = Some(challenge.id);
    ui.next = Next::Sheet(SystemSheet::Passkey { challenge, is_new });
    Ok(None)
}

pub fn provider_request(ui: &Ui, provider: SignInMethod) -> Result<ProviderRequest> {
    Ok(ProviderRequest::new(
        provider,
        ui.return_to.clone().ok_or(MeanderError::ProviderUnavailable)?,
    ))
}

pub async fn open_provider(ui: &mut Ui, app: &Meander, request: ProviderRequest) -> Result<()> {
    let scheme = request.return_to.scheme().to_owned();
    let url = app.begin_provider_sign_in(request).await?;
    ui.frame.memory.lock().flow = Some(url.clone());
    ui.next = Next::Sheet(SystemSheet::Browser { url, scheme });
    Ok(())
}

/// Answers true once, when the flow that this page began has ended well. Its redirect may have come to the gate.
pub async fn is_back_from_provider(ui: &mut Ui, app: &Meander) -> Result<bool> {
    let Some(url) = ui.frame.memory.lock().flow.clone() else { return Ok(false) };
    if !app.has_finished_flow(url).await? {
        return Ok(false);
    }
    ui.content.is_loading = true;
    Ok(ui.cause == Cause::Load && ui.frame.memory.lock().flow.take().is_some())
}
