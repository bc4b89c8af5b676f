//! Making the start automaton separate the classes of E, as the precision theorem supposes.
//!
//! Under `s(s(X)) = X`, a state of all numbers holds two classes, and an equation that merges it
//! for the sake of one brings the other along. So it becomes two states. The classes are the values
//! of a completion with split values and no rules.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::problem::Problem;
use crate::analysis::search::{Given, Method};
use crate::analysis::trace::Mixture;
use crate::automaton::{Automaton, StateId};
use crate::choices::for_each_choice;
use crate::completion::{Completion, State, StateKind, Stop, Values};
use crate::id::{Id, IdVec};
use crate::term::{Strategy, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// The effort to find the classes, and to complete from the separated start: some tenths of a second.
const TICKS: u64 = 2_000_000;
/// Each step finds classes of one more level. Finitely many are seldom as deep as this.
const MOST_STEPS: usize = 200;
const MOST_EXAMPLES: usize = 3;

pub(crate) enum Separation {
    /// The terms of each state are equal already.
    Needless,
    /// The same language, with a state for each class of each state. One of those is told of.
    Split(Automaton, Mixture),
    /// The classes did not run out. The state, if one was found, has too many.
    Endless(Option<Mixture>),
}

impl Problem {
    pub(crate) fn separation(
        &self,
        given: &Given,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Separation, Limit> {
        let classes =
            Self::new(terms, &Trs::default(), Automaton::clone(&self.start), Strategy::Innermost);
        let equations = given.equations.iter().copied().filter(|it| it.as_equation().is_some());
        let given = Given { values: Values::Split, equations: equations.collect() };
        let mut completion = None;
        let stop = budget.attempt(TICKS, |budget| {
            let begun = classes.begin_with(Method::Given, Some(&given), terms, budget)?;
            completion.insert(begun).try_step(MOST_STEPS, budget)
        })?;
        let Some(completion) = completion else { return Ok(Separation::Endless(None)) };
        let start = completion.start();
        let values: IdVec<StateId, _> =
            start.states().map(|q| completion.values_of(State::new(q.index()))).collect();
        // What is wrong with a state is wrong with all those above it, so the lowest is told of.
        let (is_finite, smallest) = (start.finite_states(budget)?, start.examples(terms, budget)?);
        let is_ended = stop == Some(Stop::Fixpoint);
        let least = if is_ended { 2 } else { MOST_EXAMPLES };
        let mixed = start.states().filter(|&q| values[q].len() >= least);
        let mixed = mixed
            .min_by_key(|&q| (!is_ended && is_finite[q], smallest[q].map(|it| terms.size(it))));
        let mut mixture = None;
        if let Some(state) = mixed {
            let first = &values[state][..values[state].len().min(MOST_EXAMPLES)];
            let examples = completion.examples(first, terms, budget)?;
            mixture = Some(Mixture {
                state,
                examples: first.iter().filter_map(|&it| examples.of(it)).collect(),
            });
        }
        Ok(match mixture {
            mixture if !is_ended => Separation::Endless(mixture),
            Some(mixture) => Separation::Split(split(&completion, &values, budget)?, mixture),
            None => Separation::Needless,
        })
    }

    /// The state at fault, if a fixpoint from the separated start is found that lacks the term.
    pub(crate) fn blames_start(
        &self,
        term: TermId,
        given: &Given,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Mixture>, Limit> {
        let Separation::Split(start, mixture) = self.separation(given, terms, budget)? else {
            return Ok(None);
        };
        let separated = Self { start: Arc::new(start), ..self.clone() };
        let accepts = budget.attempt(TICKS, |budget| {
            let mut completion = separated.begin_with(Method::Given, Some(given), terms, budget)?;
            completion.try_step(usize::MAX, budget)?;
            completion.reached(budget)?.accepts(term, terms, budget)
        })?;
        Ok((accepts == Some(false)).then_some(mixture))
    }
}

/// The product of the start automaton with the classes, which are the `values` of its states.
fn split(
    completion: &Completion,
    values: &IdVec<StateId, impl AsRef<[State]>>,
    budget: &mut Budget,
) -> Result<Automaton, Limit> {
    let (start, product) = (completion.start(), completion.product());
    let pairs =
        start.states().flat_map(|q| values[q].as_ref().iter().map(move |&class| (q, class)));
    let pairs = IndexSet::<_, FxBuildHasher>::from_iter(pairs);
    let state = |pair| pairs.get_index_of::<(StateId, State)>(&pair).map(StateId::new);
    let mut new = Automaton::with_states(pairs.len());
    let mut names =
        FxHashSet::from_iter(start.states().filter_map(|q| start.name(q)).map(String::from));
    for (&(q, _), index) in pairs.iter().zip(new.states()) {
        if start.is_final(q) {
            new.set_final(index);
        }
        match start.name(q) {
            Some(name) if values[q].as_ref().len() == 1 => new.set_name(index, name),
            Some(name) => {
                let fresh =
                    (1..).map(|nth| format!("{name}_{nth}")).find(|it| names.insert(it.clone()));
                new.set_name(index, &fresh.unwrap_or_default());
            }
            None => {}
        }
    }
    for transition in start.transitions() {
        for_each_choice(
            &Vec::from_iter(transition.args.iter().map(|&arg| &values[arg])),
            |classes| {
                let targets =
                    product.lookup(transition.symbol, classes).map(|delta| product.target(delta));
                let target = targets
                    .filter(|&it| product.kind(it) == StateKind::Value)
                    .find_map(|class| state((transition.target, class)));
                let args =
                    transition.args.iter().zip(classes).map(|(&q, &class)| state((q, class)));
                // A transition that was lost would lose start terms, and so make a proof wrong.
                let (args, target) =
                    args.collect::<Option<Vec<_>>>().zip(target).ok_or(Limit::Refused)?;
                new.add_transition(transition.symbol, &args, target);
                budget.hold(new.size()).and_then(|()| budget.tick())
            },
        )?;
    }
    Ok(new)
}
