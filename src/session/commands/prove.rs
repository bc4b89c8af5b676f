//! Finding fixpoints and proofs unaided.

use std::sync::Arc;

use super::caveats::{
    current_is_refused, note_empty_question, note_refusals, note_repeated_variables,
};
use super::verdict::lacks_start_terms;
use super::{define, questions};
use crate::analysis::{Decision, Given, Invariant, Method, Problem, Proof, Question, Solution};
use crate::report::answer::Answer;
use crate::report::answer::language::Described;
use crate::report::answer::prove::{Decided, Evaluated, Ground, Solved, describe_method};
use crate::report::answer::verdict::{Doubt, Judgement};
use crate::report::failure::Outcome;
use crate::report::product::{Engine, Names};
use crate::session::call::Call;
use crate::session::change::{Change, Choice, End, Operation};
use crate::session::input::finish;
use crate::session::language::{Purpose, last_question};
use crate::syntax::Tokens;
use crate::{Budget, Limit};

/// The effort to show the results of a search that used up the time.
const SHOWING_TICKS: u64 = 2_000_000;

/// The problem, and the user's equations for a search to try.
fn problem(call: &Call) -> Outcome<(Problem, Option<Given>)> {
    let (state, workspace) = (&call.session.state, call.workspace());
    let equations: Vec<_> = workspace.equations().iter().map(|&(_, equation)| equation).collect();
    Ok((
        workspace.problem(&state.signature, &state.terms)?,
        (!equations.is_empty()).then_some(Given { values: workspace.values, equations }),
    ))
}

/// Leaves the session at a fixpoint that a search has found.
fn adopt(call: &mut Call, problem: Problem, solution: Solution) -> Solved {
    let Solution { completion, method } = solution;
    let (keeps_equations, steps) = (method == Method::Given, completion.step_count());
    call.change(Change::Choose(Choice {
        description: describe_method(method),
        values: completion.policy().values(),
        abstraction: completion.abstraction().clone(),
        keeps_equations,
    }));
    call.change(Change::Operate(Operation::Steps(steps, End::Fixpoint)));
    let equations =
        call.workspace().equations().iter().copied().filter(|_| keeps_equations).collect();
    let engine = call.keep_engine(Engine { problem, completion, equations });
    let names = Names::new(&engine, call.printer());
    Solved {
        method,
        steps,
        transitions: names.transitions(None, engine.completion.mark()).count(),
        sets_equations_aside: !keeps_equations && !call.workspace().equations().is_empty(),
        cut: None,
    }
}

fn find_fixpoint(call: &mut Call) -> Outcome<Solved> {
    let (problem, given) = problem(call)?;
    let state = &mut call.session.state;
    let (solution, refusals) =
        problem.solution(given.as_ref(), &state.signature, &mut state.terms, &mut call.budget);
    note_refusals(call, &refusals);
    Ok(Solved { cut: call.budget.stopped(), ..adopt(call, problem, solution?) })
}

pub(super) fn solve(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let fixpoint = find_fixpoint(call)?;
    note_repeated_variables(call);
    Ok(fixpoint.into())
}

pub(super) fn eval(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    call.change(Change::Restart);
    define::set_start(call, tokens)?;
    let fixpoint = find_fixpoint(call)?;
    let is_listed = list_results(call)?;
    Ok(Evaluated { fixpoint, is_listed, results: results_in_time(call)? }.into())
}

/// Takes the results from a list of the reachable terms, where that is better than a fixpoint.
fn list_results(call: &mut Call) -> Outcome<bool> {
    let (problem, _) = problem(call)?;
    match problem.listed_results(&mut call.session.state.terms, &mut call.budget) {
        Ok(Some(Ok(results))) => call.change(Change::Results(Arc::new(results))),
        Ok(Some(Err(refusal))) => note_refusals(call, &[refusal]),
        Ok(None) | Err(_) => {}
    }
    Ok(call.workspace().results.is_some())
}

/// The search may have used up the time, and its result must still be shown if that is quick.
fn results_in_time(call: &mut Call) -> Outcome<Option<Described>> {
    let fresh = if call.budget.stopped().is_some() {
        Budget::default().ending_at(SHOWING_TICKS, Limit::Time)
    } else {
        call.budget.limits()
    };
    let spent = std::mem::replace(&mut call.budget, fresh);
    let results = questions::describe_results(call);
    let showing = std::mem::replace(&mut call.budget, spent);
    if call.budget.stopped().and(showing.stopped()).is_some() {
        Ok(None)
    } else {
        results.map(Some)
    }
}

pub(super) fn decide(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (written, target) = last_question(call, tokens, Purpose::Decision)?;
    if lacks_start_terms(call)? {
        return Ok(Decided::Judged(Judgement::Unknown(Doubt::NoStartTerms)).into());
    }
    let (problem, given) = problem(call)?;
    let strategy = problem.strategy;
    let proved = |call: &mut Call, invariant: Invariant, proof: Ground| -> Outcome<Decided> {
        // What was proved is kept for `export`.
        let claim = invariant.claim(&target, &mut call.untimed_unless_raised())?;
        call.change(Change::Proved(written.text.clone(), claim));
        note_empty_question(call, &target)?;
        Ok(Decided::Proved { question: written.text.clone(), strategy, proof })
    };
    if let Some(invariant) = current_proof(call, &problem, &target)? {
        return Ok(proved(call, invariant, Ground::CurrentAutomaton)?.into());
    }
    let state = &mut call.session.state;
    let (decision, refusals) = problem.decision(
        &target,
        given.as_ref(),
        &state.signature,
        &mut state.terms,
        &mut call.budget,
    );
    let decided = match decision {
        Decision::Reachable(derivation) => {
            call.change(Change::Lead(derivation.start()));
            Decided::Judged(Judgement::Reachable(derivation, strategy))
        }
        Decision::Unreachable(Proof::Fixpoint(solution)) => {
            let invariant = Invariant::of(&solution.completion, &mut call.untimed_unless_raised())?;
            let fixpoint = adopt(call, problem, *solution);
            proved(call, invariant, Ground::Fixpoint(fixpoint))?
        }
        Decision::Unreachable(Proof::Listing(listed)) => {
            let count = listed.finals().count();
            call.change(Change::Listed(Arc::clone(&listed)));
            proved(call, Invariant::Listing(listed), Ground::Listing(count))?
        }
        Decision::Unknown { limit, refinements, start_terms } => {
            call.change(Change::Mark);
            Decided::Undecided { limit, refinements, start_terms }
        }
    };
    note_refusals(call, &refusals);
    Ok(decided.into())
}

/// The current automaton, if it is a fixpoint that is quickly shown to avoid the target.
fn current_proof(
    call: &mut Call,
    problem: &Problem,
    target: &Question,
) -> Outcome<Option<Invariant>> {
    if !call.workspace().has_progress() {
        return Ok(None);
    }
    let engine = call.engine()?;
    if !engine.completion.is_fixpoint() {
        return Ok(None);
    }
    let (terms, ticks) =
        (&mut call.session.state.terms, 1_000_000 + 256 * engine.completion.size() as u64);
    let examined = call.budget.attempt(ticks, |budget| {
        let invariant = Invariant::of(&engine.completion, budget)?;
        Ok((problem.proves(&invariant, target, terms, budget)?, invariant))
    });
    match examined {
        Ok(Some((Ok(true), invariant))) => return Ok(Some(invariant)),
        // An automaton from a file may be refused, and the search does without it.
        Ok(Some((Err(refusal), _))) => _ = current_is_refused(call, refusal),
        _ => {}
    }
    Ok(None)
}
