//! Faults of what was typed. `near` is the name that was likely meant.

use super::hint;
use super::words::{Fault, meant, words};
use crate::syntax::{closest, counted};

pub(crate) enum InputFault<'a> {
    UnknownCommand {
        name: &'a str,
        near: Option<&'a str>,
    },
    /// A word that is none of the `choices` for `what`.
    UnknownChoice {
        what: &'a str,
        word: &'a str,
        choices: &'a [&'a str],
    },
    UnknownObject {
        name: &'a str,
        near: Option<&'a str>,
    },
    UnknownAttempt {
        name: &'a str,
        near: Option<&'a str>,
    },
    UnknownEquation(&'a str),
    /// A word that this command does not take for a filter.
    UnknownFilter(&'a str),
    UnknownTransition,
    UnknownPair {
        number: usize,
        count: usize,
    },
    /// No situation or suggestion has this number. The command lists `count` of them.
    UnknownNumber {
        what: &'a str,
        number: usize,
        count: usize,
        command: &'a str,
    },
    UnknownState,
    /// Two states that are one already, or else are not alike.
    Unmergeable {
        are_merged: bool,
        is_split: bool,
    },
    /// A name that an attempt cannot have.
    AttemptName(&'a str),
    BlockedPair(usize),
    WaitingPair(usize),
    UnknownStep {
        step: usize,
        last: usize,
    },
    UnknownCell {
        number: usize,
        cells: usize,
    },
    MissingPath,
    MissingFilter,
    /// The run of a term with variables was asked for.
    NoRun,
    WildcardDeclared,
    BuiltIn(&'a str),
    NotGround,
    NotSeconds,
    NotListSymbol {
        name: &'a str,
        arity: usize,
    },
    StrategyIsNoSetting,
    /// `drop` was given a bare number or a bare `rule`, in place of `drop rule N`.
    RuleDropped,
    EmptyNote,
}

impl Fault for InputFault<'_> {
    fn words(self) -> (String, String) {
        match self {
            Self::UnknownCommand { name, near } => {
                let shown: String = name.chars().take(40).flat_map(char::escape_debug).collect();
                words(
                    format!("unknown command `{shown}`"),
                    hint::from_maude(name)
                        .map_or_else(|| meant(near, "`help` lists the commands"), String::from),
                )
            }
            Self::UnknownChoice { what, word, choices } => words(
                format!("unknown {what} `{word}`"),
                meant(closest(word, choices.iter().copied()), hint::choose_from(choices)),
            ),
            Self::UnknownObject { name, near } => {
                words(format!("nothing is named `{name}`"), meant(near, "`list` shows the names"))
            }
            Self::UnknownAttempt { name, near } => words(
                format!("there is no attempt `{name}`"),
                meant(near, "`keep NAME` makes one, and `diff N M` compares two steps"),
            ),
            Self::UnknownEquation(name) => {
                words(format!("there is no equation `{name}`"), "`equations` lists them")
            }
            Self::UnknownFilter(command) => words(
                "this is no filter and no state",
                format!("`help {command}` lists the filters"),
            ),
            Self::UnknownTransition => words(
                "there is no such transition",
                "write it as `transitions` prints it, or with `q` for each `<q,p>`",
            ),
            Self::UnknownPair { number, count } => words(
                format!("there is no pair {number}"),
                if count == 0 {
                    "no pair is open".into()
                } else if count == 1 {
                    "`pair 1` shows the only one".into()
                } else {
                    format!("`pairs` lists them, from 1 to {count}")
                },
            ),
            Self::UnknownNumber { what, number, count, command } => words(
                format!("there is no {what} {number}"),
                match count {
                    0 => format!("there is none now; `{command}` looks for them"),
                    _ => format!("`{command}` lists them, from 1 to {count}"),
                },
            ),
            Self::UnknownState => {
                words("there is no such state", "`states` lists them, as `q` or `<q,p>`")
            }
            Self::Unmergeable { are_merged: true, .. } => {
                words("these states are one already", "`states` says which have merged")
            }
            Self::Unmergeable { is_split, .. } => words(
                "only states with the same right component p can merge",
                match is_split {
                    true => {
                        "with split values, name two states of `states values` that hold one value each"
                    }
                    false => {
                        "`states` shows the p of each; a merge across them would mix normal forms with other terms"
                    }
                },
            ),
            Self::AttemptName(name) => words(
                format!("`{name}` is a number, or names something else"),
                "choose another name for the attempt; `list` shows those in use",
            ),
            Self::WaitingPair(number) => words(
                format!("a condition holds up pair {number}"),
                format!("`pair {number}` says which"),
            ),
            Self::BlockedPair(number) => words(
                format!("the strategy blocks pair {number}"),
                format!("`pair {number}` says what it waits for"),
            ),
            Self::UnknownStep { step, last } => words(
                format!("there is no step {step} yet"),
                format!("the last complete one is step {last}"),
            ),
            Self::UnknownCell { number, cells } => words(
                format!("there is no cell {number}"),
                format!("the session has {}", counted(cells, "cell")),
            ),
            Self::MissingPath => {
                words("expected the name of a file", "put it in double quotes if it has blanks")
            }
            Self::MissingFilter => {
                words("a filter must follow `only`", "`help transitions` lists the filters")
            }
            Self::NoRun => words(
                "only a term with no variables has a run",
                "`terms L` lists some terms of a language",
            ),
            Self::WildcardDeclared => words("`_` stands for any term", "choose another name"),
            Self::BuiltIn(name) => words(format!("`@{name}` is built in"), "choose another name"),
            Self::NotGround => {
                words("expected one ground term", "it cannot have variables, `_` or alternatives")
            }
            Self::NotSeconds => words(
                "expected a positive number of seconds, or `off`",
                "for example `set time 2.5`",
            ),
            Self::NotListSymbol { name, arity } => words(
                format!("`{name}` does not take {}", counted(arity, "argument")),
                "`set list CONS NIL` takes a binary symbol and a constant",
            ),
            Self::StrategyIsNoSetting => words(
                "the strategy has a command of its own",
                "leave out `set`, as in `strategy standard`",
            ),
            Self::RuleDropped => words(
                "a rule is dropped with `drop rule N`",
                "`rules` lists them with their numbers",
            ),
            Self::EmptyNote => words("the note is empty", "write it after `note`"),
        }
    }
}
