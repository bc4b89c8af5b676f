//! A session's state, to its saved form and back.

mod encode;
mod ocaml;
mod restore;
pub(super) mod translation;
mod whole;

pub(super) use self::encode::encode;
pub(super) use self::restore::without_effect;
pub(super) use self::whole::{Restored, open, session_text, take_up};
