//! The commands, each described once. Help, completion and the reference page derive from this.

mod audit;
mod check;
mod complete;
mod define;
mod equations;
mod explain;
mod help;
mod inspect;
mod irr;
mod load;
mod manage;
mod notebook;
mod prove;
mod provenance;
mod questions;
mod replay;
mod settings;
mod table;
mod verdict;

pub(super) use self::questions::QUESTIONS;
pub(super) use self::settings::SETTINGS;
pub(super) use self::table::GROUPS;
use super::call::Call;
use super::reply::{Failure, Outcome};
use crate::syntax::{Span, Tokens, closest};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// It is kept as a cell, and replays.
    Cell,
    /// It acts on the session as a whole or on files. It is not kept, and has no time limit.
    Outside,
}

pub(super) struct Command {
    pub name: &'static str,
    pub syntax: &'static str,
    pub summary: &'static str,
    pub details: &'static str,
    pub example: &'static str,
    pub kind: Kind,
    /// Whether its first argument is a path or free text.
    pub takes_text: bool,
    pub run: fn(&mut Call, &mut Tokens) -> Outcome,
}

const ALIASES: [(&str, &str); 4] =
    [("whynot", "why"), ("exit", "quit"), ("q", "quit"), ("?", "help")];

pub(super) fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| *commands)
}

pub(super) fn find(name: &str, span: Span) -> Outcome<&'static Command> {
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, name)| name);
    all().find(|command| command.name == name).ok_or_else(|| {
        let names = || all().map(|command| command.name);
        let other = closest(name, names())
            .or_else(|| names().find(|other| name.len() > 2 && other.starts_with(name)));
        let help = other
            .map_or("`help` lists the commands".into(), |other| format!("did you mean `{other}`?"));
        let shown: String = name.chars().take(40).flat_map(char::escape_debug).collect();
        Failure::at(span, format!("unknown command `{shown}`"), help)
    })
}

/// Takes a word that must be one of `choices`.
fn choose<T: Copy>(tokens: &mut Tokens, what: &str, choices: &[(&str, T)]) -> Outcome<T> {
    let names = || choices.iter().map(|&(name, _)| name);
    let all = format!(
        "choose from {}",
        names().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
    );
    let (word, span) = tokens.name(&format!("a {what}")).map_err(|error| error.with_help(&all))?;
    choices.iter().find(|(name, _)| *name == word).map(|&(_, choice)| choice).ok_or_else(|| {
        Failure::at(
            span,
            format!("unknown {what} `{word}`"),
            closest(&word, names()).map_or(all, |other| format!("did you mean `{other}`?")),
        )
    })
}
