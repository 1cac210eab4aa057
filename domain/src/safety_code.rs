//! The code that two people compare, to know that a server has swapped no key.

use std::collections::BTreeSet;

use uuid::Uuid;

use crate::{DeviceKey, crypto};

/// One for each pair of digits. They are spelt alike in Bokmål, Nynorsk and English, and no two begin
/// with the same three letters.
const WORDS: &str = "\
    agent alarm album atlas bacon badminton banjo basket bikini bonus \
    bridge buffet burger camping cello chili cowboy curry data delta \
    diesel domino drama espresso euro festival film finger fjord flamingo \
    frost golf gorilla gram hamster hobby hockey humor instrument jaguar \
    jazz jeans judo juice karate kebab kilo kiwi koala laser \
    lava lego liter magnet mango meter minus modem moped motor \
    museum nylon omega opera oregano panda park pasta pedal piano \
    pizza planet poker pudding puma quiz radio risotto robot safari \
    salami signal ski sofa sport storm sushi system taco tennis \
    tiger tornado tunnel ukulele uniform video viking whisky wok yoga";

/// Eight groups of five digits, which name a person's `keys`.
pub fn of(person: Uuid, keys: &[DeviceKey]) -> String {
    let ids: BTreeSet<_> = keys.iter().map(DeviceKey::id).collect();
    let input: Vec<u8> = person.as_bytes().iter().chain(ids.iter().flatten()).copied().collect();
    let hash = crypto::sha256([b"meander fingerprint 1", &input[..]].concat());
    let group = |chunk: &[u8; 4]| format!("{:05}", u32::from_be_bytes(*chunk) % 100_000);
    Vec::from_iter(hash.as_chunks().0.iter().map(group)).join(" ")
}

/// The same `code` as twenty words, in five groups of four.
pub fn spoken(code: &str) -> String {
    let word = |pair: &[u8]| WORDS.split(' ').nth(str::from_utf8(pair).ok()?.parse().ok()?);
    let words = Vec::from_iter(digits_of(code).as_bytes().chunks(2).filter_map(word));
    Vec::from_iter(words.chunks(4).map(|group| group.join(" "))).join(", ")
}

/// Whether `code` was typed, as digits or as words, however it was spaced.
pub fn is_same(code: &str, typed: &str) -> bool {
    digits_of(code) == digits_of(typed)
}

/// A word that is not on the list stays as it is, and so matches no code.
fn digits_of(typed: &str) -> String {
    let digits = |part: &str| match WORDS.split(' ').position(|it| it.eq_ignore_ascii_case(part)) {
        Some(number) => format!("{number:02}"),
        None => part.to_owned(),
    };
    typed.split(|it: char| !it.is_alphanumeric()).map(digits).collect()
}
