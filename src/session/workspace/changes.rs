//! How each change alters the workspace.

use std::sync::Arc;

use super::{ByName, Language, Version, Workspace};
use crate::notebook::Subject;
use crate::ocaml::Step;
use crate::session::change::{Change, ObjectKind, Operation, Setting, Start};
use crate::syntax::language::Reference;
use crate::syntax::{Meaning, is_plain, quoted};
use crate::term::{Rule, Signature, Terms, Trs};

impl Workspace {
    pub(in crate::session) fn apply(
        &mut self,
        change: &Change,
        version: Version,
        signature: &Signature,
        terms: &Terms,
    ) {
        let mut restarts = true;
        let addition = self.addition(change, signature, terms);
        if addition.is_none() && !matches!(change, Change::Equation(_) | Change::Rule(_)) {
            self.filed_symbols = 0;
        }
        if let Change::Let(name, _)
        | Change::Ocaml(Step::Name(name, _), _)
        | Change::Drop(ObjectKind::Language, name)
        | Change::Load { name: Some(name), .. } = change
        {
            self.is_start_stale |= self.start_mentions(name);
        }
        match change {
            Change::Load { path, specification, name: None } => {
                self.load(specification, signature);
                self.last_loaded = Some((path.clone(), Arc::clone(specification)));
            }
            Change::Load { specification, name: Some(name), .. } => {
                restarts = self.load_as(specification, name, signature)
            }
            Change::Ocaml(step, interpreter) => {
                self.interpreter = Some(Arc::clone(interpreter));
                restarts = !matches!(step, Step::Name(..) | Step::Lemma(_));
                if restarts {
                    self.load_ocaml(step, interpreter, signature);
                }
            }
            Change::Declare(meanings) => {
                restarts = false;
                for &meaning in meanings {
                    Arc::make_mut(&mut self.scope).set(signature, meaning);
                    if let Meaning::Symbol(symbol) = meaning {
                        restarts |=
                            matches!(self.start, Some(Start::Basic)) && !self.is_declared(symbol);
                        self.symbols.insert(symbol);
                        self.typed_symbols.insert(symbol);
                    }
                }
            }
            Change::Forget(meanings) => {
                let before = self.declared_symbols().len();
                meanings.iter().for_each(|&meaning| self.forget(meaning, signature));
                restarts = matches!(self.start, Some(Start::Basic))
                    && self.declared_symbols().len() < before;
            }
            Change::Rule(rule) => _ = Arc::make_mut(self.trs_for(&[*rule], terms)).push(*rule),
            Change::Splice(place, rules) => {
                let trs = self.trs_for(rules, terms);
                *trs = Arc::new(trs.spliced(place.clone(), rules));
            }
            Change::Start(start) => {
                self.set_start(start.clone());
                self.is_start_stale = false;
            }
            Change::Use(ObjectKind::System, name) => {
                self.active_system = Some(name.clone());
                if let Some(system) = self.systems.get(name) {
                    let symbols = system.symbols.iter().copied().map(Meaning::Symbol);
                    let scope = Arc::make_mut(&mut self.scope);
                    scope.adopt(signature, &system.scope);
                    symbols.for_each(|meaning| scope.set(signature, meaning));
                }
                self.forget_symbols();
            }
            Change::Use(ObjectKind::Attempt, name) => return self.resume(name, version, signature),
            Change::Use(_, name) => self.active_equations = Some(name.clone()),
            Change::Drop(kind, name) => restarts = self.drop(*kind, name),
            Change::Strategy(strategy) => self.strategy = *strategy,
            Change::Restrict(restrictions) => {
                let trs = self.trs_for(&[], terms);
                *trs = Arc::new(Trs::clone(trs).with_restrictions(restrictions.clone()));
            }
            Change::Values(values) => self.values = *values,
            Change::Restart => {}
            other => {
                if self.alter(other) {
                    self.last_theorem.take_if(|it| matches!(it.subject, Subject::Query(..)));
                    self.enter(version, matches!(other, Change::Operate(_) | Change::Equation(_)));
                }
                return;
            }
        }
        restarts |= match &addition {
            Some(addition) => self.extend_alphabet(change, addition, signature),
            None => self.renew_alphabet(signature),
        };
        if restarts {
            if !matches!(change, Change::Restart | Change::Values(_)) {
                self.suggestions.clear();
                self.lemmas.retain(|_| {
                    !matches!(change, Change::Load { name: None, .. } | Change::Ocaml(..))
                });
                self.lemmas.iter_mut().for_each(|it| it.is_stale = true);
            }
            (self.choice, self.theorems, self.last_theorem, self.results) = Default::default();
            // An addition leaves the equations alone, so the operations may be just those already.
            if addition.is_none()
                || self.has_progress
                || self.operations.len() != self.equations().len()
            {
                self.begin_operations(true);
            }
            self.enter(version, false);
        }
    }

