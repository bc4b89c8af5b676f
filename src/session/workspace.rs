//! The named objects and settings of a session, and how each change alters them.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::change::{
    Change, Choice, Definition, EquationName, ObjectKind, Operation, Setting, Start,
};
use crate::analysis::Lead;
use crate::automaton::Automaton;
use crate::completion::Values;
use crate::notebook::SavedQuery;
use crate::ocaml::{Interpreter, Step};
pub(super) use crate::report::product::Version;
use crate::report::settings::Settings;
use crate::syntax::language::ListSymbols;
use crate::syntax::{Meaning, Named, Notation, Scope, Specification, is_plain, quoted};
use crate::term::{Condition, Equation, Rule, Signature, Strategy, SymbolId, TermId, Terms, Trs};

type ByName<T> = IndexMap<String, T, FxBuildHasher>;
type Symbols = IndexSet<SymbolId, FxBuildHasher>;

#[derive(Clone, Default)]
pub(super) struct System {
    pub trs: Arc<Trs>,
    /// The symbols that were declared with it.
    pub symbols: Symbols,
    /// What names meant in its file.
    scope: Arc<Scope>,
    /// What its file asks about.
    pub query: Option<Arc<[Condition]>>,
}

#[derive(Clone)]
pub(super) enum Language {
    Automaton(Arc<Automaton>),
    Defined(Arc<Definition>),
}

#[derive(Clone, Default)]
pub(super) struct EquationSet {
    pub equations: Vec<(EquationName, Equation)>,
    /// Names are not used twice, even after `retract`.
    added: usize,
}

#[derive(Clone, Default)]
pub(super) struct Workspace {
    pub scope: Scope,
    pub systems: ByName<System>,
    pub languages: ByName<Language>,
    pub equation_sets: ByName<EquationSet>,
    pub patterns: Vec<TermId>,
    pub active_system: Option<String>,
    pub active_equations: Option<String>,
    pub start: Option<Start>,
    /// Whether a name that the start was written with has changed its language since.
    pub is_start_stale: bool,
    pub strategy: Strategy,
    pub values: Values,
    pub settings: Settings,
    pub choice: Option<Choice>,
    pub operations: Vec<Operation>,
    pub proved: Option<(String, Arc<Automaton>)>,
    /// The proof that `infeasible` found, until something else is proved or the automaton changes.
    pub settled: Option<Arc<SavedQuery>>,
    pub listed: Option<Arc<Automaton>>,
    pub results: Option<Arc<Automaton>>,
    /// Newest first.
    pub leads: Vec<Lead>,
    pub last_loaded: Option<(String, Arc<Specification>)>,
    /// The last OCaml program. Its rules may no longer be the active ones.
    pub interpreter: Option<Arc<Interpreter>>,
    pub version: Version,
    /// The versions since which operations were only added, each with how many it had.
    lineage: Vec<(Version, usize)>,
    /// The symbols declared since the active system was, and those of the start terms.
    symbols: Symbols,
    named_symbols: Symbols,
    /// Those declared at the prompt, which stay whichever system is active.
    typed_symbols: Symbols,
    /// The active rules with their alphabet, unless they are plain and need none.
    with_alphabet: Option<Arc<Trs>>,
}

impl Workspace {
    pub(super) fn trs(&self) -> Arc<Trs> {
        let bare = self.system().map(|system| &system.trs);
        self.with_alphabet.as_ref().or(bare).cloned().unwrap_or_default()
    }

    /// The conditions that the file of the active rules asks about.
    pub(super) fn query(&self) -> Option<&[Condition]> {
        self.system()?.query.as_deref()
    }

    /// Whether the active rules are those of the OCaml program, as it made them.
    pub(super) fn is_ocaml(&self) -> bool {
        let both = self.interpreter.as_ref().zip(self.system());
        both.is_some_and(|(interpreter, system)| Arc::ptr_eq(interpreter.trs(), &system.trs))
    }

    /// The sets that `let` named in OCaml, as they were written, while its rules are active. Each
    /// hides a language of the same name.
    pub(super) fn ocaml_sets(&self) -> Vec<(&str, &str)> {
        let interpreter = self.interpreter.as_ref().filter(|_| self.is_ocaml());
        interpreter.map_or(Vec::new(), |interpreter| interpreter.named_sets())
    }

    pub(super) fn ocaml_set(&self, name: &str) -> Option<&str> {
        self.ocaml_sets().into_iter().find(|&(other, _)| other == name).map(|(_, text)| text)
    }

