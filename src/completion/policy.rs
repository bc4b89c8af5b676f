//! Which variant of completion runs: the strategy, the kind of values, and the abstraction.
//!
//! The rest of the engine never tests these three. It asks the [`Policy`] a question, such as
//! `policy.defers_values()`, and each answer is a `match` with no default. So a new variant does
//! not compile until it has answered every question on which it could differ.
//!
//! The paper's algorithm (Section 3) is innermost rewriting with shared values and no
//! abstraction. Section 8 adds the order of arguments.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::id::id;
use crate::term::{Strategy, SymbolId};
use crate::{Budget, Limit};

/// What a variable of a rule is bound to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Values {
    /// A state ⟨q,p⟩, which pools all the results of one call. This is the paper's algorithm.
    #[default]
    Shared,
    /// One value at a time. Without equations this is exact.
    Split,
}

id! {
    /// A class of values, which share a state.
    pub(crate) Class
}

/// A deterministic automaton whose states are classes.
pub(crate) type ClassTable = IndexMap<(SymbolId, SmallVec<[Class; 4]>), Class, FxBuildHasher>;

/// Fills in a [`ClassTable`] as completion comes to need it.
pub(crate) trait Classifier {
    fn classify(
        &mut self,
        symbol: SymbolId,
        args: &[Class],
        budget: &mut Budget,
    ) -> Result<Class, Limit>;
}

/// A way to bound the number of states without equations.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Abstraction {
    #[default]
    None,
    /// One state for each variable and each position of a right side, after Jones and Andersen.
    Positions { ignore_strategy: bool },
    /// Split values, with one state for each class. A value outside the table has its own.
    Classes { table: Arc<ClassTable>, ignore_strategy: bool },
}

impl Abstraction {
    pub(super) fn class_table(&mut self) -> Option<&mut Arc<ClassTable>> {
        match self {
            Self::Classes { table, .. } => Some(table),
            Self::None | Self::Positions { .. } => None,
        }
    }
}

/// Where normalisation finds its states: an [`Abstraction`] without its data.
#[derive(Clone, Copy, Debug)]
enum Placement {
    Fresh,
    ByPosition,
    ByClass,
}

/// The answers to all questions about strategy, values and abstraction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    strategy: Strategy,
    values: Values,
    placement: Placement,
    is_lazy: bool,
}

impl Policy {
    /// An abstraction sets the kind of values, and may swap the strategy for standard rewriting.
    pub(crate) fn new(strategy: Strategy, values: Values, abstraction: &Abstraction) -> Self {
        let (ignore_strategy, values, placement) = match *abstraction {
            Abstraction::None => (false, values, Placement::Fresh),
            Abstraction::Positions { ignore_strategy } => {
                (ignore_strategy, Values::Shared, Placement::ByPosition)
            }
            Abstraction::Classes { ignore_strategy, .. } => {
                (ignore_strategy, Values::Split, Placement::ByClass)
            }
        };
        let strategy = if ignore_strategy { Strategy::Standard } else { strategy };
        Self { strategy, values, placement, is_lazy: false }
    }

    /// The policy for a lazy problem. Classes are of values, which such a completion does not tell
    /// apart, so with those it falls back on standard rewriting with nothing frozen.
    pub(crate) fn lazy(strategy: Strategy, values: Values, abstraction: &Abstraction) -> Self {
        let eager = Self::new(Strategy::Standard, values, abstraction);
        match abstraction {
            Abstraction::Classes { .. } | Abstraction::Positions { ignore_strategy: true } => eager,
            Abstraction::None | Abstraction::Positions { ignore_strategy: false } => {
                Self { strategy, values: Values::Shared, is_lazy: true, ..eager }
            }
        }
    }

    /// Whether `lazy.rs` finds and resolves the critical pairs, in an automaton of plain states.
    #[inline]
    pub(crate) fn is_lazy(self) -> bool {
        self.is_lazy
    }

    /// The strategy under which a fixpoint is closed.
    pub(crate) fn strategy(self) -> Strategy {
        self.strategy
    }

    pub(crate) fn values(self) -> Values {
        self.values
    }

    // The strategy.

    /// Whether A_IRR tells values from computations, and rules match over values alone. If not,
    /// there is one right component, and each transition of a defined symbol is a call.
    #[inline]
    pub(crate) fn has_right_components(self) -> bool {
        match self.strategy {
            Strategy::Innermost | Strategy::Leftmost | Strategy::Rightmost => !self.is_lazy,
            Strategy::Standard | Strategy::Outermost => false,
        }
    }

