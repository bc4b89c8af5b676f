//! All that `open` replaces: the cells, and what follows from them.
//!
//! The workspace is always what the changes in force give. The engine is only a cache, which is
//! valid while its version is the workspace's.

use std::sync::Arc;

use super::engine::Engine;
use super::history::History;
use super::workspace::{Version, Workspace};
use crate::Budget;
use crate::report::failure::Outcome;
use crate::syntax::Printer;
use crate::term::{Signature, Terms};

#[derive(Default)]
pub(super) struct State {
    pub signature: Signature,
    pub terms: Terms,
    pub history: History,
    pub workspace: Workspace,
    engine: Option<(Version, Arc<Engine>)>,
}

impl State {
    pub(super) fn printer(&self) -> Printer<'_> {
        Printer { signature: &self.signature, terms: &self.terms }
    }

    /// Builds the workspace again from the changes in force.
    pub(super) fn refold(&mut self) {
        self.workspace =
            self.history.workspace(&self.history.in_force, &self.signature, &self.terms);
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
        if let Some(engine) = self.current_engine() {
            return Ok(Arc::clone(engine));
        }
        self.forget_engine();
        let engine = self.build_engine(budget)?;
        Ok(self.keep_engine(engine))
    }

    /// Keeps an engine that stands where the workspace now does.
    pub(super) fn keep_engine(&mut self, engine: Engine) -> Arc<Engine> {
        Arc::clone(&self.engine.insert((self.workspace.version, Arc::new(engine))).1)
    }

    pub(super) fn forget_engine(&mut self) {
        self.engine = None;
    }
}
