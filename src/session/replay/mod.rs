//! Running a saved session again, and judging what comes of it.
//!
//! A replay compares findings, and not wording. A stepping command must give the same automaton,
//! and a question the same answer. The searches may improve, so for `solve`, `eval` and `decide`,
//! and for what then rests on their automaton, only an opposite verdict is a conflict.
//!
//! Another revision of the engine may build another automaton. Then only verdicts, `check`, and
//! the languages at a fixpoint must be the same.

mod first_release;
mod judge;
mod last;
mod rebuild;
pub(super) mod script;

pub(super) use self::judge::{Rerun, rerun};
pub(super) use self::last::final_difference;
pub(super) use self::rebuild::rebuild;
pub(super) use self::script::Script;
