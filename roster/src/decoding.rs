//! A file's text, in whatever encoding it was saved.

use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use meander_domain::{Limit, MeanderError, Result};

/// A byte may become three, so a file is never decoded whole just to try an encoding.
const PIECE: usize = 64 << 10;

/// The text, with each line ended by `\n`.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    for piece in bytes[mark..].chunks(PIECE).chain([&[][..]]) {
        let mut decoded = String::with_capacity(4 * PIECE);
        _ = decoder.decode_to_string(piece, &mut decoded, piece.is_empty());
        text.push_str(&decoded);
        Limit::RosterText.check(text.len())?;
    }
    text = text.replace("\r\n", "\n");
    text = text.replace('\r', "\n");

    // A letter that is already lost, or was saved twice over, would otherwise end up in someone's name.
    let is_garbled = |line: &str| {
        // These are where DOS has ø, å, Å and Ø.
        let is_dos = encoding.is_single_byte() && line.contains(['›', '†', '\u{8f}', '\u{9d}']);
        is_dos
            || ["\u{fffd}", "\0", "Ã¦", "Ã¸", "Ã¥", "Ã˜", "Ã…"]
                .iter()
                .any(|mark| line.contains(mark))
    };
    match text.split('\n').position(is_garbled) {
        Some(index) => Err(MeanderError::invalid(format_args!(
            "line {} is not readable text; save the file as CSV UTF-8",
            index + 1
        ))),
        None => Ok(text),
    }
}

/// The encoding of a file with no byte-order mark.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros_at = |parity: usize| {
        bytes.iter().take(400).skip(parity).step_by(2).filter(|byte| **byte == 0).count()
    };
    let is_utf_8 =
        || str::from_utf8(bytes).is_ok() || bytes.utf8_chunks().any(|it| norwegian(it.valid()) > 0);
    match (zeros_at(0), zeros_at(1)) {
        (even, odd) if odd > even + 4 => UTF_16LE,
        (even, odd) if even > odd + 4 => UTF_16BE,
        _ if is_utf_8() => UTF_8,
        // Excel's plain "CSV" is in the system's old encoding, on Windows or on a Mac.
        _ if score(bytes, MACINTOSH) > score(bytes, WINDOWS_1252) => MACINTOSH,
        _ => WINDOWS_1252,
    }
}

fn score(bytes: &[u8], old: &'static Encoding) -> usize {
    let of_piece = |piece| -> usize {
        let text = old.decode_without_bom_handling(piece).0;
        let words = text.split(|it: char| !it.is_alphabetic());
        words
            .filter(|word| !word.is_ascii() && word.chars().count() > 1)
            .map(|word| 1 + norwegian(word))
            .sum()
    };
    bytes.chunks(PIECE).map(of_piece).sum()
}

fn norwegian(text: &str) -> usize {
    text.matches(['æ', 'ø', 'å', 'Æ', 'Ø', 'Å', 'é']).count()
}
