//! The automaton as plain data, which any later engine can take up.
//!
//! A snapshot holds what exists and why, and nothing of the agenda. Restoring it looks for
//! supplementary transitions and critical pairs anew, so no claim of a fixpoint is taken on trust.

use super::agenda::Agenda;
use super::critical_pairs::{PairRole, Pairs};
use super::ids::{Delta, Left, State, States};
use super::product::{
    DeltaOrigin, EpsilonData, EpsilonOrigin, Mark, Product, StateKind, derive_right_components,
    is_consistent,
};
use super::rules::Program;
use crate::automaton::Automaton;
use crate::id::Id;
use crate::term::{RuleId, SymbolId};
use crate::{Budget, Limit};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Snapshot {
    pub states: Vec<(StateKind, Left)>,
    pub deltas: Vec<(SymbolId, States, State, DeltaOrigin)>,
    pub epsilons: Vec<(State, State, EpsilonOrigin)>,
    pub pairs: Vec<((RuleId, PairRole), Delta, States)>,
    pub marks: Vec<Mark>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum RestoreError {
    #[error("{0}")]
    Inconsistent(&'static str),
    #[error(transparent)]
    Limit(#[from] Limit),
}

fn require(holds: bool, problem: &'static str) -> Result<(), RestoreError> {
    if holds { Ok(()) } else { Err(RestoreError::Inconsistent(problem)) }
}

/// The tables of a snapshot, row by row. A completion gives them without making one.
pub(crate) trait Tables {
    fn states(&self) -> impl ExactSizeIterator<Item = (StateKind, Left)>;
    fn deltas(&self) -> impl ExactSizeIterator<Item = (SymbolId, &[State], State, DeltaOrigin)>;
    fn epsilons(&self) -> impl ExactSizeIterator<Item = (State, State, EpsilonOrigin)>;
    fn solved_pairs(&self) -> impl Iterator<Item = ((RuleId, PairRole), Delta, &[State])>;
    fn marks(&self) -> impl Iterator<Item = Mark>;
}

impl Tables for Snapshot {
    fn states(&self) -> impl ExactSizeIterator<Item = (StateKind, Left)> {
        self.states.iter().copied()
    }

    fn deltas(&self) -> impl ExactSizeIterator<Item = (SymbolId, &[State], State, DeltaOrigin)> {
        self.deltas.iter().map(|(symbol, args, target, why)| (*symbol, &args[..], *target, *why))
    }

    fn epsilons(&self) -> impl ExactSizeIterator<Item = (State, State, EpsilonOrigin)> {
        self.epsilons.iter().copied()
    }

    fn solved_pairs(&self) -> impl Iterator<Item = ((RuleId, PairRole), Delta, &[State])> {
        self.pairs.iter().map(|(rule, call, bindings)| (*rule, *call, &bindings[..]))
    }

    fn marks(&self) -> impl Iterator<Item = Mark> {
        self.marks.iter().copied()
    }
}

impl Snapshot {
    /// What there was at the end of a step, if that step is complete. Nothing is ever taken away.
    pub(crate) fn at_step(&self, step: usize) -> Option<Self> {
        let mark = self.marks.get(step)?;
        Some(Self {
            states: self.states.get(..mark.states.index())?.to_vec(),
            deltas: self.deltas.get(..mark.deltas.index())?.to_vec(),
            epsilons: self.epsilons.get(..mark.epsilons.index())?.to_vec(),
            pairs: self.pairs.get(..mark.pairs.index())?.to_vec(),
            marks: self.marks[..=step].to_vec(),
        })
    }

    /// Fills an empty product and an empty list of pairs, and refuses what does not fit the rules.
    /// Nothing is queued yet, and no states are merged.
    pub(super) fn load(
        &self,
        product: &mut Product,
        agenda: &mut Agenda,
        pairs: &mut Pairs,
        budget: &mut Budget,
    ) -> Result<(), RestoreError> {
        self.states.iter().for_each(|&(kind, q)| product.restore_state(kind, q));
        for (symbol, args, target, origin) in &self.deltas {
            budget.tick()?;
            product.insert_delta(*symbol, args, *target, *origin, agenda);
        }
        for &(source, target, origin) in &self.epsilons {
            budget.tick()?;
            product.restore_epsilon(EpsilonData { source, target, origin });
        }
        self.pairs.iter().for_each(|(rule, call, bindings)| pairs.restore(*rule, *call, bindings));
        self.marks.iter().for_each(|&mark| product.end_step(mark));
        product.restore_universe();
        derive_right_components(product, budget)?;
        require(is_consistent(product, budget)?, "the automaton does not fit the rules")
    }

    /// Checks that each number names something, so that loading cannot panic.
    pub(super) fn check_references(
        &self,
        program: &Program,
        start: &Automaton,
        equations: usize,
    ) -> Result<(), RestoreError> {
        let Self { states, deltas, epsilons, pairs, marks } = self;
        let state = |state: &State| state.index() < states.len();
        require(
            states.iter().all(|(_, q)| q.index() < states.len()),
            "a left component is out of range",
        )?;
        let symbol = |delta: Delta| deltas.get(delta.index()).map(|&(symbol, ..)| symbol);
        for (index, (own, args, target, origin)) in deltas.iter().enumerate() {
            require(args.iter().all(state) && state(target), "a transition names a missing state")?;
            let known = match *origin {
                DeltaOrigin::Initial => true,
                DeltaOrigin::Normalisation(pair) | DeltaOrigin::AnyTerm(pair) => {
                    pair.index() < pairs.len()
                }
                DeltaOrigin::Supplementary(lifted) => {
                    lifted.index() < index && symbol(lifted) == Some(*own)
                }
                DeltaOrigin::Equation(equation) => equation.index() < equations,
            };
            require(known, "a transition has an origin that is missing")?;
        }
        for (index, (source, target, origin)) in epsilons.iter().enumerate() {
            require(state(source) && state(target), "an ε-transition names a missing state")?;
            let known = match *origin {
                EpsilonOrigin::Member => true,
                EpsilonOrigin::Rule(pair) => pair.index() < pairs.len(),
                EpsilonOrigin::Supplementary(lifted) => lifted.index() < index,
                EpsilonOrigin::Built { lifted, instance } => {
                    symbol(lifted).is_some() && symbol(lifted) == symbol(instance)
                }
                EpsilonOrigin::Equation(equation) => equation.index() < equations,
            };
            require(known, "an ε-transition has an origin that is missing")?;
        }
        for ((rule, role), call, bindings) in pairs {
            let fits = program.rules.get(*rule).is_some_and(|rule| match *role {
                PairRole::RightSide => rule.slot_count() == bindings.len(),
                PairRole::Condition(id) => {
                    rule.condition(id).is_some_and(|it| it.slots == bindings.len())
                }
                PairRole::AnyTerm => {
                    (rule.binders.len()..rule.slot_count()).contains(&bindings.len())
                }
            });
            require(
                fits && symbol(*call) == Some(program.trs.rule(*rule).root())
                    && bindings.iter().all(state),
                "a critical pair fits no rule",
            )?;
        }
        let ends: Vec<_> = marks
            .iter()
            .map(|mark| mark.counts())
            .chain([[states.len(), deltas.len(), epsilons.len(), pairs.len()]])
            .collect();
        require(
            ends.windows(2).all(|two| (0..4).all(|kind| two[0][kind] <= two[1][kind])),
            "the steps are out of order",
        )?;
        let holds_start = start.transitions().len() <= deltas.len()
            && start.transitions().iter().zip(deltas).all(
                |(ours, (symbol, args, target, origin))| {
                    let same_args =
                        ours.args.iter().map(|&arg| State::initial(arg)).eq(args.iter().copied());
                    same_args
                        && (ours.symbol, State::initial(ours.target), DeltaOrigin::Initial)
                            == (*symbol, *target, *origin)
                },
            );
        require(holds_start, "the automaton does not begin with the start terms")
    }
}
