//! Proofs that need a lemma, or arithmetic. `kernel/theory/` says what they are.
//!
//! | Part | Its job |
//! |---|---|
//! | `prover` | induction, cases, and what to try when a goal is stuck |
//! | `triggers`, `matching` | where lemmas apply |
//! | `conjectures` | a stuck goal as a statement, and made more general |
//! | `exploration` | the small equations that hold of the functions |
//! | `summaries`, `relations` | what each recursive function is given and returns, guessed from runs |
//! | `claims` | the user's lemmas, and an induction on the whole question |
//! | `sets` | regular sets of values, from the start and from completion |
//! | `extent` | the inputs for which the question is settled by cases alone |
//! | `finish` | the proof, without what it does not need |
//! | `testing` | the values of terms on random inputs, by which all guesses are tested first |

mod claims;
mod conjectures;
mod exploration;
mod extent;
mod finish;
mod matching;
mod prover;
mod relations;
mod sets;
mod summaries;
mod testing;
mod triggers;

use std::sync::Arc;

use self::exploration::Exploration;
pub(crate) use self::extent::Extent;
use self::prover::Prover;
use super::race::{Search, Turn};
use super::task::{Decider, Effort, Finding, Proved, Task};
use crate::analysis::proof::Refusal;
use crate::automaton::Automaton;
use crate::kernel::theory::{Lemma, Program, Statement, Step, Theory, Unfit};
use crate::kernel::{Proof, Verified};
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// A fixpoint is the better proof, so lemmas are held back until this turn. Before the second, the easy
/// questions are left to the others.
const FIRST_TURN: usize = 2;
const FIRST_TURN_TO_WIN: usize = 4;

#[derive(Clone, Copy)]
enum Job {
    /// Refute the question, with lemmas within lemmas this deep.
    Question(usize),
    /// Refute it by an induction on all of it, with this much patience.
    Whole(usize),
    /// Summarise the functions, each split by this many of its tests.
    Summaries(usize),
    /// Prove the equations between terms of up to this size.
    Explore(usize),
    /// Begin again, with the sets that completion finds for the results of the functions.
    Invariants,
    Extent,
}

/// The jobs in order, each with its effort in millions of ticks.
const JOBS: [(Job, u64); 20] = [
    (Job::Question(1), 1),
    (Job::Summaries(0), 6),
    (Job::Question(2), 2),
    (Job::Whole(1), 1),
    (Job::Summaries(1), 6),
    (Job::Explore(5), 0),
    (Job::Question(2), 3),
    (Job::Extent, 1),
    (Job::Summaries(2), 6),
    (Job::Whole(4), 8),
    (Job::Explore(6), 0),
    (Job::Question(3), 5),
    (Job::Invariants, 6),
    (Job::Explore(7), 0),
    (Job::Question(3), 10),
    (Job::Extent, 6),
    (Job::Summaries(1), 60),
    (Job::Whole(8), 100),
    (Job::Explore(8), 0),
    (Job::Question(4), 200),
];

/// What came of trying to prove a statement.
pub(crate) enum Examined {
    Proved(Verified<Proof>),
    /// The values of its variables, and then those of the two sides of its conclusion.
    Refuted(Vec<TermId>),
    Open(Option<Limit>, Effort),
    Unfit(Unfit),
}

pub(super) struct Lemmas<'a> {
    task: Task<'a>,
    prover: Option<Prover>,
    exploration: Exploration,
    /// The user's lemmas, and those of them that are not yet proved.
    given: Vec<Statement>,
    open: Vec<Statement>,
    /// Why the last of the user's lemmas is left out, if it is.
    unfit: Option<Unfit>,
    /// How many jobs are done, and for how many open lemmas the next one is.
    done: (usize, usize),
    turns: usize,
    extent: Option<Extent>,
    /// The steps that refute the question, until they are a checked proof.
    steps: Option<Vec<Step>>,
    proof: Option<Verified<Proof>>,
    refusals: Vec<Refusal>,
}

