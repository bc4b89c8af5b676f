//! The store of the product automaton: states ⟨q,p⟩, transitions, and why each exists.
//!
//! Supplementary transitions are kept in factored form. A running state ⟨q,p_red⟩ also stands for
//! every value of q, which a member ε-transition leads into it. So the store, read as a plain
//! automaton, accepts in a running state all that its computation goes through.
//!
//! Nothing is removed or renamed. Merged states are joined in a union-find, and each transition
//! keeps the states that it was made with.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxHashSet, FxHasher};
use smallvec::SmallVec;

use super::irr::IrrState;
use super::list::{List, Lists};
use super::{EquationId, PairId};
use crate::id::{IdVec, id};
use crate::term::{SymbolId, spread};

/// Lists up to this length are searched for an ε-transition; longer ones have a hash set.
const SHORT: usize = 8;

id! {
    /// A state ⟨q,p⟩ of the product.
    pub(crate) State
}

id! {
    /// The left component q of a state.
    pub(crate) Left
}

id! {
    /// A transition of the product that reads a symbol.
    pub(crate) Delta
}

id! {
    /// An ε-transition of the product.
    pub(crate) Epsilon
}

pub(crate) type States = SmallVec<[State; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// ⟨q,p_red⟩, and with it every value that q has or will have.
    Running,
    /// ⟨q,p⟩ with p ≠ p_red. Under standard rewriting, every state that rules match on.
    Value,
    /// A set of values, which stands for each of them.
    Pool,
}

#[derive(Clone)]
pub(crate) struct StateData {
    pub kind: Kind,
    pub q: Left,
    pub p: IrrState,
    /// Whether a reducible term is accepted. A running state may hold values only.
    pub reducible: bool,
    /// Whether the strategy has come to this computation.
    pub awake: bool,
    /// Whether a match has looked inside, and so must be repeated when the state grows.
    pub(super) inspected: bool,
    /// The last wave in which a value built in the same step arrived.
    pub(super) wave: u32,
    pub(super) parent: State,
    pub(super) incoming: List<Delta>,
    pub(super) uses: List<Delta>,
    pub(super) sources: List<Epsilon>,
    pub(super) targets: List<Epsilon>,
    /// The values that were delivered. Merging can leave repetitions.
    pub(super) values: List<State>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeltaOrigin {
    Initial,
    Normalisation(PairId),
    /// This transition, with values in place of its running arguments.
    Supplementary(Delta),
    /// The smaller side of an equation, built to be merged.
    Equation(EquationId),
}

#[derive(Clone)]
pub(crate) struct DeltaData {
    pub symbol: SymbolId,
    pub target: State,
    pub origin: DeltaOrigin,
    first_arg: u32,
    arity: u32,
    /// Its arguments are finished and a rule may apply: critical pairs start here.
    pub call: bool,
    /// It builds a value that a rule which is not left-linear may still rewrite.
    pub doubtful: bool,
    /// Merging has made it equal to another.
    pub redundant: bool,
    /// Its supplementary transitions exist for all the values delivered so far.
    pub(super) active: bool,
    pub(super) unmatched: bool,
    pub(super) unequated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EpsilonOrigin {
    /// Colour R: it closes this critical pair.
    Rule(PairId),
    /// This ε-transition, for one value of its source.
    Supplementary(Epsilon),
    /// Colour R, with split values: the source is `lifted` on the values that `instance` reads.
    Built { lifted: Delta, instance: Delta },
    /// From ⟨q,p⟩ to q, or from a value to its pool.
    Member,
    /// Colour E, in both directions.
    Equation(EquationId),
}

#[derive(Clone, Copy)]
pub(crate) struct EpsilonData {
    pub source: State,
    pub target: State,
    pub origin: EpsilonOrigin,
}

#[derive(Clone, Default)]
pub(crate) struct Product {
    pub states: IdVec<State, StateData>,
    pub deltas: IdVec<Delta, DeltaData>,
    pub epsilons: IdVec<Epsilon, EpsilonData>,
    pub(super) lists: Lists,
    args: Vec<State>,
    /// The transitions by left side. Entries made stale by a merge are never found again.
    by_left_side: HashTable<(u32, List<Delta>)>,
    /// The ε-transitions that lie beyond the short part of both their lists.
    crowded: FxHashSet<(State, State)>,
    /// Until two states merge, every state is its own representative.
    pub(super) merged: bool,
    /// The inspected states that have grown since matches were last repeated.
    pub(super) grown: Vec<State>,
    /// Whether a value has gained terms since overlaps were last tested.
    pub(super) values_grew: bool,
}

impl Product {
    pub(crate) fn size(&self) -> usize {
        self.deltas.len() + self.epsilons.len()
    }

