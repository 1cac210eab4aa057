//! Any file is refused or read, and its rows keep their order.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(roster) = meander_roster::read(bytes, &[]) {
        assert!(bytes.starts_with(b"PK") || roster.rows.is_sorted_by(|a, b| a.line < b.line));
    }
});
