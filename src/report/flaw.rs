//! What the independent checker found wrong with an automaton, in words.

use super::text::{Line, Tag, line_of};
use super::words::WIDTH;
use crate::analysis::Flaw;
use crate::syntax::Sugared;
use crate::term::Trs;

pub(super) fn explain(flaw: Flaw, trs: &Trs, printer: Sugared) -> Line {
    let rule = |rule| Tag::Term.of(printer.rule(trs.rule(rule), WIDTH));
    match flaw {
        Flaw::Strategy => "the automaton was built for another strategy.".into(),
        Flaw::Role => "a state that should hold only values takes in a computation.".into(),
        Flaw::Start(term) => line_of!["the start term ", Tag::Term.of(printer.term(term, WIDTH)), " is not accepted."],
        Flaw::Infinite => "the list of terms does not end.".into(),
        Flaw::Lemmas => "some case of a lemma follows from no lemma.".into(),
        Flaw::Reducible(id) => line_of!["a transition builds a value that ", rule(id), " rewrites."],
        Flaw::Conversion(id) => line_of!["the model for conversions does not satisfy ", rule(id), "."],
        Flaw::Uncovered => "a supplementary transition is missing: a computation has a normal form that is none of its values.".into(),
        Flaw::Open(id) => line_of![rule(id), " applies to an accepted term, and no run shows that the result is accepted too."],
    }
}
