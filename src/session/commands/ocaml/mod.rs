//! The commands of the OCaml interpreter, and the forms that others take while its rules are active.

mod audit;
mod prepare;
mod program;
mod questions;
mod reasons;
mod sets;
mod steps;

pub(super) use self::prepare::prepare;
pub(super) use self::program::{load, phrase, shell};
pub(super) use self::sets::start_from;
use crate::session::call::Run;

/// The commands that read OCaml while the active rules came from it. Each reads its text itself.
pub(super) const READERS: &[(&str, Run)] = &[
    ("reload", program::reload),
    ("let", program::name),
    ("show", sets::show),
    ("member", sets::member),
    ("start", program::start),
    ("eval", questions::eval),
    ("results", questions::results),
    ("decide", questions::decide),
    ("reach", questions::reach),
    ("run", questions::run),
    ("why", questions::why),
    ("assert", questions::assert),
    ("audit", audit::audit),
];
