//! The automaton itself: states, transitions, and the names that a file gave them.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use crate::id::{Id, id};
use crate::term::SymbolId;

id! {
    /// A state of an [`Automaton`].
    pub StateId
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
    transitions: Vec<Transition>,
    epsilons: Vec<(StateId, StateId)>,
    names: BTreeMap<StateId, Box<str>>,
    descriptions: BTreeMap<StateId, Box<str>>,
}

impl Automaton {
    /// Adds a state that accepts nothing yet.
    pub fn add_state(&mut self) -> StateId {
        self.finals.grow(self.finals.len() + 1);
        StateId::new(self.finals.len() - 1)
    }

    /// Adds `symbol(args) -> target`.
    pub fn add_transition(&mut self, symbol: SymbolId, args: &[StateId], target: StateId) {
        self.transitions.push(Transition { symbol, args: args.into(), target });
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
        &self.transitions
    }

    /// The ε-transitions, as source and target.
    pub fn epsilons(&self) -> &[(StateId, StateId)] {
        &self.epsilons
    }

    /// The name of a state, if it was given one.
    pub fn name(&self, state: StateId) -> Option<&str> {
        self.names.get(&state).map(|name| &**name)
    }

    /// The description of a state, if it was given one.
    pub fn description(&self, state: StateId) -> Option<&str> {
        self.descriptions.get(&state).map(|text| &**text)
    }
}
