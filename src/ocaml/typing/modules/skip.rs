//! Skips an item that is outside the subset. Its names stay, and hide what they would hide.

use std::sync::Arc;

use super::declare::{Entries, Role};
use super::outline::of_entry;
use crate::ocaml::syntax::tree::{Definition, Item, Location, ModuleForm, Space};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::Check;
use crate::ocaml::typing::scope::{Entry, Gaps, Hides, Skip, Skipped, Structure, noun};

/// An entry that is skipped in the place of another, and has the same names inside.
pub(super) fn in_place_of(entry: &Entry, reason: &str) -> Entry {
    let origin = if let Entry::Skipped(skip) = entry { skip.origin.clone() } else { None };
    Entry::Skipped(Skip {
        reason: reason.into(),
        outline: of_entry(entry),
        origin,
        is_unknown: false,
    })
}

impl Checker<'_> {
    pub(in crate::ocaml::typing) fn report(&mut self, name: &str, at: Location, reason: &str) {
        let at = self.here.filter(|here| here.place.source != at.place.source).unwrap_or(at);
        self.skipped.push(Skipped {
            name: self.qualified(name),
            file: self.draft.program.sources[at.place.source].clone(),
            line: at.place.line as usize,
            reason: reason.into(),
        });
    }

    /// The reason to skip whatever uses a name whose definition is skipped.
    pub(super) fn use_of_skipped(&self, space: Space, name: &str) -> String {
        let noun =
            if space == Space::Value { String::new() } else { format!("the {} ", noun(space)) };
        format!("it uses {noun}`{}`, which is skipped", self.qualified(name))
    }

    /// A module is never unknown, for opening it must hide what it defines.
    pub(super) fn is_unknown(&self, space: Space) -> bool {
        self.is_project && !matches!(space, Space::Module | Space::Signature)
    }

    /// What stands for a name in the place of an entry, once its definition has been reported.
    pub(in crate::ocaml::typing) fn reported(
        &self,
        space: Space,
        name: &str,
        entry: &Entry,
    ) -> Entry {
        let origin = self.skipped.last().map(|it| Arc::new(it.clone()));
        Entry::Skipped(Skip {
            reason: self.use_of_skipped(space, name).into(),
            outline: of_entry(entry),
            origin,
            is_unknown: self.is_unknown(space),
        })
    }

    pub(super) fn skip_item(
        &mut self,
        item: &Item,
        role: Role,
        reason: &str,
        structure: &mut Structure,
    ) -> Check<Entries> {
        if let Some(outline) = self.opened_outline(item)? {
            return self.skip_opening(item, &outline, role, reason, structure);
        }
        let mut entries = self.outlined_names(item)?;
        // A specification is reported if a structure meets it.
        if role == Role::Defines {
            let first = entries.first().map(|entry| entry.0);
            for (_, name, _) in entries.iter().filter(|entry| Some(entry.0) == first) {
                self.report(name, item.at, reason);
            }
            if entries.is_empty() {
                self.report("_", item.at, reason);
            }
        }
        for (space, name, entry) in &mut entries {
            *entry = match role {
                Role::Defines => self.reported(*space, name, entry),
                Role::Specifies => Entry::Skipped(Skip {
                    reason: reason.into(),
                    outline: of_entry(entry),
                    origin: None,
                    is_unknown: self.is_unknown(*space),
                }),
            };
        }
        Ok(entries)
    }

    /// Skips `open` or `include`, and with it each name of the outline.
    fn skip_opening(
        &mut self,
        item: &Item,
        outline: &Structure,
        role: Role,
        reason: &str,
        structure: &mut Structure,
    ) -> Check<Entries> {
        let (keyword, path) = match &*item.kind {
            Definition::Open(module) => ("open", module.path_text()),
            Definition::Include(module) if matches!(*module.kind, ModuleForm::Unseen(_)) => {
                ("_", None)
            }
            Definition::Include(module) => ("include", module.path_text()),
            Definition::Use { .. } => ("_", None),
            _ => ("include", None),
        };
        let title = path.map_or(keyword.to_owned(), |path| format!("{keyword} {path}"));
        let caveat = match outline.gaps {
            Gaps::Unknown(_, Hides::OwnNames, _) => "; it is taken to hide no name of `Stdlib`",
            _ => "",
        };
        if role == Role::Defines {
            self.report(&title, item.at, &format!("{reason}{caveat}"));
        }
        let mut hidden = Structure::new(Vec::new(), outline.gaps.clone());
        self.count_copies(outline.entries().len())?;
        for (space, name, entry) in outline.visible() {
            let reason = format!("it uses `{name}`, which comes from the skipped `{title}`");
            hidden.add(*space, name.clone(), in_place_of(entry, &reason));
        }
        if keyword != "open" {
            return self.include(&hidden, structure);
        }
        self.scope.open(Arc::new(hidden));
        Ok(Vec::new())
    }
}