    /// The state that stands for all those merged with this one.
    #[inline]
    pub(crate) fn find(&self, mut state: State) -> State {
        while self.merged && self.states[state].parent != state {
            state = self.states[state].parent;
        }
        state
    }

    #[inline]
    pub(crate) fn kind(&self, state: State) -> Kind {
        self.states[state].kind
    }

    /// The arguments as they were when the transition was made.
    #[inline]
    pub(crate) fn args(&self, delta: Delta) -> &[State] {
        let data = &self.deltas[delta];
        &self.args[data.first_arg as usize..][..data.arity as usize]
    }

    pub(crate) fn current_args(&self, delta: Delta) -> States {
        self.args(delta).iter().map(|&arg| self.find(arg)).collect()
    }

    pub(crate) fn target(&self, delta: Delta) -> State {
        self.find(self.deltas[delta].target)
    }

    pub(super) fn incoming(&self, state: State) -> impl Iterator<Item = Delta> {
        self.lists.iter(self.states[state].incoming).filter(|&delta| !self.deltas[delta].redundant)
    }

    pub(super) fn uses(&self, state: State) -> impl Iterator<Item = Delta> {
        self.lists.iter(self.states[state].uses).filter(|&delta| !self.deltas[delta].redundant)
    }

    pub(super) fn sources(&self, state: State) -> impl Iterator<Item = State> {
        self.lists.iter(self.states[state].sources).map(|e| self.find(self.epsilons[e].source))
    }

    pub(super) fn targets(&self, state: State) -> impl Iterator<Item = State> {
        self.lists.iter(self.states[state].targets).map(|e| self.find(self.epsilons[e].target))
    }

    /// The values that a state stands for, each once.
    pub(super) fn values(&self, state: State) -> States {
        if self.kind(state) == Kind::Value {
            return SmallVec::from_elem(state, 1);
        }
        let mut values: States =
            self.lists.iter(self.states[state].values).map(|v| self.find(v)).collect();
        if self.merged {
            values.sort_unstable();
            values.dedup();
        }
        values
    }

    pub(super) fn has_value(&self, state: State) -> bool {
        self.kind(state) == Kind::Value || !self.states[state].values.is_empty()
    }

    pub(super) fn add_state(&mut self, kind: Kind, q: Left, p: IrrState, awake: bool) -> State {
        self.states.push(StateData {
            kind,
            q,
            p,
            reducible: false,
            awake,
            inspected: false,
            wave: 0,
            parent: self.states.next_id(),
            incoming: List::default(),
            uses: List::default(),
            sources: List::default(),
            targets: List::default(),
            values: List::default(),
        })
    }

    /// Adds a transition between representatives.
    pub(super) fn add_delta(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        target: State,
        origin: DeltaOrigin,
    ) -> Delta {
        let delta = self.deltas.push(DeltaData {
            symbol,
            target,
            origin,
            first_arg: self.args.len() as u32,
            arity: args.len() as u32,
            call: false,
            doubtful: false,
            redundant: false,
            active: false,
            unmatched: false,
            unequated: false,
        });
        self.args.extend_from_slice(args);
        self.grow(target);
        self.lists.push(&mut self.states[target].incoming, delta);
        for (position, &arg) in args.iter().enumerate() {
            if !args[position.saturating_sub(SHORT)..position].contains(&arg) {
                self.lists.push(&mut self.states[arg].uses, delta);
            }
        }
        self.index(delta, args);
        delta
    }

