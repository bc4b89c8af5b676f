//! The problem that every analysis is about.

use std::sync::Arc;

use crate::automaton::Automaton;
use crate::completion::Program;
use crate::term::{Rule, Strategy, Terms, Trs};

/// Rules, start terms and a strategy: all that decides which terms are reachable.
#[derive(Clone)]
pub struct Problem {
    pub(crate) program: Arc<Program>,
    pub(crate) start: Arc<Automaton>,
    pub(crate) strategy: Strategy,
}

impl Problem {
    /// The problem of rewriting the terms of `start` by `trs`. A variable that nothing in its rule
    /// binds ranges over the symbols of the rules, of their file, and of `start`.
    pub fn new(terms: &Terms, trs: &Trs, start: Automaton, strategy: Strategy) -> Self {
        let trs = trs.covering(terms, start.symbols());
        Self { program: Arc::new(Program::new(terms, &trs)), start: Arc::new(start), strategy }
    }

    /// The rules by which A_IRR tells redexes from values.
    pub(super) fn regular_rules(&self) -> Trs {
        self.trs().rules().map(|(_, rule)| rule).filter(Rule::has_regular_redexes).collect()
    }

    pub(crate) fn trs(&self) -> &Trs {
        &self.program.trs
    }
}
