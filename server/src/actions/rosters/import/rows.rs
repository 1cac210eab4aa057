//! Who a roster's rows are, with every fault in them.

use std::collections::{HashMap, HashSet};

use meander_domain::collation::spellings;
use meander_domain::wire::{BadLine, RosterRow};
use meander_domain::{Email, MeanderError, Name, Phone, Problem, Result, Role, Rule, Scope};
use uuid::Uuid;

use super::unit_cells::Units;
use crate::actions::joining::inviting::Invitee;
use crate::api::{AdminMember, EVERYONE};
use crate::memory::draining;

/// What the file says of someone. `None` is where it says nothing.
pub struct Person {
    pub line: u64,
    /// Rosters often list someone once for each of their associations.
    more_lines: Vec<u64>,
    pub invitee: Invitee,
    pub member_number: Option<Name>,
    pub role: Option<Role>,
    pub associations: Option<Vec<Uuid>>,
    pub scope: Scope,
    /// Its last day, as `2027-01-31`.
    pub certificate: Option<String>,
}

impl Person {
    pub fn name(&self) -> String {
        format!("{} {}", self.invitee.first_name.as_str(), self.invitee.last_name.as_str())
    }

    pub fn number(&self) -> Option<String> {
        self.member_number.as_ref().map(Name::as_member_number)
    }

    fn agrees_with(&self, row: &Self) -> bool {
        (&self.invitee, self.role, &self.member_number, &self.certificate)
            == (&row.invitee, row.role, &row.member_number, &row.certificate)
    }

    /// Takes in a further row of the same person.
    fn add_units_of(&mut self, row: Self) {
        self.more_lines.push(row.line);
        if let Some(more) = row.associations {
            self.associations.get_or_insert_default().extend(more);
        }
        match (&mut self.scope, row.scope) {
            (Scope::Units(ours), Scope::Units(more)) => ours.extend(more),
            // Where rows disagree, the narrower stands.
            (Scope::Units(_), _) | (_, Scope::Unnamed) => {}
            (ours, theirs) => *ours = theirs,
        }
    }
}

/// What a whole name is compared by. Case, spacing and how Æ, Ø and Å are typed make no difference.
pub fn name_key(name: &str) -> String {
    let mut spelt = spellings(name);
    let plainest = spelt.swap_remove(0).replace("aa", "a").replace("ae", "a").replace("oe", "o");
    Vec::from_iter(plainest.split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty()))
        .join(" ")
}

/// The faults of a file, and whom its bad lines may be about.
#[derive(Default)]
pub struct Faults {
    /// Whether every bad line is named, as when they are to be skipped.
    names_all: bool,
    pub bad_lines: Vec<BadLine>,
    /// Whether any line is bad, the reader's own too.
    pub has_any: bool,
    /// The first bad line with each address, and its name.
    addresses: HashMap<Email, (u64, String)>,
    numbers: HashSet<String>,
    names: HashSet<String>,
}

impl Faults {
    pub fn new(names_all: bool) -> Self {
        Self { names_all, ..Self::default() }
    }

    /// The value, unless it is a fault of that cell.
    fn check<T>(&mut self, line: u64, column: &str, cell: &str, outcome: Result<T>) -> Option<T> {
        let is_new_line = self.bad_lines.last().is_none_or(|it| it.line != line);
        let has_room = self.bad_lines.len() < BadLine::MOST || (self.names_all && is_new_line);
        outcome
            .map_err(|error| {
                self.bad_lines.extend(has_room.then(|| BadLine::in_cell(line, column, cell, error)))
            })
            .ok()
    }

    /// Holds a person back, with all of their lines.
    pub fn refuse(
        &mut self,
        person: &Person,
        column: &str,
        cell: &str,
        error: impl Into<MeanderError>,
    ) {
        self.check::<()>(person.line, column, cell, Err(error.into()));
        for line in person.more_lines.iter().filter(|_| self.names_all).copied().collect::<Vec<_>>()
        {
            let problem = Problem::OtherLineIsBad { line: person.line };
            self.check::<()>(line, "email", person.invitee.email.as_str(), Err(problem.into()));
        }
        self.note(person.line, Some(person.invitee.email.clone()), person.number(), &person.name());
    }

    fn note_row(&mut self, row: &RosterRow) {
        let number = Name::parse(&row.member_number, "").ok().map(|it| it.as_member_number());
        self.note(
            row.line,
            Email::parse(&row.email).ok(),
            number,
            &format!("{} {}", row.first_name, row.last_name),
        );
    }

