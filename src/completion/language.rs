//! The languages of the product, as plain automata.

use std::sync::Arc;

use smallvec::SmallVec;

use super::product::{Delta, DeltaOrigin, Epsilon, EpsilonOrigin, Kind, State};
use super::{Abstraction, Completion, Program, Values, initial};
use crate::automaton::{Automaton, EpsilonId, StateId, TransitionId};
use crate::id::{Id, IdVec};
use crate::term::{Strategy, TermId, Terms, Trs};
use crate::{Budget, Limit};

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
    Untouched,
    Finished,
}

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
}

impl Completion {
    /// The terms reached so far; at a fixpoint, all that can be reached.
    /// This is the union over p of the languages of ⟨q,p⟩ for the final states q.
    pub fn reached(&self, budget: &mut Budget) -> Result<Automaton, Limit> {
        self.view(Reading::Reached, budget)?.automaton.trim(budget)
    }

    /// The normal forms among the terms reached so far.
    pub fn results(&self, budget: &mut Budget) -> Result<Automaton, Limit> {
        if self.strategy == Strategy::Standard {
            return normal_forms(Arc::clone(&self.program), &self.reached(budget)?, budget);
        }
        self.view(Reading::Values, budget)?.automaton.trim(budget)
    }

    /// The projection Π1 of the product. It can accept more than [`reached`](Self::reached).
    pub fn projection(&self, budget: &mut Budget) -> Result<Automaton, Limit> {
        self.view(Reading::Projection, budget)?.automaton.trim(budget)
    }

    /// A smallest term of each state; for a running state that has one, a smallest reducible term.
    pub(crate) fn examples(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<IdVec<State, Option<TermId>>, Limit> {
        let product = &self.product;
        let mut automaton = self.view(Reading::Factored, budget)?.automaton;
        let reducible: IdVec<State, _> =
            product.states.ids().map(|_| automaton.add_state()).collect();
        for (delta, data) in
            product.deltas.iter().filter(|(_, data)| product.kind(data.target) == Kind::Running)
        {
            let (states, target) = (product.current_args(delta), reducible[product.target(delta)]);
            let args: SmallVec<[_; 4]> = states.iter().copied().map(View::state).collect();
            budget.spend(args.len() * args.len())?;
            if data.call {
                automaton.add_transition(data.symbol, &args, target);
            }
            for position in
                (0..args.len()).filter(|&position| product.states[states[position]].reducible)
            {
                let mut args = args.clone();
                args[position] = reducible[states[position]];
                automaton.add_transition(data.symbol, &args, target);
            }
        }
        for data in product
            .epsilons
            .as_slice()
            .iter()
            .filter(|data| product.kind(data.source) == Kind::Running)
        {
            automaton.add_epsilon(
                reducible[product.find(data.source)],
                reducible[product.find(data.target)],
            );
        }
        let examples = automaton.examples(terms, budget)?;
        Ok(product
            .states
            .ids()
            .map(|state| product.find(state))
            .map(|s| examples[reducible[s]].or(examples[View::state(s)]))
            .collect())
    }

    pub(crate) fn view(&self, reading: Reading, budget: &mut Budget) -> Result<View, Limit> {
        let product = &self.product;
        let states = product.states.len();
        let staged = self.is_ordered() && matches!(reading, Reading::Reached | Reading::Runs);
        let quotient = !matches!(reading, Reading::Runs | Reading::Projection);
        let at = |state: State, stage: Stage| {
            let state = if quotient { product.find(state) } else { state };
            match product.kind(state) {
                _ if reading == Reading::Projection => {
                    StateId::new(product.states[state].q.index())
                }
                Kind::Running => StateId::new(state.index() + states * stage as usize),
                Kind::Value | Kind::Pool => View::state(state),
            }
        };
        let automaton = Automaton::with_states(if staged { 3 * states } else { states });
        let automaton =
            automaton.with_finals(self.start.finals().map(|state| at(initial(state), Stage::Any)));
        let mut view =
            View { automaton, deltas: IdVec::default(), epsilons: IdVec::default(), states };
        for (delta, data) in product.deltas.iter() {
            budget.tick()?;
            let running = product.kind(data.target) == Kind::Running;
            // Under standard rewriting, the values that the start unfolds to stand in for it.
            let unfolded = reading == Reading::Factored
                && self.strategy == Strategy::Standard
                && data.origin == DeltaOrigin::Initial;
            if quotient && data.is_redundant() && data.origin != DeltaOrigin::Initial
                || self.is_shared_instance(delta)
                || running && (reading == Reading::Values || unfolded)
            {
                continue;
            }
            let args = product.args(delta);
            let mut add = |stage_of: &dyn Fn(usize) -> Stage, stage| {
                let args: SmallVec<[_; 4]> =
                    args.iter().enumerate().map(|(i, &arg)| at(arg, stage_of(i))).collect();
                view.automaton.add_transition(data.symbol, &args, at(data.target, stage));
                view.deltas.push(delta);
            };
            let turns: SmallVec<[_; 4]> = (0..args.len())
                .filter(|&i| staged && product.kind(args[i]) == Kind::Running)
                .collect();
            if staged && running {
                add(&|_| Stage::Untouched, Stage::Untouched);
            }
            if turns.is_empty() {
                add(&|_| Stage::Any, Stage::Any);
            }
            for turn in turns {
                budget.spend(args.len())?;
                let stage_of = |position: usize| match position.cmp(&turn) {
                    std::cmp::Ordering::Equal => Stage::Any,
                    order if order.is_lt() == (self.strategy == Strategy::Leftmost) => {
                        Stage::Finished
                    }
                    _ => Stage::Untouched,
                };
                add(&stage_of, Stage::Any);
            }
        }
        for (epsilon, data) in product.epsilons.iter() {
            budget.tick()?;
            let (source, target) = (product.kind(data.source), product.kind(data.target));
            let mut add = |source, target, stage| {
                if at(source, stage) != at(target, stage) {
                    view.automaton.add_epsilon(at(source, stage), at(target, stage));
                    view.epsilons.push(epsilon);
                }
            };
            let is_merge = matches!(data.origin, EpsilonOrigin::Equation(_));
            let stages: &[Stage] = match (source, target) {
                (Kind::Running, _) if reading == Reading::Values => &[],
                (Kind::Running, _) if staged && is_merge => {
                    &[Stage::Any, Stage::Untouched, Stage::Finished]
                }
                (Kind::Value, Kind::Running) if staged => &[Stage::Any, Stage::Finished],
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

impl Automaton {
    /// The terms of this language that `trs` cannot rewrite. Where a rule is not left-linear,
    /// the terms that only it rewrites are kept too.
    pub fn normal_forms(
        &self,
        terms: &Terms,
        trs: &Trs,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        normal_forms(Arc::new(Program::new(terms, trs)), self, budget)
    }
}

pub(crate) fn normal_forms(
    program: Arc<Program>,
    language: &Automaton,
    budget: &mut Budget,
) -> Result<Automaton, Limit> {
    Completion::product_with_irr(program, language, budget)?.results(budget)
}

impl Completion {
    /// The product of a language with A_IRR, without its critical pairs.
    pub(crate) fn product_with_irr(
        program: Arc<Program>,
        language: &Automaton,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let mut product = Self::begin(
            program,
            language,
            Strategy::Innermost,
            Values::Shared,
            Abstraction::None,
            budget,
        )?;
        while !product.agenda.tasks.is_empty() {
            product.run_wave(&mut (&mut *budget).into())?;
        }
        Ok(product)
    }
}
