//! Values that are valid by construction.
//!
//! `parse` takes input as people type it. Deserialising trusts its source, which is our own server
//! or store, so that a newer server's rules never break an older device. Requests therefore carry
//! plain strings. Nothing personal has `Display`, and `Debug` prints only the type's name.

mod email;
mod locale;
mod metadata;
mod national_id;
mod password;
mod phone;
mod public_key;
mod text;

use icu_properties::CodePointSetData;
use icu_properties::props::{DefaultIgnorableCodePoint, JoinControl, VariationSelector};

pub use email::Email;
pub use locale::Locale;
pub use metadata::Metadata;
pub use national_id::NationalId;
pub use password::{Password, Secret};
pub use phone::Phone;
pub use public_key::{DeviceKey, KeyId, PublicKey};
pub use text::{FreeText, Name};

/// Gives a personal string `as_str`, a `Debug` that hides it, and its way across the boundary.
macro_rules! personal_text {
    ($name:ident) => {
        impl $name {
            /// The text itself.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(concat!("<", stringify!($name), ">"))
            }
        }

        #[cfg(feature = "uniffi")]
        uniffi::custom_newtype!($name, String);
    };
}
use personal_text;

fn nfc(text: &str) -> std::borrow::Cow<'_, str> {
    icu_normalizer::ComposingNormalizerBorrowed::new_nfc().normalize(text)
}

/// Marks that come along when text is pasted, and that can hide or reorder what a reader sees.
fn is_invisible(c: char) -> bool {
    let is_blank_symbol = matches!(c, '\u{2800}' | '\u{fff9}'..='\u{fffc}');
    let is_ignorable = CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c);
    (c.is_control() && !c.is_whitespace()) || is_blank_symbol || (is_ignorable && !is_joiner(c))
}

/// These shape the character before them in scripts such as Persian, and in emoji.
fn is_joiner(c: char) -> bool {
    CodePointSetData::new::<JoinControl>().contains(c)
        || CodePointSetData::new::<VariationSelector>().contains(c)
}

/// `text` as a search compares it: composed, and in lower case.
pub fn fold(text: &str) -> String {
    let lower = text.to_lowercase();
    if lower.is_ascii() { lower } else { nfc(&lower).into_owned() }
}

/// Text that is copied from a terminal may bring its colours along, as in `ESC[32m`.
fn without_terminal_codes(text: &str) -> impl Iterator<Item = char> {
    text.split("\u{1b}[").enumerate().flat_map(|(number, part)| {
        let end_of_code = part.find(|c: char| c.is_ascii_alphabetic()).filter(|_| number > 0);
        part[end_of_code.map_or(0, |at| at + 1)..].chars()
    })
}

/// The text in NFC, without invisible marks or surrounding space.
pub(crate) fn tidy(text: &str) -> String {
    if text.bytes().all(|it| it.is_ascii_graphic()) {
        return text.to_owned();
    }
    let mut kept = String::with_capacity(text.len());
    for c in without_terminal_codes(text).filter(|c| !is_invisible(*c)) {
        let has_a_use = || kept.ends_with(|last: char| last >= '\u{590}' && !last.is_whitespace());
        if !is_joiner(c) || has_a_use() {
            kept.push(c);
        }
    }
    nfc(kept.trim()).into_owned()
}
