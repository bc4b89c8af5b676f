//! What a language expression stands for in a session.
//!
//! It is read in one of three ways. Where a regular set is needed, each variable stands for any
//! term on its own. `member` reads repeated variables and `@normal` exactly. A question about
//! reachability does too, and takes `@reached` and `@results` for what is truly reached.

mod caveats;
mod names;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::call::Call;
use super::change::Definition;
use super::reply::Outcome;
use super::workspace::Language;
use crate::Budget;
use crate::analysis::{Bounds, Constraint, Invariant, Question, normal_form_bounds};
use crate::automaton::{Automaton, StateId};
use crate::components::components;
use crate::id::{Id, id};
use crate::syntax::language::{Builder, Context, Expression, Meanings, Reference};
use crate::syntax::{Dialect, Span, SyntaxError, Tokens};
use crate::term::SymbolId;

/// The languages that depend on the automaton.
const COMPUTED: [&str; 3] = ["reached", "results", "projection"];
pub(super) const BUILT_IN: [&str; 8] =
    ["start", "reached", "results", "projection", "empty", "normal", "basic", "patterns"];

id! {
    /// A `let` that an expression depends on.
    Needed
}

type Definitions = IndexMap<Reference, (Arc<Definition>, Span), FxBuildHasher>;
type ByReference<T> = IndexMap<Reference, T, FxBuildHasher>;

/// What an expression is read for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    RegularSet,
    Membership,
    /// A verdict of the current automaton.
    Verdict,
    /// A verdict that may rest on any fixpoint.
    Decision,
}

impl Purpose {
    fn is_about_reachability(self) -> bool {
        matches!(self, Self::Verdict | Self::Decision)
    }
}

/// An expression, and how it was written.
pub(super) struct Written {
    pub expression: Expression,
    pub text: String,
}