    /// The names of the languages, and of the sets of OCaml values.
    pub(super) fn language_names(&self) -> impl Iterator<Item = &str> {
        let languages = self.languages.keys().filter(|name| self.ocaml_set(name).is_none());
        languages.map(String::as_str).chain(self.ocaml_sets().into_iter().map(|(name, _)| name))
    }

    fn system(&self) -> Option<&System> {
        self.systems.get(self.active_system.as_ref()?)
    }

    pub(super) fn equations(&self) -> &[(EquationName, Equation)] {
        self.active_equations
            .as_ref()
            .and_then(|name| self.equation_sets.get(name))
            .map_or(&[], |set| &set.equations)
    }

    /// The active equation of a name such as `e2`.
    pub(super) fn equation_named(&self, name: &str) -> Option<(EquationName, Equation)> {
        self.equations().iter().copied().find(|(other, _)| other.to_string() == name)
    }

    /// What `_` ranges over: the alphabet, and the symbols of the files that were loaded by name.
    pub(super) fn wildcard_range(&self) -> Vec<SymbolId> {
        self.alphabet()
            .into_iter()
            .chain(self.named_symbols.iter().copied())
            .collect::<Symbols>()
            .into_iter()
            .collect()
    }

    /// All symbols that a question can name, with their arities.
    pub(super) fn nameable_symbols(&self, signature: &Signature) -> Vec<(SymbolId, usize)> {
        let symbols = self.wildcard_range().into_iter().chain(self.scope.symbols());
        Symbols::from_iter(symbols).into_iter().map(|f| (f, signature.arity(f))).collect()
    }

    /// The symbols of the problem. Every reached term is made of them.
    pub(super) fn alphabet(&self) -> Vec<SymbolId> {
        match self.with_alphabet.as_ref().filter(|trs| trs.has_free_variables()) {
            Some(trs) => trs.alphabet().iter().map(|&(symbol, _)| symbol).collect(),
            None => self.declared_symbols(),
        }
    }

    /// `@basic`. It takes no symbol from an earlier problem, even if a free variable does.
    pub(super) fn basic_terms(&self, signature: &Signature) -> Automaton {
        Automaton::basic(signature, &self.declared_symbols(), &self.trs())
    }

    /// The symbols that came with the rules, with the start terms, or from the prompt.
    pub(super) fn declared_symbols(&self) -> Vec<SymbolId> {
        let mut symbols = self.system().map(|system| system.symbols.clone()).unwrap_or_default();
        symbols.extend(&self.symbols);
        symbols.into_iter().collect()
    }

    pub(super) fn list_symbols(&self, signature: &Signature) -> Option<ListSymbols> {
        let named = |name, arity| {
            self.scope.symbol(name).filter(|&symbol| signature.arity(symbol) == arity)
        };
        self.settings
            .list
            .or_else(|| Some(ListSymbols { cons: named("cons", 2)?, nil: named("nil", 0)? }))
    }

    /// How terms are written in text.
    pub(super) fn notation(&self, signature: &Signature) -> Notation {
        if self.settings.sugar {
            Notation::Sugar(self.list_symbols(signature))
        } else {
            Notation::Plain
        }
    }

    /// Whether anything but adding equations has been done since step 0.
    pub(super) fn has_progress(&self) -> bool {
        self.operations.iter().any(|operation| !matches!(operation, Operation::Equation(..)))
    }

    /// The kinds of object that have this name.
    pub(super) fn kinds_named(&self, name: &str) -> Vec<ObjectKind> {
        let kinds = [
            (ObjectKind::System, self.systems.contains_key(name)),
            (ObjectKind::Language, self.language_names().any(|other| other == name)),
            (ObjectKind::Equations, self.equation_sets.contains_key(name)),
        ];
        kinds.into_iter().filter_map(|(kind, exists)| exists.then_some(kind)).collect()
    }

    pub(super) fn object_names(&self) -> impl Iterator<Item = &str> {
        let (systems, sets) = (self.systems.keys(), self.equation_sets.keys());
        systems.map(String::as_str).chain(self.language_names()).chain(sets.map(String::as_str))
    }

