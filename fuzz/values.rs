//! Whatever a person types is refused, or parses to a value that parses to itself.

#![no_main]

use meander_domain::{
    Email, Locale, Name, NationalId, Password, Phone, PublicKey, Result, Role, Timestamp, collation,
};

fn is_stable<T: PartialEq>(
    text: &str,
    parse: fn(&str) -> Result<T>,
    write: fn(&T) -> String,
) -> bool {
    parse(text).ok().is_none_or(|value| parse(&write(&value)).is_ok_and(|again| again == value))
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    assert!(is_stable(text, Email::parse, |it| it.as_str().to_owned()));
    assert!(is_stable(text, Phone::parse, |it| it.as_str().to_owned()));
    assert!(is_stable(text, Locale::parse, |it| it.as_str().to_owned()));
    assert!(is_stable(text, |it| Name::parse(it, "name"), |it| it.as_str().to_owned()));
    assert!(is_stable(text, PublicKey::parse, |it| it.clone().into()));
    assert!(is_stable(text, str::parse::<Role>, Role::to_string));
    assert!(is_stable(text, str::parse::<Timestamp>, Timestamp::to_string));
    assert!(NationalId::parse(text).is_err() || text.len() == 11);
    assert!(Password::parse_new(&text.into()).ok().is_none_or(|it| it.expose().len() <= 72));
    assert!(!collation::sort_key(text).contains(|letter: char| letter.is_ascii_uppercase()));
});
