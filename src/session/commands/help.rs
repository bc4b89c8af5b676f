//! Help, and leaving.

use serde_json::json;

use super::{Command, GROUPS, find};
use crate::session::call::{Call, finish};
use crate::session::reply::Outcome;
use crate::session::text::{Tag, say};
use crate::syntax::{Token, Tokens};

const LINE: usize = 78;

const LANGUAGES: [(&str, &str); 11] = [
    ("f(a,X)", "a term; `_` and X are any term. In a question, f(X,X) has equal arguments"),
    ("\"::\"(X,nil)", "a symbol that is no plain word goes in quotes"),
    ("L | M, L & M, L \\ M", "union, intersection, difference"),
    ("s*(L), s+(L)", "a unary symbol repeated"),
    ("[a;b], [], [(a|b)*;c?]", "lists, as regular expressions over their elements"),
    ("@NAME, @NAME.q", "an automaton, a set or a `let`; one state of an automaton"),
    ("q, <q,p>", "a state of the current automaton"),
    (
        "@start, @reached, @results",
        "the start terms; what is reached; the normal forms among those",
    ),
    ("@projection", "the projection Π1, which is coarser than `@reached`"),
    ("@empty, @normal", "no term; all normal forms"),
    ("@basic, @patterns", "a defined symbol over constructor terms; the file's `Patterns`"),
];

pub(super) fn help(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    if tokens.next == Token::End {
        let group = |(title, commands): (&str, &[Command])| json!({ "title": title, "commands": Vec::from_iter(commands.iter().map(|command| command.name)) });
        call.field("groups", GROUPS.map(group));
        for (title, commands) in GROUPS {
            say!(call, Tag::Heading.of(title));
            commands.iter().for_each(|command| {
                say!(call, Tag::Term.of(format!("  {:<13}", command.name)), command.summary)
            });
        }
        say!(call, "`help COMMAND` gives an example, and `help languages` the notation for terms.");
        return Ok(());
    }
    let (name, span) = tokens.name("a command")?;
    finish(tokens)?;
    if name == "languages" {
        LANGUAGES
            .iter()
            .for_each(|&(form, meaning)| say!(call, Tag::Term.of(format!("{form:<28}")), meaning));
        return Ok(());
    }
    let command = find(&name, span)?;
    say!(call, Tag::Heading.of(command.syntax));
    let mut lines = vec![String::new()];
    let text = format!(
        "{}{}. {}",
        command.summary[..1].to_uppercase(),
        &command.summary[1..],
        command.details
    );
    [("syntax", command.syntax), ("description", text.trim()), ("example", command.example)]
        .into_iter()
        .for_each(|(name, text)| call.field(name, text));
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LINE || line.matches('`').count() % 2 == 1 => {
                line.extend([" ", word])
            }
            _ => lines.push(format!(" {word}")),
        }
    }
    lines.into_iter().for_each(|line| say!(call, " ", line));
    say!(call, Tag::Faint.of("  Example: "), Tag::Term.of(command.example));
    Ok(())
}

pub(super) fn quit(_: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)
}