    /// Takes back every operation, and begins with the equations or with none. A merge by hand is in
    /// its set only while its operation is in force.
    fn begin_operations(&mut self, with_equations: bool) {
        for set in self.equation_sets.values_mut().filter(|_| self.has_progress) {
            set.equations.retain(|(_, equation)| !equation.is_merge());
        }
        let equations = self.equations().iter().filter(|_| with_equations);
        self.operations = equations.map(|&(name, it)| Operation::Equation(name, it)).collect();
    }

    /// Moves to a new version. With `goes_on`, one operation was added to the last version's.
    /// Otherwise the operations begin anew, and are all equations.
    fn enter(&mut self, version: Version, goes_on: bool) {
        if !goes_on {
            self.lineage.clear();
        }
        let is_equation = matches!(self.operations.last(), Some(Operation::Equation(..)));
        self.has_progress = goes_on && (self.has_progress || !is_equation);
        self.version = version;
        self.lineage.push((version, self.operations.len()));
    }

    /// The operations that lead here from a version, if any do.
    pub(in crate::session) fn operations_since(&self, version: Version) -> Option<&[Operation]> {
        let at = self.lineage.binary_search_by_key(&version, |&(version, _)| version).ok()?;
        Some(&self.operations[self.lineage[at].1..])
    }

    /// Lets extra variables range over all that a question can name. Says whether that has changed.
    pub(super) fn renew_alphabet(&mut self, signature: &Signature) -> bool {
        let old = self.with_alphabet.take();
        let Some(system) = self.system().filter(|system| !system.trs.is_plain()) else {
            return false;
        };
        let alphabet = self.nameable_symbols(signature);
        let has_changed = old.is_none_or(|old| old.alphabet() != alphabet);
        self.with_alphabet = Some(Arc::new(Trs::clone(&system.trs).with_alphabet(alphabet)));
        has_changed
    }

    /// Applies a change that does not return completion to step 0. Says whether it affects the automaton.
    fn alter(&mut self, change: &Change) -> bool {
        match change {
            Change::Let(name, definition) => {
                self.languages.insert(name.clone(), Language::Defined(Arc::clone(definition)));
                self.awaited_names.remove(name);
                for (reference, _) in definition.expression.references() {
                    if let Reference::Name(name) = reference
                        && !self.languages.contains_key(name)
                    {
                        self.awaited_names.insert(name.clone());
                    }
                }
            }
            Change::Set(Setting::Time(time)) => self.settings.time = *time,
            Change::Set(Setting::Size(size)) => self.settings.size = *size,
            Change::Set(Setting::Steps(steps)) => self.settings.steps = *steps,
            Change::Set(Setting::Show(show)) => self.settings.show = *show,
            Change::Set(Setting::List(list)) => self.settings.list = Some(*list),
            Change::Set(Setting::Sugar(sugar)) => self.settings.sugar = *sugar,
            Change::Set(Setting::Factored(factored)) => self.settings.factored = *factored,
            Change::Set(Setting::Ascii(ascii)) => self.settings.ascii = *ascii,
            Change::Proved(theorem) => {
                self.theorems.push(Arc::clone(theorem));
                self.last_theorem = Some(Arc::clone(theorem));
            }
            Change::Lemma(lemma) => {
                self.lemmas.retain(|it| it.statement != lemma.statement);
                self.lemmas.push(lemma.clone());
            }
            Change::Unsettled => self.last_theorem = None,
            Change::Results(results) => self.results = Some(Arc::clone(results)),
            Change::Derivation(kept) => self.derivations.insert(0, kept.clone()),
            Change::Rewind => self.begin_operations(false),
            Change::Suggested(suggestions) => self.suggestions.clone_from(suggestions),
            Change::Keep(name, progress) => self.keep(name, *progress),
            Change::Equation(equation) => {
                let name = self
                    .active_equations
                    .clone()
                    .unwrap_or_else(|| unused("E", &self.equation_sets));
                let added = self.equation_sets.entry(name.clone()).or_default().add(*equation);
                self.operations.push(Operation::Equation(added, *equation));
                self.active_equations = Some(name);
            }
            Change::Retract(name) => {
                let set = self
                    .active_equations
                    .as_ref()
                    .and_then(|active| self.equation_sets.get_mut(active));
                set.into_iter().for_each(|set| set.equations.retain(|(other, _)| other != name));
                self.begin_operations(false);
            }
            Change::Choose(choice) => {
                self.begin_operations(choice.keeps_equations);
                (self.choice, self.last_theorem) = (Some(choice.clone()), None);
            }
            Change::Operate(operation) => {
                if let Operation::Equation(name, merge) = *operation
                    && merge.is_merge()
                    && let Some(set) =
                        self.active_equations.as_ref().and_then(|it| self.equation_sets.get_mut(it))
                {
                    set.equations
                        .insert(set.equations.partition_point(|it| it.0.0 < name.0), (name, merge));
                }
                self.operations.push(operation.clone());
            }
            _ => {}
        }
        let approximates = matches!(
            change,
            Change::Equation(_) | Change::Retract(_) | Change::Choose(_) | Change::Rewind
        );
        self.results.take_if(|_| approximates);
        approximates || matches!(change, Change::Operate(_))
    }

