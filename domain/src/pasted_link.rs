//! Reads a link that someone has pasted from a mail.

use crate::Secret;

/// Whether it is one of our links with this `purpose`.
pub fn is_for(pasted: &str, purpose: &str) -> bool {
    unwrapped(pasted).contains(&format!("/link/{purpose}"))
}

/// Its token. The token alone may have been pasted.
pub fn token_in(pasted: &str, purpose: &str) -> Secret {
    const LENGTH: usize = 43;
    let text = unwrapped(pasted);
    let after_path = text.split_once(&format!("/link/{purpose}")).map_or(&*text, |(_, tail)| tail);
    let tail = after_path.split_once('#').map_or(after_path, |(_, tail)| tail);
    let letters = tail.chars().filter(|c| c.is_ascii_alphanumeric() || "-_".contains(*c));
    String::from_iter(letters.take(LENGTH)).into()
}

/// Mail programs wrap a link's line, quote it, escape its `#`, and put it inside a link of their own.
fn unwrapped(pasted: &str) -> String {
    let mut text = pasted.replace(|c: char| !c.is_ascii_graphic() || c == '>' || c == '=', "");
    for _ in 0..3 {
        text = url::form_urlencoded::parse(text.replace('&', " ").as_bytes())
            .flat_map(|(name, value)| [name, value])
            .collect();
    }
    text
}