    /// Adds an ε-transition between representatives, unless it is a loop or is known.
    pub(super) fn add_epsilon(
        &mut self,
        source: State,
        target: State,
        origin: EpsilonOrigin,
    ) -> Option<Epsilon> {
        if self
            .short_search(source, target)
            .unwrap_or_else(|| !self.crowded.insert((source, target)))
        {
            return None;
        }
        Some(self.link(EpsilonData { source, target, origin }))
    }

    /// Adds an ε-transition of a snapshot, which keeps its number even if it is known.
    pub(super) fn restore_epsilon(&mut self, data: EpsilonData) {
        if matches!(data.origin, EpsilonOrigin::Equation(_)) {
            self.epsilons.push(data);
        } else if self.add_epsilon(data.source, data.target, data.origin).is_none() {
            self.link(data);
        }
    }

    fn link(&mut self, data: EpsilonData) -> Epsilon {
        let epsilon = self.epsilons.push(data);
        self.grow(data.target);
        self.lists.push(&mut self.states[data.source].targets, epsilon);
        self.lists.push(&mut self.states[data.target].sources, epsilon);
        epsilon
    }

    /// Whether one ε-transition at most leads from `source` to `target`. A merge can hide one.
    pub(super) fn leads(&self, source: State, target: State) -> bool {
        self.short_search(source, target)
            .unwrap_or_else(|| self.crowded.contains(&(source, target)))
    }

    fn short_search(&self, source: State, target: State) -> Option<bool> {
        if source == target {
            return Some(true);
        }
        let (mut sources, mut targets) = (self.sources(target), self.targets(source));
        for _ in 0..SHORT {
            match sources.next().and_then(|from| Some((from, targets.next()?))) {
                None => return Some(false),
                Some((from, to)) if from == source || to == target => return Some(true),
                Some(_) => {}
            }
        }
        None
    }

    /// The transitions with this left side.
    pub(super) fn lookup(
        &self,
        symbol: SymbolId,
        args: &[State],
    ) -> impl Iterator<Item = Delta> + use<'_> {
        let hash = hash_left_side(symbol, args);
        let entry =
            self.by_left_side.find(spread(hash), |entry| self.is_entry(entry, hash, symbol, args));
        let twins = self.lists.iter(entry.map_or_else(List::default, |&(_, list)| list));
        twins.filter(|&delta| !self.deltas[delta].redundant)
    }

    /// Files a transition under its current arguments.
    pub(super) fn index(&mut self, delta: Delta, args: &[State]) {
        let symbol = self.deltas[delta].symbol;
        let hash = hash_left_side(symbol, args);
        let mut table = std::mem::take(&mut self.by_left_side);
        let entry = table.entry(
            spread(hash),
            |e| self.is_entry(e, hash, symbol, args),
            |&(hash, _)| spread(hash),
        );
        self.lists.push(&mut entry.or_insert((hash, List::default())).get_mut().1, delta);
        self.by_left_side = table;
    }

    #[inline]
    fn is_entry(
        &self,
        entry: &(u32, List<Delta>),
        hash: u32,
        symbol: SymbolId,
        args: &[State],
    ) -> bool {
        entry.0 == hash
            && self.lists.iter(entry.1).next().is_some_and(|delta| {
                self.deltas[delta].symbol == symbol
                    && self.args(delta).iter().zip(args).all(|(&old, &arg)| self.find(old) == arg)
            })
    }

    /// Notes that a state is about to accept more.
    pub(super) fn grow(&mut self, state: State) {
        let data = &self.states[state];
        self.values_grew |=
            data.kind != Kind::Running && !(data.incoming.is_empty() && data.sources.is_empty());
        if data.inspected && self.grown.last() != Some(&state) {
            self.grown.push(state);
        }
    }
}

#[inline]
fn hash_left_side(symbol: SymbolId, args: &[State]) -> u32 {
    let mut hasher = FxHasher::default();
    symbol.hash(&mut hasher);
    args.iter().for_each(|arg| arg.hash(&mut hasher));
    hasher.finish() as u32
}
