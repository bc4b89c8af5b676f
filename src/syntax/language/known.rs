//! The user's own names for the parts of a language.
//!
//! After `let even = o | s(s(@even))`, the odd numbers are written `s(@even)`.

use std::sync::Arc;

use super::ListSymbols;
use crate::automaton::{Automaton, Grammar, Nonterminal, StateId};
use crate::id::{Id, IdVec};
use crate::term::Terms;
use crate::{Budget, Limit};

/// The effort to look for names: some hundreds of comparisons of small automata.
const NAMING_TICKS: u64 = 300_000;

/// A language that the user has named.
pub(crate) struct Known {
    pub name: String,
    pub language: Arc<Automaton>,
}

/// Finds the outermost infinite parts that have a name, and cuts all below them out of the grammar.
/// A finite part reads better as its terms, and the tail of a list within its brackets.
pub(super) fn cut_known<'k>(
    grammar: &mut Grammar,
    known: &'k [Known],
    list: Option<ListSymbols>,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<IdVec<Nonterminal, Option<&'k str>>, Limit> {
    let count = grammar.productions.len();
    let mut names = IdVec::filled(count, None);
    if known.is_empty() {
        return Ok(names);
    }
    let state = |part: Nonterminal| StateId::new(part.index());
    let (mut automaton, mut is_tail) = (Automaton::with_states(count), IdVec::filled(count, false));
    for (part, productions) in grammar.productions.iter() {
        for (symbol, args) in productions {
            budget.tick()?;
            let states = Vec::from_iter(args.iter().copied().map(state));
            automaton.add_transition(*symbol, &states, state(part));
            if list.is_some_and(|list| list.cons == *symbol) && args[1] != Grammar::axiom() {
                is_tail[args[1]] = true;
            }
        }
    }
    let is_finite = automaton.finite_states(budget)?;
    budget.attempt(NAMING_TICKS, |budget| {
        for part in names.ids().filter(|&part| !is_tail[part] && !is_finite[state(part)]) {
            budget.spend(automaton.size())?;
            let own = automaton.clone().with_finals([state(part)]);
            for Known { name, language } in known {
                if own.separating_term(language, terms, budget)?.is_none() {
                    names[part] = Some(name.as_str());
                    break;
                }
            }
        }
        Ok(())
    })?;
    let mut kept = IdVec::filled(count, Vec::new());
    let mut pending = vec![Grammar::axiom()];
    while let Some(part) = pending.pop() {
        let productions = std::mem::take(&mut grammar.productions[part]);
        if names[part].is_none() {
            pending.extend(productions.iter().flat_map(|(_, args)| args));
            kept[part].extend(productions);
        }
    }
    grammar.productions = kept;
    Ok(names)
}
