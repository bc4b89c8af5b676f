//! The loop that shrinks a bound on the results, and how it shares out its effort.

use super::best::Results;
use super::guess::{Guesses, seen_members};
use super::precision::{ListOrder, Precision, SAMPLING_TICKS, TESTED};
use super::seen::Seen;
use super::shape::shape;
use crate::analysis::problem::Problem;
use crate::analysis::proof::Refusal;
use crate::analysis::search::decide::{Decision, Proofs};
use crate::analysis::search::solve::{Given, Solution};
use crate::analysis::search::task::{Proved, Task};
use crate::automaton::Automaton;
use crate::term::{Rewriter, Signature, TermId, Terms};
use crate::{Budget, Limit};

/// The effort for a guess at first: some tenths of a second, in which most proofs are found.
const QUICK_TICKS: u64 = 6_000_000;
/// The effort for a likely guess that resisted: some seconds, within the default time limit.
const LONG_TICKS: u64 = 64_000_000;
/// The effort to find a derivation for one member.
const CONFIRMING_TICKS: u64 = 2_000_000;
/// The effort to learn guesses, or to compare one with the bound. It is rarely used up.
const GUESSING_TICKS: u64 = 6_000_000;
/// How often guesses are learnt anew after a refutation. More refutations mean that the samples
/// are too few to guess from.
const MOST_REFUTED: usize = 12;

/// How far the search for a tighter set has come.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    /// How many start terms were evaluated.
    pub start_terms: usize,
    /// How many guesses were put to the proof, with the present one.
    pub guesses: usize,
    /// How many of them were proved.
    pub proved: usize,
}

/// What came of a guess.
#[derive(PartialEq)]
enum GuessStatus {
    Proved,
    /// A new result lies outside it.
    Refuted,
    Open,
}

pub(super) struct Tightening<'a> {
    problem: &'a Problem,
    given: Option<&'a Given>,
    signature: &'a Signature,
    seen: Seen<'a>,
    /// The results of the best fixpoint so far.
    bound: Automaton,
    /// The fixpoint that gave `bound`, or `None` while that is still the first one found.
    better: Option<Solution>,
    /// The guesses that were put to the proof, with the effort that each was given.
    tried: Vec<(Automaton, u64)>,
    /// The tightest likely guess that is open.
    conjecture: Option<Automaton>,
    refusals: Vec<Refusal>,
    progress: Progress,
    watch: &'a mut dyn FnMut(Progress),
}

