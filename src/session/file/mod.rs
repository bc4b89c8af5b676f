//! A session's state, to its saved form and back.

mod cells;
mod whole;

pub(super) use self::cells::{encode, without_effect};
pub(super) use self::whole::{open, session_text};
