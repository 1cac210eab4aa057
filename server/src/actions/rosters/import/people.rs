//! Who a roster's rows are, with every fault in them.

use std::collections::HashMap;

use meander_domain::collation::fold;
use meander_domain::wire::{BadLine, RosterRow};
use meander_domain::{Email, Locale, Name, OrgUnit, Phone, Problem, Result, Role, Rule, Scope};
use uuid::Uuid;

use crate::actions::joining::inviting::Invitee;
use crate::actions::rosters::export::EVERYONE;
use crate::api::AdminMember;
use crate::memory::draining;

/// What the file says of someone. `None` is where it says nothing.
pub struct Person {
    pub line: u64,
    pub invitee: Invitee,
    pub member_number: Option<Name>,
    pub role: Option<Role>,
    pub associations: Option<Vec<Uuid>>,
    pub scope: Scope,
}

impl Person {
    /// Takes in a further row of the same person.
    fn add_units_of(&mut self, row: Self) {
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

    /// Whether the name or the number says that this is `known`. Two people may share an address.
    pub fn is(&self, known: &AdminMember) -> bool {
        let numbers = self.member_number.as_ref().zip(known.notes.member_number.as_ref());
        self.invitee.is_called(&known.member.display_name())
            || numbers.is_some_and(|(ours, theirs)| number_key(ours) == number_key(theirs))
    }
}

/// The faults of a file, up to as many as are named.
#[derive(Default)]
pub struct Faults(pub Vec<BadLine>);

impl Faults {
    /// The value, unless it is a fault of that cell.
    pub fn check<T>(
        &mut self,
        line: u64,
        column: &str,
        cell: &str,
        outcome: Result<T>,
    ) -> Option<T> {
        outcome
            .map_err(|error| {
                if self.0.len() < BadLine::MOST {
                    self.0.push(BadLine::in_cell(line, column, cell, error))
                }
            })
            .ok()
    }

    pub fn add(&mut self, line: u64, column: &str, cell: &str, problem: Problem) {
        self.check::<()>(line, column, cell, Err(problem.into()));
    }
}

/// A spreadsheet drops leading zeros, so they do not count.
pub fn number_key(number: &Name) -> String {
    fold(number.as_str().trim_start_matches('0'))
}

/// One person for each address. Rosters often list someone once for each of their associations.
pub fn read(rows: Vec<RosterRow>, units: &[OrgUnit], faults: &mut Faults) -> Vec<Person> {
    let units = units.iter().map(|it| (fold(&it.name), it.id)).collect();
    let mut people = Vec::<Person>::new();
    let mut by_address = HashMap::new();
    let mut by_number = HashMap::new();
    for row in draining(rows) {
        let Some(person) = parse(&row, &units, faults) else { continue };
        let index = *by_address.entry(person.invitee.email.clone()).or_insert(people.len());
        let number = person.member_number.as_ref().map(number_key);
        let numbered = number.map_or(index, |it| *by_number.entry(it).or_insert(index));
        if numbered != index {
            if index == people.len() {
                by_address.remove(&person.invitee.email);
            }
            let line = people.get(numbered).map_or(0, |it| it.line);
            faults.add(
                row.line,
                "member_number",
                &row.member_number,
                Problem::NumberTaken { line },
            );
            continue;
        }
        match people.get_mut(index) {
            None => people.push(person),
            Some(same)
                if (&same.invitee, same.role, &same.member_number)
                    == (&person.invitee, person.role, &person.member_number) =>
            {
                same.add_units_of(person);
            }
            Some(&mut Person { line, .. }) => {
                faults.add(row.line, "email", &row.email, Problem::AddressTaken { line })
            }
        }
    }
    people
}

fn parse(row: &RosterRow, units: &HashMap<String, Uuid>, faults: &mut Faults) -> Option<Person> {
    let line = row.line;
    let filled = |cell: &str| {
        Name::parse(cell, "").err().and_then(|it| it.rule()) != Some(Rule::NameNotBlank)
    };
    let email = faults.check(line, "email", &row.email, Email::parse(&row.email));
    let mut name = |column, cell| faults.check(line, column, cell, Name::parse(cell, column));
    let first_name = name("first_name", &row.first_name);
    let last_name = name("last_name", &row.last_name);
    let phone = faults.check(line, "phone", &row.phone, Phone::parse_optional(&row.phone));
    let role = filled(&row.role).then(|| row.role.parse()).transpose();
    let role = faults.check(line, "role", &row.role, role);
    let number = filled(&row.member_number)
        .then(|| Name::parse(&row.member_number, "member_number"))
        .transpose();
    let member_number = faults.check(line, "member_number", &row.member_number, number);
    let mut ids = |column: &str, cells: &[String]| -> Option<Vec<Uuid>> {
        let lists = cells
            .iter()
            .map(|cell| faults.check(line, column, cell, units_in(cell, units, column)));
        Some(lists.collect::<Option<Vec<_>>>()?.concat())
    };
    let associations = ids("association", &row.associations);
    let leads_everyone = row.scope.iter().any(|it| it.trim() == EVERYONE);
    let scope = ids("scope", if leads_everyone { &[] } else { &row.scope });
    Some(Person {
        line,
        invitee: Invitee {
            email: email?,
            first_name: first_name?,
            last_name: last_name?,
            phone: phone?,
            locale: Locale::default(),
        },
        member_number: member_number?,
        role: role?,
        associations: Some(associations?).filter(|_| !row.associations.is_empty()),
        scope: Scope::parse(Some(scope?).filter(|it| !it.is_empty()), leads_everyone).ok()?,
    })
}

/// A cell may list several. A separator counts as one only if it is not part of a name.
fn units_in(cell: &str, units: &HashMap<String, Uuid>, column: &str) -> Result<Vec<Uuid>> {
    const SEPARATORS: [char; 4] = ['|', '\n', ',', ';'];
    let unknown = || Rule::SubOrganizationBelongsToOrganization.on(column);
    let mut ids = Vec::new();
    let mut rest = cell;
    loop {
        rest = rest.trim_start();
        if rest.is_empty() {
            return Ok(ids);
        }
        let ends: Vec<_> =
            rest.match_indices(SEPARATORS).map(|(at, _)| at).take(16).chain([rest.len()]).collect();
        let named = |end: usize| {
            Some((end, *units.get(&fold(Name::parse(&rest[..end], column).ok()?.as_str()))?))
        };
        let found = ends.into_iter().rev().find_map(named);
        if found.is_none() && !rest.starts_with(SEPARATORS) {
            return Err(unknown());
        }
        ids.extend(found.map(|(_, id)| id));
        rest = rest.get(found.map_or(0, |(end, _)| end) + 1..).unwrap_or_default();
    }
}
