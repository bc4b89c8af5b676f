//! The states ⟨q,p⟩ and the transitions of a pair automaton (Definition 2.25).
//!
//! Supplementary transitions are kept in factored form. A running state ⟨q,p_red⟩ also stands for
//! every value of q, which a member ε-transition leads into it. So the store, read as a plain
//! automaton, accepts in a running state all that its computation goes through: after `a -> b`,
//! the one transition `f(q_a) -> q` accepts both `f(a)` and `f(b)`.
//!
//! Nothing is removed or renamed. Merged states are joined in a union-find, and each transition
//! keeps the states that it was made with. The lists of a class lie with its representative.

use std::mem::{discriminant, take};
use std::ops::Index;

use rustc_hash::FxHashSet;

use super::irr::IrrState;
use super::records::{DeltaData, DeltaOrigin, EpsilonData, Kind, Mark, Redundancy, StateData};
use crate::completion::ids::{Delta, Epsilon, Left, State, States};
use crate::completion::list::{List, Lists, Walk};
use crate::id::{Id, IdVec};
use crate::term::SymbolId;

#[derive(Clone, Default)]
pub(crate) struct Store {
    states: IdVec<State, StateData>,
    /// Apart from the rest of each state, as it is asked for so often.
    kinds: IdVec<State, Kind>,
    deltas: IdVec<Delta, DeltaData>,
    epsilons: IdVec<Epsilon, EpsilonData>,
    lists: Lists,
    args: Vec<State>,
    /// The union-find. It ends at the last state that was merged into another.
    parents: IdVec<State, State>,
    /// Where the store stood at the end of each step, from step 0.
    marks: Vec<Mark>,
    /// The inspected states that have grown since matches were last repeated.
    grown: Vec<State>,
    /// Whether a value has gained terms since overlaps were last tested.
    values_grew: bool,
}

impl Index<State> for Store {
    type Output = StateData;

    #[inline]
    fn index(&self, state: State) -> &StateData {
        &self.states[state]
    }
}

impl Index<Delta> for Store {
    type Output = DeltaData;

    #[inline]
    fn index(&self, delta: Delta) -> &DeltaData {
        &self.deltas[delta]
    }
}

impl Index<Epsilon> for Store {
    type Output = EpsilonData;

    #[inline]
    fn index(&self, epsilon: Epsilon) -> &EpsilonData {
        &self.epsilons[epsilon]
    }
}

/// Reading.
impl Store {
    pub(crate) fn states(&self) -> &IdVec<State, StateData> {
        &self.states
    }

    pub(crate) fn deltas(&self) -> &IdVec<Delta, DeltaData> {
        &self.deltas
    }

    pub(crate) fn epsilons(&self) -> &IdVec<Epsilon, EpsilonData> {
        &self.epsilons
    }

    /// The mark at the end of each step, from step 0.
    pub(crate) fn marks(&self) -> &[Mark] {
        &self.marks
    }

    /// Whether a transition belongs to A_0, the product of the start automaton with A_IRR.
    pub(crate) fn is_initial(&self, delta: Delta) -> bool {
        self.marks.first().is_none_or(|mark| delta < mark.deltas)
    }

    pub(crate) fn size(&self) -> usize {
        self.deltas.len() + self.epsilons.len()
    }

    /// The state that stands for all those merged with this one.
    #[inline]
    pub(crate) fn find(&self, mut state: State) -> State {
        while let Some(&parent) = self.parents.get(state).filter(|&&parent| parent != state) {
            state = parent;
        }
        state
    }

    #[inline]
    fn has_merged(&self) -> bool {
        self.parents.len() > 0
    }

    #[inline]
    pub(crate) fn kind(&self, state: State) -> Kind {
        self.kinds[state]
    }

    /// Whether two states agree in kind and in right component, as those that merge must.
    pub(crate) fn are_alike(&self, one: State, other: State) -> bool {
        self.kind(one) == self.kind(other) && self.states[one].p == self.states[other].p
    }

    /// The arguments as they were when the transition was made.
    #[inline]
    pub(crate) fn args(&self, delta: Delta) -> &[State] {
        let data = &self.deltas[delta];
        let arity = usize::from(data.arity);
        data.args.get(..arity).unwrap_or_else(|| &self.args[data.args[0].index()..][..arity])
    }

    #[inline]
    pub(crate) fn current_args(&self, delta: Delta) -> States {
        // Spelling out the common arities spares a call to copy a few bytes.
        let mut args = match *self.args(delta) {
            [only] => States::from_buf_and_len([only; 4], 1),
            [first, second] => States::from_buf_and_len([first, second, second, second], 2),
            ref args => States::from_slice(args),
        };
        if self.has_merged() {
            args.iter_mut().for_each(|arg| *arg = self.find(*arg));
        }
        args
    }

