//! The search for an endless derivation.
//!
//! Left sides are narrowed until they come back, which gives cycles with variables. Small start terms
//! are evaluated, and rewritten in every way, until a part is an instance of such a cycle or has one
//! of its own. A term that only runs on and on is completed, to see whether it has a result.

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::problem::Problem;
use crate::analysis::search::solve::Method;
use crate::automaton::Recogniser;
use crate::kernel::termination::{Endless, Loop, Passage};
use crate::kernel::{Claim, Proof};
use crate::term::{Ending, Rewriter, Signature, Step, TermId, Terms, Unifier};
use crate::{Budget, Limit};

/// Larger terms are not rewritten in every way, and narrowing makes none with more variables.
const LARGEST: usize = 120;
const MOST_VARIABLES: usize = 16;
/// An evaluation of this many steps is taken to run on and on.
const LONG: usize = 150;
/// A round takes one start term for each so many of its ticks.
const TICKS_PER_START: u64 = 4_000;

pub(super) struct Loops<'a> {
    problem: &'a Problem,
    rewriter: Rewriter<'a>,
    /// The names for the variables of a cycle.
    variables: Vec<TermId>,
    /// The cycles with variables that the strategy allows, by their starts.
    cycles: IndexMap<TermId, Passage, FxBuildHasher>,
    /// Start terms that are instances of what would be a cycle under standard rewriting.
    suspects: IndexSet<TermId, FxBuildHasher>,
}

/// The distinct parts of a term outside its frozen arguments, each with the one above it.
struct Parts(IndexMap<TermId, Option<(TermId, usize)>, FxBuildHasher>);

impl Parts {
    fn new(
        term: TermId,
        rewriter: &Rewriter,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (mut parts, mut next) = (IndexMap::from_iter([(term, None)]), 0);
        while let Some((&part, _)) = parts.get_index(next) {
            for (at, &arg) in terms.args(part).iter().enumerate() {
                if !rewriter.is_frozen(part, at, terms) && terms.symbol(arg).is_some() {
                    parts.entry(arg).or_insert(Some((part, at)));
                }
            }
            next += 1;
        }
        budget.spend(parts.len()).map(|()| Self(parts))
    }

    fn all(&self) -> impl Iterator<Item = TermId> {
        self.0.keys().copied()
    }

    fn passage(&self, start: TermId, steps: &[Step], part: TermId) -> Option<Passage> {
        let above = std::iter::successors(*self.0.get(&part)?, |(parent, _)| self.0[parent]);
        let mut hole = Vec::from_iter(above.map(|(_, at)| at));
        hole.reverse();
        Some(Passage { start, steps: steps.into(), hole })
    }
}

impl<'a> Loops<'a> {
    pub(super) fn new(problem: &'a Problem, signature: &mut Signature, terms: &mut Terms) -> Self {
        let variables =
            (1..=MOST_VARIABLES).map(|nth| terms.variable(signature.variable(&format!("X{nth}"))));
        let (cycles, suspects) = Default::default();
        Self {
            problem,
            rewriter: Rewriter::new(problem.trs(), problem.strategy),
            variables: variables.collect(),
            cycles,
            suspects,
        }
    }

