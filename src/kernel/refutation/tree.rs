//! The parts of a refutation. A stage or an overlap may hold a refutation of its own.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::arithmetic::Interpretation;
use super::model::Model;
use super::system::Symbol;

/// A refutation names rules, conditions and symbols by their places, and so needs no arena.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Refutation {
    pub stages: Vec<Stage>,
    pub argument: Argument,
}

/// Why the conditions of a query cannot hold together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Argument {
    /// The left side of the condition at this place cannot take the shape of its right side.
    Clash(usize),
    Model(Model),
    Arithmetic(Interpretation),
    /// The rules are confluent, for each overlap in turn is excluded.
    Confluence(Vec<Exclusion>),
}

/// A way to make a problem simpler.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Stage {
    /// Keeps the conditions of the query that are at these places.
    Conditions(Vec<usize>),
    /// Keeps the rules that a derivation from the query can meet. No variable may be free, for it
    /// would stand for every term, with every redex.
    Usable,
    /// Puts one new constant for each term with one of these roots. That maps each step to a step
    /// or to none. Rules whose sides become the same are dropped.
    Collapse(BTreeSet<Symbol>),
    /// Drops the conditions of all rules.
    Unconditional,
    /// Drops the rule at this place, whose conditions the other rules cannot satisfy. The first
    /// use of it, the deepest within conditions, would have to do with those.
    Removal(usize, Refutation),
    /// Drops the rules that change the weight of a term.
    Weights(Weights),
}

/// A term weighs as many as it has of these symbols. If no rule makes a term heavier, and the one
/// condition of the query does not ask for a lighter one, then each step keeps the weight.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Weights {
    pub counted: BTreeSet<Symbol>,
    /// Whether heavier and lighter change places.
    pub is_reversed: bool,
}

/// Why the conditions of an overlap cannot hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Exclusion {
    /// They equate different constructors.
    Constructors,
    Refuted(Refutation),
}
