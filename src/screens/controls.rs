//! What a screen is written in. An `id` names a message, and is also its control's id.

use meander_domain::MeanderError;

use super::content::{ButtonKind, FieldKind, ScreenContent, ScreenElement, TextKind};
use super::step::Screen;
use super::ui::{Cause, Ui};

/// How many lines of a list are shown at first, and how many more at a time.
const LIST_PAGE: u32 = 30;
/// The id of the button that answers a question with yes.
pub const CONFIRM: &str = "confirm";

impl Ui {
    pub fn title(&mut self, id: &str) {
        self.content.title = self.words.label(id);
    }

    pub fn show(&mut self, kind: TextKind, text: String) {
        self.add(ScreenElement::Text { text, kind });
    }

    pub fn text(&mut self, id: &str) {
        self.text_with(id, "");
    }

    pub fn text_with(&mut self, id: &str, it: &str) {
        self.show(TextKind::Body, self.words.about(id, it));
    }

    pub fn heading(&mut self, id: &str) {
        self.show(TextKind::Heading, self.words.get(id));
    }

    pub fn warning(&mut self, id: &str, it: &str) {
        self.show(TextKind::Warning, self.words.about(id, it));
    }

    pub fn error(&mut self, error: &MeanderError) {
        self.show(TextKind::Warning, self.words.error(error));
    }

    /// Someone's own text, a paragraph at a time, so that a screen reader can step through it.
    pub fn paragraphs(&mut self, text: &str) {
        for paragraph in text.split("\n\n").map(str::trim).filter(|it| !it.is_empty()) {
            self.show(TextKind::Body, paragraph.to_owned());
        }
    }

    pub fn fact(&mut self, id: &str, value: &str) {
        self.line(self.words.get(id), value.to_owned());
    }

    pub fn line(&mut self, label: String, detail: String) {
        self.add(ScreenElement::Row { id: None, label, detail: Some(detail), is_marked: false });
    }

    /// A line that can be pressed. It is marked if it needs the person.
    pub fn row(
        &mut self,
        id: &str,
        label: String,
        detail: Option<String>,
        is_marked: bool,
    ) -> bool {
        self.add(ScreenElement::Row { id: Some(id.to_owned()), label, detail, is_marked });
        self.is_pressed(id)
    }

    pub fn item(&mut self, id: &str) -> bool {
        self.row(id, self.words.label(id), None, false)
    }

    pub fn link(&mut self, id: &str, screen: Screen) {
        if self.item(id) {
            self.open(screen);
        }
    }

    pub fn primary(&mut self, id: &str) -> bool {
        self.button(id, self.words.get(id), ButtonKind::Primary)
    }

    pub fn secondary(&mut self, id: &str) -> bool {
        self.button(id, self.words.get(id), ButtonKind::Secondary)
    }

    /// Put in its `id` whatever the person must have seen, such as a version.
    pub fn button(&mut self, id: &str, label: String, kind: ButtonKind) -> bool {
        self.add(ScreenElement::Button { id: id.to_owned(), label, kind });
        self.is_pressed(id)
    }

    /// A button with the message `id`, which first asks `ID-question`. Both are about `it`.
    pub fn confirmed(&mut self, id: &str, it: &str) -> bool {
        self.confirmed_for(id, it, "")
    }

    /// The same, for one `subject` of several.
    pub fn confirmed_for(&mut self, id: &str, it: &str, subject: &str) -> bool {
        self.ask(id, it, subject, ButtonKind::Destructive)
    }

    /// The same, for what is final but takes nothing away.
    pub fn confirmed_as(&mut self, id: &str, kind: ButtonKind) -> bool {
        self.ask(id, "", "", kind)
    }

    /// A button that discards a draft, if there is one. Going back then asks its question too.
    pub fn discards_draft(&mut self, has_draft: bool) -> bool {
        self.frame.memory.lock().discard_button =
            has_draft.then(|| control_of("discard-draft", ""));
        has_draft && self.confirmed("discard-draft", "")
    }