    /// Whether these are the current arguments of a transition of the same arity.
    #[inline]
    pub(crate) fn has_args(&self, delta: Delta, args: &[State]) -> bool {
        self.args(delta).iter().zip(args).all(|(&old, &arg)| self.find(old) == arg)
    }

    pub(crate) fn target(&self, delta: Delta) -> State {
        self.find(self.deltas[delta].target)
    }

    pub(crate) fn incoming(&self, state: State) -> impl Iterator<Item = Delta> {
        self.lists
            .iter(self.states[state].incoming)
            .filter(|&delta| !self.deltas[delta].is_redundant())
    }

    pub(crate) fn uses(&self, state: State) -> impl Iterator<Item = Delta> {
        self.lists.iter(self.states[state].uses).filter(|&delta| !self.deltas[delta].is_redundant())
    }

    pub(crate) fn sources(&self, state: State) -> impl Iterator<Item = State> {
        self.lists.iter(self.states[state].sources).map(|e| self.find(self.epsilons[e].source))
    }

    pub(crate) fn targets(&self, state: State) -> impl Iterator<Item = State> {
        self.lists.iter(self.states[state].targets).map(|e| self.find(self.epsilons[e].target))
    }

    /// The values that a state stands for, each once.
    pub(crate) fn values(&self, state: State) -> States {
        if self.kind(state) == Kind::Value {
            return States::from_elem(state, 1);
        }
        let mut values: States =
            self.lists.iter(self.states[state].values).map(|v| self.find(v)).collect();
        if self.has_merged() {
            values.sort_unstable();
            values.dedup();
        }
        values
    }

    pub(crate) fn has_value(&self, state: State) -> bool {
        self.kind(state) == Kind::Value || !self.states[state].values.is_empty()
    }

    /// The value of a state that stands for exactly one.
    #[inline]
    pub(crate) fn only_value(&self, state: State) -> Option<State> {
        match self.kind(state) {
            Kind::Value => Some(state),
            Kind::Running | Kind::Pool => Some(self.find(self.states[state].values.only()?)),
        }
    }

    /// How many values were delivered to a state, counted no further than `most`.
    pub(crate) fn count_delivered(&self, state: State, most: usize) -> usize {
        self.lists.iter(self.states[state].values).take(most).count()
    }

    /// A stamp that changes when a value is delivered to the state.
    pub(crate) fn delivered(&self, state: State) -> List<State> {
        self.states[state].values
    }

    /// Whether any ε-transition leads into a state.
    #[inline]
    pub(crate) fn has_sources(&self, state: State) -> bool {
        !self.states[state].sources.is_empty()
    }

    /// Whether a state is a pair ⟨q,p⟩ of the paper's product, and so can be merged.
    pub(crate) fn is_pair(&self, state: State) -> bool {
        self.kind(state) == Kind::Value || self.states[state].reducible
    }

    /// The ε-transitions out of a state, to go through with `next` while the store grows.
    #[inline]
    pub(crate) fn walk_targets(&self, state: State) -> Walk<Epsilon> {
        self.lists.walk(self.states[state].targets)
    }

    /// The same for the transitions that read a state, the redundant ones included.
    #[inline]
    pub(crate) fn walk_uses(&self, state: State) -> Walk<Delta> {
        self.lists.walk(self.states[state].uses)
    }

    #[inline]
    pub(crate) fn next<T: Id>(&self, walk: &mut Walk<T>) -> Option<T> {
        self.lists.next(walk)
    }

    #[inline]
    pub(super) fn lists(&self) -> &Lists {
        &self.lists
    }

    pub(super) fn grown(&self) -> &[State] {
        &self.grown
    }
}

/// Writing, which is for the product alone.
impl Store {
    #[inline]
    pub(super) fn state_mut(&mut self, state: State) -> &mut StateData {
        &mut self.states[state]
    }

    #[inline]
    pub(super) fn delta_mut(&mut self, delta: Delta) -> &mut DeltaData {
        &mut self.deltas[delta]
    }

    pub(super) fn add_mark(&mut self, mark: Mark) {
        self.marks.push(mark);
    }

    pub(super) fn add_state(&mut self, kind: Kind, q: Left, p: IrrState, awake: bool) -> State {
        self.kinds.push(kind);
        self.states.push(StateData {
            q,
            p,
            reducible: false,
            awake,
            inspected: false,
            rank: 0,
            incoming: List::default(),
            uses: List::default(),
            sources: List::default(),
            targets: List::default(),
            values: List::default(),
        })
    }

