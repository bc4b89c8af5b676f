//! The `let`s under an expression. They may refer to each other, and to names that come later.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::names::BUILT_IN;
use crate::Budget;
use crate::components::components;
use crate::id::{Id, id};
use crate::report::failure::Outcome;
use crate::session::call::Call;
use crate::session::change::Definition;
use crate::session::workspace::Language;
use crate::syntax::language::{Builder, Expression, Meanings, Reference};
use crate::syntax::{Span, SyntaxError};

id! {
    /// A `let` that an expression depends on.
    Needed
}

pub(super) type Definitions = IndexMap<Reference, (Arc<Definition>, Span), FxBuildHasher>;
pub(super) type ByReference<T> = IndexMap<Reference, T, FxBuildHasher>;

/// A name that the expression of a `let` depends on, and that has no meaning yet.
pub(in crate::session) fn undefined_under(
    call: &mut Call,
    expression: &Expression,
) -> Outcome<Option<String>> {
    // Each of a chain of `let`s would otherwise walk all those before it.
    if call.workspace().undefined_names().all(|name| BUILT_IN.contains(&name)) {
        return Ok(None);
    }
    let needed = definitions_under(call, expression)?;
    let mut references = needed
        .values()
        .map(|(definition, _)| &definition.expression)
        .chain([expression])
        .flat_map(Expression::references);
    Ok(references.find_map(|(reference, _)| match reference {
        Reference::Name(name)
            if !BUILT_IN.contains(&name.as_str())
                && !call.workspace().languages.contains_key(name) =>
        {
            Some(name.clone())
        }
        _ => None,
    }))
}

/// The `let`s that an expression depends on, each with the place in it that leads there.
pub(super) fn definitions_under(call: &mut Call, expression: &Expression) -> Outcome<Definitions> {
    let mut needed: IndexMap<_, (Arc<Definition>, Span), _> = IndexMap::default();
    let mut pending: Vec<_> =
        expression.references().map(|(reference, span)| (reference.clone(), span)).collect();
    while let Some((reference, span)) = pending.pop() {
        call.budget.tick()?;
        if let Reference::Name(name) = &reference
            && !BUILT_IN.contains(&name.as_str())
            && let Some(Language::Defined(definition)) = call.workspace().languages.get(name)
            && !needed.contains_key(&reference)
        {
            pending.extend(
                definition.expression.references().map(|(inner, _)| (inner.clone(), span.clone())),
            );
            needed.insert(reference, (Arc::clone(definition), span));
        }
    }
    Ok(needed)
}

/// The references that are looked up now, each with the place in the command that needs it.
pub(super) fn live_references(expression: &Expression, needed: &Definitions) -> ByReference<Span> {
    let inner = needed.values().flat_map(|(definition, span)| {
        let references = definition.expression.references().map(|(reference, _)| reference);
        references
            .filter(|&reference| definition.captured.iter().all(|(other, _)| other != reference))
            .map(|reference| (reference, span.clone()))
    });
    let mut live = ByReference::default();
    for (reference, span) in expression.references().chain(inner) {
        if !needed.contains_key(reference) {
            live.entry(reference.clone()).or_insert(span);
        }
    }
    live
}

/// Gives each `let` its meaning. Those that refer to each other are built together.
pub(super) fn define(
    builder: &mut Builder,
    needed: &Definitions,
    meanings: &mut Meanings,
    budget: &mut Budget,
) -> Outcome {
    let below: Vec<Vec<_>> = needed
        .values()
        .map(|(definition, _)| {
            definition
                .expression
                .references()
                .filter_map(|(reference, _)| needed.get_index_of(reference))
                .collect()
        })
        .collect();
    let mut groups = Vec::new();
    components(
        needed.len(),
        |of: Needed, nth| below[of.index()].get(nth).copied().map(Needed::new),
        budget,
        |group| groups.push(group.to_vec()),
    )?;
    for group in groups {
        let members: Vec<_> =
            group.iter().filter_map(|member| needed.get_index(member.index())).collect();
        meanings.extend(
            members.iter().map(|&(name, _)| (name.clone(), (builder.automaton.add_state(), true))),
        );
        for &(name, (definition, span)) in &members {
            let mut shadowed = Vec::new();
            for (reference, automaton) in &definition.captured {
                let old =
                    meanings.insert(reference.clone(), (builder.embed(automaton, budget)?, false));
                shadowed.extend(old.map(|old| (reference.clone(), old)));
            }
            let built = builder.build(&definition.expression, meanings, budget)?;
            let state = built.map_err(|error| SyntaxError { span: span.clone(), ..error })?;
            builder.automaton.add_epsilon(state, meanings[name].0);
            meanings.extend(shadowed);
        }
        members.iter().for_each(|&(name, _)| {
            _ = meanings.entry(name.clone()).and_modify(|meaning| meaning.1 = false)
        });
    }
    Ok(())
}
