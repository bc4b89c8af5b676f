//! Trying a set of equations, just as `run` would from step 0, and keeping the best.

use super::shapes::cost;
use crate::analysis::problem::Problem;
use crate::analysis::search::solve::{Given, Method};
use crate::completion::{Completion, Reading, Values};
use crate::kernel::{Overlap, Proof, Question};
use crate::term::Terms;
use crate::{Budget, Limit};

/// How many suggestions are offered.
pub(super) const OFFERED: usize = 3;

/// Equations and a kind of values, under which completion ends.
#[derive(Clone, Debug)]
pub(crate) struct Suggestion {
    pub given: Given,
    /// Where completion ended.
    pub step: usize,
    pub size: usize,
    /// Whether the kernel has found that the fixpoint accepts no term of the question.
    pub avoids: bool,
}

/// What a trial came to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trial {
    /// It is a fixpoint that avoids the question, and took this much work.
    Good(u64),
    /// It has not ended, and has let in no term of the question so far.
    Harmless,
    Bad,
}

pub(super) struct Trials<'a> {
    pub problem: &'a Problem,
    pub question: Option<&'a Question>,
    /// The most steps of one `run`.
    pub steps: usize,
    /// The user's kind of values, which wins a tie.
    pub values: Values,
    /// The best so far, in order.
    pub best: Vec<Suggestion>,
}

impl Trials<'_> {
    /// Completes for at most `ticks`. Gives the completion, unless step 0 was too much.
    pub(super) fn complete(
        &self,
        given: &Given,
        ticks: u64,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Completion>, Limit> {
        let mut completion = None;
        budget.attempt(ticks, |budget| {
            let begun = self.problem.begin_with(Method::Given, Some(given), terms, budget)?;
            completion.insert(begun).try_step(self.steps, budget)
        })?;
        Ok(completion)
    }

    pub(super) fn run(
        &mut self,
        given: Given,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Trial, Limit> {
        let before = budget.ticks();
        let Some(completion) = self.complete(&given, ticks, terms, budget)? else {
            return Ok(Trial::Bad);
        };
        let (spent, is_fixpoint) = (budget.ticks() - before, completion.is_fixpoint());
        let mut judge = |question: &Question, budget: &mut Budget| {
            let accepted = completion.view(Reading::Reached, budget)?.automaton;
            if question.among(&accepted, 1, terms, budget)? != Overlap::Empty {
                return Ok(Trial::Bad);
            }
            if !is_fixpoint {
                return Ok(Trial::Harmless);
            }
            let proof =
                self.problem.proves(&Proof::of(&completion, budget)?, question, terms, budget)?;
            Ok(if matches!(proof, Ok(Some(_))) { Trial::Good(spent) } else { Trial::Bad })
        };
        let trial = match self.question {
            Some(question) => {
                budget.attempt(8 * ticks, |budget| judge(question, budget))?.unwrap_or(Trial::Bad)
            }
            None if is_fixpoint => Trial::Good(spent),
            None => Trial::Harmless,
        };
        if is_fixpoint {
            let (step, size) = (completion.step_count(), completion.size());
            let avoids = self.question.is_some() && trial != Trial::Bad;
            self.offer(Suggestion { given, step, size, avoids }, terms);
        }
        Ok(trial)
    }

    /// Keeps a suggestion if it is among the best, and no better one has a part of its equations.
    fn offer(&mut self, new: Suggestion, terms: &Terms) {
        self.best.push(new);
        self.best.sort_by_cached_key(|it| {
            let sides = Vec::from_iter(it.given.equations.iter().flat_map(|it| it.terms(terms)));
            let is_other = it.given.values != self.values;
            (!it.avoids, it.given.equations.len(), cost(&sides, terms), is_other)
        });
        let mut kept = Vec::<Suggestion>::new();
        for it in self.best.drain(..) {
            let is_better = |other: &Suggestion| {
                other.avoids && !it.avoids
                    || other.given.equations.iter().all(|own| it.given.equations.contains(own))
            };
            kept.extend((kept.len() < OFFERED && !kept.iter().any(is_better)).then_some(it));
        }
        self.best = kept;
    }

    /// The fewest equations of a suggestion that does all that was asked.
    pub(super) fn fewest(&self) -> Option<usize> {
        let good = self.best.first().filter(|it| it.avoids || self.question.is_none());
        good.map(|it| it.given.equations.len())
    }

    /// Drops from a good set each equation that it is good without, the last first. It took `spent`.
    pub(super) fn prune(
        &mut self,
        mut given: Given,
        spent: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        for index in (0..given.equations.len()).rev() {
            let mut fewer = given.clone();
            fewer.equations.remove(index);
            if let Trial::Good(_) = self.run(fewer.clone(), 10_000 + 3 * spent, terms, budget)? {
                given = fewer;
            }
        }
        Ok(())
    }
}