    fn note(&mut self, line: u64, email: Option<Email>, number: Option<String>, name: &str) {
        self.has_any = true;
        if let Some(email) = email {
            self.addresses.entry(email).or_insert((line, name_key(name)));
        }
        self.numbers.extend(number);
        self.names.insert(name_key(name));
    }

    pub fn has_line_at(&self, email: &Email) -> bool {
        self.addresses.contains_key(email)
    }

    pub fn addresses(&self) -> impl Iterator<Item = &Email> {
        self.addresses.keys()
    }

    /// Whether a bad line has the member's address, number or name.
    pub fn may_be_about(&self, AdminMember { member, notes, .. }: &AdminMember) -> bool {
        self.has_any
            && (member.email.as_ref().is_some_and(|it| self.addresses.contains_key(it))
                || notes
                    .member_number
                    .as_ref()
                    .is_some_and(|it| self.numbers.contains(&it.as_member_number()))
                || self.names.contains(&name_key(&member.display_name())))
    }
}

/// One person for each address.
pub fn read(rows: Vec<RosterRow>, units: &mut Units, faults: &mut Faults) -> Vec<Person> {
    let mut people = Vec::<Person>::new();
    let (mut by_address, mut by_number) =
        (HashMap::<Email, usize>::new(), HashMap::<String, usize>::new());
    for row in draining(rows) {
        let Some(person) = parse(&row, units, faults) else {
            faults.note_row(&row);
            continue;
        };
        let same_address = by_address.get(&person.invitee.email).copied();
        let same_number = person.number().and_then(|it| by_number.get(&it).copied());
        match (same_address, same_number) {
            (_, Some(other)) if same_address != same_number => {
                faults.refuse(
                    &person,
                    "member_number",
                    &row.member_number,
                    Problem::NumberTaken { line: people[other].line },
                );
            }
            (Some(same), _) if people[same].agrees_with(&person) => {
                people[same].add_units_of(person)
            }
            (Some(other), _) => faults.refuse(
                &person,
                "email",
                &row.email,
                Problem::AddressTaken { line: people[other].line },
            ),
            (None, _) => {
                by_address.insert(person.invitee.email.clone(), people.len());
                by_number.extend(person.number().map(|it| (it, people.len())));
                people.push(person);
            }
        }
    }
    if faults.names_all {
        // With only some of their lines, someone would lose the associations that are on the others.
        people.retain(|person| {
            let bad = faults
                .addresses
                .get(&person.invitee.email)
                .filter(|(_, name)| *name == name_key(&person.name()));
            let Some(&(line, _)) = bad else { return true };
            faults.refuse(
                person,
                "email",
                person.invitee.email.as_str(),
                Problem::OtherLineIsBad { line },
            );
            false
        });
    }
    people
}

fn parse(row: &RosterRow, units: &mut Units, faults: &mut Faults) -> Option<Person> {
    if row.is_bad {
        return None;
    }
    let line = row.line;
    let filled = |cell: &str| {
        Name::parse(cell, "").err().and_then(|it| it.rule()) != Some(Rule::NameNotBlank)
    };
    let email = faults.check(line, "email", &row.email, Email::parse(&row.email));
    let mut name = |column, cell| faults.check(line, column, cell, Name::parse(cell, column));
    let first_name = name("first_name", &row.first_name);
    let last_name = name("last_name", &row.last_name);
    let phone = faults.check(line, "phone", &row.phone, Phone::parse_optional(&row.phone));
    let role = faults.check(
        line,
        "role",
        &row.role,
        filled(&row.role).then(|| row.role.parse()).transpose(),
    );
    let number =
        filled(&row.member_number).then(|| Name::parse(&row.member_number, "member_number"));
    let member_number = faults.check(line, "member_number", &row.member_number, number.transpose());
    let day = filled(&row.certificate).then(|| meander_roster::read_day(&row.certificate));
    let certificate = faults.check(line, "certificate", &row.certificate, day.transpose());
    let associations =
        faults.check(line, "association", &row.associations.join(" "), units.associations(row));
    let scope = match row.scope.iter().any(|it| it.trim() == EVERYONE) {
        true => Some(Scope::Everyone),
        false => faults
            .check(line, "scope", &row.scope.join(" "), units.scope(row))
            .map(|ids| if ids.is_empty() { Scope::Unnamed } else { Scope::Units(ids) }),
    };
    Some(Person {
        line,
        more_lines: Vec::new(),
        invitee: Invitee {
            email: email?,
            first_name: first_name?,
            last_name: last_name?,
            phone: phone?,
            locale: None,
        },
        member_number: member_number?,
        role: role?,
        associations: Some(associations?).filter(|_| !row.associations.is_empty()),
        scope: scope?,
        certificate: certificate?,
    })
}
