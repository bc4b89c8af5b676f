//! Answers of yes or no about languages, and assertions that hold.

use super::steps::Standing;
use super::verdict::Verdict;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{echo, so_far};
use crate::term::TermId;

/// About how many bytes of a witness are shown. It is the answer itself, so hardly any is cut.
const WITNESS: usize = 1 << 20;

pub(crate) struct YesNo {
    pub holds: bool,
    /// Whether it is about an automaton that is no fixpoint.
    pub so_far: bool,
    pub fact: Fact,
}

/// What was found. Each string is a language, as it was written.
pub(crate) enum Fact {
    /// The term is in the language, or it is not.
    Membership(TermId, String),
    /// The same of an OCaml value, as it was written.
    ValueMembership(String, String),
    /// The language is finite, or it is not.
    Finiteness(String),
    Empty(String),
    Inhabited(String, TermId),
    Included(String, String),
    Equal(String, String),
    Separated {
        term: TermId,
        inside: String,
        outside: String,
    },
}

/// The first line of an answer of yes or no.
pub(super) fn yes_or_no(holds: bool, is_so_far: bool, reason: Line) -> Line {
    line_of![Tag::Answer.of(if holds { "yes" } else { "no" }), so_far(is_so_far), ": ", reason]
}

impl Render for YesNo {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let witness = |term: &TermId| Tag::Term.of(cx.printer().term(*term, WITNESS));
        let is_in = if self.holds { " is in " } else { " is not in " };
        let reason = match &self.fact {
            Fact::Membership(term, language) => line_of![cx.term(*term), is_in, echo(language)],
            Fact::ValueMembership(value, set) => line_of![echo(value), is_in, echo(set)],
            Fact::Finiteness(language) if self.holds => {
                echo(language).add(" has finitely many terms")
            }
            Fact::Finiteness(language) => echo(language).add(" has infinitely many terms"),
            Fact::Empty(language) => echo(language).add(" has no term"),
            Fact::Inhabited(language, term) => line_of![echo(language), " has ", witness(term)],
            Fact::Included(left, right) => {
                line_of!["every term of ", echo(left), " is in ", echo(right)]
            }
            Fact::Equal(left, right) => {
                line_of![echo(left), " and ", echo(right), " have the same terms"]
            }
            Fact::Separated { term, inside, outside } => {
                line_of![witness(term), " is in ", echo(inside), " but not in ", echo(outside)]
            }
        };
        say!(out, yes_or_no(self.holds, self.so_far, reason));
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.so_far(self.so_far);
        json.set("holds", self.holds);
        if let Fact::Inhabited(_, term) | Fact::Separated { term, .. } = self.fact {
            json.set("witness", cx.whole_term(term));
        }
        Ok(())
    }
}

/// Whether completion is at a fixpoint.
pub(crate) struct AtFixpoint(pub Standing);

impl Render for AtFixpoint {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.0.text(cx, out)
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("holds", self.0.fixpoint);
        self.0.json(cx, json)
    }
}

/// An assertion that holds. The text is one line, and the JSON is that of the question.
pub(crate) struct Asserted {
    /// The assertion, as it was written.
    pub claim: String,
    pub so_far: bool,
    /// The question gave either a yes or no, which is here, or a `verdict`.
    pub holds: Option<bool>,
    pub verdict: Option<Verdict>,
    pub answer: Box<dyn Render + Send>,
}

impl Render for Asserted {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, Tag::Answer.of("holds"), so_far(self.so_far), ": ", echo(&self.claim));
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.answer.json(cx, json)
    }

    fn precedes_notes(&self) -> bool {
        true
    }
}
