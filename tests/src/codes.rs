//! One-time codes, made as an authenticator app makes them.

use meander_core::Timestamp;
use ring::hmac;
use serde_json::{Value, json};

use crate::{Phone, TestResult, World};

pub fn one_time_code(secret: &Value, now: Timestamp) -> String {
    let bits = secret.as_str().unwrap().bytes().flat_map(|letter| {
        let value = if letter.is_ascii_digit() { letter - 24 } else { letter - b'A' };
        (0..5).rev().map(move |bit| value >> bit & 1)
    });
    let key: Vec<u8> = bits
        .collect::<Vec<_>>()
        .chunks(8)
        .map(|byte| byte.iter().fold(0, |sum, bit| sum << 1 | bit))
        .collect();
    let mac = hmac::sign(
        &hmac::Key::new(hmac::HMAC_SHA1_FOR_LEGACY_USE_ONLY, &key),
        &(now.seconds() / 30).to_be_bytes(),
    );
    let at = usize::from(mac.as_ref()[19] & 15);
    format!(
        "{:06}",
        (u32::from_be_bytes(mac.as_ref()[at..at + 4].try_into().unwrap()) & 0x7fff_ffff)
            % 1_000_000
    )
}

impl World {
    /// Sets up codes in the session on `phone`. Returns their secret, and the recovery codes.
    pub async fn enrol_codes(&self, phone: &Phone) -> TestResult<(Value, Vec<String>)> {
        let mut enrolment = phone.api("POST", "/v1/me/code-enrolments", Value::Null).await?;
        let code = one_time_code(&enrolment["secret"], self.now());
        let first = json!({ "code": code, "enrolment": enrolment["id"] });
        let recovery =
            phone.api("POST", "/v1/me/second-factor", first).await?["recovery_codes"].take();
        Ok((enrolment["secret"].take(), serde_json::from_value(recovery)?))
    }

    /// Has the first organisation require a second factor of its admins.
    pub async fn require_second_factor(&self) -> TestResult {
        self.admin("PATCH", "", json!({ "settings": { "requires_second_factor": true } })).await?;
        Ok(())
    }
}
