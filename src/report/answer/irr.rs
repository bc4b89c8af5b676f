//! The normal-form automaton A_IRR, each state with what its terms have in common.

use serde::Serialize;

use crate::completion::{Delta, Examples, IrrState, State, StateKind};
use crate::report::context::Context;
use crate::report::product::{Engine, Names, Stored};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::WIDTH;
use crate::syntax::counted;

pub(crate) struct Irr {
    /// The product of A_IRR with the automaton of all terms, which is A_IRR itself.
    pub engine: Engine,
    pub examples: Examples,
    /// The transitions to list. Every other left side leads to p_red.
    pub transitions: Vec<Delta>,
}

#[derive(Serialize)]
struct Row {
    p: String,
    meaning: String,
    example: String,
}

impl Irr {
    fn rows(&self, names: &Names) -> Vec<Row> {
        let meaning = |p: IrrState| match names.patterns(p, WIDTH).join(" and ") {
            _ if p == IrrState::reducible() => "reducible terms".into(),
            patterns if patterns.is_empty() => {
                "normal forms that fit no part of a left side".into()
            }
            patterns => format!("normal forms that fit {patterns}"),
        };
        let example = |state| self.examples.of(state).map(|term| names.sugared().term(term, WIDTH));
        Vec::from_iter(names.entries().map(|entry| Row {
            p: names.p(entry.p),
            meaning: meaning(entry.p),
            example: example(entry.state).unwrap_or_default(),
        }))
    }
}

impl Render for Irr {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (names, completion) = (cx.names(&self.engine), &self.engine.completion);
        let (rows, product) = (self.rows(&names), completion.product());
        let width = rows.iter().map(|row| row.p.chars().count()).max().unwrap_or(0);
        let line = |Row { p, meaning, example }: &Row| {
            let line = line_of![Tag::State.of(format!("{p:width$}  ")), meaning.as_str()];
            if meaning.ends_with(&format!(" {example}")) {
                line
            } else {
                line_of![line, ", such as ", Tag::Term.of(example)]
            }
        };
        say!(out, Tag::Heading.of(format!("A_IRR has {}", counted(rows.len(), "state"))));
        out.list("  ", rows.len(), rows.iter().map(line));

        let normal = names.entries().filter(|entry| entry.p != IrrState::reducible()).count();
        let p = |state: State| Tag::State.of(names.p(product.p(state)));
        let name = |state: State| match (product.kind(state), completion.values_of(state)) {
            (StateKind::Pool, values) if values.len() == normal => "_".into(),
            (StateKind::Pool, values) => {
                line_of!["{", Line::join(values.into_iter().map(p), " "), "}"]
            }
            _ => p(state),
        };
        let transition =
            |&delta| names.transition_with(Stored::Delta(delta), name, name(product[delta].target));
        let legend = " (`_` is any state but p_red; every other left side leads to p_red)";
        say!(out, Tag::Heading.of("Transitions"), Tag::Faint.of(legend));
        out.list("  ", self.transitions.len(), self.transitions.iter().map(transition));
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("irr", self.rows(&cx.names(&self.engine)));
        Ok(())
    }
}
