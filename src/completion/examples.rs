//! A term for each state that a listing shows. For a running state it is a reducible one, if any is.
//!
//! The smallest term of a state can depend on the whole automaton. So in a large one, a term is
//! sought from the state downwards, through the oldest transitions first, and may not be smallest.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::ids::{Delta, State};
use super::product::{Product, StateKind};
use super::view::{LARGE, Reading, View};
use crate::automaton::{Automaton, StateId};
use crate::id::{Id, IdVec};
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

pub(crate) struct Examples {
    terms: FxHashMap<State, TermId>,
    pub are_smallest: bool,
}

impl Examples {
    pub(super) fn new(
        product: &Product,
        start: &Automaton,
        wanted: &[State],
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let are_smallest = product.size() < LARGE;
        let classes = Vec::from_iter(wanted.iter().map(|&state| product.find(state)));
        let found = match are_smallest {
            true => smallest(product, start, &classes, terms, budget)?,
            false => oldest(product, &classes, terms, budget)?,
        };
        let terms = wanted.iter().zip(found).filter_map(|(&state, term)| Some((state, term?)));
        Ok(Self { terms: terms.collect(), are_smallest })
    }

    pub(crate) fn of(&self, state: State) -> Option<TermId> {
        self.terms.get(&state).copied()
    }
}

/// The terms of a state that are asked for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Wanted {
    Any(State),
    Reducible(State),
}

/// The ways in which a transition gives a reducible term: at its root, or in one argument.
fn redex_places(product: &Product, delta: Delta) -> impl Iterator<Item = Option<usize>> {
    let args = product.args(delta);
    let below = (0..args.len()).filter(|&at| product.is_reducible(product.find(args[at])));
    product[delta].is_call().then_some(None).into_iter().chain(below.map(Some))
}

