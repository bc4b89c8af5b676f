//! Questions about how the calls of the start end. Each is put to the command that it stands for,
//! and the answer is read back into OCaml.

use std::sync::Arc;

use super::reasons::reasons;
use super::sets::membership;
use super::steps::{Code, current, note_assumptions, set_start, store, with_start};
use crate::analysis::{Precision, Problem, Question};
use crate::automaton::Automaton;
use crate::ocaml::{self, Asked, Started};
use crate::report::answer::Answer;
use crate::report::answer::ocaml::{OcamlResults, OcamlVerdict};
use crate::report::answer::prove::{Decided, Solved};
use crate::report::answer::verdict::{Judgement, Verdict};
use crate::report::failure::Outcome;
use crate::report::fault::OcamlFault;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::commands::assert::{self, QUESTIONS};
use crate::session::commands::{complete, explain, prove, results, until, verdict};
use crate::session::input::finish;
use crate::session::language::last_language;
use crate::syntax::Tokens;

/// How many of the smallest values the JSON lists, as for any language.
const LISTED: usize = 20;

/// A command's work on a question, which it gets with the text that it was written as.
type Ask = fn(&mut Call, String, &Question) -> Outcome<Answer>;

pub(super) fn eval(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    evaluate(call, Code::rest(tokens))
}

pub(super) fn evaluate(call: &mut Call, code: Code) -> Outcome<Answer> {
    call.draft.is_search = true;
    call.change(Change::Restart);
    let interpreter = set_start(call, code)?;
    note_assumptions(call, interpreter.started().ok_or(OcamlFault::NoStart)?, None);
    let found = results::search(call)?;
    let shown =
        results::in_time(call, |call| describe(call, found.precision, Some(found.fixpoint)))?;
    Ok(shown.ok_or(crate::Limit::Time)?.into())
}

pub(super) fn results(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(&Code::rest(tokens).tokens(call)?)?;
    let interpreter = with_start(call)?;
    note_assumptions(call, interpreter.started().ok_or(OcamlFault::NoStart)?, None);
    let (outcomes, so_far) = outcomes(call)?;
    let precision = results::precision(call, &outcomes, so_far)?;
    Ok(describe(call, precision, None)?.into())
}

/// `@results`, and whether the automaton is still short of a fixpoint.
pub(super) fn outcomes(call: &mut Call) -> Outcome<(Arc<Automaton>, bool)> {
    let (written, outcomes) = last_language(call, &mut Code::apart("@results").tokens(call)?)?;
    Ok((outcomes, crate::session::language::so_far(call, &written.expression)))
}

fn describe(
    call: &mut Call,
    precision: Precision,
    fixpoint: Option<Solved>,
) -> Outcome<OcamlResults> {
    let (interpreter, (outcomes, so_far)) = (current(call), outcomes(call)?);
    let started = interpreter.started().ok_or(OcamlFault::NoStart)?;
    let precision = without_choices(call, started, precision, &outcomes);
    let (is_brief, terms) = (call.session.brief, &mut call.session.state.terms);
    let set = started.describe(&outcomes, terms, &mut call.budget)?;
    let mut smallest = outcomes.smallest_terms(
        if is_brief { 0 } else { LISTED + 1 },
        terms,
        &mut call.budget.limits(),
    )?;
    let is_all = smallest.len() <= LISTED;
    smallest.truncate(LISTED);
    call.printer().sort(&mut smallest);
    let terms = &mut call.session.state.terms;
    let values = smallest.iter().filter_map(|&term| match started.outcome(term, terms)? {
        ocaml::Outcome::Value(value) => Some(value),
        _ => None,
    });
    let smallest = (values.collect(), is_all);
    let (type_text, atoms) = (started.start.type_text().into(), started.start.atoms().to_vec());
    Ok(OcamlResults { type_text, atoms, set, smallest, precision, so_far, fixpoint })
}

/// The precision of the results, where no member counts as confirmed by one answer of an open `==`.
fn without_choices(
    call: &mut Call,
    started: Started,
    found: Precision,
    outcomes: &Automaton,
) -> Precision {
    let (strategy, terms) = (call.workspace().strategy, &mut call.session.state.terms);
    match started.rules_without_choice(terms).filter(|_| found.confirmed > 0) {
        Some(trs) => {
            let problem =
                Problem::new(terms, &trs, Automaton::clone(started.start.terms()), strategy);
            results::confirm(call, &problem, outcomes)
        }
        None => found,
    }
}

