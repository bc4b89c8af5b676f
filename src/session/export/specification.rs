//! The problem or a language, as a file that other tools read.

use std::sync::Arc;

use indexmap::IndexSet;

use crate::automaton::Automaton;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::ExportFault;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::Start;
use crate::session::language::last_language;
use crate::session::workspace::Language;
use crate::syntax::{
    Competition, Dialect, Named, Specification, Token, Tokens, Unwritable, quoted, write_ari,
    write_timbuk,
};
use crate::term::{Relation, SymbolId};

/// What is exported, and the file that holds it: the language that follows, or else the problem.
pub(super) fn contents(
    call: &mut Call,
    tokens: &mut Tokens,
) -> Outcome<(&'static str, Specification)> {
    let mut file = Specification::default();
    let what = if tokens.next == Token::End {
        file = problem(call)?;
        if call.workspace().query().is_some() {
            call.note(Note::QueryLeftOut);
        }
        "the specification"
    } else {
        let language = last_language(call, tokens)?.1;
        file.automata.push(Named::new("Language", plain(call, &language)?));
        "the language"
    };
    let terms = &call.session.state.terms;
    let mut symbols = IndexSet::<SymbolId>::from_iter(call.workspace().alphabet());
    symbols.extend(
        file.automata
            .iter()
            .flat_map(|automaton| automaton.value.transitions())
            .map(|transition| transition.symbol),
    );
    let sides =
        file.approximations.iter().flat_map(|set| set.value.iter()).flat_map(|it| it.terms(terms));
    symbols.extend(
        sides
            .chain(file.patterns.iter().copied())
            .flat_map(|side| terms.subterms(side))
            .filter_map(|part| terms.symbol(part)),
    );
    file.symbols = symbols.into_iter().collect();
    Ok((what, file))
}

pub(super) fn timbuk(call: &mut Call, tokens: &mut Tokens) -> Outcome<(String, String)> {
    let (what, file) = contents(call, tokens)?;
    let (signature, terms) =
        (call.session.state.signature.clone(), call.session.state.terms.clone());
    let rules = file.systems.iter().flat_map(|trs| trs.value.rules());
    if rules.flat_map(|(_, rule)| rule.conditions(&terms)).any(|it| it.relation != Relation::Join) {
        call.note(Note::BeyondTimbuk);
    }
    let text = call.budget.offload(move || write_timbuk(&file, &signature, &terms))?;
    Ok((what.into(), text))
}

/// Removes the ε-transitions, which Timbuk's and libvata's algorithms do not take.
fn plain(call: &mut Call, automaton: &Arc<Automaton>) -> Outcome<Arc<Automaton>> {
    Ok(if automaton.epsilons().is_empty() {
        Arc::clone(automaton)
    } else {
        Arc::new(automaton.without_epsilons(&mut call.budget)?)
    })
}

/// The active TRS, the start, the other languages, the patterns and the active equations.
fn problem(call: &mut Call) -> Outcome<Specification> {
    let workspace = call.workspace().clone();
    let mut file =
        Specification { patterns: workspace.patterns.clone(), ..Specification::default() };
    file.systems
        .extend(workspace.active_system.iter().map(|name| Named::new(name, workspace.trs())));
    let equations = workspace.given().equations;
    if equations.len() < workspace.equations().len() {
        call.note(Note::EquationsLeftOut(workspace.equations().len() - equations.len()));
    }
    file.approximations
        .extend(workspace.active_equations.as_ref().map(|name| Named::new(name, equations)));
    let is_start = |name: &&String| match (&workspace.start, &workspace.languages[*name]) {
        (Some(Start::Language(_, start)), Language::Automaton(automaton)) => {
            Arc::ptr_eq(start, automaton)
        }
        _ => false,
    };
    let (first, others): (Vec<_>, Vec<_>) = workspace.languages.keys().partition(is_start);
    if first.is_empty() && workspace.start.is_some() {
        let name = (0..)
            .map(|primes| format!("Start{}", "'".repeat(primes)))
            .find(|name| !workspace.languages.contains_key(name));
        let start = workspace.start_terms(&call.session.state.signature)?;
        file.automata.push(Named::new(name.unwrap_or_default(), plain(call, &start)?));
    }
    for name in first.into_iter().chain(others) {
        let language = last_language(
            call,
            &mut Tokens::new(&format!("@{}", quoted(name)), 0, Dialect::Command, &call.budget)?,
        );
        let language = language
            .map_err(|failure| {
                Failure::from(ExportFault::Language { name, cause: failure.message() })
            })?
            .1;
        file.automata.push(Named::new(name, plain(call, &language)?));
    }
    Ok(file)
}

pub(super) fn ari(call: &Call) -> Outcome<String> {
    let (state, workspace) = (&call.session.state, call.workspace());
    if workspace.active_system.is_none() {
        return Err(ExportFault::NoSystem.into());
    }
    let (query, symbols) = (workspace.query().unwrap_or_default(), workspace.alphabet());
    write_ari(&workspace.trs(), query, &symbols, &state.signature, &state.terms).map_err(|cause| {
        match cause {
            Unwritable::Symbol(symbol) => {
                ExportFault::Symbol(&call.printer().symbol(symbol)).into()
            }
            Unwritable::MixedConditions => ExportFault::MixedConditions.into(),
        }
    })
}

/// The active TRS and the strategy, in TPDB's text or in XTC.
pub(super) fn competition(call: &Call, is_xml: bool) -> Outcome<String> {
    let (state, workspace) = (&call.session.state, call.workspace());
    let (trs, symbols) = (workspace.trs(), workspace.alphabet());
    if workspace.active_system.is_none() {
        return Err(ExportFault::NoSystem.into());
    } else if !trs.unusual().conditional.is_empty() {
        return Err(ExportFault::Conditions.into());
    }
    let file =
        Competition::new((&trs, workspace.strategy), &symbols, &state.signature, &state.terms)
            .map_err(|symbol| Failure::from(ExportFault::Name(&call.printer().symbol(symbol))))?;
    Ok(if is_xml { file.xml() } else { file.text() })
}
