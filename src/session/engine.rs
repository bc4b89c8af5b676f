//! The completion that a workspace describes, built by performing its operations.

use std::sync::Arc;

use super::change::{End, EquationName, Operation, Start};
use super::workspace::{Version, Workspace};
use crate::analysis::Problem;
use crate::automaton::Automaton;
use crate::completion::{Abstraction, Completion, RestoreError, Stop, Values};
use crate::id::IdVec;
use crate::report::failure::Outcome;
use crate::report::fault::StateFault;
use crate::report::product::Checkpoint;
pub(super) use crate::report::product::Engine;
use crate::term::{Approximation, Signature, Terms};
use crate::{Budget, Limit};

/// A checkpoint copies the smaller tables. So their number times the size is kept below this.
const CHECKPOINT_ROOM: usize = 12_000_000;
const MOST_CHECKPOINTS: usize = 32;

impl Workspace {
    pub(super) fn start_terms(&self, signature: &Signature) -> Outcome<Arc<Automaton>> {
        match &self.start {
            Some(Start::Language(_, automaton)) => Ok(Arc::clone(automaton)),
            Some(Start::Basic) => Ok(Arc::new(self.basic_terms(signature))),
            None => Err(StateFault::NoStartTerms.into()),
        }
    }

    /// An automaton with the named states of the start terms. For `@basic` it has nothing else.
    pub(super) fn named_states(&self, signature: &Signature) -> Option<Arc<Automaton>> {
        Some(match self.start.as_ref()? {
            Start::Language(_, automaton) => Arc::clone(automaton),
            Start::Basic => Arc::new(Automaton::basic(signature, &[], &self.trs())),
        })
    }

    pub(super) fn problem(&self, signature: &Signature, terms: &Terms) -> Outcome<Problem> {
        let start = self.start_terms(signature)?;
        let lemmas = match self.interpreter.as_ref().filter(|_| self.is_ocaml()) {
            Some(interpreter) => interpreter.statements().into(),
            None => self.lemmas.iter().map(|it| it.statement.clone()).collect(),
        };
        Ok(Problem {
            start,
            lemmas,
            ..Problem::new(terms, &self.trs(), Automaton::default(), self.strategy)
        })
    }

    fn approximation(&self) -> (Values, Abstraction) {
        self.choice.as_ref().map_or((self.values, Abstraction::None), |choice| {
            (choice.values, choice.abstraction.clone())
        })
    }
}

