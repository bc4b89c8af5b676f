//! The saved form of a session: its cells, their changes, and its automaton.

use serde::{Deserialize, Serialize};

use super::proof::{SavedProof, SavedQuery, SavedStatement};
use super::values::SavedStep;
use super::values::{
    SavedArguments, SavedAutomaton, SavedNode, SavedRole, SavedStrategy, SavedTerm,
    SavedTransition, Symbol,
};
use crate::report::answer::attempts::Progress;
use crate::report::finding::Finding;
use crate::report::text::Text;

/// Which engine and which OCaml translation ran a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Revision(u32);

impl Revision {
    /// Raise this with any change to the automata that completion builds, to its count of ticks, or
    /// to the rules of an OCaml program. The default is that of the releases which saved none.
    pub(crate) const CURRENT: Self = Self(3);
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedSession {
    pub cells: Vec<SavedCell>,
    /// The current automaton, unless completion is at step 0.
    pub automaton: Option<SavedProduct>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedCell {
    pub input: String,
    #[serde(default)]
    pub revision: Revision,
    pub output: Text,
    /// What a replay compares. The first release saved no findings.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
    /// The path and the text of the file that it read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<(String, String)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stop: Option<SavedStop>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changes: Vec<SavedChange>,
}

/// The tick at which a command was stopped.
#[derive(Serialize, Deserialize)]
pub(crate) enum SavedStop {
    Time(u64),
    Interrupted(u64),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum SavedChange {
    Undo,
    Redo,
    /// The command failed when it ran again after an edit.
    Failed,
    /// An edit begins, which keeps so many cells. Those up to its `Close` take the place of the others.
    Reopen(usize),
    Close,
    /// The cell's source as the first edition of the readers takes it, under a name if there is one.
    Load(Option<String>),
    /// The same, as the second edition takes it.
    Read(Option<String>),
    /// The same, as the third edition takes it.
    ReadThird(Option<String>),
    Declare(Vec<SavedNode>),
    Rule(SavedTerm, SavedTerm),
    Let {
        name: String,
        text: String,
        captured: Vec<(SavedReference, SavedAutomaton)>,
        /// Whether the languages were captured before a fixpoint.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        is_partial: bool,
    },
    StartBasic,
    Start(String, SavedAutomaton),
    Use(SavedKind, String),
    Drop(SavedKind, String),
    Strategy(SavedStrategy),
    /// All the frozen arguments of the active rules, and all their orders.
    Restrict(SavedArguments, SavedArguments),
    SplitValues(bool),
    /// Seconds and nanoseconds.
    Time(Option<(u64, u32)>),
    Size(Option<usize>),
    StepLimit(Option<usize>),
    Show(Option<usize>),
    List {
        cons: String,
        nil: String,
    },
    Ascii(bool),
    Equation(SavedTerm, SavedTerm),
    Retract(usize),
    Restart,
    Choose {
        description: String,
        split_values: bool,
        abstraction: SavedAbstraction,
        keeps_equations: bool,
    },
    /// A kept derivation as the first release saved it: its start term alone.
    Lead(SavedTerm),
    /// A language that the current automaton rules out, or else the `Listed` just before it.
    Proved(String, SavedAutomaton),
    /// An equation of the active set comes into force.
    Enforce(usize, SavedTerm, SavedTerm),
    Steps(usize, SavedEnd),
    Resolve(usize),
    Apply(Option<usize>),
    Restore(SavedProduct),
    Mark,
    /// The cell's source, read as an OCaml program.
    OcamlLoad,
    OcamlDefine(String),
    OcamlStart(String),
    /// A name, and the set of OCaml values that it stands for.
    OcamlLet(String, String),
    /// A list of all reachable terms, which is the proof of the `Proved` that follows.
    Listed(SavedAutomaton),
    Results(SavedAutomaton),
    Rewind,
    /// A question as it was written, a start term, and the steps from there.
    Derivation(String, SavedTerm, Vec<SavedStep>),
    /// The same, where each step may name its contractum.
    DerivationWithResults(String, SavedTerm, Vec<(SavedStep, Option<SavedTerm>)>),
    Sugar(bool),
    Forget(Vec<SavedNode>),
    /// These rules stand in place of the active ones from the first index to just before the second.
    Splice(usize, usize, Vec<(SavedTerm, SavedTerm)>),
    /// The rules that the OCaml step just before it was translated to.
    OcamlRules(SavedTranslation),
    /// A proof that `decide` found. Its rules and start terms are the session's, and are left out.
    Proof(Box<SavedProof>),
    /// What `infeasible` found.
    Settled(Option<Box<SavedQuery>>),
    /// A contextual equation or a merge by hand: a new one, or else one that comes into force by name.
    Approximation(Option<usize>, SavedApproximation),
    /// The name of an equation, and two states.
    Unite(usize, u32, u32),
    Factored(bool),
    /// For each suggestion, whether it has split values, and its equations.
    Suggested(Vec<(bool, Vec<SavedApproximation>)>),
    Keep(String, Progress),
    /// A claim as it was written, and as it was read.
    Lemma(String, SavedStatement),
    OcamlLemma(String),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum SavedApproximation {
    Equation(SavedTerm, SavedTerm),
    Contextual(SavedTerm, Vec<(SavedTerm, SavedTerm)>),
    Merge(SavedTerm, SavedTerm),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct SavedTranslation {
    pub sorts: Vec<String>,
    /// Each name, with the places of the sorts of its arguments and of its result.
    pub symbols: Vec<(String, Vec<u32>, u32)>,
    pub rules: Vec<(SavedTerm, SavedTerm)>,
    pub calls: Option<SavedAutomaton>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum SavedReference {
    Name(String),
    StateOf(String, String),
    State(String, Option<String>),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum SavedKind {
    Trs,
    Language,
    Equations,
    Attempt,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum SavedEnd {
    Count,
    Fixpoint,
    Ticks(u64),
    Size(usize),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum SavedAbstraction {
    Nothing,
    Positions { ignore_strategy: bool },
    Classes { ignore_strategy: bool, symbols: Vec<Symbol>, table: Vec<SavedTransition> },
}

/// The product automaton, with the origin of each transition. Everything counts from zero.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SavedProduct {
    pub symbols: Vec<Symbol>,
    /// Each state's role and left component.
    pub states: Vec<(SavedRole, u32)>,
    pub transitions: Vec<(u32, Vec<u32>, u32, SavedOrigin)>,
    pub epsilons: Vec<(u32, u32, SavedOrigin)>,
    /// The rule, the transition at the root of the redex, and σ.
    pub pairs: Vec<(u32, u32, Vec<u32>)>,
    /// The pairs that built no right side, each with its condition, or none for the state of all terms.
    #[serde(default, rename = "errands", skip_serializing_if = "Vec::is_empty")]
    pub auxiliary_pairs: Vec<(u32, Option<u32>)>,
    /// The lengths of the four tables above, after each step.
    pub steps: Vec<(u32, u32, u32, u32)>,
    /// For a large automaton, all that `states`, `transitions`, `epsilons`, `pairs` and `steps` would have.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub packed: Option<PackedTables>,
}

/// Each string is a table, as `packing` writes one. An origin has a case, which is its place in
/// [`SavedOrigin`], and its numbers.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct PackedTables {
    /// The number of states, and that of transitions of both kinds.
    pub size: (usize, usize),
    /// By role: the left component, less the number of the state.
    pub states: String,
    /// By eight times the symbol plus the case: the numbers of the origin, the target, the arguments.
    pub transitions: String,
    /// By the case: the numbers of the origin, the source, the target.
    pub epsilons: String,
    /// By rule: the transition, and σ.
    pub pairs: String,
    pub steps: String,
}

/// Why a transition was added. `Lifted` is the engine's `Supplementary`, and `Pair` stands for its
/// `Normalisation` or `Rule`.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum SavedOrigin {
    Initial,
    Pair(u32),
    Lifted(u32),
    Built(u32, u32),
    Member,
    Equation(u32),
    /// Into the state of all terms, for this pair.
    AnyTerm(u32),
}
