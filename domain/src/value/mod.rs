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
    (c.is_control() && !c.is_whitespace())
        || matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text in NFC, without invisible marks or surrounding space.
fn tidy(text: &str) -> String {
    nfc(text.replace(is_invisible, "").trim()).into_owned()
}
