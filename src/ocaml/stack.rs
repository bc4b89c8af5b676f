//! The passes recurse over trees whose depth is limited, on a stack that is sure to hold them.

use std::panic::resume_unwind;
use std::thread;

/// How deep expressions, patterns, types and modules may nest. A list literal is one level.
pub(super) const MAX_DEPTH: usize = 1000;

/// Unoptimised code takes some tens of kilobytes a level. Only the pages that are used cost memory.
const STACK_BYTES: usize = 256 << 20;

/// Runs a pass on a stack with room for [`MAX_DEPTH`] levels, whatever the caller's stack is.
pub(super) fn with_room<T: Send>(pass: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, pass);
        thread.expect("a thread can be started").join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}
