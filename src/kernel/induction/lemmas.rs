//! Proofs by induction, for functional programs under an innermost strategy.
//!
//! No regular set shows that `leq(X,add(X,Y))` is never `false`, for that takes counting. The lemma
//! "`add(X,Y) = Z` and `leq(X,Z) = false` have no solution" does. The only rule that fits its second
//! call leaves the same two calls over smaller numbers.
//!
//! A lemma is a goal and one of its calls. Lemmas are *closed* if each way to resolve that call
//! gives a goal that some lemma subsumes. Then none has a solution: from the cheapest solution of
//! any, resolving would give a cheaper one. They prove a question unreachable if they also subsume
//! the goals that say that a start term evaluates to a term of it.

use std::sync::Arc;

use super::clauses::{Clause, Clauses};
use super::goals::{Call, Flattener, Goal, Nature, clash, matches};
use super::patterns::Patterns;
use crate::automaton::Automaton;
use crate::kernel::strategy::{Rewriting, needs_values};
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// How many calls are evaluated in one goal. A program may loop, and any number is sound.
const MOST_EVALUATED: usize = 64;

/// A goal that has no solution, by cases on one of its calls.
#[derive(Clone, Debug)]
pub(crate) struct Lemma {
    pub goal: Goal,
    pub call: usize,
    /// Whether a case comes back to this lemma. That is only for display, and is not checked.
    pub is_hypothesis: bool,
}

/// Lemmas, and the regular set that they rule out.
#[derive(Debug)]
pub(crate) struct Induction {
    pub target: Arc<Automaton>,
    pub lemmas: Vec<Lemma>,
}

/// A program, and what it would mean for it to reach a question.
pub(crate) struct Conjecture {
    program: Clauses,
    /// If the question is reachable, one of these has a solution.
    pub goals: Vec<Goal>,
}

impl Conjecture {
    /// A conjecture exists if the strategy is innermost with nothing frozen, and the rules that the
    /// start terms can call are plain, with constructors below the roots of their left sides.
    pub(crate) fn new(
        Rewriting { trs, start, strategy }: Rewriting,
        question: &Automaton,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        if !needs_values(strategy) || trs.has_frozen_arguments() {
            return Ok(None);
        }
        let mut patterns = Patterns::new(trs);
        let (Some(starts), Some(ends)) =
            (patterns.of(start, budget)?, patterns.of(question, budget)?)
        else {
            return Ok(None);
        };
        let own = &patterns.terms;
        let called =
            starts.iter().flat_map(|&start| own.subterms(start)).filter_map(|it| own.symbol(it));
        let Some(program) = Clauses::new(trs, called.collect(), terms, budget)? else {
            return Ok(None);
        };
        let mut new = Self { program, goals: Vec::new() };
        for (&start, &end) in starts.iter().flat_map(|s| ends.iter().map(move |end| (s, end))) {
            for goal in new.ways_to_reach(start, end, &patterns, budget)?.into_iter().flatten() {
                new.goals.extend(new.simplified(goal, budget)?);
            }
        }
        Ok(Some(new))
    }

    /// A normal form is the value of the start. Any other end has the root of the start, and some of its
    /// arguments evaluated, or else comes after a step at that root.
    fn ways_to_reach(
        &self,
        start: TermId,
        end: TermId,
        patterns: &Patterns,
        budget: &mut Budget,
    ) -> Result<Vec<Option<Goal>>, Limit> {
        let (terms, nature) = (&patterns.terms, |symbol| self.program.nature(symbol));
        let evaluating = |pairs: &[(TermId, TermId)], budget: &mut Budget| {
            let (mut flat, mut values, mut ends) = <(Flattener, Vec<_>, Vec<_>)>::default();
            for &(start, end) in pairs.iter().filter(|&&(_, end)| patterns.is_value(end)) {
                ends.extend(flat.value(end, nature, terms));
                values.extend(flat.value(start, nature, terms));
            }
            flat.goal.unifying(values, ends, budget)
        };
        let Some(root) = terms.symbol(start).filter(|_| !patterns.is_value(end)) else {
            return Ok(vec![evaluating(&[(start, end)], budget)?]);
        };
        let mut ways = Vec::new();
        if terms.symbol(end).is_none_or(|symbol| symbol == root) {
            let args = terms.args(start).iter().copied().zip(terms.args(end).iter().copied());
            ways.push(evaluating(&Vec::from_iter(args), budget)?);
        }
        for clause in self.program.of(root) {
            let mut flat = Flattener::default();
            let values = Vec::from_iter(
                terms.args(start).iter().flat_map(|&arg| flat.value(arg, nature, terms)),
            );
            let left = clause.head.shifted(flat.width()).left()[1..].to_vec();
            ways.push(flat.goal.unifying(values, left, budget)?);
        }
        Ok(ways)
    }

