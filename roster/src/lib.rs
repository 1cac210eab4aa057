//! Rosters as people really save them, and files that a spreadsheet opens safely.

mod cells;
mod columns;
mod dates;
mod sheet_layout;
mod status;
mod table;
mod text;
mod titles;
mod workbook_parts;
mod writing;
mod xlsx;

use std::collections::HashMap;

use meander_domain::wire::BadLine;
use meander_domain::{Language, Limit, MeanderError, Problem, Result};

use self::table::Reader;
pub use columns::{Choice, Reading};
pub use dates::read_day;
pub use table::{LeftOut, Roster};
pub use text::decode;
pub use titles::Column;
pub use writing::{Counts, write, write_counts_xlsx, write_xlsx};

/// Reads CSV or xlsx. The content decides which, as files are often misnamed.
pub fn read(bytes: &[u8], choices: &[Choice]) -> Result<Roster> {
    read_with(bytes, &mut Reader { choices, ..Reader::default() })
}

/// The columns of the line that looks most like a header, for choosing among when [`read`] has refused the file.
pub fn likeliest_columns(bytes: &[u8], choices: &[Choice]) -> Vec<Reading> {
    let mut reader = Reader { choices, ..Reader::default() };
    read_with(bytes, &mut reader).ok();
    reader.likeliest.into_iter().filter(Reading::is_in_use).collect()
}

/// The file's header and its `bad_lines` as CSV, with a last column that says what is wrong with each.
pub fn lines_to_mend(
    bytes: &[u8],
    choices: &[Choice],
    bad_lines: &[BadLine],
    language: Language,
) -> Result<Vec<u8>> {
    let mut faults = HashMap::<u64, Vec<&BadLine>>::new();
    for it in bad_lines {
        faults.entry(it.line).or_insert_with(|| Vec::with_capacity(1)).push(it);
    }
    let cause = |BadLine { error, column, .. }: &&BadLine| {
        column.as_ref().map(|it| format!("{it}: ")).unwrap_or_default()
            + &error.sentence(language.tag())
    };
    let to_copy = Some(faults.keys().copied().collect());
    let lines = read_with(bytes, &mut Reader { choices, to_copy, ..Reader::default() })?.copied;
    let width = lines.iter().map(|(_, cells)| cells.len()).max().unwrap_or_default();
    let mut rows = lines.into_iter().map(|(number, cells)| {
        let mut cells = Vec::from_iter(cells.iter().map(String::from));
        cells.resize(width, String::new());
        // The header is the one line with no cause.
        let causes = faults.get(&number).map(|it| Vec::from_iter(it.iter().map(cause)).join(" "));
        cells.push(causes.unwrap_or_else(|| language.say("fault").to_owned()));
        cells
    });
    write(rows.next().unwrap_or_default(), rows).map_err(MeanderError::internal)
}

fn read_with(bytes: &[u8], reader: &mut Reader) -> Result<Roster> {
    Limit::RosterBytes.check(bytes.len())?;
    let roster = match bytes {
        [b'P', b'K', 3, 4, ..] => xlsx::read(bytes, reader)?,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => return Err(Problem::OldExcelFile.into()),
        _ => text::read(bytes, reader)?,
    };
    roster.ok_or_else(|| Problem::NoHeader.into())
}
