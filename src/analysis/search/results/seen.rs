//! The results that have been seen, by evaluating start terms: the smallest, and some at random.
//!
//! Each result has a witness. Guesses take it on trust, but it counts as confirmed only once
//! [`Seen::confirms`] has seen plain rewriting reach it.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::random::RandomTerms;
use crate::analysis::problem::Problem;
use crate::analysis::search::enumeration::Enumeration;
use crate::automaton::{Automaton, Enumerator, Recogniser};
use crate::completion::{Abstraction, Values};
use crate::term::machine::Evaluator;
use crate::term::{Derivation, Ending, Rewriter, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// What it costs to begin on a start term, and to learn from its result.
const SETTING_UP_TICKS: usize = 100;
/// Of endless start terms, no more are evaluated once there are this many results. They hold the
/// lists of up to five elements of four kinds, and each guess takes a pass over them.
const MOST_RESULTS: usize = 2_000;
/// Where a start term has many results, this many of the smallest are kept.
const MOST_OF_ONE: usize = 256;
/// The effort to find the derivation of a result that a completion has shown.
const TRACING_TICKS: u64 = 400_000;
/// The effort to compare left sides: enough for some hundreds of rules of one symbol.
const OVERLAP_TICKS: u64 = 300_000;

enum Witness {
    /// A start term that call by value takes to the result.
    Value(TermId),
    Derivation(Derivation),
    /// A start term whose exact completion or listing holds the result.
    Start(TermId),
}

pub(super) struct Seen<'a> {
    problem: &'a Problem,
    /// Whether rules may compete, so that one evaluation does not show all the results of a term.
    has_choices: bool,
    smallest: Enumerator<'a>,
    /// A source of random start terms, if the start terms are infinitely many.
    random: Option<RandomTerms<'a>>,
    is_start: Recogniser<'a>,
    rewriter: Rewriter<'a>,
    evaluator: Evaluator,
    /// The first start term that needed more than its share of work.
    unfinished: Option<TermId>,
    tried: FxHashSet<TermId>,
    /// Each result, with how many start terms had been tried when it came.
    witnesses: IndexMap<TermId, (Witness, usize), FxBuildHasher>,
}

impl<'a> Seen<'a> {
    /// `start` is the problem's start automaton, trimmed and without ε-transitions.
    pub(super) fn new(
        problem: &'a Problem,
        start: &'a Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let is_finite = start.is_finite(budget)?;
        Ok(Self {
            problem,
            has_choices: budget
                .attempt(OVERLAP_TICKS, |budget| has_choices(problem, terms, budget))?
                .unwrap_or(true),
            smallest: Enumerator::new(start, usize::MAX, budget)?,
            random: (!is_finite).then(|| RandomTerms::new(start, terms, budget)).transpose()?,
            is_start: Recogniser::new(&problem.start, budget)?,
            rewriter: Rewriter::new(problem.trs(), problem.strategy),
            evaluator: problem.evaluator(terms, budget)?,
            unfinished: None,
            tried: FxHashSet::default(),
            witnesses: IndexMap::default(),
        })
    }

    pub(super) fn results(&self) -> impl ExactSizeIterator<Item = TermId> {
        self.witnesses.keys().copied()
    }

    pub(super) fn contains(&self, term: TermId) -> bool {
        self.witnesses.contains_key(&term)
    }

    pub(super) fn start_terms(&self) -> usize {
        self.tried.len()
    }

    pub(super) fn has_finite_start(&self) -> bool {
        self.random.is_none()
    }

    /// Whether new results have stopped coming.
    pub(super) fn is_saturated(&self) -> bool {
        let last = self.witnesses.last().map_or(0, |(_, &(_, when))| when);
        self.has_finite_start() || 3 * last <= self.tried.len()
    }

    /// Whether the samples seem to run out after these results, the smallest of some set. If they
    /// all came early, or far more results lie beyond them, the set has a hole there instead.
    pub(super) fn ends_with(&self, smallest: &[TermId]) -> bool {
        let last = smallest.iter().map(|result| self.witnesses[result].1).max().unwrap_or(0);
        3 * last > self.tried.len() && 4 * smallest.len() >= self.witnesses.len()
    }

    /// Whether there are few start terms, and one needs more work than it has had.
    pub(super) fn awaits_long_run(&self) -> bool {
        self.has_finite_start() && self.unfinished.is_some()
    }

    /// Takes in a derivation that ends in a normal form, and says whether its result is new.
    pub(super) fn add(&mut self, derivation: Derivation) -> bool {
        self.note(derivation.end(), Witness::Derivation(derivation))
    }

    fn note(&mut self, result: TermId, witness: Witness) -> bool {
        let is_new = !self.contains(result);
        if is_new {
            self.witnesses.insert(result, (witness, self.tried.len()));
        }
        is_new
    }

    /// Evaluates more start terms, for about `ticks`.
    pub(super) fn grow(
        &mut self,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        // Among endless start terms, a few that never end must leave work for the others.
        let each = if self.has_finite_start() { ticks } else { ticks / 16 };
        let (first, mut again) = (budget.ticks(), self.unfinished.take());
        let most = if self.has_finite_start() { usize::MAX } else { MOST_RESULTS };
        while budget.ticks() - first < ticks - ticks / 4 && self.witnesses.len() < most {
            // The enumerator loses a term if it is stopped halfway, so it gets no share of its own.
            let next =
                again.take().map_or_else(|| self.smallest.next(terms, budget), |t| Ok(Some(t)));
            let start = match next {
                Ok(Some(start)) => start,
                Ok(None) | Err(Limit::Size) => break,
                Err(limit) => return Err(limit),
            };
            if !self.try_start(start, each, terms, budget)? {
                self.unfinished.get_or_insert(start);
            }
        }
        let (first, most) = (budget.ticks(), self.witnesses.len() + MOST_RESULTS / 8);
        while budget.ticks() - first < ticks / 4
            && self.witnesses.len() < most
            && let Some(random) = &mut self.random
            && let Some(start) = random.next(terms, budget)?
        {
            if !self.tried.contains(&start) {
                self.try_start(start, each / 4, terms, budget)?;
            }
        }
        Ok(())
    }

