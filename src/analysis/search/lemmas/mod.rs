//! Proofs that need a lemma, or arithmetic. `kernel/theory/` says what they are.
//!
//! | Part | Its job |
//! |---|---|
//! | `prover` | induction, cases, and what to try when a goal is stuck |
//! | `matching` | where lemmas apply |
//! | `conjectures` | a stuck goal as a statement, and made more general |
//! | `exploration` | the small equations that hold of the functions |
//! | `summaries`, `relations` | what each recursive function is given and returns, guessed from runs |
//! | `testing` | the values of terms on random inputs, by which all guesses are tested first |

mod conjectures;
mod exploration;
mod matching;
mod prover;
mod relations;
mod summaries;
mod testing;

use std::sync::Arc;

use self::exploration::Exploration;
use self::prover::Prover;
use super::race::{Search, Turn};
use super::task::{Decider, Effort, Finding, Proved, Stuck, Task};
use crate::analysis::proof::Refusal;
use crate::kernel::theory::{Program, Step};
use crate::kernel::{Proof, Verified};
use crate::term::Terms;
use crate::{Budget, Limit};

/// A fixpoint is the better proof, so lemmas are held back until this turn. Before the second, the easy
/// questions are left to the others.
const FIRST_TURN: usize = 2;
const FIRST_TURN_TO_WIN: usize = 4;

#[derive(Clone, Copy)]
enum Job {
    /// Prove the user's lemmas.
    Given,
    /// Refute the question, with lemmas within lemmas this deep.
    Question(usize),
    /// Summarise the functions, each split by this many of its tests.
    Summaries(usize),
    /// Prove the equations between terms of up to this size.
    Explore(usize),
}

/// The jobs in order, each with its effort in millions of ticks.
const JOBS: [(Job, u64); 15] = [
    (Job::Given, 30),
    (Job::Question(1), 1),
    (Job::Summaries(0), 6),
    (Job::Question(2), 2),
    (Job::Summaries(1), 6),
    (Job::Explore(5), 0),
    (Job::Question(2), 3),
    (Job::Summaries(2), 6),
    (Job::Explore(6), 0),
    (Job::Question(3), 5),
    (Job::Explore(7), 0),
    (Job::Question(3), 10),
    (Job::Summaries(1), 60),
    (Job::Explore(8), 0),
    (Job::Question(4), 200),
];

pub(super) struct Lemmas<'a> {
    task: Task<'a>,
    prover: Option<Prover>,
    exploration: Exploration,
    /// How many jobs are done.
    done: usize,
    turns: usize,
    /// The steps that refute the question, until they are a checked proof.
    steps: Option<Vec<Step>>,
    proof: Option<Verified<Proof>>,
    refusals: Vec<Refusal>,
}

impl<'a> Lemmas<'a> {
    pub(super) fn new(task: Task<'a>) -> Self {
        let (prover, exploration, steps, proof, refusals) = Default::default();
        Self { task, prover, exploration, done: 0, turns: 0, steps, proof, refusals }
    }

    /// A job that a limit stops is begun again, with the lemmas that it has proved.
    fn search(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Proof>>, Limit> {
        let Task { problem, question, .. } = self.task;
        let (given, own) = problem.lemmas(terms);
        if self.prover.is_none() {
            let program =
                Program::new(problem.rewriting(), question.upper(), (&given, own), terms, budget)?;
            self.prover = program.map(|it| Prover::new(it, budget)).transpose()?;
        }
        let Some(prover) = &mut self.prover else { return Ok(None) };
        while self.steps.is_none() {
            let Some(&(job, millions)) = JOBS.get(self.done) else { return Ok(None) };
            let ticks = millions * 1_000_000;
            self.steps = match job {
                Job::Given => budget
                    .attempt(ticks, |budget| {
                        given.iter().try_for_each(|it| prover.prove(it, 4, budget).map(drop))
                    })?
                    .and(None),
                Job::Question(level) => {
                    budget.attempt(ticks, |budget| prover.question(level, budget))?.flatten()
                }
                Job::Summaries(tests) => {
                    budget.attempt(ticks, |budget| prover.summarise(tests, budget))?.flatten()
                }
                Job::Explore(size) => {
                    self.exploration.up_to(size, prover, budget).map(|()| None)?
                }
            };
            self.done += 1;
        }
        let Some(steps) = &mut self.steps else { return Ok(None) };
        prover.tidy(steps, budget)?;
        let theory = prover.theory(steps, &given, question.clone().into_upper());
        self.task.verify(&Proof::Theory(Arc::new(theory)), &mut self.refusals, terms, budget)
    }
}

impl Search<Finding> for Lemmas<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        self.turns += 1;
        if self.proof.is_none() && self.turns >= FIRST_TURN {
            self.proof = match self.search(terms, budget) {
                Ok(None) | Err(Limit::Size) => return Ok(Turn::GivesUp),
                proof => proof?,
            };
        }
        Ok(self
            .proof
            .take_if(|_| self.turns >= FIRST_TURN_TO_WIN)
            .map_or(Turn::GoesOn, Turn::proved))
    }
}

impl Decider for Lemmas<'_> {
    fn report(&self, effort: &mut Effort) {
        effort.refusals.extend(&self.refusals);
        let Some(prover) = &self.prover else { return };
        let mut terms = Terms::default();
        let goal = prover
            .stuck
            .as_ref()
            .map(|it| it.map(|part| terms.import(&prover.program.terms, part)));
        effort.lemmas = prover.proved.len();
        effort.stuck = goal.map(|goal| Arc::new(Stuck { terms, goal }));
    }

    fn held_back(&mut self) -> Option<Proved> {
        self.proof.take().map(|proof| Proved { proof, solution: None })
    }
}
