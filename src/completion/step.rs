//! The iteration, as a machine that can stop anywhere and go on.

use super::abstraction::Classifier;
use super::agenda::Task;
use super::{Completion, EquationId, Values, Work};
use crate::{Budget, Limit};

/// Why completion returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The automaton is closed under the strategy.
    Fixpoint,
    /// The steps that were asked for are done.
    Steps,
    /// A limit cut a step short. The next call finishes it.
    Limit(Limit),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Stage {
    Resolving,
    #[default]
    Settling,
    Discovering,
    Idle,
}

/// What is under way.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Job {
    #[default]
    Start,
    Step,
    OnePair,
    Apply(Option<EquationId>),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Phase {
    pub job: Job,
    pub stage: Stage,
}

impl Completion {
    /// How many steps are complete.
    pub fn step_count(&self) -> usize {
        self.marks.len().saturating_sub(1)
    }

    /// The number of stored transitions of all kinds, which the size limit bounds.
    pub fn size(&self) -> usize {
        self.product.size()
    }

    /// Whether the automaton holds every term that the strategy reaches.
    /// A step that was cut short never leaves a fixpoint.
    pub fn is_fixpoint(&self) -> bool {
        self.is_idle() && self.pairs.open.is_empty() && self.agenda.deferred.is_empty()
    }

    /// Performs steps until a fixpoint or a limit.
    pub fn run(&mut self, budget: &mut Budget) -> Stop {
        self.step(usize::MAX, budget)
    }

    /// Performs at most `count` steps. Finishing one that was cut short counts as one.
    pub fn step(&mut self, count: usize, budget: &mut Budget) -> Stop {
        self.steps(count, &mut budget.into()).unwrap_or_else(Stop::Limit)
    }

    /// Merges states by one equation, or by all, without resolving any critical pair.
    pub fn apply(
        &mut self,
        equation: Option<EquationId>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.finish(budget)?;
        self.agenda.phase = Phase { job: Job::Apply(equation), stage: Stage::Settling };
        self.finish(budget)
    }

    /// Resolves one of the open critical pairs, counted from zero, and applies no equation.
    /// Gives false if there is no such pair.
    pub fn resolve(&mut self, index: usize, budget: &mut Budget) -> Result<bool, Limit> {
        self.finish(budget)?;
        if index >= self.pairs.open.len() {
            return Ok(false);
        }
        self.resolve_open(index, &mut budget.into())?;
        self.agenda.phase = Phase { job: Job::OnePair, stage: Stage::Settling };
        self.finish(budget).map(|()| true)
    }

    /// Runs to a fixpoint, and asks `classifier` for the classes that the table lacks.
    pub(crate) fn run_with(
        &mut self,
        classifier: &mut dyn Classifier,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.steps(usize::MAX, &mut Work { budget, classifier: Some(classifier) }).map(drop)
    }

    /// Like `step`, but a limit is an error.
    pub(crate) fn try_step(&mut self, count: usize, budget: &mut Budget) -> Result<Stop, Limit> {
        self.steps(count, &mut budget.into())
    }

    /// Finishes whatever a limit cut short.
    pub(crate) fn finish(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.go_on(&mut budget.into())
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.agenda.phase.stage == Stage::Idle
    }

    fn steps(&mut self, count: usize, work: &mut Work) -> Result<Stop, Limit> {
        let last = self.step_count().saturating_add(count);
        loop {
            self.go_on(work)?;
            let has_steps = self.step_count() < last;
            if self.is_fixpoint() && !(has_steps && self.has_equation_work()) {
                return Ok(Stop::Fixpoint);
            }
            if !has_steps {
                return Ok(Stop::Steps);
            }
            work.budget.tick()?;
            self.agenda.phase = Phase { job: Job::Step, stage: Stage::Resolving };
            self.agenda.first_wave_of_step = self.agenda.wave + 1;
            self.agenda.tasks.extend(self.agenda.deferred.drain(..).map(Task::Deliver));
        }
    }

    fn go_on(&mut self, work: &mut Work) -> Result<(), Limit> {
        let job = self.agenda.phase.job;
        if !self.is_idle() {
            self.queue_for_new_equations();
        }
        if self.agenda.phase.stage == Stage::Resolving {
            while !self.pairs.open.is_empty() {
                self.resolve_open(0, work)?;
            }
            self.agenda.phase.stage = Stage::Settling;
        }
        if self.agenda.phase.stage == Stage::Settling {
            self.settle(job, work)?;
            self.recheck_open_pairs(work.budget)?;
            self.agenda.phase.stage = Stage::Discovering;
        }
        if self.agenda.phase.stage == Stage::Discovering {
            self.discover_pairs(work.budget)?;
            self.agenda.phase.stage = Stage::Idle;
            // A step that only looked for situations of the equations, and found none, is no step.
            let mark = self.mark();
            let changed = self.marks.last() != Some(&mark) || !self.is_fixpoint();
            if job == Job::Start || job == Job::Step && changed {
                self.marks.push(mark);
            }
        }
        Ok(())
    }

    /// Adds supplementary transitions and applies equations, until neither has more to do.
    fn settle(&mut self, job: Job, work: &mut Work) -> Result<(), Limit> {
        let only = match job {
            Job::Step | Job::Apply(None) if !self.equations.is_empty() => None,
            Job::Apply(Some(equation)) => Some(equation),
            _ => {
                while !self.agenda.tasks.is_empty() {
                    self.run_wave(work)?;
                }
                return Ok(());
            }
        };
        // Split values merge before each wave, so that nothing is built on one about to go.
        let eager = self.values == Values::Split && only.is_none();
        loop {
            if self.agenda.is_equating
                || self.agenda.left_in_wave == 0 && (eager || self.agenda.tasks.is_empty())
            {
                self.agenda.is_equating = true;
                let merged = self.apply_equations(only, work)?;
                self.agenda.is_equating = false;
                if !merged && self.agenda.tasks.is_empty() {
                    return Ok(());
                }
            }
            self.run_wave(work)?;
        }
    }
}
