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

use super::goals::{Call, Cell, Flattener, Goal, LARGEST_GOAL, clash, matches};
use crate::automaton::{Automaton, StateId};
use crate::choices::{count_choices, for_each_choice};
use crate::id::{Id, IdVec};
use crate::kernel::strategy::{Rewriting, needs_values};
use crate::term::{SymbolId, TermId, Terms, Trs, VariableId};
use crate::{Budget, Limit};

/// How many calls are evaluated in one goal. A program may loop, and any number is sound.
const MOST_EVALUATED: usize = 64;
/// A start or a question that takes more patterns, or deeper ones, is no conjecture on functions.
const MOST_PATTERNS: usize = 32;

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

/// A rule as a Horn clause: the call `head` holds if all the calls of `body` do.
struct Clause {
    head: Call,
    body: Goal,
}

/// A deterministic program, and what it would mean for it to reach a question.
pub(crate) struct Conjecture {
    clauses: IdVec<SymbolId, Vec<Clause>>,
    /// If the question is reachable, one of these has a solution.
    pub goals: Vec<Goal>,
}

impl Conjecture {
    /// A conjecture exists if the strategy is innermost, left sides have constructors below the
    /// root and do not overlap, the start terms have boundedly many calls, and the question none.
    pub(crate) fn new(
        Rewriting { trs, start, strategy }: Rewriting,
        question: &Automaton,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        if !needs_values(strategy) {
            return Ok(None);
        }
        let mut patterns = Patterns { trs, terms: Terms::default(), variables: 0 };
        let (Some(starts), Some(ends)) =
            (patterns.of(start, budget)?, patterns.of(question, budget)?)
        else {
            return Ok(None);
        };
        let Some(clauses) = clauses(trs, terms, budget)? else { return Ok(None) };
        let mut new = Self { clauses, goals: Vec::new() };
        for (&start, &end) in starts.iter().flat_map(|s| ends.iter().map(move |end| (s, end))) {
            let mut flat = Flattener::default();
            let end = flat.value(end, |symbol| trs.defines(symbol), &patterns.terms);
            if !flat.goal.calls.is_empty() {
                return Ok(None);
            }
            let value = flat.value(start, |symbol| trs.defines(symbol), &patterns.terms);
            if let Some(goal) = flat.goal.unifying(value, end, budget)? {
                new.goals.extend(new.simplified(goal, budget)?);
            }
        }
        Ok(Some(new))
    }

