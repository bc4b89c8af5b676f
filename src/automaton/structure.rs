//! The automaton itself (Definition 2.14): states, transitions, and the names that a file gave
//! them.
//!
//! A transition is `f(q1,q2) -> q`, and an ε-transition `q1 -> q2`. Neither need be deterministic.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::grouped::Grouped;
use crate::id::{Id, IdVec, id};
use crate::term::SymbolId;
use std::sync::OnceLock;

id! {
    /// A state of an [`Automaton`].
    pub StateId
}

id! {
    /// A transition of an [`Automaton`].
    pub(crate) TransitionId
}

id! {
    /// An ε-transition of an [`Automaton`].
    pub(crate) EpsilonId
}

/// A transition `symbol(args) -> target`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    pub(crate) symbol: SymbolId,
    pub(crate) args: SmallVec<[StateId; 4]>,
    pub(crate) target: StateId,
}

impl Transition {
    /// The symbol that is read.
    pub fn symbol(&self) -> SymbolId {
        self.symbol
    }

    /// The states of the arguments.
    pub fn args(&self) -> &[StateId] {
        &self.args
    }

    /// The state that is reached.
    pub fn target(&self) -> StateId {
        self.target
    }
}

/// A nondeterministic bottom-up tree automaton with ε-transitions. The default accepts nothing.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    /// One bit for each state, so its length is the number of states.
    finals: FixedBitSet,
    pub(crate) transitions: IdVec<TransitionId, Transition>,
    pub(crate) epsilons: IdVec<EpsilonId, (StateId, StateId)>,
    names: BTreeMap<StateId, Box<str>>,
    descriptions: BTreeMap<StateId, Box<str>>,
    pub(super) kept: Kept,
}

impl Automaton {
    /// The symbol of each transition, with its arity.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = (SymbolId, usize)> {
        self.transitions().iter().map(|transition| (transition.symbol, transition.args.len()))
    }

    /// Adds a state that accepts nothing yet.
    pub fn add_state(&mut self) -> StateId {
        self.finals.grow(self.finals.len() + 1);
        StateId::new(self.finals.len() - 1)
    }

    /// Adds `symbol(args) -> target`.
    #[inline]
    pub fn add_transition(&mut self, symbol: SymbolId, args: &[StateId], target: StateId) {
        // Spelling out the commonest arity spares a call to copy a few bytes.
        let args = match *args {
            [first, second] => SmallVec::from_buf_and_len([first, second, second, second], 2),
            _ => SmallVec::from_slice(args),
        };
        self.transitions.push(Transition { symbol, args, target });
    }

    /// Adds `source -> target`: the target accepts all that the source does.
    pub fn add_epsilon(&mut self, source: StateId, target: StateId) {
        self.epsilons.push((source, target));
    }

    /// Makes a state final.
    pub fn set_final(&mut self, state: StateId) {
        self.finals.insert(state.index());
    }

    /// Names a state.
    pub fn set_name(&mut self, state: StateId, name: &str) {
        self.names.insert(state, name.into());
    }

    /// Says in words what a state accepts.
    pub fn set_description(&mut self, state: StateId, description: &str) {
        self.descriptions.insert(state, description.into());
    }

    /// All states, oldest first.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.finals.len()).map(StateId::new)
    }

    /// The final states, oldest first.
    pub fn finals(&self) -> impl Iterator<Item = StateId> {
        self.finals.ones().map(StateId::new)
    }

    /// Whether a state is final.
    pub fn is_final(&self, state: StateId) -> bool {
        self.finals.contains(state.index())
    }

    /// The transitions that read a symbol, oldest first.
    pub fn transitions(&self) -> &[Transition] {
        self.transitions.as_slice()
    }

    /// The ε-transitions, as source and target.
    pub fn epsilons(&self) -> &[(StateId, StateId)] {
        self.epsilons.as_slice()
    }

    /// The name of a state, if it was given one.
    pub fn name(&self, state: StateId) -> Option<&str> {
        self.names.get(&state).map(|name| &**name)
    }

    /// The description of a state, if it was given one.
    pub fn description(&self, state: StateId) -> Option<&str> {
        self.descriptions.get(&state).map(|text| &**text)
    }

    /// An automaton with `count` states and nothing else.
    pub(crate) fn with_states(count: usize) -> Self {
        Self { finals: FixedBitSet::with_capacity(count), ..Self::default() }
    }

    /// The same states and transitions with other final states: the language of those states.
    #[must_use]
    pub fn with_finals(mut self, finals: impl IntoIterator<Item = StateId>) -> Self {
        self.finals.clear();
        self.finals.extend(finals.into_iter().map(StateId::index));
        self
    }

    /// The same states with only the first `count` transitions, and no ε-transition.
    pub(crate) fn first_transitions(&self, count: usize) -> Self {
        let transitions = self.transitions().iter().take(count).cloned().collect();
        Self { finals: self.finals.clone(), transitions, ..Self::default() }
    }

    /// The same language, without the states beyond the last that anything leads to or from.
    pub(crate) fn shortened(self) -> Self {
        let read = self.transitions().iter().flat_map(|it| it.args.iter().chain([&it.target]));
        let ends = read.chain(self.epsilons().iter().flat_map(|(source, target)| [source, target]));
        let count = ends.max().map_or(0, |last| last.index() + 1);
        let finals = self.finals().filter(|state| state.index() < count);
        let Self { finals, .. } = Self::with_states(count).with_finals(finals);
        Self { finals, ..self }
    }

    /// The number of transitions of both kinds, which the size limit bounds.
    pub(crate) fn size(&self) -> usize {
        self.transitions.len() + self.epsilons.len()
    }

    /// Adds a state with the name, description and finality of one of another automaton.
    pub(super) fn add_state_like(&mut self, other: &Self, model: StateId) -> StateId {
        let state = self.add_state();
        self.finals.set(state.index(), other.is_final(model));
        self.names.extend(other.names.get(&model).map(|name| (state, name.clone())));
        self.descriptions.extend(other.descriptions.get(&model).map(|text| (state, text.clone())));
        state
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

/// The tables of an automaton that keeps them, with the size that it had. A copy of it keeps none.
#[derive(Default)]
pub(super) struct Kept(pub Option<Box<([usize; 3], Tables)>>);

#[derive(Default)]
pub(super) struct Tables {
    pub uses: OnceLock<Uses>,
    pub incoming: OnceLock<Grouped<StateId, TransitionId>>,
    pub successors: OnceLock<Grouped<StateId, (StateId, EpsilonId)>>,
    pub predecessors: OnceLock<Grouped<StateId, StateId>>,
    pub constants: OnceLock<Vec<TransitionId>>,
}

impl Clone for Kept {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl std::fmt::Debug for Kept {
    fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result {
        Ok(())
    }
}
