//! Proving who one is, without signing in.

use meander_domain::{Result, SignInMethod};

use super::ways;
use crate::client::Meander;
use crate::lifecycle::proof::Proof;
use crate::screens::content::{ButtonKind, FieldKind};
use crate::screens::ui::{Next, Ui};
use crate::store::ProviderPurpose;

pub async fn fresh_proof(ui: &mut Ui, app: &Meander) -> Result<()> {
    ui.title("prove");
    ui.identity()?;
    ui.text("prove-means");
    if ways::is_back_from_provider(ui, app).await? {
        ui.next = Next::Proved;
    } else if let Some(proof) = ask(ui, app, "continue", Some(ProviderPurpose::Proof)).await? {
        app.prove(proof, ui.entered("one-time-code").filter(|it| !it.trim().is_empty())).await?;
        ui.next = Next::Proved;
    }
    Ok(())
}

/// Asks for a password, with the button `action`, or for a passkey. With a `purpose` it also offers BankID and
/// Vipps, whose redirect carries that out.
pub async fn ask(
    ui: &mut Ui,
    app: &Meander,
    action: &str,
    purpose: Option<ProviderPurpose>,
) -> Result<Option<Proof>> {
    let email = match ui.state.identity().and_then(|it| it.user.email.as_ref()) {
        Some(own) => own.as_str().to_owned(),
        None => ui.field("email", FieldKind::Email),
    };
    let password = ways::password(ui, "your-password");
    if purpose == Some(ProviderPurpose::Proof) {
        ui.field_with(
            "one-time-code",
            FieldKind::OneTimeCode,
            "",
            Some(ui.words.get("one-time-code-means")),
        );
    }
    let is_erasure = purpose == Some(ProviderPurpose::Erasure);
    let kind = if is_erasure { ButtonKind::Destructive } else { ButtonKind::Primary };
    if ui.button(action, ui.words.get(action), kind) {
        return Ok(Some(Proof::Password { email, password }));
    }
    let mut methods = ways::offered(ui, app).await?;
    methods.retain(|it| purpose.is_some() || *it == SignInMethod::Passkey);
    match ways::buttons(ui, if is_erasure { "erase-with" } else { "prove-with" }, &methods) {
        Some(SignInMethod::Passkey) => {
            let answer = ways::passkey(ui, app, false).await?;
            Ok(answer.map(|(challenge_id, credential_json)| Proof::Passkey {
                challenge_id,
                credential_json,
            }))
        }
        Some(provider) => {
            let mut request = ways::provider_request(ui, provider)?;
            request.purpose = purpose;
            ways::open_provider(ui, app, request).await.map(|()| None)
        }
        None => Ok(None),
    }
}
