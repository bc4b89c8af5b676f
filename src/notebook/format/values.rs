//! The saved form of terms, automata and strategies.

use serde::{Deserialize, Serialize};

/// A name and an arity.
pub(crate) type Symbol = (String, usize);

/// A term in post-order.
pub(crate) type SavedTerm = Vec<SavedNode>;

#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) enum SavedNode {
    Op(String, usize),
    Var(String),
    Any,
    /// Makes a condition of the two terms before it. A rule's conditions follow its right side, so
    /// that a release which knows none fails to read the rule, where it would skip a new field.
    If(SavedRelation),
    /// The same term as the one whose root stands so many nodes earlier.
    Again(usize),
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum SavedRelation {
    Oriented,
    Join,
    SemiEquational,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum SavedStrategy {
    Innermost,
    Leftmost,
    Rightmost,
    Standard,
    Outermost,
}

/// Some arguments, counted from zero, of each of some symbols.
pub(crate) type SavedArguments = Vec<(Symbol, Vec<usize>)>;

/// A symbol by its place in a table of symbols, its arguments, and its target.
pub(crate) type SavedTransition = (u32, Vec<u32>, u32);

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SavedAutomaton {
    pub symbols: Vec<Symbol>,
    /// Each state's name and description, where it has them.
    pub states: Vec<(Option<String>, Option<String>)>,
    pub finals: Vec<u32>,
    pub transitions: Vec<SavedTransition>,
    pub epsilons: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum SavedRole {
    Running,
    Value,
    Pool,
}

/// A rule, and the way from the last redex to its own: up to a depth, then down through arguments.
pub(crate) type SavedStep = (u32, usize, Vec<u32>);
