//! Look-up tables over an automaton, by state.
//!
//! `f(q1,q2) -> q` is among the uses of q1 and of q2, and among the transitions into q. An operation
//! builds the tables that it needs, so the automaton itself stays a plain list.

use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use super::{Automaton, EpsilonId, StateId, TransitionId};
use crate::id::Id;
use crate::term::SymbolId;
use crate::{Budget, Limit};

/// Items grouped by key in one allocation. Each group keeps the order of the input.
pub(crate) struct Grouped<K, T> {
    /// The group of key `k` is `items[starts[k]..starts[k + 1]]`.
    starts: Vec<u32>,
    items: Vec<T>,
    key: PhantomData<K>,
}

impl<K: Id, T: Copy> Grouped<K, T> {
    /// Groups what `entries` yields, which must be the same on both calls.
    pub(crate) fn new<I: Iterator<Item = (K, T)>>(
        keys: usize,
        budget: &mut Budget,
        entries: impl Fn() -> I,
    ) -> Result<Self, Limit> {
        let mut starts = vec![0; keys + 2];
        let mut filler = None;
        for (key, item) in entries() {
            budget.tick()?;
            starts[key.index() + 2] += 1;
            filler = Some(item);
        }
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = filler.map_or(Vec::new(), |item| vec![item; starts[keys + 1] as usize]);
        for (key, item) in entries() {
            budget.tick()?;
            let next = &mut starts[key.index() + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        Ok(Self { starts, items, key: PhantomData })
    }

    #[inline]
    pub(crate) fn of(&self, key: K) -> &[T] {
        &self.items[self.starts[key.index()] as usize..self.starts[key.index() + 1] as usize]
    }

    /// Drops each item that follows its equal in a group.
    pub(crate) fn without_repeats(mut self) -> Self
    where
        T: PartialEq,
    {
        let (mut kept, mut start) = (0, 0);
        for end in &mut self.starts[1..] {
            let first = kept;
            for at in start..*end as usize {
                if kept == first || self.items[kept - 1] != self.items[at] {
                    self.items[kept] = self.items[at];
                    kept += 1;
                }
            }
            start = std::mem::replace(end, kept as u32) as usize;
        }
        self
    }

    pub(crate) fn sorted<S: Ord>(
        mut self,
        budget: &mut Budget,
        by: impl Fn(&T) -> S,
    ) -> Result<Self, Limit> {
        for group in self.starts.windows(2) {
            let group = &mut self.items[group[0] as usize..group[1] as usize];
            budget.spend(group.len())?;
            if group.len() > 1 {
                group.sort_by_key(&by);
            }
        }
        Ok(self)
    }
}

/// A place where a state is an argument.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    pub symbol: SymbolId,
    pub position: u32,
    pub transition: TransitionId,
}

/// For each state, the transitions that read it.
pub(crate) type Uses = Grouped<StateId, Use>;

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
    pub(crate) fn uses(&self, budget: &mut Budget) -> Result<Uses, Limit> {
        let entries = || {
            self.transitions.iter().flat_map(|(transition, read)| {
                let symbol = read.symbol;
                (0..)
                    .zip(&read.args)
                    .map(move |(position, &arg)| (arg, Use { symbol, position, transition }))
            })
        };
        Grouped::new(self.states().len(), budget, entries)?
            .sorted(budget, |usage| (usage.symbol, usage.position))
    }

    /// For each state, the transitions into it, oldest first.
    pub(crate) fn incoming(
        &self,
        budget: &mut Budget,
    ) -> Result<Grouped<StateId, TransitionId>, Limit> {
        let entries = || self.transitions.iter().map(|(id, transition)| (transition.target, id));
        Grouped::new(self.states().len(), budget, entries)
    }

    /// For each state, the ε-transitions out of it, with their targets.
    pub(crate) fn successors(
        &self,
        budget: &mut Budget,
    ) -> Result<Grouped<StateId, (StateId, EpsilonId)>, Limit> {
        let entries = || self.epsilons.iter().map(|(id, &(source, target))| (source, (target, id)));
        Grouped::new(self.states().len(), budget, entries)
    }

    /// For each state, the sources of the ε-transitions into it.
    pub(crate) fn predecessors(
        &self,
        budget: &mut Budget,
    ) -> Result<Grouped<StateId, StateId>, Limit> {
        let entries = || self.epsilons().iter().map(|&(source, target)| (target, source));
        Grouped::new(self.states().len(), budget, entries)
    }

    /// The transitions without arguments.
    pub(crate) fn constants_by_symbol(&self) -> FxHashMap<SymbolId, Vec<TransitionId>> {
        let mut constants: FxHashMap<_, Vec<_>> = FxHashMap::default();
        self.constants()
            .for_each(|id| constants.entry(self.transitions[id].symbol).or_default().push(id));
        constants
    }

    pub(crate) fn constants(&self) -> impl Iterator<Item = TransitionId> {
        self.transitions.iter().filter(|(_, read)| read.args.is_empty()).map(|(id, _)| id)
    }
}
