//! The manual says only what the code bears out.

use std::path::Path;

use strum::IntoEnumIterator;

use crate::prelude::*;

/// The text of each file under `folder` with one of these extensions, but for what is built.
fn texts(folder: &Path, extensions: &[&str]) -> Vec<(String, String)> {
    let read =
        |entry: std::fs::DirEntry| match (entry.path(), entry.file_name().into_string().unwrap()) {
            (_, name)
                if name.starts_with('.')
                    || ["target", "dist", "node_modules", "generated"]
                        .contains(&name.to_lowercase().as_str()) =>
            {
                vec![]
            }
            (path, _) if path.is_dir() => texts(&path, extensions),
            (path, name) if extensions.iter().any(|it| name.ends_with(it)) => {
                vec![(path.display().to_string(), std::fs::read_to_string(path).unwrap())]
            }
            _ => vec![],
        };
    std::fs::read_dir(folder).unwrap().flatten().flat_map(read).collect()
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn source(extension: &str) -> String {
    texts(root(), &[extension]).into_iter().map(|(_, text)| text).collect()
}

fn page(name: &str) -> String {
    std::fs::read_to_string(root().join("docs").join(name)).unwrap()
}

/// The lines of `text`, each without its indentation.
fn unindented(text: &str) -> String {
    text.lines().flat_map(|line| ["\n", line.trim()]).chain(["\n"]).collect()
}

#[test]
fn every_snippet_is_one_unbroken_passage_of_code_that_is_compiled() {
    let (mut checked, mut strays) = (0, Vec::new());
    for (language, extension) in [("swift", ".swift"), ("kotlin", ".kt"), ("rust", ".rs")] {
        let sources = texts(root(), &[extension]);
        let sources = Vec::from_iter(sources.iter().map(|(_, text)| unindented(text)));
        for (file, text) in texts(root(), &[".md"]) {
            for rest in text.split(&format!("```{language}\n")).skip(1) {
                let snippet = unindented(rest.split("```").next().unwrap());
                if !sources.iter().any(|source| source.contains(&snippet)) {
                    strays.push(format!("{file}:{snippet}"));
                }
                checked += 1;
            }
        }
    }
    assert!(strays.is_empty(), "no source has these whole:\n{}", strays.join("\n"));
    assert!(checked >= 20);
}

/// The anchor of each heading, as GitHub makes them.
fn anchors(page: &str) -> Vec<String> {
    let is_kept = |it: &char| it.is_alphanumeric() || " -_".contains(*it);
    let headings =
        page.lines().filter(|it| it.starts_with('#')).map(|it| it.trim_start_matches('#').trim());
    headings
        .map(|it| String::from_iter(it.to_lowercase().chars().filter(is_kept)).replace(' ', "-"))
        .collect()
}

#[test]
fn every_link_between_pages_leads_to_a_file_and_a_heading_that_exist() {
    let mut broken = Vec::new();
    for (file, text) in texts(root(), &[".md"]) {
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|it| !it.contains("://")) {
            let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if path.is_empty() {
                file.clone().into()
            } else {
                Path::new(&file).with_file_name(path)
            };
            let has_heading = || {
                std::fs::read_to_string(&target)
                    .is_ok_and(|it| anchors(&it).contains(&anchor.into()))
            };
            if !target.exists() || !(anchor.is_empty() || has_heading()) {
                broken.push(format!("{file}: {link}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_source_file_that_a_page_names_exists() {
    for (file, text) in texts(root(), &[".md"]) {
        let quoted = text.split('`').skip(1).step_by(2);
        for path in
            quoted.filter(|it| it.ends_with(".rs") && it.contains("src/") && !it.contains(' '))
        {
            assert!(root().join(path).exists(), "{file} names {path}");
        }
    }
}

#[test]
fn the_rules_page_has_every_rule_and_names_only_tests_that_exist() {
    let rules = page("rules.md");
    let source = source(".rs");
    for rule in Rule::iter().filter(|rule| *rule != Rule::Unknown) {
        assert!(rules.contains(&format!("`{rule}`")), "{rule} is missing");
    }
    let last_cells = rules.lines().filter_map(|line| line.strip_suffix('|')?.rsplit('|').next());
    let tests: Vec<_> = last_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    assert!(tests.len() > 50);
    for test in tests {
        assert!(source.contains(&format!("fn {test}(")), "there is no test {test}");
    }
}

#[test]
fn the_errors_page_has_every_code() {
    let errors = page("states-and-errors.md");
    for code in MeanderError::iter().map(|error| error.code()) {
        assert!(errors.contains(&format!("`{code}`")), "{code} is missing");
    }
}

/// The calls of Rust's `Meander` and of both packages, each with whether a doc comment comes before it.
fn public_calls() -> Vec<(String, bool)> {
    let mut calls = Vec::new();
    for (folder, extension, starts) in [
        ("src/client", ".rs", &["pub fn ", "pub async fn "][..]),
        ("bindings/swift/Sources", ".swift", &["public func ", "public static func "]),
        ("bindings/kotlin/src/main", ".kt", &["fun ", "suspend fun "]),
    ] {
        for (_, text) in texts(&root().join(folder), &[extension])
            .iter()
            .filter(|(file, _)| !file.ends_with("ffi.rs"))
        {
            let (mut is_documented, mut is_hidden) = (false, false);
            for line in text.lines() {
                if line.starts_with(char::is_alphabetic) {
                    is_hidden = line.starts_with("internal ") || line.starts_with("private ");
                }
                let line = line.trim();
                if let Some(rest) = starts
                    .iter()
                    .find_map(|it| line.strip_prefix(it))
                    .filter(|_| !is_hidden && !line.contains("interface "))
                {
                    let name = rest.split(['(', '<']).next().unwrap().rsplit('.').next().unwrap();
                    calls.push((name.to_owned(), is_documented));
                }
                if !line.starts_with(['#', '@']) {
                    is_documented = line.starts_with("///") || line.ends_with("*/");
                }
            }
        }
    }
    calls
}

#[test]
fn every_public_call_has_a_doc_and_a_place_in_the_guide() {
    let guide = ["guide.md", "ios.md", "android.md"].map(page).concat().to_lowercase();
    let code: String = guide.split('`').skip(1).step_by(2).collect::<Vec<_>>().join(" ");
    let named: Vec<_> = code.split(|c: char| !c.is_alphanumeric()).collect();
    let calls = public_calls();
    assert!(calls.len() > 120);
    let lacking: Vec<_> = calls
        .iter()
        .filter(|(name, is_documented)| {
            !is_documented || !named.contains(&name.replace('_', "").to_lowercase().as_str())
        })
        .collect();
    assert!(lacking.is_empty(), "{lacking:?}");
}
