//! The search for lemmas that are closed under the rules, where no regular set is.
//!
//! To refute a goal, assume it, and refute each case of one of its calls. A case that an assumed
//! goal subsumes is done: that is the induction hypothesis. Or refute a part of the goal alone, which
//! is a more general lemma. The depth of cases grows from one try to the next.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::id::IdVec;
use crate::kernel::{Call, Conjecture, Goal, Lemma};
use crate::{Budget, Limit};

/// The deepest nesting of cases. Each level multiplies the work, so few searches come near it.
const DEEPEST: usize = 24;

#[derive(Clone, Copy, PartialEq)]
enum GoalStatus {
    Refuted,
    /// It seems to have a solution, so more depth would not help.
    Solvable,
    Open,
}

pub(super) struct Prover {
    pub conjecture: Conjecture,
    /// How deep cases may nest in the present try.
    pub depth: usize,
    /// The goals that are being refuted, and those that were refuted on the way.
    lemmas: Vec<Lemma>,
    /// The places in `lemmas` of those that are being refuted.
    unfinished: Vec<usize>,
    /// The places of the induction hypotheses: the lemmas that subsumed a goal while unfinished.
    used: Vec<usize>,
    solvable: FxHashSet<Goal>,
    /// The depth at which a goal was last left open. Under other lemmas it might not be, but to
    /// try again costs far more than it finds.
    open: FxHashMap<Goal, usize>,
}

impl Prover {
    pub(super) fn new(conjecture: Conjecture) -> Self {
        let (lemmas, unfinished, used, solvable, open) = Default::default();
        Self { conjecture, depth: 1, lemmas, unfinished, used, solvable, open }
    }

    /// Lemmas for the conjecture, unless there is no hope of any. After a limit, it begins the
    /// present try again, with what it has learnt.
    pub(super) fn prove(&mut self, budget: &mut Budget) -> Result<Option<Vec<Lemma>>, Limit> {
        while self.depth <= DEEPEST {
            self.lemmas.clear();
            self.unfinished.clear();
            self.used.clear();
            match self.refute_all(self.conjecture.goals.clone(), self.depth, budget)? {
                GoalStatus::Refuted => return Ok(Some(std::mem::take(&mut self.lemmas))),
                GoalStatus::Solvable => break,
                GoalStatus::Open => self.depth += 1,
            }
        }
        Ok(None)
    }

    /// Marks those of the lemmas just found that were proved by induction, and not only by cases.
    pub(super) fn mark_hypotheses(&self, lemmas: &mut [Lemma]) {
        lemmas
            .iter_mut()
            .enumerate()
            .for_each(|(place, it)| it.is_hypothesis = self.used.contains(&place));
    }

