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

use rustc_hash::{FxHashMap, FxHashSet};

use super::irr::IrrState;
use super::marks::{Mark, Marks};
use super::records::{
    DeltaData, DeltaOrigin, EpsilonData, EpsilonOrigin, Flag, PackedEpsilon, Redundancy, StateKind,
    StateLists, Traits,
};
use crate::completion::ids::{Delta, Epsilon, Left, State, States};
use crate::completion::list::{List, Lists, Walk};
use crate::completion::trail::{Trailed, Travel};
use crate::id::{Id, IdVec};
use crate::term::SymbolId;

#[derive(Clone, Default)]
pub(crate) struct Store {
    states: Trailed<State, StateLists>,
    traits: Trailed<State, Traits>,
    /// The left component of each state. Beyond the end, it has the number of the state itself.
    lefts: Trailed<State, Left>,
    deltas: Trailed<Delta, DeltaData>,
    epsilons: Trailed<Epsilon, PackedEpsilon>,
    lists: Lists,
    /// What did not fit in the records of transitions, and of ε-transitions.
    args: Vec<State>,
    origins: Vec<EpsilonOrigin>,
    /// The union-find. It ends at the last state that was merged into another.
    parents: Trailed<State, State>,
    ranks: Trailed<State, u8>,
    marks: Marks,
    /// For a pool of a snapshot, the p of one member.
    samples: FxHashMap<State, IrrState>,
    news: News,
    /// At each checkpoint, the news, and how many arguments, origins and marks there were.
    checkpoints: Vec<(News, [usize; 3])>,
}

#[derive(Clone, Default)]
struct News {
    /// The inspected states that have grown since matches were last repeated.
    grown: Vec<State>,
    /// Whether a value has gained terms since overlaps were last tested.
    values_grew: bool,
}

impl Index<Delta> for Store {
    type Output = DeltaData;

    #[inline(always)]
    fn index(&self, delta: Delta) -> &DeltaData {
        &self.deltas[delta]
    }
}

/// Reading.
impl Store {
    pub(crate) fn states(
        &self,
    ) -> impl DoubleEndedIterator<Item = State> + ExactSizeIterator + use<> {
        self.states.ids()
    }

    #[inline(always)]
    pub(crate) fn deltas(&self) -> &IdVec<Delta, DeltaData> {
        &self.deltas
    }

    pub(crate) fn epsilons(
        &self,
    ) -> impl DoubleEndedIterator<Item = Epsilon> + ExactSizeIterator + use<> {
        self.epsilons.ids()
    }

    /// An ε-transition, with the ends that it was made with.
    #[inline(always)]
    pub(crate) fn epsilon(&self, epsilon: Epsilon) -> EpsilonData {
        let packed = &self.epsilons[epsilon];
        let (source, origin) =
            (packed.source(self.deltas.as_slice()), packed.origin(&self.origins));
        EpsilonData { source, target: packed.target, origin }
    }

    /// The representative of the source of an ε-transition.
    #[inline(always)]
    pub(crate) fn tail(&self, epsilon: Epsilon) -> State {
        self.find(self.epsilons[epsilon].source(self.deltas.as_slice()))
    }

    /// The representative of the target of an ε-transition.
    #[inline(always)]
    pub(crate) fn head(&self, epsilon: Epsilon) -> State {
        self.find(self.epsilons[epsilon].target)
    }

    /// The mark at the end of each step, from step 0.
    #[inline(always)]
    pub(crate) fn marks(&self) -> &Marks {
        &self.marks
    }

