//! What the checker looks up in a certificate.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::certificate::{Certificate, Role};
use super::links::Links;
use super::outline::Outline;
use crate::automaton::{StateId, Transition, TransitionId};
use crate::id::IdVec;
use crate::kernel::strategy::needs_values;
use crate::term::{RuleId, SymbolId, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// Which terms of a state count.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Among {
    /// Those over which the strategy lets a rule apply.
    Values,
    AllTerms,
}

pub(super) type States = SmallVec<[StateId; 4]>;

pub(super) struct Tables<'a> {
    pub certificate: &'a Certificate,
    pub trs: &'a Trs,
    pub terms: &'a Terms,
    pub links: &'a Links<'a>,
    pub outlines: IdVec<RuleId, Option<Outline>>,
    /// The transitions into values that a rule may rewrite, and is not sure to.
    pub maybe_redexes: FxHashSet<TransitionId>,
    /// The answers of `always_matches` so far, by pattern and value.
    pub always_match: FxHashMap<(TermId, StateId), bool>,
    /// How often in a row a thorough run for many members at once has not been found.
    pub vain_attempts: usize,
    pub tested: FxHashSet<StateId>,
    /// If a rule has a free variable: the symbols of all terms, and a state that accepts those.
    pub alphabet: FxHashSet<(SymbolId, usize)>,
    pub universe: Option<StateId>,
    /// The values of each state in the model for conversions, once that is checked.
    pub images: Option<IdVec<StateId, FixedBitSet>>,
    /// The answers of `may_meet` so far: whether two states may share a term.
    pub meetings: FxHashMap<(StateId, StateId), bool>,
    readers: FxHashMap<(StateId, Among), Rc<[TransitionId]>>,
    stored: usize,
}

impl<'a> Tables<'a> {
    pub(super) fn new(
        certificate: &'a Certificate,
        links: &'a Links<'a>,
        trs: &'a Trs,
        terms: &'a Terms,
    ) -> Self {
        let automaton = &certificate.automaton;
        let mut alphabet = FxHashSet::default();
        if trs.has_free_variables() {
            alphabet.extend(trs.alphabet());
            alphabet.extend(automaton.transitions().iter().map(|it| (it.symbol, it.args.len())));
        }
        let accepts_all = |&state: &StateId| {
            alphabet.iter().all(|&(symbol, arity)| {
                let args = States::from_elem(state, arity);
                links
                    .with_left_side(symbol, &args)
                    .any(|id| automaton.transitions[id].target == state)
            })
        };
        let mut candidates = certificate.tested.iter().copied().filter(|_| !alphabet.is_empty());
        let universe = candidates
            .find(|state| certificate.roles[*state] == Role::Computation && accepts_all(state));
        Self {
            tested: certificate.tested.iter().copied().collect(),
            alphabet,
            universe,
            images: None,
            meetings: FxHashMap::default(),
            certificate,
            trs,
            terms,
            links,
            outlines: trs.rules().map(|(_, rule)| Outline::of(rule, terms)).collect(),
            maybe_redexes: FxHashSet::default(),
            always_match: FxHashMap::default(),
            vain_attempts: 0,
            readers: FxHashMap::default(),
            stored: 0,
        }
    }

    #[inline]
    pub(super) fn transition(&self, id: TransitionId) -> &'a Transition {
        &self.certificate.automaton.transitions[id]
    }

    #[inline]
    pub(super) fn role(&self, state: StateId) -> Role {
        self.certificate.roles[state]
    }

    /// The states that between them accept all that a variable can take from `state`.
    pub(super) fn members(&self, state: StateId) -> States {
        if self.role(state) == Role::Value || !needs_values(self.certificate.strategy) {
            return States::from_elem(state, 1);
        }
        States::from_slice(self.links.values_into(state))
    }

    /// The transitions that reach `state` or its members through ε-transitions, sorted by symbol.
    pub(super) fn readers(
        &mut self,
        state: StateId,
        among: Among,
        budget: &mut Budget,
    ) -> Result<Rc<[TransitionId]>, Limit> {
        if let Some(readers) = self.readers.get(&(state, among)) {
            return Ok(Rc::clone(readers));
        }
        let mut pending = match among {
            Among::Values => self.members(state),
            Among::AllTerms => States::from_elem(state, 1),
        };
        let mut seen: FxHashSet<_> = pending.iter().copied().collect();
        let mut readers: Vec<TransitionId> = Vec::new();
        while let Some(state) = pending.pop() {
            budget.spend(
                self.links.predecessors.of(state).len() + self.links.incoming.of(state).len(),
            )?;
            readers.extend(self.links.incoming.of(state));
            pending.extend(
                self.links
                    .predecessors
                    .of(state)
                    .iter()
                    .copied()
                    .filter(|&source| seen.insert(source)),
            );
        }
        readers.sort_by_key(|&id| self.transition(id).symbol);
        self.stored += readers.len();
        budget.hold(self.stored / 32)?;
        Ok(Rc::clone(self.readers.entry((state, among)).or_insert(readers.into())))
    }

    /// Those of the readers that read `symbol`.
    pub(super) fn reading<'r>(
        &self,
        readers: &'r [TransitionId],
        symbol: SymbolId,
    ) -> &'r [TransitionId] {
        let readers =
            &readers[readers.partition_point(|&id| self.transition(id).symbol < symbol)..];
        &readers[..readers.partition_point(|&id| self.transition(id).symbol == symbol)]
    }

    /// `from` and the states that ε-transitions lead to, sorted. The search stops at `goal`.
    pub(super) fn closure(
        &self,
        from: &[StateId],
        into_computations: bool,
        goal: Option<StateId>,
        budget: &mut Budget,
    ) -> Result<States, Limit> {
        let mut seen: FxHashSet<_> = from.iter().copied().collect();
        let (mut states, mut next) = (States::from(from), 0);
        let all = self.links.successors(into_computations, budget)?;
        while next < states.len() && !goal.is_some_and(|goal| seen.contains(&goal)) {
            let successors = all.of(states[next]);
            budget.spend(successors.len())?;
            states.extend(successors.iter().copied().filter(|&s| seen.insert(s)));
            next += 1;
        }
        states.sort_unstable();
        Ok(states)
    }

    /// The states in which the strategy can rewrite.
    pub(super) fn moving_states(&self, budget: &mut Budget) -> Result<IdVec<StateId, bool>, Limit> {
        let certificate = self.certificate;
        let mut moving = IdVec::filled(certificate.roles.len(), false);
        let mut meet = |state: StateId, pending: &mut Vec<_>| {
            if !std::mem::replace(&mut moving[state], true) {
                pending.push(state);
            }
        };
        let (roots, mut pending) = (certificate.tested.iter().copied(), Vec::new());
        certificate.automaton.finals().chain(roots).for_each(|state| meet(state, &mut pending));
        while let Some(state) = pending.pop() {
            budget.spend(
                self.links.predecessors.of(state).len() + self.links.incoming.of(state).len(),
            )?;
            self.links.predecessors.of(state).iter().for_each(|&source| meet(source, &mut pending));
            for reader in self.links.incoming.of(state).iter().map(|&id| self.transition(id)) {
                for arg in certificate.order(reader).map(|position| reader.args[position]) {
                    meet(arg, &mut pending);
                    if certificate.is_ordered() && self.members(arg).is_empty() {
                        break;
                    }
                }
            }
        }
        Ok(moving)
    }
}
