//! Tree automata in which some states are defined by a constraint, and not by transitions.
//!
//! For `pair(X,X)`: `x` is a `Variable` over any term, `pair(x,x) -> q` is a transition, and the
//! root is the `Scope` of `x` around `q`.

use std::sync::Arc;

use crate::automaton::{Automaton, StateId};
use crate::id::Id;
use crate::term::{Rule, Terms, Trs, VariableId};
use crate::{Budget, Limit};

/// A set that is known to lie between two others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds<T> {
    pub lower: T,
    pub upper: T,
}

/// What a state accepts.
#[derive(Clone, Debug)]
pub(crate) enum Constraint {
    /// A term of `any`, and the same one wherever a run passes here within the scope.
    Variable {
        any: StateId,
    },
    /// What `inner` accepts. Beyond it, these variables are free again.
    Scope {
        inner: StateId,
        variables: Vec<StateId>,
    },
    Intersection(StateId, StateId),
    Difference(StateId, StateId),
    /// The normal forms, which lie between these states.
    Normal(Bounds<StateId>),
    /// A set of which only the bounds are known.
    Between(Bounds<StateId>),
}

pub(crate) struct Constrained {
    pub automaton: Automaton,
    /// The operands of an intersection or a difference depend on earlier constraints only, and
    /// lie in no scope that is still open.
    pub constraints: Vec<(StateId, Constraint)>,
    pub root: StateId,
    /// The rules that `Normal` speaks of.
    pub trs: Arc<Trs>,
}

impl Constrained {
    pub(super) fn has_variables(&self) -> bool {
        self.constraints
            .iter()
            .any(|(_, constraint)| matches!(constraint, Constraint::Scope { .. }))
    }
}

/// The terms of a language that are surely normal forms, and those that may be.
pub(crate) fn normal_form_bounds(
    language: &Automaton,
    trs: &Trs,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<Bounds<Automaton>, Limit> {
    // Each variable is renamed by its place, so that these rules rewrite more.
    let (mut scratch, mut linear) = (Terms::default(), Trs::default());
    for (_, rule) in trs.rules() {
        let mut stack = Vec::new();
        for (place, part) in terms.subterms_where(rule.left(), |_| true).into_iter().enumerate() {
            budget.tick()?;
            let args = stack.split_off(stack.len() - terms.args(part).len());
            stack.push(match terms.symbol(part) {
                Some(symbol) => scratch.apply(symbol, &args),
                None => scratch.variable(VariableId::new(place)),
            });
        }
        if let Ok(rule) = Rule::new(&scratch, stack[0], stack[0]) {
            linear.push(rule);
        }
    }
    Ok(Bounds {
        lower: language.normal_forms(&scratch, &linear, budget)?,
        upper: language.normal_forms(terms, trs, budget)?,
    })
}
