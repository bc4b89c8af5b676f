//! Running a saved session again, and judging what comes of it.
//!
//! A replay compares findings, and not wording. A stepping command must give the same automaton,
//! and a question the same answer. The searches may improve, so for `solve`, `eval` and `decide`,
//! and for what then rests on their automaton, only an opposite verdict is a conflict.

mod first_release;
mod judge;
pub(super) mod script;

pub(super) use self::judge::{final_difference, rerun};
pub(super) use self::script::Script;
