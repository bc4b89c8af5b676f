//! Lemmas in words: those of a proof, the goal at which one stuck, and the user's own.

use crate::id::Id;
use crate::kernel::theory::{Lemma, Measure, Step, Theory};
use crate::report::context::Context;
use crate::report::render::Prose;
use crate::report::text::{Tag, line_of, say};
use crate::report::words::WIDTH;
use crate::syntax::statement::{Wording, statement};
use crate::syntax::{Notation, Printer};
use crate::term::{Signature, TermId, Terms, Unifier, VariableId};

/// Plain terms, whose variables are no part of the session.
pub(crate) struct Plain {
    signature: Signature,
    terms: Terms,
    notation: Notation,
}

impl Plain {
    pub(crate) fn new(terms: &Terms, cx: &Context) -> Self {
        Self { signature: cx.signature.clone(), terms: terms.clone(), notation: cx.notation }
    }
}

impl Wording for Plain {
    fn term(&mut self, term: TermId) -> String {
        let name = |it: VariableId| (it, self.signature.variable(&format!("X{}", it.index() + 1)));
        let names = Vec::from_iter(self.terms.variables([term]).into_iter().map(name));
        let names =
            Unifier::from_iter(names.into_iter().map(|(old, new)| (old, self.terms.variable(new))));
        let term = self.terms.under(term, &names);
        Printer { signature: &self.signature, terms: &self.terms }
            .in_notation(self.notation)
            .term(term, WIDTH)
    }
}

/// Each lemma, with how it is proved.
pub(crate) fn lemma_lines(theory: &Theory, wording: &mut impl Wording) -> Vec<(String, String)> {
    let line = |(nth, lemma): (usize, &Lemma)| {
        let text = statement(&lemma.statement, wording);
        let mut used =
            Vec::from_iter(lemma.steps.iter().filter_map(|it| {
                if let Step::Use(other, _) = it { Some(other + 1) } else { None }
            }));
        used.sort_unstable();
        used.dedup();
        let is_inductive = used.iter().any(|&it| it > nth) || lemma.is_joined;
        used.retain(|&it| it != nth + 1);
        let how = match lemma.measure {
            Measure::Size(it) | Measure::Call(it) if is_inductive => {
                format!("by induction on {}", wording.term(it))
            }
            _ => "by cases".into(),
        };
        let used = Vec::from_iter(used.iter().map(usize::to_string)).join(", ");
        (text, if used.is_empty() { how } else { format!("{how}, with {used}") })
    };
    theory.lemmas.iter().enumerate().map(line).collect()
}

pub(crate) fn say_lemmas(lines: &[(String, String)], out: &mut Prose) {
    if !lines.is_empty() {
        say!(
            out,
            Tag::Heading.of("Its lemmas"),
            Tag::Faint.of(": each holds wherever its calls return")
        );
        let line = |(nth, (text, how)): (usize, &(String, String))| {
            line_of![
                Tag::Faint.of(format!("{}  ", nth + 1)),
                Tag::Term.of(text),
                Tag::Faint.of(format!("   {how}"))
            ]
        };
        out.list("  ", lines.len(), lines.iter().enumerate().map(line));
    }
}

pub(crate) fn say_stuck(goal: &str, out: &mut Prose) {
    say!(out, "  The proof by lemmas stuck at this goal, which may show a `lemma` to give");
    say!(out, "    ", Tag::Term.of(goal));
}
