//! Finding fixpoints and proofs unaided.

use std::sync::Arc;

use super::{define, questions};
use crate::analysis::{Decision, Given, Invariant, Method, Problem, Proof, Question, Solution};
use crate::completion::Stop;
use crate::session::call::{Call, finish};
use crate::session::change::{Change, Choice, End, Operation};
use crate::session::engine::Engine;
use crate::session::language::Purpose;
use crate::session::reply::Outcome;
use crate::session::show::{Names, echo, stop_name, strategy_name};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::{Dialect, Tokens, counted};
use crate::{Budget, Limit};

/// The effort to show the results of a search that used up the time.
const SHOWING_TICKS: u64 = 2_000_000;

fn description(method: Method) -> String {
    match method {
        Method::Exact => "split values and no approximation".into(),
        Method::Shared => "shared values and no equations".into(),
        Method::Given => "your equations".into(),
        Method::Outlines { depth: 0 } => "one state for the values of each sort that the start terms and the rules do not tell apart".into(),
        Method::Outlines { depth } => format!("one state for the values that agree to depth {depth}"),
        Method::Learnt { refinements } => format!("classes of values, refined by {}", counted(refinements, "spurious derivation")),
        Method::Positions => "one state for each position of each right side".into(),
        Method::StandardPositions => "one state for each position of each right side, whatever the strategy".into(),
        Method::Everything => "one state for all terms, which is the coarsest there is".into(),
    }
}

impl Call<'_> {
    fn problem(&self) -> Outcome<(Problem, Option<Given>)> {
        let (state, workspace) = (&self.session.state, self.workspace());
        let equations: Vec<_> =
            workspace.equations().iter().map(|&(_, equation)| equation).collect();
        Ok((
            workspace.problem(&state.signature, &state.terms)?,
            (!equations.is_empty()).then_some(Given { values: workspace.values, equations }),
        ))
    }

    /// Leaves the session at a fixpoint that a search has found.
    fn adopt(&mut self, problem: Problem, solution: Solution) -> Line {
        let Solution { completion, method } = solution;
        let (keeps_equations, description) = (method == Method::Given, description(method));
        let abstraction = completion.abstraction().clone();
        self.change(Change::Choose(Choice {
            description: description.clone(),
            values: completion.policy().values(),
            abstraction,
            keeps_equations,
        }));
        self.change(Change::Operate(Operation::Steps(completion.step_count(), End::Fixpoint)));
        let equations =
            self.workspace().equations().iter().copied().filter(|_| keeps_equations).collect();
        self.field("stop", stop_name(Stop::Fixpoint));
        self.field("step", completion.step_count());
        self.field("method", description.clone());
        let engine = self.keep_engine(Engine { problem, completion, equations });
        let names = Names::new(&engine, self.printer());
        let count = names.transitions(None, engine.completion.mark()).count();
        self.field("transition_count", count);
        let size = counted(count, "transition");
        let aside = if keeps_equations || self.workspace().equations().is_empty() {
            ""
        } else {
            " Your equations are set aside until `restart`."
        };
        format!("a checked fixpoint of {size}, with {description}.{aside}").into()
    }

    pub(super) fn find_fixpoint(&mut self) -> Outcome<Line> {
        let (problem, given) = self.problem()?;
        let state = &mut self.session.state;
        let (solution, refusals) =
            problem.solution(given.as_ref(), &state.signature, &mut state.terms, &mut self.budget);
        self.report_refusals(&refusals);
        let solution = solution?;
        let cut = self.budget.stopped().map_or(String::new(), |limit| {
            format!(" The search for a better one ended early. {}", self.limit_reached(limit))
        });
        Ok(self.adopt(problem, solution).add(cut))
    }

    /// Takes the results from a list of the reachable terms, where that is better than a fixpoint.
    fn list_results(&mut self) -> Outcome<bool> {
        let (problem, _) = self.problem()?;
        match problem.listed_results(&mut self.session.state.terms, &mut self.budget) {
            Ok(Some(Ok(results))) => self.change(Change::Results(Arc::new(results))),
            Ok(Some(Err(refusal))) => self.report_refusals(&[refusal]),
            Ok(None) | Err(_) => {}
        }
        Ok(self.workspace().results.is_some())
    }

    /// Keeps what was proved, for `export`.
    fn keep_claim(&mut self, text: String, question: &Question, invariant: &Invariant) -> Outcome {
        let mut budget = self.untimed_unless_raised();
        let claim = invariant.claim(question, &mut budget)?;
        self.change(Change::Proved(text, claim));
        self.note_empty_question(question)
    }
}

