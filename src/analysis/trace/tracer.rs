//! Rebuilding a derivation from the origins of transitions, backwards from an accepted term.
//!
//! Each R-transition on the term's run is undone: rσ goes back to lσ. Where an approximation has
//! let in a term that is no instance of rσ, the trace records a swap and goes on.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::culprit::{Culprit, RunStep, run_of};
use crate::automaton::{Recogniser, StateId, Via};
use crate::completion::{
    Completion, Delta, DeltaOrigin, Epsilon, EpsilonOrigin, Left, PairId, State, StateKind, View,
};
use crate::id::{IdVec, id};
use crate::term::{Head, Move, RuleId, Step, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

#[derive(Clone, Copy)]
pub(in crate::analysis) enum Event {
    /// A rule, and the contractum that it gives.
    Rewrite(RuleId, TermId),
    /// The automaton cannot tell the subterm here from this one.
    Swap(TermId),
}

pub(in crate::analysis) struct Trace {
    pub start: TermId,
    pub events: Vec<(Move, Event)>,
    /// What caused the swap nearest to the end, or else the merges that the trace crossed.
    pub culprits: Vec<Culprit>,
}

impl Trace {
    pub(in crate::analysis) fn steps(&self) -> Option<Vec<Step>> {
        let step = |(to, event): &(Move, Event)| match *event {
            Event::Rewrite(rule, result) => {
                Some(Step { rule, to: to.clone(), result: Some(result) })
            }
            Event::Swap(_) => None,
        };
        self.events.iter().map(step).collect()
    }
}

id! {
    Position
}

#[derive(Clone, Copy)]
struct Place {
    position: Position,
    /// Whether the term here goes back to the start term, and not to a right side.
    in_start: bool,
}

/// Jobs leave their result, the earliest form of a term, on a stack.
#[derive(Clone, Copy)]
enum Job {
    Undo(TermId, StateId, Place),
    Keep(TermId),
    /// Undo an ε-transition on the last result.
    Cross(Epsilon, Place),
    Rebuild(SymbolId, usize),
}

pub(in crate::analysis) struct Tracer<'a> {
    completion: &'a Completion,
    view: &'a View,
    pub recogniser: Recogniser<'a>,
    examples: Option<IdVec<StateId, Option<TermId>>>,
    /// The first state of each left component, which accepts all that the others do.
    firsts: IdVec<Left, Option<State>>,
    jobs: Vec<Job>,
    results: Vec<TermId>,
    /// Each position's parent, argument and depth.
    positions: IdVec<Position, (Position, u32, usize)>,
    /// The events found so far, with the latest of the derivation first.
    events: Vec<(Position, Event)>,
    /// The merges that the trace has crossed so far.
    crossed: Vec<Culprit>,
    /// What caused the first swap that was met, which is the one nearest to the end.
    culprits: Option<Vec<Culprit>>,
}

impl<'a> Tracer<'a> {
    /// A tracer over `view`, which must have been made with `Reading::Runs`.
    pub(in crate::analysis) fn new(
        completion: &'a Completion,
        view: &'a View,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (jobs, results, positions, events, crossed) = Default::default();
        let mut firsts: IdVec<Left, Option<State>> = IdVec::default();
        for state in completion.product().states() {
            firsts.entry(completion.product().q(state)).get_or_insert(state);
        }
        let recogniser = Recogniser::new(&view.automaton, budget)?;
        Ok(Self {
            completion,
            view,
            recogniser,
            examples: None,
            firsts,
            jobs,
            results,
            positions,
            events,
            crossed,
            culprits: None,
        })
    }

