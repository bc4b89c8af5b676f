//! Finding transitions by their left side, and ε-transitions by their ends.
//!
//! Both look at short lists first, which lie near what was just built, and keep a hash table only
//! for the long ones. A look-up that has a new state in it so never touches a large table.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::list::List;
use super::product::{Delta, DeltaData, Product, State, States};
use crate::id::IdVec;
use crate::term::{SymbolId, spread};

/// Lists up to this length are searched.
const SHORT: u8 = 6;
/// The same for the transitions with one left side, and those into one state.
const MOST_TWINS: usize = 32;
/// The count of uses that marks a hub.
const HUB: u8 = u8::MAX;

/// The transitions with one left side.
#[derive(Clone, Copy)]
struct Twins {
    hash: u32,
    first: Delta,
    rest: List<Delta>,
}

#[derive(Clone, Default)]
pub(super) struct Index {
    /// The transitions whose newest argument is a hub, and the constants, by left side.
    /// Entries made stale by a merge are never found again.
    by_left_side: IdVec<SymbolId, HashTable<Twins>>,
    /// The ε-transitions that lie beyond the short part of both their lists.
    crowded: FxHashSet<(State, State)>,
    /// The same for the transitions that were claimed.
    crowded_deltas: FxHashMap<(SymbolId, States, State), Delta>,
}

impl Product {
    /// The transitions with this left side.
    #[inline]
    pub(super) fn lookup<'a>(
        &'a self,
        symbol: SymbolId,
        args: &'a [State],
    ) -> impl Iterator<Item = Delta> {
        let (first, rest) = match self.short_uses(args) {
            Some(uses) => (None, uses),
            None => self
                .hashed(symbol, args)
                .map_or((None, List::default()), |twins| (Some(twins.first), twins.rest)),
        };
        let fits = move |&delta: &Delta| {
            !self.deltas[delta].is_redundant()
                && (first.is_some() || self.reads(delta, symbol, args))
        };
        first.into_iter().chain(self.lists.iter(rest)).filter(fits)
    }

    /// The transition with this left side and target. Without one, the caller adds it.
    /// A merge can hide one.
    pub(super) fn claim_delta(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        target: State,
    ) -> Option<Delta> {
        let found = {
            let (mut twins, mut incoming) = (self.lookup(symbol, args), self.incoming(target));
            (0..MOST_TWINS).find_map(|_| match (twins.next(), incoming.next()) {
                (None, _) | (_, None) => Some(None),
                (Some(twin), _) if self.target(twin) == target => Some(Some(twin)),
                (_, Some(delta)) => self.reads(delta, symbol, args).then_some(Some(delta)),
            })
        };
        found.unwrap_or_else(|| {
            let next = self.deltas.next_id();
            let delta =
                self.index.crowded_deltas.entry((symbol, args.into(), target)).or_insert(next);
            if self.deltas.get(*delta).is_some_and(DeltaData::is_redundant) {
                *delta = next;
            }
            Some(*delta).filter(|&delta| delta != next)
        })
    }

    /// The uses of the newest argument, unless it is a hub.
    #[inline]
    fn short_uses(&self, args: &[State]) -> Option<List<Delta>> {
        let newest = &self.states[*args.iter().max()?];
        (newest.use_count != HUB).then_some(newest.uses)
    }

    #[inline]
    fn reads(&self, delta: Delta, symbol: SymbolId, args: &[State]) -> bool {
        self.deltas[delta].symbol == symbol
            && self.args(delta).iter().zip(args).all(|(&old, &arg)| self.find(old) == arg)
    }

    fn hashed(&self, symbol: SymbolId, args: &[State]) -> Option<&Twins> {
        let hash = hash_args(args);
        self.index
            .by_left_side
            .get(symbol)?
            .find(spread(hash), |twins| twins.hash == hash && self.reads(twins.first, symbol, args))
    }

    /// Notes that a new transition reads `args`.
    #[inline]
    pub(super) fn add_uses(&mut self, delta: Delta, args: &[State]) {
        for (position, &arg) in args.iter().enumerate() {
            if self.states[arg].use_count == SHORT {
                self.make_hub(arg, delta);
            }
            let state = &mut self.states[arg];
            if !args[..position].contains(&arg) {
                state.use_count = state.use_count.saturating_add(1);
                self.lists.push(&mut state.uses, delta);
            }
        }
        self.file(delta, args);
    }

    /// Moves the look-ups that a state leads into the hash table, for all its uses before `until`.
    pub(super) fn make_hub(&mut self, state: State, until: Delta) {
        if std::mem::replace(&mut self.states[state].use_count, HUB) != HUB {
            for delta in Vec::from_iter(self.uses(state).filter(|&delta| delta < until)) {
                let args = self.current_args(delta);
                if args.iter().max() == Some(&state) {
                    self.file(delta, &args);
                }
            }
        }
    }

    /// Makes a transition findable under its current arguments.
    #[inline]
    pub(super) fn file(&mut self, delta: Delta, args: &[State]) {
        if self.short_uses(args).is_some() {
            return;
        }
        let symbol = self.deltas[delta].symbol;
        let hash = hash_args(args);
        let mut table = std::mem::take(self.index.by_left_side.entry(symbol));
        let is_same = |twins: &Twins| twins.hash == hash && self.reads(twins.first, symbol, args);
        table
            .entry(spread(hash), is_same, |twins| spread(twins.hash))
            .and_modify(|twins| self.lists.push(&mut twins.rest, delta))
            .or_insert(Twins { hash, first: delta, rest: List::default() });
        self.index.by_left_side[symbol] = table;
    }

    /// Whether one ε-transition at most leads from `source` to `target`. A merge can hide one.
    pub(super) fn leads(&self, source: State, target: State) -> bool {
        self.short_search(source, target)
            .unwrap_or_else(|| self.index.crowded.contains(&(source, target)))
    }

    /// Whether an ε-transition is new, in which case the caller adds it.
    #[inline]
    pub(super) fn claim_epsilon(&mut self, source: State, target: State) -> bool {
        !self
            .short_search(source, target)
            .unwrap_or_else(|| !self.index.crowded.insert((source, target)))
    }

    #[inline]
    fn short_search(&self, source: State, target: State) -> Option<bool> {
        if source == target || self.states[target].sources.is_empty() {
            return Some(source == target);
        }
        // The target is where the work is, so its list is the likelier to be at hand.
        search(self.sources(target), source).or_else(|| search(self.targets(source), target))
    }
}

/// Whether a list holds a state, unless the list is long and its short part does not.
#[inline]
fn search(mut list: impl Iterator<Item = State>, wanted: State) -> Option<bool> {
    (0..SHORT).find_map(|_| match list.next() {
        None => Some(false),
        Some(state) => (state == wanted).then_some(true),
    })
}

#[inline]
fn hash_args(args: &[State]) -> u32 {
    let mut hasher = FxHasher::default();
    args.iter().for_each(|arg| arg.hash(&mut hasher));
    hasher.finish() as u32
}
