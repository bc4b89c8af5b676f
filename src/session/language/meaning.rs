//! From an expression to its automaton, or to its question.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::caveats::note_caveats;
use super::lets::{ByReference, Definitions, define, definitions_under, live_references};
use super::names::{COMPUTED, look_up};
use super::purpose::Purpose;
use crate::Budget;
use crate::automaton::{Automaton, StateId};
use crate::kernel::{Bounds, Constraint, Proof, Question, normal_form_bounds};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, LanguageFault};
use crate::session::call::Call;
use crate::session::input::finish;
use crate::syntax::language::{Builder, Context, Expression, Meanings, Reference};
use crate::syntax::{Dialect, Tokens};
use crate::term::{SymbolId, TermId};

/// An expression, and how it was written.
pub(in crate::session) struct Written {
    pub expression: Expression,
    pub text: String,
}

pub(in crate::session) fn read_language(call: &Call, tokens: &mut Tokens) -> Outcome<Written> {
    let (state, from) = (&call.session.state, tokens.span.start);
    let context = Context {
        signature: &state.signature,
        scope: &state.workspace.scope,
        list: state.workspace.list_symbols(&state.signature),
    };
    let expression = context.read(tokens)?;
    Ok(Written { expression, text: tokens.text()[from..tokens.taken].into() })
}

/// Reads a language that ends the command.
pub(in crate::session) fn last_language(
    call: &mut Call,
    tokens: &mut Tokens,
) -> Outcome<(Written, Arc<Automaton>)> {
    let written = read_language(call, tokens)?;
    finish(tokens)?;
    let language = evaluate(call, &written.expression)?;
    Ok((written, language))
}

/// Reads a question that ends the command.
pub(in crate::session) fn last_question(
    call: &mut Call,
    tokens: &mut Tokens,
    purpose: Purpose,
) -> Outcome<(Written, Question)> {
    let written = read_language(call, tokens)?;
    finish(tokens)?;
    let question = interpret(call, &written.expression, purpose)?;
    Ok((written, question))
}

/// Reads a term without variables. It may use the brackets of lists.
pub(in crate::session) fn ground_term(call: &mut Call, tokens: &mut Tokens) -> Outcome<TermId> {
    let from = tokens.span.start;
    let written = read_language(call, tokens)?;
    let language = evaluate(call, &written.expression)?;
    match language.smallest_terms(2, &mut call.session.state.terms, &mut call.budget)?[..] {
        [term] if !written.expression.has_wildcards() => Ok(term),
        _ => Err(Failure::at(from..tokens.taken, InputFault::NotGround)),
    }
}

/// What a `let` must keep of the present state of the session.
pub(in crate::session) fn capture(
    call: &mut Call,
    expression: &Expression,
) -> Outcome<Vec<(Reference, Arc<Automaton>)>> {
    let (mut captured, mut range) = (ByReference::default(), None);
    for (reference, span) in expression.references() {
        let changes = match reference {
            Reference::Name(name) => name == "start" || COMPUTED.contains(&name.as_str()),
            Reference::StateOf(..) | Reference::State(..) => true,
        };
        if changes && !captured.contains_key(reference) {
            let range = range.get_or_insert_with(|| call.workspace().wildcard_range());
            captured.insert(reference.clone(), look_up(call, reference, span, range)?);
        }
    }
    Ok(captured.into_iter().collect())
}

/// The regular set that an expression stands for.
pub(in crate::session) fn evaluate(
    call: &mut Call,
    expression: &Expression,
) -> Outcome<Arc<Automaton>> {
    Ok(interpret(call, expression, Purpose::RegularSet)?.into_upper())
}