    /// Whether a transition belongs to A_0, the product of the start automaton with A_IRR.
    #[inline]
    pub(crate) fn is_initial(&self, delta: Delta) -> bool {
        self.marks.first().is_none_or(|mark| delta < mark.deltas)
    }

    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.deltas.len() + self.epsilons.len()
    }

    /// The state that stands for all those merged with this one.
    #[inline(always)]
    pub(crate) fn find(&self, mut state: State) -> State {
        while let Some(&parent) = self.parents.get(state).filter(|&&parent| parent != state) {
            state = parent;
        }
        state
    }

    #[inline(always)]
    fn has_merged(&self) -> bool {
        self.parents.len() > 0
    }

    #[inline(always)]
    pub(crate) fn kind(&self, state: State) -> StateKind {
        self.traits[state].kind()
    }

    /// The left component.
    #[inline]
    pub(crate) fn q(&self, state: State) -> Left {
        self.lefts.get(state).copied().unwrap_or(Left::new(state.index()))
    }

    /// The right component.
    #[inline(always)]
    pub(crate) fn p(&self, state: State) -> IrrState {
        match self.kind(state) {
            StateKind::Running => IrrState::reducible(),
            StateKind::Value => self.states[state].p_of_value(),
            StateKind::Pool => self.sample(state),
        }
    }

    #[cold]
    fn sample(&self, pool: State) -> IrrState {
        self.samples.get(&pool).copied().unwrap_or(IrrState::other())
    }

    /// Whether a reducible term is accepted. A running state may hold values only.
    #[inline(always)]
    pub(crate) fn is_reducible(&self, state: State) -> bool {
        self.traits[state].has(Flag::Reducible)
    }

    /// Whether the strategy has come to this computation.
    #[inline(always)]
    pub(crate) fn is_awake(&self, state: State) -> bool {
        self.traits[state].has(Flag::Awake)
    }

    /// Whether two states agree in kind and in right component, as those that merge must.
    pub(crate) fn are_alike(&self, one: State, other: State) -> bool {
        self.kind(one) == self.kind(other) && self.p(one) == self.p(other)
    }

    /// The arguments as they were when the transition was made.
    #[inline(always)]
    pub(crate) fn args(&self, delta: Delta) -> &[State] {
        self.deltas[delta].args(&self.args)
    }

    #[inline(always)]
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
    #[inline(always)]
    pub(crate) fn has_args(&self, delta: Delta, args: &[State]) -> bool {
        match (self.args(delta), args) {
            (&[one, other], &[first, second]) => {
                self.find(one) == first && self.find(other) == second
            }
            (old, _) => old.iter().zip(args).all(|(&old, &arg)| self.find(old) == arg),
        }
    }

    #[inline(always)]
    pub(crate) fn target(&self, delta: Delta) -> State {
        self.find(self.deltas[delta].target)
    }

    #[inline(always)]
    pub(crate) fn incoming(&self, state: State) -> impl Iterator<Item = Delta> {
        self.all_incoming(state).filter(|&delta| !self.deltas[delta].is_redundant())
    }

    #[inline(always)]
    pub(crate) fn uses(&self, state: State) -> impl Iterator<Item = Delta> {
        self.all_uses(state).filter(|&delta| !self.deltas[delta].is_redundant())
    }

    #[inline(always)]
    pub(crate) fn sources(&self, state: State) -> impl Iterator<Item = State> {
        self.epsilons_into(state).map(|epsilon| self.tail(epsilon))
    }

    #[inline(always)]
    pub(crate) fn epsilons_into(&self, state: State) -> impl Iterator<Item = Epsilon> {
        self.lists.iter(self.states[state].sources)
    }

    #[inline(always)]
    pub(crate) fn targets(&self, state: State) -> impl Iterator<Item = State> {
        self.epsilons_from(state).map(|epsilon| self.head(epsilon))
    }

    /// The values that a state stands for, each once.
    pub(crate) fn values(&self, state: State) -> States {
        if let Some(only) = self.only_value(state) {
            return States::from_buf_and_len([only; 4], 1);
        }
        let mut values: States =
            self.lists.iter(self.states[state].values).map(|v| self.find(v)).collect();
        if self.has_merged() {
            values.sort_unstable();
            values.dedup();
        }
        values
    }

    #[inline(always)]
    pub(crate) fn has_value(&self, state: State) -> bool {
        self.kind(state) == StateKind::Value || !self.states[state].values.is_empty()
    }

    /// The value of a state that stands for exactly one.
    #[inline(always)]
    pub(crate) fn only_value(&self, state: State) -> Option<State> {
        match self.kind(state) {
            StateKind::Value => Some(state),
            StateKind::Running | StateKind::Pool => {
                Some(self.find(self.states[state].values.only()?))
            }
        }
    }

    /// How many values were delivered to a state, counted no further than `most`.
    pub(crate) fn count_delivered(&self, state: State, most: usize) -> usize {
        self.lists.iter(self.delivered(state)).take(most).count()
    }

    /// A stamp that changes when a value is delivered to the state.
    pub(crate) fn delivered(&self, state: State) -> List<State> {
        if self.kind(state) == StateKind::Value {
            List::default()
        } else {
            self.states[state].values
        }
    }

    /// Whether any ε-transition leads into a state.
    #[inline(always)]
    pub(crate) fn has_sources(&self, state: State) -> bool {
        !self.states[state].sources.is_empty()
    }

    /// The one transition into a value that no ε-transition leads to, if it has but one.
    #[inline(always)]
    pub(crate) fn only_reader(&self, state: State) -> Option<Delta> {
        let StateLists { incoming, sources, .. } = self.states[state];
        let is_plain = self.kind(state) == StateKind::Value && sources.is_empty();
        incoming.only().filter(|&delta| is_plain && !self.deltas[delta].is_redundant())
    }

    #[inline(always)]
    pub(super) fn only_source(&self, state: State) -> Option<State> {
        self.states[state].sources.only().map(|epsilon| self.tail(epsilon))
    }

    /// The target of the one transition, of either kind, that leads on from a state.
    #[inline(always)]
    pub(super) fn only_above(&self, state: State) -> Option<State> {
        let StateLists { uses, targets, .. } = self.states[state];
        if uses.is_empty() {
            return targets.only().map(|epsilon| self.head(epsilon));
        }
        let delta = uses.only().filter(|&it| targets.is_empty() && !self.deltas[it].is_redundant());
        delta.map(|delta| self.target(delta))
    }

    /// Whether a state is a pair ⟨q,p⟩ of the paper's product, and so can be merged.
    #[inline]
    pub(crate) fn is_pair(&self, state: State) -> bool {
        self.kind(state) == StateKind::Value || self.is_reducible(state)
    }

    /// The ε-transitions out of a state, to go through with `next` while the store grows.
    #[inline(always)]
    pub(crate) fn walk_targets(&self, state: State) -> Walk<Epsilon> {
        self.lists.walk(self.states[state].targets)
    }

    /// The same for the transitions that read a state, the redundant ones included.
    #[inline(always)]
    pub(crate) fn walk_uses(&self, state: State) -> Walk<Delta> {
        self.lists.walk(self.states[state].uses)
    }

    #[inline(always)]
    pub(crate) fn next<T: Id>(&self, walk: &mut Walk<T>) -> Option<T> {
        self.lists.next(walk)
    }

    /// The transitions into a state, including the redundant ones that are still listed.
    #[inline(always)]
    pub(super) fn all_incoming(&self, state: State) -> impl Iterator<Item = Delta> {
        self.lists.iter(self.states[state].incoming)
    }

    #[inline(always)]
    pub(super) fn all_uses(&self, state: State) -> impl Iterator<Item = Delta> {
        self.lists.iter(self.states[state].uses)
    }

    #[inline(always)]
    pub(super) fn epsilons_from(&self, state: State) -> impl Iterator<Item = Epsilon> {
        self.lists.iter(self.states[state].targets)
    }

    #[inline(always)]
    pub(super) fn traits(&self, state: State) -> Traits {
        self.traits[state]
    }

    pub(super) fn rank(&self, state: State) -> u8 {
        self.ranks.get(state).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub(super) fn grown(&self) -> &[State] {
        &self.news.grown
    }
}

