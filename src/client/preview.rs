//! A client and records for previews and an app's own tests.

use std::time::SystemTime;

use meander_domain::{
    Account, Member, MembershipStatus, Name, Organization, Result, Role, User, samples,
};

use super::Meander;
use crate::lifecycle::preview::{self, PreviewState};

impl Meander {
    /// A client with sample people in `state`. It uses no server, disk or keystore.
    ///
    /// Reads and edits work as they do offline, and whatever needs the server fails with `Offline`.
    pub fn preview(state: PreviewState) -> Result<Self> {
        preview::start(state).map(Self)
    }
}

/// Makes the client that a package's `Meander.preview` is built on.
#[uniffi::export]
fn preview_core(state: PreviewState) -> Result<Meander> {
    Meander::preview(state)
}

/// An active user with these names, and sample values for the rest.
#[uniffi::export(default(first_name = "Kari", last_name = "Nordmann"))]
pub fn sample_user(first_name: &str, last_name: &str) -> Result<User> {
    Ok(sample_account(first_name, last_name, Role::PeerMentor)?.user)
}

/// A member with these names. They are an active peer mentor unless something else is given.
#[uniffi::export(default(first_name = "Kari", last_name = "Nordmann", role = None, status = None))]
pub fn sample_member(
    first_name: &str,
    last_name: &str,
    role: Option<Role>,
    status: Option<MembershipStatus>,
) -> Result<Member> {
    let account = sample_account(first_name, last_name, role.unwrap_or(Role::PeerMentor))?;
    let mut member = account.as_member(&account.memberships[0]);
    member.status = status.unwrap_or(member.status);
    Ok(member)
}

fn sample_account(first_name: &str, last_name: &str, role: Role) -> Result<Account> {
    let organization =
        Organization::new(&Name::parse("Fjordvenner", "name")?, SystemTime::now().into());
    samples::member_of(&organization, first_name, last_name, role)
}
