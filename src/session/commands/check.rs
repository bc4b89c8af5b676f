//! Checking the current automaton, or an exported proof.

use crate::analysis::{Flaw, Invariant, Refusal};
use crate::session::call::{Call, finish};
use crate::session::file::Proof;
use crate::session::input::{path, rest};
use crate::session::reply::Outcome;
use crate::session::show::{WIDTH, strategy_name};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::language::{Description, ListSymbols};
use crate::syntax::{Printer, Tokens, counted};
use crate::term::Trs;

pub(super) fn check(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    if !rest(tokens).is_empty() && !rest(tokens).starts_with('%') {
        return check_file(call, tokens);
    }
    let engine = call.engine()?;
    let invariant = Invariant::of(&engine.completion, &mut call.budget)?;
    let flaw = engine.problem.flaw(&invariant, &mut call.session.state.terms, &mut call.budget)?;
    let reason = match flaw {
        None => format!(
            "the automaton holds the start terms, and is closed under {} rewriting.",
            strategy_name(engine.problem.strategy)
        )
        .into(),
        Some(flaw) => explain(flaw, engine.problem.trs(), call.printer()),
    };
    call.answer(flaw.is_none(), "", reason, None);
    if engine.problem.start.is_empty(&mut call.budget)? {
        call.note("there are no start terms, so this proves nothing.");
    }
    if let Some(flaw) = flaw.filter(|_| engine.completion.is_fixpoint()) {
        // If the automaton came from a file, the answer has said all there is to say.
        _ = call.current_is_refused(Refusal(flaw));
    }
    Ok(())
}

/// Checks a proof from its file alone, with none of the session's objects.
fn check_file(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (file, _) = path(tokens)?;
    finish(tokens)?;
    let source = call.read(&file)?;
    let Proof { signature, mut terms, problem, invariant, question } =
        Proof::read(&source, &call.budget)?;
    let budget = &mut call.budget;
    let flaw = problem.flaw(&invariant, &mut terms, budget)?;
    let accepted = match question.as_ref().filter(|_| flaw.is_none()) {
        Some((_, claim)) => invariant
            .language(budget)?
            .intersection(claim, budget)?
            .smallest_term(&mut terms, budget)?,
        None => None,
    };
    let printer = Printer { signature: &signature, terms: &terms };
    let objection = match (flaw, accepted) {
        (Some(flaw), _) => Some(explain(flaw, problem.trs(), printer)),
        (_, Some(term)) => Some(line_of![
            "the automaton accepts ",
            Tag::Term.of(printer.term(term, WIDTH)),
            ", which the proof claims to rule out."
        ]),
        _ if problem.start.is_empty(budget)? => {
            Some("it has no start terms, so it proves nothing.".into())
        }
        _ => None,
    };
    if let Some(objection) = objection {
        call.answer(false, "", objection, None);
        return Ok(());
    }
    // A label is only text. What was verified is what the automata accept.
    let list = signature.find_symbol("cons", 2).zip(signature.find_symbol("nil", 0));
    let list = list.map(|(cons, nil)| ListSymbols { cons, nil });
    let mut sets: Vec<(&str, Description)> = Vec::new();
    for (field, language) in
        [("start", Some(&*problem.start)), ("claim", question.as_ref().map(|(_, claim)| claim))]
    {
        let Some(language) = language else { continue };
        let is_free = |name: &str| {
            let mut taken = sets.iter().flat_map(|(_, described)| &described.definitions);
            name != "empty" && taken.all(|(other, _)| other != name)
        };
        let described = Description::of(language, (&signature, list), is_free, &mut terms, budget)?;
        sets.push((field, described));
    }
    let rewriting = format!(
        "{} rewriting by its {}",
        strategy_name(problem.strategy),
        counted(problem.trs().rules().len(), "rule")
    );
    let reason = match sets.get(1) {
        Some((_, claim)) => {
            line_of![rewriting, " reaches no term of ", Tag::Term.of(&claim.expression), "."]
        }
        None => format!("the automaton holds every term that {rewriting} reaches.").into(),
    };
    call.answer(true, "", reason, None);
    say!(call, "The start terms are ", Tag::Term.of(&sets[0].1.expression), ".");
    let definitions = sets.iter().flat_map(|(_, described)| &described.definitions);
    let definitions = Vec::from_iter(definitions.map(|(name, set)| format!("let {name} = {set}")));
    call.list("  ", definitions.len(), definitions.iter().map(|line| Tag::Term.of(line)).collect());
    call.field("definitions", definitions);
    sets.into_iter().for_each(|(field, described)| call.field(field, described.expression));
    if let Some((_, claim)) = &question
        && claim.is_empty(&mut call.budget)?
    {
        call.note("the language that it rules out has no term at all.");
    }
    Ok(())
}

pub(super) fn explain(flaw: Flaw, trs: &Trs, printer: Printer) -> Line {
    let rule = |rule| Tag::Term.of(printer.rule(trs.rule(rule), WIDTH));
    match flaw {
        Flaw::Strategy => "the automaton was built for another strategy.".into(),
        Flaw::Role => "a state that should hold only values takes in a computation.".into(),
        Flaw::Start(term) => line_of!["the start term ", Tag::Term.of(printer.term(term, WIDTH)), " is not accepted."],
        Flaw::Infinite => "the list of terms does not end.".into(),
        Flaw::Reducible(id) => line_of!["a transition builds a value that ", rule(id), " rewrites."],
        Flaw::Uncovered => "a supplementary transition is missing: a computation has a normal form that is none of its values.".into(),
        Flaw::Open(id) => line_of![rule(id), " applies to an accepted term, and no run shows that the result is accepted too."],
    }
}
