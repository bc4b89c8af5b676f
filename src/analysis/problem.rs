//! The problem that every analysis is about.

use std::sync::Arc;

use crate::automaton::Automaton;
use crate::completion::Program;
use crate::id::IdVec;
use crate::kernel::theory::Statement;
use crate::term::arithmetic::{Arithmetic, Width};
use crate::term::machine::{Evaluator, Setup};
use crate::term::{Rule, Strategy, Terms, Trs};
use crate::{Budget, Limit};

/// Rules, start terms and a strategy: all that decides which terms are reachable.
#[derive(Clone)]
pub struct Problem {
    pub(crate) program: Arc<Program>,
    pub(crate) start: Arc<Automaton>,
    pub(crate) strategy: Strategy,
    /// What the user has found worth proving first. Nothing here is assumed.
    pub(crate) lemmas: Arc<[Statement]>,
}

impl Problem {
    /// The problem of rewriting the terms of `start` by `trs`. A variable that nothing in its rule
    /// binds ranges over the symbols of the rules, of their file, and of `start`.
    pub fn new(terms: &Terms, trs: &Trs, start: Automaton, strategy: Strategy) -> Self {
        let trs = trs.covering(terms, start.symbols());
        Self {
            program: Arc::new(Program::new(terms, &trs, strategy)),
            start: Arc::new(start),
            strategy,
            lemmas: Arc::default(),
        }
    }

    /// The rules by which A_IRR tells redexes from values.
    pub(super) fn regular_rules(&self) -> Trs {
        self.trs().rules().map(|(_, rule)| rule).filter(Rule::has_regular_redexes).collect()
    }

    /// Whether the strategy is outermost, or some argument is frozen.
    pub(crate) fn is_lazy(&self) -> bool {
        self.program.lazy.is_some()
    }

    /// The same rules and start terms under standard rewriting, with nothing frozen.
    pub(super) fn unrestricted(&self, terms: &Terms) -> Self {
        let trs = || self.trs().clone().with_restrictions(Default::default());
        let program =
            self.is_lazy().then(|| Arc::new(Program::new(terms, &trs(), Strategy::Standard)));
        let program = program.unwrap_or_else(|| Arc::clone(&self.program));
        Self { program, strategy: Strategy::Standard, ..self.clone() }
    }

    /// Call by value on start terms, with exact integers, which remembers every call.
    pub(super) fn evaluator(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Evaluator, Limit> {
        let (trs, mut watched) = (self.trs(), IdVec::default());
        trs.rules().for_each(|(_, rule)| *watched.entry(rule.root()) = true);
        let arithmetic = Arithmetic::of(trs, None, terms).map(|it| (it, Width::Exact));
        let symbols = self.start.symbols().collect();
        Evaluator::new(
            Setup { symbols, arithmetic, watched, ..Setup::new(trs, self.strategy) },
            terms,
            budget,
        )
    }

    /// The user's lemmas in an arena of their own, with their variables numbered from zero.
    pub(super) fn lemmas(&self, terms: &Terms) -> (Vec<Statement>, Terms) {
        let mut own = Terms::default();
        let lemmas = self
            .lemmas
            .iter()
            .map(|it| it.map(|part| own.import(terms, part)).numbered(&mut own))
            .collect();
        (lemmas, own)
    }

    pub(crate) fn trs(&self) -> &Trs {
        &self.program.trs
    }
}
