//! The store of the product automaton: states ⟨q,p⟩, transitions, and why each exists.
//!
//! Supplementary transitions are kept in factored form. A running state ⟨q,p_red⟩ also stands for
//! every value of q, which a member ε-transition leads into it. So the store, read as a plain
//! automaton, accepts in a running state all that its computation goes through.
//!
//! Nothing is removed or renamed. Merged states are joined in a union-find, and each transition
//! keeps the states that it was made with.

use smallvec::SmallVec;

use super::index::Index;
use super::irr::IrrState;
use super::list::{List, Lists};
use super::{EquationId, PairId};
use crate::id::{Id, IdVec, id};
use crate::term::SymbolId;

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
    pub q: Left,
    pub p: IrrState,
    /// Whether a reducible term is accepted. A running state may hold values only.
    pub reducible: bool,
    /// Whether the strategy has come to this computation.
    pub awake: bool,
    /// Whether a match has looked inside, and so must be repeated when the state grows.
    pub(super) inspected: bool,
    /// How many transitions read it, as far as the index cares.
    pub(super) use_count: u8,
    /// The last wave in which a value built in the same step arrived.
    pub(super) wave: u32,
    pub(super) rank: u8,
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

/// Why a transition no longer counts. It stays, for the runs that were made with it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Redundancy {
    /// Merging has made it equal to another.
    Repeated,
    /// Factoring has made it a part of another.
    Superseded,
}

impl DeltaData {
    #[inline]
    pub(crate) fn is_redundant(&self) -> bool {
        self.redundancy.is_some()
    }
}

#[derive(Clone)]
pub(crate) struct DeltaData {
    pub symbol: SymbolId,
    pub target: State,
    pub origin: DeltaOrigin,
    /// Up to two arguments lie here. For more, the first word is where they begin in the product.
    args: [State; 2],
    arity: u16,
    /// Its arguments are finished and a rule may apply: critical pairs start here.
    pub call: bool,
    /// It builds a value that a rule which is not left-linear may still rewrite.
    pub doubtful: bool,
    pub redundancy: Option<Redundancy>,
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
    /// Apart from the rest of each state, as it is asked for so often.
    kinds: IdVec<State, Kind>,
    pub deltas: IdVec<Delta, DeltaData>,
    pub epsilons: IdVec<Epsilon, EpsilonData>,
    pub(super) lists: Lists,
    args: Vec<State>,
    pub(super) index: Index,
    /// The union-find. It ends at the last state that was merged into another.
    parents: IdVec<State, State>,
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
        while let Some(&parent) = self.parents.get(state).filter(|&&parent| parent != state) {
            state = parent;
        }
        state
    }

    /// Makes `kept` the representative of `gone`.
    pub(super) fn set_parent(&mut self, gone: State, kept: State) {
        while self.parents.next_id() <= gone {
            self.parents.push(self.parents.next_id());
        }
        self.parents[gone] = kept;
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
    pub(super) fn are_alike(&self, one: State, other: State) -> bool {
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

    pub(crate) fn target(&self, delta: Delta) -> State {
        self.find(self.deltas[delta].target)
    }

    pub(super) fn incoming(&self, state: State) -> impl Iterator<Item = Delta> {
        self.lists
            .iter(self.states[state].incoming)
            .filter(|&delta| !self.deltas[delta].is_redundant())
    }

    pub(super) fn uses(&self, state: State) -> impl Iterator<Item = Delta> {
        self.lists.iter(self.states[state].uses).filter(|&delta| !self.deltas[delta].is_redundant())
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
        if self.has_merged() {
            values.sort_unstable();
            values.dedup();
        }
        values
    }

    pub(super) fn has_value(&self, state: State) -> bool {
        self.kind(state) == Kind::Value || !self.states[state].values.is_empty()
    }

    pub(super) fn add_state(&mut self, kind: Kind, q: Left, p: IrrState, awake: bool) -> State {
        self.kinds.push(kind);
        self.states.push(StateData {
            q,
            p,
            reducible: false,
            awake,
            inspected: false,
            use_count: 0,
            rank: 0,
            wave: 0,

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
            doubtful: false,
            redundancy: None,
            active: false,
            unmatched: false,
            unequated: false,
        });
        self.grow(target);
        self.lists.push(&mut self.states[target].incoming, delta);
        self.add_uses(delta, args);
        delta
    }

    /// Adds an ε-transition between representatives, unless it is a loop or is known.
    pub(super) fn add_epsilon(
        &mut self,
        source: State,
        target: State,
        origin: EpsilonOrigin,
    ) -> Option<Epsilon> {
        self.claim_epsilon(source, target)
            .then(|| self.link(EpsilonData { source, target, origin }))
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

    /// Notes that a state is about to accept more.
    pub(super) fn grow(&mut self, state: State) {
        let data = &self.states[state];
        self.values_grew |= self.kinds[state] != Kind::Running
            && !(data.incoming.is_empty() && data.sources.is_empty());
        if data.inspected && self.grown.last() != Some(&state) {
            self.grown.push(state);
        }
    }
}
