//! What `decide` tried, and how far, when it has no answer.

use serde::Serialize;

use super::lemmas::{Plain, say_stuck};
use crate::analysis::Effort;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::say;
use crate::syntax::counted;
use crate::syntax::statement::statement;

/// A sentence for each search that got anywhere.
pub(super) fn tried(effort: &Effort) -> Vec<String> {
    let mut lines = Vec::new();
    if effort.start_terms > 0 {
        let terms = counted(effort.start_terms, "start term");
        let all = match effort.start_size {
            0 => String::new(),
            size => format!(", among them all of up to {}", counted(size, "symbol")),
        };
        lines.push(format!("Rewrote {terms}{all}, each for a while."));
    }
    if let Some(size) = effort.narrowed_size {
        lines.push(format!("Narrowed inputs up to size {size}."));
    }
    if effort.refinements > 0 {
        let times = counted(effort.refinements, "time");
        lines.push(format!("Refined the classes of values {times}."));
    }
    if effort.model_size > 0 {
        let states = counted(effort.model_size, "state");
        lines.push(format!("No finite model with up to {states} of each sort is a proof."));
    }
    if effort.induction_depth > 0 {
        lines.push(format!("Tried induction with cases nested {} deep.", effort.induction_depth));
    }
    if effort.lemmas > 0 {
        lines.push(format!("Proved {} on the way.", counted(effort.lemmas, "lemma")));
    }
    lines
}

/// The goal at which the proof by lemmas stuck, in plain terms.
fn stuck(effort: &Effort, cx: &Context) -> Option<String> {
    effort.stuck.as_ref().map(|it| statement(&it.goal, &mut Plain::new(&it.terms, cx)))
}

impl Render for Effort {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        tried(self).into_iter().for_each(|line| say!(out, "  ", line));
        stuck(self, cx).iter().for_each(|goal| say_stuck(goal, out));
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json {
            start_terms: usize,
            start_size: usize,
            narrowed_size: Option<usize>,
            refinements: usize,
            model_size: usize,
            induction_depth: usize,
        }
        let Self { start_terms, start_size, narrowed_size, refinements, .. } = *self;
        let Self { model_size, induction_depth, .. } = *self;
        stuck(self, cx).iter().for_each(|goal| json.set("stuck", goal));
        json.set(
            "tried",
            Json {
                start_terms,
                start_size,
                narrowed_size,
                refinements,
                model_size,
                induction_depth,
            },
        );
        Ok(())
    }
}
