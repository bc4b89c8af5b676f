//! The passes recurse over trees whose depth is limited, on a stack that is sure to hold them.

use std::cell::Cell;
use std::panic::resume_unwind;
use std::thread;

/// How deep expressions, patterns, types and modules may nest. A list literal is one level.
pub(super) const MAX_DEPTH: usize = 1000;

/// The stacks to ask for, in bytes. Unoptimised code takes some tens of kilobytes a level, and needs
/// the first. Only the pages that are used cost memory, but a limit on addresses counts them all.
const STACKS: [usize; 3] = [256 << 20, 64 << 20, 16 << 20];

thread_local! {
    /// Whether this thread is one that `with_room` started.
    static HAS_ROOM: Cell<bool> = const { Cell::new(false) };
}

/// Runs a pass on a stack with room for [`MAX_DEPTH`] levels, whatever the caller's stack is.
pub(super) fn with_room<T: Send>(pass: impl FnOnce() -> T + Send) -> T {
    let mut waiting = Some(pass);
    let mut run = || waiting.take().map(|pass| pass());
    let result = STACKS.into_iter().filter(|_| !HAS_ROOM.get()).find_map(|bytes| {
        thread::scope(|scope| {
            let thread = thread::Builder::new().stack_size(bytes).spawn_scoped(scope, || {
                HAS_ROOM.set(true);
                run()
            });
            thread.ok()?.join().unwrap_or_else(|panic| resume_unwind(panic))
        })
    });
    result.or_else(run).expect("the pass runs once")
}