fn interpret(call: &mut Call, written: &Expression, purpose: Purpose) -> Outcome<Question> {
    let expression = &spelt_out(call, written, purpose);
    let needed = definitions_under(call, expression)?;
    let live = live_references(expression, &needed);
    let is_named = |reference: &Reference, names: &[&str]| matches!(reference, Reference::Name(name) if names.contains(&name.as_str()));
    // Some names depend on what `_` ranges over, and that depends on the others.
    let (mut automata, range) = (ByReference::default(), call.workspace().wildcard_range());
    for (reference, span) in &live {
        let is_true_set =
            purpose.is_about_reachability() && is_named(reference, &["reached", "results"]);
        if !is_true_set && !is_named(reference, &["normal", "patterns"]) {
            automata.insert(reference.clone(), look_up(call, reference, span.clone(), &range)?);
        }
    }
    let range = widened(range, expression, &needed, &automata);
    for (reference, span) in &live {
        if is_named(reference, &["normal", "patterns"]) {
            automata.insert(reference.clone(), look_up(call, reference, span.clone(), &range)?);
        }
    }
    note_caveats(call, written, expression, &needed, purpose)?;
    let mentions = |names: &[&str]| live.keys().any(|reference| is_named(reference, names));
    let trs = call.workspace().trs();
    if let Some(symbol) =
        trs.foreign(range.iter().copied()).filter(|_| purpose.is_about_reachability())
    {
        let signature = &call.session.state.signature;
        let (name, arity) = (signature.name(symbol), signature.arity(symbol));
        return Err(LanguageFault::OutOfScope { name, arity }.into());
    }
    let reached = (purpose.is_about_reachability() && mentions(&["reached", "results"]))
        .then(|| reached_bounds(call, purpose, &range))
        .transpose()?;
    let needs_normal = purpose != Purpose::RegularSet
        && (!trs.has_regular_redexes() && mentions(&["normal", "results"])
            || reached.is_some() && mentions(&["results"]));
    if let Some(only) = expression.as_reference().and_then(|reference| automata.get(reference))
        && !needs_normal
    {
        return Ok(Arc::clone(only).into());
    }

    let (state, budget) = (&call.session.state, &mut call.budget);
    let mut builder = Builder::new(&state.signature, &range);
    let mut meanings = Meanings::default();
    for (reference, automaton) in &automata {
        meanings.insert(reference.clone(), (builder.embed(automaton, budget)?, false));
    }
    let name = |name: &str| Reference::Name(name.into());
    if let Some(bounds) = reached {
        let between = Constraint::Between(embed(&mut builder, &bounds, budget)?);
        let reached = (builder.constrain(between), false);
        meanings.extend([(name("reached"), reached), (name("results"), reached)]);
    }
    if needs_normal {
        let alphabet = state.signature.with_arities(&range);
        let bounds = normal_form_bounds(&alphabet, &trs, &state.terms, budget)?;
        let normal = Constraint::Normal(embed(&mut builder, &bounds, budget)?);
        let normal = builder.constrain(normal);
        meanings.insert(name("normal"), (normal, false));
        if let Some((results, _)) = meanings.get_mut(&name("results")) {
            *results = builder.intersection(*results, normal, budget)?;
        }
    }
    define(&mut builder, &needed, &mut meanings, budget)?;
    let root = builder.build(expression, &meanings, budget)??;
    Ok(builder.into_question(root, trs, budget)?)
}

/// The expression with what the purpose makes of its variables and its built-in names.
fn spelt_out(call: &Call, expression: &Expression, purpose: Purpose) -> Expression {
    if purpose == Purpose::RegularSet {
        return expression.clone();
    }
    let (patterns, terms) = (&call.workspace().patterns, &call.session.state.terms);
    let expression = expression.expand(|name, is_whole, span| {
        // The question is whether such a term is reached, so that much need not be said.
        let is_implied = is_whole && purpose.is_about_reachability();
        match name {
            "reached" if is_implied => Some(Expression::any(span)),
            "results" if is_implied => Some(Expression::of_name("normal", span)),
            "patterns" if !patterns.is_empty() => Some(Expression::of_terms(terms, patterns, span)),
            _ => None,
        }
    });
    expression.with_equal_variables()
}

fn reached_bounds(
    call: &mut Call,
    purpose: Purpose,
    range: &[SymbolId],
) -> Outcome<Bounds<Automaton>> {
    let engine = (purpose == Purpose::Verdict).then(|| call.engine()).transpose()?;
    let state = &mut call.session.state;
    let (problem, signature) =
        (state.workspace.problem(&state.signature, &state.terms)?, &state.signature);
    let (lower, upper) =
        problem.reached_bounds(&mut state.terms, &mut call.budget, |terms, budget| {
            let found;
            let completion = match &engine {
                Some(engine) => &engine.completion,
                None => {
                    found = problem.solve(signature, terms, budget)?;
                    &found
                }
            };
            completion.is_fixpoint().then(|| Proof::of(completion, budget)).transpose()
        })?;
    Ok(Bounds { lower, upper: upper.unwrap_or_else(|| Automaton::universal(signature, range)) })
}

/// Whether the text of an expression has `_` in it, or in a `let` that it depends on.
pub(in crate::session) fn has_wildcards_in(call: &mut Call, text: &str) -> bool {
    let mut read = || -> Outcome<bool> {
        let mut tokens = Tokens::new(text, 0, Dialect::Command, &call.budget)?;
        let expression = read_language(call, &mut tokens)?.expression;
        let needed = definitions_under(call, &expression)?;
        Ok(expression.has_wildcards()
            || needed.values().any(|(definition, _)| definition.expression.has_wildcards()))
    };
    read().unwrap_or(false)
}

/// What `_` ranges over: the symbols of the problem, and those that stand beside it. The start
/// terms give the problem their symbols, so `_` then means what it meant among them.
fn widened(
    range: Vec<SymbolId>,
    expression: &Expression,
    needed: &Definitions,
    automata: &ByReference<Arc<Automaton>>,
) -> Vec<SymbolId> {
    let definitions = || needed.values().map(|(definition, _)| definition);
    let captured = definitions().flat_map(|definition| &definition.captured).map(|(_, set)| set);
    let read = automata.values().chain(captured).flat_map(|automaton| automaton.transitions());
    let mut symbols = IndexSet::<_, FxBuildHasher>::from_iter(range);
    symbols.extend(expression.symbols());
    symbols.extend(definitions().flat_map(|definition| definition.expression.symbols()));
    symbols.extend(read.map(|transition| transition.symbol));
    symbols.into_iter().collect()
}

fn embed(
    builder: &mut Builder,
    bounds: &Bounds<Automaton>,
    budget: &mut Budget,
) -> Outcome<Bounds<StateId>> {
    Ok(Bounds {
        lower: builder.embed(&bounds.lower, budget)?,
        upper: builder.embed(&bounds.upper, budget)?,
    })
}
