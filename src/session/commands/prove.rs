//! Finding fixpoints and proofs unaided.

use super::caveats::{
    current_is_refused, note_empty_question, note_irregular_redexes, note_refusals,
};
use super::classes::classes_of_proof;
use super::verdict::lacks_start_terms;
use crate::analysis::{
    Decision, Given, KeptDerivation, Method, Problem, Proofs, Proved, Solution, Task,
};
use crate::kernel::{Proof, Question, Verified};
use crate::notebook::{Subject, Theorem};
use crate::report::answer::Answer;
use crate::report::answer::prove::{Decided, Solved, describe_method};
use crate::report::answer::ruling::Ruling;
use crate::report::answer::verdict::{Doubt, Judgement};
use crate::report::failure::Outcome;
use crate::report::product::Engine;
use crate::session::call::Call;
use crate::session::change::{Change, Choice, End, Operation};
use crate::session::input::finish;
use crate::syntax::Tokens;

/// A fixpoint of more transitions is not kept beside the automaton, which it would double.
const LARGEST_KEPT: usize = 20_000;

/// The problem, and the user's equations for a search to try.
pub(super) fn problem(call: &Call) -> Outcome<(Problem, Option<Given>)> {
    let (state, workspace) = (&call.session.state, call.workspace());
    let given = Some(workspace.given()).filter(|given| !given.equations.is_empty());
    Ok((workspace.problem(&state.signature, &state.terms)?, given))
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
    Ok(find_fixpoint(call)?.into())
}

pub(super) fn find_fixpoint(call: &mut Call) -> Outcome<Solved> {
    let (problem, given) = problem(call)?;
    let state = &mut call.session.state;
    let (solution, refusals) =
        problem.solution(given.as_ref(), &state.signature, &mut state.terms, &mut call.budget);
    note_refusals(call, &refusals);
    let fixpoint = Solved { cut: call.budget.stopped(), ..adopt(call, problem, solution?) };
    note_irregular_redexes(call);
    Ok(fixpoint)
}

/// Searches for a verdict on `target`, and keeps the evidence. `text` is the target as written.
pub(super) fn decide(call: &mut Call, text: String, target: &Question) -> Outcome<Ruling> {
    if lacks_start_terms(call)? {
        return Ok(Ruling::Decided(Decided::Judged(Judgement::Unknown(Doubt::NoStartTerms))));
    }
    let (problem, given) = problem(call)?;
    if let Some(proof) = current_proof(call, &problem, target)? {
        return keep(call, (text, target), proof, None).map(Ruling::Decided);
    }
    let state = &mut call.session.state;
    let task = Task {
        problem: &problem,
        question: target,
        signature: &state.signature,
        given: given.as_ref(),
    };
    let (decision, refusals) = task.decision(Proofs::Any, &mut state.terms, &mut call.budget);
    let decided = match decision {
        Decision::Reachable(derivation) => {
            call.change(Change::Derivation(KeptDerivation::new(text, &derivation)));
            Decided::Judged(Judgement::Reachable(derivation, problem.strategy))
        }
        Decision::Unreachable(Proved { proof, solution }) => {
            let fixpoint = solution.map(|solution| adopt(call, problem, *solution));
            keep(call, (text, target), proof, fixpoint)?
        }
        Decision::Unknown { limit, effort } => {
            call.change(Change::Mark);
            Decided::Undecided { limit, effort }
        }
    };
    note_refusals(call, &refusals);
    Ok(Ruling::Decided(decided))
}

/// Keeps a proof of any kind, for later questions and for `export`.
fn keep(
    call: &mut Call,
    (question, target): (String, &Question),
    proof: Verified<Proof>,
    fixpoint: Option<Solved>,
) -> Outcome<Decided> {
    let excluded = proof.excluded(target, &mut call.untimed_unless_raised())?;
    let size = if let Proof::Fixpoint(it) = &*proof { Some(it.automaton.size()) } else { None };
    let subject = Subject::Unreachable(question.clone(), excluded.into());
    let kept = size.is_none_or(|size| size <= LARGEST_KEPT).then(|| Proof::clone(&proof));
    call.change(Change::Proved(Theorem { subject, proof: kept }.into()));
    note_empty_question(call, target)?;
    let classes = if size.is_some() { classes_of_proof(call)? } else { None };
    Ok(Decided::Proved { question, strategy: call.workspace().strategy, proof, fixpoint, classes })
}

/// The current automaton, if it is a fixpoint that is quickly shown to avoid the target.
fn current_proof(
    call: &mut Call,
    problem: &Problem,
    target: &Question,
) -> Outcome<Option<Verified<Proof>>> {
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
        problem.proves(&Proof::of(&engine.completion, budget)?, target, terms, budget)
    });
    match examined {
        Ok(Some(Ok(proof))) => return Ok(proof),
        // An automaton from a file may be refused, and the search does without it.
        Ok(Some(Err(refusal))) => _ = current_is_refused(call, refusal),
        _ => {}
    }
    Ok(None)
}
