//! Tree automata completion under a strategy, in the words of Genet and Salmon's paper.
//!
//! One iteration resolves the open critical pairs by normalisation, adds the supplementary
//! transitions, merges states by the equations, and finds the next critical pairs. Each part
//! works from an agenda of what has changed, and can stop and go on between any two items.

mod abstraction;
mod agenda;
mod critical_pair;
mod equation;
mod factoring;
mod index;
mod inspect;
mod irr;
mod kin;
mod language;
mod list;
mod matching;
mod merge;
mod normalisation;
mod overlap;
mod pattern;
mod pooled;
mod product;
mod rebuild;
mod recognition;
mod snapshot;
mod step;
mod supplementary;
mod turn;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use self::abstraction::{Abstraction, Class, Classifier};
use self::agenda::Agenda;
pub(crate) use self::critical_pair::Pair;
use self::critical_pair::Pairs;
use self::equation::Equations;
pub(crate) use self::inspect::Mark;
use self::irr::Irr;
pub(crate) use self::irr::IrrState;
pub(crate) use self::language::{Reading, View, normal_forms};
pub(crate) use self::pattern::Program;
pub(crate) use self::product::{
    Delta, DeltaOrigin, Epsilon, EpsilonOrigin, Kind, Left, Product, Redundancy, State, States,
};
pub(crate) use self::snapshot::{RestoreError, Snapshot};
pub use self::step::Stop;
use crate::automaton::{Automaton, StateId};
use crate::id::{Id, IdVec, id};
use crate::term::{Strategy, Terms, Trs};
use crate::{Budget, Limit};

id! {
    /// An equation of a [`Completion`]. Ids follow the order in which they were added.
    pub EquationId
}

id! {
    /// A critical pair that was resolved.
    pub(crate) PairId
}

/// What a variable of a rule is bound to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Values {
    /// A state ⟨q,p⟩, which pools all the results of one call. This is the paper's algorithm.
    #[default]
    Shared,
    /// One value at a time. Without equations this is exact.
    Split,
}

/// A run of completion: the product automaton, and what remains to be done on it.
///
/// Rules that are not left-linear are over-approximated: a term that such a rule may or may not
/// rewrite counts both as a redex and as a value.
#[derive(Clone)]
pub struct Completion {
    program: Arc<Program>,
    strategy: Strategy,
    values: Values,
    /// Trimmed and without ε-transitions. Its states and transitions are the product's first.
    start: Automaton,
    /// Which states of the start automaton accept finitely many terms.
    finite: IdVec<StateId, bool>,
    irr: Irr,
    product: Product,
    next_left: Left,
    /// With shared values, ⟨q,p⟩ for each representative q.
    value_states: FxHashMap<(State, IrrState), State>,
    factoring: factoring::Factoring,
    placement: abstraction::Placement,
    pairs: Pairs,
    equations: Equations,
    agenda: Agenda,
    /// Where the product stood at the end of each step, from step 0.
    marks: Vec<Mark>,
}

/// What one call into the engine may use.
struct Work<'a> {
    budget: &'a mut Budget,
    classifier: Option<&'a mut dyn Classifier>,
}

impl<'a> From<&'a mut Budget> for Work<'a> {
    fn from(budget: &'a mut Budget) -> Self {
        Self { budget, classifier: None }
    }
}

impl Completion {
    /// Step 0: the product of `start` with the normal-form automaton, and its critical pairs.
    pub fn new(
        terms: &Terms,
        trs: &Trs,
        start: &Automaton,
        strategy: Strategy,
        values: Values,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let program = Arc::new(Program::new(terms, trs));
        let mut completion =
            Self::begin(program, start, strategy, values, Abstraction::None, budget)?;
        completion.finish(budget)?;
        Ok(completion)
    }

    /// A completion whose step 0 is still under way.
    pub(crate) fn begin(
        program: Arc<Program>,
        start: &Automaton,
        strategy: Strategy,
        values: Values,
        abstraction: Abstraction,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let mut completion = Self::empty(program, start, strategy, values, abstraction, budget)?;
        completion.add_start(budget)?;
        Ok(completion)
    }

    fn empty(
        program: Arc<Program>,
        start: &Automaton,
        strategy: Strategy,
        values: Values,
        abstraction: Abstraction,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let start = start.without_epsilons(budget)?;
        let (strategy, values) = abstraction.policy(strategy, values);
        Ok(Self {
            program,
            strategy,
            values,
            finite: start.finite_states(budget)?,
            start,
            irr: Irr::default(),
            product: Product::default(),
            next_left: Left::new(0),
            value_states: FxHashMap::default(),
            factoring: factoring::Factoring::default(),
            placement: abstraction.into(),
            pairs: Pairs::default(),
            equations: Equations::default(),
            agenda: Agenda::default(),
            marks: Vec::new(),
        })
    }

    fn add_start(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        // Under standard rewriting, running states serve only to unfold the start into its terms.
        let unfolds = self.values == Values::Split
            && (self.placement.has_classes()
                || self.start.finals().all(|state| self.finite[state]));
        let runs = self.strategy != Strategy::Standard || unfolds;
        for _ in self.start.states() {
            budget.tick()?;
            if runs {
                self.new_running()
            } else {
                self.new_value(IrrState::other())
            };
        }
        for id in self.start.transitions.ids() {
            budget.tick()?;
            let transition = &self.start.transitions[id];
            let args: States = transition.args.iter().map(|&arg| initial(arg)).collect();
            self.add_delta(
                transition.symbol,
                &args,
                initial(transition.target),
                DeltaOrigin::Initial,
            );
        }
        self.wake_finals();
        Ok(())
    }

    fn new_left(&mut self) -> Left {
        let left = self.next_left;
        self.next_left = Left::new(left.index() + 1);
        left
    }

    fn new_running(&mut self) -> State {
        let q = self.new_left();
        self.product.add_state(Kind::Running, q, IrrState::reducible(), !self.is_ordered())
    }

    fn new_value(&mut self, p: IrrState) -> State {
        let q = self.new_left();
        self.product.add_state(Kind::Value, q, p, true)
    }

    fn new_pool(&mut self) -> State {
        let q = self.new_left();
        self.product.add_state(Kind::Pool, q, IrrState::other(), true)
    }

    fn is_ordered(&self) -> bool {
        matches!(self.strategy, Strategy::Leftmost | Strategy::Rightmost)
    }

    /// Counts one unit of work, and checks the size.
    #[inline]
    fn pace(&self, budget: &mut Budget) -> Result<(), Limit> {
        budget.tick()?;
        budget.hold(self.size() + self.pairs.open.len() + self.irr.size())
    }
}

/// The product state for a state of the start automaton.
fn initial(state: StateId) -> State {
    State::new(state.index())
}
