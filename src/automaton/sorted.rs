//! Automata for the well-sorted terms of a many-sorted system: one state a sort.

use super::{Automaton, StateId};
use crate::id::IdVec;
use crate::term::{Signature, SortId, Sorts, SymbolId, Trs};

/// The states of an automaton that stand for sorts.
struct SortStates<'a> {
    signature: &'a Signature,
    sorts: &'a Sorts,
    states: IdVec<SortId, StateId>,
    /// The state for a term of any sort, once a symbol without a profile has needed it.
    any: Option<StateId>,
}

impl<'a> SortStates<'a> {
    /// Adds, for each sort, a state that accepts its terms over `symbols`.
    fn add(
        automaton: &mut Automaton,
        signature: &'a Signature,
        sorts: &'a Sorts,
        symbols: &[SymbolId],
    ) -> Self {
        let states = sorts.all().map(|_| automaton.add_state()).collect();
        let mut added = Self { signature, sorts, states, any: None };
        for (sort, &state) in added.states.iter() {
            automaton.set_name(state, &format!("q{}", sorts.name(sort)));
        }
        for &symbol in symbols {
            let args = added.args(automaton, symbol);
            let targets = match sorts.profile(symbol) {
                Some(profile) => std::slice::from_ref(&added.states[profile.result]),
                None => added.states.as_slice(),
            };
            targets.iter().for_each(|&target| automaton.add_transition(symbol, &args, target));
        }
        added
    }

    /// The states for the arguments of a symbol.
    fn args(&mut self, automaton: &mut Automaton, symbol: SymbolId) -> Vec<StateId> {
        match (self.sorts.profile(symbol), self.signature.arity(symbol)) {
            (Some(profile), _) => profile.args.iter().map(|&sort| self.states[sort]).collect(),
            (None, 0) => Vec::new(),
            (None, arity) => {
                let any = self.any.get_or_insert_with(|| {
                    let any = automaton.add_state();
                    self.states.iter().for_each(|(_, &state)| automaton.add_epsilon(state, any));
                    any
                });
                vec![*any; arity]
            }
        }
    }
}

impl Automaton {
    /// Accepts the terms over `symbols` that keep to the sorts of `trs`: all, if it has none.
    pub(crate) fn well_sorted(signature: &Signature, symbols: &[SymbolId], trs: &Trs) -> Self {
        let mut automaton = Self::default();
        match trs.sorts() {
            Some(sorts) => {
                let added = SortStates::add(&mut automaton, signature, sorts, symbols);
                automaton.with_finals(added.states.as_slice().iter().copied())
            }
            None => Self::universal(signature, symbols),
        }
    }

    /// Accepts each of `defined` over constructor terms of the sorts that it takes.
    pub(super) fn sorted_calls(
        signature: &Signature,
        sorts: &Sorts,
        defined: &[SymbolId],
        constructors: &[SymbolId],
    ) -> Self {
        let mut automaton = Self::default();
        let mut values = SortStates::add(&mut automaton, signature, sorts, constructors);
        for &symbol in defined {
            let args = values.args(&mut automaton, symbol);
            let call = automaton.add_term(symbol, &args);
            automaton.set_final(call);
        }
        automaton
    }
}
