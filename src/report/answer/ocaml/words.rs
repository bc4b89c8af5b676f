//! The words that several answers about OCaml share.

use std::sync::Arc;

use crate::ocaml::Outcome;
use crate::report::note::remark;
use crate::report::render::{Fields, Prose};
use crate::report::text::{Line, Tag, line_of, say};

pub(super) const NO_OVERFLOW: &str =
    "proofs assume that no integer overflows, as OCaml's do past 63 bits.";

pub(super) const OPEN_EQUALITY: &str = "OCaml leaves `==` open on equal values that are not constants. Proofs cover both answers, and evaluation takes `false`.";

/// `returns 3`, `raises Not_found`
pub(super) fn ending(outcome: &Outcome, code: impl Fn(&str) -> Line) -> Line {
    match outcome {
        Outcome::Value(value) => line_of!["returns ", code(value)],
        Outcome::Exception(exception) => line_of!["raises ", code(exception)],
        Outcome::Loop(call) => line_of!["never returns: ", code(call), " is called within itself"],
        Outcome::Unknown(name) => {
            line_of!["depends on ", unknown_name(name), ", which is not modelled"]
        }
        Outcome::Stopped(limit) => format!("was not evaluated: {limit}").into(),
    }
}

pub(super) fn add_outcome(outcome: &Outcome, json: &mut Fields) {
    match outcome {
        Outcome::Value(value) => json.set("value", value),
        Outcome::Exception(exception) => json.set("exception", exception),
        Outcome::Loop(call) => json.set("loop", call),
        Outcome::Unknown(name) => json.set("unknown", &**name),
        Outcome::Stopped(_) => {}
    }
}

/// The name of an unknown value is that of a function, or else some words.
pub(super) fn unknown_name(name: &str) -> String {
    if name.contains(' ') { name.into() } else { format!("`{name}`") }
}

pub(super) fn whole(code: &str) -> Line {
    Tag::Term.of(code)
}

/// The commands that define the sets which another names.
pub(super) fn lets(definitions: &[(String, String)]) -> impl Iterator<Item = String> {
    definitions.iter().map(|(name, set)| format!("let {name} = {set}"))
}

pub(super) fn say_atoms(atoms: &[Arc<str>], out: &mut Prose) {
    let names = Line::join(atoms.iter().map(|atom| whole(atom)), ", ");
    match atoms.len() {
        0 => {}
        1 => {
            say!(out, remark(line_of![names, " is not defined, so it is an atom of type `abst`."]))
        }
        _ => say!(
            out,
            remark(line_of![names, " are not defined, so each is an atom of type `abst`."])
        ),
    }
}

pub(super) fn add_atoms(atoms: &[Arc<str>], json: &mut Fields) {
    if !atoms.is_empty() {
        json.set("atoms", Vec::from_iter(atoms.iter().map(|atom| &**atom)));
    }
}
