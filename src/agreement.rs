//! An organisation's confidentiality agreement, as a screen shows it.

use meander_domain::wire::AgreementText;
use meander_domain::{MeanderError, Timestamp};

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
    let Some(nda) = without_text(session, tx)? else { return Ok(None) };
    let organization = session.organization(tx)?;
    let text = tx.find::<AgreementText>(organization)?.filter(|it| it.version == nda.version);
    // Until a sync is whole, a text that is absent may be on its way. Nobody should sign without it.
    if text.is_none() && !tx.sync_state()?.is_whole() {
        return Err(MeanderError::ContentMissing.into());
    }
    Ok(Some(Nda { text: text.map(|it| it.text), ..nda }))
}

pub fn without_text(session: &Session, tx: &mut Tx) -> StoreResult<Option<Nda>> {
    let organization = session.organization(tx)?;
    let Some(membership) = tx.account()?.membership_in(organization) else { return Ok(None) };
    let is_signed = membership.nda_to_sign(session.now()).is_none();
    let signed_at = membership.record.nda_signed_at.filter(|_| is_signed);
    let version = membership.organization.settings.nda_version;
    Ok(version.map(|version| Nda { version, text: None, signed_at }))
}
