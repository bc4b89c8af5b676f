//! What has been read off a large automaton, kept for the next question about it.

use std::sync::{Arc, PoisonError};

use super::known::Known;
use super::step::Completion;
use super::view::{LARGE, Reading, View};
use crate::automaton::Automaton;
use crate::kernel::{Invariant, Verified};
use crate::{Budget, Limit};

impl Completion {
    /// What `read` gives, which for a large automaton is asked once, and costs no ticks.
    fn kept<T: Clone, E>(
        &self,
        slot: impl Fn(&mut Known) -> &mut Option<T>,
        budget: &mut Budget,
        read: impl FnOnce(&mut Budget) -> Result<Result<T, E>, Limit>,
    ) -> Result<Result<T, E>, Limit> {
        // An attempt must be able to give up on the reading.
        if self.size() <= LARGE || budget.room().is_some() {
            return read(budget);
        }
        let lock = || self.readings.0.lock().unwrap_or_else(PoisonError::into_inner);
        let moment = Some((self.mark(), self.step_count(), self.is_idle()));
        if lock().moment != moment {
            *lock() = Known { moment, ..Known::default() };
        }
        let known = slot(&mut lock()).clone();
        let value = known.map_or_else(|| budget.aside(read), |known| Ok(Ok(known)))?;
        *slot(&mut lock()) = value.as_ref().ok().cloned();
        Ok(value)
    }

    /// The view of the reached terms: with E-transitions in place for `runs`, or else merged.
    pub(crate) fn kept_view(&self, runs: bool, budget: &mut Budget) -> Result<Arc<View>, Limit> {
        let is_kept = self.size() > LARGE && budget.room().is_none();
        let read = |budget: &mut Budget| {
            let mut view =
                self.view(if runs { Reading::Runs } else { Reading::Reached }, budget)?;
            if is_kept {
                view.automaton = view.automaton.keeping_tables();
            }
            Ok(Ok(Arc::new(view)))
        };
        self.kept(|it| &mut it.views[usize::from(runs)], budget, read)?
    }

    pub(crate) fn kept_reached(&self, budget: &mut Budget) -> Result<Arc<Automaton>, Limit> {
        let tables =
            if self.size() > LARGE { Automaton::keeping_tables } else { std::convert::identity };
        self.kept(
            |it| &mut it.reached,
            budget,
            |budget| Ok(Ok(Arc::new(tables(self.reached(budget)?)))),
        )?
    }

    /// The automaton as the kernel has passed it, by `verify`.
    pub(crate) fn kept_invariant<E>(
        &self,
        budget: &mut Budget,
        verify: impl FnOnce(&mut Budget) -> Result<Result<Verified<Invariant>, E>, Limit>,
    ) -> Result<Result<Verified<Invariant>, E>, Limit> {
        self.kept(|it| &mut it.invariant, budget, verify)
    }
}
