//! Finding transitions by their left side, and ε-transitions by their ends.
//!
//! Both look at short lists first, which lie near what was just built, and keep a hash table only
//! for the long ones. `f(q1,q9)` is looked for among the uses of q9, the newer state, unless those
//! are so many that q9 is hashed. A look-up that has a new state in it so never touches a large
//! table.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::records::DeltaData;
use super::store::{Store, for_each_distinct};
use crate::completion::ids::{Delta, State, States};
use crate::completion::list::{List, Lists};
use crate::term::{SymbolId, spread};

/// Lists up to this length are searched. A few steps along a list that is at hand cost less than
/// one miss in a large table, and most states are read only once or twice.
const SHORT: u8 = 6;
/// The same for the transitions with one left side, and those into one state. It is higher because
/// their table has whole left sides as keys, which are dear to build and to keep.
const MOST_TWINS: usize = 32;
/// The store counts how many transitions read each state, up to `SHORT`. This marks a hashed one.
const HASHED: u8 = SHORT + 1;

/// The transitions with one left side.
#[derive(Clone, Copy)]
struct Twins {
    hash: u32,
    first: Delta,
    rest: List<Delta>,
}

/// The index finds all that the store holds, provided that it is told of each new transition, and
/// that a transition is filed again when its arguments merge.
#[derive(Clone, Default)]
pub(super) struct Index {
    /// The transitions whose newest argument is hashed, and the constants, by left side.
    /// Entries made stale by a merge are never found again.
    by_left_side: HashTable<Twins>,
    lists: Lists,
    /// The ε-transitions that lie beyond the short part of both their lists.
    crowded: FxHashSet<(State, State)>,
    /// The transitions that `claim_delta` could not settle within `MOST_TWINS` steps.
    crowded_deltas: FxHashMap<(SymbolId, States, State), Delta>,
}

impl Index {
    /// Notes that a new transition of the store reads `args`.
    #[inline(always)]
    pub(super) fn add_delta(&mut self, store: &mut Store, delta: Delta, args: &[State]) {
        for_each_distinct(
            args,
            #[inline(always)]
            |arg| match store.traits(arg).use_count() {
                HASHED => {}
                SHORT => self.hash_uses(store, arg, delta),
                count => store.set_use_count(arg, count + 1),
            },
        );
        self.file(store, delta, args);
    }

    /// The transitions with this left side.
    #[inline(always)]
    pub(super) fn lookup<'a>(
        &'a self,
        store: &'a Store,
        symbol: SymbolId,
        args: &'a [State],
    ) -> impl Iterator<Item = Delta> {
        let newest = unhashed(store, args);
        let (mut first, mut rest) = match newest {
            Some(newest) => (None, store.walk_uses(newest)),
            None => {
                let twins = self.twins(store, symbol, args);
                (
                    twins.map(|it| it.first),
                    self.lists.walk(twins.map(|it| it.rest).unwrap_or_default()),
                )
            }
        };
        std::iter::from_fn(
            #[inline(always)]
            move || {
                loop {
                    let delta = match newest {
                        Some(_) => store.next(&mut rest)?,
                        None => first.take().or_else(|| self.lists.next(&mut rest))?,
                    };
                    if (newest.is_none() || reads(store, delta, symbol, args))
                        && !store[delta].is_redundant()
                    {
                        return Some(delta);
                    }
                }
            },
        )
    }

    /// The transition with this left side and target. Without one, the caller adds it.
    /// A merge can hide one.
    pub(super) fn claim_delta(
        &mut self,
        store: &Store,
        symbol: SymbolId,
        args: &[State],
        target: State,
    ) -> Option<Delta> {
        let found = {
            let (mut twins, mut incoming) =
                (self.lookup(store, symbol, args), store.incoming(target));
            (0..MOST_TWINS).find_map(|_| match (twins.next(), incoming.next()) {
                (None, _) | (_, None) => Some(None),
                (Some(twin), _) if store.target(twin) == target => Some(Some(twin)),
                (_, Some(delta)) => reads(store, delta, symbol, args).then_some(Some(delta)),
            })
        };
        found.unwrap_or_else(|| {
            let next = store.deltas().next_id();
            let delta = self.crowded_deltas.entry((symbol, args.into(), target)).or_insert(next);
            if store.deltas().get(*delta).is_some_and(DeltaData::is_redundant) {
                *delta = next;
            }
            Some(*delta).filter(|&delta| delta != next)
        })
    }

    #[inline(never)]
    fn twins(&self, store: &Store, symbol: SymbolId, args: &[State]) -> Option<&Twins> {
        let hash = hash_side(symbol, args);
        let is_same = |twins: &Twins| twins.hash == hash && reads(store, twins.first, symbol, args);
        self.by_left_side.find(spread(hash), is_same)
    }

    /// Moves the look-ups that a state leads into the hash table, for all its uses before `until`.
    #[inline(never)]
    pub(super) fn hash_uses(&mut self, store: &mut Store, state: State, until: Delta) {
        if store.traits(state).use_count() != HASHED {
            store.set_use_count(state, HASHED);
            for delta in store.uses(state).filter(|&delta| delta < until) {
                let args = store.current_args(delta);
                if args.iter().max() == Some(&state) {
                    self.file(store, delta, &args);
                }
            }
        }
    }

    /// Makes a transition findable under its current arguments.
    #[inline(always)]
    pub(super) fn file(&mut self, store: &Store, delta: Delta, args: &[State]) {
        if unhashed(store, args).is_none() {
            self.hash(store, delta, args);
        }
    }

    #[inline(never)]
    fn hash(&mut self, store: &Store, delta: Delta, args: &[State]) {
        let symbol = store[delta].symbol();
        let hash = hash_side(symbol, args);
        let is_same = |twins: &Twins| twins.hash == hash && reads(store, twins.first, symbol, args);
        self.by_left_side
            .entry(spread(hash), is_same, |twins| spread(twins.hash))
            .and_modify(|twins| self.lists.push(&mut twins.rest, delta))
            .or_insert(Twins { hash, first: delta, rest: List::default() });
    }

    /// Whether one ε-transition at most leads from `source` to `target`. A merge can hide one.
    pub(super) fn leads(&self, store: &Store, source: State, target: State) -> bool {
        short_search(store, source, target)
            .unwrap_or_else(|| self.crowded.contains(&(source, target)))
    }

    /// Whether an ε-transition is new, in which case the caller adds it.
    #[inline(always)]
    pub(super) fn claim_epsilon(&mut self, store: &Store, source: State, target: State) -> bool {
        !short_search(store, source, target)
            .unwrap_or_else(|| !self.crowded.insert((source, target)))
    }
}

