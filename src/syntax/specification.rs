//! What a file holds, whatever its format.

use std::sync::Arc;

use super::{Scope, SyntaxError};
use crate::automaton::Automaton;
use crate::term::{Approximation, Condition, Equation, Strategy, SymbolId, TermId, Trs};

/// Something with the name that a file gives it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Named<T> {
    /// The name.
    pub name: String,
    /// The thing itself.
    pub value: Arc<T>,
}

impl<T> Named<T> {
    pub(crate) fn new(name: impl Into<String>, value: impl Into<Arc<T>>) -> Self {
        Self { name: name.into(), value: value.into() }
    }
}

/// The contents of a file, each kind in the order of the file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Specification {
    /// The symbols.
    pub symbols: Vec<SymbolId>,
    /// The rewrite systems.
    pub systems: Vec<Named<Trs>>,
    /// The automata and the sets of terms.
    pub automata: Vec<Named<Automaton>>,
    /// The sets of equations, without the contextual ones.
    pub equations: Vec<Named<Vec<Equation>>>,
    /// The same sets, whole.
    pub(crate) approximations: Vec<Named<Vec<Approximation>>>,
    /// The terms of `Patterns`.
    pub patterns: Vec<TermId>,
    /// The strategy that the file asks for.
    pub strategy: Option<Strategy>,
    /// What was skipped, and where.
    pub warnings: Vec<SyntaxError>,
    /// What was read in a way that the user may not expect, and where.
    pub(crate) notes: Vec<SyntaxError>,
    /// The start terms that a file of rules asks for by name.
    pub(crate) start_terms: Option<StartTerms>,
    /// The conditions that an infeasibility problem asks about.
    pub(crate) query: Option<Arc<[Condition]>>,
    pub(crate) edition: Edition,
    pub(crate) scope: Scope,
}

/// The sets of start terms that the competitions' formats can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StartTerms {
    Basic,
    All,
}

/// Which release's reading a text gets.
///
/// A saved session holds the text of its files, and an automaton that was built from one reading
/// of them. So a text keeps the reading that it had when it was loaded, even a mistaken one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Edition {
    /// That of release 0.1. It skips `SIG` and `STARTTERM`, and has no strings. In Timbuk's format no
    /// keyword, `%` or `_` is a name, and a state wins over a constant that is not declared.
    First,
    /// In the TPDB format it takes `_` for a wildcard, counts the brackets in strings, and skips a
    /// reference to rules elsewhere. In Timbuk's it takes `% :2` for a comment, and skips contextual equations.
    Second,
    /// This is the present reading, which every newly loaded text gets.
    #[default]
    Third,
}

/// The automaton that gives the well-typed constructor terms, and so is never the start.
pub(crate) const TYPES: &str = "TC";

impl Specification {
    /// What `load … as` may name in the file. The automaton made for `start_terms` is left out.
    pub(crate) fn for_naming(mut self) -> Self {
        if self.start_terms.take().is_some() {
            self.automata.clear();
        }
        self
    }

    /// The first automaton that is not the one for types.
    pub(crate) fn start(&self) -> Option<&Named<Automaton>> {
        self.automata.iter().find(|automaton| automaton.name != TYPES)
    }
}
