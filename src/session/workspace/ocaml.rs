//! The OCaml program of a workspace: its rules, and the sets that were named in it.

use std::sync::Arc;

use super::Workspace;
use crate::ocaml::{Interpreter, Step, Translated};
use crate::session::change::Start;
use crate::syntax::{Meaning, Named, Specification};
use crate::term::{Signature, Strategy};

impl Workspace {
    /// Whether the active rules are those of the OCaml program, as it made them.
    pub(in crate::session) fn is_ocaml(&self) -> bool {
        let both = self.interpreter.as_ref().zip(self.system());
        both.is_some_and(|(interpreter, system)| Arc::ptr_eq(interpreter.trs(), &system.trs))
    }

    /// Whether the last rules that were loaded are those of an OCaml program, edited since or not.
    pub(in crate::session) fn has_rules_from_ocaml(&self) -> bool {
        self.interpreter.is_some() && self.last_loaded.is_none()
    }

    /// The sets that `let` named in OCaml, as they were written, while its rules are active. Each
    /// hides a language of the same name.
    pub(in crate::session) fn ocaml_sets(&self) -> Vec<(&str, &str)> {
        let interpreter = self.interpreter.as_ref().filter(|_| self.is_ocaml());
        interpreter.map_or(Vec::new(), |interpreter| interpreter.named_sets())
    }

    pub(in crate::session) fn ocaml_set(&self, name: &str) -> Option<&str> {
        self.ocaml_sets().into_iter().find(|&(other, _)| other == name).map(|(_, text)| text)
    }

    /// The names of the languages, and of the sets of OCaml values.
    pub(in crate::session) fn language_names(&self) -> impl Iterator<Item = &str> {
        let languages = self.languages.keys().filter(|name| self.ocaml_set(name).is_none());
        languages.map(String::as_str).chain(self.ocaml_sets().into_iter().map(|(name, _)| name))
    }

    /// Loads the interpreter's rules as a new problem, since each OCaml start has its own rules.
    pub(super) fn load_ocaml(
        &mut self,
        step: &Step,
        interpreter: &Interpreter,
        signature: &Signature,
    ) {
        let waiting = Translated::default();
        let Translated { symbols, variables, calls, .. } = interpreter.rules().unwrap_or(&waiting);
        let mut file = Specification {
            symbols: symbols.clone(),
            systems: vec![Named::new("R", Arc::clone(interpreter.trs()))],
            strategy: (matches!(step, Step::Load(..)) || !self.strategy.calls_by_value())
                .then_some(Strategy::Innermost),
            ..Specification::default()
        };
        let variables = variables.iter().copied().map(Meaning::Variable);
        let names = symbols.iter().copied().map(Meaning::Symbol).chain(variables);
        names.for_each(|meaning| file.scope.set(signature, meaning));
        self.load(&file, signature);
        (self.start, self.last_loaded) = (None, None);
        if let Some((text, calls)) = interpreter.calls().zip(calls.clone()) {
            self.set_start(Start::Language(text.into(), calls));
        }
    }
}
