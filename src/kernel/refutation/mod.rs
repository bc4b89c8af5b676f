//! Proofs that no substitution satisfies a query, and their checkers.
//!
//! A proof takes the problem through some *stages*, each of which keeps it feasible if it was, and
//! ends with an *argument* that what is left is not. For `x -> a, x -> b` it may drop the rules
//! that cannot matter, and then give a model of the others in which nothing is above both.
//!
//! All of it is about standard rewriting, and holds however many more symbols there are.
//!
//! | Part | Its job |
//! |---|---|
//! | `system` | the rules and the query, as trees |
//! | `tree` | the parts of a proof |
//! | `stages` | the ways to make a problem simpler |
//! | `clash` | a left side cannot take the shape of its right side |
//! | `model` | a finite ordered algebra |
//! | `arithmetic` | an interpretation in the natural numbers |
//! | `claims` | what such an interpretation must satisfy |
//! | `inequalities` | linear inequalities that have no solution |
//! | `confluence` | no term reaches two different constructors |
//! | `evaluation` | the normal forms of the query's terms, for that argument |

pub(crate) mod arithmetic;
pub(crate) mod claims;
mod clash;
pub(crate) mod confluence;
mod evaluation;
mod inequalities;
pub(crate) mod model;
mod stages;
pub(crate) mod system;
#[cfg(test)]
mod tests;
mod tree;

use self::system::System;
pub(crate) use self::tree::{Argument, Exclusion, Refutation, Stage, Weights};
use crate::term::{Condition, Terms, Trs};
use crate::{Budget, Limit};

impl Refutation {
    /// Whether it proves the query infeasible under standard rewriting.
    pub(crate) fn refutes(
        &self,
        trs: &Trs,
        query: &[Condition],
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        match System::new(trs, query, terms, budget)? {
            Some(system) => self.holds(system, budget),
            None => Ok(false),
        }
    }

    pub(crate) fn holds(&self, mut system: System, budget: &mut Budget) -> Result<bool, Limit> {
        for stage in &self.stages {
            let Some(next) = stage.apply(&system, budget)? else { return Ok(false) };
            system = next;
        }
        self.argument.holds(&system, budget)
    }
}

impl Argument {
    pub(crate) fn holds(&self, system: &System, budget: &mut Budget) -> Result<bool, Limit> {
        match self {
            Self::Clash(place) => match system.query.get(*place) {
                Some(condition) => clash::excludes(system, condition, budget),
                None => Ok(false),
            },
            Self::Model(model) => model.refutes(system, budget),
            Self::Arithmetic(interpretation) => interpretation.refutes(system, budget),
            Self::Confluence(exclusions) => confluence::refutes(system, exclusions, budget),
        }
    }
}
