//! What spreadsheets and their users do to a value.

use encoding_rs::WINDOWS_1252;
use meander_domain::collation::fold;

/// Whether a spreadsheet would run the text, or take it for an error, with or without apostrophes before it.
pub fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '#', '\t', '\r'])
}

/// The cell without what is added to keep it text: `'+47…` or `="0047…"`.
pub fn unguarded(cell: &str) -> &str {
    let cell = cell.trim();
    let as_formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    as_formula.or(cell.strip_prefix('\'').filter(|rest| needs_guard(rest))).unwrap_or(cell)
}

/// Such as `#N/A`, `#VERDI!`, `#####` or `Err:502`.
pub fn is_error(cell: &str) -> bool {
    let is_code = |rest: &str| {
        rest.contains(|c: char| !c.is_ascii_digit()) && !rest.contains(char::is_lowercase)
    };
    let cell = cell.trim();
    cell.strip_prefix('#').is_some_and(is_code)
        || ["Err:", "Feil:"].iter().any(|it| cell.strip_prefix(it).is_some_and(is_number))
}

pub fn is_number(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
        && cell.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || ".,".contains(c))
}

/// As `whole_number`, and also `1 041` or `1.041` from a column that shows thousands.
pub fn member_number(cell: &str) -> String {
    let whole = whole_number(cell);
    let groups: Vec<&str> = whole.split(|it: char| it == '.' || it.is_whitespace()).collect();
    let is_grouped = groups[0].len() <= 3 && groups[1..].iter().all(|it| it.len() == 3);
    let digits = groups.concat();
    if is_grouped && digits.bytes().all(|it| it.is_ascii_digit()) { digits } else { whole }
}

/// A whole number that a program wrote as `41234567.0`, `41,234,567` or `4.1234567E7`.
pub fn whole_number(cell: &str) -> String {
    let has_digits = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    if let Some((mantissa, exponent)) = cell.split_once(['E', 'e']) {
        let digits = mantissa.replacen(['.', ','], "", 1);
        // With fewer digits than places, the last ones are lost, and the cell is left to be refused.
        let is_exact = has_digits(&digits) && exponent.parse() == Ok(digits.len() - 1);
        return if is_exact { digits } else { cell.to_owned() };
    }
    let whole = cell
        .rsplit_once(['.', ','])
        .filter(|(whole, decimals)| ["0", "00"].contains(decimals) && !whole.contains('.'));
    let whole = whole.map_or(cell, |(whole, _)| whole);
    let is_grouped = whole.split(',').skip(1).all(|group| group.len() == 3 && has_digits(group));
    if is_grouped { whole.replace(',', "") } else { whole.to_owned() }
}

/// Google puts several values in one cell.
pub fn first_of_several(cell: &str) -> &str {
    cell.split(" ::: ").next().unwrap_or(cell)
}

/// Whether the text is UTF-8 that was once read as Windows-1252, as `BjÃ¸rn` is, or has lost a letter.
pub fn is_garbled(cell: &str) -> bool {
    if cell.is_ascii() {
        return false;
    }
    let (bytes, _, is_beyond_windows) = WINDOWS_1252.encode(cell);
    cell.contains(char::REPLACEMENT_CHARACTER)
        || (!is_beyond_windows && str::from_utf8(&bytes).is_ok())
}

/// The words of a cell in lower case, each after one space.
pub fn spaced_words(cell: &str) -> String {
    let folded = fold(cell);
    let words = folded.split(|c: char| !c.is_alphabetic()).filter(|it| !it.is_empty());
    words.flat_map(|word| [" ", word]).collect()
}

/// Whether the line is a sum, such as `Totalt;;12`.
pub fn is_total(filled: &[&str]) -> bool {
    const SUMS: [&str; 13] = [
        "sum",
        "total",
        "totals",
        "totalt",
        "totalsum",
        "delsum",
        "subtotal",
        "i alt",
        "til sammen",
        "antall",
        "tal",
        "count",
        "grand",
    ];
    let is_sum = |cell: &str| {
        let words = spaced_words(cell) + " ";
        SUMS.iter().any(|it| words.starts_with(&format!(" {it} ")))
    };
    let is_amount = |cell: &str| {
        let amount = cell.trim_start_matches("kr").trim_start_matches("NOK");
        amount.trim_start_matches(['.', ' ', '\u{a0}']).starts_with(|c: char| c.is_ascii_digit())
    };
    filled.iter().any(|cell| is_sum(cell))
        && filled.iter().all(|cell| is_sum(cell) || is_amount(cell))
}

/// "Nordmann Kari Anne", or any form with a comma.
pub fn split_reversed_name(name: &str) -> (&str, &str) {
    match name.split_once(char::is_whitespace) {
        Some((last, first)) if !name.contains(',') => (first, last),
        _ => split_name(name),
    }
}

/// "Nordmann, Kari Anne" or "Kari Anne Nordmann".
pub fn split_name(name: &str) -> (&str, &str) {
    let is_suffix = |word: &str| ["jr", "sr"].contains(&fold(word).trim_matches([' ', '.']));
    let stem = name
        .rsplit_once([',', ' '])
        .filter(|(_, word)| is_suffix(word))
        .map_or(name, |(stem, _)| stem.trim_end_matches([',', ' ']));
    match (stem.split_once(','), stem.rfind(char::is_whitespace)) {
        (Some((last, _)), _) => (&name[last.len() + 1..], last),
        (None, Some(at)) => name.split_at(at),
        (None, None) => (name, ""),
    }
}
