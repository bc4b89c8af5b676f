//! Finding fixpoints and proofs unaided, checking them, and reading a program's faults off them.

use serde_json::json;

use super::{define, questions};
use crate::analysis::{
    Certificate, Decision, Finding, Flaw, Given, Method, Problem, Solution, certificate,
};
use crate::completion::Stop;
use crate::session::call::{Call, finish};
use crate::session::change::{Change, Choice, End, Operation};
use crate::session::engine::Engine;
use crate::session::file::Proof;
use crate::session::input::{path, rest};
use crate::session::reply::{Failure, Outcome};
use crate::session::show::{WIDTH, echo, stop_name, strategy_name};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::{Dialect, Printer, Tokens, counted};
use crate::term::Trs;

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
            values: completion.policy().1,
            abstraction,
            keeps_equations,
        }));
        self.change(Change::Operate(Operation::Steps(completion.step_count(), End::Fixpoint)));
        let equations =
            self.workspace().equations().iter().copied().filter(|_| keeps_equations).collect();
        self.field("stop", stop_name(Stop::Fixpoint));
        self.field("step", completion.step_count());
        self.field("method", description.clone());
        let size = counted(completion.size(), "transition");
        self.keep_engine(Engine { problem, completion, equations, version: Default::default() });
        let aside = if keeps_equations || self.workspace().equations().is_empty() {
            ""
        } else {
            " Your equations are set aside until `restart`."
        };
        format!("a checked fixpoint of {size}, with {description}.{aside}").into()
    }

    fn find_fixpoint(&mut self) -> Outcome<Line> {
        let (problem, given) = self.problem()?;
        let state = &mut self.session.state;
        let solution = problem.solution(
            given.as_ref(),
            &state.signature,
            &mut state.terms,
            &mut self.budget,
        )?;
        let cut = self.budget.stopped().map_or(String::new(), |limit| {
            format!(" The search for a better one ended early. {}", self.limit_reached(limit))
        });
        Ok(self.adopt(problem, solution).add(cut))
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
    let found = call.find_fixpoint()?;
    // The search may have used up the time, and its result must still be shown.
    let fresh = if call.budget.stopped().is_some() {
        call.untimed_unless_raised()
    } else {
        call.budget.limits()
    };
    let spent = std::mem::replace(&mut call.budget, fresh);
    questions::results(call, &mut Tokens::new("", 0, Dialect::Command, &call.budget)?)?;
    call.budget = spent;
    say!(call, Tag::Faint.of(format!("By {}", found.plain())));
    Ok(())
}

pub(super) fn decide(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (written, target) = call.last_language(tokens)?;
    let (problem, given) = call.problem()?;
    let no_term = line_of![
        "no term of ",
        echo(&written.text),
        format!(" is reached by {} rewriting.", strategy_name(problem.strategy))
    ];
    if call.workspace().has_progress() {
        let engine = call.engine()?;
        let (terms, ticks) =
            (&mut call.session.state.terms, 1_000_000 + 256 * engine.completion.size() as u64);
        let proves = engine.completion.is_fixpoint()
            && call.budget.attempt(ticks, |budget| {
                problem.proves(&engine.completion, &target, terms, budget)
            }) == Ok(Some(true));
        if proves {
            call.change(Change::Proved(written.text, target));
            call.verdict("unreachable", no_term);
            say!(call, "The proof is the current automaton, which passes the independent check.");
            return Ok(());
        }
    }
    let state = &mut call.session.state;
    match problem.decision(
        &target,
        given.as_ref(),
        &state.signature,
        &mut state.terms,
        &mut call.budget,
    ) {
        Decision::Reachable(derivation) => {
            call.change(Change::Lead(derivation.start()));
            call.say_reachable(&derivation)?;
        }
        Decision::Unreachable(solution) => {
            call.verdict("unreachable", no_term);
            let proof = call.adopt(problem, *solution);
            call.change(Change::Proved(written.text, target));
            say!(call, "The proof is ", proof);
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
    Ok(())
}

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

pub(super) fn audit(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let engine = call.engine()?;
    if !engine.completion.is_fixpoint() {
        return Err(Failure::new("an audit needs a fixpoint", "`run` or `solve` finds one"));
    }
    let (alphabet, state) = (call.workspace().alphabet(), &mut call.session.state);
    let audit = engine.problem.audit(
        &engine.completion,
        (&state.signature, &alphabet),
        &mut state.terms,
        &mut call.budget,
    )?;
    let trs = engine.problem.trs();
    let reached = |finding: &Finding| {
        finding.derivation.as_ref().map_or(Line::default(), |derivation| {
            line_of![Tag::Faint.of("   reached from "), call.term(derivation.start())]
        })
    };
    let diverges = |(finding, always): &(Finding, bool)| {
        let every = line_of![
            Tag::Faint.of("   (no call of "),
            Tag::Term.of(call.printer().symbol(finding.symbol)),
            Tag::Faint.of(" returns)")
        ];
        line_of![
            call.term(finding.example),
            reached(finding),
            if *always { every } else { Line::default() }
        ]
    };
    let diverging = |proved: bool| {
        audit
            .diverging
            .iter()
            .filter(|(finding, _)| finding.derivation.is_some() == proved)
            .map(diverges)
            .collect()
    };
    let stuck = |proved: bool| {
        audit
            .stuck
            .iter()
            .filter(|finding| finding.derivation.is_some() == proved)
            .map(|finding| line_of![call.term(finding.example), reached(finding)])
            .collect()
    };
    let sections: [(&str, Vec<Line>); 5] = [
        (
            "Proved: these rules never fire",
            audit.dead_rules.iter().map(|&rule| call.rule(trs, rule)).collect(),
        ),
        ("Proved: these calls are reached, and never return", diverging(true)),
        ("Proved: these calls are reached, and get stuck", stuck(true)),
        ("Possible: these calls never return, and may be reached", diverging(false)),
        ("Possible: these calls get stuck, and may be reached", stuck(false)),
    ];
    let field = |finding: &Finding| json!({ "symbol": call.printer().symbol(finding.symbol), "example": call.whole_term(finding.example), "proved": finding.derivation.is_some() });
    let fields = [
        (
            "dead_rules",
            Vec::from_iter(
                audit
                    .dead_rules
                    .iter()
                    .map(|&rule| json!(call.printer().rule(trs.rule(rule), usize::MAX))),
            ),
        ),
        ("never_return", audit.diverging.iter().map(|(finding, _)| field(finding)).collect()),
        ("stuck", audit.stuck.iter().map(field).collect()),
    ];
    fields.into_iter().for_each(|(name, value)| call.field(name, value));
    for (title, lines) in sections.into_iter().filter(|(_, lines)| !lines.is_empty()) {
        say!(call, Tag::Heading.of(title));
        call.list("  ", lines.len(), lines);
    }
    if audit.stuck.is_empty() && trs.rules().all(|(_, rule)| rule.is_left_linear()) {
        say!(call, Tag::Heading.of("Proved: no call gets stuck"));
    }
    if audit.dead_rules.is_empty() && audit.diverging.is_empty() {
        say!(call, "Every rule may fire, and every call may return.");
    }
    Ok(())
}
