//! The languages that Meander knows.

/// The language of a tag such as `nb`, `no`, `nb_NO` or `en-GB`, if it is supported.
pub fn supported(tag: &str) -> Option<&'static str> {
    let tag = tag.trim().to_lowercase();
    match tag.split(['-', '_', '.']).next()? {
        "no" => Some("nb"),
        named => ["nb", "nn", "se", "smj", "sma", "en"].into_iter().find(|it| *it == named),
    }
}

/// Whether, of Bokmål and English, a reader of `language` is given Bokmål.
pub fn reads_norwegian(language: &str) -> bool {
    language != "en"
}
