//! Limits on time and size, and Ctrl-C, for every computation that can run long.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// The clock and the interrupt flag are read once in this many ticks.
const TICKS_PER_POLL: u64 = 256;

/// Why a computation was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    #[error("the time limit was reached")]
    Time,
    /// The result grew past the size limit.
    #[error("the size limit was reached")]
    Size,
    /// The interrupt flag was raised.
    #[error("interrupted")]
    Interrupted,
    /// The independent checker refused every fixpoint that was found. That is a fault of inmost.
    #[error("the independent checker refused a fixpoint, which is a fault of inmost")]
    Refused,
    /// A condition of a rule could be neither shown nor refuted, or had too many solutions to list.
    #[error("a condition could not be decided")]
    Undecided,
}

/// What a computation may spend. The default has no limits.
///
/// Work is counted in ticks, which depend on the input alone. A computation that the clock
/// stopped can so be repeated to the very same point.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    size: Size,
    interrupt: Option<Arc<AtomicBool>>,
    /// Ends this part of the work alone, once its result is not needed.
    cancel: Option<Arc<AtomicBool>>,
    /// The tick that fails, and how.
    last_tick: Option<(u64, Limit)>,
    /// The tick at which the innermost `attempt` gives up.
    attempt_ends: Option<u64>,
    stopped: Option<Limit>,
    ticks: u64,
    next_poll: u64,
    /// Whether other work keeps the other cores busy.
    has_one_core: bool,
}

/// The most items of a result.
#[derive(Clone, Copy, Debug)]
struct Size(usize);

impl Default for Size {
    fn default() -> Self {
        Self(usize::MAX)
    }
}