    fn refute_all(
        &mut self,
        goals: Vec<Goal>,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<GoalStatus, Limit> {
        let mut goals = Vec::from_iter(goals.into_iter().map(without_idle_calls));
        // Small cases fail or close soonest, and their lemmas may serve the others.
        goals.sort_by_key(Goal::size);
        for goal in goals {
            match self.refute(goal, depth, budget)? {
                GoalStatus::Refuted => {}
                failed => return Ok(failed),
            }
        }
        Ok(GoalStatus::Refuted)
    }

    /// Adds lemmas that subsume the goal, or leaves them as they were.
    fn refute(
        &mut self,
        goal: Goal,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<GoalStatus, Limit> {
        budget.spend(4 + goal.size() / 4)?;
        if !goal.calls.iter().any(Call::is_demanded) || self.solvable.contains(&goal) {
            return Ok(GoalStatus::Solvable);
        }
        for (place, lemma) in self.lemmas.iter().enumerate() {
            if lemma.goal.subsumes(&goal, budget)? {
                self.used.extend(self.unfinished.contains(&place).then_some(place));
                return Ok(GoalStatus::Refuted);
            }
        }
        if depth <= self.open.get(&goal).copied().unwrap_or(0) {
            return Ok(GoalStatus::Open);
        }
        let outcome = self.refute_anew(&goal, depth, budget)?;
        match outcome {
            GoalStatus::Refuted => {}
            GoalStatus::Solvable => _ = self.solvable.insert(goal),
            GoalStatus::Open => _ = self.open.insert(goal, depth),
        }
        // A goal takes the room of some transitions.
        budget.hold(8 * (self.solvable.len() + self.open.len()))?;
        Ok(outcome)
    }

    fn refute_anew(
        &mut self,
        goal: &Goal,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<GoalStatus, Limit> {
        let parts = independent_parts(goal);
        if parts.len() > 1 {
            let mut outcome = GoalStatus::Solvable;
            for part in parts {
                match self.refute(part, depth, budget)? {
                    GoalStatus::Refuted => return Ok(GoalStatus::Refuted),
                    GoalStatus::Open => outcome = GoalStatus::Open,
                    GoalStatus::Solvable => {}
                }
            }
            return Ok(outcome);
        }
        for part in generalisations(goal) {
            if self.refute(part, depth, budget)? == GoalStatus::Refuted {
                return Ok(GoalStatus::Refuted);
            }
        }
        let mut choices = Vec::new();
        for call in
            (0..goal.calls.len()).filter(|&call| self.conjecture.has_cases(&goal.calls[call]))
        {
            match self.conjecture.cases(goal, call, budget) {
                Err(Limit::Size) => {}
                cases => choices.push((call, cases?)),
            }
        }
        choices.sort_by_key(|(_, cases)| cases.len());
        let (before, used) = (self.lemmas.len(), self.used.len());
        for (call, cases) in choices {
            self.lemmas.push(Lemma { goal: goal.clone(), call, is_hypothesis: false });
            self.unfinished.push(before);
            let outcome = self.refute_all(cases, depth - 1, budget)?;
            self.unfinished.pop();
            if outcome != GoalStatus::Refuted {
                self.lemmas.truncate(before);
                self.used.truncate(used);
            }
            if outcome != GoalStatus::Open {
                return Ok(outcome);
            }
        }
        Ok(GoalStatus::Open)
    }
}

/// Leaves out the calls whose results nothing reads.
fn without_idle_calls(mut goal: Goal) -> Goal {
    loop {
        let mut counts = IdVec::filled(goal.width(), 0);
        goal.calls.iter().flat_map(Call::variables).for_each(|variable| counts[variable] += 1);
        let before = goal.calls.len();
        goal.calls.retain(|call| {
            call.is_demanded() || call.variables().last().is_some_and(|v| counts[v] > 1)
        });
        if goal.calls.len() == before {
            return goal.renumbered();
        }
    }
}

/// The parts that share no variable.
fn independent_parts(goal: &Goal) -> Vec<Goal> {
    let (mut rest, mut parts) = (goal.calls.clone(), Vec::new());
    while let Some(first) = rest.first() {
        let mut is_inside = IdVec::filled(goal.width(), false);
        first.variables().for_each(|variable| is_inside[variable] = true);
        while let Some(call) = rest.iter().find(|call| {
            call.variables().any(|v| is_inside[v]) && !call.variables().all(|v| is_inside[v])
        }) {
            call.variables().for_each(|variable| is_inside[variable] = true);
        }
        let mut calls = vec![rest.remove(0)];
        calls.extend(rest.extract_if(.., |call| call.variables().any(|v| is_inside[v])));
        parts.push(Goal { calls }.renumbered());
    }
    parts
}

/// Smaller goals that are worth a try: each demanded call alone, and with the calls that feed it.
fn generalisations(goal: &Goal) -> Vec<Goal> {
    let mut parts = Vec::new();
    for demanded in goal.calls.iter().filter(|call| call.is_demanded()) {
        let calls = goal.calls.iter().filter(|&call| call == demanded || !call.is_demanded());
        parts.push(Goal { calls: vec![demanded.clone()] }.renumbered());
        parts.push(without_idle_calls(Goal { calls: calls.cloned().collect() }));
    }
    parts.retain(|part| part.calls.len() < goal.calls.len());
    parts.sort_by_key(|part| part.calls.len());
    parts
}
