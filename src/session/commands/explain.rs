//! `why`: the reasons behind a verdict.

use serde_json::json;

use super::{inspect, provenance};
use crate::analysis::{Absence, Answer, Break, Culprit, Miss, Question, Suspect, Visit};
use crate::completion::{EpsilonOrigin, PairId};
use crate::session::call::{Call, finish};
use crate::session::engine::Engine;
use crate::session::language::Purpose;
use crate::session::reply::Outcome;
use crate::session::show::{Names, Sort, Stored, strategy_name};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::language::Reference;
use crate::syntax::{Tokens, quoted};

pub(super) fn why(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    if provenance::is_transition(tokens) {
        return provenance::of_transition(call, tokens);
    }
    let written = call.read_language(tokens)?;
    finish(tokens)?;
    if let Some(Reference::State(q, p)) = written.expression.as_reference()
        && provenance::of_state(call, q, p.as_deref())?
    {
        return Ok(());
    }
    let target = call.interpret(&written.expression, Purpose::Verdict)?;
    if call.lacks_start_terms()? {
        return Ok(());
    }
    match call.judge(&written, &target)? {
        (_, Answer::Reachable(_) | Answer::Refused(_)) => Ok(()),
        (engine, Answer::Unreachable) => explain_absence(call, &engine, &target),
        (engine, Answer::Unknown { suspect: Some(suspect), .. }) => {
            explain_suspect(call, &engine, &suspect);
            Ok(())
        }
        (engine, Answer::Unknown { .. }) => {
            inspect::say_open_pairs(call, &engine)?;
            say!(call, "`run` completes the automaton, and `decide` searches for a proof unaided.");
            Ok(())
        }
    }
}

fn explain_absence(call: &mut Call, engine: &Engine, target: &Question) -> Outcome {
    let (alphabet, state) = (call.workspace().alphabet(), &mut call.session.state);
    let absence = match engine.problem.absence(
        &engine.completion,
        target,
        (&mut state.signature, &alphabet),
        &mut state.terms,
        &mut call.budget,
    ) {
        Ok(Some(absence)) => absence,
        // The verdict stands without its explanation.
        Ok(None) => return Ok(()),
        Err(limit) => {
            say!(call, call.limit_reached(limit));
            return Ok(());
        }
    };
    let Absence { term, at, nearest, rules, forbidden } = absence;
    let strategy = strategy_name(engine.problem.strategy);
    if let Some(forbidden) = &forbidden {
        say!(
            call,
            format!("Only the strategy prevents it: under {strategy} rewriting, "),
            call.term(forbidden.first),
            " must be rewritten first."
        );
        say!(call, Tag::Heading.of("Standard rewriting reaches it"));
        call.say_derivation(&forbidden.derivation, Some(forbidden.step))?;
        call.derivation_field("standard_derivation", &forbidden.derivation, true)?;
        call.field("rewrite_first", call.whole_term(forbidden.first));
    }
    let names = Names::new(engine, call.printer());
    let at = match at {
        Break::NoState(part) if part == term => line_of!["No state accepts ", call.term(part), "."],
        Break::NoState(part) => {
            line_of!["No state accepts the subterm ", call.term(part), " of ", call.term(term), "."]
        }
        Break::NotFinal(states) => {
            let mut shown = Line::join(states.iter().take(6).map(|&pair| names.holder(pair)), ", ");
            if states.len() > 6 {
                shown = shown.add(format!(" and {} more", states.len() - 6));
            }
            line_of![
                call.term(term),
                " is accepted only in ",
                shown,
                ", and no ε-transition leads from there to a final state: it occurs at most as a part of a reached term."
            ]
        }
    };
    say!(call, Tag::Heading.of("Where recognition breaks"));
    say!(call, "  ", at);
    call.field("nearest", Vec::from_iter(nearest.iter().map(|&term| call.whole_term(term))));
    if !nearest.is_empty() {
        say!(call, Tag::Heading.of("The nearest terms that the automaton accepts"));
        nearest.into_iter().for_each(|term| say!(call, "  ", call.term(term)));
    }
    say!(
        call,
        Tag::Heading.of(if rules.is_empty() {
            "No rule has a right side that could have built it"
        } else {
            "Rules that could have built it"
        })
    );
    for (rule, redex, miss) in rules {
        say!(call, "  ", call.rule(engine.problem.trs(), rule));
        let reason = match miss {
            Miss::Strategy(first) => {
                line_of![", but ", call.term(first), " must be rewritten first."]
            }
            Miss::NeverMatches => ", but the rule never gets to apply.".into(),
            Miss::RedexNotReached => ", which is not reached in that place.".into(),
        };
        say!(call, "    needs ", call.term(redex), reason);
    }
    Ok(())
}

