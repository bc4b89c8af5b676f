//! The automaton as it was at an earlier step, found by performing the operations up to there.
//!
//! After `step 2`, `equation …` and `run`, step 3 is `step 2`, the equation, and `step 1`.

use std::sync::Arc;

use super::change::{End, Operation};
use super::engine::Engine;
use super::state::State;
use crate::Budget;
use crate::report::failure::Outcome;

impl State {
    /// The same as `engine_at`, in place of the current engine. That is rolled back if it has a
    /// checkpoint there, and has had nothing but steps since.
    pub(super) fn take_engine_at(
        &mut self,
        step: usize,
        budget: &mut Budget,
    ) -> Outcome<(Engine, Vec<Operation>)> {
        let way = self.current_engine().and_then(|engine| {
            let place = engine.checkpoints.iter().position(|it| it.step == Some(step))?;
            let since = self.workspace.operations_since(engine.checkpoints[place].version)?;
            let (all, is_steps) =
                (&self.workspace.operations, |it: &_| matches!(it, Operation::Steps(..)));
            let done = &all[..all.len() - since.len()];
            // Otherwise what brought it there may have done more than the step needs.
            let ends_there = matches!(done.last(), Some(Operation::Steps(1.., End::Count)));
            (ends_there && since.iter().all(is_steps)).then(|| (place, done.to_vec()))
        });
        let Some(((place, operations), engine)) =
            way.and_then(|way| Some((way, self.forget_engine()?)))
        else {
            return self.engine_at(step, budget);
        };
        let mut engine = Arc::unwrap_or_clone(engine);
        while engine.checkpoints.len() > place {
            engine.roll_back();
        }
        Ok((engine, operations))
    }

    /// The engine at the end of a step that is complete, and the operations that build it. The
    /// equations that came later are in it, and are not yet applied. Later merges by hand are not.
    pub(super) fn engine_at(
        &self,
        step: usize,
        budget: &mut Budget,
    ) -> Outcome<(Engine, Vec<Operation>)> {
        let all = &self.workspace.operations;
        // A saved automaton stands for all the operations before it, and is cut in their place.
        let (done, rest) =
            all.split_at(all.iter().rposition(Operation::is_restore).map_or(0, |at| at + 1));
        let mut beginning = self.workspace.clone();
        beginning.operations = done.to_vec();
        if let Some(Operation::Restore(snapshot)) = beginning.operations.last_mut()
            && let Some(earlier) = snapshot.at_step(step)
        {
            *snapshot = Arc::new(earlier);
        }
        let mut engine = Engine::build(&beginning, &self.signature, &self.terms, budget)?;
        let mut operations = beginning.operations;
        for operation in rest {
            let parts = match operation {
                // These first finish a step that was cut short, which may be the one.
                Operation::Resolve(_) | Operation::Apply(_) | Operation::Unite(..)
                    if !engine.completion.is_idle() =>
                {
                    vec![Operation::Steps(0, End::Count), operation.clone()]
                }
                _ => vec![operation.clone()],
            };
            for part in parts {
                let missing = step.saturating_sub(engine.completion.step_count());
                let part = match part {
                    Operation::Equation(_, equation) if !equation.is_merge() => part,
                    _ if missing == 0 => continue,
                    Operation::Steps(count, _) if count >= missing => {
                        Operation::Steps(missing, End::Count)
                    }
                    _ => part,
                };
                engine.perform(&part, &self.terms, budget)?;
                operations.push(part);
            }
        }
        Ok((engine, operations))
    }
}
