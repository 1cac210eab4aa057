//! Reads a crate's source, and follows each path in it to the file that defines the name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, UseTree, Visibility};

/// A module's or an item's path. A file's is from the crate's root, which is the empty one.
pub type Name = Vec<String>;

#[derive(Default)]
struct File {
    is_folder: bool,
    defines: BTreeSet<String>,
    uses: BTreeMap<String, Name>,
    globs: Vec<Name>,
    mentions: Vec<Name>,
    /// The same, but for what it only exports again.
    needs: Vec<Name>,
    /// The types that it adds methods to.
    extends: Vec<Name>,
}

#[derive(Default)]
pub struct Crate(BTreeMap<Name, File>);

impl Crate {
    pub fn read(folder: &Path) -> Self {
        let mut source = Self::default();
        source.read_folder(folder, &[]);
        source
    }

    fn read_folder(&mut self, folder: &Path, module: &[String]) {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
            let is_folder = ["lib", "main", "mod"].contains(&stem.as_str());
            let name = if is_folder { module.to_vec() } else { [module, &[stem]].concat() };
            if path.is_dir() {
                self.read_folder(&path, &name);
            } else if path.extension().is_some_and(|it| it == "rs") {
                let mut file = File { is_folder, ..File::default() };
                for item in syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap().items
                {
                    let known = file.mentions.len();
                    file.read_item(&item);
                    if !matches!(&item, Item::Use(it) if !matches!(it.vis, Visibility::Inherited)) {
                        file.needs.extend_from_slice(&file.mentions[known..]);
                    }
                }
                self.0.insert(name, file);
            }
        }
    }

    /// Each file with each other file that it names something of.
    pub fn imports(&self) -> BTreeSet<(Name, Name)> {
        self.links(|file| &file.mentions)
    }

    /// The same without the re-exports, by which a folder shows its files' items.
    pub fn needs(&self) -> BTreeSet<(Name, Name)> {
        self.links(|file| &file.needs)
    }

    /// Each file that adds methods to a type of another folder, with that type's file.
    pub fn methods_on_other_folders(&self) -> Vec<(Name, Name)> {
        let folder =
            |name: &Name| name[..name.len() - usize::from(!self.0[name].is_folder)].to_vec();
        let links = self.links(|file| &file.extends).into_iter();
        links.filter(|(from, to)| folder(from) != folder(to)).collect()
    }

    fn links(&self, paths: impl Fn(&File) -> &Vec<Name>) -> BTreeSet<(Name, Name)> {
        let mut links = BTreeSet::new();
        for (name, file) in &self.0 {
            let targets = paths(file).iter().filter_map(|path| self.resolve(name, path));
            links.extend(targets.filter(|to| to != name).map(|to| (name.clone(), to)));
        }
        links
    }

    /// The file that `path` leads to from `module`, unless it leads out of the crate.
    fn resolve(&self, module: &[String], path: &[String]) -> Option<Name> {
        let Some((first, rest)) = path.split_first() else { return Some(module.to_vec()) };
        let file = &self.0[module];
        let child = [module, std::slice::from_ref(first)].concat();
        match first.as_str() {
            "crate" => self.resolve(&[], rest),
            "self" => self.resolve(module, rest),
            "super" => self.resolve(module.split_last()?.1, rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            _ if file.defines.contains(first) => Some(module.to_vec()),
            _ => match file.uses.get(first) {
                Some(used) if used[0] != *first => self.resolve(module, &[used, rest].concat()),
                Some(_) => None,
                None => file.globs.iter().find_map(|glob| {
                    let inner = [module, glob].concat();
                    self.0.get(&inner)?.defines.contains(first).then_some(inner)
                }),
            },
        }
    }
}

impl File {
    fn read_item(&mut self, item: &Item) {
        let defined = match item {
            Item::Use(it) => return self.read_use(&it.tree, Vec::new()),
            // A declaration, or a file's own tests.
            Item::Mod(_) => return,
            Item::Impl(it) if it.trait_.is_none() => {
                self.extends.extend(paths(it.self_ty.to_token_stream()).into_iter().take(1));
                None
            }
            Item::Const(it) => Some(&it.ident),
            Item::Enum(it) => Some(&it.ident),
            Item::Fn(it) => Some(&it.sig.ident),
            Item::Macro(it) => it.ident.as_ref(),
            Item::Static(it) => Some(&it.ident),
            Item::Struct(it) => Some(&it.ident),
            Item::Trait(it) => Some(&it.ident),
            Item::Type(it) => Some(&it.ident),
            _ => None,
        };
        self.defines.extend(defined.map(ToString::to_string));
        self.mentions
            .extend(paths(item.to_token_stream()).into_iter().filter(|path| path.len() > 1));
    }

    fn read_use(&mut self, tree: &UseTree, mut path: Name) {
        let (name, alias) = match tree {
            UseTree::Path(it) => {
                path.push(it.ident.to_string());
                return self.read_use(&it.tree, path);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.read_use(tree, path.clone());
                }
                return;
            }
            UseTree::Glob(_) => {
                self.mentions.push(path.clone());
                return self.globs.push(path);
            }
            UseTree::Name(it) => (&it.ident, None),
            UseTree::Rename(it) => (&it.ident, Some(it.rename.to_string())),
        };
        if name != "self" {
            path.push(name.to_string());
        }
        self.mentions.push(path.clone());
        self.uses.insert(alias.unwrap_or_else(|| path.last().unwrap().clone()), path);
    }
}

/// Every run of names joined by `::`. Tokens are read, so that a macro's arguments count too.
fn paths(tokens: TokenStream) -> Vec<Name> {
    let mut found: Vec<Name> = Vec::new();
    let mut colons = 0;
    for token in tokens {
        match (&token, found.last_mut()) {
            (TokenTree::Ident(name), Some(path)) if colons == 2 => path.push(name.to_string()),
            (TokenTree::Ident(name), _) => found.push(vec![name.to_string()]),
            (TokenTree::Group(group), _) => found.extend(paths(group.stream())),
            _ => {}
        }
        colons = if token.to_string() == ":" { colons + 1 } else { 0 };
    }
    found
}