    /// Whether the lemmas are closed, and subsume the goals.
    pub(crate) fn follows_from(
        &self,
        lemmas: &[Lemma],
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let mut goals = self.goals.clone();
        for Lemma { goal, call, .. } in lemmas {
            if !goal.calls.get(*call).is_some_and(Call::is_demanded) {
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

    /// For a call that is demanded, each solution of the goal gives a cheaper one of some case.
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
        call.symbol().and_then(|symbol| self.clauses.get(symbol)).map_or(&[], Vec::as_slice)
    }

    /// Evaluates the calls that a rule matches as they stand, and gives equal calls one result.
    /// Neither loses a solution or makes it dearer. Gives nothing if there is none.
    fn simplified(&self, mut goal: Goal, budget: &mut Budget) -> Result<Option<Goal>, Limit> {
        for _ in 0..MOST_EVALUATED {
            budget.spend(2 * goal.calls.len())?;
            let twins = goal.calls.iter().enumerate().find_map(|(later, call)| {
                let is_twin = |other: &Call| other.0[0] == call.0[0] && other.left() == call.left();
                Some((goal.calls[..later].iter().position(is_twin)?, later))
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
        let mut bindings = Vec::new();
        goal.calls.iter().enumerate().find_map(|(at, call)| {
            let clause = self.clauses_for(call).iter().find(|clause| {
                bindings.clear();
                matches(clause.head.left(), &call.0, &mut bindings)
            });
            Some((at, clause?))
        })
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

fn clauses(
    trs: &Trs,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<Option<IdVec<SymbolId, Vec<Clause>>>, Limit> {
    let mut clauses: IdVec<SymbolId, Vec<Clause>> = IdVec::default();
    for (_, rule) in trs.rules() {
        let size = terms.size(rule.left()).saturating_add(terms.size(rule.right()));
        let is_defined = |&part: &TermId| terms.symbol(part).is_some_and(|f| trs.defines(f));
        if size > LARGEST_GOAL
            || !rule.is_plain()
            || terms.subterms(rule.left()).into_iter().filter(is_defined).count() > 1
        {
            return Ok(None);
        }
        budget.spend(4 * size)?;
        // The right side goes first, for it may hold the left side as a call.
        let mut flat = Flattener::default();
        let result = flat.value(rule.right(), |symbol| trs.defines(symbol), terms);
        let args = terms.args(rule.left());
        let mut head = vec![Cell::Symbol(rule.root(), args.len() as u32)];
        args.iter().for_each(|&arg| head.extend(flat.value(arg, |_| false, terms)));
        let head = Call([head, result].concat());
        let width = head.variables().map(|variable| variable.index() + 1).max().unwrap_or(0);
        for other in clauses.entry(rule.root()).iter() {
            budget.tick()?;
            if clash(head.left(), other.head.left()) {
                continue;
            }
            let theirs = other.head.shifted(width).left().to_vec();
            if Goal::default().unifying(head.left().to_vec(), theirs, budget)?.is_some() {
                return Ok(None);
            }
        }
        clauses[rule.root()].push(Clause { head, body: flat.goal });
    }
    Ok(Some(clauses))
}

/// Covers languages by patterns, in which a variable stands for terms that have no calls.
struct Patterns<'a> {
    trs: &'a Trs,
    terms: Terms,
    variables: usize,
}

impl Patterns<'_> {
    fn of(
        &mut self,
        language: &Automaton,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TermId>>, Limit> {
        let language = language.without_epsilons(budget)?;
        let uses = language.uses(budget)?;
        let mut has_calls = IdVec::filled(language.states().len(), false);
        let calls = language.transitions().iter().filter(|t| self.trs.defines(t.symbol));
        let mut pending = Vec::from_iter(calls.map(|t| t.target));
        while let Some(state) = pending.pop() {
            budget.tick()?;
            if !std::mem::replace(&mut has_calls[state], true) {
                let users = uses.of(state).iter();
                pending.extend(users.map(|usage| language.transitions[usage.transition].target));
            }
        }
        let mut all = Vec::new();
        for state in language.finals() {
            match self.of_state(&language, &has_calls, state, 0, budget)? {
                Some(some) if all.len() + some.len() <= MOST_PATTERNS => all.extend(some),
                _ => return Ok(None),
            }
        }
        Ok(all.iter().all(|&term| self.terms.size(term) <= LARGEST_GOAL).then_some(all))
    }

    fn of_state(
        &mut self,
        language: &Automaton,
        has_calls: &IdVec<StateId, bool>,
        state: StateId,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TermId>>, Limit> {
        budget.spend(1 + language.transitions().len() / 8)?;
        let builders = || language.transitions().iter().filter(|t| t.target == state);
        if depth > 0 && !has_calls[state] && builders().count() > 1 {
            self.variables += 1;
            return Ok(Some(vec![self.terms.variable(VariableId::new(self.variables))]));
        }
        if depth > MOST_PATTERNS {
            return Ok(None);
        }
        let mut all = Vec::new();
        for transition in builders() {
            let mut args = Vec::new();
            for &arg in &transition.args {
                match self.of_state(language, has_calls, arg, depth + 1, budget)? {
                    Some(patterns) => args.push(patterns),
                    None => return Ok(None),
                }
            }
            if count_choices(&args) > MOST_PATTERNS - all.len() {
                return Ok(None);
            }
            for_each_choice(&args, |args| {
                all.push(self.terms.apply(transition.symbol, args));
                budget.tick()
            })?;
        }
        Ok(Some(all))
    }
}
