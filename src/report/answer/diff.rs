//! What changed between two steps, and the return to an earlier one.

use std::sync::Arc;

use serde::Serialize;

use super::steps::{Standing, Tally, add_transitions, say_transitions};
use crate::completion::Mark;
use crate::report::context::{Context, MOST_FIELDS};
use crate::report::product::{Engine, Entry, Sort};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, say};
use crate::syntax::counted;
use crate::term::TermId;

/// The smallest terms that became accepted.
pub(crate) struct Gained {
    pub terms: Vec<TermId>,
    /// Whether there are known to be no others.
    pub is_all: bool,
}

pub(crate) struct Diff {
    /// The earlier step, and what the automaton had then.
    pub from: usize,
    pub since: Mark,
    /// The automaton at the later one.
    pub engine: Arc<Engine>,
    pub states: Vec<Entry>,
    pub gained: Gained,
}

impl Diff {
    fn span(&self) -> String {
        let (from, to) = (self.from, self.engine.completion.step_count());
        if self.engine.completion.is_within_step() {
            format!("From step {from} into step {}", to + 1)
        } else {
            format!("From step {from} to step {to}")
        }
    }
}

impl Render for Diff {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (names, now, from) = (cx.names(&self.engine), self.engine.completion.mark(), self.from);
        if now == self.since {
            let advice = from
                .checked_sub(1)
                .map(|before| format!(" `diff {before} {from}` shows what step {from} did."));
            say!(out, self.span(), ", nothing changed.", advice.unwrap_or_default());
            return Ok(());
        }
        let (tally, states) = (Tally::since(self.since, &names), self.states.len());
        let (transitions, merges) = (tally.transitions(), tally.merges());
        let counts = [(states, "new state"), (transitions, "new transition"), (merges, "merge")];
        let counts = counts.map(|(count, what)| counted(count, what)).join(", ");
        say!(out, Tag::Heading.of(self.span()), ": ", counts, ".");
        let Gained { terms, is_all } = &self.gained;
        match (terms.is_empty(), is_all) {
            (true, true) => say!(out, "No term became accepted."),
            (true, false) => say!(out, "Terms may have become accepted, but none is listed here."),
            (false, true) => say!(out, Tag::Heading.of("The terms that became accepted")),
            (false, false) => say!(out, Tag::Heading.of("The smallest terms that became accepted")),
        }
        terms.iter().for_each(|&term| say!(out, "  ", cx.term(term)));
        if states > 0 {
            say!(out, Tag::Heading.of("States"));
            let shown =
                self.states.iter().take(cx.show()).map(|entry| names.pair(entry.q, entry.p));
            say!(out, "  ", Line::join(shown, ", "));
            out.more("  ", states.saturating_sub(cx.show()));
        }
        if transitions + merges > 0 {
            say!(
                out,
                Tag::Heading.of(if merges > 0 { "Transitions and merges" } else { "Transitions" })
            );
            say_transitions(cx, &self.engine, self.since, now, out);
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct State {
            q: String,
            p: String,
        }
        let (names, completion) = (cx.names(&self.engine), &self.engine.completion);
        json.set("from", self.from);
        json.set("to", completion.step_count() + usize::from(completion.is_within_step()));
        json.add(Tally::since(self.since, &names));
        let states = self.states.iter().take(if cx.brief { 0 } else { MOST_FIELDS });
        let states = states.map(|entry| State { q: names.q(entry.q), p: names.p(entry.p) });
        json.set("states", Vec::from_iter(states));
        json.set("state_count", self.states.len());
        add_transitions(
            "transitions",
            |sort| sort != Sort::Equation,
            &names,
            self.since,
            cx,
            json,
        )?;
        add_transitions("merges", |sort| sort == Sort::Equation, &names, self.since, cx, json)?;
        json.set(
            "terms",
            Vec::from_iter(self.gained.terms.iter().map(|&term| cx.whole_term(term))),
        );
        json.set("all_terms", self.gained.is_all);
        Ok(())
    }
}

/// What `back` did.
pub(crate) struct Rewound {
    pub has_moved: bool,
    pub standing: Standing,
}

impl Render for Rewound {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.standing.text(cx, out)?;
        if !self.has_moved {
            say!(out, "Nothing changed, for that is the present step.");
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.standing.json(cx, json)
    }
}