    /// Adds a transition between representatives.
    #[inline(always)]
    pub(super) fn add_delta(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        target: State,
        origin: DeltaOrigin,
    ) -> Delta {
        let inline = match *args {
            [] => [target; 2],
            [only] => [only; 2],
            [first, second] => [first, second],
            _ => {
                self.args.extend_from_slice(args);
                [State::new(self.args.len() - args.len()); 2]
            }
        };
        let delta = self.deltas.push(DeltaData {
            symbol,
            target,
            origin,
            args: inline,
            arity: u16::try_from(args.len()).expect("no symbol has 65,536 arguments"),
            call: false,
            maybe_redex: false,
            redundancy: None,
        });
        self.grow(target);
        self.lists.push(&mut self.states[target].incoming, delta);
        for (position, &arg) in args.iter().enumerate() {
            if !args[..position].contains(&arg) {
                self.lists.push(&mut self.states[arg].uses, delta);
            }
        }
        delta
    }

    pub(super) fn add_epsilon(&mut self, data: EpsilonData) -> Epsilon {
        let epsilon = self.epsilons.push(data);
        self.grow(data.target);
        self.lists.push(&mut self.states[data.source].targets, epsilon);
        self.lists.push(&mut self.states[data.target].sources, epsilon);
        epsilon
    }

    /// Records an E-transition. It is in no list, for the union-find stands in for it.
    pub(super) fn record_merge(&mut self, data: EpsilonData) {
        self.epsilons.push(data);
    }

    #[inline]
    pub(super) fn push_value(&mut self, state: State, value: State) {
        self.lists.push(&mut self.states[state].values, value);
    }

    /// Notes that a state is about to accept more.
    pub(super) fn grow(&mut self, state: State) {
        let data = &self.states[state];
        self.values_grew |= self.kinds[state] != Kind::Running
            && !(data.incoming.is_empty() && data.sources.is_empty());
        if data.inspected && self.grown.last() != Some(&state) {
            self.grown.push(state);
        }
    }

    pub(super) fn forget_grown(&mut self) {
        self.grown.clear();
    }

    pub(super) fn take_values_grew(&mut self) -> bool {
        take(&mut self.values_grew)
    }

    /// Makes `kept` the representative of `gone`, and gives it all that `gone` had.
    pub(super) fn union(&mut self, kept: State, gone: State) {
        let old = &mut self.states[gone];
        let rank = old.rank;
        let (incoming, uses, values) =
            (take(&mut old.incoming), take(&mut old.uses), take(&mut old.values));
        let (sources, targets, inspected) =
            (take(&mut old.sources), take(&mut old.targets), old.inspected);
        let class = &mut self.states[kept];
        class.inspected |= inspected;
        class.rank = class.rank.max(rank + 1);
        self.lists.append(&mut class.incoming, incoming);
        self.lists.append(&mut class.uses, uses);
        self.lists.append(&mut class.values, values);
        self.lists.append(&mut class.sources, sources);
        self.lists.append(&mut class.targets, targets);
        while self.parents.next_id() <= gone {
            self.parents.push(self.parents.next_id());
        }
        self.parents[gone] = kept;
        self.grow(kept);
    }

    /// Drops from the lists of a class what merging has made equal, and gives the work that it took.
    pub(super) fn tidy(&mut self, class: State) -> usize {
        let mut seen = FxHashSet::default();
        let incoming = Vec::from_iter(self.incoming(class));
        for &delta in &incoming {
            // Normalisation tells transitions apart by their origin, so one of each kind stays.
            let data = &self.deltas[delta];
            let origin = (discriminant(&data.origin), self.is_initial(delta));
            if !seen.insert((data.symbol, self.current_args(delta), origin)) {
                self.deltas[delta].redundancy = Some(Redundancy::Repeated);
            }
        }
        let (mut work, mut data) = (incoming.len(), self.states[class].clone());
        let mut lists = take(&mut self.lists);
        for list in [&mut data.incoming, &mut data.uses] {
            work += lists.retain(list, |delta| !self.deltas[delta].is_redundant());
        }
        let mut distinct = |list: &mut List<Epsilon>, far_end: fn(&EpsilonData) -> State| {
            let mut ends = FxHashSet::from_iter([class]);
            lists.retain(list, |epsilon| ends.insert(self.find(far_end(&self.epsilons[epsilon]))))
        };
        work += distinct(&mut data.sources, |epsilon| epsilon.source);
        work += distinct(&mut data.targets, |epsilon| epsilon.target);
        (self.lists, self.states[class]) = (lists, data);
        work
    }
}
