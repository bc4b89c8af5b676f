//! Two ways to bound the number of states without equations.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::critical_pair::Pair;
use super::irr::IrrState;
use super::pattern::Label;
use super::product::{DeltaOrigin, Kind, State, States};
use super::{Completion, PairId, Values, Work};
use crate::id::{Id, IdVec, id};
use crate::term::{RuleId, Strategy, SymbolId};
use crate::{Budget, Limit};

id! {
    /// A class of values, which share a state.
    pub(crate) Class
}

/// A deterministic automaton whose states are classes.
pub(crate) type ClassTable = IndexMap<(SymbolId, SmallVec<[Class; 4]>), Class, FxBuildHasher>;

/// Fills in a [`ClassTable`] as completion comes to need it.
pub(crate) trait Classifier {
    fn classify(
        &mut self,
        symbol: SymbolId,
        args: &[Class],
        budget: &mut Budget,
    ) -> Result<Class, Limit>;
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Abstraction {
    #[default]
    None,
    /// One state for each variable and each position of a right side, after Jones and Andersen.
    Positions { ignore_strategy: bool },
    /// Split values, with one state for each class. A value outside the table has its own.
    Classes { table: Arc<ClassTable>, ignore_strategy: bool },
}

impl Abstraction {
    /// What the engine runs with. Standard rewriting covers every other strategy.
    pub(crate) fn policy(&self, strategy: Strategy, values: Values) -> (Strategy, Values) {
        let covering = |ignore: bool| if ignore { Strategy::Standard } else { strategy };
        match *self {
            Self::None => (strategy, values),
            Self::Positions { ignore_strategy } => (covering(ignore_strategy), Values::Shared),
            Self::Classes { ignore_strategy, .. } => (covering(ignore_strategy), Values::Split),
        }
    }
}

/// A place in a rule: a node of the right side, or a variable counted after those.
type Place = (RuleId, usize);

/// The abstraction, and the states that it has handed out.
#[derive(Clone, Default)]
pub(super) struct Placement {
    pub abstraction: Abstraction,
    places: FxHashMap<Place, State>,
    /// What the open pairs will connect to each place.
    promised: FxHashSet<(Place, State)>,
    class_states: FxHashMap<(Class, IrrState), State>,
    classes: IdVec<State, Option<Class>>,
}

impl From<Abstraction> for Placement {
    fn from(abstraction: Abstraction) -> Self {
        Self { abstraction, ..Self::default() }
    }
}

impl Placement {
    pub(super) fn has_positions(&self) -> bool {
        matches!(self.abstraction, Abstraction::Positions { .. })
    }

    pub(super) fn has_classes(&self) -> bool {
        matches!(self.abstraction, Abstraction::Classes { .. })
    }
}

impl Completion {
    pub(crate) fn abstraction(&self) -> &Abstraction {
        &self.placement.abstraction
    }

    /// The state for a new value, by its class.
    pub(super) fn state_of_class(
        &mut self,
        symbol: SymbolId,
        args: &[State],
        p: IrrState,
        work: &mut Work,
    ) -> Result<State, Limit> {
        let Placement { abstraction, classes, .. } = &mut self.placement;
        let args: Option<SmallVec<_>> = args.iter().map(|&arg| *classes.get(arg)?).collect();
        let (Some(args), Abstraction::Classes { table, .. }) = (args, abstraction) else {
            return Ok(self.new_value(p));
        };
        let key = (symbol, args);
        let class = match (table.get(&key), &mut work.classifier) {
            (Some(&class), _) => class,
            (None, Some(classifier)) => {
                let class = classifier.classify(symbol, &key.1, work.budget)?;
                Arc::make_mut(table).insert(key, class);
                class
            }
            (None, None) => return Ok(self.new_value(p)),
        };
        if let Some(&state) = self.placement.class_states.get(&(class, p)) {
            return Ok(self.product.find(state));
        }
        let state = self.new_value(p);
        self.placement.class_states.insert((class, p), state);
        *self.placement.classes.entry(state) = Some(class);
        Ok(state)
    }

    /// Whether a pair would connect something to its rule's places that no earlier pair does.
    pub(super) fn promises_more(
        &mut self,
        rule: RuleId,
        bindings: &[State],
        target: State,
    ) -> bool {
        let flat = &self.program.rules[rule];
        let copied = flat.binders.iter().enumerate().filter(|(_, binder)| binder.copies > 0);
        let flows = copied.map(|(slot, _)| ((rule, flat.right.len() + slot), bindings[slot]));
        let before = self.placement.promised.len();
        self.placement.promised.extend(flows.chain([((rule, 0), target)]));
        self.placement.promised.len() > before
    }

    /// Leads the bindings into the states of the rule's variables, and gives that of its right side.
    pub(super) fn place(&mut self, pair: Pair, id: PairId) -> State {
        let program = Arc::clone(&self.program);
        let right = &program.rules[pair.rule].right;
        let mut stack = States::new();
        for (index, &label) in right.iter().enumerate() {
            let state = match label {
                Label::Variable(slot) => {
                    let (state, _) =
                        self.place_state((pair.rule, right.len() + slot.index()), Kind::Pool);
                    self.close_square(
                        self.product.find(self.pairs.bindings(pair)[slot.index()]),
                        state,
                        id,
                    );
                    state
                }
                Label::Symbol { symbol, arity } => {
                    let args: States = stack.drain(stack.len() - arity as usize..).collect();
                    let (state, is_new) = self.place_state((pair.rule, index), Kind::Running);
                    if is_new {
                        self.add_delta(symbol, &args, state, DeltaOrigin::Normalisation(id));
                    }
                    state
                }
            };
            stack.push(state);
        }
        stack[0]
    }

    fn place_state(&mut self, place: Place, kind: Kind) -> (State, bool) {
        if let Some(&state) = self.placement.places.get(&place) {
            return (self.product.find(state), false);
        }
        let state = match kind {
            _ if self.strategy == Strategy::Standard => self.new_value(IrrState::other()),
            Kind::Pool => self.new_pool(),
            Kind::Running | Kind::Value => self.new_running(),
        };
        self.placement.places.insert(place, state);
        (state, true)
    }
}