    /// The active TRS, made if there is none. Its system first gets the symbols of `rules`.
    fn trs_for(&mut self, rules: &[Rule], terms: &Terms) -> &mut Arc<Trs> {
        let name = self.active_system.get_or_insert_with(|| unused("R", &self.systems));
        let system = self.systems.entry(name.clone()).or_default();
        system.symbols.extend(&self.symbols[self.filed_symbols..]);
        self.filed_symbols = self.symbols.len();
        system.symbols.extend(rules.iter().flat_map(|rule| rule.symbols(terms)));
        &mut system.trs
    }

    /// Takes a name from every scope and alphabet, so that `use` does not bring it back.
    fn forget(&mut self, meaning: Meaning, signature: &Signature) {
        Arc::make_mut(&mut self.scope).remove(meaning.name(signature));
        for system in
            self.systems.values_mut().filter(|system| system.scope.has(signature, meaning))
        {
            Arc::make_mut(&mut system.scope).remove(meaning.name(signature));
        }
        if let Meaning::Symbol(symbol) = meaning {
            let own = [&mut self.symbols, &mut self.named_symbols, &mut self.typed_symbols];
            for symbols in self.systems.values_mut().map(|system| &mut system.symbols).chain(own) {
                symbols.shift_remove(&symbol);
            }
        }
    }

    pub(super) fn set_start(&mut self, start: Start) {
        if let Start::Language(_, automaton) = &start {
            self.symbols.extend(automaton.transitions().iter().map(|transition| transition.symbol));
        }
        self.start = Some(start);
    }

    fn start_mentions(&self, name: &str) -> bool {
        let (Some(Start::Language(text, _)), mention) = (&self.start, format!("@{}", quoted(name)))
        else {
            return false;
        };
        text.match_indices(&mention)
            .any(|(at, _)| !text[at + mention.len()..].starts_with(is_plain))
    }

    /// Keeps only the symbols of the start terms, and those that were typed.
    fn forget_symbols(&mut self) {
        self.symbols.clone_from(&self.typed_symbols);
        if let Some(start) = self.start.take() {
            self.set_start(start);
        }
    }

    /// Removes a named object, and says whether it was the active TRS or set of equations.
    fn drop(&mut self, kind: ObjectKind, name: &str) -> bool {
        let active = match kind {
            ObjectKind::Language if self.ocaml_set(name).is_some() => {
                self.interpreter = self.interpreter.take().map(|it| it.without_set(name).into());
                None
            }
            ObjectKind::Language => {
                self.awaited_names.insert(name.into());
                self.languages.shift_remove(name).and(None)
            }
            ObjectKind::System => self.systems.shift_remove(name).map(|_| &mut self.active_system),
            ObjectKind::Attempt => self.attempts.shift_remove(name).and(None),
            ObjectKind::Equations => {
                self.equation_sets.shift_remove(name).map(|_| &mut self.active_equations)
            }
        };
        active.is_some_and(|active| active.take_if(|active| active == name).is_some())
    }
}

fn unused<T>(stem: &str, taken: &ByName<T>) -> String {
    let mut names =
        [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
    names.find(|name| !taken.contains_key(name)).unwrap_or_default()
}
