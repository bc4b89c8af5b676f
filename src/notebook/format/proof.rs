//! The saved form of proofs: about reachability, and about a query.

use serde::{Deserialize, Serialize};

use super::values::SavedStep;
use super::values::{SavedArguments, SavedAutomaton, SavedRole, SavedStrategy, SavedTerm, Symbol};
use crate::kernel::Refutation;

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedProof {
    pub rules: Vec<(SavedTerm, SavedTerm)>,
    pub strategy: SavedStrategy,
    pub start: SavedAutomaton,
    /// The language that is claimed unreachable, and how it was written.
    pub unreachable: Option<(String, SavedAutomaton)>,
    pub closed_under: SavedStrategy,
    pub automaton: SavedAutomaton,
    pub roles: Vec<SavedRole>,
    /// How many of the automaton's first transitions accept the start terms.
    pub initial: usize,
    /// The states in which conditions are evaluated.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tested: Vec<u32>,
    /// Whether it stands for terms whose arguments have moved before their turn, too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub in_any_order: bool,
    /// A model of the rules, for the conditions `s = t`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub conversion: Option<SavedQuotient>,
    /// Whether the automaton lists the reachable terms, and so has no roles.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_listing: bool,
    /// The lemmas of a proof by induction. Its automaton is then the set that they rule out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lemmas: Option<Vec<SavedLemma>>,
    /// What extra variables range over.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub alphabet: Vec<Symbol>,
    /// Whether the automaton relies on frozen arguments or on outermost rewriting.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_lazy: bool,
    /// The frozen arguments of the rules, and the orders that symbols have of their own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub frozen: SavedArguments,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub orders: SavedArguments,
    /// A proof about termination has only this, beside the problem.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub termination: Option<Box<SavedTermination>>,
    /// A proof by lemmas. Its automaton is then the set that they rule out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub theory: Option<SavedTheory>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedTheory {
    pub classes: SavedAutomaton,
    pub given: Vec<SavedStatement>,
    pub lemmas: Vec<SavedTheorem>,
    pub steps: Vec<SavedInference>,
}

/// The premises and the conclusions. Each literal says whether it holds.
pub(crate) type SavedStatement = [Vec<(bool, SavedAtom)>; 2];

#[derive(Serialize, Deserialize)]
pub(crate) enum SavedAtom {
    Equal(SavedTerm, SavedTerm),
    Returns(SavedTerm),
    /// Factors with their terms, and a constant. The numbers are in decimal.
    AtLeastZero(Vec<(String, SavedTerm)>, String),
    Zero(Vec<(String, SavedTerm)>, String),
    /// A bit for each class.
    In(SavedTerm, u64),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedTheorem {
    pub statement: SavedStatement,
    /// The variable or the call that the induction is on.
    pub measure: Option<SavedTerm>,
    pub is_joined: bool,
    pub steps: Vec<SavedInference>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum SavedInference {
    Cases(usize),
    Use(usize, Vec<usize>),
    Conclude,
    Classes(usize, u64),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum SavedTermination {
    Descent {
        /// The rules that never fire, from 0, and the fixpoint that shows it.
        dead: Option<(Vec<u32>, SavedProof)>,
        /// Each edge that goes, between pairs from 0, with the four marks of its question.
        cuts: Vec<((u32, u32), Vec<Symbol>, SavedProof)>,
    },
    Cycle {
        lead: SavedPassage,
        cycle: SavedPassage,
    },
    NoResult {
        lead: SavedPassage,
        proof: SavedProof,
    },
}

/// A term, steps that may name their contracta, and the way down to a part of the last term.
pub(crate) type SavedPassage = (SavedTerm, Vec<(SavedStep, Option<SavedTerm>)>, Vec<usize>);

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedLemma {
    /// Each call, with its result.
    pub calls: Vec<(SavedTerm, SavedTerm)>,
    /// The place of the call that the proof takes cases on.
    pub cases_on: usize,
    pub is_hypothesis: bool,
}

/// A model for conversions. Its elements count from 0, which is the value of a symbol that is not listed.
#[derive(Serialize, Deserialize)]
pub(crate) struct SavedQuotient {
    pub elements: u32,
    /// Each symbol with its value, except over the arguments that are listed with another.
    pub symbols: Vec<(Symbol, u32, Vec<Entry>)>,
}

pub(crate) type Entry = (Vec<u32>, u32);

/// Each term is stored once, in a table, for a solution may be far larger as a tree.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SavedQuery {
    /// The alphabet, in its order.
    pub symbols: Vec<(String, usize)>,
    pub terms: Vec<SavedPart>,
    pub rules: Vec<(Place, Place, Vec<SavedCondition>)>,
    pub query: Vec<SavedCondition>,
    pub answer: SavedAnswer,
}

/// A term, by its place in the table.
pub(crate) type Place = u32;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum SavedPart {
    /// A symbol by its place in the alphabet, over earlier terms.
    Op(u32, Vec<Place>),
    Var(String),
    Any,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum SavedCondition {
    Oriented(Place, Place),
    Join(Place, Place),
    SemiEquational(Place, Place),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum SavedAnswer {
    Feasible {
        substitution: SavedSubstitution,
        paths: Vec<SavedPath>,
        /// Each has a rule, and a path for each of its conditions.
        instances: Vec<(u32, SavedSubstitution, Vec<SavedPath>)>,
    },
    Infeasible(Refutation),
}

pub(crate) type SavedSubstitution = Vec<(Place, Place)>;
pub(crate) type SavedPath = Vec<SavedLink>;

/// An instance, and the way to it from the last: up to a depth, then down through arguments.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum SavedLink {
    Forwards(u32, usize, Vec<u32>),
    Backwards(u32, usize, Vec<u32>),
}
