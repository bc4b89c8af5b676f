//! What the prelude cannot say in OCaml: its operators, and the names that it does not model.

use std::sync::Arc;

use super::scope::{Entry, Gaps, Hides, Module, Operator, Skip, Structure, newer};
use crate::ocaml::core::Raises;
use crate::ocaml::syntax::tree::{Name, PRELUDE, Space};

/// Each line is a module, a feature and the names that need it, some marked with their kind.
const OUTSIDE: &str = include_str!("../prelude/outside.txt");

/// Modules of the prelude that programs cannot name.
const HELPERS: [&str; 4] = ["Binary", "Tree", "Fixed", "Formats"];

/// Libraries that give new meanings to the standard names when they are opened. The two with labels are
/// OCaml's own, and known to raise.
const REPLACEMENTS: [&str; 9] =
    ["Base", "Core", "Core_kernel", "Batteries", "Containers", "StdLabels", "MoreLabels", "Z", "Q"];

/// The function of the prelude that a primitive of the compiler is, as in `external succ : … = "%succint"`.
pub(super) fn primitive(symbol: &str) -> Option<&'static str> {
    let mut lines =
        include_str!("../prelude/primitives.txt").lines().filter_map(|line| line.split_once(" | "));
    lines.find(|(symbols, _)| symbols.split(' ').any(|it| it == symbol)).map(|(_, name)| name)
}

/// What a function of the prelude means when it is written with both its arguments.
pub(super) fn operator(name: &str) -> Option<Operator> {
    match name {
        "&&" | "&" => Some(Operator::And),
        "||" | "or" => Some(Operator::Or),
        "@@" => Some(Operator::Apply),
        "|>" => Some(Operator::Pipe),
        _ => None,
    }
}

pub(super) fn module_entry(structure: Structure) -> Entry {
    Entry::Module(Module::Structure(Arc::new(structure)), None)
}

/// A module of the prelude with its unknown names, and without its helpers, which start or end with `_`.
fn completed(name: &str, written: &Structure) -> Structure {
    let mut structure = Structure::new(written.modules.clone(), Gaps::Library);
    structure.newer =
        newer().filter(|it| it.0 == name).flat_map(|it| it.1.split_whitespace()).collect();
    for (space, name, mut entry) in written
        .visible()
        .filter(|entry| {
            !entry.1.starts_with('_') && !entry.1.ends_with('_') && !HELPERS.contains(&&*entry.1)
        })
        .cloned()
    {
        if let Entry::Module(Module::Structure(inner), _) = &entry {
            entry = module_entry(completed(&name, inner));
        }
        structure.add(space, name, entry);
    }
    for (module, feature, names) in outside().filter(|line| line.0 == name) {
        let prefix = if module == "Stdlib" { String::new() } else { format!("{module}.") };
        for name in names.split_whitespace() {
            if name == "..." {
                structure.gaps = Gaps::Unknown(
                    format!("`{module}`").into(),
                    Hides::OwnNames,
                    Some(Raises::Anything),
                );
                continue;
            }
            let (space, name) = match name.split_once(':') {
                Some(("module", name)) => (Space::Module, name),
                Some(("signature", name)) => (Space::Signature, name),
                Some(("type", name)) => (Space::Type, name),
                Some(("field", name)) => (Space::Field, name),
                _ if name.starts_with(char::is_uppercase) => (Space::Constructor, name),
                _ => (Space::Value, name),
            };
            let reason = format!("it uses {feature} (`{prefix}{name}`)").into();
            structure.add(
                space,
                name.into(),
                Entry::Skipped(Skip { reason, is_unknown: true, ..Skip::default() }),
            );
        }
    }
    structure
}

fn outside() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    OUTSIDE.lines().filter_map(|line| {
        let (module, rest) = line.split_once(" | ")?;
        let (feature, names) = rest.split_once(" | ")?;
        Some((module, feature, names))
    })
}

/// The names that are in scope before any file: those of `Stdlib`, and that module itself.
pub(super) fn standard_names(prelude: &Structure) -> Structure {
    let mut stdlib = completed("Stdlib", prelude);
    for (module, ..) in outside() {
        let name: Name = module.into();
        if stdlib.get(Space::Module, &name).is_none() {
            stdlib.add(Space::Module, name, module_entry(completed(module, &Structure::default())));
        }
    }
    for name in REPLACEMENTS {
        let gaps = Gaps::Unknown(
            format!("the library `{name}`").into(),
            Hides::StandardValues,
            Some(if name.ends_with("Labels") {
                Raises::Anything
            } else {
                Raises::Assumed(vec![name.into()])
            }),
        );
        let library = Structure::new(Vec::new(), gaps);
        stdlib.add(Space::Module, name.into(), module_entry(library));
    }
    stdlib.is_standard = true;
    let whole = module_entry(stdlib.clone());
    stdlib.add(Space::Module, "Stdlib".into(), whole.clone());
    stdlib.add(Space::Module, "Pervasives".into(), whole);
    stdlib.add(Space::Module, PRELUDE.into(), module_entry(prelude.clone()));
    stdlib
}
