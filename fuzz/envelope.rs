//! An envelope that verifies is exactly the bytes that it was read from.

#![no_main]

use meander_domain::envelope::Envelope;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok((envelope, rest)) = Envelope::verify_prefix(bytes) {
        let read = &bytes[..bytes.len() - rest.len()];
        let written = envelope.sign(|signed| Ok(read[signed.len()..].to_vec()));
        assert_eq!(written.as_deref(), Ok(read));
    }
});
