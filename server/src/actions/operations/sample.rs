//! Made-up people, for demos and tests.

use std::collections::BTreeMap;

use meander_domain::effects::Attribution;
use meander_domain::{
    Account, Hierarchy, Name, Organization, PLATFORM, Password, Placement, Role, Scope, Secret,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::actions::joining::inviting::Invitee;
use crate::actions::save;
use crate::actions::save::Changes;
use crate::app::App;
use crate::error::{Error, Result};
use crate::store::{Reach, Tx, accounts, organizations, passwords};

/// What a sample server holds.
#[derive(Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sample {
    /// The password of every account.
    pub password: Secret,
    /// `mentor`, `coordinator`, `admin`, `outsider` and `support`.
    pub accounts: BTreeMap<String, SampleAccount>,
}

/// A made-up person who can sign in.
#[derive(Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SampleAccount {
    /// Their user id.
    pub id: Uuid,
    /// Their address.
    pub email: String,
    /// Their organisation. The global admin has none.
    pub organization_id: Option<Uuid>,
}

const FIRST_NAMES: [&str; 11] =
    ["Anne", "Bjørn", "Eli", "Geir", "Håkon", "Liv", "Máret", "Nils", "Randi", "Terje", "Åse"];
const LAST_NAMES: [&str; 13] = [
    "Aasen",
    "Bakken",
    "Dahl",
    "Eide",
    "Gaup",
    "Haugen",
    "Lund",
    "Moen",
    "Strand",
    "Vik",
    "Ærø",
    "Ødegård",
    "Ås",
];

pub async fn create(app: &App, members: u32) -> Result<Sample> {
    let password = Secret::random()?;
    let hash = app.hasher.hash(Password::parse(&password)?).await?;
    let created = app.write(Reach::Everything, move |tx| {
        if accounts::any_exists(tx)? {
            return Err(Error::invalid("this server is not empty"));
        }
        let home = organization(tx, "Fjordvenner")?;
        let away = organization(tx, "Viddevenner")?;
        let mut accounts = BTreeMap::new();
        for (name, first_name, last_name, phone, role, organization) in [
            ("mentor", "Kari", "Nordmann", "40000001", Role::PeerMentor, Some(&home)),
            ("coordinator", "Torstein", "Solberg", "40000002", Role::Coordinator, Some(&home)),
            ("admin", "Ingrid", "Johansen", "40000003", Role::OrgAdmin, Some(&home)),
            ("outsider", "Oddvar", "Fjellheim", "40000004", Role::Coordinator, Some(&away)),
            ("support", "Sigrun", "Pedersen", "40000005", Role::GlobalAdmin, None),
        ] {
            let email = format!("{name}@example.org");
            let invitee = Invitee::parse(&email, first_name, last_name, phone)?;
            let account = person(tx, invitee, role, organization)?;
            let id = save::account(tx, None, account, &Attribution::default())?.user.id;
            passwords::set_hash(tx, id, &hash)?;
            let organization_id = organization.map(|it| it.id);
            accounts.insert(name.to_owned(), SampleAccount { id, email, organization_id });
        }
        Ok((Sample { password, accounts }, home))
    });
    let (sample, home) = created.await?;
    for numbers in Vec::from_iter(1..=members as usize).chunks(1000).map(Vec::from) {
        let home = home.clone();
        let added = app.write(Reach::organization(home.id), move |tx| {
            let mut changes = Changes::default();
            for number in numbers {
                let member = person(tx, numbered(number)?, Role::PeerMentor, Some(&home))?;
                changes.put(tx, None, member, &Attribution::default());
            }
            changes.store(tx)
        });
        added.await?;
    }
    Ok(sample)
}

fn numbered(number: usize) -> Result<Invitee> {
    let (email, phone) =
        (format!("member{number}@example.org"), format!("9{:07}", number % 10_000_000));
    let (first_name, last_name) =
        (FIRST_NAMES[number % FIRST_NAMES.len()], LAST_NAMES[number % LAST_NAMES.len()]);
    Ok(Invitee::parse(&email, first_name, last_name, &phone)?)
}

fn organization(tx: &Tx, name: &str) -> Result<Organization> {
    let mut organization = Organization::new(&Name::parse(name, "name")?, tx.now);
    organizations::save(tx, None, &mut organization, &Attribution::default())?;
    Ok(organization)
}

/// Someone who has been invited and has accepted.
fn person(
    tx: &Tx,
    invitee: Invitee,
    role: Role,
    organization: Option<&Organization>,
) -> Result<Account> {
    let mut account = invitee.into_invitation(tx.now);
    account.user.email.clone_from(&account.invited_address);
    let placement = Placement::new(role, &Scope::Unnamed, &[], None, &Hierarchy::default());
    match organization {
        Some(it) => account.invite(it, placement?, None, tx.now)?,
        None => account.invite_to_platform(None, tx.now)?,
    }
    account.accept(organization.map_or(PLATFORM, |it| it.id), tx.now)?;
    Ok(account)
}
