//! What a language expression stands for in a session.
//!
//! It is read in one of three ways. Where a regular set is needed, each variable stands for any
//! term on its own. `member` reads repeated variables and `@normal` exactly. A question about
//! reachability does too, and takes `@reached` and `@results` for what is truly reached.

mod caveats;
mod lets;
mod meaning;
mod names;
mod purpose;

pub(super) use self::caveats::{note_loose_variables, so_far};
pub(super) use self::lets::undefined_under;
pub(super) use self::meaning::{
    Written, capture, evaluate, ground_term, has_wildcards_in, last_language, last_question,
    read_language,
};
pub(super) use self::names::{BUILT_IN, has_state_named, is_state};
pub(super) use self::purpose::Purpose;
