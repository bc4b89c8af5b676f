//! Checking the current automaton, or an exported proof.

use crate::analysis::{Certificate, Flaw, certificate};
use crate::session::call::{Call, finish};
use crate::session::file::Proof;
use crate::session::input::{path, rest};
use crate::session::reply::Outcome;
use crate::session::show::{WIDTH, echo, strategy_name};
use crate::session::text::{Line, Tag, line_of};
use crate::syntax::{Printer, Tokens, counted};
use crate::term::Trs;

pub(super) fn check(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    if !rest(tokens).is_empty() && !rest(tokens).starts_with('%') {
        return check_file(call, tokens);
    }
    let engine = call.engine()?;
    let certificate = certificate(&engine.completion, &mut call.budget)?;
    let flaw =
        engine.problem.flaw(&certificate, &mut call.session.state.terms, &mut call.budget)?;
    let reason = match flaw {
        None => format!(
            "the automaton holds the start terms, and is closed under {} rewriting.",
            strategy_name(engine.problem.strategy)
        )
        .into(),
        Some(flaw) => explain(flaw, &certificate, engine.problem.trs(), call.printer()),
    };
    call.answer(flaw.is_none(), "", reason, None);
    Ok(())
}

/// Checks a proof from its file alone, with none of the session's objects.
fn check_file(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (file, _) = path(tokens)?;
    finish(tokens)?;
    let source = call.read(&file)?;
    let mut proof = Proof::read(&source, &call.budget)?;
    let Proof { signature, terms, trs, start, strategy, certificate, question } = &mut proof;
    let flaw = certificate.flaw(trs, start, *strategy, terms, &mut call.budget)?;
    let accepted = match question.as_ref().filter(|_| flaw.is_none()) {
        Some((_, language)) => certificate.term_in(language, terms, &mut call.budget)?,
        None => None,
    };
    let printer = Printer { signature, terms };
    let problem = format!(
        "{} rewriting by its {} from its start terms",
        strategy_name(*strategy),
        counted(trs.rules().len(), "rule")
    );
    let reason = match (flaw, accepted, &question) {
        (Some(flaw), ..) => explain(flaw, certificate, trs, printer),
        (_, Some(term), _) => line_of![
            "the automaton accepts ",
            Tag::Term.of(printer.term(term, WIDTH)),
            ", which the proof claims to rule out."
        ],
        (.., Some((text, _))) => line_of![
            format!("{problem} reaches no term of the language that it calls "),
            echo(text),
            "."
        ],
        (.., None) => format!("the automaton holds every term of {problem}.").into(),
    };
    call.answer(flaw.is_none() && accepted.is_none(), "", reason, None);
    Ok(())
}

fn explain(flaw: Flaw, certificate: &Certificate, trs: &Trs, printer: Printer) -> Line {
    let rule = |rule| Tag::Term.of(printer.rule(trs.rule(rule), WIDTH));
    let symbol = |id| Tag::Term.of(printer.symbol(certificate.automaton.transitions[id].symbol));
    match flaw {
        Flaw::Strategy => "the automaton was built for another strategy.".into(),
        Flaw::Role => "a state that should hold only values takes in a computation.".into(),
        Flaw::Start(term) => line_of!["the start term ", Tag::Term.of(printer.term(term, WIDTH)), " is not accepted."],
        Flaw::Reducible(id, transition) => line_of!["a transition for ", symbol(transition), " builds a value that ", rule(id), " rewrites."],
        Flaw::Uncovered => "a supplementary transition is missing: a computation has a normal form that is none of its values.".into(),
        Flaw::Open(id) => line_of![rule(id), " applies to an accepted term, and no run shows that the result is accepted too."],
    }
}
