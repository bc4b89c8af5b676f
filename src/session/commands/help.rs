//! Help, and leaving.

use crate::report::answer::Answer;
use crate::report::answer::help::{Help, Usage};
use crate::report::answer::notebook::Silence;
use crate::report::failure::Outcome;
use crate::session::call::{Call, Command};
use crate::session::input::finish;
use crate::syntax::{Token, Tokens};

fn usage(command: &Command) -> Usage {
    let &Command { name, syntax, summary, details, example, .. } = command;
    Usage { name, syntax, summary, details, example }
}

pub(super) fn help(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if tokens.next == Token::End {
        let groups = call.commands.groups.iter();
        let groups = groups.map(|&(title, commands)| (title, commands.iter().map(usage).collect()));
        return Ok(Help::Commands(groups.collect()).into());
    }
    let (name, span) = tokens.name("a command")?;
    finish(tokens)?;
    if name == "languages" {
        return Ok(Help::Languages.into());
    }
    Ok(Help::Command(usage(call.commands.find(&name, span)?)).into())
}

pub(super) fn quit(_: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    Ok(Silence.into())
}
