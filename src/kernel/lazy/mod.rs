//! The check of a fixpoint under a lazy strategy: outermost rewriting, or any with frozen arguments.
//!
//! Whether a step is allowed then depends on what is above it. The *label* of a term says which parts
//! of left sides it fits, and whether it has a step. It follows from the labels of the arguments, so
//! each state of an automaton falls into *nodes*, one for each label of its terms.
//!
//! A node is *live* if a step may be taken in its terms: it is final, or the strategy lets steps
//! into it from a transition into a live node. With `a -> b`, `b -> d` and `f(b) -> c`, outermost
//! rewriting makes the node of `a` in `f(a)` live, and not that of `b` in `f(b)`. The automaton is
//! closed if, wherever a rule may apply in a live node, its state accepts the right side.
//!
//! Completion finds its critical pairs by this same survey, for they are just what is not closed.

mod closure;
mod rules;
mod survey;

pub(crate) use self::closure::{Closure, Need};
pub(crate) use self::rules::{Label, LazyRules, Steps};
pub(crate) use self::survey::{Rest, Set, Survey};
