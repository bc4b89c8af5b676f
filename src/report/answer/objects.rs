//! The named objects: TRSs, automata, `let`s and sets of equations.

use std::sync::Arc;

use serde::Serialize;

use super::attempts::{Attempt, say_attempts};
use super::steps::Standing;
use crate::automaton::Automaton;
use crate::id::Id;
use crate::report::context::Context;
use crate::report::product::NamedEquation;
use crate::report::render::{Fields, Place, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{WIDTH, echo};
use crate::syntax::{counted, quoted};
use crate::term::Trs;

/// A longer name does not widen the column of names.
const NAME_COLUMN: usize = 32;

/// The spaces of names. One name may stand in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ObjectKind {
    System,
    Language,
    Equations,
    Attempt,
}

pub(crate) struct Object {
    pub name: String,
    pub is_active: bool,
    pub content: Content,
}

pub(crate) enum Content {
    System(Arc<Trs>),
    Automaton(Arc<Automaton>),
    /// A `let`, as it was written.
    Definition(String),
    Equations(Vec<NamedEquation>),
    Attempt(Attempt),
}

impl Object {
    fn attempt(&self) -> Option<&Attempt> {
        if let Content::Attempt(attempt) = &self.content { Some(attempt) } else { None }
    }
}

impl Content {
    fn kind(&self) -> &'static str {
        match self {
            Self::System(_) => "trs",
            Self::Automaton(_) => "automaton",
            Self::Definition(_) => "let",
            Self::Equations(_) => "equations",
            Self::Attempt(_) => "attempt",
        }
    }

    fn summary(&self) -> Line {
        match self {
            Self::System(trs) => counted(trs.rules().len(), "rule").into(),
            Self::Automaton(automaton) => {
                let states = counted(automaton.states().len(), "state");
                format!("{states}, {}", counted(automaton.size(), "transition")).into()
            }
            Self::Definition(text) => echo(text),
            Self::Equations(equations) => counted(equations.len(), "equation").into(),
            Self::Attempt(attempt) => attempt.summary().into(),
        }
    }
}

pub(crate) struct ObjectList(pub Vec<Object>);

impl Render for ObjectList {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let lengths = self.0.iter().map(|object| object.name.chars().count());
        let width = lengths.max().unwrap_or(0).min(NAME_COLUMN);
        if self.0.is_empty() {
            say!(out, "Nothing is defined yet. `load FILE` reads a specification.");
        }
        for Object { name, is_active, content } in self.0.iter().filter(|it| it.attempt().is_none())
        {
            say!(
                out,
                if *is_active { "* " } else { "  " },
                Tag::Term.of(format!("{:width$}", quoted(name))),
                Tag::Faint.of(format!("  {:<9}  ", content.kind())),
                content.summary()
            );
        }
        say_attempts(self.0.iter().filter_map(|it| Some((it.attempt()?, it.is_active))), out);
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json<'a> {
            name: &'a str,
            kind: &'a str,
            active: bool,
        }
        let objects = self.0.iter().map(|object| Json {
            name: &object.name,
            kind: object.content.kind(),
            active: object.is_active,
        });
        json.set("objects", Vec::from_iter(objects));
        let attempts = self.0.iter().filter_map(|it| Some(it.attempt()?.fields(cx).finish()));
        json.set("attempts", Vec::from_iter(attempts));
        Ok(())
    }
}

/// The objects of one name, in full.
pub(crate) struct ObjectsShown(pub Vec<Object>);

