//! The one page that has no client behind it.

use meander_domain::MeanderError;

use super::content::{ButtonKind, ScreenContent, ScreenElement, TextKind};
use crate::lifecycle::SessionState;
use crate::wording::Words;

/// What to show when `open` or `reset` has failed with `error`.
///
/// Its buttons' ids are `try-again` and `ask`. After `ask`, call this with `is_asking`. The question's buttons are
/// `try-again`, and `reset` or `reset-discarding-unsent`.
#[uniffi::export]
pub fn opening_content(
    error: MeanderError,
    device_language: &str,
    is_asking: bool,
) -> ScreenContent {
    let words = Words::of(&SessionState::SignedOut, device_language);
    let button = |id: &str, label, kind| ScreenElement::Button {
        id: id.to_owned(),
        label: words.get(label),
        kind,
    };
    let text = |id| ScreenElement::Text { text: words.get(id), kind: TextKind::Body };
    let try_again = button("try-again", "try-again", ButtonKind::Primary);
    let way_out = match error {
        MeanderError::KeystoreUnavailable { .. } => Some("reset"),
        MeanderError::UnsentChanges { .. } => Some("reset-discarding-unsent"),
        _ => None,
    };
    let elements = match way_out {
        Some(id) if is_asking => {
            vec![text("reset-question"), button(id, id, ButtonKind::Destructive), try_again]
        }
        Some(id) => {
            vec![try_again, text("reset-means"), button("ask", id, ButtonKind::Destructive)]
        }
        None => vec![try_again],
    };
    ScreenContent {
        page: is_asking.into(),
        language: words.language.tag().to_owned(),
        title: words.get(if is_asking { "are-you-sure" } else { "cannot-open" }),
        alert: (!is_asking).then(|| words.error(&error)),
        waiting: words.get("waiting"),
        elements,
        ..ScreenContent::default()
    }
}