impl<'a> Lemmas<'a> {
    pub(super) fn new(task: Task<'a>) -> Self {
        let (prover, exploration, given, open, done, extent, steps, proof, refusals) =
            Default::default();
        Self {
            task,
            prover,
            exploration,
            given,
            open,
            done,
            turns: 0,
            unfit: None,
            extent,
            steps,
            proof,
            refusals,
        }
    }

    /// A prover for the rules and the user's lemmas. Those that would make the rules no program are left out.
    fn prover(
        &mut self,
        classes: Arc<Automaton>,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Prover>, Limit> {
        let (Task { problem, question, .. }, (all, own)) =
            (self.task, self.task.problem.lemmas(terms));
        let mut program = |given: &[_]| {
            Program::new(
                problem.rewriting(),
                question.upper(),
                (given, own.clone()),
                &classes,
                terms,
                budget,
            )
        };
        let (mut given, mut found) = (all.clone(), program(&all)?);
        self.unfit = found.as_ref().err().copied();
        if found.is_err() && !all.is_empty() {
            (given, found) = (Vec::new(), program(&[])?);
            for lemma in all {
                given.push(lemma);
                let more = program(&given)?;
                self.unfit = more.as_ref().err().copied();
                match more {
                    Err(_) => _ = given.pop(),
                    more => found = more,
                }
            }
        }
        let prover = found.ok().map(|it| Prover::new(it, classes, budget)).transpose()?;
        self.given = given;
        Ok(prover)
    }

    fn begin(&mut self, terms: &Terms, budget: &mut Budget) -> Result<(), Limit> {
        if self.prover.is_none() {
            self.prover = self.prover(self.task.classes(Vec::new(), budget)?, terms, budget)?;
            self.open = self.given.clone();
        }
        Ok(())
    }

    /// Does the next job, for the next open lemma or else for the question. Says whether there was one. A
    /// job that a limit stops is begun again, with the lemmas that it has proved.
    fn advance(&mut self, terms: &Terms, budget: &mut Budget) -> Result<bool, Limit> {
        let (Some(prover), Some(&(job, millions))) = (&mut self.prover, JOBS.get(self.done.0))
        else {
            return Ok(false);
        };
        prover.target = self.open.get(self.done.1).cloned();
        let (ticks, is_question) = (millions * 1_000_000, prover.target.is_none());
        let steps = match job {
            Job::Question(level) => {
                budget.attempt(ticks, |budget| prover.question(level, budget))?
            }
            Job::Whole(patience) => {
                budget.attempt(ticks, |budget| prover.whole(patience, budget))?
            }
            Job::Summaries(tests) => {
                budget.attempt(ticks, |budget| prover.summarise(tests, budget))?
            }
            Job::Explore(size) => self.exploration.up_to(size, prover, budget).map(|()| None)?,
            Job::Extent if is_question && !prover.program.asks.is_empty() => {
                budget.attempt(ticks, |budget| prover.widen(&mut self.extent, budget))?.and(None)
            }
            Job::Invariants if is_question => {
                budget.attempt(ticks, |budget| self.with_invariants(terms, budget))?
            }
            Job::Extent | Job::Invariants => None,
        };
        match (steps.flatten(), &mut self.prover) {
            (Some(steps), Some(prover)) if !is_question => {
                prover.keep_target(steps, matches!(job, Job::Question(_)));
                self.open.remove(self.done.1);
                self.done = (0, 0);
            }
            (steps @ Some(_), _) => (self.steps, self.done) = (steps, (self.done.0 + 1, 0)),
            _ if is_question => self.done = (self.done.0 + 1, 0),
            _ => self.done.1 += 1,
        }
        Ok(true)
    }

    /// Tries a prover whose classes tell the results of the functions apart. It stays if it succeeds.
    fn with_invariants(
        &mut self,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Step>>, Limit> {
        let Some(old) = self.prover.as_ref().filter(|it| !it.program.asks.is_empty()) else {
            return Ok(None);
        };
        let (count, sets) = (old.class_count(), self.task.invariants(old, terms, budget)?);
        let prover = self.prover(self.task.classes(sets, budget)?, terms, budget)?;
        let Some(mut prover) = prover.filter(|it| it.class_count() > count) else {
            return Ok(None);
        };
        let steps = match prover.summarise(0, budget)? {
            None => prover.question(3, budget)?,
            steps => steps,
        };
        if steps.is_some() {
            self.prover = Some(prover);
        }
        Ok(steps)
    }

    /// `claim` is a lemma that the proof is to have, though the question does not need it.
    fn search(
        &mut self,
        claim: Option<Statement>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Proof>>, Limit> {
        self.begin(terms, budget)?;
        while self.steps.is_none() && self.advance(terms, budget)? {}
        let (Some(prover), Some(steps)) = (&mut self.prover, &mut self.steps) else {
            return Ok(None);
        };
        prover.target = claim;
        prover.tidy(steps, budget)?;
        let theory = prover.theory(steps, &self.given, self.task.question.clone().into_upper());
        self.task.verify(&Proof::Theory(Arc::new(theory)), &mut self.refusals, terms, budget)
    }
}

impl Task<'_> {
    /// Tests the last of the problem's lemmas, and then proves it. The question must be empty.
    pub(crate) fn lemma(self, terms: &mut Terms, budget: &mut Budget) -> (Examined, Vec<Refusal>) {
        let mut search = Lemmas::new(self);
        let mut settle = || {
            search.begin(terms, budget)?;
            let claim =
                self.problem.lemmas(terms).0.pop().filter(|it| search.given.last() == Some(it));
            let (Some(prover), Some(claim)) = (&mut search.prover, claim) else {
                return Ok(Some(Examined::Unfit(search.unfit.unwrap_or(Unfit::Sorts))));
            };
            if prover.program.open(&Lemma::new(claim.clone()), budget)?.is_none() {
                return Ok(Some(Examined::Unfit(Unfit::Sorts)));
            } else if let Some(values) = prover.counterexample(&claim, budget)? {
                let values = values.into_iter().map(|it| terms.import(&prover.program.terms, it));
                return Ok(Some(Examined::Refuted(values.collect())));
            }
            // An earlier lemma that no longer holds must not keep this one waiting.
            while search.open.contains(&claim) && search.advance(terms, budget)? {}
            if search.open.contains(&claim) {
                return Ok(None);
            }
            search.steps = Some(Vec::new());
            Ok(search.search(Some(claim), terms, budget)?.map(Examined::Proved))
        };
        let (examined, mut effort) = (settle(), Effort::default());
        search.report(&mut effort);
        let refusals = std::mem::take(&mut effort.refusals);
        match examined {
            Ok(Some(examined)) => (examined, refusals),
            other => (Examined::Open(other.err(), effort), refusals),
        }
    }
}

impl Search<Finding> for Lemmas<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        self.turns += 1;
        if self.proof.is_none() && self.turns >= FIRST_TURN {
            self.proof = match self.search(None, terms, budget) {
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
            .filter(|it| it.premises.iter().chain(&it.conclusions).any(|it| !it.is_trivial()))
            .map(|it| it.map(|part| terms.import(&prover.program.terms, part)));
        effort.lemmas = prover.proved.len();
        effort.extent.clone_from(&self.extent);
        effort.stuck = goal.map(|goal| {
            let (target, given, steps) = Default::default();
            let classes = Arc::clone(&prover.classes);
            Arc::new(Theory {
                target,
                classes,
                terms,
                given,
                lemmas: vec![Lemma::new(goal)],
                steps,
            })
        });
    }

    fn held_back(&mut self) -> Option<Proved> {
        self.proof.take().map(|proof| Proved { proof, solution: None })
    }
}
