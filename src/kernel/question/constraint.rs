//! Tree automata in which some states are defined by a constraint, and not by transitions.
//!
//! For `pair(X,X)`: `x` is a `Variable` over any term, `pair(x,x) -> q` is a transition, and the
//! root is the `Scope` of `x` around `q`.

use std::sync::Arc;

use crate::automaton::{Automaton, StateId};
use crate::term::Trs;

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
