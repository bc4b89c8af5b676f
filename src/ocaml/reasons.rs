//! The terms behind a verdict, as far as they mean something in the source.
//!
//! `pos(bit0(1))` is `2`. Its part `bit0(1)` is nothing that the user could write.

use super::core::Program;
use super::describe::ValueClasses;
use super::questions::Started;
use super::running::Outcome;
use super::sorts::SortId;
use super::symbols::{Meaning, Symbols, Tag};
use super::values::Position;
use crate::automaton::Automaton;
use crate::term::{SymbolId, TermId, Terms};
use crate::{Budget, Limit};

impl Symbols {
    /// Whether only the rules have this sort: binary digits, or the order of two of them.
    pub(super) fn is_internal(&self, sort: SortId, program: &Program) -> bool {
        let own = [self.binary.order, program.constructors[self.binary.one].data];
        self.sorts.data(sort).is_some_and(|data| own.contains(&data))
    }

    /// Whether a symbol builds values, with binary digits only within a number.
    pub(super) fn is_of_source(&self, symbol: SymbolId, program: &Program) -> bool {
        self.get(symbol).is_some_and(|it| {
            let has_digits = it.args.iter().any(|&sort| self.is_internal(sort, program));
            matches!(it.meaning, Meaning::Tag(_) | Meaning::Text(..) | Meaning::Closure)
                && (!has_digits || self.is_scalar(it.sort) || self.is_internal(it.sort, program))
        })
    }
}

impl Started<'_> {
    /// The sort of a term, if it is a well-typed value or exception of the source.
    fn source_sort(self, term: TermId, terms: &Terms) -> Option<SortId> {
        let (symbols, program) =
            (&self.interpreter.translation.symbols, self.interpreter.program());
        let sort = |&part: &TermId| Some(symbols.get(terms.symbol(part)?)?.sort);
        let fits = |&part: &TermId| {
            terms.symbol(part).is_some_and(|symbol| {
                let wanted = || symbols[symbol].args.iter().copied().map(Some);
                symbols.is_of_source(symbol, program)
                    && terms.args(part).iter().map(sort).eq(wanted())
            })
        };
        let root = sort(&term).filter(|&sort| !symbols.is_internal(sort, program))?;
        terms.subterms(term).iter().all(fits).then_some(root)
    }

    /// A value of any type.
    pub(crate) fn value(self, term: TermId, terms: &Terms) -> Option<String> {
        self.source_sort(term, terms)?;
        let tag = self.interpreter.translation.symbols.tag(terms.symbol(term)?);
        (tag != Some(Tag::Raised)).then(|| self.values(terms).show(term, None, Position::Free))
    }

    /// An outcome of the type of the start. An approximation may accept others too.
    pub(crate) fn typed_outcome(self, term: TermId, terms: &Terms) -> Option<Outcome> {
        let sort = self.interpreter.translation.symbols[self.start.calls.main].sort;
        (self.source_sort(term, terms)? == sort).then(|| self.outcome(term, terms))?
    }

    /// A call of one of the user's functions on values.
    pub(crate) fn call_on_values(self, call: TermId, terms: &Terms) -> Option<(String, u32)> {
        let are_values = terms.args(call).iter().all(|&arg| self.value(arg, terms).is_some());
        are_values.then(|| self.source_call(call, terms))?
    }

    /// The classes of a proof, each of which is a state of the automaton.
    pub(crate) fn classes(
        self,
        classes: &Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<ValueClasses, Limit> {
        self.with_describer(terms, budget, |describer| describer.classes(classes))
    }
}
