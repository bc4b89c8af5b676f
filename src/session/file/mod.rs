//! A session's state, to its saved form and back.

mod cells;
mod ocaml;
pub(super) mod translation;
mod whole;

pub(super) use self::cells::{encode, without_effect};
pub(super) use self::whole::{Restored, open, session_text, take_up};
