//! The layout of `src/`: a folder imports only from those below it, and no files import each other
//! in a circle.
//!
//! An import is any path that begins with `crate`, `super` or `self`. It is followed through
//! re-exports to the file that defines the name. Unit tests may import what they like.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::project;

/// From the bottom up. The modules of one layer do not import each other either.
const LAYERS: [&[&str]; 13] = [
    &["budget", "choices", "id"],
    &["components", "partition"],
    &["term"],
    &["automaton"],
    &["kernel"],
    &["completion"],
    &["analysis"],
    &["syntax"],
    &["ocaml"],
    &["report"],
    &["notebook"],
    &["session"],
    &["library"],
];

/// The path of a module or of an item, from the root of the crate.
type Name = Vec<String>;

#[derive(Default)]
struct File {
    /// The paths that it mentions, but for those that it only passes on.
    imports: Vec<Name>,
    /// What each name that it passes on stands for.
    exports: BTreeMap<String, Name>,
}

/// The words and marks of a file's code, without its comments and its tests.
fn tokens(text: &str) -> Vec<&str> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut tokens = Vec::new();
    for mut rest in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let length = if rest.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            tokens.extend((!first.is_whitespace()).then(|| &rest[..length]));
            rest = &rest[length..];
        }
    }
    tokens
}

/// Reads a tree of paths such as `a::{b, c::d as e}`, each with the name that it gets.
fn read_tree(tokens: &mut &[&str], mut path: Name, found: &mut Vec<(String, Name)>) {
    while let Some((&token, rest)) = tokens.split_first() {
        *tokens = rest;
        match token {
            "{" => {
                while tokens[0] != "}" {
                    read_tree(tokens, path.clone(), found);
                    *tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
                }
                *tokens = &tokens[1..];
                return;
            }
            "crate" => path.clear(),
            "super" => _ = path.pop(),
            "self" => {}
            _ => path.push(token.into()),
        }
        match **tokens {
            ["::", ..] => *tokens = &tokens[1..],
            ["as", name, ..] => {
                *tokens = &tokens[2..];
                return found.push((name.into(), path));
            }
            _ => return found.push((path.last().cloned().unwrap_or_default(), path)),
        }
    }
}

fn read_file(module: &Name, text: &str, modules: &BTreeSet<Name>) -> File {
    let (all, mut file) = (tokens(text), File::default());
    let (mut rest, is_root) = (&all[..], module.is_empty());
    while !rest.is_empty() {
        let before = &all[..all.len() - rest.len()];
        let is_path =
            matches!(rest, ["crate" | "super" | "self", "::", ..]) && !before.ends_with(&["in"]);
        // A module that was imported by name, as in `ocaml::load`, leads to a file of its own.
        if let [module, "::", name, ..] = *rest
            && !before.ends_with(&["::"])
            && let Some(path) = file.exports.get(module)
        {
            file.imports.push([&path[..], &[name.into()]].concat());
        }
        if !(is_path || is_root && before.ends_with(&["use"])) {
            rest = &rest[1..];
            continue;
        }
        let mut found = Vec::new();
        read_tree(&mut rest, module.clone(), &mut found);
        file.exports.extend(found.iter().filter(|_| before.ends_with(&["use"])).cloned());
        if !matches!(before, [.., "pub" | ")", "use"]) {
            // A module's name alone imports nothing of it.
            let is_item = |path: &Name| !before.ends_with(&["use"]) || !modules.contains(path);
            file.imports.extend(found.into_iter().map(|(_, path)| path).filter(is_item));
        }
    }
    file
}

fn read_folder(folder: &Path, module: &Name, files: &mut BTreeMap<Name, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let inner = [&module[..], &[stem.into()]].concat();
        match stem {
            "main" | "shell" if module.is_empty() => {}
            "tests" | "fixture" => {}
            _ if path.is_dir() => read_folder(&path, &inner, files),
            _ if path.extension().is_some_and(|it| it == "rs") => {
                let own = if ["mod", "lib"].contains(&stem) { module.clone() } else { inner };
                files.insert(own, std::fs::read_to_string(&path).unwrap());
            }
            _ => {}
        }
    }
}

