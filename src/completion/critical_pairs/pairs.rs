//! The critical pairs, open and resolved, and the resolution of one (Definition 3.9).
//!
//! To resolve (`f(X) -> g(X)`, X ↦ v, q) is to normalise `g(v)` into a state q', and to close the
//! square with an R-transition from q' to q. The supplementary transitions go on the agenda.

use std::collections::VecDeque;

use super::archive::{Archive, Pair, PairRole};
use crate::Limit;
use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, PairId, State};
use crate::completion::normalisation::{Normaliser, Part};
use crate::completion::product::Product;
use crate::completion::rules::Program;
use crate::completion::work::Work;
use crate::term::RuleId;

/// A pair is open until its R-transition is added. It has a number from when its resolution begins.
#[derive(Clone, Default)]
pub(crate) struct Pairs {
    /// The open pairs, each with the state for rσ if that needs no new transition.
    open: VecDeque<(Pair, Option<State>)>,
    archive: Archive,
}

impl Pairs {
    #[inline]
    pub(crate) fn open_count(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn open(&self) -> impl Iterator<Item = Pair> {
        self.open.iter().map(|&(pair, _)| pair)
    }

    #[inline]
    pub(crate) fn solved_count(&self) -> usize {
        self.archive.len()
    }

    #[inline]
    pub(crate) fn solved(&self, id: PairId) -> Pair {
        self.archive.get(id)
    }

    /// σ, by slot.
    #[inline]
    pub(crate) fn bindings(&self, pair: Pair) -> &[State] {
        self.archive.bindings(pair)
    }

    /// Swaps the archive out or back in, so that a checkpoint copies only the open pairs.
    pub(crate) fn swap_archive(&mut self, archive: &mut Archive) {
        std::mem::swap(&mut self.archive, archive);
    }

    /// Resolves the open pair at `index`.
    pub(crate) fn resolve(
        &mut self,
        index: usize,
        program: &Program,
        product: &mut Product,
        agenda: &mut Agenda,
        normaliser: &mut Normaliser,
        work: &mut Work,
    ) -> Result<(), Limit> {
        product.pace(self.open.len(), work.budget)?;
        let (pair, known) = self.open[index];
        let id = self.archive.number(pair);
        match (pair.role, known) {
            (PairRole::RightSide, Some(state)) => {
                product.add_rewrite(product.find(state), product.target(pair.call), id, agenda);
            }
            (PairRole::RightSide, None) => {
                let right = Part::right_side(pair.rule, &program.rules[pair.rule]);
                let result =
                    normaliser.normalise(product, agenda, right, self.bindings(pair), id, work)?;
                product.add_rewrite(result, product.target(pair.call), id, agenda);
            }
            (PairRole::Condition(condition), _) => {
                for part in Part::subjects(pair.rule, &program.rules[pair.rule], condition) {
                    normaliser.normalise(product, agenda, part, self.bindings(pair), id, work)?;
                }
                agenda.queue_call(pair.call);
            }
            (PairRole::AnyTerm, _) => {
                normaliser.add_universe(product, agenda, id, work)?;
                agenda.queue_call(pair.call);
            }
        }
        match index {
            0 => self.open.pop_front(),
            _ => self.open.remove(index),
        };
        Ok(())
    }

    /// Resolves the open pair at `index` in another way.
    pub(crate) fn resolve_by(
        &mut self,
        index: usize,
        build: impl FnOnce(Pair, &[State], PairId) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        let (pair, _) = self.open[index];
        let id = self.archive.number(pair);
        build(pair, self.bindings(pair), id).map(|()| _ = self.open.remove(index))
    }

    /// Takes up a resolved pair of a snapshot.
    pub(crate) fn restore(
        &mut self,
        (rule, role): (RuleId, PairRole),
        call: Delta,
        bindings: &[State],
    ) {
        let pair = self.archive.new_pair(rule, role, call, bindings);
        self.archive.push(pair);
    }

    #[inline]
    pub(crate) fn add(
        &mut self,
        (rule, role): (RuleId, PairRole),
        call: Delta,
        bindings: &[State],
        known: Option<State>,
    ) {
        let pair = self.archive.new_pair(rule, role, call, bindings);
        self.open.push_back((pair, known));
    }

    /// Keeps only these of the open pairs.
    pub(crate) fn narrow_to(&mut self, open: VecDeque<(Pair, Option<State>)>) {
        self.open = open;
    }
}
