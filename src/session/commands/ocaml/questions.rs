//! Questions about how the calls of the start end. Each is put to the command that it stands for,
//! and the answer is read back into OCaml.

use std::sync::Arc;

use super::reasons::reasons;
use super::sets::membership;
use super::steps::{Code, current, set_start, store};
use crate::analysis::{Precision, Question};
use crate::automaton::Automaton;
use crate::ocaml::{self, Started};
use crate::report::answer::Answer;
use crate::report::answer::ocaml::{OcamlAudit, OcamlResults, OcamlVerdict};
use crate::report::answer::prove::{Decided, Solved};
use crate::report::answer::verdict::{Judgement, Verdict};
use crate::report::failure::Outcome;
use crate::report::fault::OcamlFault;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::commands::assert::{self, QUESTIONS};
use crate::session::commands::{audit, complete, explain, prove, results, until, verdict};
use crate::session::input::finish;
use crate::session::language::last_language;
use crate::syntax::Tokens;

/// How many of the smallest values the JSON lists, as for any language.
const LISTED: usize = 20;

/// A command's work on a question, which it gets with the text that it was written as.
type Ask = fn(&mut Call, String, &Question) -> Outcome<Answer>;

pub(super) fn eval(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    evaluate(call, Code::rest(call, tokens))
}

pub(super) fn evaluate(call: &mut Call, code: Code) -> Outcome<Answer> {
    call.change(Change::Restart);
    set_start(call, code)?;
    let found = results::search(call)?;
    let shown =
        results::in_time(call, |call| describe(call, found.precision, Some(found.fixpoint)))?;
    Ok(shown.ok_or(crate::Limit::Time)?.into())
}

pub(super) fn results(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(&Code::rest(call, tokens).tokens(call)?)?;
    current(call).start().ok_or(OcamlFault::NoStart)?;
    let (outcomes, so_far) = outcomes(call)?;
    let precision = results::precision(call, &outcomes, so_far)?;
    Ok(describe(call, precision, None)?.into())
}

/// `@results`, and whether the automaton is still short of a fixpoint.
fn outcomes(call: &mut Call) -> Outcome<(Arc<Automaton>, bool)> {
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
    let (is_brief, terms) = (call.session.brief, &mut call.session.state.terms);
    let set = started.describe(&outcomes, terms, &mut call.budget)?;
    let smallest = outcomes.smallest_terms(
        if is_brief { 0 } else { LISTED + 1 },
        terms,
        &mut call.budget.limits(),
    )?;
    let values =
        smallest.iter().take(LISTED).filter_map(|&term| match started.outcome(term, terms)? {
            ocaml::Outcome::Value(value) => Some(value),
            _ => None,
        });
    let smallest = (values.collect(), smallest.len() <= LISTED);
    let (type_text, atoms) = (started.start.type_text().into(), started.start.atoms().to_vec());
    Ok(OcamlResults { type_text, atoms, set, smallest, precision, so_far, fixpoint })
}

pub(super) fn decide(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    ask(call, Code::rest(call, tokens), prove::decide_question)
}

pub(super) fn reach(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    ask(call, Code::rest(call, tokens), verdict::reach_question)
}

pub(super) fn run(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let code = Code::rest(call, tokens);
    let ("until", pattern) = code.word() else {
        return complete::run(call, &mut code.tokens(call)?);
    };
    let interpreter = current(call);
    let (target, ..) = read(call, interpreter.started().ok_or(OcamlFault::NoStart)?, pattern)?;
    until::until_question(call, pattern.text.into(), &target)
}

pub(super) fn why(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let code = Code::rest(call, tokens);
    let is_state = code.text.strip_prefix('q').is_some_and(|rest| rest.parse::<usize>().is_ok());
    let is_transition = code.text.contains("->") && !code.text.contains('"');
    if is_state || is_transition || code.text.starts_with(['<', '⟨']) {
        return explain::why(call, &mut code.tokens(call)?);
    }
    ask(call, code, explain::why_question)
}

pub(super) fn assert(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let claim = Code::rest(call, tokens);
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
fn read<'a>(
    call: &mut Call,
    started: Started,
    code: Code<'a>,
) -> Outcome<(Question, &'a str, bool)> {
    let negated = code.strip("@results").and_then(|rest| rest.strip("\\"));
    let pattern = negated.unwrap_or(code);
    let target = started.question(pattern.text, negated.is_some(), store(call));
    Ok((target.map_err(|error| pattern.failure(error))?.into(), pattern.text, negated.is_some()))
}

fn ask(call: &mut Call, code: Code, command: Ask) -> Outcome<Answer> {
    let interpreter = current(call);
    let started = interpreter.started().ok_or(OcamlFault::NoStart)?;
    let (target, pattern, is_negated) = read(call, started, code)?;
    let answer = command(call, code.text.into(), &target)?;
    let witness = witness(call, started, &answer);
    let reasons = reasons(call, started, code.text, &answer)?;
    let verdict = answer.verdict().unwrap_or(Verdict::Unknown);
    let (calls, pattern) = (started.start.text.clone(), pattern.into());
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

fn witness(call: &mut Call, started: Started, answer: &Answer) -> Option<ocaml::Witness> {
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

pub(super) fn audit(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (interpreter, mut tokens) = (current(call), Code::rest(call, tokens).tokens(call)?);
    let started = interpreter.started().ok_or(OcamlFault::NoStart)?;
    let audit = match audit::audit(call, &mut tokens)? {
        Answer::Audit(audit) => *audit,
        other => return Ok(other),
    };
    let (outcomes, _) = outcomes(call)?;
    let set = started.describe(&outcomes, &mut call.session.state.terms, &mut call.budget)?;
    let mut raises = Vec::new();
    for exception in set.raises {
        let witness = (raises.len() < call.show()).then(|| escape(call, started, &exception));
        raises.push((exception, witness.flatten()));
    }
    let terms = &call.session.state.terms;
    let diverging = audit.diverging.iter().filter_map(|(finding, _)| {
        let from = finding.derivation.as_ref().map(|it| started.call(it.start(), terms));
        Some((started.source_call(finding.example, terms)?, from))
    });
    let (diverging, dead_cases) = (
        diverging.collect(),
        started.cases_never_taken(&Vec::from_iter(audit.dead_rules.iter().map(|&(rule, _)| rule))),
    );
    Ok(OcamlAudit { audit, raises, dead_cases, diverging }.into())
}

/// A call from which an exception escapes, if the current automaton leads to one.
fn escape(call: &mut Call, started: Started, exception: &str) -> Option<ocaml::Witness> {
    let pattern = format!("exception ({exception})");
    let target = started.question(&pattern, false, store(call)).ok()?;
    let answer = verdict::reach_question(call, pattern, &target.into()).ok()?;
    witness(call, started, &answer)
}
