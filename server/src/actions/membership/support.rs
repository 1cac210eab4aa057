//! What waits for Meander's support.

use meander_domain::{Account, Email, MeanderError, PLATFORM};
use uuid::Uuid;

use crate::actions::people::addresses;
use crate::actions::{Caller, Touches};
use crate::api::{AddressChange, Affected, Version, VersionFields};
use crate::error::Result;
use crate::store::address_changes::{self, State};
use crate::store::{Reach, accounts};

/// Of each kind. The rest come as these are dealt with.
const MOST: usize = 20;

/// An account that a global admin should look at.
pub struct Case {
    pub name: String,
    pub email: Email,
    pub version: Version,
    /// The address that has objected, or the one that it is to move to.
    pub other_address: Option<Email>,
}

impl Case {
    fn of(account: &Account, organization: Uuid, other_address: Option<Email>) -> Option<Self> {
        let version = VersionFields::of_person(account, organization).version();
        Some(Self {
            name: account.user.display_name(),
            email: account.details().email?,
            version,
            other_address,
        })
    }
}

#[derive(Default)]
pub struct Waiting {
    pub objections: Vec<Case>,
    pub moves: Vec<Case>,
    pub holds: Vec<Case>,
}

pub async fn waiting(caller: &Caller) -> Result<Waiting> {
    let read = caller.read(Touches::PLATFORM, |tx, _| {
        let mut waiting = Waiting::default();
        for account in accounts::held(tx, 2 * MOST)? {
            match address_changes::of(tx, account.user.id)?.filter(|it| it.state == State::Objected)
            {
                Some(objection) => {
                    waiting.objections.extend(Case::of(&account, PLATFORM, Some(objection.email)))
                }
                None => waiting.holds.extend(Case::of(&account, PLATFORM, None)),
            }
        }
        for change in address_changes::needing_support(tx, MOST)? {
            let account = Some(accounts::load(tx, change.id)?).filter(|it| !it.is_closed());
            waiting
                .moves
                .extend(account.and_then(|it| Case::of(&it, PLATFORM, Some(change.email))));
        }
        Ok(waiting)
    });
    read.await
}

/// Sends the link for a move or an objection that waits, unless it is about another address by now.
pub async fn move_account(caller: &Caller, change: AddressChange) -> Result<Affected> {
    let (member, wanted) = (change.member.address()?, Email::parse(&change.new_email)?);
    let Waiting { objections, moves, .. } = waiting(caller).await?;
    let is_it = |it: &Case| {
        Some(&it.email) == member.as_ref() && it.other_address.as_ref() == Some(&wanted)
    };
    if !objections.iter().chain(&moves).any(is_it) {
        return Err(MeanderError::Stale { changed: vec!["details".to_owned()] }.into());
    }
    addresses::change_for_member(caller, PLATFORM, change).await
}

/// The unanswered invitations of organisations' first admins, each with its organisation.
pub async fn first_admins(caller: &Caller) -> Result<Vec<(Uuid, Case)>> {
    caller.read(Touches::PLATFORM, |_, _| Ok(())).await?;
    let invited =
        caller.app.read(Reach::Everything, |tx| accounts::first_admins_invited(tx, MOST)).await?;
    let case = |account: &Account| {
        let organization = account.memberships.first()?.organization.id;
        Some((organization, Case::of(account, organization, None)?))
    };
    Ok(invited.iter().filter_map(case).collect())
}
