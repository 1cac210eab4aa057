//! Made-up people, for previews and an app's own tests.

use crate::{
    Account, Email, Hierarchy, Name, Organization, Phone, Placement, Result, Role, Scope,
    Timestamp, User,
};

/// Each has a title and a content.
pub const ASSIGNMENTS: [(&str, &str); 2] = [
    ("Hjemmebesøk tirsdag", "Ta med brosjyren om høreapparater."),
    ("Telefonsamtale", "Ring etter klokken 16."),
];

/// Kari, Torstein who leads her, and two more peer mentors.
pub fn organization(now: Timestamp) -> Result<Vec<Account>> {
    let organization = Organization::new(&Name::parse("Fjordvenner", "name")?, now);
    let people = [
        ("Kari", "Nordmann", Role::PeerMentor),
        ("Torstein", "Solberg", Role::Coordinator),
        ("Åse", "Ødegård", Role::PeerMentor),
        ("Bjørn", "Bakken", Role::PeerMentor),
    ];
    people
        .into_iter()
        .map(|(first, last, role)| member_of(&organization, first, last, role))
        .collect()
}

/// Someone who has been invited to `organization`, and has accepted.
pub fn member_of(
    organization: &Organization,
    first_name: &str,
    last_name: &str,
    role: Role,
) -> Result<Account> {
    let now = organization.created_at;
    let email = Email::parse(&format!("{role}@example.org"))?;
    let mut user = User::new(
        Some(email),
        Name::parse(first_name, "first_name")?,
        Name::parse(last_name, "last_name")?,
        now,
    );
    user.phone = Some(Phone::parse("40000001")?);
    let mut account = Account::new(user);
    account.invite(
        organization,
        Placement::new(role, &Scope::Unnamed, &[], None, &Hierarchy::default())?,
        None,
        now,
    )?;
    account.accept(organization.id, now)?;
    Ok(account)
}
