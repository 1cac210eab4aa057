use email_address::{EmailAddress, Options};
use serde::{Deserialize, Serialize};

use crate::{Result, Rule};

/// An e-mail address in lower case, so that one person is one account.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Email(String);
super::personal_text!(Email);

impl Email {
    /// Reads an address in any letter case, with or without space around it.
    ///
    /// The domain is kept as people write it, so `xn--blbr-roah.no` and `blåbær.no` are one.
    pub fn parse(text: &str) -> Result<Self> {
        // A word processor turns an apostrophe into its own.
        let typed = super::fold(&super::tidy(text)).replace(['’', '‘', 'ʼ', '´'], "'");
        let (local, domain) =
            typed.rsplit_once('@').ok_or_else(|| Rule::EmailFormat.on("email"))?;
        let (domain, Ok(())) = idna::domain_to_unicode(domain) else {
            return Err(Rule::EmailFormat.on("email"));
        };
        let address = format!("{local}@{domain}");
        let strict =
            Options::default().with_required_tld().without_display_text().without_domain_literal();
        // A quoted local part is legal, but may hold anything, and nobody's address has one.
        let plain = !address.contains(|c: char| c == '"' || c.is_whitespace())
            // Its dashes, quotes and ellipses are in no address, and what was typed cannot be told.
            && !address.contains(|c| matches!(c, '«' | '»' | '\u{2010}'..='\u{2027}' | '−'));
        if plain && EmailAddress::parse_with_options(&address, strict).is_ok() {
            Ok(Self(address))
        } else {
            Err(Rule::EmailFormat.on("email"))
        }
    }
}
