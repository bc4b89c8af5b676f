//! The search for the steps that refute a goal.
//!
//! A goal is split on its conditions, and then lemmas are used on it. If that leaves it open, it is split
//! further, and at last it is made into a conjecture, which is proved by induction in the same way.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::testing::Tester;
use super::triggers::{Trigger, triggers};
use crate::automaton::Automaton;
use crate::id::Id;
use crate::kernel::theory::{
    Cell, Context, Function, Goal, Lemma, Measure, Node, Program, Rank, Statement, Step,
};
use crate::term::{SymbolId, VariableId};
use crate::{Budget, Limit};

/// A path through a proof is split on so many conditions at most.
const CONDITIONS: usize = 14;
/// The rounds in which lemmas are used on a goal.
const ROUNDS: usize = 4;
/// The effort for one induction with no further lemmas. Each level of those has four times more.
pub(super) const INDUCTION_TICKS: u64 = 120_000;

/// What a goal may still be given.
#[derive(Clone, Copy)]
pub(super) struct Way {
    /// The lemmas that are being proved, from one place up to another, and the one to use as a hypothesis.
    pub unproved: (usize, usize),
    pub hypothesis: Option<usize>,
    pub conditions: usize,
    /// The splits that are no conditions, and the depth of lemmas within lemmas.
    pub splits: usize,
    pub level: usize,
    /// Whether all conditions so far were firm.
    pub is_firm: bool,
}

impl Way {
    pub(super) fn new(splits: usize, level: usize) -> Self {
        Self {
            unproved: (0, 0),
            hypothesis: None,
            conditions: CONDITIONS,
            splits,
            level,
            is_firm: true,
        }
    }
}

pub(super) struct Prover {
    pub program: Program,
    pub tester: Tester,
    /// All that was tried, and for each its triggers and the number of its variables.
    pub lemmas: Vec<Lemma>,
    pub triggers: Vec<(Vec<Trigger>, usize)>,
    /// The places of those that are proved, each after all that it uses, and of those that goals are given.
    pub proved: Vec<usize>,
    pub usable: Vec<usize>,
    under_way: Vec<Statement>,
    /// The level at which a statement was last left open, with how many lemmas were proved by then.
    open: FxHashMap<Statement, (usize, usize)>,
    /// The last goal at which the induction for the question itself was stuck.
    pub stuck: Option<Statement>,
    /// The user's lemma that is being proved, in the place of the question.
    pub target: Option<Statement>,
    /// Each induction may take two to this power times the usual effort.
    pub patience: usize,
    /// The automaton that the classes of values come from.
    pub classes: Arc<Automaton>,
    pub is_tidy: bool,
}

impl Prover {
    pub(super) fn new(
        mut program: Program,
        classes: Arc<Automaton>,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (lemmas, triggers, proved, usable, under_way, open, stuck) = Default::default();
        Ok(Self {
            tester: Tester::new(&mut program, budget)?,
            program,
            lemmas,
            triggers,
            proved,
            usable,
            under_way,
            open,
            stuck,
            target: None,
            patience: 0,
            classes,
            is_tidy: false,
        })
    }