/// Writing, which is for the product alone.
impl Store {
    /// Raises a flag of a state, and says whether it was down before.
    #[inline(always)]
    pub(super) fn raise(&mut self, state: State, flag: Flag) -> bool {
        let is_new = !self.traits[state].has(flag);
        if is_new {
            self.traits[state].raise(flag);
        }
        is_new
    }

    #[inline(always)]
    pub(super) fn set_use_count(&mut self, state: State, count: u8) {
        self.traits[state].set_use_count(count);
    }

    /// Sets the right component of a state of a snapshot, to which nothing has been delivered.
    pub(super) fn set_p(&mut self, state: State, p: IrrState) {
        match self.kind(state) {
            StateKind::Running => {}
            StateKind::Value => self.states[state].values = StateLists::of_value(p).values,
            StateKind::Pool => drop(self.samples.insert(state, p)),
        }
    }

    #[inline(always)]
    pub(super) fn delta_mut(&mut self, delta: Delta) -> &mut DeltaData {
        &mut self.deltas[delta]
    }

    #[inline]
    pub(super) fn add_mark(&mut self, mark: Mark) {
        self.marks.push(mark);
    }

    /// Adds a state. Its `p` is stored only if it is a value.
    #[inline(always)]
    pub(super) fn add_state(
        &mut self,
        kind: StateKind,
        q: Left,
        p: IrrState,
        awake: bool,
    ) -> State {
        self.traits.push(Traits::new(kind, awake));
        let lists =
            if kind == StateKind::Value { StateLists::of_value(p) } else { StateLists::default() };
        let state = self.states.push(lists);
        if q.index() != state.index() {
            *self.lefts.reach(state, |state| Left::new(state.index())) = q;
        }
        state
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
        let delta =
            self.deltas.push(DeltaData::new((symbol, args), target, origin, &mut self.args));
        self.grow(target);
        self.lists.push(&mut self.states[target].incoming, delta);
        for_each_distinct(
            args,
            #[inline(always)]
            |arg| self.lists.push(&mut self.states[arg].uses, delta),
        );
        delta
    }

    #[inline(always)]
    pub(super) fn add_epsilon(&mut self, data: EpsilonData) -> Epsilon {
        let epsilon = self.record_epsilon(data);
        self.grow(data.target);
        self.lists.push(&mut self.states[data.source].targets, epsilon);
        self.lists.push(&mut self.states[data.target].sources, epsilon);
        epsilon
    }

