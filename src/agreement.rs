//! An organisation's confidentiality agreement, as a screen shows it.

use meander_domain::Timestamp;
use meander_domain::wire::AgreementText;

use crate::session::Session;
use crate::store::{StoreResult, Tx};

/// The confidentiality agreement that is in force.
#[derive(Clone, Debug, PartialEq, uniffi::Record)]
#[non_exhaustive]
pub struct Nda {
    /// What to give `sign_nda`.
    pub version: u32,
    /// Plain text, to be shown with no markup applied. There is none if the organisation has only set a number.
    pub text: Option<String>,
    /// When the person signed this version, unless they have yet to or that has lapsed.
    pub signed_at: Option<Timestamp>,
}

/// That of the active organisation, if it has one.
pub fn in_force(session: &Session, tx: &mut Tx) -> StoreResult<Option<Nda>> {
    let organization = session.organization(tx)?;
    let text = tx.find::<AgreementText>(organization)?;
    let Some(membership) = tx.account()?.membership_in(organization) else { return Ok(None) };
    let is_signed = membership.nda_to_sign(session.now()).is_none();
    Ok(membership.organization.settings.nda_version.map(|version| Nda {
        version,
        text: text.filter(|it| it.version == version).map(|it| it.text),
        signed_at: membership.record.nda_signed_at.filter(|_| is_signed),
    }))
}
