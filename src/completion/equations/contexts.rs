//! Contextual equations: where their contexts have matched, and what that equates.
//!
//! Under `[f(X)] => [X = a]`, a match `f(q1) -> q` binds X to q1, which is to merge with the states
//! of `a`. Those may come later, so each match is looked at again when the automaton has grown.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::sides::{Instance, Sides};
use crate::choices::for_each_choice;
use crate::completion::ids::{EquationId, State, States};
use crate::completion::product::{Product, StateKind};
use crate::completion::rules::Label;
use crate::id::Id;
use crate::{Budget, Limit};

#[derive(Clone, Default)]
pub(super) struct Contexts {
    /// Each match, with the state of each variable.
    matches: IndexSet<(EquationId, States), FxBuildHasher>,
    /// How many transitions the automaton had when all the matches were last looked at.
    seen_at: Option<usize>,
}

/// The states that the two sides of one equation in a context reach.
pub(super) struct Reached {
    pub equation: EquationId,
    pub instance: Instance,
    pub states: [States; 2],
}

impl Contexts {
    pub(super) fn note(&mut self, equation: EquationId, sigma: &[State]) {
        if self.matches.insert((equation, sigma.into())) {
            self.seen_at = None;
        }
    }

    pub(super) fn is_stale(&self, product: &Product) -> bool {
        !self.matches.is_empty() && self.seen_at != Some(product.size())
    }

    /// What the equations reach, of one contextual equation or of all.
    pub(super) fn look(
        &mut self,
        only: Option<EquationId>,
        sides: &Sides,
        product: &Product,
        budget: &mut Budget,
    ) -> Result<Vec<Reached>, Limit> {
        let merged = |(id, sigma): &(EquationId, States)| {
            (*id, sigma.iter().map(|&it| product.find(it)).collect())
        };
        let (matches, mut found): (IndexSet<(_, States), _>, _) =
            (self.matches.iter().map(merged).collect(), Vec::new());
        for (id, sigma) in matches.iter().filter(|(id, _)| only.is_none_or(|only| only == *id)) {
            let equation = sides.equation(*id);
            for (terms, [left, right]) in &equation.consequences {
                let states = [
                    states_of(left, sigma, product, budget)?,
                    states_of(right, sigma, product, budget)?,
                ];
                let theta = equation.variables.iter().copied().zip(sigma.iter().copied()).collect();
                found.push(Reached {
                    equation: *id,
                    instance: Instance { sides: *terms, theta },
                    states,
                });
            }
        }
        (self.matches, self.seen_at) = (matches, only.is_none().then(|| product.size()));
        Ok(found)
    }
}

/// The states that a term enters under σ, of those that can merge.
fn states_of(
    term: &[Label],
    sigma: &[State],
    product: &Product,
    budget: &mut Budget,
) -> Result<States, Limit> {
    let mut stack: Vec<States> = Vec::new();
    for &label in term {
        budget.tick()?;
        let mut states = IndexSet::<State, FxBuildHasher>::default();
        match label {
            Label::Variable(slot) => _ = states.insert(sigma[slot.index()]),
            Label::Symbol { symbol, arity } => {
                let args = stack.drain(stack.len() - arity as usize..);
                let args = args.map(|states| above(states, product, budget));
                for_each_choice(&args.collect::<Result<Vec<_>, _>>()?, |args| {
                    states.extend(product.lookup(symbol, args).map(|delta| product.target(delta)));
                    budget.tick()
                })?;
            }
        }
        stack.push(states.into_iter().collect());
    }
    let mut states = above(stack.pop().unwrap_or_default(), product, budget)?;
    states.retain(|&mut state| product.may_merge(state));
    Ok(states)
}

/// These states, and those that ε-transitions lead to from them.
pub(super) fn above(
    states: States,
    product: &Product,
    budget: &mut Budget,
) -> Result<States, Limit> {
    let (mut found, mut next) = (IndexSet::<State, FxBuildHasher>::from_iter(states), 0);
    while let Some(&state) = found.get_index(next) {
        budget.tick()?;
        found.extend(product.targets(state));
        next += 1;
    }
    Ok(found.into_iter().collect())
}

impl Product {
    /// Whether a state is one that equations apply to. With split values that is a value.
    pub(crate) fn may_merge(&self, state: State) -> bool {
        self.kind(state) == StateKind::Value
            || self.is_pair(state) && !self.policy().equates_values_only()
    }
}