impl<'a> Tightening<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        given: Option<&'a Given>,
        signature: &'a Signature,
        seen: Seen<'a>,
        bound: Automaton,
        watch: &'a mut dyn FnMut(Progress),
    ) -> Self {
        let (tried, refusals, progress) = Default::default();
        let (better, conjecture) = (None, None);
        Self {
            problem,
            given,
            signature,
            seen,
            bound,
            better,
            tried,
            conjecture,
            refusals,
            progress,
            watch,
        }
    }

    /// Improves the results until the effort is spent or a limit ends it.
    pub(super) fn improve(
        mut self,
        results: &mut Results,
        order: ListOrder,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Vec<Refusal> {
        _ = self.search(terms, budget);
        results.precision = Precision::of(&self.bound, order, &mut self.seen, terms, budget);
        results.conjecture = self.conjecture.filter(|_| !results.precision.is_exact);
        results.exact = results.precision.is_exact.then_some(self.bound);
        if let Some(better) = self.better {
            results.solution = better;
        }
        self.refusals
    }

    fn search(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<(), Limit> {
        for (round, ticks) in SAMPLING_TICKS.into_iter().enumerate() {
            if self.unseen(terms, budget)?.is_none() {
                return Ok(());
            }
            self.seen.grow(ticks, terms, budget)?;
            if self.seen.awaits_long_run() {
                continue;
            }
            self.try_likely(QUICK_TICKS, terms, budget)?;
            // The first samples are too few to show a hole that lies deep.
            let (members, _) = seen_members(&self.bound, &self.seen, terms, budget)?;
            if round > 0
                && self.conjecture.is_none()
                && members.len() >= TESTED
                && self.seen.ends_with(&members)
            {
                return Ok(());
            }
        }
        if self.seen.has_finite_start() && self.bound.is_finite(budget)? {
            // The bound is probably right, and its derivations are long.
            self.seen.grow(LONG_TICKS / 4, terms, budget)?;
            self.try_likely(QUICK_TICKS, terms, budget)?;
        }
        self.try_rough(terms, budget)?;
        if self.conjecture.is_some() {
            self.try_likely(LONG_TICKS, terms, budget)?;
        }
        self.confirm(terms, budget)
    }

    /// How many of the smallest members of the bound were seen, and the next, unless all were.
    fn unseen(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<(usize, Automaton)>, Limit> {
        let (members, unseen) = seen_members(&self.bound, &self.seen, terms, budget)?;
        Ok(unseen.map(|term| (members.len(), Automaton::from_term(terms, term))))
    }

    /// Tries the likely guesses, tightest first, each for `ticks`. The first to be proved ends it.
    fn try_likely(
        &mut self,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let end = budget.ticks() + QUICK_TICKS;
        'anew: for _ in 0..MOST_REFUTED {
            self.conjecture = None;
            let likely = budget.attempt(GUESSING_TICKS, |budget| self.likely(terms, budget))?;
            for guess in likely.into_iter().flatten() {
                // It is open while it is tried, in case a limit comes first.
                let earlier = self.conjecture.clone();
                self.conjecture.get_or_insert_with(|| guess.clone());
                match self.try_guess(&guess, ticks, terms, budget)? {
                    GuessStatus::Proved => {
                        self.conjecture = earlier;
                        break;
                    }
                    GuessStatus::Refuted if budget.ticks() < end => continue 'anew,
                    GuessStatus::Refuted | GuessStatus::Open => {}
                }
                if budget.ticks() >= end {
                    break;
                }
            }
            break;
        }
        Ok(())
    }

    fn likely(&self, terms: &mut Terms, budget: &mut Budget) -> Result<Vec<Automaton>, Limit> {
        if self.unseen(terms, budget)?.is_none() {
            return Ok(Vec::new());
        }
        let guesses = Guesses::new(&self.seen, terms, budget)?;
        let is_finite = self.seen.is_saturated() || self.bound.is_finite(budget)?;
        let finite = is_finite.then(|| guesses.finite());
        Ok(finite.into_iter().chain(guesses.likely()).cloned().collect())
    }

    /// Tries the rough guesses, loosest first, and then the bound without single members.
    fn try_rough(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<(), Limit> {
        if self.unseen(terms, budget)?.is_none() {
            return Ok(());
        }
        let rough = budget.attempt(GUESSING_TICKS, |budget| {
            Guesses::new(&self.seen, terms, budget)?.rough(budget)
        })?;
        for guess in rough.into_iter().flatten() {
            if self.try_guess(&guess, QUICK_TICKS, terms, budget)? != GuessStatus::Proved {
                break;
            }
        }
        let end = budget.ticks() + QUICK_TICKS;
        for member in self.bound.smallest_terms(TESTED, terms, budget)? {
            if budget.ticks() < end
                && !self.seen.contains(member)
                && let Some(Some(guess)) =
                    budget.attempt(QUICK_TICKS, |b| self.simpler_without(member, terms, b))?
            {
                self.try_guess(&guess, QUICK_TICKS, terms, budget)?;
            }
        }
        Ok(())
    }

    /// The bound without one member, if that is shorter to write. So an exception that is never
    /// raised goes, even if the values stay rough.
    fn simpler_without(
        &self,
        member: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Automaton>, Limit> {
        let bound = self.bound.minimise(budget)?;
        let rest =
            bound.difference(&Automaton::from_term(terms, member), budget)?.minimise(budget)?;
        Ok((rest.size() < bound.size()).then_some(rest))
    }

    /// Tries to cut the bound down to a guess. One that holds the bound is proved already.
    fn try_guess(
        &mut self,
        guess: &Automaton,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<GuessStatus, Limit> {
        let outcome = budget.attempt(ticks, |budget| {
            if self.bound.term_outside(guess, terms, budget)?.is_none() {
                return Ok(GuessStatus::Proved);
            }
            let guess = guess.intersection(&self.bound, budget)?.minimise(budget)?;
            for (old, _) in self.tried.iter().filter(|&&(_, effort)| effort >= ticks) {
                if old.size() == guess.size()
                    && old.separating_term(&guess, terms, budget)?.is_none()
                {
                    return Ok(GuessStatus::Open);
                }
            }
            self.tried.push((guess.clone(), ticks));
            self.progress.start_terms = self.seen.start_terms();
            self.progress.guesses += 1;
            (self.watch)(self.progress);
            self.prove(&guess, terms, budget)
        })?;
        // A race that a limit ends is merely undecided.
        budget.tick()?;
        Ok(outcome.unwrap_or(GuessStatus::Open))
    }

    /// Asks whether a normal form outside the guess is reached.
    fn prove(
        &mut self,
        guess: &Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<GuessStatus, Limit> {
        let mut known = self.bound.without_epsilons(budget)?;
        loop {
            let outside = shape(&known, budget)?.difference(guess, budget)?;
            let outside = self.normal_forms(outside, terms, budget)?;
            let solution = match self.decide(outside, terms, budget)? {
                Ok(solution) => solution,
                Err(outcome) => return Ok(outcome),
            };
            let results = solution.completion.results(budget)?;
            if results.term_outside(guess, terms, budget)?.is_none() {
                (self.bound, self.better) = (results, Some(solution));
                self.progress.proved += 1;
                return Ok(GuessStatus::Proved);
            }
            // This fixpoint lets in terms of another shape, so the question must cover those too.
            known = known.union(&results, budget)?.without_epsilons(budget)?;
        }
    }

    /// The normal forms of a language. Terms of constructors are left in their smaller automaton.
    fn normal_forms(
        &self,
        language: Automaton,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Automaton, Limit> {
        let trs = self.problem.trs();
        if language.transitions().iter().any(|transition| trs.defines(transition.symbol)) {
            return language.normal_forms(terms, trs, budget);
        }
        Ok(language)
    }

    /// A fixpoint that avoids the target. A result in the target joins those that were seen.
    fn decide(
        &mut self,
        target: Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Result<Solution, GuessStatus>, Limit> {
        let Self { problem, given, signature, .. } = *self;
        let task = Task { problem, question: &target.into(), signature, given };
        let (decision, refusals) = task.decision(Proofs::Regular, terms, budget);
        self.refusals.extend(refusals);
        Ok(match decision {
            Decision::Unreachable(Proved { solution: Some(solution), .. }) => Ok(*solution),
            Decision::Reachable(derivation) => {
                // With a repeated variable in a rule, the target may hold reducible terms.
                let mut rewriter = Rewriter::new(problem.trs(), problem.strategy);
                let result = derivation.end();
                let is_new = rewriter.is_normal(result, terms, budget)?
                    && self.seen.add(derivation.into_inner());
                if let Some(guess) = &self.conjecture
                    && is_new
                    && !guess.accepts(result, terms, budget)?
                {
                    self.conjecture = None;
                }
                Err(if is_new { GuessStatus::Refuted } else { GuessStatus::Open })
            }
            _ => Err(GuessStatus::Open),
        })
    }

    /// Looks for derivations of the smallest members that no sample gave.
    fn confirm(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<(), Limit> {
        let (is_finite, end) = (self.bound.is_finite(budget)?, budget.ticks() + QUICK_TICKS);
        while let Some((count, member)) = self.unseen(terms, budget)?
            && (is_finite || count < TESTED)
            && budget.ticks() < end
            && let Some(Err(GuessStatus::Refuted)) =
                budget.attempt(CONFIRMING_TICKS, |budget| self.decide(member, terms, budget))?
        {
        }
        Ok(())
    }
}
