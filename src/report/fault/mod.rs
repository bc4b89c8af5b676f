//! What can go wrong with a command. Each fault has a message, and a next step.

mod edit;
mod file;
pub(crate) mod hint;
mod input;
mod language;
mod ocaml;
mod state;
mod words;

pub(crate) use self::edit::{CellFault, EditFault, RestrictionFault, ScriptFault, User};
pub(crate) use self::file::{ExportFault, FileFault};
pub(crate) use self::input::InputFault;
pub(crate) use self::language::LanguageFault;
pub(crate) use self::ocaml::OcamlFault;
pub(crate) use self::state::StateFault;
pub(crate) use self::words::Fault;
