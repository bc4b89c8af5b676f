//! Faults of a language expression that reads well and has no meaning. `near` is the name that was
//! likely meant.

use super::words::{Fault, meant, words};
use crate::syntax::quoted;

pub(crate) enum LanguageFault<'a> {
    UnknownName {
        name: &'a str,
        near: Option<&'a str>,
    },
    UnknownStateOf {
        name: &'a str,
        state: &'a str,
        near: Option<&'a str>,
    },
    UnknownPair {
        q: &'a str,
        p: &'a str,
    },
    /// The name of a language was written without its `@`.
    MissingAt(&'a str),
    /// A `let` refers to itself without the `@`.
    MissingAtOnItself(&'a str),
    /// The p of a state ⟨q,p⟩, alone.
    HalfState(&'a str),
    EquationAsTerm(&'a str),
    NoPatterns,
    /// `@normal` was subtracted, but a conditional or non-left-linear rule makes it inexact.
    NormalSubtracted {
        has_conditions: bool,
    },
    /// A symbol that has lost its name, and so is not among those that free variables range over.
    OutOfScope {
        name: &'a str,
        arity: usize,
    },
    /// All the terms of an infinite language were asked for.
    Infinite,
}

impl Fault for LanguageFault<'_> {
    fn words(self) -> (String, String) {
        let unknown_symbol = |name| format!("unknown symbol `{}`", quoted(name));
        match self {
            Self::UnknownName { name, near } => words(
                format!("no automaton or set is named `{}`", quoted(name)),
                meant(
                    near.map(|near| format!("@{}", quoted(near))).as_deref(),
                    "`list` shows the names, and `let NAME = L` defines one",
                ),
            ),
            Self::UnknownStateOf { name, state, near } => words(
                format!("`@{name}` has no state `{state}`"),
                meant(near, format!("`show {}` lists its states", quoted(name))),
            ),
            Self::UnknownPair { q, p } => {
                words(format!("there is no state ⟨{q},{p}⟩"), "`states` lists them")
            }
            Self::MissingAt(name) => words(
                unknown_symbol(name),
                format!("did you mean the language `@{}`?", quoted(name)),
            ),
            Self::MissingAtOnItself(name) => words(
                unknown_symbol(name),
                format!("a language refers to itself as `@{}`", quoted(name)),
            ),
            Self::HalfState(p) => words(
                format!("`{}` is no symbol and no whole state", quoted(p)),
                "a state is written `<q,p>`, and `irr` says what each p stands for",
            ),
            Self::EquationAsTerm(name) => words(
                format!("`{name}` is an equation, not a term"),
                format!("`show {name}` says where it applies"),
            ),
            Self::NoPatterns => words(
                "no file has given any `Patterns`",
                "write the pattern itself, as in `f(_,a)`",
            ),
            Self::OutOfScope { name, arity } => words(
                format!(
                    "this language has the symbol `{}:{arity}` of another file, which the free variables of the rules do not range over",
                    quoted(name)
                ),
                "write the language again with the present symbols, or rename that one in its file",
            ),
            Self::NormalSubtracted { has_conditions } => words(
                format!(
                    "`@normal` cannot be subtracted: with a rule that is {}, it also holds some reducible terms",
                    if has_conditions { "conditional" } else { "not left-linear" }
                ),
                "write the redexes as patterns; `member`, `reach` and `decide` read `@normal` exactly",
            ),
            Self::Infinite => words(
                "this language has infinitely many terms",
                "`set show N` lists the N smallest, and `show L` describes them all",
            ),
        }
    }
}