pub(super) fn decide(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    ask(call, Code::rest(tokens), prove::decide_question)
}

pub(super) fn reach(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    ask(call, Code::rest(tokens), verdict::reach_question)
}

pub(super) fn run(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let code = Code::rest(tokens);
    let ("until", pattern) = code.word() else {
        return complete::run(call, &mut code.tokens(call)?);
    };
    let interpreter = with_start(call)?;
    let (asked, ..) = read(call, interpreter.started().ok_or(OcamlFault::NoStart)?, pattern)?;
    until::until_question(call, pattern.text.into(), &asked.target.into())
}

pub(super) fn why(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let code = Code::rest(tokens);
    let is_state = code.text.strip_prefix('q').is_some_and(|rest| rest.parse::<usize>().is_ok());
    let is_transition = code.text.contains("->") && !code.text.contains('"');
    if is_state || is_transition || code.text.starts_with(['<', '⟨']) {
        return explain::why(call, &mut code.tokens(call)?);
    }
    ask(call, code, explain::why_question)
}

pub(super) fn assert(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let claim = Code::rest(tokens);
    let (wanted, (word, pattern)) = match claim.word() {
        ("not", rest) => (false, rest.word()),
        first => (true, first),
    };
    match QUESTIONS.iter().find(|(name, _)| *name == word) {
        Some(&(_, question @ assert::Question::Has(_))) => {
            let answer = ask(call, pattern, verdict::reach_question)?;
            assert::conclude(call, (question, wanted), answer, (claim.text, claim.from))
        }
        Some(&("member", question)) => {
            let answer = membership(call, pattern)?;
            assert::conclude(call, (question, wanted), answer, (claim.text, claim.from))
        }
        _ => assert::assert(call, &mut claim.tokens(call)?),
    }
}

/// The outcomes that fit a pattern, or after `@results \` those that do not. Also gives the
/// pattern, and whether it is negated so.
fn read<'a>(call: &mut Call, started: Started, code: Code<'a>) -> Outcome<(Asked, &'a str, bool)> {
    let negated = code.strip("@results").and_then(|rest| rest.strip("\\"));
    let pattern = negated.unwrap_or(code);
    let asked = started.question(pattern.text, negated.is_some(), store(call));
    note_assumptions(call, started, asked.as_ref().ok());
    Ok((asked.map_err(|error| pattern.failure(error))?, pattern.text, negated.is_some()))
}

fn ask(call: &mut Call, code: Code, command: Ask) -> Outcome<Answer> {
    let interpreter = with_start(call)?;
    let started = interpreter.started().ok_or(OcamlFault::NoStart)?;
    let (asked, pattern, is_negated) = read(call, started, code)?;
    let started = started.asking(&asked);
    let answer = command(call, code.text.into(), &asked.target.clone().into())?;
    let witness = witness(call, started, &answer);
    let reasons = reasons(call, started, code.text, &answer)?;
    let verdict = answer.verdict().unwrap_or(Verdict::Unknown);
    let (calls, pattern) = (interpreter.calls().unwrap_or_default().into(), pattern.into());
    Ok(OcamlVerdict {
        verdict,
        plain: answer.into_part(),
        calls,
        pattern,
        is_negated,
        witness,
        reasons,
    }
    .into())
}

pub(super) fn witness(
    call: &mut Call,
    started: Started,
    answer: &Answer,
) -> Option<ocaml::Witness> {
    let judgement = match answer {
        Answer::Reach(reach) => &reach.judgement,
        Answer::Why(why) => &why.judgement,
        Answer::Decided(decided) => match &**decided {
            Decided::Judged(judgement) => judgement,
            _ => return None,
        },
        _ => return None,
    };
    match judgement {
        // Standard rewriting skips arguments that OCaml evaluates, so its derivation is no call.
        Judgement::Reachable(derivation, strategy) if strategy.calls_by_value() => {
            started.witness(derivation, &mut call.session.state.terms)
        }
        _ => None,
    }
}
