//! The input that costs each route the most, within its limits.

use meander_domain::Limit;
use meander_tests::bulky;
use serde_json::{Value, json};

pub const FORM: &str = "application/x-www-form-urlencoded";
/// What is left of a request beside the names of its fields.
const FILLING: usize = Limit::Request.most() - 200;
const ROWS: usize = Limit::RosterRows.most();

pub struct Input {
    pub name: &'static str,
    pub is_file: bool,
    /// The callers take these in turn.
    pub bodies: Box<dyn Fn() -> Vec<Vec<u8>>>,
}

fn input<B: Into<Vec<u8>>>(name: &'static str, body: impl Fn() -> B + 'static) -> Input {
    Input { name, is_file: false, bodies: Box::new(move || vec![body().into()]) }
}

pub fn for_api(pattern: &str, media_type: &str, schema: &Value) -> Vec<Input> {
    match media_type {
        FORM => forms(),
        _ if pattern.ends_with("/avatar") => pictures(),
        _ if pattern.ends_with("/import") => imports(),
        _ => json(schema),
    }
}

pub fn for_portal(pattern: &str) -> Vec<Input> {
    let files = if pattern.ends_with("/import") { rosters() } else { Vec::new() };
    forms().into_iter().chain(files.into_iter().map(|it| Input { is_file: true, ..it })).collect()
}

fn forms() -> Vec<Input> {
    // A page shows a refused form again, with six characters for a quote.
    let quotes = || {
        ["email", "name", "link", "reason"]
            .map(|it| format!("{it}={}&", "\"".repeat(FILLING / 4)))
            .concat()
    };
    vec![input("many fields", || "a&".repeat(FILLING / 2)), input("long fields", quotes)]
}

/// Each field in turn, as an object and as a list of them.
fn json(schema: &Value) -> Vec<Input> {
    let fields = schema["properties"].as_object().into_iter().flat_map(|it| it.keys().cloned());
    let fields: Vec<_> = fields.chain(["kind".to_owned()]).collect();
    let in_each = |name, values: fn() -> Vec<String>| {
        let fields = fields.clone();
        let with =
            |field: &String, value: &String| format!(r#"{{"{field}":{value}}}"#).into_bytes();
        let bodies = move || {
            values().iter().flat_map(|value| fields.iter().map(move |it| with(it, value))).collect()
        };
        Input { name, is_file: false, bodies: Box::new(bodies) }
    };
    let objects = || {
        let nested = format!("{}0{},", r#"{"":"#.repeat(12), "}".repeat(12));
        let object = format!(r#"{{"a":[{}0]}}"#, nested.repeat(FILLING / nested.len()));
        vec![format!(r#"[{{"command":{object}}}]"#), object]
    };
    // An error quotes this character as six.
    vec![
        in_each("many objects", objects),
        in_each("a long string", || vec![json!("\u{7f}".repeat(FILLING)).to_string()]),
    ]
}

fn pictures() -> Vec<Input> {
    let padded = |mut picture: Vec<u8>| {
        picture.resize(Limit::AvatarBytes.most(), 0);
        picture
    };
    vec![
        input("a PNG of 49,000,000 by 1", || bulky::png(49_000_000, 1, 8, 1)),
        input("a 52-megapixel PNG", move || padded(bulky::png(10_400, 5000, 8, 5000))),
        input("a 64-megapixel JPEG", move || padded(baseline(9248, 6936))),
        input("a 20-megapixel progressive JPEG", move || padded(progressive_cmyk(5000, 4000))),
    ]
}

fn segment(marker: u8, data: &[u8]) -> Vec<u8> {
    [&[0xff, marker][..], &(data.len() as u16 + 2).to_be_bytes(), data].concat()
}

/// All grey, as a camera would write it. Each block is two bits: no difference from the last, and its end.
fn baseline(width: u16, height: u16) -> Vec<u8> {
    let components = [3, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0];
    [
        vec![0xff, 0xd8],
        segment(0xdb, &[&[0][..], &[1; 64]].concat()),
        segment(
            0xc0,
            &[&[8][..], &height.to_be_bytes(), &width.to_be_bytes(), &components].concat(),
        ),
        segment(0xc4, &[&[0, 1][..], &[0; 16]].concat()),
        segment(0xc4, &[&[0x10, 1][..], &[0; 16]].concat()),
        segment(0xda, &[3, 1, 0, 2, 0, 3, 0, 0, 63, 0]),
        vec![0; usize::from(width) * usize::from(height) / 80],
        vec![0xff, 0xd9],
    ]
    .concat()
}

/// All grey: one scan, in which each block's difference from the last is nothing.
fn progressive_cmyk(width: u16, height: u16) -> Vec<u8> {
    let components: Vec<u8> = (1..=4).flat_map(|id| [id, 0x11, 0]).collect();
    [
        vec![0xff, 0xd8],
        segment(0xdb, &[&[0][..], &[1; 64]].concat()),
        segment(
            0xc2,
            &[&[8][..], &height.to_be_bytes(), &width.to_be_bytes(), &[4], &components].concat(),
        ),
        segment(0xc4, &[&[0, 1][..], &[0; 16]].concat()),
        segment(0xda, &[4, 1, 0, 2, 0, 3, 0, 4, 0, 0, 0, 0]),
        vec![0; usize::from(width) * usize::from(height) / 128],
        vec![0xff, 0xd9],
    ]
    .concat()
}

/// As long as the limit on a roster's text lets each of the most rows be. An address is held most often.
fn person(number: usize) -> [String; 3] {
    let domain = format!("{0}.{0}.example.org", "d".repeat(42));
    [format!("{number:060}@{domain}"), "Kari".to_owned(), "Berg".to_owned()]
}

fn imports() -> Vec<Input> {
    let rows = |dry_run: bool| {
        let row = |[email, first, last]: [String; 3]| {
            format!(r#"{{"email":"{email}","first_name":"{first}","last_name":"{last}"}}"#)
        };
        let rows: Vec<_> = (0..ROWS).map(person).map(row).collect();
        format!(r#"{{"dry_run":{dry_run},"update":true,"rows":[{}]}}"#, rows.join(","))
    };
    vec![
        input("200,000 long rows", move || rows(true)),
        input("one long string", || json!({ "dry_run": "\u{7f}".repeat(63 << 20) }).to_string()),
    ]
}

fn rosters() -> Vec<Input> {
    let header = "E-post;Fornavn;Etternavn;Merknad\n";
    let padding = "x".repeat(90);
    let lines = move || {
        (0..ROWS).map(|it| format!("{};{padding}\n", person(it).join(";"))).collect::<String>()
    };
    let cell = |text: &str| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let workbook = move || {
        let row = |cells: [String; 3]| format!("<row>{}</row>", cells.map(|it| cell(&it)).concat());
        let rows: String = [["E-post", "Fornavn", "Etternavn"].map(String::from)]
            .into_iter()
            .chain((0..ROWS).map(person))
            .map(row)
            .collect();
        bulky::workbook(
            &[(&format!("<si><t>{}</t></si>", "a".repeat(30_000)), 3400)],
            &[(&rows, 1)],
        )
    };
    vec![
        input("200,000 long lines", move || format!("{header}{}", lines())),
        input("50 MB in an old encoding", || vec![0x80; Limit::RosterBytes.most()]),
        input("a workbook with 100 MB of strings", workbook),
        input("a workbook with one 500 MB string", || {
            bulky::workbook(&[("<si><t>", 1), (&"a".repeat(1 << 20), 500), ("</t></si>", 1)], &[])
        }),
    ]
}
