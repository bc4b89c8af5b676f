//! The commands, each described once in `table`. Help, completion and the reference page derive
//! from that.
//!
//! A command reads its arguments, does its work, and gives a typed answer. How that is worded is
//! the business of `report`.

mod asking;
mod assert;
mod attempts;
mod audit;
mod caveats;
mod cells;
mod check;
mod classes;
mod complete;
mod declare;
mod define;
mod edit;
mod equations;
mod explain;
mod front_end;
mod help;
mod infeasible;
mod inspect;
mod lemmas;
mod load;
mod manage;
mod notebook;
mod pair;
mod picture;
mod proofs;
mod prove;
mod provenance;
mod questions;
mod replay;
mod restrict;
mod results;
mod rules;
mod sets;
mod settings;
mod situations;
mod source;
mod suggest;
mod table;
mod termination;
mod travel;
mod until;
mod verdict;

pub(super) use self::assert::QUESTIONS;
pub(super) use self::proofs::last_proof;
pub(super) use self::settings::SETTINGS;
pub(super) use self::table::COMMANDS;