    /// Whether a computation sleeps until those before it have a value.
    #[inline]
    pub(crate) fn takes_turns(self) -> bool {
        match self.strategy {
            Strategy::Innermost | Strategy::Standard | Strategy::Outermost => false,
            Strategy::Leftmost | Strategy::Rightmost => !self.is_lazy,
        }
    }

    // The values.

    /// Whether the values of a computation q gather in its own states ⟨q,p⟩, into which the
    /// supplementary transitions lead. If not, each value has one state, wherever it is built.
    #[inline]
    pub(crate) fn shares_values(self) -> bool {
        match self.values {
            Values::Shared => true,
            Values::Split => false,
        }
    }

    /// Whether a value that a step builds may have to wait for the next step. Split values can
    /// build one another for ever; the states ⟨q,p⟩ of one step are finitely many.
    #[inline]
    pub(crate) fn defers_values(self) -> bool {
        match self.values {
            Values::Shared => false,
            Values::Split => true,
        }
    }

    /// Whether normalisation may reuse an initial transition, below the root of a right side.
    /// Its target may hold other terms too, which an exact result cannot have.
    #[inline]
    pub(crate) fn reuses_initial(self) -> bool {
        match self.values {
            Values::Shared => true,
            Values::Split => false,
        }
    }

    /// Whether normalisation may reuse a supplementary transition. One that leads into ⟨q,p⟩
    /// would let in the other results of q.
    #[inline]
    pub(crate) fn reuses_supplementary(self) -> bool {
        match self.values {
            Values::Shared => false,
            Values::Split => true,
        }
    }

    /// Whether equations are a congruence on the values, and leave computations alone. Then a
    /// missing smaller side is built, and states merge before anything is built on them.
    #[inline]
    pub(crate) fn equates_values_only(self) -> bool {
        match self.values {
            Values::Shared => false,
            Values::Split => true,
        }
    }

    // The abstraction.

    /// Whether states are shared other than by equations, which can let in unreachable terms.
    pub(crate) fn abstracts(self) -> bool {
        match self.placement {
            Placement::Fresh => false,
            Placement::ByPosition | Placement::ByClass => true,
        }
    }

    /// Whether each position of a right side has one state, for all the critical pairs of its rule.
    #[inline]
    pub(crate) fn places_by_position(self) -> bool {
        match self.placement {
            Placement::ByPosition => true,
            Placement::Fresh | Placement::ByClass => false,
        }
    }

    /// Whether a new value goes into the state of its class.
    #[inline]
    pub(crate) fn places_by_class(self) -> bool {
        match self.placement {
            Placement::ByClass => true,
            Placement::Fresh | Placement::ByPosition => false,
        }
    }

    // What follows from several of them.

    /// Whether the states of the start automaton are computations. Without right components that
    /// serves only to unfold the start into split values, of which there must be finitely many.
    pub(crate) fn runs_start(self, is_finite: bool) -> bool {
        self.has_right_components() || self.defers_values() && (self.places_by_class() || is_finite)
    }

    /// Whether many matches of one left side are joined into a few over pools.
    #[inline]
    pub(crate) fn pools_matches(self) -> bool {
        self.shares_values() && self.has_right_components()
    }

    /// Whether a variable that a rule copies takes the values of a small pool one at a time.
    /// The state of a position would only join them again.
    #[inline]
    pub(crate) fn splits_pools(self) -> bool {
        self.shares_values() && !self.places_by_position()
    }

    /// Whether rσ counts as recognised only if one ε-transition leads from its own state to the
    /// pair's. A split value must be a member of the target itself.
    #[inline]
    pub(crate) fn recognises_directly(self) -> bool {
        !self.shares_values() && (self.has_right_components() || self.places_by_class())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abstraction_overrules_the_values_and_may_overrule_the_strategy() {
        let runs_with = |values, abstraction| {
            let policy = Policy::new(Strategy::Leftmost, values, &abstraction);
            (policy.strategy(), policy.values())
        };
        let positions = Abstraction::Positions { ignore_strategy: false };
        let classes = Abstraction::Classes { table: Arc::default(), ignore_strategy: true };
        assert_eq!(runs_with(Values::Split, positions), (Strategy::Leftmost, Values::Shared));
        assert_eq!(runs_with(Values::Shared, classes), (Strategy::Standard, Values::Split));
    }

    #[test]
    fn standard_rewriting_unfolds_only_a_finite_start_into_split_values() {
        let policy = |values| Policy::new(Strategy::Standard, values, &Abstraction::None);
        assert!(policy(Values::Split).runs_start(true));
        assert!(!policy(Values::Split).runs_start(false));
        assert!(!policy(Values::Shared).runs_start(true));
    }
}