    /// Whether a rule applies to the call in each solution: its result is not stuck, or one matches.
    pub(crate) fn has_cases(&self, call: &Call) -> bool {
        call.is_demanded() || self.matching(call).is_some()
    }

    /// Whether the lemmas are closed, and subsume the goals.
    pub(crate) fn follows_from(
        &self,
        lemmas: &[Lemma],
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let mut goals = self.goals.clone();
        for Lemma { goal, call, .. } in lemmas {
            if !goal.calls.get(*call).is_some_and(|call| self.has_cases(call)) {
                return Ok(false);
            }
            goals.extend(self.cases(goal, *call, budget)?);
        }
        'goals: for goal in &goals {
            for lemma in lemmas {
                if lemma.goal.subsumes(goal, budget)? {
                    continue 'goals;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// For a call that has cases, each solution of the goal gives a cheaper one of some case.
    pub(crate) fn cases(
        &self,
        goal: &Goal,
        call: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Goal>, Limit> {
        let mut cases = Vec::new();
        for clause in self.clauses_for(&goal.calls[call]) {
            budget.tick()?;
            if !clash(&clause.head.0, &goal.calls[call].0)
                && let Some(case) = resolve(goal.clone(), call, clause, budget)?
            {
                cases.extend(self.simplified(case, budget)?);
            }
        }
        Ok(cases)
    }

    fn clauses_for(&self, call: &Call) -> &[Clause] {
        call.symbol().map_or(&[], |symbol| self.program.of(symbol))
    }

    fn matching(&self, call: &Call) -> Option<&Clause> {
        let mut bindings = Vec::new();
        self.clauses_for(call).iter().find(|clause| {
            bindings.clear();
            matches(clause.head.left(), &call.0, &mut bindings)
        })
    }

    /// Evaluates the calls that just one rule matches, and gives equal calls of a function one result.
    /// Neither loses a solution or makes it dearer. Gives nothing if there is none.
    fn simplified(&self, mut goal: Goal, budget: &mut Budget) -> Result<Option<Goal>, Limit> {
        for _ in 0..MOST_EVALUATED {
            budget.spend(2 * goal.calls.len())?;
            let twins = goal.calls.iter().enumerate().find_map(|(later, call)| {
                let is_twin = |other: &Call| other.0[0] == call.0[0] && other.left() == call.left();
                let first = goal.calls[..later].iter().position(is_twin)?;
                (self.program.nature(call.symbol()?) == Nature::Function).then_some((first, later))
            });
            let simpler = if let Some((first, later)) = twins {
                let [one, other] = [first, later].map(|at| goal.calls[at].result().to_vec());
                goal.calls.remove(later);
                goal.unifying(one, other, budget)?
            } else if let Some((call, clause)) = self.first_match(&goal) {
                resolve(goal, call, clause, budget)?
            } else {
                break;
            };
            let Some(simpler) = simpler else { return Ok(None) };
            goal = simpler;
        }
        Ok(Some(goal.renumbered()))
    }

    fn first_match(&self, goal: &Goal) -> Option<(usize, &Clause)> {
        let mut calls = goal.calls.iter().enumerate();
        calls.find_map(|(at, call)| Some((at, self.matching(call).filter(|it| !it.overlaps)?)))
    }
}

/// Puts the body of a clause in the place of a call, if its head fits.
fn resolve(
    mut goal: Goal,
    call: usize,
    clause: &Clause,
    budget: &mut Budget,
) -> Result<Option<Goal>, Limit> {
    budget.spend(4 + 2 * goal.calls.len())?;
    let width = goal.width();
    let resolved = goal.calls.remove(call);
    goal.calls.splice(call..call, clause.body.calls.iter().map(|call| call.shifted(width)));
    goal.unifying(clause.head.shifted(width).0, resolved.0, budget)
}