    /// The objects that loading would replace, but for those that stand as the same file left them.
    pub(super) fn replaced_by(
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
        let sets = file.equations.iter().map(|set| &set.name).filter(|&name| {
            self.equation_sets.get(name).is_some_and(|ours| {
                !old.equations.iter().any(|set| {
                    set.value.iter().eq(ours.equations.iter().map(|(_, equation)| equation))
                })
            })
        });
        systems.chain(automata).chain(sets).cloned().collect()
    }

    pub(super) fn apply(
        &mut self,
        change: &Change,
        version: Version,
        signature: &Signature,
        terms: &Terms,
    ) {
        let mut restarts = true;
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
                restarts = !matches!(step, Step::Name(..));
                if restarts {
                    self.load_ocaml(step, interpreter, signature);
                }
            }
            Change::Declare(meanings) => {
                meanings.iter().for_each(|&meaning| self.scope.set(signature, meaning));
                let before = self.declared_symbols().len();
                for &meaning in meanings {
                    if let Meaning::Symbol(symbol) = meaning {
                        self.symbols.insert(symbol);
                        self.typed_symbols.insert(symbol);
                    }
                }
                restarts = matches!(self.start, Some(Start::Basic))
                    && self.declared_symbols().len() > before;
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
                    self.scope.adopt(signature, &system.scope);
                    symbols.for_each(|meaning| self.scope.set(signature, meaning));
                }
                self.forget_symbols();
            }
            Change::Use(_, name) => self.active_equations = Some(name.clone()),
            Change::Drop(kind, name) => restarts = self.drop(*kind, name),
            Change::Strategy(strategy) => self.strategy = *strategy,
            Change::Values(values) => self.values = *values,
            Change::Restart => {}
            other => {
                if self.alter(other) {
                    self.settled = None;
                    self.enter(version, matches!(other, Change::Operate(_) | Change::Equation(_)));
                }
                return;
            }
        }
        if self.renew_alphabet(signature) || restarts {
            (self.choice, self.proved, self.listed, self.results) = Default::default();
            self.settled = None;
            self.operations = self
                .equations()
                .iter()
                .map(|&(name, equation)| Operation::Equation(name, equation))
                .collect();
            self.enter(version, false);
        }
    }

    fn enter(&mut self, version: Version, goes_on: bool) {
        if !goes_on {
            self.lineage.clear();
        }
        self.version = version;
        self.lineage.push((version, self.operations.len()));
    }

    /// The operations that lead here from a version, if any do.
    pub(super) fn operations_since(&self, version: Version) -> Option<&[Operation]> {
        let at = self.lineage.binary_search_by_key(&version, |&(version, _)| version).ok()?;
        Some(&self.operations[self.lineage[at].1..])
    }

    /// Lets extra variables range over all that a question can name. Says whether that has changed.
    fn renew_alphabet(&mut self, signature: &Signature) -> bool {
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
                drop(self.languages.insert(name.clone(), Language::Defined(Arc::clone(definition))))
            }
            Change::Set(Setting::Time(time)) => self.settings.time = *time,
            Change::Set(Setting::Size(size)) => self.settings.size = *size,
            Change::Set(Setting::Steps(steps)) => self.settings.steps = *steps,
            Change::Set(Setting::Show(show)) => self.settings.show = *show,
            Change::Set(Setting::List(list)) => self.settings.list = Some(*list),
            Change::Set(Setting::Sugar(sugar)) => self.settings.sugar = *sugar,
            Change::Set(Setting::Ascii(ascii)) => self.settings.ascii = *ascii,
            Change::Proved(text, language) => {
                (self.proved, self.settled) = (Some((text.clone(), Arc::clone(language))), None)
            }
            Change::Settled(proof) => self.settled.clone_from(proof),
            Change::Listed(listed) => self.listed = Some(Arc::clone(listed)),
            Change::Results(results) => self.results = Some(Arc::clone(results)),
            Change::Lead(lead) => self.leads.insert(0, lead.clone()),
            Change::Rewind => self.operations.clear(),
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
                self.operations.clear();
            }
            Change::Choose(choice) => {
                let kept = self.equations().iter().filter(|_| choice.keeps_equations);
                self.operations =
                    kept.map(|&(name, equation)| Operation::Equation(name, equation)).collect();
                (self.choice, self.proved) = (Some(choice.clone()), None);
            }
            Change::Operate(operation) => self.operations.push(operation.clone()),
            _ => {}
        }
        let approximates = matches!(
            change,
            Change::Equation(_) | Change::Retract(_) | Change::Choose(_) | Change::Rewind
        );
        self.results.take_if(|_| approximates);
        approximates || matches!(change, Change::Operate(_))
    }

    /// The active rules, made if there are none, with the symbols of some that are to join them.
    fn trs_for(&mut self, rules: &[Rule], terms: &Terms) -> &mut Arc<Trs> {
        let name = self.active_system.get_or_insert_with(|| unused("R", &self.systems));
        let system = self.systems.entry(name.clone()).or_default();
        let sides = rules.iter().flat_map(|rule| rule.sides(terms));
        let parts = sides.flat_map(|side| terms.subterms(side));
        system.symbols.extend(&self.symbols);
        system.symbols.extend(parts.filter_map(|part| terms.symbol(part)));
        &mut system.trs
    }

    /// Takes a name from every scope and alphabet, so that `use` does not bring it back.
    fn forget(&mut self, meaning: Meaning, signature: &Signature) {
        self.scope.remove(meaning.name(signature));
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

    fn load(&mut self, file: &Specification, signature: &Signature) {
        self.scope.adopt(signature, &file.scope);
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
        for equations in &file.equations {
            let mut set = EquationSet::default();
            equations.value.iter().for_each(|&equation| _ = set.add(equation));
            self.equation_sets.insert(equations.name.clone(), set);
        }
        // A file with rules is a new problem. Any other adds to the present one.
        if let Some(trs) = file.systems.first() {
            (self.active_system, self.active_equations, self.start) =
                (Some(trs.name.clone()), None, Some(Start::Basic));
            (self.symbols, self.named_symbols, self.patterns, self.leads) = Default::default();
            (self.typed_symbols, self.is_start_stale) = Default::default();
            self.settings
                .list
                .take_if(|list| !symbols.contains(&list.cons) || !symbols.contains(&list.nil));
        }
        self.symbols.extend(symbols);
        self.patterns.extend(&file.patterns);
        self.strategy = file.strategy.unwrap_or(self.strategy);
        self.active_equations =
            file.equations.first().map(|set| set.name.clone()).or(self.active_equations.take());
        if let Some(first) = file.start() {
            self.is_start_stale = false;
            self.set_start(Start::Language(
                format!("@{}", quoted(&first.name)),
                Arc::clone(&first.value),
            ));
        }
    }

    /// Each start has rules of its own, so each is a new problem.
    fn load_ocaml(&mut self, step: &Step, interpreter: &Interpreter, signature: &Signature) {
        let mut file = Specification {
            symbols: interpreter.symbols().collect(),
            systems: vec![Named::new("R", Arc::clone(interpreter.trs()))],
            strategy: (matches!(step, Step::Load(..)) || !self.strategy.calls_by_value())
                .then_some(Strategy::Innermost),
            ..Specification::default()
        };
        interpreter.names_of_rules().for_each(|meaning| file.scope.set(signature, meaning));
        self.load(&file, signature);
        (self.start, self.last_loaded) = (None, None);
        if let Some(start) = interpreter.start() {
            self.set_start(Start::Language(start.text.clone(), Arc::clone(start.terms())));
        }
    }

    /// Says whether the active system was replaced.
    fn load_as(&mut self, file: &Specification, name: &str, signature: &Signature) -> bool {
        let mut scope = file.scope.clone();
        scope.adopt(signature, &self.scope);
        self.scope = scope;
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

    fn set_start(&mut self, start: Start) {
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

    /// Says whether the object was in use.
    fn drop(&mut self, kind: ObjectKind, name: &str) -> bool {
        let active = match kind {
            ObjectKind::Language if self.ocaml_set(name).is_some() => {
                self.interpreter = self.interpreter.take().map(|it| it.without_set(name).into());
                None
            }
            ObjectKind::Language => self.languages.shift_remove(name).and(None),
            ObjectKind::System => self.systems.shift_remove(name).map(|_| &mut self.active_system),
            ObjectKind::Equations => {
                self.equation_sets.shift_remove(name).map(|_| &mut self.active_equations)
            }
        };
        active.is_some_and(|active| active.take_if(|active| active == name).is_some())
    }
}

impl EquationSet {
    fn add(&mut self, equation: Equation) -> EquationName {
        self.added += 1;
        self.equations.push((EquationName(self.added), equation));
        EquationName(self.added)
    }
}

fn unused<T>(stem: &str, taken: &ByName<T>) -> String {
    let mut names =
        [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
    names.find(|name| !taken.contains_key(name)).unwrap_or_default()
}