    /// Stores an ε-transition in no list. An E-transition needs none, as the union-find has it.
    #[inline(always)]
    pub(super) fn record_epsilon(&mut self, data: EpsilonData) -> Epsilon {
        self.epsilons.push(PackedEpsilon::new(data, self.deltas.as_slice(), &mut self.origins))
    }

    #[inline(always)]
    pub(super) fn push_value(&mut self, state: State, value: State) {
        debug_assert_ne!(self.kind(state), StateKind::Value);
        self.lists.push(&mut self.states[state].values, value);
    }

    /// Notes that a state is about to accept more.
    #[inline(always)]
    pub(super) fn grow(&mut self, state: State) {
        let traits = self.traits[state];
        if traits.kind() != StateKind::Running && !self.news.values_grew {
            let lists = &self.states[state];
            self.news.values_grew |= !(lists.incoming.is_empty() && lists.sources.is_empty());
        }
        if traits.has(Flag::Inspected) && self.news.grown.last() != Some(&state) {
            self.news.grown.push(state);
        }
    }

    pub(super) fn forget_grown(&mut self) {
        self.news.grown.clear();
    }

    #[inline]
    pub(super) fn take_values_grew(&mut self) -> bool {
        take(&mut self.news.values_grew)
    }

    /// Makes `kept` the representative of `gone`, a state of its kind, and joins their lists.
    pub(super) fn union(&mut self, kept: State, gone: State) {
        let (old, is_value) = (take(&mut self.states[gone]), self.kind(gone) == StateKind::Value);
        if self.traits[gone].has(Flag::Inspected) {
            self.raise(kept, Flag::Inspected);
        }
        *self.ranks.reach(kept, |_| 0) = self.rank(kept).max(self.rank(gone) + 1);
        let class = &mut self.states[kept];
        self.lists.append(&mut class.incoming, old.incoming);
        self.lists.append(&mut class.uses, old.uses);
        self.lists.append(&mut class.sources, old.sources);
        self.lists.append(&mut class.targets, old.targets);
        match is_value {
            true => self.states[gone].values = old.values,
            false => self.lists.append(&mut class.values, old.values),
        }
        *self.parents.reach(gone, |state| state) = kept;
        self.grow(kept);
    }

    /// Drops from the lists of a class what merging has made equal, and gives the work that it took.
    pub(super) fn tidy(&mut self, class: State) -> usize {
        let mut seen = FxHashSet::default();
        let incoming = Vec::from_iter(self.incoming(class));
        for &delta in &incoming {
            // Normalisation tells transitions apart by their origin, so one of each kind stays.
            let data = &self.deltas[delta];
            let origin = (discriminant(&data.origin()), self.is_initial(delta));
            if !seen.insert((data.symbol(), self.current_args(delta), origin)) {
                self.deltas[delta].retire(Redundancy::Repeated);
            }
        }
        let (mut work, mut data) = (incoming.len(), self.states[class]);
        let mut lists = take(&mut self.lists);
        for list in [&mut data.incoming, &mut data.uses] {
            work += lists.retain(list, |delta| !self.deltas[delta].is_redundant());
        }
        let mut distinct = |list: &mut List<Epsilon>, far_end: fn(&Self, Epsilon) -> State| {
            let mut ends = FxHashSet::from_iter([class]);
            lists.retain(list, |epsilon| ends.insert(far_end(self, epsilon)))
        };
        work += distinct(&mut data.sources, Self::tail);
        work += distinct(&mut data.targets, Self::head);
        (self.lists, self.states[class]) = (lists, data);
        work
    }

    pub(crate) fn travel(&mut self, travel: Travel) {
        self.states.travel(travel);
        self.traits.travel(travel);
        self.lefts.travel(travel);
        self.deltas.travel(travel);
        self.epsilons.travel(travel);
        self.lists.travel(travel);
        self.parents.travel(travel);
        self.ranks.travel(travel);
        match travel {
            Travel::Checkpoint => {
                let lengths = [self.args.len(), self.origins.len(), self.marks.len()];
                self.checkpoints.push((self.news.clone(), lengths));
            }
            Travel::RollBack => {
                let Some((news, [args, origins, marks])) = self.checkpoints.pop() else { return };
                self.news = news;
                self.args.truncate(args);
                self.origins.truncate(origins);
                self.marks.truncate(marks);
            }
            Travel::ForgetOldest => drop(self.checkpoints.drain(..self.checkpoints.len().min(1))),
        }
    }
}

/// Each argument once, where it first stands.
#[inline(always)]
pub(super) fn for_each_distinct(args: &[State], mut visit: impl FnMut(State)) {
    if let [one, other] = *args {
        visit(one);
        if other != one {
            visit(other);
        }
        return;
    }
    for (at, &arg) in args.iter().enumerate() {
        if args[..at].iter().all(|&other| other != arg) {
            visit(arg);
        }
    }
}
