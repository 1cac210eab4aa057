//! Rosters as people really save them, and CSV that a spreadsheet opens safely.

mod columns;
mod text;
mod xlsx;

use meander_domain::wire::RosterRow;
use meander_domain::{Limit, MeanderError, Result};

use columns::Columns;

/// A roster's cells, by what they mean. Whether they are valid is for the server to judge.
#[derive(Default)]
pub struct Roster {
    /// The rows under the header.
    pub rows: Vec<RosterRow>,
    /// The lines that could not be cut into cells with certainty.
    pub bad_lines: Vec<(u64, MeanderError)>,
    /// The titles of the columns that mean nothing to us.
    pub ignored_columns: Vec<String>,
    /// The lines that are a heading or a sum, such as `Antall: 12`.
    pub ignored_lines: Vec<u64>,
}

/// A line's number and its cells.
type Line = (u64, Vec<String>);

/// Reads CSV or xlsx. The content decides which, as files are often misnamed.
pub fn read(bytes: &[u8]) -> Result<Roster> {
    let roster = match bytes {
        [b'P', b'K', 3, 4, ..] => xlsx::read(bytes)?,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(MeanderError::invalid(
                "this is an old or password-protected Excel file; save it as xlsx or CSV",
            ));
        }
        _ => text::read(bytes)?,
    };
    roster.ok_or_else(|| {
        MeanderError::invalid(
            "no line names the columns; a roster needs e-mail, first name and last name",
        )
    })
}

/// Reads the lines under the header, if one of the first is a header.
fn read_table(mut lines: impl Iterator<Item = Result<Line>>) -> Result<Option<Roster>> {
    const MOST_TITLE_LINES: usize = 100;
    let header = lines.by_ref().take(MOST_TITLE_LINES).find_map(|line| {
        line.and_then(|line| Ok(Columns::from_header(&line)?.map(|it| (it, line)))).transpose()
    });
    let Some((columns, (mut last_filled, titles))) = header.transpose()? else { return Ok(None) };
    let mut roster = Roster {
        ignored_columns: columns.ignored(&titles).cloned().collect(),
        ..Roster::default()
    };
    for line in lines {
        let (line, cells) = line?;
        let filled: Vec<_> = cells.iter().filter(|cell| !cell.trim().is_empty()).collect();
        let stands_apart =
            !filled.is_empty() && std::mem::replace(&mut last_filled, line) + 1 < line;
        // Anything more may be a person whose address is missing.
        if let [only] = filled[..]
            && !only.contains('@')
            && (stands_apart || only.contains(':'))
        {
            roster.ignored_lines.push(line);
            continue;
        }
        match columns.read(line, &cells) {
            Ok(row) => roster.rows.extend(row),
            Err(error) => roster.bad_lines.push((line, error)),
        }
        Limit::RosterRows.check(roster.rows.len() + roster.bad_lines.len())?;
    }
    Ok(Some(roster))
}

/// Whether a spreadsheet would run the text, with or without apostrophes before it.
fn is_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Writes CSV as Norwegian Excel expects it: UTF-8 with a byte-order mark, and semicolons.
pub fn write<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> std::io::Result<Vec<u8>> {
    let mut csv = csv::WriterBuilder::new()
        .delimiter(b';')
        .terminator(csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec());
    csv.write_record(header)?;
    for row in rows {
        csv.write_record(
            row.map(|cell| if is_formula(&cell) { format!("'{cell}") } else { cell }),
        )?;
    }
    csv.into_inner().map_err(|failure| failure.into_error())
}
