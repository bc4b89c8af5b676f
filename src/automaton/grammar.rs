//! A language as a regular tree grammar, read from the root down as people write it.
//!
//! `o -> q` and `s(q) -> q` are the one production `N = o | s(N)`.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Automaton, StateId, Transition};
use crate::id::{Id, IdVec, id};
use crate::term::SymbolId;
use crate::{Budget, Limit};

id! {
    /// A nonterminal of a [`Grammar`].
    pub(crate) Nonterminal
}

/// A regular tree grammar in which every nonterminal is used and derives a term,
/// but for the axiom of the empty language.
pub(crate) struct Grammar {
    pub productions: IdVec<Nonterminal, Vec<(SymbolId, Vec<Nonterminal>)>>,
}

/// A symbol over sets of states: all the transitions that pick one state from each set.
type Bundle = (SymbolId, Vec<Vec<StateId>>);

impl Grammar {
    pub(crate) fn axiom() -> Nonterminal {
        Nonterminal::new(0)
    }

    /// The grammar of a trimmed automaton without ε-transitions. Nonterminals are sets of states,
    /// so that `f(a) | f(b)` reads `f(a|b)`; if that takes too many, they are single states.
    pub(crate) fn of(automaton: &Automaton, budget: &mut Budget) -> Result<Self, Limit> {
        let ticks = 100_000 + 64 * automaton.size() as u64;
        match budget.attempt(ticks, |budget| Self::read(automaton, true, budget))?.flatten() {
            Some(grammar) => Ok(grammar),
            None => Self::read(automaton, false, budget)?.ok_or(Limit::Size),
        }
    }

    fn read(
        automaton: &Automaton,
        bundle: bool,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let incoming = automaton.incoming(budget)?;
        let mut sets: IndexSet<Vec<StateId>, FxBuildHasher> = IndexSet::default();
        sets.insert(automaton.finals().collect());
        let mut productions = IdVec::default();
        while let Some(set) = sets.get_index(productions.len()) {
            // Sets that far outnumber the states make a grammar longer, and not easier to read.
            if sets.len() > 2 * automaton.states().len() + 8 {
                return Ok(None);
            }
            let transitions =
                set.iter().flat_map(|&q| incoming.of(q)).map(|&id| &automaton.transitions[id]);
            let bundles = bundles(transitions, bundle, budget)?;
            let mut nonterminal = |set| Nonterminal::new(sets.insert_full(set).0);
            let mut production =
                |(symbol, args): Bundle| (symbol, args.into_iter().map(&mut nonterminal).collect());
            productions.push(bundles.into_iter().map(&mut production).collect());
        }
        Ok(Some(Self { productions }))
    }
}

/// The left sides of transitions, in order. If `join`, then in as few bundles as are easily found.
pub(crate) fn bundles<'a>(
    transitions: impl Iterator<Item = &'a Transition>,
    join: bool,
    budget: &mut Budget,
) -> Result<Vec<Bundle>, Limit> {
    let mut bundles: Vec<Bundle> =
        transitions.map(|t| (t.symbol, t.args.iter().map(|&arg| vec![arg]).collect())).collect();
    budget.spend(bundles.len())?;
    let widest = bundles.iter().map(|(_, args)| args.len()).max().unwrap_or(0);
    for position in (0..widest).rev().filter(|_| join) {
        bundles = join_at(bundles, position, budget)?;
    }
    bundles.sort();
    bundles.dedup();
    Ok(bundles)
}

/// Joins the bundles that differ only at `position`.
fn join_at(
    bundles: Vec<Bundle>,
    position: usize,
    budget: &mut Budget,
) -> Result<Vec<Bundle>, Limit> {
    let mut joined: IndexMap<Bundle, Vec<StateId>, FxBuildHasher> = IndexMap::default();
    for (symbol, mut args) in bundles {
        budget.spend(args.len())?;
        let states = args.get_mut(position).map(std::mem::take).unwrap_or_default();
        joined.entry((symbol, args)).or_default().extend(states);
    }
    let restore = |((symbol, mut args), mut states): (Bundle, Vec<_>)| {
        states.sort_unstable();
        states.dedup();
        if let Some(hole) = args.get_mut(position) {
            *hole = states;
        }
        (symbol, args)
    };
    Ok(joined.into_iter().map(restore).collect())
}
