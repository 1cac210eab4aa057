use super::Meander;
use crate::wording::{Term, Words};

#[uniffi::export]
impl Meander {
    /// The tag of the language to show: the person's own choice, or else the nearest to the device's.
    pub fn language(&self, device_language: &str) -> String {
        Words::of(&self.state(), device_language).language.tag().to_owned()
    }

    /// A name or a sentence for `term`, in that language and with the organisation's own labels.
    pub fn describe(&self, term: Term, device_language: &str) -> String {
        let state = self.state();
        Words::of(&state, device_language).describe(term, &state, &self.sync_status())
    }
}