impl Budget {
    /// Stops once `time` has passed, counted from now.
    #[must_use]
    pub fn with_time(self, time: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(time), ..self }
    }

    /// Stops when a result holds more than `size` transitions, states or terms.
    #[must_use]
    pub fn with_size(self, size: usize) -> Self {
        Self { size: Size(size), ..self }
    }

    /// Stops when `flag` is raised, from any thread.
    #[must_use]
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Stops with `limit` where an earlier budget stopped, given that budget's `ticks`.
    #[must_use]
    pub(crate) fn ending_at(self, ticks: u64, limit: Limit) -> Self {
        Self { last_tick: Some((ticks, limit)), next_poll: 0, ..self }
    }

    /// For one of many tasks that run beside each other.
    #[must_use]
    pub(crate) fn on_one_core(self) -> Self {
        Self { has_one_core: true, ..self }
    }

    /// How many threads the work may keep busy.
    pub(crate) fn cores(&self) -> usize {
        thread::available_parallelism().ok().filter(|_| !self.has_one_core).map_or(1, usize::from)
    }

    /// A budget with the same clock, size and flag, that counts its own ticks.
    pub(crate) fn limits(&self) -> Self {
        Self {
            deadline: self.deadline,
            size: self.size,
            interrupt: self.interrupt.clone(),
            cancel: self.cancel.clone(),
            has_one_core: self.has_one_core,
            ..Self::default()
        }
    }

    /// Runs work whose ticks are not counted, for it may have been done before. The clock still stops it.
    pub(crate) fn aside<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let mut own = self.limits();
        let result = work(&mut own);
        own.stopped.map_or(result, |limit| Err(self.stop(limit)))
    }

    /// A budget for a part of the work that runs beside others, which have done `spent` so far.
    pub(crate) fn fork(&self, spent: u64, cancel: Arc<AtomicBool>) -> Self {
        let left = |(tick, limit): (u64, Limit)| (tick.saturating_sub(self.ticks + spent), limit);
        let last_tick = self.stopped.map(|limit| (0, limit)).or(self.last_tick.map(left));
        Self { cancel: Some(cancel), last_tick, ..self.limits() }
    }

    /// Counts work that was done on another budget.
    pub(crate) fn absorb(&mut self, ticks: u64) {
        if self.stopped.is_none() {
            (self.ticks, self.next_poll) = (self.ticks + ticks, 0);
        }
    }

    /// Stops for the reason that stopped a fork.
    pub(crate) fn stop(&mut self, limit: Limit) -> Limit {
        self.next_poll = 0;
        *self.stopped.get_or_insert(limit)
    }

    /// The work that is left to the innermost `attempt`, if there is one.
    pub(crate) fn room(&self) -> Option<u64> {
        self.attempt_ends.map(|end| end.saturating_sub(self.ticks))
    }

    /// Runs work that cannot count ticks on another thread, and abandons it if the budget stops.
    pub(crate) fn offload<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Limit> {
        let (sender, receiver) = mpsc::channel();
        let worker = thread::spawn(move || drop(sender.send(work())));
        loop {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(value) => return Ok(value),
                Err(RecvTimeoutError::Timeout) => self.reason_to_stop().map_or(Ok(()), Err)?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(worker
                        .join()
                        .map_or_else(|panic| resume_unwind(panic), |()| Limit::Interrupted));
                }
            }
        }
    }

    /// The work done so far. It stands still once the budget has stopped.
    pub(crate) fn ticks(&self) -> u64 {
        self.ticks
    }

    /// The clock's or the user's reason for stopping, if there was one.
    pub(crate) fn stopped(&self) -> Option<Limit> {
        self.stopped
    }

    /// Counts one small unit of work, a microsecond at most. Once it fails, it keeps failing.
    #[inline]
    pub(crate) fn tick(&mut self) -> Result<(), Limit> {
        self.spend(1)
    }

    /// Counts `ticks` units of work at once.
    #[inline]
    pub(crate) fn spend(&mut self, ticks: usize) -> Result<(), Limit> {
        // Every call moves the count, so that `ending_at` names exactly one call.
        let ticks = ticks.max(1) as u64;
        if self.ticks + ticks < self.next_poll {
            self.ticks += ticks;
            return Ok(());
        }
        self.poll(ticks)
    }

    /// How many items a result may hold.
    pub(crate) fn most_items(&self) -> usize {
        self.size.0
    }

    /// Fails if a result of `items` transitions, states or terms is too large.
    #[inline]
    pub(crate) fn hold(&self, items: usize) -> Result<(), Limit> {
        if items > self.size.0 { Err(Limit::Size) } else { Ok(()) }
    }

    /// Runs `work` for at most `ticks`. Gives `None` if that or the size limit was too little,
    /// and fails only if the whole budget has stopped.
    pub(crate) fn attempt<T>(
        &mut self,
        ticks: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Limit>,
    ) -> Result<Option<T>, Limit> {
        let outer = self.attempt_ends;
        let ends = self.ticks.saturating_add(ticks).min(outer.unwrap_or(u64::MAX));
        (self.attempt_ends, self.next_poll) = (Some(ends), 0);
        let result = work(self);
        (self.attempt_ends, self.next_poll) = (outer, 0);
        match result {
            Ok(value) => Ok(Some(value)),
            Err(_) => self.tick().map(|()| None),
        }
    }

    #[cold]
    fn poll(&mut self, ticks: u64) -> Result<(), Limit> {
        self.next_poll = 0;
        if let Some(limit) = self.stopped {
            return Err(limit);
        }
        self.ticks += ticks;
        self.stopped = self.reason_to_stop();
        if let Some(limit) = self.stopped {
            return Err(limit);
        }
        if self.attempt_ends.is_some_and(|end| self.ticks >= end) {
            return Err(Limit::Time);
        }
        let ends = [self.attempt_ends, self.last_tick.map(|(tick, _)| tick)];
        self.next_poll = ends.into_iter().flatten().fold(self.ticks + TICKS_PER_POLL, u64::min);
        Ok(())
    }

    fn reason_to_stop(&self) -> Option<Limit> {
        let mut flags = self.interrupt.iter().chain(&self.cancel);
        match self.last_tick {
            Some((tick, limit)) if self.ticks >= tick => Some(limit),
            _ if flags.any(|flag| flag.load(Ordering::Relaxed)) => Some(Limit::Interrupted),
            _ => self.deadline.filter(|&end| Instant::now() >= end).map(|_| Limit::Time),
        }
    }
}
