//! The reachable terms one by one, by plain rewriting in breadth-first order.
//!
//! Completion over-approximates rules that are not left-linear or have conditions, and lazy strategies, however few terms
//! are reachable. This does not: if it ends with every condition decided, the terms that it has
//! listed are all, and are a proof.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::analysis::problem::Problem;
use crate::analysis::proof::Refusal;
use crate::automaton::Automaton;
use crate::kernel::{Membership, Proof, Question, Verified};
use crate::term::{Derivation, Rewriter, Signature, Step, SureSteps, TermId, Terms};
use crate::{Budget, Limit};

/// The effort to list the terms for a bound: some tens of thousands of them, in half a second.
const LISTING_TICKS: u64 = 3_000_000;
/// How many of infinitely many start terms are rewritten for a lower bound.
const SAMPLED_STARTS: usize = 64;
/// The effort to rewrite the sampled start terms, which is spent in full if one of them loops.
const SAMPLING_TICKS: u64 = 200_000;

impl Problem {
    /// Whether plain rewriting may end, and be exact where completion is not.
    pub(super) fn needs_enumeration(&self, budget: &mut Budget) -> Result<bool, Limit> {
        Ok((!self.trs().has_regular_redexes() || self.is_lazy()) && self.start.is_finite(budget)?)
    }

    /// The reachable normal forms, from a checked list, if completion cannot give them exactly.
    pub(crate) fn listed_results(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Result<Automaton, Refusal>>, Limit> {
        if !self.needs_enumeration(budget)? {
            return Ok(None);
        }
        let listed = budget.attempt(2 * LISTING_TICKS, |budget| {
            let mut enumeration = Enumeration::of_all(self, terms, budget)?;
            enumeration.finish(terms, budget)?;
            let listed = Arc::new(enumeration.language(terms));
            Ok((
                listed,
                Automaton::from_terms(&Signature::default(), &[], terms, &enumeration.normal),
            ))
        })?;
        let Some((listed, results)) = listed else { return Ok(None) };
        let flaw = self.flaw(&Proof::Listing(listed), terms, budget)?;
        Ok(Some(flaw.map_or(Ok(results), |flaw| Err(Refusal(flaw)))))
    }

    /// Terms that are surely reached, and a checked set that holds all that are: the same one, or
    /// else what `fixpoint` finds. They bound `@reached` where it is a part, as in `f(@reached)`.
    pub(crate) fn reached_bounds(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
        fixpoint: impl FnOnce(&mut Terms, &mut Budget) -> Result<Option<Proof>, Limit>,
    ) -> Result<(Automaton, Option<Automaton>), Limit> {
        let is_finite = self.start.is_finite(budget)?;
        let (count, ticks) =
            if is_finite { (usize::MAX, LISTING_TICKS) } else { (SAMPLED_STARTS, SAMPLING_TICKS) };
        let mut enumeration = Enumeration::new(self, &[]);
        let ended = budget.attempt(ticks, |budget| {
            enumeration = Enumeration::new(self, &self.start.smallest_terms(count, terms, budget)?);
            enumeration.finish(terms, budget)
        })?;
        let listed = enumeration.language(terms);
        let invariant = match ended {
            Some(()) if is_finite => Some(Proof::Listing(Arc::new(listed.clone()))),
            _ => fixpoint(terms, budget)?,
        };
        let upper = match invariant {
            Some(invariant) if self.flaw(&invariant, terms, budget)?.is_none() => {
                invariant.invariant(budget)?.map(|it| it.trim(budget)).transpose()?
            }
            _ => None,
        };
        Ok((listed.union(&self.start, budget)?, upper))
    }
}

/// A search that can go on where a limit stopped it.
pub(super) struct Enumeration<'a> {
    problem: &'a Problem,
    rewriter: Rewriter<'a>,
    /// Each term with the step that first gave it, in the order of discovery.
    reached: IndexMap<TermId, Option<(TermId, Step)>, FxBuildHasher>,
    /// How many of them have been rewritten in every way.
    done: usize,
    /// Those of them that no step leaves.
    pub normal: Vec<TermId>,
    /// Whether some of them may have steps that were not found.
    has_gaps: bool,
}

impl<'a> Enumeration<'a> {
    pub(super) fn new(problem: &'a Problem, starts: &[TermId]) -> Self {
        Self {
            problem,
            rewriter: Rewriter::new(problem.trs(), problem.strategy),
            reached: starts.iter().map(|&term| (term, None)).collect(),
            done: 0,
            normal: Vec::new(),
            has_gaps: false,
        }
    }

    /// An enumeration from all the start terms, which must be finitely many.
    pub(super) fn of_all(
        problem: &'a Problem,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        Ok(Self::new(problem, &problem.start.smallest_terms(usize::MAX, terms, budget)?))
    }

    /// Lists all the terms that are left.
    pub(super) fn finish(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<(), Limit> {
        while self.next().is_some() {
            self.advance(terms, budget)?;
        }
        if self.has_gaps { Err(Limit::Undecided) } else { Ok(()) }
    }

    /// Whether every reachable term has been listed.
    pub(super) fn is_complete(&self) -> bool {
        self.next().is_none() && !self.has_gaps
    }

    /// A shortest derivation into the question. Without one, no sure step is left to take.
    pub(super) fn find(
        &mut self,
        question: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Verified<Derivation>>, Limit> {
        let mut test = question.test(budget)?;
        while let Some(term) = self.next() {
            if test.of(term, terms, budget)? == Membership::Yes {
                let (mut start, mut steps) = (term, Vec::new());
                while let Some((earlier, step)) = self.reached[&start].clone() {
                    start = earlier;
                    steps.push(step);
                }
                steps.reverse();
                return self.problem.verified(start, steps, question, terms, budget);
            }
            self.advance(terms, budget)?;
        }
        Ok(None)
    }

    /// The terms that have been listed so far.
    pub(super) fn language(&self, terms: &Terms) -> Automaton {
        let listed = Vec::from_iter(self.reached.keys().copied());
        Automaton::from_terms(&Signature::default(), &[], terms, &listed)
    }

    fn next(&self) -> Option<TermId> {
        self.reached.get_index(self.done).map(|(&term, _)| term)
    }

    fn advance(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<(), Limit> {
        let Some(term) = self.next() else { return Ok(()) };
        budget.hold(self.reached.len())?;
        let SureSteps { steps, are_all } = self.rewriter.sure_steps(term, terms, budget)?;
        self.has_gaps |= !are_all;
        self.normal.extend((are_all && steps.is_empty()).then_some(term));
        for (step, successor) in steps {
            self.reached.entry(successor).or_insert(Some((term, step)));
        }
        self.done += 1;
        Ok(())
    }
}
