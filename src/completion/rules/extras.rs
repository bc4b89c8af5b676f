//! What a rule has beyond the paper's: conditions, and variables that its left side lacks.
//!
//! Slots are numbered in the order in which they get a value. In `f(X) -> p(Y,Z) if g(X) -> Y`, the
//! left side binds slot 0, the condition slot 1, and `Z`, which nothing binds, has slot 2. So a
//! match that has come some way binds just the first few slots.

use smallvec::SmallVec;

use super::pattern::{Pattern, Recipe, Variables, recipe};
use crate::id::IdVec;
use crate::term::{Condition, ConditionId, Relation, Terms, VariableId};

pub(crate) struct FlatCondition {
    /// The sides that are built, and completed in states of their own.
    pub subjects: SmallVec<[Recipe; 2]>,
    /// How many slots are bound when the subjects are built. A free one stands for every term.
    pub slots: usize,
    pub test: Test,
}

/// What is asked of the subjects.
pub(crate) enum Test {
    /// The one subject has a term of this form.
    Matches(Pattern),
    /// The two have a term in common.
    Meet,
    /// The two sides may be convertible. A model decides that, so they get no states.
    Convert([Recipe; 2]),
}

pub(crate) struct Extras {
    pub conditions: IdVec<ConditionId, FlatCondition>,
    /// The variables that the left side lacks, in the order of their slots.
    pub variables: Vec<VariableId>,
}

impl FlatCondition {
    /// Gives the new variables of the condition their slots.
    pub(super) fn new(terms: &Terms, condition: Condition, variables: &mut Variables) -> Self {
        let mut subjects: SmallVec<[_; 2]> =
            condition.inputs().map(|side| recipe(terms, side, variables)).collect();
        let slots = variables.len();
        let test = match condition.relation {
            Relation::Oriented => {
                let mut pattern = Pattern::new(terms, condition.right, variables, None);
                pattern.nodes.iter_mut().for_each(|node| node.matters = true);
                Test::Matches(pattern)
            }
            Relation::Join => Test::Meet,
            Relation::SemiEquational => Test::Convert([subjects.remove(0), subjects.remove(0)]),
        };
        Self { subjects, slots, test }
    }
}
