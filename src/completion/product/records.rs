//! What is kept of each state and each transition, with the reason why it exists.
//!
//! The origins are the paper's sorts of transition: those of A_0, of normalisation (Definition
//! 3.7), of colour R and supplementary (3.9), and of colour E (3.13).

use super::irr::IrrState;
use crate::completion::ids::{Delta, Epsilon, EquationId, Left, PairId, State};
use crate::completion::list::List;
use crate::term::SymbolId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// ⟨q,p_red⟩, and with it every value that q has or will have.
    Running,
    /// ⟨q,p⟩ with p ≠ p_red. Under standard rewriting, every state that rules match on.
    Value,
    /// A set of values, which stands for each of them.
    Pool,
}

#[derive(Clone)]
pub(crate) struct StateData {
    pub q: Left,
    pub p: IrrState,
    /// Whether a reducible term is accepted. A running state may hold values only.
    pub reducible: bool,
    /// Whether the strategy has come to this computation.
    pub awake: bool,
    /// Whether a match has looked inside, and so must be repeated when the state grows.
    pub(super) inspected: bool,
    /// For the union-find.
    pub(super) rank: u8,
    pub(super) incoming: List<Delta>,
    pub(super) uses: List<Delta>,
    pub(super) sources: List<Epsilon>,
    pub(super) targets: List<Epsilon>,
    /// The values that were delivered. Merging can leave repetitions.
    pub(super) values: List<State>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeltaOrigin {
    Initial,
    Normalisation(PairId),
    /// This transition, with values in place of its running arguments.
    Supplementary(Delta),
    /// The smaller side of an equation, built to be merged.
    Equation(EquationId),
    /// One of those that make a state accept every term, for the free variable of this pair.
    AnyTerm(PairId),
}

/// Why a transition no longer counts. It stays, for the runs that were made with it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Redundancy {
    /// Merging has made it equal to another.
    Repeated,
    /// Factoring has made it a part of another.
    Superseded,
}

#[derive(Clone)]
pub(crate) struct DeltaData {
    pub symbol: SymbolId,
    pub target: State,
    pub origin: DeltaOrigin,
    /// Up to two arguments lie here. For more, the first word is where they begin in the store.
    pub(super) args: [State; 2],
    pub(super) arity: u16,
    /// Its arguments are finished and a rule may apply: critical pairs start here.
    pub call: bool,
    /// It builds a value that a rule may still rewrite: one with conditions, or a repeated variable.
    pub maybe_redex: bool,
    pub redundancy: Option<Redundancy>,
}

impl DeltaData {
    #[inline]
    pub(crate) fn is_redundant(&self) -> bool {
        self.redundancy.is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EpsilonOrigin {
    /// Colour R: it closes this critical pair.
    Rule(PairId),
    /// This ε-transition, for one value of its source.
    Supplementary(Epsilon),
    /// Colour R, with split values: the source is `lifted` on the values that `instance` reads.
    Built { lifted: Delta, instance: Delta },
    /// From ⟨q,p⟩ to q, or from a value to its pool.
    Member,
    /// Colour E, in both directions.
    Equation(EquationId),
}

#[derive(Clone, Copy)]
pub(crate) struct EpsilonData {
    pub source: State,
    pub target: State,
    pub origin: EpsilonOrigin,
}

/// The next id of each kind, at some moment. What was made since has these ids or later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub states: State,
    pub deltas: Delta,
    pub epsilons: Epsilon,
    pub pairs: PairId,
}
