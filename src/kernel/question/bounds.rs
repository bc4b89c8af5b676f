//! A regular set around a constrained automaton.
//!
//! Each state gets a lower and an upper bound. What is subtracted counts by its other bound, so
//! `_ \ pair(X,X)` is bounded from above by all terms, and not by those that are no pair.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::{Bounds, Constrained, Constraint};
use crate::automaton::{Automaton, StateId};
use crate::{Budget, Limit};

impl Constrained {
    /// Holds every term. Given a deterministic automaton, it holds every term which that accepts,
    /// and is tighter: the occurrences of a variable must be in one of its states.
    pub(super) fn upper_bound(
        &self,
        classes: Option<&Automaton>,
        budget: &mut Budget,
    ) -> Result<Automaton, Limit> {
        let (mut lower, mut upper) = (self.automaton.clone(), self.automaton.clone());
        let classes = classes
            .map(|classes| upper.embed(&classes.clone().with_finals(classes.states()), budget))
            .transpose()?;
        for &(state, ref constraint) in &self.constraints {
            match *constraint {
                Constraint::Variable { any } if classes.is_none() => upper.add_epsilon(any, state),
                Constraint::Variable { .. } => {}
                Constraint::Scope { inner, ref variables } => {
                    lower.add_epsilon(inner, state);
                    upper.add_epsilon(inner, state);
                    for (&variable, classes) in variables.iter().zip(classes.iter().cycle()) {
                        expand(&mut upper, variable, classes, state, budget)?;
                    }
                }
                Constraint::Normal(bounds) | Constraint::Between(bounds) => {
                    lower.add_epsilon(bounds.lower, state);
                    upper.add_epsilon(bounds.upper, state);
                }
                Constraint::Intersection(left, right) | Constraint::Difference(left, right) => {
                    let mut bounds_of = |state| -> Result<_, Limit> {
                        Ok(Bounds {
                            lower: language(&lower, state, budget)?,
                            upper: language(&upper, state, budget)?,
                        })
                    };
                    let (left, right) = (bounds_of(left)?, bounds_of(right)?);
                    let (least, most) = if matches!(constraint, Constraint::Difference(..)) {
                        (
                            left.lower.difference(&right.upper, budget)?,
                            left.upper.difference(&right.lower, budget)?,
                        )
                    } else {
                        (
                            left.lower.intersection(&right.lower, budget)?,
                            left.upper.intersection(&right.upper, budget)?,
                        )
                    };
                    for (side, language) in [(&mut lower, least), (&mut upper, most)] {
                        for root in side.embed(&language, budget)? {
                            side.add_epsilon(root, state);
                        }
                    }
                }
            }
        }
        language(&upper, self.root, budget)
    }
}

fn language(
    automaton: &Automaton,
    state: StateId,
    budget: &mut Budget,
) -> Result<Automaton, Limit> {
    automaton.clone().with_finals([state]).trim(budget)
}

/// Copies the states between a variable and the end of its scope, once for each class.
fn expand(
    automaton: &mut Automaton,
    variable: StateId,
    classes: &[StateId],
    end: StateId,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let (uses, successors) = (automaton.uses(budget)?, automaton.successors(budget)?);
    let (mut between, mut seen) = (vec![variable], FxHashSet::from_iter([variable, end]));
    let mut next = 0;
    while let Some(&state) = between.get(next) {
        next += 1;
        let reading =
            uses.of(state).iter().map(|used| automaton.transitions[used.transition].target);
        let above = reading.chain(successors.of(state).iter().map(|&(target, _)| target));
        between.extend(above.filter(|&target| seen.insert(target)));
    }
    // A run may pass through these states without meeting the variable, so all that enters counts.
    let transitions = Vec::from_iter(
        automaton.transitions().iter().filter(|t| seen.contains(&t.target)).cloned(),
    );
    let epsilons = Vec::from_iter(
        automaton.epsilons().iter().copied().filter(|(_, target)| seen.contains(target)),
    );
    for &class in classes {
        budget.spend(transitions.len() + epsilons.len())?;
        budget.hold(automaton.size())?;
        let copies = between[1..].iter().map(|&state| (state, automaton.add_state()));
        let copies: FxHashMap<_, _> = copies.chain([(variable, class)]).collect();
        let copy = |state: StateId| copies.get(&state).copied().unwrap_or(state);
        for transition in &transitions {
            let args = Vec::from_iter(transition.args.iter().copied().map(copy));
            automaton.add_transition(transition.symbol, &args, copy(transition.target));
        }
        for &(source, target) in &epsilons {
            automaton.add_epsilon(copy(source), copy(target));
        }
    }
    Ok(())
}