fn smallest(
    product: &Product,
    start: &Automaton,
    wanted: &[State],
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Vec<Option<TermId>>, Limit> {
    let mut automaton = View::new(product, start, Reading::Factored, None, budget)?.automaton;
    let reducible: IdVec<State, _> = product.states().map(|_| automaton.add_state()).collect();
    let runs = |state| product.kind(state) == StateKind::Running;
    for (delta, data) in product.deltas().iter().filter(|(_, data)| runs(data.target)) {
        let states = product.current_args(delta);
        budget.spend(states.len() * states.len())?;
        for place in redex_places(product, delta) {
            let mut args: SmallVec<[_; 4]> = states.iter().copied().map(View::state).collect();
            place.into_iter().for_each(|at| args[at] = reducible[states[at]]);
            automaton.add_transition(data.symbol(), &args, reducible[product.target(delta)]);
        }
    }
    for epsilon in product.epsilons().filter(|&epsilon| runs(product.tail(epsilon))) {
        automaton.add_epsilon(reducible[product.tail(epsilon)], reducible[product.head(epsilon)]);
    }
    let found = automaton.examples(terms, budget)?;
    Ok(wanted.iter().map(|&state| found[reducible[state]].or(found[View::state(state)])).collect())
}

/// The part of the product that has been looked at, with a state for each goal.
#[derive(Default)]
struct Cone {
    goals: IndexSet<Wanted, FxBuildHasher>,
    automaton: Automaton,
    /// For each goal, how many of the ways into it the automaton has so far.
    ways: IdVec<StateId, usize>,
}

/// Each round doubles the ways into the goals that have no term yet.
fn oldest(
    product: &Product,
    wanted: &[State],
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Vec<Option<TermId>>, Limit> {
    let (mut cone, mut found) = (Cone::default(), IdVec::<StateId, Option<TermId>>::default());
    let mut goals = |&state: &State| {
        let is_reducible = product.kind(state) == StateKind::Running && product.is_reducible(state);
        let best = if is_reducible { Wanted::Reducible(state) } else { Wanted::Any(state) };
        [best, Wanted::Any(state)].map(|goal| cone.state(goal))
    };
    let wanted = Vec::from_iter(wanted.iter().map(&mut goals));
    let mut has_grown = true;
    while has_grown && wanted.iter().any(|&[best, _]| found.entry(best).is_none()) {
        has_grown = false;
        let mut next = StateId::new(0);
        while next.index() < cone.goals.len() {
            if found.entry(next).is_none() {
                has_grown |= cone.widen(next, product, budget)?;
            }
            next = StateId::new(next.index() + 1);
        }
        found = cone.automaton.examples(terms, budget)?;
    }
    Ok(wanted.into_iter().map(|[best, any]| found[best].or(found[any])).collect())
}

/// A way into a goal.
enum Way {
    /// A transition, with the argument that must be reducible, if one must.
    Read(Delta, Option<usize>),
    From(Wanted),
}

impl Cone {
    fn state(&mut self, goal: Wanted) -> StateId {
        let (index, is_new) = self.goals.insert_full(goal);
        if is_new { self.automaton.add_state() } else { StateId::new(index) }
    }

    /// Adds more ways into a goal, and says whether there were any.
    fn widen(
        &mut self,
        at: StateId,
        product: &Product,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let ways: Box<dyn Iterator<Item = Way>> = match self.goals[at.index()] {
            Wanted::Any(state) => {
                let reads = product.incoming(state).map(|delta| Way::Read(delta, None));
                Box::new(reads.chain(product.sources(state).map(Wanted::Any).map(Way::From)))
            }
            Wanted::Reducible(state) => {
                let reads = product.incoming(state).flat_map(|delta| {
                    redex_places(product, delta).map(move |place| Way::Read(delta, place))
                });
                let sources = product.sources(state).filter(|&source| product.is_reducible(source));
                Box::new(reads.chain(sources.map(Wanted::Reducible).map(Way::From)))
            }
        };
        let before = *self.ways.entry(at);
        for way in ways.skip(before).take(before.max(1)) {
            budget.tick()?;
            self.ways[at] += 1;
            match way {
                Way::From(goal) => {
                    let source = self.state(goal);
                    self.automaton.add_epsilon(source, at);
                }
                Way::Read(delta, place) => {
                    let goal = |(position, arg)| match place == Some(position) {
                        true => Wanted::Reducible(arg),
                        false => Wanted::Any(arg),
                    };
                    let goals = product.current_args(delta).into_iter().enumerate().map(goal);
                    let args: SmallVec<[_; 4]> = goals.map(|goal| self.state(goal)).collect();
                    self.automaton.add_transition(product[delta].symbol(), &args, at);
                }
            }
        }
        Ok(self.ways[at] > before)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Recogniser;
    use crate::completion::tests::for_each_variant;
    use crate::term::Rewriter;

    #[test]
    fn the_oldest_term_of_a_state_is_accepted_there_and_as_reducible_as_the_smallest() {
        for_each_variant(|fx, mut completion| {
            let (budget, terms) = (&mut Budget::default().with_size(5000), &mut fx.terms);
            completion.run(budget);
            let (product, start) = (completion.product(), completion.start());
            let states = Vec::from_iter(product.states().map(|state| product.find(state)));
            let least = smallest(product, start, &states, terms, budget).unwrap();
            let view = completion.view(Reading::Factored, budget).unwrap();
            let mut rewriter = Rewriter::new(&product.program().trs, product.policy().strategy());
            for (&state, least) in states.iter().zip(least) {
                let first = oldest(product, &[state], terms, budget).unwrap()[0];
                assert_eq!(first.is_some(), least.is_some());
                let Some((first, least)) = first.zip(least) else { continue };
                let language = view.automaton.clone().with_finals([View::state(state)]);
                let mut recogniser = Recogniser::new(&language, budget).unwrap();
                assert!(recogniser.final_state(first, terms, budget).unwrap().is_some());
                let [first, least] = [first, least].map(|it| rewriter.is_normal(it, terms, budget));
                assert!(first == least || !product.policy().has_right_components());
            }
        });
    }
}
