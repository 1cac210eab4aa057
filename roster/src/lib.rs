//! Rosters as people really save them, and files that a spreadsheet opens safely.

mod cells;
mod columns;
mod sheet_layout;
mod table;
mod text;
mod titles;
mod workbook_parts;
mod writing;
mod xlsx;

use meander_domain::{Limit, Problem, Result};

pub use columns::{Choice, Reading};
pub use table::{LeftOut, Roster};
pub use titles::Column;
pub use writing::{write, write_xlsx};

/// Reads CSV or xlsx. The content decides which, as files are often misnamed.
pub fn read(bytes: &[u8], choices: &[Choice]) -> Result<Roster> {
    Limit::RosterBytes.check(bytes.len())?;
    let roster = match bytes {
        [b'P', b'K', 3, 4, ..] => xlsx::read(bytes, choices)?,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(Problem::OldExcelFile.into());
        }
        _ => text::read(bytes, choices)?,
    };
    roster.ok_or(Problem::NoHeader.into())
}
