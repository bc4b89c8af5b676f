//! Look-up tables over an automaton, by state.
//!
//! `f(q1,q2) -> q` is among the uses of q1 and of q2, and among the transitions into q. An operation
//! builds the tables that it needs, so the automaton itself stays a plain list. Only one that is asked
//! about again and again keeps them.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::grouped::Grouped;
use super::structure::{Kept, Tables, Use, Uses};
use super::{Automaton, EpsilonId, StateId, TransitionId};
use crate::term::SymbolId;
use crate::{Budget, Limit};

impl Uses {
    /// The uses of `state` as argument `position` of `symbol`.
    pub(crate) fn under(&self, state: StateId, symbol: SymbolId, position: usize) -> &[Use] {
        let uses = self.of(state);
        let key = |usage: &Use| (usage.symbol, usage.position as usize);
        let uses = &uses[uses.partition_point(|usage| key(usage) < (symbol, position))..];
        &uses[..uses.partition_point(|usage| key(usage) == (symbol, position))]
    }
}

impl Automaton {
    /// The same automaton, which builds each table once, for as long as nothing is added to it.
    pub(crate) fn keeping_tables(mut self) -> Self {
        self.kept = Kept(Some((self.extent(), Tables::default()).into()));
        self
    }

    fn extent(&self) -> [usize; 3] {
        [self.states().len(), self.transitions.len(), self.epsilons.len()]
    }

    /// A table that is kept costs no ticks, or a replay would depend on what had been asked before.
    fn table<T: Clone>(
        &self,
        cell: fn(&Tables) -> &OnceLock<T>,
        budget: &mut Budget,
        build: impl FnOnce(&mut Budget) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let Some(cell) =
            self.kept.0.as_deref().filter(|it| it.0 == self.extent()).map(|it| cell(&it.1))
        else {
            return build(budget);
        };
        let table = cell.get().cloned().map_or_else(|| budget.aside(build), Ok)?;
        Ok(cell.get_or_init(|| table).clone())
    }

    pub(crate) fn uses(&self, budget: &mut Budget) -> Result<Uses, Limit> {
        let entries = || {
            self.transitions.iter().flat_map(|(transition, read)| {
                let symbol = read.symbol;
                (0..)
                    .zip(&read.args)
                    .map(move |(position, &arg)| (arg, Use { symbol, position, transition }))
            })
        };
        self.table(
            |it| &it.uses,
            budget,
            |budget| {
                Grouped::new(self.states().len(), budget, entries)?
                    .sorted(budget, |usage| (usage.symbol, usage.position))
            },
        )
    }

    /// For each state, the transitions into it, oldest first.
    pub(crate) fn incoming(
        &self,
        budget: &mut Budget,
    ) -> Result<Grouped<StateId, TransitionId>, Limit> {
        let entries = || self.transitions.iter().map(|(id, transition)| (transition.target, id));
        self.table(
            |it| &it.incoming,
            budget,
            |budget| Grouped::new(self.states().len(), budget, entries),
        )
    }

    /// For each state, the ε-transitions out of it, with their targets.
    pub(crate) fn successors(
        &self,
        budget: &mut Budget,
    ) -> Result<Grouped<StateId, (StateId, EpsilonId)>, Limit> {
        let entries = || self.epsilons.iter().map(|(id, &(source, target))| (source, (target, id)));
        self.table(
            |it| &it.successors,
            budget,
            |budget| Grouped::new(self.states().len(), budget, entries),
        )
    }

    /// For each state, the sources of the ε-transitions into it.
    pub(crate) fn predecessors(
        &self,
        budget: &mut Budget,
    ) -> Result<Grouped<StateId, StateId>, Limit> {
        let entries = || self.epsilons().iter().map(|&(source, target)| (target, source));
        self.table(
            |it| &it.predecessors,
            budget,
            |budget| Grouped::new(self.states().len(), budget, entries),
        )
    }

    /// The transitions without arguments.
    pub(crate) fn constants_by_symbol(&self) -> FxHashMap<SymbolId, Vec<TransitionId>> {
        let mut constants: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let all = self.table(
            |it| &it.constants,
            &mut Budget::default(),
            |_| Ok(self.constants().collect()),
        );
        all.into_iter()
            .flatten()
            .for_each(|id| constants.entry(self.transitions[id].symbol).or_default().push(id));
        constants
    }

    pub(crate) fn constants(&self) -> impl Iterator<Item = TransitionId> {
        self.transitions.iter().filter(|(_, read)| read.args.is_empty()).map(|(id, _)| id)
    }
}
