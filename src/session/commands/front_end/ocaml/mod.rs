//! The front end of OCaml, and the commands of its interpreter.

mod audit;
mod equivalent;
mod front;
mod lemmas;
mod outcomes;
mod prepare;
mod program;
mod questions;
mod reasons;
mod sets;
mod steps;
mod toplevel;

pub(in crate::session::commands) use self::equivalent::equivalent;
pub(super) use self::front::Ocaml;
pub(in crate::session::commands) use self::prepare::prepare;
pub(in crate::session::commands) use self::program::load;
pub(in crate::session::commands) use self::toplevel::{phrase, shell};
