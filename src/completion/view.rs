//! The languages of the product, as plain automata.
//!
//! One store has several readings. With `a -> b` and `f(X) -> X` from `f(a)`, the terms reached are
//! `f(a)`, `f(b)` and `b`, and the one value is `b`. The projection Π1 (Definition 2.27) also
//! accepts `a`.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::ids::{Delta, Epsilon, State};
use super::product::{DeltaOrigin, EpsilonOrigin, Product, StateKind};
use crate::automaton::{Automaton, EpsilonId, StateId, TransitionId};
use crate::id::{Id, IdVec};
use crate::term::SymbolId;
use crate::{Budget, Limit};

/// From this size on, a reading of the whole product is felt at the prompt.
pub(crate) const LARGE: usize = 50_000;

/// How to read the product.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    /// The terms that the strategy reaches, with merged states as one.
    Reached,
    /// The same language with E-transitions in place, so that a run shows where it crosses one.
    Runs,
    /// The values alone.
    Values,
    /// Every running argument at any stage, whatever the order of evaluation.
    Factored,
    /// Π1, which forgets right components.
    Projection,
}

/// What a running state stands for in one argument, under leftmost or rightmost rewriting.
#[derive(Clone, Copy)]
enum Stage {
    Any,
    /// The argument waits for its turn, and so is still as it was written.
    Untouched,
    Finished,
}

type Row = SmallVec<[StateId; 4]>;

/// An automaton, with the product's transition behind each of its own.
/// Its first states are those of the product.
pub(crate) struct View {
    pub automaton: Automaton,
    pub deltas: IdVec<TransitionId, Delta>,
    pub epsilons: IdVec<EpsilonId, Epsilon>,
    states: usize,
}

impl View {
    /// The state that accepts all that a product state does.
    pub(crate) fn state(state: State) -> StateId {
        StateId::new(state.index())
    }

    pub(crate) fn product_state(&self, state: StateId) -> State {
        State::new(state.index() % self.states)
    }

    #[inline(always)]
    fn add(&mut self, delta: Delta, symbol: SymbolId, args: &[StateId], target: StateId) {
        self.automaton.add_transition(symbol, args, target);
        self.deltas.push(delta);
    }

    /// Reads a product that grew from `start`. What leads to none of `roots` may be left out.
    pub(super) fn new(
        product: &Product,
        start: &Automaton,
        reading: Reading,
        roots: Option<&[State]>,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let states = product.states().len();
        // An extra variable can put a term that is half evaluated where the turn has not come.
        let staged = product.policy().takes_turns()
            && !product.program().has_extra_variables
            && matches!(reading, Reading::Reached | Reading::Runs);
        let quotient = !matches!(reading, Reading::Runs | Reading::Projection);
        let at = |state: State, stage: Stage| {
            let state = if quotient { product.find(state) } else { state };
            match product.kind(state) {
                _ if reading == Reading::Projection => StateId::new(product.q(state).index()),
                StateKind::Running => StateId::new(state.index() + states * stage as usize),
                StateKind::Value | StateKind::Pool => Self::state(state),
            }
        };
        let automaton = Automaton::with_states(if staged { 3 * states } else { states });
        let automaton = automaton
            .with_finals(start.finals().map(|state| at(State::initial(state), Stage::Any)));
        let mut view =
            Self { automaton, deltas: IdVec::default(), epsilons: IdVec::default(), states };
        let below = roots.filter(|_| product.size() >= LARGE).map(|it| below(product, reading, it));
        let matters = |state: State| below.as_ref().is_none_or(|it| it.contains(state.index()));
        for (delta, data) in product.deltas().iter().filter(|&(it, _)| matters(product.target(it)))
        {
            budget.tick()?;
            let running = product.kind(data.target) == StateKind::Running;
            // Under standard rewriting, the values that the start unfolds to stand in for it.
            let unfolded = reading == Reading::Factored
                && !product.policy().has_right_components()
                && data.origin() == DeltaOrigin::Initial;
            if quotient && data.is_redundant() && data.origin() != DeltaOrigin::Initial
                || product.is_shared_instance(delta)
                || running && (reading == Reading::Values || unfolded)
            {
                continue;
            }
            let args = product.args(delta);
            if !staged {
                let (symbol, target) = (data.symbol(), at(data.target, Stage::Any));
                let any = |&state: &State| at(state, Stage::Any);
                match args {
                    [one, other] => view.add(delta, symbol, &[any(one), any(other)], target),
                    _ => view.add(delta, symbol, &Row::from_iter(args.iter().map(any)), target),
                }
                continue;
            }
            let mut add = |stage_of: &dyn Fn(usize) -> Stage, stage| {
                let args: Row =
                    args.iter().enumerate().map(|(i, &arg)| at(arg, stage_of(i))).collect();
                view.add(delta, data.symbol(), &args, at(data.target, stage));
            };
            let turns: SmallVec<[_; 4]> =
                (0..args.len()).filter(|&i| product.kind(args[i]) == StateKind::Running).collect();
            if running {
                add(&|_| Stage::Untouched, Stage::Untouched);
            }
            if turns.is_empty() {
                add(&|_| Stage::Any, Stage::Any);
            }
            for turn in turns {
                budget.spend(args.len())?;
                let stage_of = |position: usize| match product
                    .order(data.symbol())
                    .puts_before(position, turn)
                {
                    true => Stage::Finished,
                    false if position == turn => Stage::Any,
                    false => Stage::Untouched,
                };
                add(&stage_of, Stage::Any);
            }
        }
        for epsilon in product.epsilons().filter(|&epsilon| matters(product.head(epsilon))) {
            budget.tick()?;
            let data = product.epsilon(epsilon);
            let (source, target) = (product.kind(data.source), product.kind(data.target));
            let mut add = |source, target, stage| {
                if at(source, stage) != at(target, stage) {
                    view.automaton.add_epsilon(at(source, stage), at(target, stage));
                    view.epsilons.push(epsilon);
                }
            };
            let is_merge = matches!(data.origin, EpsilonOrigin::Equation(_));
            let stages: &[Stage] = match (source, target) {
                (StateKind::Running, _) if reading == Reading::Values => &[],
                (StateKind::Running, _) if staged && is_merge => {
                    &[Stage::Any, Stage::Untouched, Stage::Finished]
                }
                (StateKind::Value, StateKind::Running) if staged => &[Stage::Any, Stage::Finished],
                _ => &[Stage::Any],
            };
            for &stage in stages {
                add(data.source, data.target, stage);
                if is_merge {
                    add(data.target, data.source, stage);
                }
            }
        }
        Ok(view)
    }
}

/// The roots, and all the states from which transitions of this reading lead to them.
fn below(product: &Product, reading: Reading, roots: &[State]) -> FixedBitSet {
    let counts =
        |&state: &State| reading != Reading::Values || product.kind(state) != StateKind::Running;
    let mut seen = FixedBitSet::with_capacity(product.states().len());
    let mut pending = Vec::from_iter(roots.iter().map(|&state| product.find(state)));
    while let Some(state) = pending.pop() {
        if !seen.put(state.index()) {
            pending.extend(product.sources(state).filter(counts));
            if counts(&state) {
                pending.extend(product.incoming(state).flat_map(|it| product.current_args(it)));
            }
        }
    }
    seen
}
