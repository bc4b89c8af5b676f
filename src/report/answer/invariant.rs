//! Why a proof holds: its classes of values, or its induction hypotheses.

use serde::Serialize;

use crate::analysis::Lemmas;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::WIDTH;
use crate::syntax::{Printer, counted};
use crate::term::Terms;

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

pub(crate) struct Hypotheses(pub Lemmas);

impl Hypotheses {
    pub(super) fn words(&self) -> String {
        let lemmas = counted(self.0.count, "checked lemma");
        format!("by induction on the evaluation, in {lemmas}. The automaton is as it was.")
    }

    /// Each as calls with their results. Their variables are no part of the session.
    fn written(&self, cx: &Context) -> Vec<String> {
        let (mut signature, mut terms) = (cx.signature.clone(), Terms::default());
        let mut lines = Vec::new();
        for goal in &self.0.hypotheses {
            let mut calls = Vec::new();
            for call in &goal.calls {
                let sides = call.sides(&mut terms, |number, terms| {
                    terms.variable(signature.variable(&format!("X{}", number + 1)))
                });
                let printer = Printer { signature: &signature, terms: &terms };
                let sides = sides.map(|side| printer.in_notation(cx.notation).term(side, WIDTH));
                calls.push(sides.join(" ->* "));
            }
            let line = calls.join(",  ");
            lines.extend((!lines.contains(&line)).then_some(line));
        }
        lines
    }
}

impl Render for Hypotheses {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let lines = self.written(cx);
        if !lines.is_empty() {
            let meaning = Tag::Faint.of(": no values make all the calls of a line return so");
            say!(out, Tag::Heading.of("Its hypotheses"), meaning);
            out.list("  ", lines.len(), lines.iter().map(|line| Tag::Term.of(line)));
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("method", "induction");
        json.set("lemma_count", self.0.count);
        json.set("hypotheses", self.written(cx));
        Ok(())
    }
}
