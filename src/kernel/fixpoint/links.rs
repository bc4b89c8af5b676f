//! The transitions of a certificate, by each of their ends.

use std::cell::OnceCell;

use super::certificate::{Certificate, Role};
use crate::automaton::{Grouped, StateId, TransitionId, Uses};
use crate::id::Id;
use crate::term::SymbolId;
use crate::{Budget, Limit};

pub(super) struct Links<'a> {
    certificate: &'a Certificate,
    /// The transitions into each state, sorted by symbol.
    pub incoming: Grouped<StateId, TransitionId>,
    /// The transitions by their newest argument, sorted by left side. Constants come last.
    by_left_side: Grouped<StateId, TransitionId>,
    /// The sources of the ε-transitions into each state, each once and sorted, values first.
    pub predecessors: Grouped<StateId, StateId>,
    /// `uses` and `successors` are built on demand, as most checks never need them.
    uses: OnceCell<Uses>,
    successors: [OnceCell<Grouped<StateId, StateId>>; 2],
}

impl<'a> Links<'a> {
    pub(super) fn new(certificate: &'a Certificate, budget: &mut Budget) -> Result<Self, Limit> {
        let (automaton, states) = (&certificate.automaton, certificate.roles.len());
        let transitions = &automaton.transitions;
        let entries = || transitions.iter().map(|(id, it)| (newest(&it.args, states), id));
        let by_left_side = Grouped::new(states + 1, budget, entries)?
            .sorted(budget, |&id| (transitions[id].symbol, &transitions[id].args[..]))?;
        let rank = |&state: &StateId| (certificate.roles[state] != Role::Value, state);
        Ok(Self {
            certificate,
            incoming: automaton.incoming(budget)?.sorted(budget, |&id| transitions[id].symbol)?,
            by_left_side,
            predecessors: automaton.predecessors(budget)?.sorted(budget, rank)?.without_repeats(),
            uses: OnceCell::new(),
            successors: Default::default(),
        })
    }

    /// The transitions that read `symbol(args)`.
    #[inline]
    pub(super) fn with_left_side(
        &self,
        symbol: SymbolId,
        args: &[StateId],
    ) -> impl Iterator<Item = TransitionId> {
        const FEW: usize = 8;
        let transitions = &self.certificate.automaton.transitions;
        let mut group = self.by_left_side.of(newest(args, self.certificate.roles.len()));
        if group.len() > FEW {
            let side = |&id: &TransitionId| (transitions[id].symbol, &transitions[id].args[..]);
            group = &group[group.partition_point(|id| side(id) < (symbol, args))..];
            group = &group[..group.partition_point(|id| side(id) == (symbol, args))];
        }
        group.iter().copied().filter(move |&id| {
            transitions[id].symbol == symbol && transitions[id].args.iter().eq(args)
        })
    }

    /// The values with an ε-transition straight into a state, in order.
    #[inline]
    pub(super) fn values_into(&self, state: StateId) -> &[StateId] {
        let sources = self.predecessors.of(state);
        &sources[..sources.partition_point(|&it| self.certificate.roles[it] == Role::Value)]
    }

    #[inline]
    pub(super) fn has_epsilon(&self, source: StateId, target: StateId) -> bool {
        const FEW: usize = 16;
        let rank = |&state: &StateId| (self.certificate.roles[state] != Role::Value, state);
        match self.predecessors.of(target) {
            few if few.len() <= FEW => few.contains(&source),
            many => many.binary_search_by_key(&rank(&source), rank).is_ok(),
        }
    }

    pub(super) fn uses(&self, budget: &mut Budget) -> Result<&Uses, Limit> {
        once(&self.uses, || self.certificate.automaton.uses(budget))
    }

    /// The targets of the ε-transitions out of each state. Computations can be left out, as a value
    /// may lead into thousands.
    pub(super) fn successors(
        &self,
        into_computations: bool,
        budget: &mut Budget,
    ) -> Result<&Grouped<StateId, StateId>, Limit> {
        let Certificate { automaton, roles, .. } = self.certificate;
        let counts =
            |&(_, target): &(_, StateId)| into_computations || roles[target] != Role::Computation;
        once(&self.successors[usize::from(into_computations)], || {
            Grouped::new(roles.len(), budget, || {
                automaton.epsilons().iter().copied().filter(counts)
            })
        })
    }
}

#[inline]
fn newest(args: &[StateId], states: usize) -> StateId {
    args.iter().copied().max().unwrap_or(StateId::new(states))
}

fn once<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T, Limit>) -> Result<&T, Limit> {
    match cell.get() {
        Some(made) => Ok(made),
        None => make().map(|made| cell.get_or_init(|| made)),
    }
}
