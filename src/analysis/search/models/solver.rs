//! The SAT solver, with its work counted in ticks.
//!
//! It runs in slices of a fixed number of conflicts, and each slice is paid for by its propagations.
//! So the count depends on the clauses alone. Within a slice it still heeds the clock and Ctrl-C.

use std::cell::RefCell;

pub(super) use batsat::Lit;
use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};

use crate::{Budget, Limit};

/// Each slice begins with a restart, and this is about how often the solver would restart anyway.
const CONFLICTS_PER_SLICE: usize = 100;
/// A propagation goes through all the clauses that watch a literal, and tables give it many.
const TICKS_PER_PROPAGATION: u64 = 3;

#[derive(Default)]
struct Slice {
    conflicts: usize,
    limits: RefCell<Budget>,
}

impl Callbacks for Slice {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.conflicts += usize::from(matches!(kind, ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.conflicts >= CONFLICTS_PER_SLICE || self.limits.borrow_mut().spend(16).is_err()
    }
}

pub(super) enum Satisfiability {
    Satisfied,
    /// These of the assumptions cannot hold together.
    Refuted(Vec<Lit>),
    Open,
}

pub(super) struct Solver {
    inner: batsat::Solver<Slice>,
    scratch: Vec<Lit>,
}

impl Solver {
    pub(super) fn new() -> Self {
        let inner = batsat::Solver::new(SolverOpts::default(), Slice::default());
        Self { inner, scratch: Vec::new() }
    }

    /// A new variable, which is tried as false first.
    pub(super) fn fresh(&mut self) -> Lit {
        Lit::new(self.inner.new_var_default(), true)
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.scratch.clear();
        self.scratch.extend(clause);
        self.inner.add_clause_reuse(&mut self.scratch);
    }

    /// Searches for one slice, and gives its cost. It is the caller's to spend that, once it has
    /// taken note of the outcome.
    pub(super) fn advance(
        &mut self,
        assumptions: &[Lit],
        budget: &mut Budget,
    ) -> Result<(Satisfiability, u64), Limit> {
        budget.tick()?;
        *self.inner.cb_mut() = Slice { conflicts: 0, limits: budget.limits().into() };
        let before = self.inner.num_propagations();
        let answer = self.inner.solve_limited(assumptions);
        if let Some(limit) = self.inner.cb().limits.borrow().stopped() {
            return Err(budget.stop(limit));
        }
        let outcome = if answer == lbool::TRUE {
            Satisfiability::Satisfied
        } else if answer == lbool::FALSE {
            let is_needed = |lit: &Lit| self.inner.unsat_core_contains_var(lit.var());
            Satisfiability::Refuted(assumptions.iter().copied().filter(is_needed).collect())
        } else {
            Satisfiability::Open
        };
        Ok((outcome, (self.inner.num_propagations() - before) * TICKS_PER_PROPAGATION))
    }

    /// Whether a literal holds, after [`Satisfiability::Satisfied`].
    pub(super) fn holds(&self, lit: Lit) -> bool {
        self.inner.value_lit(lit) == lbool::TRUE
    }
}
