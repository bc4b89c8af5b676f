//! Why a fixpoint is a proof: its classes of values.

use serde::Serialize;

use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};

/// The values that share a state of a proof.
#[derive(Serialize)]
pub(crate) struct Class {
    pub state: String,
    /// An expression, which may name the states of other classes.
    pub language: String,
    /// The same in the session's notation.
    #[serde(skip)]
    pub shown: String,
    /// Whether it is one short term, which then stands for it in the other classes.
    #[serde(skip)]
    pub is_single: bool,
}

pub(crate) struct Classes {
    pub classes: Vec<Class>,
    /// Under standard rewriting, all terms are put in classes.
    pub are_values: bool,
}

impl Render for Classes {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (singles, sets): (Vec<_>, Vec<_>) = self.classes.iter().partition(|c| c.is_single);
        if sets.is_empty() {
            return Ok(());
        }
        let kind = if self.are_values { "values" } else { "terms" };
        say!(out, Tag::Heading.of(format!("Its classes of {kind}")));
        let width = sets.iter().map(|class| class.state.len()).max().unwrap_or(0);
        let line = |class: &&Class| {
            let state = Tag::State.of(format!("{:width$}", class.state));
            line_of![state, " = ", Tag::Term.of(&class.shown)]
        };
        out.list("  ", sets.len(), sets.iter().map(line));
        if !singles.is_empty() {
            let shown = singles.iter().take(cx.show()).map(|class| Tag::Term.of(&class.shown));
            let more = if singles.len() > cx.show() { ", …" } else { "" };
            say!(out, Tag::Faint.of("  and each alone: "), Line::join(shown, ", "), more);
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("classes", &self.classes);
        Ok(())
    }
}
