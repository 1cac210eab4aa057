//! Lists the languages in `words/`, so that a new one needs only its file.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=words");
    let mut languages = Vec::new();
    for file in fs::read_dir(fs::canonicalize("words")?)? {
        let path = file?.path();
        if let Some(tag) =
            path.file_stem().filter(|_| path.extension().is_some_and(|it| it == "ftl"))
        {
            languages.push(format!("({tag:?}, include_str!({path:?}))"));
        }
    }
    languages.sort();
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out).join("languages.rs"), format!("&[{}]", languages.join(", ")))
}
