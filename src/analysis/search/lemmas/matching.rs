//! Where lemmas apply: their calls are matched with those of a goal, in which equal values are one.

use rustc_hash::FxHashSet;

use super::prover::{Prover, Way};
use super::triggers::Trigger;
use crate::id::Id;
use crate::kernel::theory::{Cell, Function, Goal, Measure, Node, Program, Step};
use crate::term::{Head, TermId};
use crate::{Budget, Limit};

/// Lemmas bring no more calls into a goal than this, and match no more often at once.
const MOST_CALLS: usize = 60;
const MOST_MATCHES: usize = 24;

type Bindings = Vec<Option<Node>>;

/// The ways to extend some bindings so that a pattern is a node. With no node, any will do.
fn matches(
    pattern: TermId,
    node: Option<Node>,
    mut bindings: Bindings,
    goal: &Goal,
    program: &Program,
    work: &mut usize,
) -> Vec<(Bindings, Node)> {
    let (terms, node) = (&program.terms, node.map(|it| goal.find(it)));
    *work += 1;
    let symbol = match terms.head(pattern) {
        Head::Symbol(symbol) => symbol,
        Head::Variable(variable) => {
            let fits = node.filter(|&it| {
                *bindings[variable.index()].get_or_insert(it) == it && goal.is_value(it, program)
            });
            return Vec::from_iter(fits.map(|node| (bindings, node)));
        }
    };
    let mut candidates = Vec::new();
    if let Some(number) = program.numerals().and_then(|it| it.read(pattern, terms)) {
        let fits = node.filter(|&it| {
            goal.sum(it, program).is_some_and(|it| it.as_number() == Some(number.into()))
        });
        return Vec::from_iter(fits.map(|node| (bindings, node)));
    } else if program.trs.defines(symbol) {
        let function =
            program.operation(symbol).map_or(Function::Defined(symbol), Function::Arithmetic);
        let calls = goal.calls.iter().filter(|it| {
            it.function == function && !it.is_twin && node.is_none_or(|node| it.result == node)
        });
        candidates.extend(calls.map(|it| (&it.args, it.result)));
        *work += goal.calls.len() / 16;
    } else {
        let built = |node| match &goal.cells[node] {
            Cell::Built(own, args) if *own == symbol => Some((args, node)),
            _ => None,
        };
        candidates.extend(
            node.and_then(built)
                .into_iter()
                .chain(goal.cells.ids().take_while(|_| node.is_none()).filter_map(built)),
        );
    }
    let mut found = Vec::new();
    for (args, result) in candidates {
        let mut partial = vec![bindings.clone()];
        for (&part, &arg) in terms.args(pattern).iter().zip(args) {
            let longer = partial
                .into_iter()
                .take(MOST_MATCHES)
                .flat_map(|it| matches(part, Some(arg), it, goal, program, work));
            partial = longer.map(|it| it.0).collect();
        }
        found.extend(partial.into_iter().map(|it| (it, result)));
    }
    found
}

impl Prover {
    fn instances(
        &self,
        trigger: &Trigger,
        width: usize,
        goal: &Goal,
        budget: &mut Budget,
    ) -> Result<Vec<Bindings>, Limit> {
        let (mut partial, work) = (vec![vec![None; width]], &mut 0);
        for &(term, pattern) in trigger {
            let mut longer = Vec::new();
            for (bindings, node) in Vec::from_iter(
                partial
                    .into_iter()
                    .flat_map(|it| matches(term, None, it, goal, &self.program, work)),
            ) {
                match pattern.filter(|&it| !self.program.terms.is_ground(it)) {
                    Some(pattern) => longer.extend(
                        matches(pattern, Some(node), bindings, goal, &self.program, work)
                            .into_iter()
                            .map(|it| it.0),
                    ),
                    None => longer.push(bindings),
                }
            }
            longer.truncate(MOST_MATCHES);
            partial = longer;
        }
        budget.spend(*work / 2).map(|()| partial)
    }

