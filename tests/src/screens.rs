//! Uses the ready-made screens as a person does: by what they say.

use std::sync::Arc;

use meander_core::platform::PlatformError;
use meander_core::{
    Locality, Meander, Navigator, Screen, ScreenContent, ScreenElement, ScreenEvent, SystemSheet,
    Timestamp,
};

pub const RETURN_TO: &str = "no.meander.app:/signed-in";

/// A phone in Norway in winter.
struct Norway;

impl Locality for Norway {
    fn language(&self) -> Result<String, PlatformError> {
        Ok("nb-NO".to_owned())
    }

    fn utc_offset(&self, _: Timestamp) -> Result<i32, PlatformError> {
        Ok(3600)
    }
}

pub struct Screens(pub Navigator);

impl Screens {
    pub fn of(app: &Arc<Meander>, screen: Screen) -> Self {
        Self(Navigator::new(app.clone(), screen, Arc::new(Norway), RETURN_TO.parse().ok()))
    }

    /// What is shown once it has loaded.
    pub async fn content(&self) -> ScreenContent {
        if self.0.content().await.is_loading {
            self.0.send(ScreenEvent::Load).await;
        }
        self.0.content().await
    }

    /// All of its words, a line for each.
    pub async fn text(&self) -> String {
        let content = self.content().await;
        let mut lines = Vec::from_iter(
            [Some(content.title), content.notice, content.alert].into_iter().flatten(),
        );
        for element in content.elements {
            match element {
                ScreenElement::Row { label, detail: more, .. }
                | ScreenElement::Field { label, hint: more, .. } => {
                    lines.extend([Some(label), more].into_iter().flatten());
                }
                ScreenElement::Text { text: label, .. }
                | ScreenElement::Button { label, .. }
                | ScreenElement::Choice { label, .. }
                | ScreenElement::Picture { label, .. }
                | ScreenElement::Share { label, .. } => lines.push(label),
            }
        }
        let text = lines.join("\n");
        assert!(!text.contains("screen-") && !text.contains('{'), "a message is missing: {text}");
        text
    }

    pub async fn shows(&self, words: &str) {
        let text = self.text().await;
        assert!(text.contains(words), "no {words:?} in:\n{text}");
    }

    /// The id of the control whose label is these words, or else begins with them.
    pub async fn id_of(&self, words: &str) -> String {
        let control = |element| match element {
            ScreenElement::Field { id, label, .. }
            | ScreenElement::Button { id, label, .. }
            | ScreenElement::Choice { id, label, .. }
            | ScreenElement::Row { id: Some(id), label, .. } => Some((id, label)),
            _ => None,
        };
        let (text, controls) =
            (self.text().await, self.content().await.elements.into_iter().filter_map(control));
        let found = controls
            .filter(|(_, label)| label.starts_with(words))
            .min_by_key(|(_, label)| label.len());
        found.unwrap_or_else(|| panic!("no control {words:?} in:\n{text}")).0
    }

    pub async fn press(&self, words: &str) -> Option<SystemSheet> {
        self.0.send(ScreenEvent::Pressed { id: self.id_of(words).await }).await
    }

    pub async fn press_all(&self, path: &[&str]) {
        for words in path {
            self.press(words).await;
        }
    }

    pub async fn fill(&self, label: &str, text: &str) {
        self.0.type_in(self.id_of(label).await, text.to_owned());
    }

    pub async fn follow(&self, link: &str) {
        self.0.send(ScreenEvent::Link { link: link.to_owned() }).await;
    }

    pub async fn back(&self) {
        self.0.send(ScreenEvent::Back).await;
    }

    pub async fn shows_app(&self) -> bool {
        self.content().await.shows_app
    }
}
