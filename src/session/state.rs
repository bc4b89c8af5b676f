//! All that `open` replaces: the cells, and what follows from them.
//!
//! The workspace is always what the changes in force give. The engine is only a cache. After `undo`
//! or `redo` it is rolled back to a checkpoint that the workspace has passed through, and taken on
//! from there. Without such a checkpoint it is built anew.

use std::sync::Arc;

use super::change::{Change, Operation};
use super::engine::Engine;
use super::history::{Cell, History};
use super::workspace::{Version, Workspace};
use crate::ocaml::Store;
use crate::report::failure::Outcome;
use crate::syntax::Printer;
use crate::term::{Signature, Terms};
use crate::{Budget, Limit};

#[derive(Default)]
pub(super) struct State {
    pub signature: Signature,
    pub terms: Terms,
    pub history: History,
    pub workspace: Workspace,
    /// The cached engine, with the version of the workspace at which it stands.
    engine: Option<(Version, Arc<Engine>)>,
}

impl State {
    pub(super) fn printer(&self) -> Printer<'_> {
        Printer { signature: &self.signature, terms: &self.terms }
    }

    /// Builds the workspace again from the changes in force.
    pub(super) fn refold(&mut self) {
        let Self { signature, terms, history, workspace, .. } = self;
        *workspace = Workspace::default();
        history.in_force().for_each(|(cell, _)| history.apply(cell, workspace, signature, terms));
    }

    /// Makes the nth change of the cell that comes next.
    pub(super) fn make(&mut self, change: &Change, nth: usize) {
        let version = Version(self.history.log.len() + 1, nth);
        self.workspace.apply(change, version, &self.signature, &self.terms);
    }

    /// Adds a cell whose changes have been made, and follows it if it travels.
    pub(super) fn add(&mut self, cell: Cell) {
        let travels = cell.effect.travels();
        self.history.push(cell);
        if travels {
            self.refold();
        }
    }

    /// Makes the rules of the whole OCaml program, if they still wait for that. This is no change,
    /// but must come between cells. Gives the reason if there are then no rules.
    pub(super) fn translate_program(
        &mut self,
        budget: &mut Budget,
    ) -> Result<Option<String>, Limit> {
        let Self { signature, terms, workspace, .. } = self;
        let Some(interpreter) = workspace.interpreter.clone().filter(|it| it.rules().is_none())
        else {
            return Ok(None);
        };
        let untranslated =
            interpreter.translate(Store { signature, terms, budget })?.untranslated.clone();
        self.refold();
        Ok(untranslated)
    }

    pub(super) fn current_engine(&self) -> Option<&Arc<Engine>> {
        let (version, engine) = self.engine.as_ref()?;
        (*version == self.workspace.version).then_some(engine)
    }

    /// A new engine, that stands where the workspace does.
    pub(super) fn build_engine(&self, budget: &mut Budget) -> Outcome<Engine> {
        Engine::build(&self.workspace, &self.signature, &self.terms, budget)
    }

    /// The current engine, built if need be.
    pub(super) fn engine(&mut self, budget: &mut Budget) -> Outcome<Arc<Engine>> {
        if let Some(engine) = self.follow(budget)? {
            return Ok(engine);
        }
        self.forget_engine();
        let engine = self.build_engine(budget)?;
        Ok(self.keep_engine(engine))
    }

    /// Builds the engine as `engine` does, but a failure keeps the old one, which `redo` may want.
    pub(super) fn try_engine(&mut self, budget: &mut Budget) -> Outcome {
        if self.follow(budget)?.is_none() {
            let engine = self.build_engine(budget)?;
            self.keep_engine(engine);
        }
        Ok(())
    }

    /// Updates the cached engine, if it or a checkpoint is at a version that led to the workspace.
    fn follow(&mut self, budget: &mut Budget) -> Outcome<Option<Arc<Engine>>> {
        if let Some(engine) = self.current_engine() {
            return Ok(Some(Arc::clone(engine)));
        }
        let Some((version, engine)) = &mut self.engine else { return Ok(None) };
        let way_from = |version| {
            self.workspace
                .operations_since(version)
                .filter(|rest| !rest.iter().any(Operation::is_restore))
        };
        let Some((back, rest)) = [*version]
            .into_iter()
            .chain(engine.checkpoints.iter().rev().map(|checkpoint| checkpoint.version))
            .enumerate()
            .find_map(|(back, version)| Some((back, way_from(version)?)))
        else {
            return Ok(None);
        };
        let own = Arc::make_mut(engine);
        (0..back).for_each(|_| *version = own.roll_back().unwrap_or(*version));
        if !rest.is_empty() {
            own.checkpoint(*version);
            if let Err(limit) = rest.iter().try_for_each(|it| own.perform(it, &self.terms, budget))
            {
                own.roll_back();
                return Err(limit.into());
            }
        }
        *version = self.workspace.version;
        Ok(Some(Arc::clone(engine)))
    }

    /// Keeps an engine that stands where the workspace now does.
    pub(super) fn keep_engine(&mut self, engine: Engine) -> Arc<Engine> {
        Arc::clone(&self.engine.insert((self.workspace.version, Arc::new(engine))).1)
    }

    /// Takes the cached engine out, whatever its version.
    pub(super) fn forget_engine(&mut self) -> Option<Arc<Engine>> {
        self.engine.take().map(|(_, engine)| engine)
    }
}
