//! All the reachable terms by plain rewriting, where completion cannot be exact and this may end.

use std::sync::Arc;

use super::enumeration::Enumeration;
use super::race::{Search, Turn};
use super::task::{Decider, Effort, Finding, Task};
use crate::analysis::proof::Refusal;
use crate::kernel::Proof;
use crate::term::Terms;
use crate::{Budget, Limit};

pub(super) struct Listing<'a> {
    task: Task<'a>,
    enumeration: Option<Enumeration<'a>>,
    refusals: Vec<Refusal>,
}

impl<'a> Listing<'a> {
    pub(super) fn new(task: Task<'a>) -> Self {
        Self { task, enumeration: None, refusals: Vec::new() }
    }
}

impl Search<Finding> for Listing<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        let Task { problem, question, .. } = self.task;
        let enumeration = match &mut self.enumeration {
            Some(enumeration) => enumeration,
            None if !problem.needs_enumeration(budget)? => return Ok(Turn::GivesUp),
            none => none.insert(Enumeration::of_all(problem, terms, budget)?),
        };
        if let Some(derivation) = enumeration.find(question, terms, budget)? {
            return Ok(Turn::reached(derivation));
        }
        if !enumeration.is_complete() {
            return Ok(Turn::GivesUp);
        }
        let listing = Proof::Listing(Arc::new(enumeration.language(terms)));
        let proof = self.task.verify(&listing, &mut self.refusals, terms, budget)?;
        Ok(proof.map_or(Turn::GivesUp, Turn::proved))
    }
}

impl Decider for Listing<'_> {
    fn report(&self, effort: &mut Effort) {
        effort.refusals.extend(&self.refusals);
    }
}
