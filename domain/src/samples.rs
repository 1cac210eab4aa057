//! Made-up people, for previews and an app's own tests.

use crate::{
    Account, DAY, Email, Hierarchy, Name, Organization, Phone, Placement, Result, Role,
    RosterEntry, Scope, Timestamp, User,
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
    let people =
        people.into_iter().map(|(first, last, role)| member_of(&organization, first, last, role));
    let mut people = people.collect::<Result<Vec<_>>>()?;
    people[0].memberships[0].record.certificate_expires_at = Some(now + 20 * DAY);
    Ok(people)
}

/// Only Kari has any.
pub fn has_assignments(person: &RosterEntry) -> bool {
    person.member.first_name.as_str() == "Kari"
}

/// Someone who has been invited to `organization`, and has accepted.
pub fn member_of(
    organization: &Organization,
    first_name: &str,
    last_name: &str,
    role: Role,
) -> Result<Account> {
    let now = organization.created_at;
    let email =
        Email::parse(&format!("{}@example.org", role.to_string().trim_start_matches("peer_")))?;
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
