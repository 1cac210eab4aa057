use std::fmt;

use serde::{Deserialize, Serialize};
use zeroize::{Zeroize, ZeroizeOnDrop};

use super::fold;
use crate::{Limit, Result, Rule, crypto};

/// A token or a typed password: never printed, and wiped when dropped.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize, Zeroize, ZeroizeOnDrop)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Secret(String);

impl Secret {
    /// 256 random bits, in base64url.
    pub fn random() -> Result<Self> {
        Ok(Self(crypto::encode(crypto::random::<32>()?)))
    }

    /// The secret itself.
    pub fn expose(&self) -> &str {
        &self.0
    }

    /// What a database keeps in the token's place.
    pub fn digest(&self) -> String {
        crypto::digest(&self.0)
    }
}

impl<T: Into<String>> From<T> for Secret {
    fn from(text: T) -> Self {
        Self(text.into())
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<Secret>")
    }
}

/// A password in NFC that bcrypt will read whole.
#[derive(Clone, Debug)]
pub struct Password(Secret);

impl Password {
    const SHORTEST: usize = 15;

    /// Reads a password offered at sign-in. One that is too long is refused, never cut.
    pub fn parse(typed: &Secret) -> Result<Self> {
        let password = Secret::from(super::nfc(typed.expose()));
        Limit::Password.check(password.expose().len())?;
        Ok(Self(password))
    }

    /// Reads a password that is being chosen, which must also be long.
    pub fn parse_new(typed: &Secret) -> Result<Self> {
        let password = Self::parse(typed)?;
        if password.expose().chars().count() < Self::SHORTEST {
            return Err(Rule::PasswordStrength.on("password"));
        }
        Ok(password)
    }

    /// Refuses a password that is little more than the person's own name, address or number.
    pub fn check_impersonal(&self, person: &[&str]) -> Result<()> {
        const FEWEST_OTHER_CHARACTERS: usize = 8;
        let mut rest = Secret::from(fold(self.expose()));
        let words = person.iter().flat_map(|text| text.split(|c: char| !c.is_alphanumeric()));
        let mut words: Vec<String> =
            words.map(fold).filter(|word| word.chars().count() > 1).collect();
        words.sort_unstable_by_key(|word| std::cmp::Reverse(word.len()));
        let mut holds_a_word = false;
        for word in &words {
            holds_a_word |= word.len() > 2 && rest.expose().contains(word);
            rest = rest.expose().replace(word, "").into();
        }
        let others = rest.expose().chars().filter(|c| c.is_alphanumeric()).count();
        if holds_a_word && others < FEWEST_OTHER_CHARACTERS {
            return Err(Rule::PasswordStrength.on("password"));
        }
        Ok(())
    }

    /// The password itself.
    pub fn expose(&self) -> &str {
        self.0.expose()
    }
}