    pub(super) fn context(&self, way: Way) -> Context<'_> {
        Context { program: &self.program, lemmas: &self.lemmas, unproved: way.unproved }
    }

    /// Whether a function is one by which a recursion is entered. Lemmas speak of those, and not of helpers.
    pub(super) fn is_entry(&self, symbol: SymbolId) -> bool {
        self.program
            .definitions
            .get(&symbol)
            .is_some_and(|it| it.is_recursive && it.callers.len() > 1 && !it.is_choice)
    }

    pub(super) fn add(&mut self, statement: Statement, both_ways: bool) -> usize {
        self.triggers.push((
            triggers(&statement, both_ways, &self.program),
            statement.width(&self.program.terms),
        ));
        self.lemmas.push(Lemma::new(statement));
        self.lemmas.len() - 1
    }

    /// The goals of the question or the target, after the steps that lead to them.
    pub(super) fn goals(
        &self,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Goal>>, Limit> {
        let Some(target) = &self.target else { return self.program.goals(budget).map(Some) };
        Ok(match self.program.open(&Lemma::new(target.clone()), budget)? {
            Some(Some(goal)) if !goal.wanted.is_empty() => {
                steps.push(Step::Conclude);
                let cases = self.context(Way::new(0, 0)).step(goal, &Step::Conclude, budget)?;
                cases.map(|it| it.into_iter().flatten().collect())
            }
            goal => goal.map(Vec::from_iter),
        })
    }

    /// The steps that refute the question.
    pub(super) fn question(
        &mut self,
        level: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Step>>, Limit> {
        self.under_way.clear();
        let mut steps = Vec::new();
        let Some(goals) = self.goals(&mut steps, budget)? else { return Ok(None) };
        let way = Way { conditions: 4 * CONDITIONS, ..Way::new(0, level) };
        Ok(self.refute_all(goals.into_iter().map(Some), way, &mut steps, budget)?.then_some(steps))
    }

    /// The place of a statement that is proved.
    pub(super) fn place_of(&self, statement: &Statement) -> Option<usize> {
        self.proved.iter().copied().find(|&it| self.lemmas[it].statement == *statement)
    }

    /// Proves a statement, with lemmas within lemmas so deep, and keeps it.
    pub(super) fn prove(
        &mut self,
        statement: &Statement,
        level: usize,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        if self.place_of(statement).is_some() {
            return Ok(true);
        }
        let is_hopeless = self
            .open
            .get(statement)
            .is_some_and(|&(tried, known)| tried >= level && known == self.proved.len());
        if is_hopeless && self.patience == 0 || self.under_way.contains(statement) {
            return Ok(false);
        }
        let (place, depth) = (self.add(statement.clone(), true), self.under_way.len());
        self.under_way.push(statement.clone());
        let passes = [(0, 0), (2, 0), (0, level), (1, level)];
        let is_proved = self.induct(place, &passes[..if level == 0 { 2 } else { 4 }], budget);
        self.under_way.truncate(depth);
        if is_proved? {
            self.proved.push(place);
            self.usable.push(place);
            return Ok(true);
        }
        self.open.insert(statement.clone(), (level, self.proved.len()));
        Ok(false)
    }

    /// Tries each measure with each number of splits and level in turn.
    pub(super) fn induct(
        &mut self,
        place: usize,
        passes: &[(usize, usize)],
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let (measures, patience) = (self.measures(place), std::mem::take(&mut self.patience));
        for &(splits, level) in passes {
            for &measure in measures.iter().skip(usize::from(splits + level > 0)) {
                self.lemmas[place].measure = measure;
                let way = Way {
                    unproved: (place, place + 1),
                    hypothesis: (measure != Measure::None).then_some(place),
                    conditions: CONDITIONS + 8 * patience,
                    ..Way::new(splits, level)
                };
                let ticks = INDUCTION_TICKS << (2 * level + splits.min(1) + patience);
                if let Some(Some(steps)) =
                    budget.attempt(ticks, |budget| self.by_measure(place, way, budget))?
                {
                    self.lemmas[place].steps = steps;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn measures(&mut self, place: usize) -> Vec<Measure> {
        let (statement, width) = (&self.lemmas[place].statement, self.triggers[place].1);
        let variables = Vec::from_iter(
            (0..width).map(|nth| Measure::Size(self.program.terms.variable(VariableId::new(nth)))),
        );
        let (terms, mut seen) = (&self.program.terms, FxHashSet::default());
        let is_on_data = |&it: &_| {
            terms.symbol(it).is_some_and(|root| {
                self.program.definitions.get(&root).is_some_and(|it| it.is_recursive)
            }) && terms.args(it).iter().any(|&arg| terms.symbol(arg).is_none())
        };
        let calls = statement
            .parts()
            .flat_map(|it| terms.subterms(it))
            .filter(|&it| seen.insert(it))
            .filter(is_on_data);
        [Measure::None]
            .into_iter()
            .chain(variables)
            .chain(calls.map(Measure::Call).take(4))
            .collect()
    }

    pub(super) fn by_measure(
        &mut self,
        place: usize,
        way: Way,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Step>>, Limit> {
        let (mut steps, measure) = (Vec::new(), self.lemmas[place].measure);
        let Some(goal) = self.program.open(&self.lemmas[place], budget)? else { return Ok(None) };
        let mut goals = vec![goal];
        if let Some(goal) = goals[0].take_if(|it| !it.wanted.is_empty()) {
            let Some(cases) = self.context(way).step(goal, &Step::Conclude, budget)? else {
                return Ok(None);
            };
            steps.push(Step::Conclude);
            goals = cases;
        }
        for goal in goals.into_iter().flatten() {
            let mut blocked = self.blocked(&goal).into_iter();
            let first = match measure {
                Measure::None => None,
                Measure::Size(variable) => {
                    let node = goal
                        .find(goal.variables[self.program.terms.variables([variable])[0].index()]);
                    let call = blocked.find(|it| it.1 == node).map(|it| it.0);
                    if self.program.is_integer(goal.sorts[node])
                        || call.is_none() && !matches!(goal.cells[node], Cell::Built(..))
                    {
                        return Ok(None);
                    }
                    call
                }
                Measure::Call(_) => {
                    let is_unfolded = goal.calls.iter().any(|it| it.rank == Rank::Below && matches!(it.function, Function::Defined(symbol) if self.is_entry(symbol)));
                    blocked
                        .map(|it| it.0)
                        .find(|&it| goal.calls[it].rank > Rank::Other && !is_unfolded)
                }
            };
            let is_refuted = match first {
                Some(call) => self.split(goal, Step::Cases(call), way, &mut steps, budget)?,
                None => self.refute(goal, way, &mut steps, budget)?,
            };
            if !is_refuted {
                return Ok(None);
            }
        }
        Ok(Some(steps))
    }

    /// Each open call of a function, with the free value whose constructor it waits for.
    pub(super) fn blocked(&self, goal: &Goal) -> Vec<(usize, Node)> {
        let (program, mut found) = (&self.program, Vec::new());
        for (place, call) in goal.calls.iter().enumerate().filter(|it| it.1.is_open) {
            let Function::Defined(symbol) = call.function else { continue };
            let lefts = goal
                .cases(place, program)
                .into_iter()
                .map(|nth| program.definitions[&symbol].clauses[nth].left);
            let mut pending = Vec::from_iter(lefts.flat_map(|left| {
                program.terms.args(left).iter().copied().zip(call.args.iter().copied())
            }));
            pending.reverse();
            while let Some((pattern, node)) = pending.pop() {
                match goal.cell(node) {
                    _ if program.terms.symbol(pattern).is_none() => {}
                    Cell::Built(_, args) => pending.extend(
                        program.terms.args(pattern).iter().copied().zip(args.iter().copied()).rev(),
                    ),
                    _ => {
                        found.push((place, goal.find(node)));
                        break;
                    }
                }
            }
        }
        found
    }

    /// Whether anything depends on the value of a call.
    pub(super) fn is_needed(goal: &Goal, place: usize) -> bool {
        let result = goal.find(goal.calls[place].result);
        let is_read = |args: &[Node]| args.iter().any(|&it| goal.find(it) == result);
        !matches!(goal.cells[result], Cell::Free { .. })
            || matches!(goal.calls[place].function, Function::Arithmetic(_))
            || goal.calls.iter().enumerate().any(|(other, it)| {
                is_read(&it.args) || other != place && it.result == result && it.is_open
            })
            || goal
                .cells
                .as_slice()
                .iter()
                .any(|it| matches!(it, Cell::Built(_, args) if is_read(args)))
            || goal.aparts.iter().any(|it| is_read(it))
            || goal.wanted.iter().any(|it| is_read(&it.parts()))
    }

    /// The oldest call that waits for a comparison, or for one of finitely many kinds of answer.
    pub(super) fn condition(&self, goal: &Goal, blocked: &[(usize, Node)]) -> Option<usize> {
        let (program, sorts) = (&self.program, &self.program.sorts);
        let is_answer = |node: Node| {
            let is_flat = |it: &SymbolId| {
                !sorts.profiles[it].sorts[..sorts.profiles[it].arity()].contains(&goal.sorts[node])
            };
            !goal.is_value(node, program)
                || !program.is_integer(goal.sorts[node])
                    && sorts.constructors(goal.sorts[node]).iter().all(is_flat)
        };
        let is_shallow = |place: usize| {
            goal.callers(Some(place)).all(|outer| {
                goal.callers(Some(outer))
                    .filter(|&it| goal.calls[it].function == goal.calls[outer].function)
                    .count()
                    <= 3
            })
        };
        let is_condition = |&place: &usize| match goal.calls[place].function {
            Function::Defined(symbol) => blocked.iter().any(|it| {
                it.0 == place && (is_answer(it.1) || !program.definitions[&symbol].is_recursive)
            }),
            Function::Arithmetic(_) | Function::Compare(_) | Function::Equal(_) => {
                goal.calls[place].is_open && Self::is_needed(goal, place)
            }
        };
        let all = (0..goal.calls.len()).filter(is_condition).filter(|&it| is_shallow(it));
        all.clone().find(|&it| self.is_firm(it, goal)).or_else(|| all.clone().next())
    }

    /// Whether a call is made within no recursion that was unfolded only because its result is known.
    fn is_firm(&self, place: usize, goal: &Goal) -> bool {
        !goal.callers(goal.calls[place].caller).map(|it| &goal.calls[it]).any(|it| {
            it.is_narrowed
                && matches!(it.function, Function::Defined(symbol) if self.is_entry(symbol))
        })
    }

    /// The goal as it would be without those unfoldings, to draw conjectures from.
    fn firm(&self, goal: &Goal) -> Goal {
        let mut firm = goal.clone();
        for (place, call) in firm.calls.iter_mut().enumerate() {
            let is_entry =
                matches!(call.function, Function::Defined(symbol) if self.is_entry(symbol));
            call.is_open = self.is_firm(place, goal)
                && (call.is_open || call.is_narrowed && is_entry && !call.is_twin);
        }
        firm
    }

    /// Refutes a goal by one of some conjectures, once that is proved.
    fn by_conjecture(
        &mut self,
        (goal, conjectures): (&Goal, Vec<Statement>),
        way: Way,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let last = Way { conditions: 3, level: 0, ..way };
        for conjecture in conjectures {
            if self.prove(&conjecture, way.level - 1, budget)?
                && self.refute(goal.clone(), last, steps, budget)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn refute_all(
        &mut self,
        goals: impl IntoIterator<Item = Option<Goal>>,
        way: Way,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        for goal in goals.into_iter().flatten() {
            if !self.refute(goal, way, steps, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes a step, and refutes all its cases.
    fn split(
        &mut self,
        goal: Goal,
        step: Step,
        way: Way,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let (Some(cases), before) = (self.context(way).step(goal, &step, budget)?, steps.len())
        else {
            return Ok(false);
        };
        steps.push(step);
        let is_refuted = self.refute_all(cases, way, steps, budget)?;
        steps.truncate(if is_refuted { usize::MAX } else { before });
        Ok(is_refuted)
    }

    /// Adds steps that refute the goal, or leaves them as they were.
    pub(super) fn refute(
        &mut self,
        goal: Goal,
        way: Way,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let before = steps.len();
        let is_refuted = self.search(goal, way, steps, budget)?;
        steps.truncate(if is_refuted { usize::MAX } else { before });
        Ok(is_refuted)
    }

    fn search(
        &mut self,
        goal: Goal,
        way: Way,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let Some(goal) = self.saturate(goal, way, (2, false), steps, budget)? else {
            return Ok(true);
        };
        let (blocked, before) = (self.blocked(&goal), steps.len());
        let condition = self.condition(&goal, &blocked).filter(|_| way.conditions > 0);
        let Some(saturated) = self.saturate(
            goal.clone(),
            way,
            (if condition.is_some() { 1 } else { ROUNDS }, true),
            steps,
            budget,
        )?
        else {
            return Ok(true);
        };
        steps.truncate(before);
        let fewer = Way { conditions: way.conditions.saturating_sub(1), ..way };
        if let Some(call) = condition {
            let is_last_firm = way.level > 0 && way.is_firm && !self.is_firm(call, &goal);
            if is_last_firm {
                let firm = self.firm(&goal);
                let conjectures = self.conjectures(&firm, &firm, budget)?;
                if self.by_conjecture((&goal, conjectures), way, steps, budget)? {
                    return Ok(true);
                }
                self.note_stuck(&firm);
            }
            let conditions =
                fewer.conditions.saturating_sub(if self.is_firm(call, &goal) { 0 } else { 2 });
            let fewer = Way { is_firm: way.is_firm && !is_last_firm, conditions, ..fewer };
            return self.split(goal, Step::Cases(call), fewer, steps, budget);
        }
        if let Some(step) = self.class_to_split(&goal).filter(|_| way.conditions > 0) {
            return self.split(goal, step, fewer, steps, budget);
        }
        // The hypothesis may have a premise that is neither known nor ruled out.
        for place in way
            .hypothesis
            .into_iter()
            .filter(|&it| !self.lemmas[it].statement.premises.is_empty() && way.conditions > 0)
            .collect::<Vec<_>>()
        {
            for step in self.uses(place, true, &goal, budget)?.into_iter().take(3) {
                let is_split = self
                    .context(way)
                    .step(goal.clone(), &step, budget)?
                    .is_some_and(|it| it.iter().flatten().count() > 1);
                if is_split
                    && way.splits + way.level > 0
                    && self.split(
                        goal.clone(),
                        step,
                        Way { conditions: way.conditions.min(4) - 1, level: 0, ..way },
                        steps,
                        budget,
                    )?
                {
                    return Ok(true);
                }
            }
        }
        if way.splits > 0 {
            let mut choices = Vec::new();
            blocked.iter().for_each(|it| {
                choices.extend(choices.iter().all(|other: &(_, _)| other.1 != it.1).then_some(*it))
            });
            let is_computed = |node| goal.calls.iter().any(|it| it.is_open && it.result == node);
            choices.sort_by_key(|&(_, node)| {
                (is_computed(node), usize::MAX - blocked.iter().filter(|it| it.1 == node).count())
            });
            for (call, _) in choices.into_iter().take(if way.level > 0 { 1 } else { 3 }) {
                if self.split(
                    goal.clone(),
                    Step::Cases(call),
                    Way { splits: way.splits - 1, ..way },
                    steps,
                    budget,
                )? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        if way.level == 0 {
            return Ok(false);
        }
        let conjectures = self.conjectures(&goal, &saturated, budget)?;
        let is_refuted = self.by_conjecture((&goal, conjectures), way, steps, budget)?;
        if !is_refuted && way.is_firm {
            self.note_stuck(&goal);
        }
        Ok(is_refuted)
    }

    fn note_stuck(&mut self, goal: &Goal) {
        if self.under_way.len() == 1 || self.under_way.is_empty() && self.stuck.is_none() {
            self.stuck = self.plain_statement(goal).or(self.stuck.take());
        }
    }
}
