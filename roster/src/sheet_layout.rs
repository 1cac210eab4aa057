//! Which rows of a sheet are hidden, and which cells are merged. calamine reads only the values.

use std::collections::{HashMap, HashSet};

use meander_domain::{Limit, Result};

use crate::workbook_parts::{Archive, attribute, each_element, unreadable};

/// As many as a sheet has rows.
const MOST_HIDDEN_OR_MERGED: usize = 1 << 20;

/// Rows and columns count from 0.
#[derive(Default)]
pub struct SheetLayout {
    pub hidden_rows: HashSet<u32>,
    /// The last row of each merge, by its first cell.
    pub merged_down_to: HashMap<(u32, u32), u32>,
}

impl SheetLayout {
    pub fn read(archive: &mut Archive, sheet: &str) -> Result<Self> {
        let relation = find(archive, "xl/workbook.xml", ("name", sheet), "id")?;
        let target = find(archive, "xl/_rels/workbook.xml.rels", ("Id", &relation), "Target")?;
        let part = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from);
        let mut layout = Self::default();
        let mut next_row = 0;
        each_element(archive, &part, |element| {
            match element.local_name().as_ref() {
                "row" => {
                    let row = attribute(element, "r")
                        .and_then(|it| it.parse::<u32>().ok()?.checked_sub(1))
                        .unwrap_or(next_row);
                    next_row = row.saturating_add(1);
                    let is_flat = attribute(element, "ht").is_some_and(|it| it.parse() == Ok(0.0));
                    if is_flat
                        || attribute(element, "hidden").is_some_and(|it| it == "1" || it == "true")
                    {
                        layout.hidden_rows.insert(row);
                    }
                }
                "mergeCell" => {
                    layout.merged_down_to.extend(attribute(element, "ref").and_then(|range| {
                        let (first, last) = range.split_once(':')?;
                        Some((position(first)?, position(last)?.0))
                    }))
                }
                _ => {}
            }
            let is_within =
                layout.hidden_rows.len() + layout.merged_down_to.len() <= MOST_HIDDEN_OR_MERGED;
            if is_within { Ok(()) } else { Err(Limit::RosterRows.into()) }
        })?;
        Ok(layout)
    }
}

/// The row and the column of a cell such as `B7`.
fn position(cell: &str) -> Option<(u32, u32)> {
    let (letters, digits) = cell.split_at(cell.find(|c: char| c.is_ascii_digit())?);
    let column = letters.chars().try_fold(0_u32, |sum, letter| {
        sum.checked_mul(26)?.checked_add(letter.to_digit(36)?.checked_sub(9)?)
    })?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

/// The `wanted` attribute of the first element whose `key` has that value.
fn find(
    archive: &mut Archive,
    part: &str,
    (key, value): (&str, &str),
    wanted: &str,
) -> Result<String> {
    let mut found = None;
    each_element(archive, part, |element| {
        if found.is_none() && attribute(element, key).as_deref() == Some(value) {
            found = attribute(element, wanted);
        }
        Ok(())
    })?;
    found.ok_or_else(|| unreadable("a sheet is missing"))
}
