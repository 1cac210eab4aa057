//! Norwegian order and search.
//!
//! ICU's collator would add more to the phone library than all of Meander's own code, so the few
//! rules that Norwegian names need are written out here.

use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};

/// `text` as a search compares it: composed, and in lower case.
pub fn fold(text: &str) -> String {
    let lower = text.to_lowercase();
    if lower.is_ascii() {
        return lower;
    }
    ComposingNormalizerBorrowed::new_nfc().normalize(&lower).into_owned()
}

/// A key whose byte order is Norwegian order: Æ, Ø and Å last, Aa as Å, and other accents ignored.
pub fn sort_key(text: &str) -> String {
    let mut key = String::with_capacity(text.len());
    for letter in fold(text).replace("aa", "å").chars() {
        match letter {
            // The three characters that follow `z`.
            'æ' | 'ä' => key.push('{'),
            'ø' | 'ö' | 'ő' | 'œ' => key.push('|'),
            'å' => key.push('}'),
            'ü' | 'ű' => key.push('y'),
            'đ' | 'ð' => key.push('d'),
            'ł' => key.push('l'),
            'ŋ' => key.push('n'),
            'ŧ' => key.push('t'),
            'þ' => key.push_str("th"),
            'ß' => key.push_str("ss"),
            ascii if ascii.is_ascii() => key.push(ascii),
            accented => {
                let nfd = DecomposingNormalizerBorrowed::new_nfd();
                key.extend(nfd.normalize_iter(std::iter::once(accented)).next());
            }
        }
    }
    key
}
