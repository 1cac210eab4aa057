//! Finds the new units whose name is one slip away from another's.
//!
//! Two names are one slip apart if leaving out at most one letter of each makes them the same. So each name is
//! filed under all of those shorter forms, and no two are ever compared.

use std::collections::HashMap;

use meander_domain::collation::spellings;
use meander_domain::{OrgUnit, UnitNames};

/// Shorter names, such as Os and Ås, are a slip apart by chance.
const SHORTEST_WITH_A_SLIP: usize = 5;
/// `Bergen lokallag` is `Bergen`.
const FILLERS: [&str; 8] =
    ["lokallag", "lokalforening", "lag", "forening", "region", "fylke", "fylkeslag", "og"];

/// For each of `new`, the existing or earlier new unit that it looks like, if any.
pub fn look_alikes<'a>(existing: &[&'a OrgUnit], new: &[&'a OrgUnit]) -> Vec<Option<&'a OrgUnit>> {
    // A slip is looked for within a region. The very same name in another may be an association that has moved.
    let by_name: HashMap<_, _> =
        existing.iter().map(|it| ((it.kind.to_string(), UnitNames::key(&it.name)), *it)).collect();
    let mut by_form = HashMap::new();
    let mut file = |unit: &'a OrgUnit| {
        let keys =
            forms(&unit.name).into_iter().map(|form| (unit.kind.to_string(), unit.region_id, form));
        let holders = Vec::from_iter(keys.map(|key| *by_form.entry(key).or_insert(unit)));
        holders.into_iter().find(|it| it.id != unit.id)
    };
    for it in existing.iter() {
        file(it);
    }
    new.iter()
        .map(|it| {
            file(it).or(by_name.get(&(it.kind.to_string(), UnitNames::key(&it.name))).copied())
        })
        .collect()
}

fn forms(name: &str) -> Vec<String> {
    let mut forms = Vec::new();
    for spelling in spellings(name) {
        let words = spelling.split(|it: char| !it.is_alphanumeric());
        let whole = String::from_iter(words.clone());
        let stem = String::from_iter(words.filter(|it| !FILLERS.contains(it)));
        for form in [whole, stem.clone()].into_iter().filter(|it| !it.is_empty()) {
            // A number tells two associations apart.
            let letters = form
                .char_indices()
                .filter(|(_, it)| !it.is_numeric() && stem.len() >= SHORTEST_WITH_A_SLIP);
            forms.extend(
                letters.map(|(at, letter)| [&form[..at], &form[at + letter.len_utf8()..]].concat()),
            );
            forms.push(form);
        }
    }
    forms.sort();
    forms.dedup();
    forms
}
