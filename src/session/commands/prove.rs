//! Finding fixpoints and proofs unaided.

use std::sync::Arc;

use super::caveats::{
    current_is_refused, note_empty_question, note_irregular_redexes, note_refusals,
};
use super::classes::classes_of_proof;
use super::verdict::lacks_start_terms;
use crate::analysis::{
    Decision, Given, Invariant, Lead, Method, Problem, Proof, Question, Solution,
};
use crate::report::answer::Answer;
use crate::report::answer::invariant::Hypotheses;
use crate::report::answer::prove::{Decided, Ground, Solved, describe_method};
use crate::report::answer::verdict::{Doubt, Judgement};
use crate::report::failure::Outcome;
use crate::report::product::Engine;
use crate::session::call::Call;
use crate::session::change::{Change, Choice, End, Operation};
use crate::session::input::finish;
use crate::session::language::{Purpose, last_question};
use crate::syntax::Tokens;

/// The problem, and the user's equations for a search to try.
pub(super) fn problem(call: &Call) -> Outcome<(Problem, Option<Given>)> {
    let (state, workspace) = (&call.session.state, call.workspace());
    let equations: Vec<_> = workspace.equations().iter().map(|&(_, equation)| equation).collect();
    Ok((
        workspace.problem(&state.signature, &state.terms)?,
        (!equations.is_empty()).then_some(Given { values: workspace.values, equations }),
    ))
}

/// Leaves the session at a fixpoint that a search has found.
pub(super) fn adopt(call: &mut Call, problem: Problem, solution: Solution) -> Solved {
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
    let engine = call.keep_engine(Engine::new(problem, completion, equations));
    let names = call.names(&engine);
    Solved {
        method,
        steps,
        transitions: names.transitions(None, engine.completion.mark()).count(),
        sets_equations_aside: !keeps_equations && !call.workspace().equations().is_empty(),
        cut: None,
    }
}

pub(super) fn solve(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let (problem, given) = problem(call)?;
    let state = &mut call.session.state;
    let (solution, refusals) =
        problem.solution(given.as_ref(), &state.signature, &mut state.terms, &mut call.budget);
    note_refusals(call, &refusals);
    let fixpoint = Solved { cut: call.budget.stopped(), ..adopt(call, problem, solution?) };
    note_irregular_redexes(call);
    Ok(fixpoint.into())
}

pub(super) fn decide(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (written, target) = last_question(call, tokens, Purpose::Decision)?;
    decide_question(call, written.text, &target)
}

/// `text` is the target as it was written.
pub(super) fn decide_question(call: &mut Call, text: String, target: &Question) -> Outcome<Answer> {
    if lacks_start_terms(call)? {
        return Ok(Decided::Judged(Judgement::Unknown(Doubt::NoStartTerms)).into());
    }
    let (problem, given) = problem(call)?;
    let strategy = problem.strategy;
    let proved = |call: &mut Call, invariant: Invariant, proof: Ground| -> Outcome<Decided> {
        // What was proved is kept for `export`.
        let claim = invariant.claim(target, &mut call.untimed_unless_raised())?;
        call.change(Change::Proved(text.clone(), claim));
        note_empty_question(call, target)?;
        let classes = match proof {
            Ground::Fixpoint(_) | Ground::CurrentAutomaton => classes_of_proof(call)?,
            Ground::Listing(_) | Ground::Induction(_) => None,
        };
        Ok(Decided::Proved { question: text.clone(), strategy, proof, classes })
    };
    if let Some(invariant) = current_proof(call, &problem, target)? {
        return Ok(proved(call, invariant, Ground::CurrentAutomaton)?.into());
    }
    let state = &mut call.session.state;
    let (decision, refusals) = problem.final_decision(
        target,
        given.as_ref(),
        &state.signature,
        &mut state.terms,
        &mut call.budget,
    );
    let decided = match decision {
        Decision::Reachable(derivation) => {
            call.change(Change::Lead(Lead::new(text.clone(), &derivation)));
            Decided::Judged(Judgement::Reachable(derivation, strategy))
        }
        Decision::Unreachable(Proof::Fixpoint(solution)) => {
            let invariant = Invariant::of(&solution.completion, &mut call.untimed_unless_raised())?;
            let fixpoint = adopt(call, problem, *solution);
            proved(call, invariant, Ground::Fixpoint(fixpoint))?
        }
        Decision::Unreachable(Proof::Induction(lemmas)) => {
            call.change(Change::Mark);
            let proof = Ground::Induction(Hypotheses(lemmas));
            Decided::Proved { question: text.clone(), strategy, proof, classes: None }
        }
        Decision::Unreachable(Proof::Listing(listed)) => {
            let count = listed.finals().count();
            call.change(Change::Listed(Arc::clone(&listed)));
            proved(call, Invariant::Listing(listed), Ground::Listing(count))?
        }
        Decision::Unknown { limit, effort } => {
            call.change(Change::Mark);
            Decided::Undecided { limit, effort }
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
