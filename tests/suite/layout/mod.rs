//! Imports point one way.

mod source;

use std::collections::BTreeSet;
use std::path::Path;

use source::{Crate, Name};

const CRATES: [&str; 7] =
    ["src", "server/src", "domain/src", "roster/src", "cli/src", "tests/src", "benches/src"];

fn read(folder: &str) -> Crate {
    Crate::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder))
}

fn shown(links: impl IntoIterator<Item = (Name, Name)>) -> Vec<String> {
    links
        .into_iter()
        .map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::")))
        .collect()
}

/// The imports that are part of a circle, those between a module and its own children aside.
fn in_circles(mut imports: BTreeSet<(Name, Name)>) -> Vec<String> {
    imports.retain(|(from, to)| !from.starts_with(to) && !to.starts_with(from));
    let leads_to = |start: &Name, goal: &Name| {
        let mut reached = BTreeSet::new();
        let mut next = vec![start];
        while let Some(name) = next.pop() {
            if reached.insert(name) {
                let onwards = imports.range((name.clone(), Name::new())..);
                next.extend(onwards.take_while(|(from, _)| from == name).map(|(_, to)| to));
            }
        }
        reached.contains(goal)
    };
    shown(imports.iter().filter(|(from, to)| leads_to(to, from)).cloned())
}

fn top_level(imports: BTreeSet<(Name, Name)>) -> BTreeSet<(Name, Name)> {
    let top = |name: Name| name.into_iter().take(1).collect();
    imports.into_iter().map(|(from, to)| (top(from), top(to))).collect()
}

#[test]
fn no_two_modules_or_files_of_a_crate_import_each_other() {
    let mut circles = Vec::new();
    for folder in CRATES {
        let imports = read(folder).imports();
        assert!(!imports.is_empty(), "no import was read in {folder}");
        circles.extend(in_circles(top_level(imports.clone())));
        circles.extend(in_circles(imports));
    }
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn no_module_and_its_own_child_need_each_other() {
    let mut both_ways = Vec::new();
    for needs in CRATES.map(|folder| read(folder).needs()) {
        let is_mutual = |(from, to): &&(Name, Name)| {
            to.starts_with(from) && needs.contains(&(to.clone(), from.clone()))
        };
        // A store's transaction is one type, with methods in each file of its folder.
        both_ways
            .extend(needs.iter().filter(is_mutual).filter(|(from, _)| from != &["store"]).cloned());
    }
    assert_eq!(shown(both_ways), [""; 0]);
}

#[test]
fn no_line_of_rust_is_over_120_characters() {
    fn long_lines(path: &Path) -> Vec<String> {
        if path.is_dir() {
            return path
                .read_dir()
                .unwrap()
                .flat_map(|it| long_lines(&it.unwrap().path()))
                .collect();
        }
        let is_rust = path.extension().is_some_and(|it| it == "rs");
        let text = if is_rust { std::fs::read_to_string(path).unwrap() } else { String::new() };
        let long = (1..).zip(text.lines()).filter(|(_, line)| line.chars().count() > 120);
        long.map(|(number, _)| format!("{}:{number}", path.display())).collect()
    }
    let folders = CRATES.into_iter().chain(["tests/suite", "cli/tests"]);
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    assert_eq!(Vec::from_iter(folders.flat_map(|it| long_lines(&root.join(it)))), [""; 0]);
}

#[test]
fn no_file_adds_methods_to_another_folders_type() {
    let strays =
        shown(CRATES.into_iter().flat_map(|folder| read(folder).methods_on_other_folders()));
    assert!(strays.is_empty(), "{strays:#?}");
}

#[test]
fn only_the_servers_store_reaches_the_database_and_no_route_page_or_job_reaches_the_store() {
    let is_forbidden = |from: &str, to: &str| match (from, to) {
        ("db", _) => to != "db" && to != "error",
        (_, "db") => from != "store",
        (
            "routes" | "portal" | "pages" | "jobs" | "operator",
            "store" | "auth" | "federation" | "notify",
        ) => true,
        _ => false,
    };
    let imports = read("server/src").imports().into_iter();
    let forbidden = shown(imports.filter(|(from, to)| {
        from.first().zip(to.first()).is_some_and(|(from, to)| is_forbidden(from, to))
    }));
    assert!(forbidden.is_empty(), "{forbidden:#?}");
}