    /// The trace of a term, if the automaton accepts it.
    pub(in crate::analysis) fn trace(
        &mut self,
        term: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Trace>, Limit> {
        let Some(state) = self.recogniser.final_state(term, terms, budget)? else {
            return Ok(None);
        };
        (self.results, self.positions, self.events, self.crossed, self.culprits) =
            Default::default();
        let root = self.positions.push((self.positions.next_id(), 0, 0));
        self.jobs = vec![Job::Undo(term, state, Place { position: root, in_start: true })];
        while let Some(job) = self.jobs.pop() {
            budget.tick()?;
            budget.hold(self.events.len() + self.jobs.len() / 4 + self.positions.len() / 8)?;
            match job {
                Job::Undo(term, state, place) => self.undo(term, state, place, terms, budget)?,
                Job::Keep(term) => self.results.push(term),
                Job::Cross(epsilon, place) => self.cross(epsilon, place, terms, budget)?,
                Job::Rebuild(symbol, arity) => {
                    let mut args = self.results.split_off(self.results.len() - arity);
                    // The last argument to be evaluated was undone first.
                    args.reverse();
                    self.completion.product().order(symbol).restore(&mut args);
                    self.results.push(terms.apply(symbol, &args));
                }
            }
        }
        let mut at = root;
        let mut events = Vec::new();
        for &(position, event) in self.events.iter().rev() {
            budget.tick()?;
            events.push((self.way(std::mem::replace(&mut at, position), position), event));
        }
        let culprits = self.culprits.take().unwrap_or_else(|| std::mem::take(&mut self.crossed));
        Ok(Some(Trace { start: self.results[0], events, culprits }))
    }

    /// The run of a term into a final state, arguments first.
    pub(in crate::analysis) fn run(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Vec<RunStep>, Limit> {
        match self.recogniser.final_state(term, terms, budget)? {
            Some(state) => run_of(self.view, &mut self.recogniser, term, state, terms, budget),
            None => Ok(Vec::new()),
        }
    }

    fn way(&self, mut from: Position, mut to: Position) -> Move {
        let mut way = Move::default();
        while from != to {
            if self.positions[from].2 > self.positions[to].2 {
                from = self.positions[from].0;
            } else {
                way.down.push(self.positions[to].1);
                to = self.positions[to].0;
            }
        }
        way.down.reverse();
        Move { keep: self.positions[to].2, ..way }
    }

    /// Whether the terms of a state are values that were computed elsewhere, and are undone there.
    fn is_inert(&self, state: State) -> bool {
        self.completion.policy().has_right_components()
            && self.completion.product().kind(state) != StateKind::Running
    }

    fn undo(
        &mut self,
        term: TermId,
        mut state: StateId,
        mut place: Place,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let product = self.completion.product();
        while !self.recogniser.is_direct(term, state, terms, budget)? {
            let id = match self.recogniser.via(term, state, terms, budget)? {
                None => break,
                Some(Via::Epsilon(id)) => id,
                Some(Via::Transition(id)) => {
                    self.undo_arguments(
                        term,
                        self.view.deltas[id],
                        &self.view.automaton.transitions[id].args,
                        place,
                        terms,
                    );
                    return Ok(());
                }
            };
            let mut epsilon = self.view.epsilons[id];
            state = self.view.automaton.epsilons[id].0;
            if let EpsilonOrigin::Supplementary(lifted) = product.epsilon(epsilon).origin {
                (epsilon, state) = (lifted, View::state(product.epsilon(lifted).source));
            }
            match product.epsilon(epsilon).origin {
                EpsilonOrigin::Equation(_) => self.crossed.push(Culprit::Merge(epsilon)),
                EpsilonOrigin::Member | EpsilonOrigin::Supplementary(_) => {}
                origin => {
                    self.jobs.push(Job::Cross(epsilon, place));
                    place.in_start &= !matches!(origin, EpsilonOrigin::Rule(_));
                    if self.is_inert(product.epsilon(epsilon).source) {
                        break;
                    }
                }
            }
        }
        self.results.push(term);
        Ok(())
    }

    /// Undoes each argument of a term that `delta` reads from `states`, the last evaluated first.
    fn undo_arguments(
        &mut self,
        term: TermId,
        delta: Delta,
        states: &[StateId],
        place: Place,
        terms: &Terms,
    ) {
        let (completion, product) = (self.completion, self.completion.product());
        // An initial transition that a right side reuses stands for itself there.
        let lifted = match product[delta].origin() {
            DeltaOrigin::Supplementary(lifted)
                if completion.policy().shares_values()
                    && (place.in_start || !completion.product().is_initial(delta)) =>
            {
                Some(lifted)
            }
            _ => None,
        };
        self.jobs.push(Job::Rebuild(product[delta].symbol(), states.len()));
        let first = self.jobs.len();
        for (argument, (&arg, &state)) in terms.args(term).iter().zip(states).enumerate() {
            let state = lifted.map_or(state, |lifted| View::state(product.args(lifted)[argument]));
            if self.is_inert(self.view.product_state(state)) {
                self.jobs.push(Job::Keep(arg));
            } else {
                let position = self.positions.push((
                    place.position,
                    argument as u32,
                    self.positions[place.position].2 + 1,
                ));
                self.jobs.push(Job::Undo(arg, state, Place { position, ..place }));
            }
        }
        product.order(product[delta].symbol()).arrange(&mut self.jobs[first..]);
    }

    fn cross(
        &mut self,
        epsilon: Epsilon,
        place: Place,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let product = self.completion.product();
        let Some(term) = self.results.pop() else { return Ok(()) };
        let data = product.epsilon(epsilon);
        let (earlier, delta) = match data.origin {
            EpsilonOrigin::Rule(pair) => (
                self.redex(term, pair, data.source, place, terms, budget)?,
                self.completion.solved(pair).call,
            ),
            EpsilonOrigin::Built { lifted, instance }
                if !self.recogniser.is_direct(term, View::state(data.target), terms, budget)? =>
            {
                let mut args = Vec::new();
                for (position, &state) in product.args(instance).iter().enumerate() {
                    let given = (terms.symbol(term) == Some(product[instance].symbol()))
                        .then(|| terms.args(term)[position]);
                    let fitting = self.fitting(given, state, terms, budget)?;
                    args.push(
                        fitting.map_or_else(|| self.example(state, term, terms, budget), Ok)?,
                    );
                }
                let built = terms.apply(product[instance].symbol(), &args);
                self.swap(built, term, data.source, Vec::new(), place, terms, budget)?;
                (built, lifted)
            }
            _ => {
                self.results.push(term);
                return Ok(());
            }
        };
        // If the transition's own target was merged into this one, the run must show how.
        let q = product.q(data.target);
        if product.q(product[delta].target) != q {
            self.jobs.push(Job::Undo(
                earlier,
                View::state(self.firsts[q].unwrap_or(data.target)),
                place,
            ));
            return Ok(());
        }
        let states: Vec<_> = product.args(delta).iter().map(|&arg| View::state(arg)).collect();
        self.undo_arguments(earlier, delta, &states, place, terms);
        Ok(())
    }

    /// The instance of the pair's left side that rewrites to `term`, or as near to it as may be.
    fn redex(
        &mut self,
        term: TermId,
        id: PairId,
        source: State,
        place: Place,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<TermId, Limit> {
        let completion = self.completion;
        let pair = completion.solved(id);
        let rule = completion.program().trs.rule(pair.rule);
        let states: FxHashMap<_, _> = completion
            .variables(pair.rule)
            .zip(completion.bindings(pair).iter().copied())
            .collect();
        let (mut values, mut causes) = (FxHashMap::default(), Vec::new());
        let mut pending = vec![(rule.right(), term)];
        while let Some((pattern, part)) = pending.pop() {
            budget.tick()?;
            match terms.head(pattern) {
                Head::Variable(variable) => {
                    match self.fitting(Some(part), states[&variable], terms, budget)? {
                        Some(_) if *values.entry(variable).or_insert(part) != part => {
                            causes.push(Culprit::Pooling {
                                pair: id,
                                variable,
                                values: [values[&variable], part],
                            });
                        }
                        _ => {}
                    }
                }
                head if head == terms.head(part) => pending.extend(
                    terms.args(pattern).iter().copied().zip(terms.args(part).iter().copied()).rev(),
                ),
                Head::Symbol(_) => {}
            }
        }
        for variable in completion.variables(pair.rule) {
            if let Entry::Vacant(erased) = values.entry(variable) {
                erased.insert(self.example(states[&variable], term, terms, budget)?);
            }
        }
        let contractum = terms.substitute(rule.right(), |variable| values.get(&variable).copied());
        if contractum != term && causes.is_empty() && self.culprits.is_none() {
            let reused = completion.initial_state_below(source, pair.rule);
            causes.extend(reused.map(|state| Culprit::Reuse { pair: id, state }));
        }
        self.swap(contractum, term, source, causes, place, terms, budget)?;
        self.events.push((place.position, Event::Rewrite(pair.rule, contractum)));
        Ok(terms.substitute(rule.left(), |variable| values.get(&variable).copied()))
    }

    /// Records that the derivation has `real` where the run needs `accepted`, if they differ.
    #[expect(
        clippy::too_many_arguments,
        reason = "the arena and the budget travel with every call"
    )]
    fn swap(
        &mut self,
        real: TermId,
        accepted: TermId,
        state: State,
        mut causes: Vec<Culprit>,
        place: Place,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        if real == accepted {
            return Ok(());
        }
        self.events.push((place.position, Event::Swap(accepted)));
        if self.culprits.is_none() {
            let mut merges_on = |term| {
                let run = run_of(
                    self.view,
                    &mut self.recogniser,
                    term,
                    View::state(state),
                    terms,
                    budget,
                )?;
                Ok(Culprit::merges_on(&run, self.completion))
            };
            // A merge can also have brought the real term into the state that the run goes through.
            let (on_run, on_real) = (merges_on(accepted)?, merges_on(real)?);
            let merges: Vec<_> = on_run
                .into_iter()
                .chain(self.crossed.iter().rev().cloned())
                .chain(on_real)
                .collect();
            // A copied variable is at fault whatever merged. A reused state is only if nothing did.
            causes.retain(|cause| merges.is_empty() || matches!(cause, Culprit::Pooling { .. }));
            self.culprits =
                Some(merges.into_iter().take(1).chain(causes.into_iter().take(1)).collect());
        }
        Ok(())
    }

    /// The term, if there is one and the state accepts it.
    fn fitting(
        &mut self,
        term: Option<TermId>,
        state: State,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        let Some(term) = term else { return Ok(None) };
        Ok(self.recogniser.via(term, View::state(state), terms, budget)?.map(|_| term))
    }

    /// A small term of a state. Under standard rewriting it is one that has nothing to undo.
    fn example(
        &mut self,
        state: State,
        otherwise: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<TermId, Limit> {
        let examples = match &mut self.examples {
            Some(examples) => examples,
            none if !self.completion.policy().has_right_components() => none
                .insert(self.view.automaton.first_transitions(usize::MAX).examples(terms, budget)?),
            none => none.insert(self.view.automaton.examples(terms, budget)?),
        };
        Ok(examples[View::state(state)].unwrap_or(otherwise))
    }
}
