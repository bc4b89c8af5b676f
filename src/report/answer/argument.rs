//! Lemmas in words: those of a proof, and the goal at which one stuck.

use crate::automaton::Automaton;
use crate::id::Id;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, line_of, say};
use crate::report::words::WIDTH;
use crate::syntax::language::{Description, ListSymbols};
use crate::syntax::statement::{Worded, Wording, with_definitions};
use crate::syntax::{Notation, Printer};
use crate::term::{Signature, TermId, Terms, Unifier, VariableId};
use crate::{Budget, Limit};

/// The effort to write a set in a lemma.
const SET_TICKS: u64 = 1_000_000;

/// Plain terms, whose variables are no part of the session.
pub(crate) struct Plain {
    signature: Signature,
    terms: Terms,
    notation: Notation,
}

impl Plain {
    pub(crate) fn new(terms: &Terms, signature: &Signature, notation: Notation) -> Self {
        Self { signature: signature.clone(), terms: terms.clone(), notation }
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

    fn set(&mut self, set: Automaton, _: TermId) -> String {
        let list = self.signature.find_symbol("cons", 2).zip(self.signature.find_symbol("nil", 0));
        let symbols = (&self.signature, list.map(|(cons, nil)| ListSymbols { cons, nil }));
        let budget = &mut Budget::default().ending_at(SET_TICKS, Limit::Time);
        Description::of(&set, symbols, |_| true, &mut self.terms, budget)
            .map_or("a regular set".into(), |it| with_definitions(it.expression, &it.definitions))
    }
}

/// The lemmas of a proof, in the notation of some front end.
#[derive(Default)]
pub(crate) struct Argument(pub Vec<Worded>);

impl Render for Argument {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        self.say(out);
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("lemmas", Vec::from_iter(self.0.iter().map(|it| &it.0)));
        Ok(())
    }
}

impl Argument {
    pub(super) fn say(&self, out: &mut Prose) {
        if self.0.is_empty() {
            return;
        }
        say!(
            out,
            Tag::Heading.of("Its lemmas"),
            Tag::Faint.of(": each holds wherever its calls return")
        );
        let line = |(nth, (text, how)): (usize, &Worded)| {
            line_of![
                Tag::Faint.of(format!("{}  ", nth + 1)),
                Tag::Term.of(text),
                Tag::Faint.of(format!("   {how}"))
            ]
        };
        out.list("  ", self.0.len(), self.0.iter().enumerate().map(line));
    }
}

/// What is known of a question that has no verdict, in the notation of some front end.
#[derive(Default)]
pub(crate) struct Impasse {
    /// The inputs for which it is settled, in words that can follow "for".
    pub sure: Option<String>,
    pub stuck: Option<String>,
}

impl Impasse {
    pub(super) fn say(&self, out: &mut Prose) {
        if let Some(inputs) = &self.sure {
            say!(out, format!("  It is sure that {inputs} is a counterexample."));
        }
        if let Some(goal) = &self.stuck {
            say!(out, "  The proof stuck at this goal, which may show a `lemma` to give");
            say!(out, "    ", Tag::Term.of(goal));
        }
    }

    pub(super) fn add_to(&self, json: &mut Fields) {
        self.sure.iter().for_each(|inputs| json.set("sure", inputs));
        self.stuck.iter().for_each(|goal| json.set("stuck", goal));
    }
}
