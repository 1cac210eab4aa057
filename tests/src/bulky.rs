//! Files that are small to send and large to hold.

use std::io::{Cursor, Write};

/// XML, as pieces that are each repeated so many times.
pub type Repeated<'a> = [(&'a str, usize)];

/// A workbook with these shared strings, and these rows in its one sheet.
pub fn workbook(strings: &Repeated, rows: &Repeated) -> Vec<u8> {
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="one" Type="{OFFICE}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let sheets = format!(
        r#"<workbook xmlns:r="{OFFICE}"><sheets><sheet name="A" r:id="one"/></sheets></workbook>"#
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, start, middle, end) in [
        ("_rels/.rels", &*relation("officeDocument", "xl/workbook.xml"), &[][..], ""),
        ("xl/_rels/workbook.xml.rels", &relation("worksheet", "worksheets/sheet1.xml"), &[], ""),
        ("xl/workbook.xml", &sheets, &[], ""),
        ("xl/sharedStrings.xml", "<sst>", strings, "</sst>"),
        ("xl/worksheets/sheet1.xml", "<worksheet><sheetData>", rows, "</sheetData></worksheet>"),
    ] {
        let fast = zip::write::SimpleFileOptions::default().compression_level(Some(2));
        archive.start_file(name, fast).unwrap();
        let middle = middle.iter().flat_map(|(piece, count)| std::iter::repeat_n(*piece, *count));
        for piece in [start].into_iter().chain(middle).chain([end]) {
            archive.write_all(piece.as_bytes()).unwrap();
        }
    }
    archive.finish().unwrap().into_inner()
}

/// A PNG with alpha that says it has this size, and has no pixels.
pub fn png_header(width: u32, height: u32, depth: u8) -> Vec<u8> {
    png(width, height, depth, 0)
}

/// A PNG with alpha, and so many clear `rows`.
pub fn png(width: u32, height: u32, depth: u8, rows: u32) -> Vec<u8> {
    let mut pixels = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(2));
    for _ in 0..rows {
        pixels.write_all(&vec![0; 1 + width as usize * usize::from(depth) / 2]).unwrap();
    }
    let header = [&width.to_be_bytes()[..], &height.to_be_bytes(), &[depth, 6, 0, 0, 0]].concat();
    let mut png = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, data) in
        [(b"IHDR", header), (b"IDAT", pixels.finish().unwrap()), (b"IEND", Vec::new())]
    {
        let (chunk, mut crc) = ([&kind[..], &data].concat(), flate2::Crc::new());
        crc.update(&chunk);
        png.extend(
            [&(data.len() as u32).to_be_bytes()[..], &chunk, &crc.sum().to_be_bytes()].concat(),
        );
    }
    png
}
