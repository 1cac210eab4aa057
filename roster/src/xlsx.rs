//! Excel's own format, read a cell at a time so that memory follows the rows that are kept.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use meander_domain::{MeanderError, Result};

use super::{Line, Roster, read_table};

/// A roster unpacks to about ten times its size. Far more than that is no roster.
const MOST_UNPACKED: u128 = 512 << 20;
const MOST_COLUMNS: usize = 256;

fn unreadable(error: impl std::fmt::Display) -> MeanderError {
    MeanderError::invalid(format_args!("this is not a whole xlsx file: {error}"))
}

pub fn read(bytes: &[u8]) -> Result<Option<Roster>> {
    if zip::ZipArchive::new(Cursor::new(bytes))
        .map_err(unreadable)?
        .decompressed_size()
        .is_some_and(|size| size > MOST_UNPACKED)
    {
        return Err(MeanderError::invalid("the workbook unpacks to more than 512 MB"));
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|it| it.typ == calamine::SheetType::WorkSheet);
    let mut found = None;
    for name in sheets.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
        let cells = std::iter::from_fn(|| {
            let cell = reader.next_cell().map_err(unreadable).transpose()?;
            Some(cell.map(|cell| {
                (cell.get_position(), Data::from(cell.get_value().clone()).to_string())
            }))
        });
        if let Some(roster) = read_table(lines(cells))?
            && found.replace(roster).is_some()
        {
            return Err(MeanderError::invalid(
                "more than one sheet holds a roster; save each as a file of its own",
            ));
        }
    }
    Ok(found)
}

/// Gathers cells, which come row by row, into lines.
fn lines(
    cells: impl Iterator<Item = Result<((u32, u32), String)>>,
) -> impl Iterator<Item = Result<Line>> {
    let mut cells = cells.peekable();
    std::iter::from_fn(move || {
        let row = match cells.peek()? {
            Ok(((row, _), _)) => *row,
            Err(_) => return cells.next().and_then(Result::err).map(Err),
        };
        let mut line = Vec::new();
        while let Some(Ok(((_, column), text))) =
            cells.next_if(|cell| cell.as_ref().is_ok_and(|((at, _), _)| *at == row))
        {
            if (column as usize) < MOST_COLUMNS {
                line.resize(line.len().max(column as usize + 1), String::new());
                line[column as usize] = text;
            }
        }
        Some(Ok((u64::from(row) + 1, line)))
    })
}
