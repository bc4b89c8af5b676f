//! Lemmas in words: those of a proof, the goal at which one stuck, and the user's own.

use super::verdict::Verdict;
use crate::automaton::Automaton;
use crate::completion::Stop;
use crate::id::Id;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, line_of, say};
use crate::report::words::{WIDTH, echo, stop_name};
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

/// What `lemma` found, with its claim as it was written.
pub(crate) struct LemmaTried(pub String, pub Trial);

pub(crate) enum Trial {
    /// The proof in words that can follow "The proof is", and its lemmas.
    Proved(String, Argument),
    /// The values of the variables, and what the claim then comes to.
    Refuted {
        counterexample: String,
        outcome: String,
    },
    Open(Option<Limit>, Impasse),
}

impl LemmaTried {
    pub(crate) fn verdict(&self) -> Verdict {
        match self.1 {
            Trial::Proved(..) => Verdict::Proved,
            Trial::Refuted { .. } => Verdict::Refuted,
            Trial::Open(..) => Verdict::Unknown,
        }
    }
}

const NEITHER: &str = "neither a proof nor a counterexample was found, so the lemma is not kept.";

impl Render for LemmaTried {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        match &self.1 {
            Trial::Proved(words, argument) => {
                say!(
                    out,
                    self.verdict().because(line_of![echo(&self.0), ", wherever its calls return."])
                );
                say!(out, "The proof is ", words.clone(), ". Later searches may use the lemma.");
                argument.say(out);
            }
            Trial::Refuted { counterexample, outcome } => {
                say!(
                    out,
                    self.verdict().because(line_of![
                        Tag::Term.of(counterexample),
                        " ",
                        outcome.clone()
                    ])
                );
            }
            Trial::Open(limit, impasse) => {
                say!(out, self.verdict().because(NEITHER));
                impasse.say(out);
                limit.iter().for_each(|&limit| say!(out, Tag::Warning.of(cx.limit_reached(limit))));
            }
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.verdict().add_to(matches!(self.1, Trial::Open(..)).then(|| NEITHER.into()), json);
        json.set("lemma", &self.0);
        match &self.1 {
            Trial::Proved(_, argument) => argument.json(cx, json)?,
            Trial::Refuted { counterexample, .. } => json.set("counterexample", counterexample),
            Trial::Open(limit, impasse) => {
                impasse.add_to(json);
                limit.iter().for_each(|&limit| json.set("stop", stop_name(Stop::Limit(limit))));
            }
        }
        Ok(())
    }
}

/// The user's lemmas, each with whether the problem has changed since it was proved.
pub(crate) struct LemmaList(pub Vec<(String, bool)>);

impl Render for LemmaList {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        if self.0.is_empty() {
            say!(out, "There are no lemmas. `lemma CLAIM` proves one, and keeps it.");
        }
        let line = |(nth, (text, is_stale)): (usize, &(String, bool))| {
            let note = if *is_stale { "   proved before the problem changed" } else { "" };
            line_of![
                Tag::Faint.of(format!("{}  ", nth + 1)),
                Tag::Term.of(text),
                Tag::Faint.of(note)
            ]
        };
        out.list("  ", self.0.len(), self.0.iter().enumerate().map(line));
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("count", self.0.len());
        json.set("lemmas", Vec::from_iter(self.0.iter().map(|it| &it.0)));
        json.set("stale", Vec::from_iter(self.0.iter().filter(|it| it.1).map(|it| &it.0)));
        Ok(())
    }
}
