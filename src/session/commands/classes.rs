//! The classes of a proof, as languages.
//!
//! A class is written by itself where that is short, as `[a+;b+]`. Otherwise it is written one
//! level deep over the other classes, as `node(red,leaf|q7,leaf|q7)`.

use crate::automaton::{Automaton, StateId, bundles};
use crate::completion::State;
use crate::id::{Id, IdVec};
use crate::report::answer::invariant::{Class, Classes};
use crate::report::failure::Outcome;
use crate::session::call::Call;
use crate::syntax::language::Description;
use crate::syntax::quoted;
use crate::term::Signature;
use crate::{Budget, Limit};

/// An expression that is longer is harder to read than one over the other classes.
const LONGEST_EXPRESSION: usize = 48;
/// The effort to find expressions for all the classes: some milliseconds, or a few dozen classes.
const DESCRIBING_TICKS: u64 = 150_000;

/// The classes of the fixpoint at which the session stands, if it has any.
pub(super) fn classes_of_proof(call: &mut Call) -> Outcome<Option<Classes>> {
    let (engine, budget) = (call.engine()?, &mut call.untimed_unless_raised());
    let Some(automaton) = engine.completion.classes(budget)? else { return Ok(None) };
    let (names, product) = (call.names(&engine), engine.completion.product());
    let incoming = automaton.incoming(budget)?;
    let states = Vec::from_iter(automaton.states().filter(|&state| !incoming.of(state).is_empty()));
    let name = |state: &StateId| names.q(product.q(State::new(state.index())));
    let (labels, are_values) = (Vec::from_iter(states.iter().map(name)), !names.is_standard());
    let session = &mut call.session.state;
    let symbols = (&session.signature, session.workspace.list_symbols(&session.signature));
    let notation = session.workspace.notation(&session.signature);
    // Each short expression comes plain and in the notation.
    let mut expressions = IdVec::filled(automaton.states().len(), None);
    budget.attempt(DESCRIBING_TICKS, |budget| {
        let (mut language, terms) = (automaton.clone(), &mut session.terms);
        for &state in &states {
            language = language.with_finals([state]);
            let class = language.trim(budget)?;
            let (plain, shown) =
                Description::of_both(&class, &[], symbols, notation, |_| true, terms, budget)?;
            let length = plain.expression.len();
            // The automaton is deterministic, so one transition for each state makes one term.
            let is_single = class.transitions().len() == class.states().len();
            if plain.definitions.is_empty() && length <= LONGEST_EXPRESSION {
                expressions[state] = Some(([plain.expression, shown.expression], is_single));
            }
        }
        Ok(())
    })?;
    let mut references = [(); 2].map(|()| IdVec::filled(automaton.states().len(), ""));
    for (&state, label) in states.iter().zip(&labels) {
        [references[0][state], references[1][state]] = match &expressions[state] {
            Some(([plain, shown], true)) => [plain.as_str(), shown],
            _ => [label.as_str(); 2],
        };
    }
    let mut classes = Vec::new();
    for (&state, label) in states.iter().zip(&labels) {
        let mut over = |references| productions(&automaton, state, references, symbols.0, budget);
        let ([language, shown], is_single) = match &expressions[state] {
            Some(short) => short.clone(),
            None => ([over(&references[0])?, over(&references[1])?], false),
        };
        classes.push(Class { state: label.clone(), language, shown, is_single });
    }
    Ok(Some(Classes { classes, are_values }))
}

fn productions(
    automaton: &Automaton,
    state: StateId,
    references: &IdVec<StateId, &str>,
    signature: &Signature,
    budget: &mut Budget,
) -> Result<String, Limit> {
    budget.spend(automaton.transitions().len() / 16)?;
    let builders = automaton.transitions().iter().filter(|t| t.target == state);
    let union =
        |states: &Vec<StateId>| Vec::from_iter(states.iter().map(|&q| references[q])).join("|");
    let productions = bundles(builders, true, budget)?.into_iter().map(|(symbol, args)| {
        let name = quoted(signature.name(symbol));
        match Vec::from_iter(args.iter().map(union)).join(",") {
            args if args.is_empty() => name.into_owned(),
            args => format!("{name}({args})"),
        }
    });
    Ok(Vec::from_iter(productions).join(" | "))
}
