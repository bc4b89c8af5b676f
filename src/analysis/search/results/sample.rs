//! Automata that generalise a sample of results, by giving its subterms states to share.
//!
//! From `o`, `s(s(o))` and `s(s(s(s(o))))`: the subterms `o` and `s(s(o))` occur in the same small
//! contexts, and so share a state. That gives the even numbers. Each automaton here accepts the
//! whole sample.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::shape::sorts;
use crate::automaton::{Automaton, StateId};
use crate::id::{Id, IdVec, id};
use crate::term::{Signature, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// The largest horizon. A period of 30 in unary numbers shows twice before it.
pub(super) const FARTHEST: usize = 96;
/// A guess with more states than this has learnt the sample by heart.
const MOST_STATES: usize = 48;

id! {
    /// A result with a hole in it.
    Context
}

/// Which state a subterm joins, of those that fit it equally well. The newest tends to allow the
/// least, and the oldest the most.
#[derive(Clone, Copy, PartialEq)]
enum Tie {
    Oldest,
    Newest,
}

type Args<T> = SmallVec<[T; 4]>;

pub(super) struct Sample {
    /// One state and one transition for each subterm, the arguments first.
    exact: Automaton,
    /// The subterms, smallest first.
    order: Vec<StateId>,
    sizes: IdVec<StateId, usize>,
    sorts: IdVec<StateId, StateId>,
    /// The contexts of each subterm with their sizes, smallest first.
    contexts: IdVec<StateId, Vec<(usize, Context)>>,
    occurs: FxHashSet<(Context, StateId)>,
}

impl Sample {
    pub(super) fn new(
        results: &[TermId],
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let exact = Automaton::from_terms(&Signature::default(), &[], terms, results);
        budget.spend(2 * exact.size())?;
        let mut sizes: IdVec<StateId, usize> = IdVec::default();
        for part in exact.transitions() {
            sizes.push(part.args.iter().fold(1, |size, &arg| sizes[arg].saturating_add(size)));
        }
        let mut order = Vec::from_iter(exact.states());
        order.sort_by_key(|&part| sizes[part]);
        let mut sample = Self {
            sorts: sorts(&exact, budget)?,
            contexts: IdVec::filled(sizes.len(), Vec::new()),
            occurs: FxHashSet::default(),
            exact,
            order,
            sizes,
        };
        sample.find_contexts(budget)?;
        Ok(sample)
    }

    fn find_contexts(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let (mut frames, mut known) = (FxHashMap::default(), FxHashMap::default());
        let hole = Context::new(0);
        for part in self.exact.transitions().iter().rev() {
            let mut around = std::mem::take(&mut self.contexts[part.target]);
            around.extend(self.exact.is_final(part.target).then_some((0, hole)));
            around.sort_unstable();
            budget.spend(around.len() * (1 + part.args.len()))?;
            self.occurs.extend(around.iter().map(|&(_, context)| (context, part.target)));
            for (position, &arg) in part.args.iter().enumerate() {
                let mut siblings = part.args.clone();
                siblings.remove(position);
                let added = siblings.iter().fold(1, |size, &s| self.sizes[s].saturating_add(size));
                let fresh = frames.len();
                let frame = *frames.entry((part.symbol, position, siblings)).or_insert(fresh);
                for &(size, outer) in &around {
                    if size.saturating_add(added) >= FARTHEST {
                        break;
                    }
                    let fresh = Context::new(known.len() + 1);
                    let context = *known.entry((outer, frame)).or_insert(fresh);
                    self.contexts[arg].push((size + added, context));
                }
            }
            self.contexts[part.target] = around;
        }
        Ok(())
    }

    /// The sample and nothing else.
    pub(super) fn exact(&self) -> &Automaton {
        &self.exact
    }

    /// The symbols in the sample, the commonest first.
    pub(super) fn symbols(&self) -> Vec<SymbolId> {
        let mut counts: IndexMap<SymbolId, usize, FxBuildHasher> = IndexMap::default();
        for part in self.exact.transitions() {
            *counts.entry(part.symbol).or_default() += self.contexts[part.target].len();
        }
        counts.sort_by(|_, one, _, other| other.cmp(one));
        counts.into_keys().collect()
    }

    /// Supposes that every result of up to `horizon` symbols is in the sample, and joins the
    /// subterms that no context tells apart within that size. This is Gold's algorithm, on trees.
    /// Where the sample leaves a choice, it is made both ways, and the smaller automaton is kept.
    pub(super) fn up_to(
        &self,
        horizon: usize,
        budget: &mut Budget,
    ) -> Result<Option<Automaton>, Limit> {
        let newest = self.joined(horizon, Tie::Newest, budget)?;
        let oldest = self.joined(horizon, Tie::Oldest, budget)?;
        Ok(newest.into_iter().chain(oldest).min_by_key(Automaton::size))
    }

    fn joined(
        &self,
        horizon: usize,
        tie: Tie,
        budget: &mut Budget,
    ) -> Result<Option<Automaton>, Limit> {
        let mut representatives: IdVec<StateId, StateId> = IdVec::default();
        self.quotient(budget, |part, _, _, budget| {
            let mut best = None;
            for (state, &other) in representatives.iter() {
                if self.sorts[part] == self.sorts[other]
                    && self.can_replace(other, part, horizon, budget)?
                    && self.can_replace(part, other, horizon, budget)?
                {
                    budget.spend(self.contexts[part].len())?;
                    let shared = self.contexts[part].iter();
                    let shared = shared.filter(|&&(_, c)| self.occurs.contains(&(c, other)));
                    let shared = shared.count();
                    if best.is_none_or(|(most, _)| {
                        shared > most || shared == most && tie == Tie::Newest
                    }) {
                        best = Some((shared, state));
                    }
                }
            }
            Ok(match best {
                Some((_, state)) => Some(state),
                None => (representatives.len() < MOST_STATES).then(|| representatives.push(part)),
            })
        })
    }

    /// Whether each result that has `new` in the place of `old` was seen, or lies beyond the horizon.
    fn can_replace(
        &self,
        new: StateId,
        old: StateId,
        horizon: usize,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        for &(size, context) in &self.contexts[old] {
            budget.tick()?;
            if self.sizes[new].saturating_add(size) > horizon {
                break;
            }
            if !self.occurs.contains(&(context, new)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Joins the subterms of one sort that have the same feature, which is computed from the
    /// symbol and the features of the arguments.
    pub(super) fn by_feature<F: Clone + Eq + Hash>(
        &self,
        feature: impl Fn(SymbolId, &[F]) -> F,
        budget: &mut Budget,
    ) -> Result<Option<Automaton>, Limit> {
        let mut states: indexmap::IndexSet<(StateId, F), FxBuildHasher> = Default::default();
        self.quotient(budget, |part, symbol, args, _| {
            let below = Vec::from_iter(args.iter().map(|arg| states[arg.index()].1.clone()));
            let (index, _) = states.insert_full((self.sorts[part], feature(symbol, &below)));
            Ok((index < MOST_STATES).then(|| StateId::new(index)))
        })
    }

    /// Builds a deterministic automaton, smallest subterm first. Where a transition is missing,
    /// `target` names an old state or the next new one, or gives up.
    fn quotient(
        &self,
        budget: &mut Budget,
        mut target: impl FnMut(
            StateId,
            SymbolId,
            &[StateId],
            &mut Budget,
        ) -> Result<Option<StateId>, Limit>,
    ) -> Result<Option<Automaton>, Limit> {
        let mut automaton = Automaton::default();
        let mut table: FxHashMap<(SymbolId, Args<StateId>), StateId> = FxHashMap::default();
        let mut images = IdVec::filled(self.order.len(), StateId::new(0));
        for &part in &self.order {
            budget.tick()?;
            let read = &self.exact.transitions()[part.index()];
            let key = (read.symbol, Args::from_iter(read.args.iter().map(|&arg| images[arg])));
            images[part] = match table.get(&key) {
                Some(&state) => state,
                None => {
                    let Some(state) = target(part, key.0, &key.1, budget)? else { return Ok(None) };
                    if state.index() == automaton.states().len() {
                        automaton.add_state();
                    }
                    automaton.add_transition(key.0, &key.1, state);
                    table.insert(key, state);
                    state
                }
            };
            if self.exact.is_final(part) {
                automaton.set_final(images[part]);
            }
        }
        automaton.minimise(budget).map(Some)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Fixture;

    fn number(fx: &mut Fixture, n: usize) -> TermId {
        fx.term(&format!("{}o{}", "s(".repeat(n), ")".repeat(n)))
    }

    fn members(fx: &mut Fixture, guess: Result<Option<Automaton>, Limit>) -> Vec<usize> {
        let guess = guess.unwrap().unwrap();
        let smallest = guess.smallest_terms(6, &mut fx.terms, &mut Budget::default()).unwrap();
        smallest.into_iter().map(|term| fx.terms.size(term) - 1).collect()
    }

    #[test]
    fn a_farther_horizon_tells_more_apart() {
        let (mut fx, budget) = (Fixture::default(), &mut Budget::default());
        let results = [0, 3, 6, 9].map(|n| number(&mut fx, n));
        let sample = Sample::new(&results, &fx.terms, budget).unwrap();
        assert_eq!(members(&mut fx, sample.up_to(0, budget)), [0, 1, 2, 3, 4, 5]);
        assert_eq!(members(&mut fx, sample.up_to(6, budget)), [0, 3, 6, 9, 12, 15]);
        assert_eq!(members(&mut fx, sample.up_to(FARTHEST, budget)), [0, 3, 6, 9]);
    }

    #[test]
    fn a_feature_keeps_what_all_results_have_in_common() {
        let (mut fx, budget) = (Fixture::default(), &mut Budget::default());
        let results = [2, 4, 8].map(|n| number(&mut fx, n));
        let sample = Sample::new(&results, &fx.terms, budget).unwrap();
        let parity = sample.by_feature(|_, below: &[bool]| below.first() == Some(&false), budget);
        assert_eq!(members(&mut fx, parity), [0, 2, 4, 6, 8, 10]);
    }
}
