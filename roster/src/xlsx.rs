//! Excel's own format, read a cell at a time so that memory follows the rows that are kept.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Reader as _, SheetType, SheetVisible, Xlsx};
use meander_domain::{Problem, Result};

use crate::sheet_layout::SheetLayout;
use crate::table::{self, Line, MOST_COLUMNS, MOST_TITLE_LINES, Reader, Roster};
use crate::workbook_parts::{self, unreadable};

/// One long text may be shared by every cell, so each copy is cut to more than any field takes.
const LONGEST_CELL: usize = 600;

pub fn read(bytes: &[u8], reader: &mut Reader) -> Result<Option<Roster>> {
    let mut archive = workbook_parts::open(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet).cloned();
    let (shown, hidden): (Vec<_>, Vec<_>) =
        sheets.partition(|it| it.visible == SheetVisible::Visible);
    let mut found = None;
    for sheet in shown {
        let layout = SheetLayout::read(&mut archive, &sheet.name)?;
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(unreadable)?;
        let cells = std::iter::from_fn(|| {
            let cell = cells.next_cell().map_err(unreadable).transpose()?;
            Some(cell.map(|it| (it.get_position(), text_of(it.get_value().clone().into()))))
        });
        // A second roster only makes the file ambiguous, so its rows are not read.
        let most_lines = if found.is_some() { MOST_TITLE_LINES } else { usize::MAX };
        if let Some(roster) = table::read(lines(cells, &layout).take(most_lines), reader)?
            && found.replace(roster).is_some()
        {
            return Err(Problem::SeveralRosters.into());
        }
    }
    if let Some(roster) = &mut found {
        roster.left_out.hidden_sheets = hidden.into_iter().map(|it| it.name).collect();
    }
    Ok(found)
}

/// A date is stored as a count of days, which only its format tells from a number.
fn text_of(value: Data) -> String {
    match value {
        Data::DateTime(moment) if moment.is_datetime() => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => other.to_string().chars().take(LONGEST_CELL).collect(),
    }
}

/// Gathers cells, which come row by row, into lines. A merged value holds for each row that it covers.
fn lines(
    cells: impl Iterator<Item = Result<((u32, u32), String)>>,
    layout: &SheetLayout,
) -> impl Iterator<Item = Result<Line>> {
    let mut cells = cells.peekable();
    let mut merged = BTreeMap::<u32, (u32, String)>::new();
    std::iter::from_fn(move || {
        let row = match cells.peek()? {
            Ok(((row, _), _)) => *row,
            Err(_) => return cells.next().and_then(Result::err).map(Err),
        };
        let mut line = Vec::new();
        let is_in_row = |cell: &Result<((u32, u32), String)>| {
            cell.as_ref().is_ok_and(|((at, _), _)| *at == row)
        };
        while let Some(Ok(((_, column), text))) = cells.next_if(is_in_row) {
            if let Some(last) = layout.merged_down_to.get(&(row, column))
                && (column as usize) < MOST_COLUMNS
            {
                merged.insert(column, (*last, text.clone()));
            }
            put(&mut line, column, text);
        }
        merged.retain(|_, (last, _)| *last >= row);
        if line.iter().any(|it| !it.is_empty()) {
            for (column, (_, text)) in &merged {
                put(&mut line, *column, text.clone());
            }
        }
        Some(Ok(Line {
            number: u64::from(row) + 1,
            cells: line,
            is_hidden: layout.hidden_rows.contains(&row),
        }))
    })
}

fn put(line: &mut Vec<String>, column: u32, text: String) {
    let column = column as usize;
    if column < MOST_COLUMNS {
        line.resize(line.len().max(column + 1), String::new());
        line[column] = text;
    }
}