    fn ask(&mut self, id: &str, it: &str, subject: &str, kind: ButtonKind) -> bool {
        let (label, control) = (self.words.about(id, it), control_of(id, subject));
        let is_pressed = self.button(&control, label.clone(), kind);
        let mut memory = self.frame.memory.lock();
        if is_pressed {
            memory.asking = Some(control);
        } else if memory.asking.as_ref() == Some(&control) {
            let text = self.words.about(&format!("{id}-question"), it);
            let elements = vec![
                ScreenElement::Text { text, kind: TextKind::Body },
                ScreenElement::Button { id: CONFIRM.to_owned(), label, kind },
            ];
            let title = self.words.get("are-you-sure");
            self.question = Some(ScreenContent { title, elements, ..ScreenContent::default() });
            return self.is_pressed(CONFIRM);
        }
        false
    }

    pub fn field(&mut self, id: &str, kind: FieldKind) -> String {
        self.field_with(id, kind, "", None)
    }

    /// A field that begins as `initial`.
    pub fn field_with(
        &mut self,
        id: &str,
        kind: FieldKind,
        initial: &str,
        hint: Option<String>,
    ) -> String {
        let value = self.entered(id).unwrap_or_else(|| initial.to_owned());
        let is_hidden = matches!(kind, FieldKind::Password | FieldKind::NewPassword)
            && self.entered("show-password").is_none();
        let label = self.words.get(id);
        self.add(ScreenElement::Field {
            id: id.to_owned(),
            label,
            value: value.clone(),
            kind,
            hint,
            is_hidden,
        });
        value
    }

    /// One of several. It answers whether it was pressed.
    pub fn option(&mut self, id: &str, label: String, is_chosen: bool) -> bool {
        self.add(ScreenElement::Choice {
            id: id.to_owned(),
            label,
            is_chosen,
            is_one_of_several: true,
        });
        self.is_pressed(id)
    }

    /// Something to tick. It answers whether it is ticked.
    pub fn tick(&mut self, id: &str, label: String) -> bool {
        let is_chosen = self.entered(id).is_some() != self.is_pressed(id);
        if self.is_pressed(id) {
            self.enter(id, is_chosen.then_some(""));
        }
        self.add(ScreenElement::Choice {
            id: id.to_owned(),
            label,
            is_chosen,
            is_one_of_several: false,
        });
        is_chosen
    }

    /// How many lines of a list to show.
    pub fn limit(&self) -> u32 {
        LIST_PAGE * (1 + self.frame.memory.lock().more)
    }

    /// Ends a list that has `total` lines.
    pub fn offer_more(&mut self, total: usize) {
        if total > self.limit() as usize && self.secondary("show-more") {
            self.frame.memory.lock().more += 1;
        }
    }

    /// Says why the page lacks what it has tried to fetch, if it does.
    pub fn offer_reload(&mut self) {
        let Some(failure) = self.frame.memory.lock().load_failure.clone() else { return };
        self.error(&failure);
        if self.secondary("try-again") {
            self.frame.memory.lock().load_failure = None;
        }
    }

    pub fn entered(&self, id: &str) -> Option<String> {
        self.frame.memory.lock().entered.get(id).cloned()
    }

    pub fn enter(&self, id: &str, value: Option<&str>) {
        let entered = &mut self.frame.memory.lock().entered;
        match value {
            Some(value) => entered.insert(id.to_owned(), value.to_owned()),
            None => entered.remove(id),
        };
    }

    pub fn add(&mut self, element: ScreenElement) {
        self.content.elements.push(element);
    }

    fn is_pressed(&self, id: &str) -> bool {
        matches!(&self.cause, Cause::Press(pressed) | Cause::Answer(pressed, _) if pressed == id)
    }
}

fn control_of(id: &str, subject: &str) -> String {
    format!("{id} {subject}")
}