    /// A proof that the kernel has passed, if one is found with a few times this effort.
    pub(super) fn find(
        &mut self,
        ticks: u64,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Proof>, Limit> {
        let (trs, count) = (self.problem.trs(), (ticks / TICKS_PER_START) as usize);
        let starts = budget
            .attempt(ticks, |budget| self.problem.start.smallest_terms(count, terms, budget))?;
        let starts = starts.unwrap_or_default();
        let mut candidates = Vec::new();
        for (_, rule) in trs.rules().filter(|_| trs.is_plain()) {
            let share = ticks / trs.rules().len() as u64;
            budget.attempt(share, |budget| {
                self.narrow(rule.left(), &mut candidates, terms, budget)
            })?;
        }
        let found = budget
            .attempt(ticks, |budget| self.try_candidates(candidates, &starts, terms, budget))?;
        if let Some(Some(proof)) = found {
            return Ok(Some(proof));
        }
        let starts = Vec::from_iter(self.suspects.iter().copied().take(count).chain(starts));
        let mut long = Vec::new();
        for (nth, &start) in starts.iter().enumerate() {
            // The first few get most, for there may be no others.
            let share = TICKS_PER_START + ticks / (4 + 4 * nth as u64);
            let most = LONG.max(share as usize / 200);
            let found = budget.attempt(8 * share, |budget| {
                self.evaluate(start, most, &mut long, terms, budget)
            })?;
            if let Some(proof) = found.flatten() {
                return Ok(Some(proof));
            }
            if let Some(Some(proof)) =
                budget.attempt(share, |budget| self.explore(start, share / 16, terms, budget))?
            {
                return Ok(Some(proof));
            }
        }
        let without_result = |budget: &mut Budget| {
            for start in long {
                for method in [
                    Method::Shared,
                    Method::Positions,
                    Method::Outlines { depth: 1 },
                    Method::Outlines { depth: 2 },
                ] {
                    let found = budget.attempt(ticks / 16, |budget| {
                        self.without_result(start, method, signature, terms, budget)
                    })?;
                    if let Some(proof) = found.flatten() {
                        return Ok(Some(proof));
                    }
                }
            }
            Ok(None)
        };
        Ok(budget.attempt(2 * ticks, without_result)?.flatten())
    }

    fn checked(
        &self,
        lead: Passage,
        reason: Endless,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Proof>, Limit> {
        let proof = Proof::Loop(Arc::new(Loop { lead, reason }));
        Ok(Claim::Termination(self.problem.rewriting())
            .verify(&proof, terms, budget)?
            .is_ok()
            .then_some(proof))
    }

    /// Adds the passages in which an instance of the term comes back. A ground term stops at the first.
    fn narrow(
        &mut self,
        term: TermId,
        found: &mut Vec<Passage>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (trs, mut seen) = (self.problem.trs(), FxHashSet::default());
        let mut pending = VecDeque::from_iter(
            self.instance([term, term], &Unifier::default(), terms).map(|it| (it, Vec::new())),
        );
        while let Some(([start, now], steps)) = pending.pop_front() {
            budget.hold(pending.len()).and(budget.spend(terms.size(now) + steps.len()))?;
            if terms.size(now) > LARGEST || !seen.insert((start, now, steps.is_empty())) {
                continue;
            }
            let parts = Parts::new(now, &self.rewriter, terms, budget)?;
            for part in parts.all() {
                if !steps.is_empty() && terms.matching(start, part).is_some() {
                    found.extend(parts.passage(start, &steps, part));
                    if terms.is_ground(term) {
                        return Ok(());
                    }
                    continue;
                }
                // The part may become a redex, or the start itself.
                let rules = terms
                    .symbol(part)
                    .filter(|_| !terms.is_ground(start))
                    .map_or(&[][..], |root| trs.rules_for(root));
                let lefts =
                    Vec::from_iter(rules.iter().map(|&rule| terms.apart(trs.rule(rule).left())));
                for other in lefts.into_iter().chain((!rules.is_empty()).then_some(start)) {
                    let instance = terms
                        .unify(part, other, budget)?
                        .and_then(|it| self.instance([start, now], &it, terms));
                    pending
                        .extend(instance.filter(|it| it[0] != start).map(|it| (it, steps.clone())));
                }
            }
            for (step, next) in self.rewriter.sure_steps(now, terms, budget)?.steps {
                pending.push_back(([start, next], [&steps[..], &[step]].concat()));
            }
        }
        Ok(())
    }

    /// Two terms under a unifier, with their variables named in order.
    fn instance(
        &self,
        both: [TermId; 2],
        unifier: &Unifier,
        terms: &mut Terms,
    ) -> Option<[TermId; 2]> {
        let both = both.map(|term| terms.under(term, unifier));
        let variables = Some(terms.variables(both)).filter(|it| it.len() <= MOST_VARIABLES)?;
        let names = Unifier::from_iter(variables.into_iter().zip(self.variables.iter().copied()));
        Some(both.map(|term| terms.under(term, &names)))
    }

    /// Keeps the cycles that hold as they are, and tries each on small values.
    fn try_candidates(
        &mut self,
        mut candidates: Vec<Passage>,
        starts: &[TermId],
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Proof>, Limit> {
        let problem = self.problem;
        let mut values = Vec::from_iter(starts.iter().flat_map(|&start| terms.subterms(start)));
        values.retain(|&it| {
            terms.args(it).is_empty()
                && terms.symbol(it).is_some_and(|root| !problem.trs().defines(root))
        });
        let values = IndexSet::<_, FxBuildHasher>::from_iter(values);
        let mut recogniser = Recogniser::new(&problem.start, budget)?;
        candidates.sort_by_key(|it| (it.steps.len(), terms.size(it.start)));
        for cycle in candidates {
            let holds = cycle.follow(problem.rewriting(), terms, budget)?.is_some();
            if holds {
                self.cycles.entry(cycle.start).or_insert_with(|| cycle.clone());
            }
            // The last constant is the likeliest to be one that no rule names.
            for &value in values.iter().rev().take(3).chain(starts.first()) {
                let start = terms.substitute(cycle.start, |_| Some(value));
                if recogniser.final_state(start, terms, budget)?.is_none() {
                    continue;
                }
                self.suspects.insert(start);
                let cycle = if holds { cycle.clone() } else { Passage { start, ..cycle.clone() } };
                if let found @ Some(_) =
                    self.checked(at_once(start), Endless::Cycle(cycle), terms, budget)?
                {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    /// Follows the evaluation of a start term. One that runs on is added to `long`.
    fn evaluate(
        &mut self,
        start: TermId,
        most: usize,
        long: &mut Vec<TermId>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Proof>, Limit> {
        let (lead, ending) = self.rewriter.evaluate(start, most, terms, budget);
        long.extend((ending != Ending::NormalForm).then_some(start));
        let Ending::Loop(redex) = ending else { return Ok(None) };
        for part in [redex, lead.end()] {
            let (cycle, _) = self.rewriter.evaluate(part, most, terms, budget);
            let mut passages = Vec::new();
            // The lead is cut where the part first comes.
            let first = lead
                .terms(terms, budget)?
                .into_iter()
                .enumerate()
                .find(|it| terms.subterms(it.1).contains(&part));
            for (derivation, (length, end)) in
                [(&lead, first.unwrap_or((0, start))), (&cycle, (cycle.len(), cycle.end()))]
            {
                let steps = Vec::from_iter(derivation.steps().take(length));
                passages.extend(Parts::new(end, &self.rewriter, terms, budget)?.passage(
                    derivation.start(),
                    &steps,
                    part,
                ));
            }
            if let Ok([lead, cycle]) = <[_; 2]>::try_from(passages)
                && let found @ Some(_) = self.checked(lead, Endless::Cycle(cycle), terms, budget)?
            {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Rewrites a start term in every way, and looks for a cycle in each part, with `ticks` for each.
    fn explore(
        &mut self,
        start: TermId,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Proof>, Limit> {
        let (mut seen, mut tried) = (FxHashSet::default(), FxHashSet::default());
        let mut pending = VecDeque::from([(start, Vec::new())]);
        while let Some((now, steps)) = pending.pop_front() {
            budget.hold(pending.len()).and(budget.spend(steps.len()))?;
            if terms.size(now) > LARGEST || !seen.insert(now) {
                continue;
            }
            let parts = Parts::new(now, &self.rewriter, terms, budget)?;
            for part in parts.all() {
                budget.spend(self.cycles.len())?;
                let known =
                    self.cycles.values().filter(|it| terms.matching(it.start, part).is_some());
                let mut cycles = Vec::from_iter(known.take(1).cloned());
                if cycles.is_empty() && tried.insert(part) {
                    budget
                        .attempt(ticks, |budget| self.narrow(part, &mut cycles, terms, budget))?;
                }
                if let Some((lead, cycle)) =
                    cycles.pop().and_then(|it| Some((parts.passage(start, &steps, part)?, it)))
                    && let found @ Some(_) =
                        self.checked(lead, Endless::Cycle(cycle), terms, budget)?
                {
                    return Ok(found);
                }
            }
            for (step, next) in self.rewriter.sure_steps(now, terms, budget)?.steps {
                pending.push_back((next, [&steps[..], &[step]].concat()));
            }
        }
        Ok(None)
    }

    fn without_result(
        &self,
        start: TermId,
        method: Method,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Proof>, Limit> {
        let problem = self.problem.starting_at(start, terms);
        let completion = problem.fixpoint(method, None, signature, terms, budget)?;
        if !completion.results(budget)?.is_empty(budget)? {
            return Ok(None);
        }
        self.checked(
            at_once(start),
            Endless::NoResult(Proof::of(&completion, budget)?),
            terms,
            budget,
        )
    }
}

/// The passage from a term to itself.
fn at_once(start: TermId) -> Passage {
    Passage { start, steps: Vec::new(), hole: Vec::new() }
}
