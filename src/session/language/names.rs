//! The automaton behind each `@name` and each state.

use std::sync::Arc;

use super::{BUILT_IN, COMPUTED};
use crate::automaton::Automaton;
use crate::completion::{Reading, View};
use crate::session::State;
use crate::session::call::Call;
use crate::session::reply::{Failure, Outcome};
use crate::session::show::Names;
use crate::session::workspace::Language;
use crate::syntax::language::Reference;
use crate::syntax::{Span, closest, quoted};
use crate::term::SymbolId;

impl Call<'_> {
    /// `range` is what the variables of `@patterns` and the terms of `@normal` are made of.
    pub(super) fn look_up(
        &mut self,
        reference: &Reference,
        span: Span,
        range: &[SymbolId],
    ) -> Outcome<Arc<Automaton>> {
        match reference {
            Reference::Name(name) => self.named_language(name, span, range),
            Reference::StateOf(name, state) => {
                let automaton = self.named_language(name, span.clone(), range)?;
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

    fn named_language(
        &mut self,
        name: &str,
        span: Span,
        range: &[SymbolId],
    ) -> Outcome<Arc<Automaton>> {
        if let Some(results) = self.workspace().results.clone().filter(|_| name == "results") {
            return Ok(results);
        }
        if COMPUTED.contains(&name) {
            let completion = &self.engine()?.completion;
            return Ok(Arc::new(match name {
                "reached" => completion.reached(&mut self.budget),
                "results" => completion.results(&mut self.budget),
                _ => completion.projection(&mut self.budget),
            }?));
        }
        let State { signature, terms, workspace, .. } = &self.session.state;
        Ok(Arc::new(match (name, workspace.languages.get(name)) {
            ("start", _) => return workspace.start_terms(signature),
            ("empty", _) => Automaton::default(),
            ("basic", _) => Automaton::basic(signature, &workspace.alphabet(), &workspace.trs()),
            ("normal", _) => Automaton::universal(signature, range).normal_forms(
                terms,
                &workspace.trs(),
                &mut self.budget,
            )?,
            ("patterns", _) if workspace.patterns.is_empty() => {
                return Err(Failure::at(
                    span,
                    "no file has given any `Patterns`",
                    "write the pattern itself, as in `f(_,a)`",
                ));
            }
            ("patterns", _) => Automaton::from_terms(signature, range, terms, &workspace.patterns),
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
    pub(in crate::session) fn state_language(
        &mut self,
        q: &str,
        p: Option<&str>,
        span: Span,
    ) -> Outcome<Arc<Automaton>> {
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
