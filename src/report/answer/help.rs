//! The help: all the commands, one of them, or the notation for languages.

use serde::Serialize;

use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, say};

/// The longest line of a description, so that it fits 80 columns with its margin.
const LINE: usize = 78;

const LANGUAGES: [(&str, &str); 12] = [
    ("f(a,X)", "a term; `_` and X are any term. In a question, f(X,X) has equal arguments"),
    ("\"::\"(X,nil)", "a symbol that is no plain word goes in quotes"),
    ("L | M, L & M, L \\ M", "union, intersection, difference"),
    ("s^3(o)", "short for s(s(s(o))); this and `[a;b]` may stand in rules too"),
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

pub(crate) enum Help {
    /// The commands, in groups with a title each.
    Commands(Vec<(&'static str, Vec<Usage>)>),
    Command(Usage),
    Languages,
}

/// What the table of commands says of one.
pub(crate) struct Usage {
    pub name: &'static str,
    pub syntax: &'static str,
    pub summary: &'static str,
    pub details: &'static str,
    pub example: &'static str,
}

impl Usage {
    fn description(&self) -> String {
        let (first, rest) = self.summary.split_at(1);
        format!("{}{rest}. {}", first.to_uppercase(), self.details).trim().into()
    }
}

/// Cuts a text into lines that each begin with a blank. What stands in backticks is not cut.
fn wrapped(text: &str) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LINE || line.matches('`').count() % 2 == 1 => {
                line.extend([" ", word])
            }
            _ => lines.push(format!(" {word}")),
        }
    }
    lines
}

impl Render for Help {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        match self {
            Self::Commands(groups) => {
                for (title, commands) in groups {
                    say!(out, Tag::Heading.of(*title));
                    for Usage { name, summary, .. } in commands {
                        say!(out, Tag::Term.of(format!("  {name:<13}")), *summary);
                    }
                }
                say!(
                    out,
                    "To begin, `load` a file, or type each `rule` and the `start` terms. Then `step` or `run`."
                );
                say!(
                    out,
                    "`help COMMAND` gives an example, and `help languages` the notation for terms."
                );
            }
            Self::Command(usage) => {
                say!(out, Tag::Heading.of(usage.syntax));
                wrapped(&usage.description()).into_iter().for_each(|line| say!(out, " ", line));
                say!(out, Tag::Faint.of("  Example: "), Tag::Term.of(usage.example));
            }
            Self::Languages => {
                for (form, meaning) in LANGUAGES {
                    say!(out, Tag::Term.of(format!("{form:<28}")), meaning);
                }
            }
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Group {
            title: &'static str,
            commands: Vec<&'static str>,
        }
        #[derive(Serialize)]
        struct Command {
            syntax: &'static str,
            description: String,
            example: &'static str,
        }
        match self {
            Self::Commands(groups) => {
                let groups = groups.iter().map(|(title, commands)| Group {
                    title,
                    commands: commands.iter().map(|usage| usage.name).collect(),
                });
                json.set("groups", Vec::from_iter(groups));
            }
            Self::Command(usage) => json.add(Command {
                syntax: usage.syntax,
                description: usage.description(),
                example: usage.example,
            }),
            Self::Languages => {}
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_in_backticks_stays_on_one_line() {
        let lines = wrapped(&format!("{} `set values split` then", "x".repeat(LINE - 8)));
        assert!(lines[0].ends_with("`set values split`"));
        assert_eq!(lines[1], " then");
    }
}
