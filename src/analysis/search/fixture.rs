//! Problems from text, for the unit tests of the searches.

use super::race::{Search, Turn};
use super::task::{Finding, Task};
use crate::Budget;
use crate::analysis::problem::Problem;
use crate::automaton::Automaton;
use crate::kernel::Question;
use crate::term::{Fixture, Fold, Rewriter, Signature, Strategy, TermId, Terms};

pub(super) struct Posed {
    pub signature: Signature,
    terms: Terms,
    pub problem: Problem,
    question: Question,
}

impl Posed {
    /// Each variable of `start` stands for any number `s*(o)`.
    pub(super) fn new(rules: &str, start: &str, question: &str, strategy: Strategy) -> Self {
        let mut fx = Fixture::default();
        let (trs, start, question) = (fx.trs(rules), fx.term(start), fx.term(question));
        let mut automaton = Automaton::default();
        let number = automaton.add_state();
        automaton.add_transition(fx.symbol("o", 0), &[], number);
        automaton.add_transition(fx.symbol("s", 1), &[number], number);
        let root = fx.terms.fold(start, &mut Fold::default(), |part, args| {
            let Some(symbol) = fx.terms.symbol(part) else { return number };
            let state = automaton.add_state();
            automaton.add_transition(symbol, args, state);
            state
        });
        let start = automaton.with_finals([root]).trim(&mut Budget::default()).unwrap();
        Self {
            problem: Problem::new(&fx.terms, &trs, start, strategy),
            question: Automaton::from_term(&fx.terms, question).into(),
            signature: fx.signature,
            terms: fx.terms,
        }
    }

    pub(super) fn task(&self) -> Task<'_> {
        let Self { problem, question, signature, .. } = self;
        Task { problem, question, signature, given: None }
    }

    pub(super) fn terms(&self) -> Terms {
        self.terms.clone()
    }

    /// How a search ends within so many turns of so much work, if it does.
    pub(super) fn run(
        &self,
        search: &mut dyn Search<Finding>,
        turns: usize,
        ticks: u64,
    ) -> Turn<Finding> {
        let (mut terms, mut budget) = (self.terms(), Budget::default());
        let mut turn = || budget.attempt(ticks, |b| search.turn(&mut terms, b)).unwrap();
        let mut ends = (0..turns).filter_map(|_| turn());
        ends.find(|turn| !matches!(turn, Turn::GoesOn)).unwrap_or(Turn::GoesOn)
    }

    /// Whether plain evaluation takes one of the smallest start terms through the question.
    pub(super) fn is_seen_to_reach(&self) -> bool {
        let (mut terms, budget) = (self.terms(), &mut Budget::default());
        let mut rewriter = Rewriter::new(self.problem.trs(), self.problem.strategy);
        let starts: Vec<TermId> =
            self.problem.start.smallest_terms(40, &mut terms, budget).unwrap();
        starts.into_iter().any(|start| {
            let (derivation, _) = rewriter.evaluate(start, 100, &mut terms, budget);
            let passed = derivation.terms(&mut terms, budget).unwrap();
            passed.into_iter().any(|term| self.question.holds(term, &terms, budget).unwrap())
        })
    }
}

/// The seeds of a property test.
pub(super) fn seeds(quick: u64) -> std::ops::Range<u64> {
    0..std::env::var("INMOST_SEEDS").map_or(quick, |count| count.parse().unwrap())
}
