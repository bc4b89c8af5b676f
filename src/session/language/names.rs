//! The automaton behind each `@name` and each state.

use std::sync::Arc;

use crate::automaton::Automaton;
use crate::completion::Reading;
use crate::kernel::normal_forms;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{LanguageFault, OcamlFault, hint};
use crate::report::product::Names;
use crate::session::call::Call;
use crate::session::state::State;
use crate::session::workspace::Language;
use crate::syntax::language::Reference;
use crate::syntax::{Span, closest};
use crate::term::SymbolId;

/// The languages that depend on the automaton.
pub(super) const COMPUTED: [&str; 3] = ["reached", "results", "projection"];
pub(in crate::session) const BUILT_IN: [&str; 8] =
    ["start", "reached", "results", "projection", "empty", "normal", "basic", "patterns"];

/// The automaton of a reference. `@patterns` and `@normal` are built over the symbols of `range`.
pub(super) fn look_up(
    call: &mut Call,
    reference: &Reference,
    span: Span,
    range: &[SymbolId],
) -> Outcome<Arc<Automaton>> {
    match reference {
        Reference::Name(name) => named_language(call, name, span, range),
        Reference::StateOf(name, state) => {
            let automaton = named_language(call, name, span.clone(), range)?;
            language_of_state(&automaton, state).ok_or_else(|| {
                let near = closest(state, automaton.states().filter_map(|q| automaton.name(q)));
                Failure::at(span, LanguageFault::UnknownStateOf { name, state, near })
            })
        }
        Reference::State(q, p) => state_language(call, q, p.as_deref(), span),
    }
}

fn named_language(
    call: &mut Call,
    name: &str,
    span: Span,
    range: &[SymbolId],
) -> Outcome<Arc<Automaton>> {
    if let Some(results) = call.workspace().results.clone().filter(|_| name == "results") {
        call.draft.used_automaton = true;
        return Ok(results);
    }
    if COMPUTED.contains(&name) {
        let completion = &call.engine()?.completion;
        return Ok(match name {
            "reached" => completion.kept_reached(&mut call.budget),
            "results" => completion.results(&mut call.budget).map(Arc::new),
            _ => completion.projection(&mut call.budget).map(Arc::new),
        }?);
    }
    let State { signature, terms, workspace, .. } = &call.session.state;
    Ok(Arc::new(match (name, workspace.languages.get(name)) {
        ("start", _) => return workspace.start_terms(signature),
        ("empty", _) => Automaton::default(),
        ("basic", _) => workspace.basic_terms(signature),
        ("normal", _) => {
            normal_forms(&signature.with_arities(range), &workspace.trs(), terms, &mut call.budget)?
        }
        ("patterns", _) if workspace.patterns.is_empty() => {
            return Err(Failure::at(span, LanguageFault::NoPatterns));
        }
        ("patterns", _) => Automaton::from_terms(signature, range, terms, &workspace.patterns),
        (_, Some(Language::Automaton(automaton))) => return Ok(Arc::clone(automaton)),
        _ => {
            let near =
                closest(name, workspace.languages.keys().map(String::as_str).chain(BUILT_IN));
            return Err(match call.workspace().ocaml_set(name) {
                Some(_) => Failure::at(span, OcamlFault::SetAmongTerms),
                None => Failure::at(span, LanguageFault::UnknownName { name, near }),
            });
        }
    }))
}

/// Whether a word that is no symbol names a state.
pub(in crate::session) fn is_state(call: &mut Call, name: &str) -> Outcome<bool> {
    match state_language(call, name, None, 0..0) {
        Err(failure) if failure.limit().is_some() => Err(failure),
        found => Ok(found.is_ok()),
    }
}

/// Whether a state has this name. Unlike `is_state` it builds nothing for most names, and so
/// can be asked of each name that a rule declares.
pub(in crate::session) fn has_state_named(call: &mut Call, name: &str) -> bool {
    let State { signature, workspace, .. } = &call.session.state;
    let Some(start) = workspace.named_states(signature) else { return false };
    if start.states().any(|state| start.name(state) == Some(name)) {
        return true;
    }
    // Once a symbol is called `q7`, no new state is called `q8`.
    let stem = |name| str::trim_end_matches(name, |c: char| c.is_ascii_digit());
    let displaces = |other| {
        Names::may_be_fresh(other)
            && stem(other) == stem(name)
            && start.states().all(|state| start.name(state) != Some(other))
    };
    Names::may_be_fresh(name)
        && !workspace.scope.symbols().any(|symbol| displaces(signature.name(symbol)))
        && is_state(call, name).unwrap_or(false)
}

/// A word that is no symbol can be a state of the product, or of the start automaton.
fn state_language(
    call: &mut Call,
    q: &str,
    p: Option<&str>,
    span: Span,
) -> Outcome<Arc<Automaton>> {
    let start = call.workspace().start_terms(&call.session.state.signature).ok();
    let of_start =
        start.as_ref().and_then(|start| language_of_state(start, q)).filter(|_| p.is_none());
    if start.is_some() && (of_start.is_some() || p.is_some() || Names::may_be_fresh(q)) {
        let engine = call.engine()?;
        let states = call.names(&engine).find(q, p);
        if !states.is_empty() {
            call.draft.named_state = true;
            let language =
                engine.completion.language_of(&states, Reading::Reached, &mut call.budget)?;
            if p != Some(Names::REDUCIBLE) {
                return Ok(Arc::new(language));
            }
            let normal = crate::completion::normal_forms(
                Arc::clone(&engine.problem.program),
                &language,
                &mut call.budget,
            )?;
            return Ok(Arc::new(language.difference(&normal, &mut call.budget)?));
        }
    }
    let workspace = call.workspace();
    of_start.ok_or_else(|| {
        let fault = match p {
            Some(p) => LanguageFault::UnknownPair { q, p },
            None if workspace.languages.contains_key(q) || BUILT_IN.contains(&q) => {
                LanguageFault::MissingAt(q)
            }
            None if q.starts_with("p_") => LanguageFault::HalfState(q),
            None if workspace.equation_named(q).is_some() => LanguageFault::EquationAsTerm(q),
            None => return workspace.scope.unknown(q, span, hint::DECLARE_NAME).into(),
        };
        Failure::at(span, fault)
    })
}

fn language_of_state(automaton: &Automaton, name: &str) -> Option<Arc<Automaton>> {
    let state = automaton.states().find(|&state| automaton.name(state) == Some(name))?;
    Some(Arc::new(automaton.clone().with_finals([state])))
}
