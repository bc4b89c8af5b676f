//! The readings that a completion keeps. `readings` makes them.

use std::sync::{Arc, Mutex};

use super::product::Mark;
use super::view::View;
use crate::automaton::Automaton;
use crate::kernel::{Invariant, Verified};

#[derive(Default)]
pub(super) struct Known {
    /// Until a roll-back, which begins with no readings, equal moments have equal automata.
    pub moment: Option<(Mark, usize, bool)>,
    pub views: [Option<Arc<View>>; 2],
    pub reached: Option<Arc<Automaton>>,
    pub invariant: Option<Verified<Invariant>>,
}

/// A copy of a completion, such as a checkpoint, has none.
#[derive(Default)]
pub(super) struct Readings(pub Mutex<Known>);

impl Clone for Readings {
    fn clone(&self) -> Self {
        Self::default()
    }
}
