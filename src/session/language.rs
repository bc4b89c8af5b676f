//! What the names in a language expression stand for in a session.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::call::Call;
use super::change::Definition;
use super::reply::{Failure, Outcome};
use super::show::Names;
use super::text::{Tag, say};
use super::workspace::Language;
use crate::automaton::Automaton;
use crate::completion::{Reading, View};
use crate::components::components;
use crate::id::{Id, id};
use crate::syntax::language::{Builder, Context, Expression, Meanings, Reference};
use crate::syntax::{Span, Tokens, closest, quoted};

/// The languages that depend on the automaton.
const COMPUTED: [&str; 3] = ["reached", "results", "projection"];
pub(super) const BUILT_IN: [&str; 8] =
    ["start", "reached", "results", "projection", "empty", "normal", "basic", "patterns"];

id! {
    /// A `let` that an expression depends on.
    Needed
}

type Definitions = IndexMap<Reference, (Arc<Definition>, Span), FxBuildHasher>;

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

    /// "so far", if the expression speaks of an automaton that is no fixpoint.
    pub(super) fn so_far(&mut self, expressions: &[&Expression]) -> &'static str {
        let is_computed = |(reference, _): (&Reference, _)| match reference {
            Reference::Name(name) => COMPUTED.contains(&name.as_str()),
            other => matches!(other, Reference::State(..)),
        };
        let is_open = self
            .session
            .state
            .current_engine()
            .is_some_and(|engine| !engine.completion.is_fixpoint());
        if !is_open
            || !expressions.iter().any(|expression| expression.references().any(is_computed))
        {
            return "";
        }
        self.field("so_far", true);
        " so far"
    }

    /// What a `let` must keep of the present state of the session.
    pub(super) fn capture(
        &mut self,
        expression: &Expression,
    ) -> Outcome<Vec<(Reference, Arc<Automaton>)>> {
        let mut captured: IndexMap<_, _, FxBuildHasher> = IndexMap::default();
        for (reference, span) in expression.references() {
            let changes = match reference {
                Reference::Name(name) => name == "start" || COMPUTED.contains(&name.as_str()),
                Reference::StateOf(..) | Reference::State(..) => true,
            };
            if changes && !captured.contains_key(reference) {
                captured.insert(reference.clone(), self.look_up(reference, span)?);
            }
        }
        Ok(captured.into_iter().collect())
    }

    pub(super) fn evaluate(&mut self, expression: &Expression) -> Outcome<Arc<Automaton>> {
        if let Some(variable) = &expression.repeated_variable {
            say!(
                self,
                Tag::Warning.of("note: "),
                format!("each `{variable}` stands for any term on its own, like `_`.")
            );
        }
        let needed = self.definitions_under(expression)?;
        self.guard_normal(expression, &needed)?;
        // Automata by name, with the place in the command that needs each.
        let mut automata: IndexMap<Reference, Arc<Automaton>, FxBuildHasher> = IndexMap::default();
        let inner = needed.values().flat_map(|(definition, span)| {
            let is_live = |reference: &Reference| {
                definition.captured.iter().all(|(captured, _)| captured != reference)
            };
            definition
                .expression
                .references()
                .filter(move |(reference, _)| is_live(reference))
                .map(|(reference, _)| (reference, span.clone()))
        });
        for (reference, span) in expression.references().chain(inner) {
            if !needed.contains_key(reference) && !automata.contains_key(reference) {
                automata.insert(reference.clone(), self.look_up(reference, span)?);
            }
        }
        if let Some(automaton) =
            expression.as_reference().and_then(|reference| automata.get(reference))
        {
            return Ok(Arc::clone(automaton));
        }
        let (alphabet, budget) = (self.workspace().wildcard_range(), &mut self.budget);
        let mut builder = Builder::new(&self.session.state.signature, &alphabet);
        let mut meanings = Meanings::default();
        for (reference, automaton) in &automata {
            meanings.insert(reference.clone(), (builder.embed(automaton, budget)?, false));
        }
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
                members
                    .iter()
                    .map(|&(name, _)| (name.clone(), (builder.automaton.add_state(), true))),
            );
            for &(name, (definition, span)) in &members {
                let mut shadowed = Vec::new();
                for (reference, automaton) in &definition.captured {
                    let old = meanings
                        .insert(reference.clone(), (builder.embed(automaton, budget)?, false));
                    shadowed.extend(old.map(|old| (reference.clone(), old)));
                }
                let built = builder.build(&definition.expression, &meanings, budget)?;
                let state = built
                    .map_err(|error| crate::syntax::SyntaxError { span: span.clone(), ..error })?;
                builder.automaton.add_epsilon(state, meanings[name].0);
                meanings.extend(shadowed);
            }
            members.iter().for_each(|&(name, _)| {
                _ = meanings.entry(name.clone()).and_modify(|meaning| meaning.1 = false)
            });
        }
        let root = builder.build(expression, &meanings, budget)??;
        Ok(Arc::new(builder.finish(root, budget)?))
    }

    /// Under rules that are not left-linear `@normal` holds too much, so its complement would hold
    /// too little to prove anything about.
    fn guard_normal(&mut self, expression: &Expression, needed: &Definitions) -> Outcome {
        let normal = Reference::Name("normal".into());
        let all =
            || needed.values().map(|(definition, _)| &definition.expression).chain([expression]);
        let trs = self.workspace().trs();
        if !all().flat_map(Expression::references).any(|(reference, _)| *reference == normal)
            || trs.rules().all(|(_, rule)| rule.is_left_linear())
        {
            return Ok(());
        }
        let (mut pending, mut seen) =
            (Vec::from_iter(all().flat_map(Expression::subtracted)), FxHashSet::default());
        while let Some(reference) = pending.pop() {
            if *reference == normal {
                return Err(Failure::new(
                    "`@normal` cannot be subtracted: with a rule that is not left-linear, it also holds some reducible terms",
                    "write the redexes as patterns",
                ));
            }
            if let Some((definition, _)) = needed.get(reference).filter(|_| seen.insert(reference))
            {
                pending.extend(definition.expression.references().map(|(inner, _)| inner));
            }
        }
        if !std::mem::replace(&mut self.has_loose_normal, true) {
            self.field("over_approximation", true);
            say!(
                self,
                Tag::Warning.of("note: "),
                "`@normal` also holds the terms that only a rule with a repeated variable rewrites."
            );
        }
        Ok(())
    }

    /// Whether an expression has `_` in it, or in a `let` that it depends on.
    pub(super) fn has_wildcards_under(&mut self, expression: &Expression) -> Outcome<bool> {
        let needed = self.definitions_under(expression)?;
        Ok(expression.has_wildcards()
            || needed.values().any(|(definition, _)| definition.expression.has_wildcards()))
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

    fn look_up(&mut self, reference: &Reference, span: Span) -> Outcome<Arc<Automaton>> {
        match reference {
            Reference::Name(name) => self.named_language(name, span),
            Reference::StateOf(name, state) => {
                let automaton = self.named_language(name, span.clone())?;
                language_of_state(&automaton, state).ok_or_else(|| {
                    let other =
                        closest(state, automaton.states().filter_map(|q| automaton.name(q)));
                    let help = other
                        .map_or(format!("`show {}` lists its states", quoted(name)), |other| {
                            format!("did you mean `{other}`?")
                        });
                    Failure::at(span, format!("`@{name}` has no state `{state}`"), help)
                })
            }
            Reference::State(q, p) => self.state_language(q, p.as_deref(), span),
        }
    }

    fn named_language(&mut self, name: &str, span: Span) -> Outcome<Arc<Automaton>> {
        if COMPUTED.contains(&name) {
            let completion = &self.engine()?.completion;
            return Ok(Arc::new(match name {
                "reached" => completion.reached(&mut self.budget),
                "results" => completion.results(&mut self.budget),
                _ => completion.projection(&mut self.budget),
            }?));
        }
        let super::State { signature, terms, workspace, .. } = &self.session.state;
        Ok(Arc::new(match (name, workspace.languages.get(name)) {
            ("start", _) => return workspace.start_terms(signature),
            ("empty", _) => Automaton::default(),
            ("basic", _) => Automaton::basic(signature, &workspace.alphabet(), &workspace.trs()),
            ("normal", _) => Automaton::universal(signature, &workspace.wildcard_range())
                .normal_forms(terms, &workspace.trs(), &mut self.budget)?,
            ("patterns", _) if workspace.patterns.is_empty() => {
                return Err(Failure::at(
                    span,
                    "no file has given any `Patterns`",
                    "write the pattern itself, as in `f(_,a)`",
                ));
            }
            ("patterns", _) => Automaton::from_terms(
                signature,
                &workspace.wildcard_range(),
                terms,
                &workspace.patterns,
            ),
            (_, Some(Language::Automaton(automaton))) => return Ok(Arc::clone(automaton)),
            _ => {
                let other =
                    closest(name, workspace.languages.keys().map(String::as_str).chain(BUILT_IN));
                let help = other.map_or(
                    "`list` shows the names, and `let NAME = L` defines one".into(),
                    |other| format!("did you mean `@{}`?", quoted(other)),
                );
                return Err(Failure::at(
                    span,
                    format!("no automaton or set is named `{}`", quoted(name)),
                    help,
                ));
            }
        }))
    }

    /// A word that is no symbol can be a state of the product, or of the start automaton.
    fn state_language(&mut self, q: &str, p: Option<&str>, span: Span) -> Outcome<Arc<Automaton>> {
        let start = self.workspace().start_terms(&self.session.state.signature).ok();
        let of_start =
            start.as_ref().and_then(|start| language_of_state(start, q)).filter(|_| p.is_none());
        if start.is_some() && (of_start.is_some() || p.is_some() || Names::may_be_fresh(q)) {
            let engine = self.engine()?;
            let states = Names::new(&engine, self.printer()).find(q, p);
            if !states.is_empty() {
                let product = engine.completion.product();
                let automaton =
                    engine.completion.view(Reading::Reached, &mut self.budget)?.automaton;
                let language = automaton
                    .with_finals(states.into_iter().map(|state| View::state(product.find(state))))
                    .trim(&mut self.budget)?;
                if p != Some(Names::REDUCIBLE) {
                    return Ok(Arc::new(language));
                }
                let normal = crate::completion::normal_forms(
                    Arc::clone(&engine.problem.program),
                    &language,
                    &mut self.budget,
                )?;
                return Ok(Arc::new(language.difference(&normal, &mut self.budget)?));
            }
        }
        of_start.ok_or_else(|| match p {
            Some(p) => {
                Failure::at(span, format!("there is no state ⟨{q},{p}⟩"), "`states` lists them")
            }
            None if self.workspace().languages.contains_key(q) || BUILT_IN.contains(&q) => {
                Failure::at(
                    span,
                    format!("unknown symbol `{}`", quoted(q)),
                    format!("did you mean the language `@{}`?", quoted(q)),
                )
            }
            None if q.starts_with("p_") => Failure::at(
                span,
                format!("`{}` is no symbol and no whole state", quoted(q)),
                "a state is written `<q,p>`, and `irr` says what each p stands for",
            ),
            None if self.workspace().equations().iter().any(|(name, _)| name.to_string() == q) => {
                Failure::at(
                    span,
                    format!("`{q}` is an equation, not a term"),
                    format!("`show {q}` says where it applies"),
                )
            }
            None => {
                self.workspace().scope.unknown(q, span, "declare it with `ops` or `vars`").into()
            }
        })
    }
}

fn language_of_state(automaton: &Automaton, name: &str) -> Option<Arc<Automaton>> {
    let state = automaton.states().find(|&state| automaton.name(state) == Some(name))?;
    Some(Arc::new(automaton.clone().with_finals([state])))
}