impl Render for ObjectsShown {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let printer = cx.printer();
        for Object { name, content, .. } in &self.0 {
            let size = content.summary().plain();
            match content {
                Content::System(trs) => {
                    say!(out, Tag::Heading.of(format!("TRS {name}, {size}")));
                    let rules = trs.rules().map(|(id, rule)| {
                        let number = Tag::Faint.of(format!("{:>3}  ", id.index() + 1));
                        line_of![number, Tag::Term.of(printer.rule(rule, usize::MAX))]
                    });
                    out.list("  ", trs.rules().len(), rules);
                }
                Content::Automaton(automaton) => {
                    say!(out, Tag::Heading.of(format!("Automaton {name}, {size}")));
                    let lines = automaton_lines(cx, automaton);
                    out.list("  ", lines.len(), lines);
                }
                Content::Definition(text) => {
                    say!(out, Tag::Heading.of(format!("let {name} =")));
                    out.list("  ", 1, [Tag::Term.of(text)]);
                }
                Content::Attempt(attempt) => {
                    say!(out, Tag::Heading.of(format!("Attempt {name}")), ": ", size);
                    out.list("  ", attempt.equations.len(), attempt.equations(cx));
                }
                Content::Equations(equations) => {
                    say!(out, Tag::Heading.of(format!("Equations {name}")));
                    let lines = equations.iter().map(|&(name, equation)| {
                        let name = Tag::Faint.of(format!("{name}  "));
                        line_of![name, Tag::Term.of(printer.equation(equation, WIDTH))]
                    });
                    out.list("  ", equations.len(), lines);
                }
            }
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        for object in &self.0 {
            if let Content::System(trs) = &object.content {
                let rules = trs.rules().map(|(_, rule)| cx.printer().rule(rule, usize::MAX));
                json.set("rules", Vec::from_iter(rules));
            }
        }
        Ok(())
    }
}

fn automaton_lines(cx: &Context, automaton: &Automaton) -> Vec<Line> {
    let state = |state| {
        Tag::State.of(automaton
            .name(state)
            .map_or_else(|| format!("q{}", Id::index(state)), |name| quoted(name).into()))
    };
    let mut lines = vec![line_of!["final: ", Line::join(automaton.finals().map(state), " ")]];
    lines.extend(
        automaton.states().filter_map(|q| {
            Some(line_of![state(q), ": ", Tag::Note.of(automaton.description(q)?)])
        }),
    );
    lines.extend(automaton.transitions().iter().map(|transition| {
        let (symbol, args) = (
            Tag::Term.of(cx.printer().symbol(transition.symbol)),
            Line::join(transition.args.iter().copied().map(state), ","),
        );
        line_of![
            if transition.args.is_empty() { symbol } else { line_of![symbol, "(", args, ")"] },
            " → ",
            state(transition.target)
        ]
    }));
    lines.extend(
        automaton
            .epsilons()
            .iter()
            .map(|&(source, target)| line_of![state(source), " → ", state(target)]),
    );
    lines
}

/// What `use` made active.
pub(crate) struct Activated {
    pub name: String,
    pub kinds: Vec<ObjectKind>,
    /// Where the attempt stands, if it is one.
    pub standing: Option<Standing>,
}

impl Render for Activated {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        for &kind in &self.kinds {
            let role = match kind {
                ObjectKind::System => " is the active TRS.",
                ObjectKind::Language => " gives the start terms.",
                ObjectKind::Equations => " is the active set of equations.",
                ObjectKind::Attempt => " is the present attempt.",
            };
            say!(out, Tag::Term.of(quoted(&self.name)), role);
            if kind == ObjectKind::Language {
                out.notes(Place::Before);
            }
            out.notes(Place::AtChange);
        }
        self.standing.text(cx, out)
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.standing.json(cx, json)
    }

    fn precedes_notes(&self) -> bool {
        true
    }
}

pub(crate) struct Dropped {
    pub name: String,
    pub kinds: Vec<ObjectKind>,
}

impl Render for Dropped {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let nouns = Vec::from_iter(self.kinds.iter().map(|kind| match kind {
            ObjectKind::System => "TRS",
            ObjectKind::Language => "language",
            ObjectKind::Equations => "equations",
            ObjectKind::Attempt => "attempt",
        }));
        let which =
            if nouns.len() > 1 { format!(" ({})", nouns.join(" and ")) } else { String::new() };
        say!(out, "Dropped ", Tag::Term.of(quoted(&self.name)), which, ".");
        Ok(())
    }
}
