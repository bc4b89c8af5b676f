//! Proofs from finite models, which a SAT solver finds.
//!
//! A finite algebra is a deterministic tree automaton, and so a table of classes. If it has an
//! order in which no rule increases a term, and no term of the question is below a start term,
//! then completion with those classes avoids the question. That fixpoint is the proof, and goes to
//! the checker like any other. Models are for standard rewriting, and so hold for every strategy.
//!
//! | Part | Its job |
//! |---|---|
//! | `theory` | many-sorted clauses, of any origin |
//! | `splitting` | the same clauses with fewer variables each |
//! | `solver` | the SAT solver, under a budget |
//! | `grounding` | a theory at fixed sizes, as a SAT problem |
//! | `finder` | tries sizes until there is a model |
//! | `algebra` | the theory of a rewriting problem |

mod algebra;
pub(in crate::analysis) mod finder;
pub(in crate::analysis) mod grounding;
mod solver;
mod splitting;
#[cfg(test)]
mod tests;
pub(in crate::analysis) mod theory;

use self::algebra::{Algebra, Functions};
use self::finder::Finder;
use self::grounding::Model;
use super::race::{Search, Turn};
use super::solve::Method;
use super::task::{Decider, Effort, Finding, Task};
use crate::analysis::proof::Refusal;
use crate::automaton::Automaton;
use crate::completion::{Class, Classifier};
use crate::id::Id;
use crate::kernel::Proof;
use crate::term::{SymbolId, Terms};
use crate::{Budget, Limit};

pub(super) struct Models<'a> {
    task: Task<'a>,
    start: &'a Automaton,
    search: Option<(Finder, Functions)>,
    model: Option<Model>,
    refusals: Vec<Refusal>,
}

impl<'a> Models<'a> {
    /// `start` has no ε-transitions.
    pub(super) fn new(task: Task<'a>, start: &'a Automaton) -> Self {
        Self { task, start, search: None, model: None, refusals: Vec::new() }
    }
}

impl Search<Finding> for Models<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        let Task { problem, question, signature, .. } = self.task;
        let (finder, functions) = match &mut self.search {
            Some(search) => search,
            none => {
                let mut algebra =
                    Algebra::new(problem.trs(), self.start, signature, terms, budget)?;
                algebra.separate(
                    self.start,
                    &question.upper().without_epsilons(budget)?,
                    budget,
                )?;
                none.insert((Finder::new(algebra.theory), algebra.functions))
            }
        };
        if self.model.is_none() {
            self.model = finder.find(budget)?;
        }
        let Some(model) = &self.model else { return Ok(Turn::GivesUp) };
        let mut completion = problem.begin_by_classes(budget)?;
        completion.run_with(&mut Elements { model, functions }, budget)?;
        let invariant = Proof::of(&completion, budget)?;
        Ok(match self.task.verify(&invariant, &mut self.refusals, terms, budget)? {
            Some(proof) => Turn::proved_by(proof, completion, Method::Model),
            None => Turn::GivesUp,
        })
    }
}

impl Decider for Models<'_> {
    fn report(&self, effort: &mut Effort) {
        effort.model_size = self.search.as_ref().map_or(0, |(finder, _)| finder.refuted);
        effort.refusals.extend(&self.refusals);
    }
}

/// The elements of a model as classes: the first of each domain, then the second, and so on.
struct Elements<'a> {
    model: &'a Model,
    functions: &'a Functions,
}

impl Classifier for Elements<'_> {
    fn classify(
        &mut self,
        symbol: SymbolId,
        args: &[Class],
        budget: &mut Budget,
    ) -> Result<Class, Limit> {
        budget.tick()?;
        let (domains, function) = (self.model.sizes.len(), self.functions[&symbol]);
        let element = self.model.apply(function, args.iter().map(|arg| arg.index() / domains));
        Ok(Class::new(element * domains + self.model.range(function).index()))
    }
}
