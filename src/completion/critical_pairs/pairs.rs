//! The critical pairs, open and resolved, and the resolution of one (Definition 3.9).
//!
//! To resolve (`f(X) -> g(X)`, X ↦ v, q) is to normalise `g(v)` into a state q', and to close the
//! square with an R-transition from q' to q. The supplementary transitions go on the agenda.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::Limit;
use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, PairId, State};
use crate::completion::normalisation::Normaliser;
use crate::completion::product::Product;
use crate::completion::work::Work;
use crate::id::{Id, IdVec};
use crate::term::RuleId;

/// A rule, a substitution σ, and the transition that reads the root of lσ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pair {
    pub rule: RuleId,
    pub call: Delta,
    first_binding: u32,
    bindings: u32,
}

/// A pair is open until its R-transition is added. It has a number from when its resolution begins.
#[derive(Clone, Default)]
pub(crate) struct Pairs {
    /// Each with the state for rσ, if that needs no new transition.
    open: VecDeque<(Pair, Option<State>)>,
    solved: IdVec<PairId, Pair>,
    bindings: Vec<State>,
}

impl Pairs {
    #[inline]
    pub(crate) fn open_count(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn open(&self) -> impl Iterator<Item = Pair> {
        self.open.iter().map(|&(pair, _)| pair)
    }

    pub(crate) fn solved(&self) -> &IdVec<PairId, Pair> {
        &self.solved
    }

    /// σ, by slot.
    pub(crate) fn bindings(&self, pair: Pair) -> &[State] {
        &self.bindings[pair.first_binding as usize..][..pair.bindings as usize]
    }

    /// Resolves the open pair at `index`.
    pub(crate) fn resolve(
        &mut self,
        index: usize,
        product: &mut Product,
        agenda: &mut Agenda,
        normaliser: &mut Normaliser,
        work: &mut Work,
    ) -> Result<(), Limit> {
        product.pace(self.open.len(), work.budget)?;
        let (pair, known) = self.open[index];
        // A pair that was cut short keeps its number, which its first transitions bear.
        if self.solved.as_slice().last() != Some(&pair) {
            self.solved.push(pair);
        }
        let id = PairId::new(self.solved.len() - 1);
        let result = match known {
            Some(state) => product.find(state),
            None => {
                let program = Arc::clone(product.program());
                let right = (pair.rule, &program.rules[pair.rule].right[..]);
                normaliser.normalise(product, agenda, right, self.bindings(pair), id, work)?
            }
        };
        product.add_rewrite(result, product.target(pair.call), id, agenda);
        self.open.remove(index);
        Ok(())
    }

    /// Takes up a resolved pair of a snapshot.
    pub(crate) fn restore(&mut self, rule: RuleId, call: Delta, bindings: &[State]) {
        let pair = self.new_pair(rule, call, bindings);
        self.solved.push(pair);
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        rule: RuleId,
        call: Delta,
        bindings: &[State],
        known: Option<State>,
    ) {
        let pair = self.new_pair(rule, call, bindings);
        self.open.push_back((pair, known));
    }

    /// Keeps only these of the open pairs.
    pub(super) fn narrow_to(&mut self, open: VecDeque<(Pair, Option<State>)>) {
        self.open = open;
    }

    fn new_pair(&mut self, rule: RuleId, call: Delta, bindings: &[State]) -> Pair {
        let first_binding = self.bindings.len() as u32;
        self.bindings.extend_from_slice(bindings);
        Pair { rule, call, first_binding, bindings: bindings.len() as u32 }
    }
}
