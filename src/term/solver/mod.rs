//! Rewriting with conditions and extra variables, which the paper does not have.
//!
//! With `max(X,Y) -> Y if le(X,Y) -> true`, the step from `max(o,a)` needs a derivation from
//! `le(o,a)`, whose steps may have conditions in turn. No search for those is sure to end. So the
//! solver gives what it has found, all of which is sure, and says whether that is all.
//!
//! It builds terms even to say whether one is a normal form, and so has an arena of its own.

mod closure;
mod effort;
mod instances;
mod machine;
mod shared;
mod smallest;
mod steps;
mod table;
#[cfg(test)]
mod tests;
mod trail;

use rustc_hash::FxHashMap;

pub(super) use self::effort::Effort;
use self::machine::{Machine, Want};
use self::shared::Shared;
use self::table::{Answer, Goal, GoalId};
use super::{
    Direction, Evidence, Fold, Instance, InstanceId, Move, RuleId, Strategy, TermId, Terms, Trs,
};
use crate::{Budget, Limit};

/// What is asked of a term.
#[derive(Clone, Copy)]
pub(super) enum Ask {
    /// The steps of the strategy.
    Steps,
    /// The steps of one rule at the root, whatever the arguments are. If its right side has extra
    /// variables, the contractum may be named.
    Rule(RuleId, Option<TermId>),
}

/// A step that is sure.
pub(super) struct Found {
    pub rule: RuleId,
    pub to: Move,
    pub contractum: TermId,
    /// The whole term after the step, in the solver's arena.
    whole: TermId,
    solution: InstanceId,
}

/// Evidence that is being gathered, with the instance that it has for each solution.
#[derive(Default)]
pub(super) struct Gathered {
    pub evidence: Evidence,
    ids: FxHashMap<InstanceId, InstanceId>,
}

pub(super) struct Solver {
    machine: Machine,
    imported: Fold<TermId>,
    exported: Fold<TermId>,
}

impl Solver {
    pub(super) fn new(trs: &Trs, strategy: Strategy, terms: &Terms) -> Self {
        let (mut own, mut imported) = (Terms::default(), Fold::default());
        let rules = trs.imported(terms, &mut own, &mut imported);
        let shared = Shared::new(own, rules, strategy);
        Self { machine: Machine::new(shared), imported, exported: Fold::default() }
    }

    pub(super) fn is_normal(
        &mut self,
        term: TermId,
        effort: Effort,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let own = self.import(term, terms, budget)?;
        if self.machine.shared.is_data(own) {
            return Ok(true);
        }
        let goal = self.machine.shared.table.id(Goal::Reducible(own));
        self.machine.solve(goal, terms.size(term), (Want::One, effort), budget)?;
        Ok(self.first_answer(goal)?.is_none())
    }

    /// Whether there is a step.
    pub(super) fn has_step(
        &mut self,
        (term, ask): (TermId, Ask),
        effort: Effort,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let goal = self.solve((term, ask), (Want::One, effort), terms, budget)?;
        Ok(self.first_answer(goal)?.is_some())
    }

    /// The first step that is sure, or none if there surely is none.
    pub(super) fn first_step(
        &mut self,
        (term, ask): (TermId, Ask),
        effort: Effort,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Found>, Limit> {
        let goal = self.solve((term, ask), (Want::One, effort), terms, budget)?;
        self.first_answer(goal)?.map(|answer| self.found(answer, terms, budget)).transpose()
    }

    /// A sure step to each of some terms, with the term, and whether no step leads to another.
    pub(super) fn steps(
        &mut self,
        (term, ask): (TermId, Ask),
        effort: Effort,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(Vec<(Found, TermId)>, bool), Limit> {
        let goal = self.solve((term, ask), (Want::All, effort), terms, budget)?;
        let mut steps = Vec::new();
        for answer in self.machine.shared.table.answers(goal).to_vec() {
            let found = self.found(answer, terms, budget)?;
            let whole =
                terms.import_with(&self.machine.shared.terms, found.whole, &mut self.exported);
            steps.push((found, whole));
        }
        Ok((steps, self.machine.shared.table.is_complete(goal)))
    }

    /// Adds the instance of a step to the evidence, after all that it rests on.
    pub(super) fn gather(
        &mut self,
        step: &Found,
        Gathered { evidence, ids }: &mut Gathered,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<InstanceId, Limit> {
        let Shared { trails, terms: own, .. } = &self.machine.shared;
        let mut pending = vec![(step.solution, None)];
        while let Some((id, paths)) = pending.pop() {
            let solution = trails.solution(id);
            budget.spend(solution.substitution.len())?;
            if ids.contains_key(&id) {
                continue;
            }
            let Some(mut paths) = paths else {
                let paths = solution.trails.iter().map(|&trail| trails.path(trail, budget));
                let paths = paths.collect::<Result<Vec<_>, _>>()?;
                let used = Vec::from_iter(paths.iter().flatten().map(|link| link.instance));
                pending.push((id, Some(paths)));
                pending.extend(used.into_iter().rev().map(|id| (id, None)));
                continue;
            };
            paths.iter_mut().flatten().for_each(|link| link.instance = ids[&link.instance]);
            let values = solution.substitution.iter();
            let values = values.map(|&(x, it)| (x, terms.import_with(own, it, &mut self.exported)));
            let instance = Instance { rule: solution.rule, substitution: values.collect(), paths };
            ids.insert(id, evidence.instances.push(instance));
        }
        Ok(ids[&step.solution])
    }

    fn import(
        &mut self,
        term: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<TermId, Limit> {
        let own = &mut self.machine.shared.terms;
        let (before, term) = (own.len(), own.import_with(terms, term, &mut self.imported));
        budget.spend(own.len() - before)?;
        Ok(term)
    }

    fn solve(
        &mut self,
        (term, ask): (TermId, Ask),
        how: (Want, Effort),
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<GoalId, Limit> {
        let (mut size, direction) = (terms.size(term), Direction::Forwards);
        let term = self.import(term, terms, budget)?;
        let goal = match ask {
            Ask::Steps => Goal::Steps(term, direction),
            Ask::Rule(rule, wanted) => {
                let wanted = wanted.filter(|&it| terms.is_ground(it));
                size = size.max(wanted.map_or(0, |it| terms.size(it)));
                let wanted = wanted.map(|it| self.import(it, terms, budget)).transpose()?;
                Goal::Instances { rule, term, direction, wanted }
            }
        };
        let goal = self.machine.shared.table.id(goal);
        self.machine.solve(goal, size, how, budget)?;
        Ok(goal)
    }

    fn first_answer(&self, goal: GoalId) -> Result<Option<Answer>, Limit> {
        let table = &self.machine.shared.table;
        match table.answers(goal).first() {
            None if !table.is_complete(goal) => Err(Limit::Undecided),
            first => Ok(first.copied()),
        }
    }

    fn found(
        &mut self,
        answer: Answer,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Found, Limit> {
        let Shared { trails, terms: own, .. } = &self.machine.shared;
        let link = trails.path(answer.trail, budget)?.pop().expect("a step has one link");
        let contractum = link.to.down.iter().fold(answer.term, |it, &at| own.args(it)[at as usize]);
        Ok(Found {
            rule: trails.solution(link.instance).rule,
            to: link.to,
            contractum: terms.import_with(own, contractum, &mut self.exported),
            whole: answer.term,
            solution: link.instance,
        })
    }
}