pub(super) fn solve(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let found = call.find_fixpoint()?;
    say!(call, Tag::Answer.of("Solved"), ": ", found);
    call.warn_of_repeated_variables();
    Ok(())
}

pub(super) fn eval(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    call.change(Change::Restart);
    define::set_start(call, tokens)?;
    let mut found = call.find_fixpoint()?;
    if call.list_results()? {
        found = "a checked list of all the reachable terms.".into();
    }
    // The search may have used up the time, and its result must still be shown.
    let fresh = if call.budget.stopped().is_some() {
        Budget::default().ending_at(SHOWING_TICKS, Limit::Time)
    } else {
        call.budget.limits()
    };
    let spent = std::mem::replace(&mut call.budget, fresh);
    let shown = questions::results(call, &mut Tokens::new("", 0, Dialect::Command, &call.budget)?);
    let showing = std::mem::replace(&mut call.budget, spent);
    if call.budget.stopped().and(showing.stopped()).is_some() {
        say!(call, Tag::Warning.of("No time is left to show the results: `results` does."));
    } else {
        shown?;
    }
    say!(call, Tag::Faint.of(format!("By {}", found.plain())));
    Ok(())
}

pub(super) fn decide(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (written, target) = call.last_question(tokens, Purpose::Decision)?;
    if call.lacks_start_terms()? {
        return Ok(());
    }
    let (problem, given) = call.problem()?;
    let no_term = line_of![
        "no term of ",
        echo(&written.text),
        format!(" is reached by {} rewriting.", strategy_name(problem.strategy))
    ];
    if call.workspace().has_progress()
        && let engine = call.engine()?
        && engine.completion.is_fixpoint()
    {
        let (terms, ticks) =
            (&mut call.session.state.terms, 1_000_000 + 256 * engine.completion.size() as u64);
        let examined = call.budget.attempt(ticks, |budget| {
            let invariant = Invariant::of(&engine.completion, budget)?;
            Ok((problem.proves(&invariant, &target, terms, budget)?, invariant))
        });
        match examined {
            Ok(Some((Ok(true), invariant))) => {
                call.verdict("unreachable", no_term);
                say!(
                    call,
                    "The proof is the current automaton, which passes the independent check."
                );
                return call.keep_claim(written.text, &target, &invariant);
            }
            // An automaton from a file may be refused, and the search does without it.
            Ok(Some((Err(refusal), _))) => _ = call.current_is_refused(refusal),
            _ => {}
        }
    }
    let state = &mut call.session.state;
    let (decision, refusals) = problem.decision(
        &target,
        given.as_ref(),
        &state.signature,
        &mut state.terms,
        &mut call.budget,
    );
    match decision {
        Decision::Reachable(derivation) => {
            call.change(Change::Lead(derivation.start()));
            call.say_reachable(&derivation)?;
        }
        Decision::Unreachable(Proof::Fixpoint(solution)) => {
            call.verdict("unreachable", no_term);
            let invariant = Invariant::of(&solution.completion, &mut call.untimed_unless_raised())?;
            let proof = call.adopt(problem, *solution);
            say!(call, "The proof is ", proof);
            call.keep_claim(written.text, &target, &invariant)?;
        }
        Decision::Unreachable(Proof::Listing(listed)) => {
            call.verdict("unreachable", no_term);
            let count = counted(listed.finals().count(), "reachable term");
            say!(
                call,
                format!("The proof is a checked list of the {count}. The automaton is as it was.")
            );
            call.field("method", "a list of the reachable terms");
            call.change(Change::Listed(Arc::clone(&listed)));
            call.keep_claim(written.text, &target, &Invariant::Listing(listed))?;
        }
        Decision::Unknown { limit, refinements, start_terms } => {
            call.change(Change::Mark);
            let reason = format!(
                "neither a proof nor a derivation was found, in {} and {}.",
                counted(refinements, "refinement"),
                counted(start_terms, "start term")
            );
            call.field("reason", reason.clone());
            call.verdict("unknown", reason.into());
            if let Some(limit) = limit {
                call.field("stop", stop_name(Stop::Limit(limit)));
                say!(
                    call,
                    Tag::Warning.of(call.limit_reached(limit)),
                    " More time, an `equation` or a smaller `start` may settle it; some truths have no regular proof."
                );
            }
        }
    }
    call.report_refusals(&refusals);
    Ok(())
}