    /// The uses of a lemma that a goal invites. A hypothesis keeps the variables that nothing binds.
    pub(super) fn uses(
        &self,
        place: usize,
        is_hypothesis: bool,
        goal: &Goal,
        budget: &mut Budget,
    ) -> Result<Vec<Step>, Limit> {
        let (lemma, (triggers, width), mut all) =
            (&self.lemmas[place], &self.triggers[place], Vec::new());
        for trigger in triggers {
            all.extend(self.instances(trigger, *width, goal, budget)?);
        }
        match lemma.measure {
            Measure::Size(variable)
                if is_hypothesis
                    && let Head::Variable(variable) = self.program.terms.head(variable) =>
            {
                let whole = goal.variables[variable.index()];
                let parts = goal.cells.ids().filter(|&it| {
                    goal.find(it) == it
                        && goal.sorts[it] == goal.sorts[whole]
                        && goal.is_part(it, whole)
                });
                let plain = Vec::from_iter(parts.map(|part| {
                    Vec::from_iter((0..*width).map(|nth| (nth == variable.index()).then_some(part)))
                }));
                all.retain(|it| it[variable.index()].is_some_and(|part| goal.is_part(part, whole)));
                all.splice(0..0, plain);
            }
            Measure::Call(term) if is_hypothesis => {
                let pattern = triggers.iter().flatten().find(|it| it.0 == term).and_then(|it| it.1);
                all.extend(self.instances(&vec![(term, pattern)], *width, goal, budget)?);
            }
            _ => {}
        }
        let step = |bindings: Bindings| {
            let node = |(nth, it): (usize, Option<Node>)| {
                Some(
                    goal.find(it.or(goal.variables.get(nth).copied().filter(|_| is_hypothesis))?)
                        .index(),
                )
            };
            Some(Step::Use(
                place,
                bindings.into_iter().enumerate().map(node).collect::<Option<_>>()?,
            ))
        };
        let mut steps = Vec::new();
        all.into_iter()
            .filter_map(step)
            .for_each(|it| steps.extend((!steps.contains(&it)).then_some(it)));
        Ok(steps)
    }

    /// Uses the lemmas wherever that needs no cases, for some rounds, and gives what is left of the goal.
    /// Unless `may_grow`, only the hypothesis brings in calls.
    pub(super) fn saturate(
        &self,
        mut goal: Goal,
        way: Way,
        (rounds, may_grow): (usize, bool),
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<Option<Goal>, Limit> {
        let live = |goal: &Goal| goal.calls.iter().filter(|it| !it.is_twin).count();
        let state = |goal: &Goal| {
            (
                live(goal),
                goal.cells.as_slice().iter().filter(|it| matches!(it, Cell::Free { .. })).count(),
                goal.aparts.len(),
                goal.bounds.clone(),
                goal.members.clone(),
            )
        };
        let (mut tried, most) = (FxHashSet::default(), live(&goal) + MOST_CALLS);
        for _ in 0..rounds {
            let (before, mut invited) = (steps.len(), Vec::new());
            for place in way.hypothesis.into_iter().chain(self.usable.iter().rev().copied()) {
                let is_hypothesis = way.hypothesis == Some(place);
                invited.extend(
                    self.uses(place, is_hypothesis, &goal, budget)?
                        .into_iter()
                        .map(|it| (it, is_hypothesis)),
                );
            }
            for (step, is_hypothesis) in invited {
                let Step::Use(place, nodes) = &step else { continue };
                let key =
                    (*place, Vec::from_iter(nodes.iter().map(|&it| goal.find(Node::new(it)))));
                if live(&goal) > most || !tried.insert(key.clone()) {
                    continue;
                }
                let Some(cases) = self.context(way).step(goal.clone(), &step, budget)? else {
                    continue;
                };
                match <[_; 1]>::try_from(Vec::from_iter(cases.into_iter().flatten())) {
                    Err(none) if none.is_empty() => {
                        steps.push(step);
                        return Ok(None);
                    }
                    Ok([next])
                        if state(&next) != state(&goal)
                            && (may_grow || is_hypothesis || live(&next) <= live(&goal)) =>
                    {
                        goal = next;
                        steps.push(step);
                    }
                    Ok(_) => {}
                    // Its premises may be known later.
                    Err(_) => _ = tried.remove(&key),
                }
            }
            if steps.len() == before {
                break;
            }
        }
        Ok(Some(goal))
    }
}
