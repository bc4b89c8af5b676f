//! The one evaluator: call by value on compiled rules, which keeps no derivation.
//!
//! It takes the first rule that applies, with the arguments in the order of the strategy. A call that
//! a rule repeats is made once. So the value is the end of a derivation that is never written out.
//!
//! | Part | Its job |
//! |---|---|
//! | `code`, `compile` | instructions, and rules as instructions |
//! | `run` | the loop that performs them, for any store and any observer |
//! | `heap` | a store that is quick, and collects its garbage |
//! | `memory` | terms as a store, with an observer that remembers calls, and so sees loops |

mod code;
mod compile;
mod heap;
mod memory;
mod run;
#[cfg(test)]
mod tests;

pub(crate) use self::compile::{Compiler, Setup};
pub(crate) use self::heap::Sprint;
pub(crate) use self::memory::{Evaluator, Event, Memory, Outcome};
