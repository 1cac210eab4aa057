//! The text of an organisation's confidentiality agreement.

use meander_domain::wire::AgreementText;
use meander_domain::{Limit, Organization, Permission, Problem};
use uuid::Uuid;

use crate::actions::{Caller, Touches};
use crate::error::Result;
use crate::store::{Tx, agreements, organizations};

/// The text of the version that is in force, if that has one.
pub async fn in_force(caller: &Caller, org: Uuid) -> Result<Option<String>> {
    let read = caller.read(Touches::Organization(org, Permission::ManageRoles), move |tx, _| {
        agreements::in_force(tx, &organizations::load(tx, org)?)
    });
    Ok(read.await?.map(|it| it.text))
}

/// Makes what was `typed` the organisation's next version, unless it is the text in force.
pub fn publish(tx: &Tx, organization: &mut Organization, typed: &str) -> Result<()> {
    let text = parse(typed)?;
    if agreements::in_force(tx, organization)?.is_some_and(|it| it.text == text) {
        return Ok(());
    }
    let version = agreements::next_version(tx, organization)?;
    organization.settings.nda_version = Some(version);
    agreements::add(tx, AgreementText { organization_id: organization.id, version, text })
}

/// The text as it is published. How its lines end, and the blanks at their ends, make no difference.
pub fn parse(typed: &str) -> Result<String> {
    let typed = typed.replace("\r\n", "\n").replace(['\r', '\u{b}', '\u{c}'], "\n");
    let lines = typed.trim_start_matches('\u{feff}').trim().lines().map(str::trim_end);
    let text = Vec::from_iter(lines).join("\n");
    Limit::Agreement.check(text.len())?;
    let is_binary = |it: char| (it.is_control() && !it.is_whitespace()) || it == '\u{fffd}';
    if text.contains(is_binary) || ["%PDF-", "{\\rtf"].iter().any(|it| text.starts_with(it)) {
        return Err(Problem::AgreementNotText.into());
    }
    if text.is_empty() { Err(Problem::BlankAgreement.into()) } else { Ok(text) }
}
