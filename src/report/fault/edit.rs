//! Faults of changing the rules, the names and the cells, and of running a script.

use std::io;

use super::words::{Fault, meant, words};
use crate::id::Id;
use crate::report::product::EquationName;
use crate::report::words::quoted_path;
use crate::syntax::{counted, quoted};
use crate::term::RuleId;

/// What uses a name.
pub(crate) enum User {
    /// A rule of the active TRS uses the name.
    Rule(RuleId),
    /// An equation of the active set uses the name.
    Equation(EquationName),
    Object(String),
    Start,
    Patterns,
    Query,
    /// `set list`
    Lists,
}

pub(crate) enum EditFault<'a> {
    /// No rule has the given number, and the TRS has `rules` rules.
    UnknownRule {
        rules: usize,
    },
    InUse {
        name: &'a str,
        user: User,
    },
    NoEditor,
    EditorFailed(io::Error),
}

impl Fault for EditFault<'_> {
    fn words(self) -> (String, String) {
        match self {
            Self::UnknownRule { rules: 0 } => {
                words("there are no rules", "`rule LEFT -> RIGHT` adds one")
            }
            Self::UnknownRule { rules } => words(
                format!("there is no such rule: the TRS has {}", counted(rules, "rule")),
                "`rules` lists them with their numbers",
            ),
            Self::InUse { name, user } => {
                let (user, help) = user.words();
                words(format!("`{}` is still used by {user}", quoted(name)), help)
            }
            Self::NoEditor => words("this session has no editor", "use `replace` and `drop rule`"),
            Self::EditorFailed(error) => words(
                format!("the editor failed, so nothing has changed: {error}"),
                "name an editor in the environment variable EDITOR, or use `replace` and `drop rule`",
            ),
        }
    }
}

impl User {
    fn words(self) -> (String, String) {
        match self {
            Self::Rule(rule) => {
                let number = rule.index() + 1;
                words(
                    format!("rule {number}"),
                    format!("first `replace` that rule, or `drop rule {number}`"),
                )
            }
            Self::Equation(name) => {
                words(format!("the equation {name}"), format!("first `retract {name}`"))
            }
            Self::Object(name) => {
                words(format!("`{}`", quoted(&name)), format!("first `drop {}`", quoted(&name)))
            }
            Self::Start => {
                words("the start terms", "first choose others with `start`, leaving out `_`")
            }
            Self::Patterns => words("the file's patterns", "take it out of the file, and `reload`"),
            Self::Query => words("the file's query", "take it out of the file, and `reload`"),
            Self::Lists => {
                words("the notation for lists", "first choose other symbols with `set list`")
            }
        }
    }
}

pub(crate) enum ScriptFault<'a> {
    /// The file is one for another command.
    OtherKind {
        path: &'a str,
        command: &'a str,
    },
    Cycle(&'a str),
    TooDeep(usize),
    /// Ctrl-C came during the command that begins on this line.
    Interrupted {
        path: &'a str,
        line: usize,
    },
}

impl Fault for ScriptFault<'_> {
    fn words(self) -> (String, String) {
        match self {
            Self::OtherKind { path, command } => words(
                format!("{path} is no script"),
                format!("`{command} {}` reads it", quoted_path(path)),
            ),
            Self::Cycle(path) => words(
                format!("{path} is already running, so this would be a cycle"),
                "a script cannot `source` itself, even through another",
            ),
            Self::TooDeep(most) => words(
                format!("scripts are nested more than {most} deep, which is the limit"),
                "`source` them one after another",
            ),
            Self::Interrupted { path, line } => words(
                format!("interrupted at line {line} of {path}"),
                "`history` shows what has run",
            ),
        }
    }
}

/// A fault in changing the cells.
pub(crate) enum CellFault<'a> {
    NoCell(&'a str),
    MissingCommand,
    Nested,
    NoCells,
    /// `undo` or `redo` was asked for more steps than the `most` that there are.
    TooFar {
        command: &'a str,
        most: usize,
    },
}

impl Fault for CellFault<'_> {
    fn words(self) -> (String, String) {
        match self {
            Self::NoCell(name) => words(
                format!("`{name}` cannot be a cell, for it acts on files or on the whole session"),
                "type it by itself",
            ),
            Self::MissingCommand => {
                words("the cell needs a command", "write it after the number, or use `drop cell N`")
            }
            Self::Nested => words(
                "the cells cannot be changed while they are running again",
                "type this by itself, once they have all run",
            ),
            Self::NoCells => {
                words("there are no cells to run", "`load FILE` or `rule` makes the first")
            }
            Self::TooFar { command, most } => words(
                format!("there is not so much to {command}"),
                format!("`{command} {most}` goes all the way"),
            ),
        }
    }
}

/// A fault in `freeze` or `order`.
pub(crate) enum RestrictionFault<'a> {
    UnknownSymbol { name: &'a str, near: Option<&'a str> },
    NoArgument { name: &'a str, arity: usize },
    Repeated,
    Ocaml,
}

impl Fault for RestrictionFault<'_> {
    fn words(self) -> (String, String) {
        match self {
            Self::UnknownSymbol { name, near } => words(
                format!("there is no symbol `{}`", quoted(name)),
                meant(near, "`ops` lists the symbols"),
            ),
            Self::NoArgument { name, arity } => words(
                format!("`{}` has {}", quoted(name), counted(arity, "argument")),
                "arguments count from 1",
            ),
            Self::Repeated => words("this argument is named twice", "name each once"),
            Self::Ocaml => words(
                "the order of evaluation of an OCaml program is OCaml's",
                "`use` a TRS, or `load` one, to restrict its symbols",
            ),
        }
    }
}
