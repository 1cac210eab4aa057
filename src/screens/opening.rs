//! The one page that has no client behind it.

use meander_domain::MeanderError;

use super::content::{ButtonKind, ScreenContent, ScreenElement, TextKind};
use crate::lifecycle::SessionState;
use crate::wording::Words;

/// What to show when `open` or `reset` has failed with `error`.
///
/// Its buttons' ids are `try-again`, `reset` and `reset-discarding-unsent`.
#[uniffi::export]
pub fn opening_content(error: MeanderError, device_language: &str) -> ScreenContent {
    let words = Words::of(&SessionState::SignedOut, device_language);
    let button =
        |id: &str, kind| ScreenElement::Button { id: id.to_owned(), label: words.get(id), kind };
    let mut elements = vec![button("try-again", ButtonKind::Primary)];
    let way_out = match error {
        MeanderError::KeystoreUnavailable { .. } => Some("reset"),
        MeanderError::UnsentChanges { .. } => Some("reset-discarding-unsent"),
        _ => None,
    };
    if let Some(id) = way_out {
        elements.push(ScreenElement::Text { text: words.get("reset-means"), kind: TextKind::Body });
        elements.push(button(id, ButtonKind::Destructive));
    }
    ScreenContent {
        language: words.language.tag().to_owned(),
        title: words.get("cannot-open"),
        alert: Some(words.error(&error)),
        waiting: words.get("waiting"),
        elements,
        ..ScreenContent::default()
    }
}
