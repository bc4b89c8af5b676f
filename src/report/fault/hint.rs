//! Next steps for a command that cannot be read. The reader itself says what it expected.

use crate::syntax::{Span, SyntaxError, quoted};

pub(crate) const ARITY: &str = "a symbol is declared with its arity, as in `cons:2`";
pub(crate) const DECLARE_SYMBOL: &str = "declare it with `ops`";
pub(crate) const DECLARE_NAME: &str = "declare it with `ops` or `vars`";
pub(crate) const EDIT_AGAIN: &str = "your text is kept, and `edit` opens it again";
pub(crate) const LINES_IN_PLACE: &str = "the lines of the text stand in brackets, each in quotes";
pub(crate) const QUOTE_PATH: &str = "a path with blanks goes in double quotes";
pub(crate) const STEP_COUNTS: &str = "`step N` performs N iterations";
pub(crate) const TWO_LANGUAGES: &str = "put a comma between the two languages";

pub(crate) fn form(syntax: &str) -> String {
    format!("the form is `{syntax}`")
}

pub(crate) fn choose_from(names: &[&str]) -> String {
    let names = Vec::from_iter(names.iter().map(|name| format!("`{name}`")));
    format!("choose from {}", names.join(", "))
}

pub(crate) fn takes_no_language(extension: &str) -> String {
    format!("a `.{extension}` file takes no language")
}

/// The error for the name of a state in a rule or an equation.
pub(crate) fn state_in_term(name: &str, span: Span) -> SyntaxError {
    let name = quoted(name);
    SyntaxError::new(span, format!("`{name}` is a state, and only a term can stand here"))
        .with_help(format!(
            "`terms {name}` lists its terms. For a constant of that name, first `ops {name}:0`"
        ))
}

/// What stands here for a command of Maude. Its `red` and `rew` just work.
pub(super) fn from_maude(command: &str) -> Option<&'static str> {
    Some(match command {
        "search" => {
            "`start T` sets where to search from, and `decide L` says whether a term of L is reached"
        }
        "rl" | "crl" => "`rule LEFT -> RIGHT` adds a rule",
        "eq" | "ceq" => "`rule LEFT -> RIGHT` adds a rule; an `equation` here is an approximation",
        "op" => "`ops NAME:ARITY` declares a symbol, and a `rule` declares those that it uses",
        "var" => "`vars NAME` declares a variable, and a `rule` declares those that it uses",
        "mod" | "fmod" | "sort" | "sorts" => {
            "no module and no sorts are needed: begin with `rule LEFT -> RIGHT`"
        }
        "in" => "`source FILE.inm` runs a script, and `load FILE` reads a specification",
        _ => return None,
    })
}

pub(crate) const OCAML: &str =
    "this is read as OCaml, and `help ocaml` says how to write sets in it";