/// The files that each file imports.
struct Imports(BTreeMap<Name, BTreeSet<Name>>);

impl Imports {
    fn of(texts: &BTreeMap<Name, String>) -> Self {
        let modules = texts.keys().cloned().collect();
        let files =
            texts.iter().map(|(name, text)| (name.clone(), read_file(name, text, &modules)));
        let files = BTreeMap::from_iter(files);
        let home = |path: &Name| {
            let mut path = path.clone();
            loop {
                let length = (0..=path.len()).rfind(|&at| files.contains_key(&path[..at])).unwrap();
                match path.get(length).and_then(|name| files[&path[..length]].exports.get(name)) {
                    Some(target) => path = [target, &path[length + 1..]].concat(),
                    None => return path[..length].to_vec(),
                }
            }
        };
        let imports = |(name, file): (&Name, &File)| {
            (name.clone(), file.imports.iter().map(home).filter(|it| it != name).collect())
        };
        Self(files.iter().map(imports).collect())
    }

    fn against_the_layers(&self) -> Vec<String> {
        let layer = |name: &Name| {
            let has = |layer: &&[&str]| name.first().is_some_and(|top| layer.contains(&&**top));
            LAYERS.iter().position(has).unwrap_or_else(|| panic!("{name:?} is in no layer"))
        };
        let all = self.0.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
        let wrong = all.filter(|(from, to)| from.first() != to.first() && layer(from) <= layer(to));
        wrong.map(|(from, to)| format!("{} imports {}", from.join("/"), to.join("/"))).collect()
    }

    /// Each set of files that lead to each other.
    fn circles(&self) -> BTreeSet<Vec<String>> {
        let reached = BTreeMap::from_iter(self.0.iter().map(|(name, direct)| {
            let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(direct));
            while let Some(next) = pending.pop() {
                if seen.insert(next) {
                    pending.extend(&self.0[next]);
                }
            }
            (name, seen)
        }));
        let circle = |(&name, all): (&&Name, &BTreeSet<&Name>)| {
            Vec::from_iter(
                all.iter().filter(|&it| reached[it].contains(name)).map(|it| it.join("/")),
            )
        };
        reached.iter().map(circle).filter(|circle| !circle.is_empty()).collect()
    }
}

fn imports_of_src() -> Imports {
    let mut files = BTreeMap::new();
    read_folder(&project("src"), &Name::new(), &mut files);
    assert!(files.len() > 300);
    Imports::of(&files)
}

/// The kernel is a layer, so this also keeps completion and the searches out of it.
#[test]
fn no_import_goes_against_the_layers() {
    assert_eq!(imports_of_src().against_the_layers(), [""; 0]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    assert_eq!(imports_of_src().circles(), BTreeSet::new());
}

#[test]
fn a_wrong_import_and_a_circle_are_seen_through_re_exports() {
    let sources = [
        ("", "pub use analysis::Search;"),
        ("analysis", "mod race; pub(crate) use self::race::{Race as Search};"),
        ("analysis/race", "use crate::kernel::{self, proof}; type Race = proof::Proof;"),
        ("kernel", "// use crate::analysis;"),
        ("kernel/proof", "fn f() { crate::Search::new(); }"),
    ];
    let files = sources.map(|(path, text)| {
        (Name::from_iter(path.split_terminator('/').map(String::from)), text.to_owned())
    });
    let imports = Imports::of(&files.into());
    assert_eq!(imports.against_the_layers(), ["kernel/proof imports analysis/race"]);
    assert_eq!(imports.circles(), [vec!["analysis/race".into(), "kernel/proof".into()]].into());
}