/// The newest argument, unless it is hashed.
#[inline(always)]
fn unhashed(store: &Store, args: &[State]) -> Option<State> {
    let newest = match *args {
        [first, second] => Some(first.max(second)),
        _ => args.iter().copied().max(),
    };
    newest.filter(|&newest| store.traits(newest).use_count() != HASHED)
}

#[inline(always)]
fn reads(store: &Store, delta: Delta, symbol: SymbolId, args: &[State]) -> bool {
    store[delta].symbol() == symbol && store.has_args(delta, args)
}

#[inline(always)]
fn short_search(store: &Store, source: State, target: State) -> Option<bool> {
    if source == target || !store.has_sources(target) {
        return Some(source == target);
    }
    if let Some(only) = store.only_source(target) {
        return Some(only == source);
    }
    longer_search(store, source, target)
}

#[inline(never)]
fn longer_search(store: &Store, source: State, target: State) -> Option<bool> {
    // The target is where the work is, so its list is the likelier to be at hand.
    search(store.sources(target), source).or_else(|| search(store.targets(source), target))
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
fn hash_side(symbol: SymbolId, args: &[State]) -> u32 {
    let mut hasher = FxHasher::default();
    symbol.hash(&mut hasher);
    args.iter().for_each(|arg| arg.hash(&mut hasher));
    hasher.finish() as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::ids::Left;
    use crate::completion::product::{DeltaOrigin, IrrState, StateKind};
    use crate::id::Id;

    #[test]
    fn lookups_agree_with_a_scan_as_states_come_to_be_hashed() {
        let (mut store, mut index) = (Store::default(), Index::default());
        let states = Vec::from_iter(
            (0..6)
                .map(|q| store.add_state(StateKind::Value, Left::new(q), IrrState::other(), true)),
        );
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..400 {
            let [target, one, other] = [(); 3].map(|()| states[rng.usize(..6)]);
            let (symbol, args) = (SymbolId::new(rng.usize(..2)), [one, other]);
            let scan = store
                .deltas()
                .ids()
                .filter(|&d| store[d].symbol() == symbol && store.args(d) == args);
            assert!(index.lookup(&store, symbol, &args).eq(scan));
            let delta = store.add_delta(symbol, &args, target, DeltaOrigin::Initial);
            index.add_delta(&mut store, delta, &args);
        }
        assert!(states.iter().all(|&state| store.traits(state).use_count() == HASHED));
    }
}
