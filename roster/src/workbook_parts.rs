//! The XML files in a workbook, read a piece at a time. A small workbook may unpack to gigabytes.

use std::io::{BufReader, Cursor, Read};

use meander_domain::{Limit, MeanderError, Problem, Result};
use quick_xml::events::{BytesStart, Event};

pub type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

const MOST_PARTS: usize = 10_000;
/// A roster unpacks to about ten times its size. Far more than that is no roster.
const MOST_UNPACKED: u64 = 512 << 20;
/// Excel's longest cell has 32,767 characters.
const LONGEST_PIECE: u64 = 4 << 20;
/// A piece begins at each of these, of which a part may have very many.
const PIECES: [&str; 6] = ["row", "si", "xf", "cellStyle", "hyperlink", "mergeCell"];
/// The parts that calamine holds whole, and how many bytes one of theirs takes there.
const HELD_PARTS: [(&str, usize); 6] = [
    ("sharedstrings.xml", 1),
    ("styles.xml", 4),
    ("theme1.xml", 4),
    ("workbook.xml", 4),
    ("workbook.xml.rels", 4),
    ("_rels/.rels", 4),
];
const MOST_HELD: usize = 100 << 20;
const DEEPEST: i32 = 100;

/// The reader's own words are of use only to a developer.
pub fn unreadable(error: impl ToString) -> MeanderError {
    let detail = format!("this is not a whole xlsx file: {:.200}", error.to_string());
    MeanderError::InvalidArgument { detail, problem: Some(Problem::BrokenWorkbook) }
}

/// Opens the workbook, unless calamine would take too much memory for it.
pub fn open(bytes: &[u8]) -> Result<Archive<'_>> {
    // Each entry of a ZIP's directory begins so, and the directory is held whole.
    if bytes.windows(4).filter(|it| *it == b"PK\x01\x02").count() > MOST_PARTS {
        return Err(unreadable("it has over 10,000 parts"));
    }
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if archive.decompressed_size().is_some_and(|size| size > MOST_UNPACKED.into()) {
        return Err(Problem::WorkbookTooLarge.into());
    }
    let mut held = 0;
    for index in 0..archive.len() {
        let name = archive.by_index_raw(index).map_err(unreadable)?.name_raw().to_ascii_lowercase();
        let Some((_, factor)) = HELD_PARTS.iter().find(|(it, _)| name.ends_with(it.as_bytes()))
        else {
            continue;
        };
        let unpacked = each_element_in(archive.by_index(index).map_err(unreadable)?, |element| {
            held += 32 * factor;
            check_main_part(element)
        })?;
        held += unpacked * factor;
        if held > MOST_HELD {
            return Err(Limit::RosterText.into());
        }
    }
    Ok(archive)
}

/// Under another name it would not have been weighed.
fn check_main_part(element: &BytesStart) -> Result<()> {
    let is_main = element.local_name().as_ref() == "Relationship"
        && attribute(element, "Type").is_some_and(|it| it.ends_with("/officeDocument"));
    if is_main && !attribute(element, "Target").is_some_and(|it| it.ends_with("xl/workbook.xml")) {
        return Err(unreadable("it has no workbook"));
    }
    Ok(())
}

pub fn each_element(
    archive: &mut Archive,
    part: &str,
    visit: impl FnMut(&BytesStart) -> Result<()>,
) -> Result<()> {
    each_element_in(archive.by_name(part).map_err(unreadable)?, visit).map(drop)
}

/// Returns the part's real length, which the archive may have lied about.
fn each_element_in(
    part: impl Read,
    mut visit: impl FnMut(&BytesStart) -> Result<()>,
) -> Result<usize> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(part.take(LONGEST_PIECE)));
    let (mut buffer, mut depth) = (Vec::new(), 0_i32);
    // The depth of the open cell or shared string, whose texts calamine joins.
    let mut open_text = None;
    loop {
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().get_ref().limit() == 0 || reader.buffer_position() > MOST_UNPACKED {
            return Err(Limit::RosterText.into());
        }
        let event = event.map_err(unreadable)?;
        depth +=
            i32::from(matches!(event, Event::Start(_))) - i32::from(matches!(event, Event::End(_)));
        open_text.take_if(|opened_at| depth < *opened_at);
        let opens_text =
            matches!(&event, Event::Start(it) if ["c", "si"].contains(&it.local_name().as_ref()));
        match event {
            _ if depth > DEEPEST => return Err(unreadable("it is nested too deeply")),
            Event::Start(element) | Event::Empty(element) => {
                if open_text.is_none() && PIECES.contains(&element.local_name().as_ref()) {
                    reader.get_mut().get_mut().set_limit(LONGEST_PIECE);
                }
                open_text = open_text.or(opens_text.then_some(depth));
                visit(&element)?;
            }
            Event::Eof => return Ok(reader.buffer_position() as usize),
            _ => {}
        }
        buffer.clear();
    }
}

pub fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|it| it.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into_owned())
}
