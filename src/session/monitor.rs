//! Watching and stopping a command from another thread.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::Budget;
use crate::completion::Completion;

/// A handle on a session's running command, for another thread.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    interrupt: Arc<AtomicBool>,
    step: Arc<AtomicUsize>,
    size: Arc<AtomicUsize>,
    activity: Arc<Mutex<Option<String>>>,
}

impl Monitor {
    /// Stops the running command, as Ctrl-C does. The session stays.
    pub fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    /// The step and the number of transitions, if the running command is completing.
    pub fn progress(&self) -> Option<(usize, usize)> {
        Some((self.step.load(Ordering::Relaxed), self.size.load(Ordering::Relaxed)))
            .filter(|&(_, size)| size > 0)
    }

    /// A few words on how far the running command has come, if it is searching.
    pub fn activity(&self) -> Option<String> {
        self.activity.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Tells how far a search has come.
    pub(crate) fn tell(&self, activity: impl Into<Option<String>>) {
        *self.activity.lock().unwrap_or_else(PoisonError::into_inner) = activity.into();
    }

    /// Forgets the last command.
    pub(super) fn reset(&self) {
        self.interrupt.store(false, Ordering::Relaxed);
        self.size.store(0, Ordering::Relaxed);
        self.tell(None);
    }

    /// Tells how far a completion has got.
    pub(super) fn watch(&self, completion: &Completion) {
        self.step.store(completion.step_count(), Ordering::Relaxed);
        self.size.store(completion.size(), Ordering::Relaxed);
    }

    /// A budget that only an interrupt stops.
    pub(crate) fn budget(&self) -> Budget {
        Budget::default().with_interrupt(Arc::clone(&self.interrupt))
    }
}
