//! The catalogue, and the language that a reader gets.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use fluent_syntax::ast::{Entry, Expression, InlineExpression, PatternElement};
use meander_domain::Language;

use crate::prelude::*;

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// Each message of a language, with the names of its values.
pub fn messages(language: Language) -> BTreeMap<String, BTreeSet<String>> {
    let file = in_project(&format!("domain/words/{}.ftl", language.tag()));
    let resource = fluent_syntax::parser::parse(std::fs::read_to_string(file).unwrap());
    let mut messages = BTreeMap::new();
    for entry in resource.map_err(|(_, faults)| faults).unwrap().body {
        let Entry::Message(message) = entry else { continue };
        let values = message.value.unwrap().elements.into_iter().filter_map(|it| match it {
            PatternElement::Placeable {
                expression: Expression::Inline(InlineExpression::VariableReference { id }),
            } => Some(id.name),
            _ => None,
        });
        let id = message.id.name;
        assert_eq!(messages.insert(id.clone(), values.collect()), None, "{id} stands twice");
    }
    messages
}

#[test]
fn every_language_has_every_message_with_the_same_values() {
    assert_eq!(Vec::from_iter(Language::all().map(Language::tag)), ["en", "nb", "nn"]);
    let english = messages(Language::of("en"));
    for language in Language::all() {
        let theirs = messages(language);
        let ids = english.keys().chain(theirs.keys());
        let differing = BTreeSet::from_iter(ids.filter(|id| english.get(*id) != theirs.get(*id)));
        assert!(differing.is_empty(), "{}: {differing:?}", language.tag());
    }
}

pub fn source_in(folder: &Path) -> String {
    let read = |path: PathBuf| match path.is_dir() {
        true => source_in(&path),
        false => std::fs::read_to_string(path).unwrap(),
    };
    std::fs::read_dir(folder).unwrap().map(|entry| read(entry.unwrap().path())).collect()
}

#[test]
fn every_message_that_the_code_names_is_in_the_catalogue() {
    let folders = ["src", "server/src", "domain/src", "cli/src"];
    let source = folders.map(|it| source_in(&in_project(it))).concat();
    let source: String = source.split_whitespace().collect();
    let mut named = BTreeSet::new();
    // Each call, and how many strings come before the id among its arguments.
    for (call, before) in [
        ("say(", 0),
        ("say_with(", 0),
        ("say_of(", 0),
        ("card(", 0),
        (".hint(", 0),
        ("Field::text(", 1),
    ] {
        let is_literal = |rest: &&str| rest.starts_with('"');
        let arguments =
            source.split(call).skip(1).filter(is_literal).filter_map(|it| it.split(')').next());
        named.extend(arguments.filter_map(|it| it.split('"').nth(1 + 2 * before)));
    }
    let english = messages(Language::of("en"));
    let missing = Vec::from_iter(named.iter().filter(|id| !english.contains_key(**id)));
    assert!(named.len() > 200 && missing.is_empty(), "of {}: {missing:?}", named.len());
}

#[test]
fn every_message_that_the_library_names_is_in_the_part_that_phones_link() {
    let source = source_in(&in_project("src")) + &source_in(&in_project("domain/src"));
    let named =
        Vec::from_iter(source.split(r#".say(""#).skip(1).filter_map(|it| it.split('"').next()));
    assert!(named.contains(&"cancel"));
    for language in Language::all() {
        let text =
            std::fs::read_to_string(in_project(&format!("domain/words/{}.ftl", language.tag())))
                .unwrap();
        let (linked, rest) = text.split_once("### Only on the server").unwrap();
        assert!(named.iter().all(|id| linked.contains(&format!("\n{id} ="))), "{}", language.tag());
        let kinds = ["error", "ended", "fault", "limit", "rule", "part", "push"];
        assert!(
            !kinds.iter().any(|kind| rest.contains(&format!("\n{kind}-"))),
            "{}",
            language.tag()
        );
    }
}

#[tokio::test]
async fn a_page_is_in_the_language_that_the_browser_likes_best_among_ours() -> TestResult {
    let world = World::start().await?;
    for (asked, given) in [
        ("nn-NO,nb;q=0.9,en;q=0.8", "nn"),
        ("de,en;q=0.3,no;q=0.7", "nb"),
        ("en-GB", "en"),
        ("se", "nb"),
        ("de", "nb"),
    ] {
        let request = world.http.get(world.url("/admin/sign-in")).header("accept-language", asked);
        let page = request.send().await?.text().await?;
        let label = Language::of(given).say("forgotten-your-password");
        assert!(
            page.contains(&format!(r#"<html lang="{given}">"#)) && page.contains(label),
            "{asked}"
        );
    }
    Ok(())
}

#[tokio::test]
async fn a_refusal_comes_as_data_and_is_worded_in_norwegian_with_no_english_detail() -> TestResult {
    let world = World::start().await?;
    world.association("Bergen").await?;
    let again =
        world.admin("POST", "/units", json!({ "name": "bergen", "kind": "association" })).await;
    let refusal = again.unwrap_err();
    assert_eq!(refusal.code(), "invalid_argument");
    for language in Language::all() {
        assert_eq!(refusal.sentence(language.tag()), language.say("problem-unit_name_taken"));
    }
    Ok(())
}
