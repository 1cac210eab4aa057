//! Lists the languages in `words/`, so that a new one needs only its file.

use std::path::Path;
use std::{env, fs, io};

use miniz_oxide::deflate::compress_to_vec;

/// The line in each file after which the messages are only for the server.
const SERVER_PART: &str = "### Only on the server";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=words");
    let mut languages = Vec::new();
    for file in fs::read_dir(fs::canonicalize("words")?)? {
        let path = file?.path();
        if let Some(tag) =
            path.file_stem().filter(|_| path.extension().is_some_and(|it| it == "ftl"))
        {
            let mut text = fs::read_to_string(&path)?;
            if env::var_os("CARGO_FEATURE_SERVER_WORDS").is_none() {
                text.truncate(text.find(SERVER_PART).unwrap_or(text.len()));
            }
            let messages = text.split_inclusive('\n').filter(|line| !line.starts_with('#'));
            // Deflated, as the phone library has a limit to its size.
            let deflated = compress_to_vec(String::from_iter(messages).as_bytes(), 10);
            languages.push(format!("({tag:?}, &{deflated:?})"));
        }
    }
    languages.sort();
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out).join("languages.rs"), format!("&[{}]", languages.join(", ")))
}
