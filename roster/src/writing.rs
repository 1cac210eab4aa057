//! Tables in which every cell stays text.

use std::io;

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use crate::cells::needs_guard;

fn guarded(cell: String) -> String {
    if needs_guard(&cell) { format!("'{cell}") } else { cell }
}

/// Writes CSV as Norwegian Excel expects it: UTF-8 with a byte-order mark, and semicolons.
pub fn write(
    header: impl IntoIterator<Item: Into<String>>,
    rows: impl Iterator<Item: IntoIterator<Item = String>>,
) -> io::Result<Vec<u8>> {
    let mut csv = csv::WriterBuilder::new()
        .delimiter(b';')
        .terminator(csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec());
    csv.write_record(header.into_iter().map(|it| guarded(it.into())))?;
    for row in rows {
        csv.write_record(row.into_iter().map(guarded))?;
    }
    csv.into_inner().map_err(|failure| failure.into_error())
}

/// Writes a workbook with one sheet.
pub fn write_xlsx<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> io::Result<Vec<u8>> {
    let written = || -> Result<_, XlsxError> {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        sheet
            .write_row_with_format(0, 0, header, &Format::new().set_bold())?
            .set_freeze_panes(1, 0)?;
        for (number, row) in (1..).zip(rows) {
            // A text cell is never run, so only what the reader would take otherwise is guarded.
            sheet.write_row(
                number,
                0,
                row.map(
                    |cell| if cell.starts_with(['\'', '#', '=']) { guarded(cell) } else { cell },
                ),
            )?;
        }
        sheet.autofit();
        workbook.save_to_buffer()
    };
    written().map_err(io::Error::other)
}

/// A sheet whose rows each have some names and then a number.
pub struct Counts<'a> {
    /// The sheet's name.
    pub name: &'a str,
    /// The columns' titles.
    pub header: Vec<&'a str>,
    /// The rows.
    pub rows: Vec<(Vec<&'a str>, u32)>,
}

/// Writes a workbook of such sheets.
pub fn write_counts_xlsx(sheets: &[Counts]) -> io::Result<Vec<u8>> {
    let written = || -> Result<_, XlsxError> {
        let mut workbook = Workbook::new();
        for Counts { name, header, rows } in sheets {
            let sheet = workbook.add_worksheet().set_name(*name)?.set_freeze_panes(1, 0)?;
            sheet.write_row_with_format(0, 0, header.iter().copied(), &Format::new().set_bold())?;
            for (number, (names, count)) in (1..).zip(rows) {
                sheet.write_row(number, 0, names.iter().copied())?.write(
                    number,
                    names.len() as u16,
                    *count,
                )?;
            }
            sheet.autofit();
        }
        workbook.save_to_buffer()
    };
    written().map_err(io::Error::other)
}