fn explain_suspect(call: &mut Call, engine: &Engine, suspect: &Suspect) {
    let (names, product) = (Names::new(engine, call.printer()), engine.completion.product());
    let step_line = |visit: &Visit| {
        let term = Tag::Term.of(names.printer.term(visit.term, 60));
        let mut line = line_of![term, " → ", names.holder(visit.state)];
        for &(epsilon, state) in &visit.epsilons {
            line = match (product[epsilon].origin, names.sort(Stored::Epsilon(epsilon))) {
                (EpsilonOrigin::Equation(id), _) => line_of![
                    line,
                    Tag::Warning.of(format!(" ={}= ", engine.equations[id].0)),
                    names.holder(state)
                ],
                (_, Some(Sort::Rewrite | Sort::Supplementary)) => {
                    line_of![line, " →R ", names.holder(state)]
                }
                _ => line,
            };
        }
        line
    };
    let run = suspect.run.iter().take(call.show()).map(step_line).collect();
    let culprits: Vec<_> =
        suspect.culprits.iter().map(|culprit| blame(call, &names, culprit)).collect();
    say!(call, Tag::Heading.of("Its run through the automaton"));
    call.list("  ", suspect.run.len(), run);
    call.field("witness", call.whole_term(suspect.term));
    call.field(
        "culprits",
        Vec::from_iter(
            culprits
                .iter()
                .map(|(kind, what, fix)| json!({ "kind": kind, "what": what.plain(), "fix": fix })),
        ),
    );
    if culprits.is_empty() {
        say!(
            call,
            "No approximation was found on this run: the derivation may be too long to rebuild. `decide` searches further."
        );
    }
    for (_, what, fix) in culprits {
        say!(call, Tag::Heading.of("Culprit: "), what);
        say!(call, format!("  `{fix}` removes this approximation."));
    }
}

/// The kind of a culprit, what it did, and the command that removes it.
fn blame(call: &Call, names: &Names, culprit: &Culprit) -> (&'static str, Line, String) {
    let (completion, trs) = (names.completion, names.engine.problem.trs());
    let step_of = |pair: PairId| completion.step_of(|mark| mark.pairs <= pair);
    match *culprit {
        Culprit::Merge(epsilon) => {
            let (what, name) = provenance::merge(call, names, epsilon);
            ("equation", what, format!("retract {name}"))
        }
        Culprit::Pooling { pair, variable, values: [one, other] } => {
            let (solved, name) =
                (completion.solved(pair), quoted(names.printer.signature.variable_name(variable)));
            let bound = completion
                .variables(solved.rule)
                .zip(completion.bindings(solved))
                .find(|&(other, _)| other == variable);
            let state = bound.map_or(Line::default(), |(_, &state)| names.state(state));
            let what = line_of![
                format!("at step {}, the variable {name} of ", step_of(pair)),
                call.rule(trs, solved.rule),
                " was bound to ",
                state
            ];
            let is_split = names.is_split();
            (
                "pooling",
                line_of![what, ", which pooled ", call.term(one), " and ", call.term(other), "."],
                if is_split { "decide L" } else { "set values split" }.into(),
            )
        }
        Culprit::Reuse { pair, state } => {
            let what = line_of![
                format!("at step {}, normalisation for ", step_of(pair)),
                call.rule(trs, completion.solved(pair).rule),
                " reused the initial state "
            ];
            (
                "reuse",
                line_of![what, names.state(state), ", which accepts other terms too."],
                "set values split".into(),
            )
        }
        Culprit::NotLeftLinear(rule) => (
            "rule",
            line_of![
                call.rule(trs, rule),
                " is not left-linear, so its matches count both as redexes and as values."
            ],
            "decide L".into(),
        ),
        Culprit::Abstraction => {
            let description =
                call.workspace().choice.as_ref().map_or("", |choice| &choice.description);
            (
                "abstraction",
                format!("the abstraction in use: {description}.").into(),
                "decide L".into(),
            )
        }
    }
}
