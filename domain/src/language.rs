//! Every sentence that a person reads. They are in `words/`, in a Fluent file for each language.

use std::collections::HashMap;
use std::sync::OnceLock;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource};
use fluent_syntax::ast::Entry;
use miniz_oxide::inflate::decompress_to_vec;
use serde_json::Value;

/// Each language's tag, and its file deflated.
const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/languages.rs"));

/// A person can choose these before they have a file. They read Bokmål until then.
const SAMI: [&str; 3] = ["se", "smj", "sma"];

/// The language of a tag such as `nb`, `no`, `nb_NO` or `en-GB`, if a person can choose it.
pub(crate) fn supported(tag: &str) -> Option<&'static str> {
    let tag = tag.trim().to_lowercase();
    match tag.split(['-', '_', '.']).next()? {
        "no" => Some("nb"),
        named => Language::all().map(Language::tag).chain(SAMI).find(|it| *it == named),
    }
}

/// A language that has a file.
#[derive(Clone, Copy, PartialEq)]
pub struct Language(usize);

impl Language {
    /// Every one.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..FILES.len()).map(Self)
    }

    /// What a reader of `tag` is given, if they can choose that language.
    pub fn find(tag: &str) -> Option<Self> {
        Self::tagged(supported(tag)?).or(Self::tagged("nb"))
    }

    /// The same, or else English.
    pub fn of(tag: &str) -> Self {
        Self::find(tag).or(Self::tagged("en")).unwrap_or(Self(0))
    }

    fn tagged(tag: &str) -> Option<Self> {
        Self::all().find(|it| it.tag() == tag)
    }

    /// Its BCP 47 tag.
    pub fn tag(self) -> &'static str {
        FILES[self.0].0
    }

    /// A message that has no values.
    pub fn say(self, id: &'static str) -> &'static str {
        self.catalogue().texts.get(id).map_or(id, String::as_str)
    }

    /// A message, with its `values`. They stay text, whatever they hold.
    pub fn say_with(self, id: &str, values: &[(&str, &dyn ToString)]) -> String {
        let values = values.iter().map(|(name, value)| (*name, value.to_string()));
        format(&self.catalogue().bundle, id, &values.collect()).unwrap_or_else(|| id.to_owned())
    }

    /// The same with the fields of a JSON object as its values.
    pub fn say_with_fields(self, id: &str, object: &Value) -> Option<String> {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let values = object.as_object()?.iter().map(|(name, value)| (name.as_str(), text(value)));
        format(&self.catalogue().bundle, id, &values.collect())
    }

    fn catalogue(self) -> &'static Catalogue {
        static ALL: [OnceLock<Catalogue>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
        ALL[self.0].get_or_init(|| Catalogue::parse(FILES[self.0]))
    }
}

struct Catalogue {
    bundle: FluentBundle<FluentResource>,
    /// Each message, as it reads with no values.
    texts: HashMap<String, String>,
}

impl Catalogue {
    fn parse((tag, deflated): (&str, &[u8])) -> Self {
        // A test refuses a file with a fault, so none is handled here.
        let source =
            String::from_utf8(decompress_to_vec(deflated).unwrap_or_default()).unwrap_or_default();
        let resource = FluentResource::try_new(source).unwrap_or_else(|(it, _)| it);
        let id_of = |entry: &Entry<&str>| match entry {
            Entry::Message(message) => Some(message.id.name.to_owned()),
            _ => None,
        };
        let ids: Vec<String> = resource.entries().filter_map(id_of).collect();
        let mut bundle = FluentBundle::new_concurrent(tag.parse().into_iter().collect());
        // The marks that set a value apart for right-to-left scripts show as boxes in some mail programs.
        bundle.set_use_isolating(false);
        bundle.add_resource_overriding(resource);
        let text = |id: String| Some((id.clone(), format(&bundle, &id, &FluentArgs::new())?));
        Self { texts: ids.into_iter().filter_map(text).collect(), bundle }
    }
}

/// A long message is wrapped in its file. Only a blank line there is a break for the reader.
fn format(bundle: &FluentBundle<FluentResource>, id: &str, values: &FluentArgs) -> Option<String> {
    let text =
        bundle.format_pattern(bundle.get_message(id)?.value()?, Some(values), &mut Vec::new());
    Some(Vec::from_iter(text.split("\n\n").map(|it| it.replace('\n', " "))).join("\n\n"))
}
