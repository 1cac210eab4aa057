//! Norwegian order and search.
//!
//! ICU's collator would add more to the phone library than all of Meander's own code, so the few
//! rules that Norwegian names need are written out here.

use icu_normalizer::DecomposingNormalizerBorrowed;

pub use crate::value::fold;

/// The ways that `text` is typed on other keyboards: Ødegård as `odegard`, `odegaard` and `oedegaard`.
pub fn spellings(text: &str) -> Vec<String> {
    let folded = fold(&crate::value::tidy(text));
    if folded.is_ascii() {
        return vec![folded];
    }
    let mut all = Vec::new();
    for [ae, oe, aa, ue] in [
        ["a", "o", "a", "u"],
        ["ae", "o", "a", "u"],
        ["ae", "o", "aa", "y"],
        ["ae", "oe", "aa", "ue"],
    ] {
        let mut spelt = String::with_capacity(folded.len());
        for letter in folded.chars() {
            match letter {
                'æ' | 'ä' => spelt.push_str(ae),
                'ø' | 'ö' | 'ő' | 'œ' => spelt.push_str(oe),
                'å' => spelt.push_str(aa),
                'ü' | 'ű' => spelt.push_str(ue),
                '’' | '´' | 'ʼ' => spelt.push('\''),
                other => push_unaccented(&mut spelt, other),
            }
        }
        if !all.contains(&spelt) {
            all.push(spelt);
        }
    }
    all
}

/// Where a person stands in a list: by last name, and then by first.
pub fn name_order(first: &str, last: &str) -> String {
    sort_key(&format!("{last}\0{first}\0"))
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
            other => push_unaccented(&mut key, other),
        }
    }
    key
}

fn push_unaccented(text: &mut String, letter: char) {
    match letter {
        'đ' | 'ð' => text.push('d'),
        'ı' => text.push('i'),
        'ł' => text.push('l'),
        'ŋ' => text.push('n'),
        'ŧ' => text.push('t'),
        'þ' => text.push_str("th"),
        'ß' => text.push_str("ss"),
        ascii if ascii.is_ascii() => text.push(ascii),
        accented => {
            let nfd = DecomposingNormalizerBorrowed::new_nfd();
            text.extend(nfd.normalize_iter(std::iter::once(accented)).next());
        }
    }
}

/// The words of a search. Each must be found, in any of its spellings.
pub struct Search(Vec<Vec<String>>);

impl Search {
    /// Reads what a person has typed. Punctuation parts words, but the groups of a phone number are one.
    pub fn new(typed: &str) -> Self {
        let is_number = |word: &str| word.bytes().all(|it| it.is_ascii_digit());
        let mut words = Vec::<String>::new();
        for word in typed
            .split(|c: char| c.is_whitespace() || ",.()+-‐‑–".contains(c))
            .filter(|it| !it.is_empty())
        {
            match words.last_mut().filter(|last| is_number(last) && is_number(word)) {
                Some(number) => number.push_str(word),
                None => words.push(word.to_owned()),
            }
        }
        let forms = |word: String| {
            let international = word.strip_prefix("00").filter(|it| it.len() > 4 && is_number(it));
            spellings(&word).into_iter().chain(international.map(String::from)).collect::<Vec<_>>()
        };
        Self(words.into_iter().map(forms).filter(|it| !it[0].is_empty()).collect())
    }

    /// What [`Search::finds`] looks in, for a person.
    pub fn text_of(first_name: &str, last_name: &str, email: &str, phone: &str) -> String {
        [first_name, last_name, email, phone].map(spellings).concat().join(" ")
    }

    /// Each word's spellings.
    pub fn words(&self) -> &[Vec<String>] {
        &self.0
    }

    /// Whether every word is in `text`.
    pub fn finds(&self, text: &str) -> bool {
        self.0.iter().all(|word| word.iter().any(|it| text.contains(it.as_str())))
    }
}
