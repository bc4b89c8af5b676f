//! What a file adds to the workspace, and what it replaces there.

use std::sync::Arc;

use super::{EquationSet, Language, Symbols, System, Workspace};
use crate::session::change::{ObjectKind, Start};
use crate::syntax::{Specification, quoted};
use crate::term::Signature;

impl Workspace {
    /// The objects that loading would replace, but for those that stand as the same file left them.
    pub(in crate::session) fn replaced_by(
        &self,
        path: &str,
        file: &Specification,
        name: Option<&str>,
    ) -> Vec<String> {
        if let Some(name) = name {
            let kind =
                if file.automata.is_empty() { ObjectKind::System } else { ObjectKind::Language };
            return Vec::from_iter(self.kinds_named(name).contains(&kind).then(|| name.into()));
        }
        let nothing = Specification::default();
        let old = self
            .last_loaded
            .as_ref()
            .filter(|(last, _)| last == path)
            .map_or(&nothing, |(_, old)| old);
        let systems = file.systems.iter().map(|trs| &trs.name).filter(|&name| {
            self.systems.get(name).is_some_and(|system| {
                !old.systems.iter().any(|trs| Arc::ptr_eq(&trs.value, &system.trs))
            })
        });
        let automata = file.automata.iter().map(|automaton| &automaton.name).filter(|&name| {
            match self.languages.get(name) {
                Some(Language::Automaton(ours)) => {
                    !old.automata.iter().any(|automaton| Arc::ptr_eq(&automaton.value, ours))
                }
                other => other.is_some(),
            }
        });
        let sets = file.approximations.iter().map(|set| &set.name).filter(|&name| {
            self.equation_sets.get(name).is_some_and(|ours| {
                !old.approximations.iter().any(|set| {
                    set.value.iter().eq(ours.equations.iter().map(|(_, equation)| equation))
                })
            })
        });
        systems.chain(automata).chain(sets).cloned().collect()
    }

    pub(super) fn load(&mut self, file: &Specification, signature: &Signature) {
        Arc::make_mut(&mut self.scope).adopt(signature, &file.scope);
        let symbols: Symbols = file.symbols.iter().copied().collect();
        let scope = Arc::new(file.scope.clone());
        self.systems.extend(file.systems.iter().map(|trs| {
            (
                trs.name.clone(),
                System {
                    trs: Arc::clone(&trs.value),
                    symbols: symbols.clone(),
                    scope: Arc::clone(&scope),
                    query: file.query.clone(),
                },
            )
        }));
        self.languages.extend(file.automata.iter().map(|automaton| {
            (automaton.name.clone(), Language::Automaton(Arc::clone(&automaton.value)))
        }));
        for equations in &file.approximations {
            let mut set = EquationSet::default();
            equations.value.iter().for_each(|&equation| _ = set.add(equation));
            self.equation_sets.insert(equations.name.clone(), set);
        }
        // A file with rules is a new problem. Any other adds to the present one.
        if let Some(trs) = file.systems.first() {
            (self.active_system, self.active_equations, self.start) =
                (Some(trs.name.clone()), None, Some(Start::Basic));
            (self.symbols, self.named_symbols, self.patterns, self.derivations) =
                Default::default();
            (self.typed_symbols, self.is_start_stale) = Default::default();
            self.settings
                .list
                .take_if(|list| !symbols.contains(&list.cons) || !symbols.contains(&list.nil));
        }
        self.symbols.extend(symbols);
        self.patterns.extend(&file.patterns);
        self.strategy = file.strategy.unwrap_or(self.strategy);
        self.active_equations = file
            .approximations
            .first()
            .map(|set| set.name.clone())
            .or(self.active_equations.take());
        if let Some(first) = file.start() {
            self.is_start_stale = false;
            self.set_start(Start::Language(
                format!("@{}", quoted(&first.name)),
                Arc::clone(&first.value),
            ));
        }
    }

    /// Loads a file's first automaton or TRS as `name`. Says whether that replaced the active TRS.
    pub(super) fn load_as(
        &mut self,
        file: &Specification,
        name: &str,
        signature: &Signature,
    ) -> bool {
        let mut scope = file.scope.clone();
        scope.adopt(signature, &self.scope);
        self.scope = Arc::new(scope);
        self.named_symbols.extend(&file.symbols);
        if let Some(automaton) = file.automata.first() {
            self.languages.insert(name.into(), Language::Automaton(Arc::clone(&automaton.value)));
            return false;
        }
        let symbols = || file.symbols.iter().copied().collect();
        self.systems.extend(file.systems.first().map(|trs| {
            (
                name.into(),
                System {
                    trs: Arc::clone(&trs.value),
                    symbols: symbols(),
                    scope: Arc::new(file.scope.clone()),
                    query: file.query.clone(),
                },
            )
        }));
        self.active_system.as_deref() == Some(name)
    }
}
