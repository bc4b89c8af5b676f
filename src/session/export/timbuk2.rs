//! `export FILE [L] for timbuk2`: the problem, cut to what Timbuk 2.2 takes.
//!
//! That version wants a TRS and an automaton in every file, and has no `Patterns`. Whatever is
//! added or changed for its sake gets a note.

use super::specification::contents;
use crate::automaton::Automaton;
use crate::report::failure::Outcome;
use crate::report::fault::{ExportFault, hint};
use crate::report::note::{Concession, Note};
use crate::session::call::Call;
use crate::syntax::{Dialect, Named, Specification, Token, Tokens};

/// The tools that can follow `for`.
pub(in crate::session) const TOOLS: [&str; 1] = ["timbuk2"];

/// The arguments without their closing `for timbuk2`, if they have it.
///
/// A language never has two names in a row, so `for` may be a symbol as well.
pub(super) fn without_tool<'t>(call: &Call, tokens: &Tokens<'t>) -> Outcome<Option<Tokens<'t>>> {
    let (text, from) = (tokens.text(), tokens.span.start);
    let help = hint::form("export FILE [L] for timbuk2");
    let is_symbol = call.workspace().scope.get("for").is_some();
    let mut ahead = Tokens::new(text, from, Dialect::Command, &call.budget)?;
    let mut previous = Token::End;
    while ahead.next != Token::End {
        let at = ahead.span.start;
        let token = ahead.take()?;
        let is_for = token == Token::Word("for") && previous != Token::Mark('@');
        match ahead.next {
            Token::Word(tool) if is_for && TOOLS.contains(&tool) => {
                ahead.take()?;
                if ahead.next != Token::End {
                    return Err(ahead.unexpected("the end of the command").with_help(help).into());
                }
                return Ok(Some(Tokens::new(&text[..at], from, Dialect::Command, &call.budget)?));
            }
            Token::Word(_) | Token::End if is_for && !is_symbol => {
                return Err(ahead.unexpected("`timbuk2`").with_help(help).into());
            }
            _ => previous = token,
        }
    }
    Ok(None)
}

/// What was exported, and its text.
pub(super) fn timbuk2(call: &mut Call, tokens: &mut Tokens) -> Outcome<(String, String)> {
    let is_whole = tokens.next == Token::End;
    let (what, mut file) = contents(call, tokens)?;
    if file.symbols.is_empty() {
        return Err(ExportFault::NoSymbols.into());
    }
    if let Some((rule, _)) = call.workspace().trs().rules().find(|(_, rule)| !rule.is_plain()) {
        return Err(ExportFault::NotPlain(rule).into());
    }
    add_system(call, &mut file);
    if is_whole && call.workspace().start.is_none() {
        let basic = call.workspace().basic_terms(&call.session.state.signature);
        file.automata.insert(0, Named::new(unused_name(&file, "Start"), basic));
        note(call, Concession::BasicStart);
    }
    replace_patterns(call, &mut file);
    for set in &mut file.approximations {
        let plain =
            Vec::from_iter(set.value.iter().copied().filter(|it| it.as_equation().is_some()));
        if plain.len() < set.value.len() {
            call.note(Note::EquationsLeftOut(set.value.len() - plain.len()));
        }
        set.value = plain.into();
    }
    let strategy = call.workspace().strategy;
    if !strategy.allows_every_redex() && file.systems[0].value.rules().len() > 0 {
        note(call, Concession::Strategy(strategy));
    }
    let state = &call.session.state;
    let (signature, terms) = (state.signature.clone(), state.terms.clone());
    let (text, renamed) = call.budget.offload(move || file.for_timbuk2(&signature, &terms))?;
    if renamed > 0 {
        note(call, Concession::Renamed(renamed));
    }
    Ok((format!("{what} for Timbuk 2"), text))
}

fn note(call: &mut Call, concession: Concession) {
    call.note(Note::Timbuk2(concession));
}

/// Gives a file with no TRS the active one, or else one with no rules.
fn add_system(call: &mut Call, file: &mut Specification) {
    if file.systems.is_empty() {
        let name = call.workspace().active_system.clone();
        if name.is_none() {
            note(call, Concession::EmptySystem);
        }
        file.systems.push(Named::new(name.unwrap_or("R".into()), call.workspace().trs()));
    }
}

/// Puts an automaton of their instances in the place of the patterns.
fn replace_patterns(call: &mut Call, file: &mut Specification) {
    let patterns = std::mem::take(&mut file.patterns);
    if patterns.is_empty() {
        return;
    }
    let (signature, terms) = (&call.session.state.signature, &call.session.state.terms);
    let instances = Automaton::from_terms(signature, &file.symbols, terms, &patterns);
    let repeats_a_variable = patterns.iter().any(|&pattern| {
        let mut seen = rustc_hash::FxHashSet::default();
        terms.occurrences(pattern).into_iter().any(|variable| !seen.insert(variable))
    });
    let name = unused_name(file, "Forbidden");
    note(call, Concession::Patterns(name.clone()));
    if repeats_a_variable {
        note(call, Concession::RepeatedVariable);
    }
    file.automata.push(Named::new(name, instances));
}

fn unused_name(file: &Specification, stem: &str) -> String {
    let mut name = stem.to_owned();
    while file.automata.iter().any(|automaton| automaton.name == name) {
        name.push('\'');
    }
    name
}
