//! Regular sets in lemmas: those of the start and the question, and the invariants that completion finds.

use std::sync::Arc;

use super::prover::Prover;
use crate::analysis::search::solve::Method;
use crate::analysis::search::task::Task;
use crate::automaton::{Automaton, StateId};
use crate::id::Id;
use crate::kernel::Proof;
use crate::kernel::theory::{Cell, Classes, Goal, Node, Step};
use crate::term::{Terms, Trs};
use crate::{Budget, Limit};

/// The effort to make the classes of some sets, and that for one completion.
const CLASSES_TICKS: u64 = 30_000;
const COMPLETION_TICKS: u64 = 400_000;

/// The values that some states of an automaton accept.
fn values(
    automaton: &Automaton,
    trs: &Trs,
    states: impl IntoIterator<Item = StateId>,
) -> Automaton {
    let mut values = Automaton::with_states(automaton.states().len()).with_finals(states);
    for transition in automaton.transitions().iter().filter(|it| !trs.defines(it.symbol)) {
        values.add_transition(transition.symbol, &transition.args, transition.target);
    }
    values
}

impl Task<'_> {
    /// The classes that the start, the question and some more sets make, unless those are too many.
    pub(super) fn classes(
        self,
        more: Vec<Automaton>,
        budget: &mut Budget,
    ) -> Result<Arc<Automaton>, Limit> {
        let classes = budget.attempt(CLASSES_TICKS * (1 + more.len() as u64), |budget| {
            let mut all = Automaton::default();
            for language in [&self.problem.start, self.question.upper()] {
                let language = language.without_epsilons(budget)?;
                let inner = language.transitions().iter().flat_map(|it| it.args.iter().copied());
                all = all.union(&values(&language, self.problem.trs(), inner), budget)?;
            }
            more.iter().try_fold(all, |all, set| all.union(set, budget))?.determinise(budget)
        })?;
        Ok(classes.unwrap_or_default().into())
    }

    /// For each recursive function, a set that a completion has found to hold its results. The sets are
    /// only hints, for a lemma about one is proved like any other.
    pub(super) fn invariants(
        self,
        prover: &Prover,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Vec<Automaton>, Limit> {
        let own = self.given.map(|_| Method::Given);
        for method in own.into_iter().chain([Method::Shared, Method::Outlines { depth: 1 }]) {
            let sets = budget.attempt(COMPLETION_TICKS, |budget| {
                let completion =
                    self.problem.fixpoint(method, self.given, self.signature, terms, budget)?;
                let Proof::Fixpoint(found) = Proof::of(&completion, budget)? else {
                    return Ok(Vec::new());
                };
                let (automaton, mut sets) = (found.automaton.without_epsilons(budget)?, Vec::new());
                for &symbol in prover.program.definitions.keys().filter(|&&it| prover.is_entry(it))
                {
                    let calls =
                        found.automaton.transitions().iter().filter(|it| it.symbol == symbol);
                    let results = values(&automaton, self.problem.trs(), calls.map(|it| it.target));
                    sets.push(results.minimise(budget)?);
                }
                Ok(sets)
            })?;
            if let Some(sets) = sets {
                return Ok(sets);
            }
        }
        Ok(Vec::new())
    }
}

impl Prover {
    /// How many classes the values of all sorts have, beyond one for each.
    pub(super) fn class_count(&self) -> usize {
        let mut sorts = Vec::from_iter(self.program.sorts.profiles.values().map(|it| it.result()));
        sorts.sort_unstable();
        sorts.dedup();
        let count = |&it: &_| self.program.classifier.all(it).members().skip(1).count();
        sorts.iter().filter(|&&it| !self.program.is_integer(it)).map(count).sum()
    }

    /// The values whose sets say more than their sorts and their parts do.
    pub(super) fn telling_members(&self, goal: &Goal) -> Vec<Node> {
        let (program, classifier) = (&self.program, &self.program.classifier);
        let is_telling = |&node: &Node| {
            let own = goal.classes(node, program);
            match goal.cell(node) {
                Cell::Built(symbol, args) => {
                    let args = Vec::from_iter(args.iter().map(|&it| goal.classes(it, program)));
                    classifier.rows(*symbol, &args).any(|it| !own.has(it.1))
                }
                _ => {
                    !program.is_integer(goal.sorts[node])
                        && !classifier.all(goal.sorts[node]).is_within(own)
                }
            }
        };
        goal.members.iter().map(|it| goal.find(it.0)).filter(is_telling).collect()
    }

    /// A step that chooses the class of a part, where the set of a whole depends on it.
    pub(super) fn class_to_split(&self, goal: &Goal) -> Option<Step> {
        let is_open = |&it: &Node| goal.classes(it, &self.program).members().count() > 1;
        let below = |node: Node| match goal.cell(node) {
            Cell::Built(_, args) => args.iter().copied().find(is_open),
            _ => None,
        };
        let first = self.telling_members(goal).into_iter().find_map(below)?;
        let part = std::iter::successors(Some(first), |&it| below(it)).last()?;
        let class = Classes::from_iter(goal.classes(part, &self.program).members().take(1));
        Some(Step::Classes(goal.find(part).index(), class))
    }
}
