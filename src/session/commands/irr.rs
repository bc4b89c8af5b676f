//! Showing the normal-form automaton A_IRR.

use std::sync::Arc;

use serde_json::json;

use crate::automaton::Automaton;
use crate::completion::{Completion, IrrState, Kind, State};
use crate::session::call::{Call, finish};
use crate::session::engine::Engine;
use crate::session::reply::Outcome;
use crate::session::show::{Entry, Names, Stored, WIDTH};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::{Tokens, counted};

pub(super) fn irr(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let state = &mut call.session.state;
    let everything = Automaton::universal(&state.signature, &state.workspace.alphabet());
    let problem = crate::analysis::Problem::new(
        &state.terms,
        &state.workspace.trs(),
        everything,
        crate::term::Strategy::Innermost,
    );
    let completion = Completion::product_with_irr(
        Arc::clone(&problem.program),
        &problem.start,
        &mut call.budget,
    )?;
    let examples = completion.examples(&mut state.terms, &mut call.budget)?;
    let engine = Engine { problem, completion, equations: Default::default() };
    let (names, product) = (Names::new(&engine, call.printer()), engine.completion.product());
    let meaning = |p: IrrState| match names.patterns(p, WIDTH).join(" and ") {
        _ if p == IrrState::reducible() => "reducible terms".into(),
        patterns if patterns.is_empty() => "normal forms that fit no part of a left side".into(),
        patterns => format!("normal forms that fit {patterns}"),
    };
    let example = |entry: &Entry| {
        examples[entry.state].map(|term| names.printer.term(term, WIDTH)).unwrap_or_default()
    };
    let entries: Vec<_> = names.entries().collect();
    let width = entries.iter().map(|entry| names.p(entry.p).chars().count()).max().unwrap_or(0);
    let line = |entry: &Entry| {
        let (meaning, example): (String, _) = (meaning(entry.p), example(entry));
        let such_as = if meaning.ends_with(&format!(" {example}")) {
            Line::default()
        } else {
            line_of![", such as ", Tag::Term.of(example)]
        };
        line_of![Tag::State.of(format!("{:width$}  ", names.p(entry.p))), meaning, such_as]
    };
    let states: Vec<_> = entries.iter().map(line).collect();
    let fields = Vec::from_iter(entries.iter().map(|entry| json!({ "p": names.p(entry.p), "meaning": meaning(entry.p), "example": example(entry) })));
    let all =
        entries.len() - usize::from(entries.iter().any(|entry| entry.p == IrrState::reducible()));
    let name = |state: State| match (product.kind(state), engine.completion.values_of(state)) {
        (Kind::Pool, values) if values.len() == all => "_".into(),
        (Kind::Pool, values) => line_of![
            "{",
            Line::join(values.iter().map(|&value| Tag::State.of(names.p(product[value].p))), " "),
            "}"
        ],
        _ => Tag::State.of(names.p(product[state].p)),
    };
    // A call over pools stands for the choices that no other transition has, so it is left to the last line.
    let is_listed = |&delta: &crate::completion::Delta| {
        let data = &product[delta];
        let is_explicit =
            || data.call && product.args(delta).iter().all(|&arg| product.kind(arg) == Kind::Value);
        !data.is_redundant() && (product.kind(data.target) == Kind::Value || is_explicit())
    };
    let mut listed: Vec<_> = product.deltas().ids().filter(is_listed).collect();
    listed.sort_by_key(|&delta| (product.args(delta).len(), product[delta].symbol));
    let transition =
        |&delta| names.transition_with(Stored::Delta(delta), name, name(product[delta].target));
    let transitions = listed.iter().take(call.show()).map(transition).collect();
    say!(call, Tag::Heading.of(format!("A_IRR has {}", counted(states.len(), "state"))));
    call.list("  ", states.len(), states);
    say!(
        call,
        Tag::Heading.of("Transitions"),
        Tag::Faint.of(" (`_` is any state but p_red; every other left side leads to p_red)")
    );
    call.list("  ", listed.len(), transitions);
    call.field("irr", fields);
    call.warn_of_repeated_variables();
    Ok(())
}
