//! What `decide` tried, and how far, when it has no answer.

use serde::Serialize;

use super::argument::{Impasse, Plain};
use crate::analysis::Effort;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::say;
use crate::syntax::Notation;
use crate::syntax::counted;
use crate::syntax::statement::lemmas;
use crate::term::Signature;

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

impl Effort {
    /// Where the proof by lemmas stuck, in plain terms.
    pub(crate) fn impasse(&self, signature: &Signature, notation: Notation) -> Impasse {
        let stuck = self
            .stuck
            .as_ref()
            .and_then(|it| lemmas(it, &mut Plain::new(&it.terms, signature, notation)).pop());
        Impasse { sure: None, stuck: stuck.map(|it| it.0) }
    }
}

impl Render for Effort {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        tried(self).into_iter().for_each(|line| say!(out, "  ", line));
        self.impasse(cx.signature, cx.notation).say(out);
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
        self.impasse(cx.signature, cx.notation).add_to(json);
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
