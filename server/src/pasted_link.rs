//! Finds the token in a link that someone has pasted from a mail.

use meander_domain::Secret;

/// Mail programs wrap a link's line, quote it, escape its `#`, and put it inside a link of their own.
pub fn token_in(pasted: &str, purpose: &str) -> Secret {
    const LENGTH: usize = 43;
    let mut text = pasted.replace(|c: char| !c.is_ascii_graphic() || c == '>' || c == '=', "");
    for _ in 0..3 {
        text = url::form_urlencoded::parse(text.replace('&', " ").as_bytes())
            .flat_map(|(name, value)| [name, value])
            .collect();
    }
    let after_path = text.split_once(&format!("/link/{purpose}")).map_or(&*text, |(_, tail)| tail);
    let tail = after_path.split_once('#').map_or(after_path, |(_, tail)| tail);
    let letters = tail.chars().filter(|c| c.is_ascii_alphanumeric() || "-_".contains(*c));
    String::from_iter(letters.take(LENGTH)).into()
}
