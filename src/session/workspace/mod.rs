//! The named objects and settings of a session.

mod additions;
mod attempts;
mod changes;
mod loading;
mod ocaml;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::change::{Choice, Definition, EquationName, Lemma, ObjectKind, Operation, Start};
use crate::analysis::{Given, KeptDerivation};
use crate::automaton::Automaton;
use crate::completion::Values;
use crate::notebook::Theorem;
use crate::ocaml::Interpreter;
use crate::report::answer::attempts::Progress;
use crate::report::product::NamedEquation;
pub(super) use crate::report::product::Version;
use crate::report::settings::Settings;
use crate::syntax::language::ListSymbols;
use crate::syntax::{Notation, Scope, Specification};
use crate::term::{Approximation, Condition, Signature, Strategy, SymbolId, TermId, Trs};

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
    pub equations: Vec<NamedEquation>,
    /// How many equations were ever added. It numbers them, so no name returns after `retract`.
    added: usize,
}

#[derive(Clone, Default)]
pub(super) struct Workspace {
    /// What each name means. The prompt shares the scope while a line is typed.
    pub scope: Arc<Scope>,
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
    /// What was done to the automaton since step 0, in order. The engine is built from these.
    pub operations: Vec<Operation>,
    /// The proofs that searches have found since the problem was last changed, oldest first.
    pub theorems: Vec<Arc<Theorem>>,
    pub lemmas: Vec<Lemma>,
    /// The one that `export` writes by default: the newest, unless the automaton has taken its place.
    pub last_theorem: Option<Arc<Theorem>>,
    /// The exact results that `eval` found, which `@results` gives in place of the automaton's.
    pub results: Option<Arc<Automaton>>,
    /// The derivations that `decide` has found, newest first.
    pub derivations: Vec<KeptDerivation>,
    /// What `suggest` last found for this problem.
    pub suggestions: Vec<Given>,
    pub attempts: ByName<Attempt>,
    /// The attempt that was last kept or used, and the version then.
    last_attempt: Option<(String, Version)>,
    pub last_loaded: Option<(String, Arc<Specification>)>,
    /// The last OCaml program. Its rules may no longer be the active ones.
    pub interpreter: Option<Arc<Interpreter>>,
    /// The last change that affected the automaton. The cached engine is current if it matches.
    pub version: Version,
    /// The versions from which added operations alone lead here, each with its count of operations.
    lineage: Vec<(Version, usize)>,
    /// Whether `operations` holds anything but equations.
    has_progress: bool,
    /// Every undefined name that a `let` mentions is here, perhaps among others.
    awaited_names: FxHashSet<String>,
    /// The symbols declared since the active system was, and those of the start terms.
    symbols: Symbols,
    /// How many of those `symbols`, from the first, the active system is known to have too.
    filed_symbols: usize,
    /// The symbols of the files that were read with `load … as`.
    named_symbols: Symbols,
    /// The symbols declared at the prompt, which stay whichever system is active.
    typed_symbols: Symbols,
    /// The active rules with their alphabet, unless they are plain and need none.
    with_alphabet: Option<Arc<Trs>>,
}

/// A workspace that `keep` has named.
#[derive(Clone)]
pub(in crate::session) struct Attempt {
    /// It has no attempts of its own.
    pub workspace: Arc<Workspace>,
    pub progress: Progress,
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

    fn system(&self) -> Option<&System> {
        self.systems.get(self.active_system.as_ref()?)
    }

    pub(super) fn equations(&self) -> &[NamedEquation] {
        self.active_equations
            .as_ref()
            .and_then(|name| self.equation_sets.get(name))
            .map_or(&[], |set| &set.equations)
    }

    /// The kind of values, and the equations that hold at any step: all but the merges by hand.
    pub(super) fn given(&self) -> Given {
        let equations = self.equations().iter().map(|&(_, it)| it).filter(|it| !it.is_merge());
        Given { values: self.values, equations: equations.collect() }
    }

    /// The active equation of a name such as `e2`.
    pub(super) fn equation_named(&self, name: &str) -> Option<NamedEquation> {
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
        self.has_progress
    }

    /// The names without a language that some `let` may mention.
    pub(super) fn undefined_names(&self) -> impl Iterator<Item = &str> {
        self.awaited_names.iter().map(String::as_str).filter(|&it| !self.languages.contains_key(it))
    }

    /// The kinds of object that have this name.
    pub(super) fn kinds_named(&self, name: &str) -> Vec<ObjectKind> {
        let kinds = [
            (ObjectKind::System, self.systems.contains_key(name)),
            (ObjectKind::Language, self.language_names().any(|other| other == name)),
            (ObjectKind::Equations, self.equation_sets.contains_key(name)),
            (ObjectKind::Attempt, self.attempts.contains_key(name)),
        ];
        kinds.into_iter().filter_map(|(kind, exists)| exists.then_some(kind)).collect()
    }

    pub(super) fn object_names(&self) -> impl Iterator<Item = &str> {
        let (systems, sets) =
            (self.systems.keys(), self.equation_sets.keys().chain(self.attempts.keys()));
        systems.map(String::as_str).chain(self.language_names()).chain(sets.map(String::as_str))
    }
}

impl EquationSet {
    fn add(&mut self, equation: Approximation) -> EquationName {
        self.added += 1;
        self.equations.push((EquationName(self.added), equation));
        EquationName(self.added)
    }
}
