//! Attempts: workspaces that have a name, to return to and to compare.

use std::mem::{replace, take};

use super::{Attempt, Version, Workspace};
use crate::report::answer::attempts::Progress;
use crate::report::settings::Settings;
use crate::syntax::Scope;
use crate::term::Signature;

impl Workspace {
    pub(super) fn keep(&mut self, name: &str, progress: Progress) {
        let mut attempts = take(&mut self.attempts);
        attempts.insert(name.into(), Attempt { workspace: self.clone().into(), progress });
        (self.attempts, self.last_attempt) = (attempts, Some((name.into(), self.version)));
    }

    /// Returns to an attempt. The settings stay, and so do the names that came later.
    pub(super) fn resume(&mut self, name: &str, version: Version, signature: &Signature) {
        let Some(earlier) = self.attempts.get(name).map(|it| Self::clone(&it.workspace)) else {
            return;
        };
        let later = replace(self, earlier);
        self.settings = Settings { list: self.settings.list, ..later.settings };
        (self.attempts, self.last_attempt) = (later.attempts, Some((name.into(), version)));
        (self.version, self.lineage) = (version, vec![(version, self.operations.len())]);
        // An extra variable ranges over all symbols in scope, so there a later one would change the problem.
        if self.with_alphabet.is_none() {
            let mut scope = Scope::clone(&later.scope);
            scope.adopt(signature, &self.scope);
            self.scope = scope.into();
            later
                .systems
                .into_iter()
                .for_each(|(name, it)| _ = self.systems.entry(name).or_insert(it));
            later
                .languages
                .into_iter()
                .for_each(|(name, it)| _ = self.languages.entry(name).or_insert(it));
            later
                .equation_sets
                .into_iter()
                .for_each(|(name, it)| _ = self.equation_sets.entry(name).or_insert(it));
            self.awaited_names.extend(later.awaited_names);
        }
    }

    /// Whether the automaton is that of this attempt, and has not changed since.
    pub(in crate::session) fn stands_at(&self, name: &str) -> bool {
        self.last_attempt
            .as_ref()
            .is_some_and(|(last, version)| last == name && *version == self.version)
    }
}