impl Call<'_> {
    pub(super) fn read_language(&self, tokens: &mut Tokens) -> Outcome<Written> {
        let (state, from) = (&self.session.state, tokens.span.start);
        let context = Context {
            signature: &state.signature,
            scope: &state.workspace.scope,
            list: state.workspace.list_symbols(&state.signature),
        };
        let expression = context.read(tokens)?;
        Ok(Written { expression, text: tokens.text()[from..tokens.taken].into() })
    }

    /// Reads a language that ends the command.
    pub(super) fn last_language(
        &mut self,
        tokens: &mut Tokens,
    ) -> Outcome<(Written, Arc<Automaton>)> {
        let written = self.read_language(tokens)?;
        super::call::finish(tokens)?;
        let language = self.evaluate(&written.expression)?;
        Ok((written, language))
    }

    /// Reads a question that ends the command.
    pub(super) fn last_question(
        &mut self,
        tokens: &mut Tokens,
        purpose: Purpose,
    ) -> Outcome<(Written, Question)> {
        let written = self.read_language(tokens)?;
        super::call::finish(tokens)?;
        let question = self.interpret(&written.expression, purpose)?;
        Ok((written, question))
    }

    /// What a `let` must keep of the present state of the session.
    pub(super) fn capture(
        &mut self,
        expression: &Expression,
    ) -> Outcome<Vec<(Reference, Arc<Automaton>)>> {
        let (mut captured, range) = (ByReference::default(), self.workspace().wildcard_range());
        for (reference, span) in expression.references() {
            let changes = match reference {
                Reference::Name(name) => name == "start" || COMPUTED.contains(&name.as_str()),
                Reference::StateOf(..) | Reference::State(..) => true,
            };
            if changes && !captured.contains_key(reference) {
                captured.insert(reference.clone(), self.look_up(reference, span, &range)?);
            }
        }
        Ok(captured.into_iter().collect())
    }

    /// The regular set that an expression stands for.
    pub(super) fn evaluate(&mut self, expression: &Expression) -> Outcome<Arc<Automaton>> {
        Ok(self.interpret(expression, Purpose::RegularSet)?.into_upper())
    }

    pub(super) fn interpret(
        &mut self,
        written: &Expression,
        purpose: Purpose,
    ) -> Outcome<Question> {
        let expression = &self.spelt_out(written, purpose);
        let needed = self.definitions_under(expression)?;
        let live = live_references(expression, &needed);
        let is_named = |reference: &Reference, names: &[&str]| matches!(reference, Reference::Name(name) if names.contains(&name.as_str()));
        // Some names depend on what `_` ranges over, and that depends on the others.
        let (mut automata, range) = (ByReference::default(), self.workspace().wildcard_range());
        for (reference, span) in &live {
            let is_true_set =
                purpose.is_about_reachability() && is_named(reference, &["reached", "results"]);
            if !is_true_set && !is_named(reference, &["normal", "patterns"]) {
                automata.insert(reference.clone(), self.look_up(reference, span.clone(), &range)?);
            }
        }
        let range = widened(range, expression, &needed, &automata);
        for (reference, span) in &live {
            if is_named(reference, &["normal", "patterns"]) {
                automata.insert(reference.clone(), self.look_up(reference, span.clone(), &range)?);
            }
        }
        self.note_caveats(written, expression, &needed, purpose)?;
        let mentions = |names: &[&str]| live.keys().any(|reference| is_named(reference, names));
        let trs = self.workspace().trs();
        let is_linear = trs.rules().all(|(_, rule)| rule.is_left_linear());
        let reached = (purpose.is_about_reachability() && mentions(&["reached", "results"]))
            .then(|| self.reached_bounds(purpose, &range))
            .transpose()?;
        let needs_normal = purpose != Purpose::RegularSet
            && (!is_linear && mentions(&["normal", "results"])
                || reached.is_some() && mentions(&["results"]));
        if let Some(only) = expression.as_reference().and_then(|reference| automata.get(reference))
            && !needs_normal
        {
            return Ok(Arc::clone(only).into());
        }

        let (state, budget) = (&self.session.state, &mut self.budget);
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
            let everything = Automaton::universal(&state.signature, &range);
            let bounds = normal_form_bounds(&everything, &trs, &state.terms, budget)?;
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
    fn spelt_out(&self, expression: &Expression, purpose: Purpose) -> Expression {
        if purpose == Purpose::RegularSet {
            return expression.clone();
        }
        let (patterns, terms) = (&self.workspace().patterns, &self.session.state.terms);
        let expression = expression.expand(|name, is_whole, span| {
            // The question is whether such a term is reached, so that much need not be said.
            let is_implied = is_whole && purpose.is_about_reachability();
            match name {
                "reached" if is_implied => Some(Expression::any(span)),
                "results" if is_implied => Some(Expression::of_name("normal", span)),
                "patterns" if !patterns.is_empty() => {
                    Some(Expression::of_terms(terms, patterns, span))
                }
                _ => None,
            }
        });
        expression.with_equal_variables()
    }

    fn reached_bounds(
        &mut self,
        purpose: Purpose,
        range: &[SymbolId],
    ) -> Outcome<Bounds<Automaton>> {
        let engine = (purpose == Purpose::Verdict).then(|| self.engine()).transpose()?;
        let state = &mut self.session.state;
        let (problem, signature) =
            (state.workspace.problem(&state.signature, &state.terms)?, &state.signature);
        let (lower, upper) =
            problem.reached_bounds(&mut state.terms, &mut self.budget, |terms, budget| {
                let found;
                let completion = match &engine {
                    Some(engine) => &engine.completion,
                    None => {
                        found = problem.solve(signature, terms, budget)?;
                        &found
                    }
                };
                completion.is_fixpoint().then(|| Invariant::of(completion, budget)).transpose()
            })?;
        Ok(Bounds { lower, upper: upper.unwrap_or_else(|| Automaton::universal(signature, range)) })
    }

    /// Whether the text of an expression has `_` in it, or in a `let` that it depends on.
    pub(super) fn has_wildcards_in(&mut self, text: &str) -> bool {
        let mut read = || -> Outcome<bool> {
            let mut tokens = Tokens::new(text, 0, Dialect::Command, &self.budget)?;
            let expression = self.read_language(&mut tokens)?.expression;
            let needed = self.definitions_under(&expression)?;
            Ok(expression.has_wildcards()
                || needed.values().any(|(definition, _)| definition.expression.has_wildcards()))
        };
        read().unwrap_or(false)
    }

    /// A name that an expression depends on, and that has no meaning yet.
    pub(super) fn undefined_under(&mut self, expression: &Expression) -> Outcome<Option<String>> {
        let needed = self.definitions_under(expression)?;
        let mut references = needed
            .values()
            .map(|(definition, _)| &definition.expression)
            .chain([expression])
            .flat_map(Expression::references);
        Ok(references.find_map(|(reference, _)| match reference {
            Reference::Name(name)
                if !BUILT_IN.contains(&name.as_str())
                    && !self.workspace().languages.contains_key(name) =>
            {
                Some(name.clone())
            }
            _ => None,
        }))
    }

    /// The `let`s that an expression depends on, each with the place in it that leads there.
    fn definitions_under(&mut self, expression: &Expression) -> Outcome<Definitions> {
        let mut needed: IndexMap<_, (Arc<Definition>, Span), _> = IndexMap::default();
        let mut pending: Vec<_> =
            expression.references().map(|(reference, span)| (reference.clone(), span)).collect();
        while let Some((reference, span)) = pending.pop() {
            self.budget.tick()?;
            if let Reference::Name(name) = &reference
                && !BUILT_IN.contains(&name.as_str())
                && let Some(Language::Defined(definition)) = self.workspace().languages.get(name)
                && !needed.contains_key(&reference)
            {
                pending.extend(
                    definition
                        .expression
                        .references()
                        .map(|(inner, _)| (inner.clone(), span.clone())),
                );
                needed.insert(reference, (Arc::clone(definition), span));
            }
        }
        Ok(needed)
    }
}

/// The references that are looked up now, each with the place in the command that needs it.
fn live_references(expression: &Expression, needed: &Definitions) -> ByReference<Span> {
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

/// Gives each `let` its meaning. Those that refer to each other are built together.
fn define(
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
            let built = builder.build(&definition.expression, &meanings, budget)?;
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