    /// Notes the results of a start term, and says whether `ticks` were enough for all of them.
    fn try_start(
        &mut self,
        start: TermId,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        budget.spend(SETTING_UP_TICKS)?;
        self.tried.insert(start);
        // The evaluator goes from the inside out.
        let value = match self.problem.strategy.stops_at_redexes() {
            true => None,
            false => budget.attempt(ticks, |budget| self.value(start, terms, budget))?,
        };
        let ended = match value {
            Some(Some(value)) => {
                self.note(value, Witness::Value(start));
                true
            }
            // Standard rewriting may get past an argument that has no value, and the solver past a condition.
            _ if !self.problem.strategy.calls_by_value() || !self.problem.trs().is_plain() => {
                self.evaluate(start, ticks, terms, budget)?
            }
            _ => value.is_some(),
        };
        if !self.has_choices {
            return Ok(ended);
        }
        // Completion is not exact under a lazy strategy.
        if self.problem.is_lazy() {
            let mut all = Enumeration::new(self.problem, &[start]);
            let ended = budget.attempt(ticks, |budget| all.finish(terms, budget))?;
            all.normal.into_iter().for_each(|result| _ = self.note(result, Witness::Start(start)));
            return Ok(ended.is_some());
        }
        let problem = self.problem.starting_at(start, terms);
        let mut completion = problem.begin(Values::Split, Abstraction::None, budget)?;
        budget.attempt(ticks, |budget| completion.try_step(usize::MAX, budget))?;
        let most = if self.has_finite_start() { ticks as usize / 64 } else { MOST_OF_ONE };
        let results = budget.attempt(ticks, |budget| {
            let results = completion.results(budget)?;
            let most = if results.is_finite(budget)? { most } else { MOST_OF_ONE };
            results.smallest_terms(most, terms, budget)
        })?;
        let is_all = completion.is_fixpoint() && results.as_ref().is_some_and(|r| r.len() < most);
        for result in results.into_iter().flatten() {
            // Completion takes a term for a result even where the conditions of a rule hold.
            if problem.trs().is_plain() || self.is_surely_normal(result, terms, budget)? {
                self.note(result, Witness::Start(start));
            }
        }
        Ok(is_all)
    }

    /// The normal form that call by value gives, unless the evaluation comes back to itself.
    fn value(
        &mut self,
        start: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        Ok(self.evaluator.run(start, terms, budget, |_| {})?.value())
    }

    fn is_surely_normal(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        match self.rewriter.is_normal(term, terms, budget) {
            Err(Limit::Undecided) => Ok(false),
            decided => decided,
        }
    }

    /// Follows the strategy's first path, and says whether it came to a normal form.
    fn evaluate(
        &mut self,
        start: TermId,
        ticks: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let path = budget.attempt(ticks, |budget| {
            match self.rewriter.evaluate(start, usize::MAX, terms, budget) {
                (_, Ending::Limit(limit)) => Err(limit),
                (derivation, ending) => Ok((ending == Ending::NormalForm).then_some(derivation)),
            }
        })?;
        Ok(path.flatten().map(|derivation| self.add(derivation)).is_some())
    }

    /// Whether plain rewriting leads from a start term to this term, and no rule applies to it.
    pub(super) fn confirms(
        &mut self,
        result: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let (start, end) = match self.witnesses.get(&result) {
            None => return Ok(false),
            Some(&(Witness::Value(start), _)) => (start, self.value(start, terms, budget)?),
            Some((Witness::Derivation(derivation), _)) => {
                let (start, steps) = (derivation.start(), derivation.steps());
                let checked = self.rewriter.confirm(start, steps, terms, budget)?;
                (start, checked.map(|checked| checked.end()))
            }
            Some(&(Witness::Start(start), _)) => {
                let target = Automaton::from_term(terms, result).into();
                let found =
                    self.problem.search_from(start, &target, TRACING_TICKS, terms, budget)?;
                (start, found.map(|checked| checked.end()))
            }
        };
        Ok(end == Some(result)
            && self.is_start.final_state(start, terms, budget)?.is_some()
            && self.is_surely_normal(result, terms, budget)?)
    }
}

/// Whether two left sides may overlap, or one rule may give several terms. A repeated variable is
/// taken for two, which errs towards yes.
fn has_choices(problem: &Problem, terms: &Terms, budget: &mut Budget) -> Result<bool, Limit> {
    let trs: &Trs = problem.trs();
    for (id, rule) in trs.rules() {
        if rule.has_open_result(terms) {
            return Ok(true);
        }
        // Under call by value, a redex has no other below it.
        let parts = match problem.strategy.calls_by_value() {
            true => vec![rule.left()],
            false => terms.subterms(rule.left()),
        };
        for part in parts {
            for &other in terms.symbol(part).map_or(&[][..], |root| trs.rules_for(root)) {
                let is_itself = other == id && part == rule.left();
                if !is_itself && terms.may_unify(part, trs.rule(other).left(), budget)? {
                    return Ok(true);
                }
            }
        }
    }
    Ok(false)
}