impl Engine {
    pub(super) fn build(
        workspace: &Workspace,
        signature: &Signature,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Outcome<Self> {
        let (problem, (values, abstraction)) =
            (workspace.problem(signature, terms)?, workspace.approximation());
        let completion = Completion::begin(
            Arc::clone(&problem.program),
            &problem.start,
            problem.strategy,
            values,
            abstraction,
            budget,
        )?;
        let mut engine = Self::new(problem, completion, IdVec::default());
        engine.catch_up(workspace, terms, budget).map(|()| engine)
    }

    /// Adds a checkpoint for the workspace's `version`, and drops the oldest if there are too many.
    pub(super) fn checkpoint(&mut self, version: Version) {
        let most =
            (CHECKPOINT_ROOM / self.completion.checkpoint_size().max(1)).clamp(1, MOST_CHECKPOINTS);
        while self.checkpoints.len() >= most {
            self.checkpoints.remove(0);
            self.completion.forget_oldest_checkpoint();
        }
        let step = (!self.completion.is_within_step()).then(|| self.completion.step_count());
        self.checkpoints.push(Checkpoint { version, equations: self.equations.len(), step });
        self.completion.checkpoint();
    }

    /// Returns to the newest checkpoint, and gives its version.
    pub(super) fn roll_back(&mut self) -> Option<Version> {
        let Checkpoint { version, equations, .. } = self.checkpoints.pop()?;
        self.completion.roll_back();
        self.equations.truncate(equations);
        Some(version)
    }

    /// Finishes step 0, and performs the workspace's operations.
    fn catch_up(&mut self, workspace: &Workspace, terms: &Terms, budget: &mut Budget) -> Outcome {
        let restored = workspace.operations.iter().rposition(Operation::is_restore);
        if restored.is_none() {
            self.completion.finish(budget)?;
        }
        for (index, operation) in workspace.operations.iter().enumerate() {
            match operation {
                // A snapshot makes all that came before it needless, but for the equations.
                Operation::Restore(snapshot) if restored == Some(index) => {
                    let (values, abstraction) = workspace.approximation();
                    let (program, policy) = (
                        Arc::clone(&self.problem.program),
                        (self.problem.strategy, values, abstraction),
                    );
                    self.completion = match Completion::restore(
                        program,
                        &self.problem.start,
                        policy,
                        snapshot,
                        self.equations.len(),
                        budget,
                    ) {
                        Err(RestoreError::Limit(limit)) => return Err(limit.into()),
                        restored => restored.map_err(StateFault::Unrestorable)?,
                    };
                    self.equations.as_slice().iter().for_each(|&(_, equation)| {
                        _ = self.completion.add_approximation(terms, equation)
                    });
                    // A step that was saved unfinished, because it explodes, stays unfinished.
                    let room = 2 * self.completion.size() + 20_000;
                    match self.completion.finish(&mut budget.limits().with_size(room)) {
                        Ok(()) | Err(Limit::Size) => {}
                        Err(limit) => return Err(limit.into()),
                    }
                }
                Operation::Equation(..) => self.perform(operation, terms, budget)?,
                _ if restored.is_some_and(|restored| index < restored) => {}
                _ => self.perform(operation, terms, budget)?,
            }
        }
        Ok(())
    }

    /// Performs an operation as it was recorded.
    pub(super) fn perform(
        &mut self,
        operation: &Operation,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        match *operation {
            Operation::Equation(name, equation) => self.add_equation(name, equation, terms),
            Operation::Steps(count, end) => {
                // Even `step 0` finishes a step that was cut short, unless it is cut short itself.
                if count > 0 || matches!(end, End::Count) {
                    self.completion.try_step(count, budget)?;
                }
                self.end_steps(end, budget)?;
            }
            Operation::Resolve(index) => drop(self.completion.resolve(index, budget)?),
            Operation::Apply(None) => self.completion.apply(None, budget)?,
            Operation::Apply(Some(name)) => {
                if let Some(id) = self.equation_named(name) {
                    self.completion.apply(Some(id), budget)?;
                }
            }
            Operation::Unite(name, states) => {
                if let Some(id) = self.equation_named(name) {
                    self.completion.unite(id, states, budget)?;
                }
            }
            Operation::Restore(_) => {}
        }
        Ok(())
    }

    pub(super) fn add_equation(
        &mut self,
        name: EquationName,
        equation: Approximation,
        terms: &Terms,
    ) {
        self.completion.add_approximation(terms, equation);
        self.equations.push((name, equation));
    }

    fn end_steps(&mut self, end: End, budget: &mut Budget) -> Result<(), Limit> {
        let mut cut = match end {
            End::Fixpoint if self.completion.is_fixpoint() => {
                return self.completion.try_step(1, budget).map(drop);
            }
            // A last step that only passed known values on added nothing, and so was not counted.
            End::Fixpoint if self.completion.open_pair_count() == 0 => {
                let mut further = self.completion.clone();
                if further.try_step(1, budget)? == Stop::Fixpoint
                    && further.step_count() == self.completion.step_count()
                {
                    self.completion = further;
                }
                return Ok(());
            }
            End::Count | End::Fixpoint => return Ok(()),
            End::Ticks(ticks) => budget.limits().ending_at(ticks, Limit::Size),
            End::Size(size) => budget.limits().with_size(size),
        };
        match self.completion.step(1, &mut cut) {
            Stop::Limit(limit @ (Limit::Time | Limit::Interrupted)) => Err(limit),
            _ => Ok(()),
        }
    }

    /// Performs up to `most` steps, or runs, and gives the operation that repeats them.
    pub(super) fn steps(
        &mut self,
        most: usize,
        is_run: bool,
        size: Option<usize>,
        budget: &mut Budget,
        mut watch: impl FnMut(&Completion),
    ) -> (Stop, Operation) {
        let first = self.completion.step_count();
        loop {
            let ticks = budget.ticks();
            let stop = self.completion.step(most.min(1), budget);
            watch(&self.completion);
            let done = self.completion.step_count() - first;
            let operation = match stop {
                Stop::Steps if done < most => continue,
                Stop::Fixpoint if is_run => Operation::Steps(done, End::Fixpoint),
                Stop::Steps | Stop::Fixpoint => Operation::Steps(most, End::Count),
                Stop::Limit(Limit::Size) => {
                    Operation::Steps(done, End::Size(size.unwrap_or(usize::MAX)))
                }
                Stop::Limit(_) => Operation::Steps(done, End::Ticks(budget.ticks() - ticks)),
            };
            return (stop, operation);
        }
    }
}
