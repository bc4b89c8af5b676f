//! Automata for terms, patterns and whole signatures: the usual start languages.
//!
//! `f(a,X)` gives `a -> q0` and `f(q0,q1) -> q2`, where q1 accepts every term.

use super::{Automaton, StateId};
use crate::term::{Fold, Signature, SymbolId, TermId, Terms, Trs};

impl Automaton {
    /// Accepts exactly the given terms, with one state for each distinct subterm.
    /// A variable stands for any term over `symbols`, each occurrence on its own.
    pub fn from_terms(
        signature: &Signature,
        symbols: &[SymbolId],
        terms: &Terms,
        accepted: &[TermId],
    ) -> Self {
        let mut automaton = Self::default();
        let (mut states, mut any) = (Fold::default(), None);
        for &term in accepted {
            let state = terms.fold(term, &mut states, |part, args| match terms.symbol(part) {
                None => *any.get_or_insert_with(|| automaton.add_any(signature, symbols)),
                Some(symbol) => automaton.add_term(symbol, args),
            });
            automaton.set_final(state);
        }
        automaton
    }

    /// Accepts every term over `symbols`.
    pub fn universal(signature: &Signature, symbols: &[SymbolId]) -> Self {
        let mut automaton = Self::default();
        let any = automaton.add_any(signature, symbols);
        automaton.with_finals([any])
    }

    /// Accepts the basic terms: a symbol that `trs` defines, over constructor terms.
    /// If the system was read with sorts, only the well-sorted ones.
    pub fn basic(signature: &Signature, symbols: &[SymbolId], trs: &Trs) -> Self {
        let (defined, constructors): (Vec<_>, Vec<_>) =
            symbols.iter().partition(|&&f| trs.defines(f));
        if let Some(sorts) = trs.sorts() {
            return Self::sorted_calls(signature, sorts, &defined, &constructors);
        }
        let mut automaton = Self::default();
        let value = automaton.add_any(signature, &constructors);
        automaton.set_name(value, "qvalue");
        // A state for each symbol keeps the results of different functions apart.
        for symbol in defined {
            let call = automaton.add_term(symbol, &vec![value; signature.arity(symbol)]);
            automaton.set_final(call);
        }
        automaton
    }

    /// Accepts every term over some symbols, which come with their arities.
    pub(crate) fn over(alphabet: &[(SymbolId, usize)]) -> Self {
        let mut all = Self::default();
        let any = all.add_state();
        alphabet
            .iter()
            .for_each(|&(symbol, arity)| all.add_transition(symbol, &vec![any; arity], any));
        all.with_finals([any])
    }

    /// Accepts just this ground term.
    pub(crate) fn from_term(terms: &Terms, term: TermId) -> Self {
        Self::from_terms(&Signature::default(), &[], terms, &[term])
    }

    /// Accepts the terms over `symbols` that have a subterm in this language.
    pub(crate) fn in_any_context(&self, signature: &Signature, symbols: &[SymbolId]) -> Self {
        let mut automaton = self.clone();
        let (any, above) = (automaton.add_any(signature, symbols), automaton.add_state());
        self.finals().for_each(|state| automaton.add_epsilon(state, above));
        for &symbol in symbols {
            for position in 0..signature.arity(symbol) {
                let mut args = vec![any; signature.arity(symbol)];
                args[position] = above;
                automaton.add_transition(symbol, &args, above);
            }
        }
        automaton.with_finals([above])
    }

    /// Adds a state that accepts every term over `symbols`.
    pub(crate) fn add_any(&mut self, signature: &Signature, symbols: &[SymbolId]) -> StateId {
        let any = self.add_state();
        for &symbol in symbols {
            self.add_transition(symbol, &vec![any; signature.arity(symbol)], any);
        }
        any
    }

    /// Adds a state that accepts just `symbol(args)`.
    pub(crate) fn add_term(&mut self, symbol: SymbolId, args: &[StateId]) -> StateId {
        let state = self.add_state();
        self.add_transition(symbol, args, state);
        state
    }
}
