//! What the independent checker found wrong with a proof, in words.

use super::text::{Line, Tag, line_of};
use super::words::WIDTH;
use crate::kernel::Flaw;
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
        Flaw::Question(Some(term)) => line_of!["the automaton accepts ", Tag::Term.of(printer.term(term, WIDTH)), ", which the proof claims to rule out."],
        Flaw::Question(None) => "the automaton may accept a term that the proof claims to rule out.".into(),
        Flaw::Query => "the proof does not settle the query.".into(),
        Flaw::Edge => "an edge of the dependency graph is left out, and its proof does not hold.".into(),
        Flaw::Cycle => "the dependency graph has a cycle on which no argument gets smaller.".into(),
        Flaw::Loop => "its steps do not lead from a start term into an endless derivation.".into(),
        Flaw::Kind => "a proof of this kind does not apply to these rules and this claim.".into(),
        Flaw::Reducible(id) => line_of!["a transition builds a value that ", rule(id), " rewrites."],
        Flaw::Conversion(id) => line_of!["the model for conversions does not satisfy ", rule(id), "."],
        Flaw::Uncovered => "a supplementary transition is missing: a computation has a normal form that is none of its values.".into(),
        Flaw::Open(id) => line_of![rule(id), " applies to an accepted term, and no run shows that the result is accepted too."],
    }
}
