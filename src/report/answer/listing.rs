//! The states and the transitions of the automaton, in lists.

use std::sync::Arc;

use serde::Serialize;

use crate::Limit;
use crate::completion::Examples;
use crate::report::context::{Context, MOST_FIELDS};
use crate::report::product::{Engine, Entry, Names, Sort, Stored};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{WIDTH, rest_name};
use crate::syntax::counted;

/// A longer name does not widen the column of states.
const STATE_COLUMN: usize = 48;

pub(crate) struct StateList {
    pub engine: Arc<Engine>,
    /// As many as the text or the JSON shows, out of `count`.
    pub first: Vec<Entry>,
    pub count: usize,
    pub examples: Examples,
}

impl Render for StateList {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (names, product) = (cx.names(&self.engine), self.engine.completion.product());
        let length = |entry: &Entry| names.pair(entry.q, entry.p).plain().chars().count();
        let width =
            self.first.iter().take(cx.show()).map(length).max().unwrap_or(0).min(STATE_COLUMN);
        let line = |entry: &Entry| {
            let class = product.find(entry.state);
            let merged = (class != entry.state)
                .then(|| line_of![Tag::Faint.of("   merged with "), names.state(class)]);
            let description =
                names.description(entry.q).map(|text| Tag::Note.of(format!("   \"{text}\"")));
            line_of![
                Tag::Reducible.of(if names.is_reducible(entry) { "● " } else { "  " }),
                names.pair(entry.q, entry.p),
                " ".repeat(width.saturating_sub(length(entry))),
                Tag::Heading.of(if names.is_final(entry.q) { "  final  " } else { "         " }),
                self.examples.of(entry.state).map_or(Line::default(), |term| cx.term(term)),
                merged.unwrap_or_default(),
                Tag::Faint.of(names
                    .completion
                    .rest(class)
                    .map_or(String::new(), |it| format!("   {}", rest_name(it)))),
                description.unwrap_or_default()
            ]
        };
        let mark = if names.is_standard() { "" } else { " (● marks p_red)" };
        let term = if self.examples.are_smallest { "a smallest term" } else { "one of its terms" };
        let legend = Tag::Faint.of(format!(", each with {term}{mark}"));
        say!(out, Tag::Heading.of(counted(self.count, "state")), legend);
        out.list("", self.count, self.first.iter().map(line));
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json {
            q: String,
            p: String,
            reducible: bool,
            r#final: bool,
            example: Option<String>,
            #[serde(skip_serializing_if = "Option::is_none")]
            rests: Option<&'static str>,
        }
        let (names, mut clock, mut states) =
            (cx.names(&self.engine), cx.budget.limits(), Vec::new());
        for entry in self.first.iter().take(if cx.brief { 0 } else { MOST_FIELDS }) {
            clock.spend(16)?;
            states.push(Json {
                q: names.q(entry.q),
                p: names.p(entry.p),
                reducible: names.is_reducible(entry),
                r#final: names.is_final(entry.q),
                rests: names.completion.rest(entry.state).map(rest_name),
                example: self.examples.of(entry.state).map(|term| names.printer.term(term, WIDTH)),
            });
        }
        json.set("states", states);
        json.set("count", self.count);
        Ok(())
    }
}

pub(crate) struct TransitionList {
    pub engine: Arc<Engine>,
    /// As many as the text or the JSON shows, out of `count`.
    pub first: Vec<(Stored, Sort)>,
    pub count: usize,
}

impl Render for TransitionList {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (names, mut clock, mut lines) =
            (cx.names(&self.engine), cx.budget.limits(), Vec::new());
        for &(stored, sort) in self.first.iter().take(cx.show()) {
            clock.tick()?;
            lines.push(names.sorted_transition(stored, sort));
        }
        say!(out, Tag::Heading.of(counted(self.count, "transition")));
        out.list("  ", self.count, lines);
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        let names = cx.names(&self.engine);
        json.set("transitions", for_programs(self.first.iter().copied(), &names, cx)?);
        json.set("count", self.count);
        Ok(())
    }
}

/// A transition in JSON.
#[derive(Serialize)]
pub(super) struct Listed {
    transition: String,
    kind: &'static str,
}

pub(super) fn for_programs(
    transitions: impl Iterator<Item = (Stored, Sort)>,
    names: &Names,
    cx: &Context,
) -> Result<Vec<Listed>, Limit> {
    let (mut clock, mut listed) = (cx.budget.limits(), Vec::new());
    for (stored, sort) in transitions.take(if cx.brief { 0 } else { MOST_FIELDS }) {
        clock.spend(16)?;
        listed.push(Listed { transition: names.transition(stored).plain(), kind: sort.name() });
    }
    Ok(listed)
}
