//! Made-up people, for demos and tests.

use std::collections::BTreeMap;
use std::sync::Arc;

use meander_domain::effects::Attribution;
use meander_domain::{
    Account, DAY, Limit, Name, OrgUnit, Organization, PLATFORM, Password, PauseAuthor, Placement,
    Role, Secret, UnitKind,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::actions::joining::inviting::Invitee;
use crate::actions::save;
use crate::actions::save::Changes;
use crate::api::InvitationState;
use crate::app::App;
use crate::error::{Error, Result};
use crate::store::{Reach, Tx, accounts, memberships, organizations, passwords, plans, units};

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

const REGIONS: [&str; 9] = [
    "Agder",
    "Innlandet",
    "Nord-Norge",
    "Nordvest",
    "Oslo",
    "Oslofjord Vest",
    "Oslofjord Øst",
    "Sørvest",
    "Trøndelag",
];
const BEGINNINGS: [&str; 16] = [
    "Alm", "Bjørke", "Brei", "Eike", "Furu", "Gran", "Hauge", "Kvit", "Lang", "Lyng", "Myr",
    "Rogne", "Sand", "Sol", "Stein", "Øy",
];
const ENDINGS: [&str; 10] =
    ["dal", "vik", "nes", "fjord", "sund", "våg", "berg", "land", "voll", "strand"];

pub async fn create(app: &App, members: u32, associations: u32) -> Result<Sample> {
    Limit::Units.check(associations as usize + REGIONS.len())?;
    let password = Secret::random()?;
    let hash = app.hasher.hash(Password::parse(&password)?).await?;
    let created = app.write(Reach::Everything, move |tx| {
        if accounts::any_exists(tx)? {
            return Err(Error::invalid("this server is not empty"));
        }
        let home = organization(tx, "Fjordvenner")?;
        let away = organization(tx, "Viddevenner")?;
        let associations = make_units(tx, home.id, associations as usize)?;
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
            let belongs_to = associations.first().copied().filter(|_| role == Role::PeerMentor);
            let account = person(tx, invitee, role, organization, belongs_to, true)?;
            let id = save::account(tx, None, account, &Attribution::default())?.user.id;
            passwords::set_hash(tx, id, &hash)?;
            let organization_id = organization.map(|it| it.id);
            accounts.insert(name.to_owned(), SampleAccount { id, email, organization_id });
        }
        Ok((Sample { password, accounts }, home, Arc::new(associations)))
    });
    let (sample, home, associations) = created.await?;
    for numbers in Vec::from_iter(1..=members as usize).chunks(1000).map(Vec::from) {
        let (home, associations) = (home.clone(), associations.clone());
        let added = app.write(Reach::organization(home.id), move |tx| {
            let (mut changes, mut lapsed) = (Changes::default(), Vec::new());
            for number in numbers {
                let member = numbered_member(tx, &home, &associations, number, members as usize)?;
                lapsed.extend(
                    member
                        .memberships
                        .iter()
                        .filter(|it| !it.record.status.is_live())
                        .map(|it| it.record.id),
                );
                changes.put(tx, None, member, &Attribution::default());
            }
            changes.store(tx)?;
            memberships::set_invitation_mail(tx, &lapsed, InvitationState::Sent)
        });
        added.await?;
    }
    app.write(Reach::NOBODY, plans::refresh_statistics).await.map(|()| sample)
}

/// Returns the associations' ids.
fn make_units(tx: &Tx, organization: Uuid, count: usize) -> Result<Vec<Uuid>> {
    let regions = REGIONS.iter().filter(|_| count > 0);
    let mut all = Vec::from_iter(
        regions.map(|it| OrgUnit::new(organization, UnitKind::Region, it.to_string(), None)),
    );
    let first = all.len();
    for number in 0..count {
        // Regions share names, as real ones do.
        let (region, place) = (number % REGIONS.len(), number / REGIONS.len());
        let (beginning, ending) = (
            BEGINNINGS[(place + region) % BEGINNINGS.len()],
            ENDINGS[place / BEGINNINGS.len() % ENDINGS.len()],
        );
        let round = place / (BEGINNINGS.len() * ENDINGS.len());
        let name = if round == 0 {
            format!("{beginning}{ending}")
        } else {
            format!("{beginning}{ending} {}", round + 1)
        };
        all.push(OrgUnit::new(organization, UnitKind::Association, name, Some(all[region].id)));
    }
    units::save_all(tx, &Vec::from_iter(all.iter().map(|it| (None, it))), &Attribution::default())?;
    Ok(all[first..].iter().map(|it| it.id).collect())
}

/// With no associations, each of the `count` is a peer mentor in good standing.
fn numbered_member(
    tx: &Tx,
    home: &Organization,
    associations: &[Uuid],
    number: usize,
    count: usize,
) -> Result<Account> {
    let Some(place) = (number - 1).checked_rem(associations.len()) else {
        return person(tx, numbered(number)?, Role::PeerMentor, Some(home), None, true);
    };
    // Most associations get a coordinator, as long as that leaves the most as peer mentors.
    let is_coordinator = number <= associations.len().min(count / 3) && !number.is_multiple_of(10);
    let role = if is_coordinator { Role::Coordinator } else { Role::PeerMentor };
    let has_joined = is_coordinator || !number.is_multiple_of(13);
    let mut account =
        person(tx, numbered(number)?, role, Some(home), Some(associations[place]), has_joined)?;
    if !has_joined {
        account.renew_invitation(home.id, None, tx.now - 10 * DAY)?;
        return Ok(account);
    }
    account.user.last_login_at =
        (!number.is_multiple_of(5)).then(|| tx.now - DAY * (number % 50) as u32);
    if !is_coordinator && number.is_multiple_of(3) {
        account.set_certificate(home.id, Some(tx.now + DAY * (number % 700 + 1) as u32), tx.now)?;
    }
    if !is_coordinator && number.is_multiple_of(17) {
        account.pause(
            home.id,
            PauseAuthor::Person,
            Some("Ferie"),
            Some(tx.now + 20 * DAY),
            tx.now,
        )?;
    }
    Ok(account)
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

/// Someone who has been invited. A coordinator with no association leads everyone.
fn person(
    tx: &Tx,
    invitee: Invitee,
    role: Role,
    organization: Option<&Organization>,
    association: Option<Uuid>,
    has_joined: bool,
) -> Result<Account> {
    let mut account = invitee.into_invitation(tx.now);
    let (associations, scope_follows) = (Vec::from_iter(association), role == Role::Coordinator);
    let scope = if scope_follows { associations.clone() } else { Vec::new() };
    match organization {
        Some(it) => account.invite(
            it,
            Placement { role, scope, scope_follows, associations },
            None,
            tx.now,
        )?,
        None => account.invite_to_platform(None, tx.now)?,
    }
    if has_joined {
        account.user.email.clone_from(&account.invited_address);
        account.accept(organization.map_or(PLATFORM, |it| it.id), tx.now)?;
    }
    Ok(account)
}
