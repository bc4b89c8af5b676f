//! The user's lemmas. `rev (rev l) = l` is read as the calls `let l = _ in rev (rev l) = l`.
//!
//! Each start is translated together with the lemmas, so that both speak of the same copies of the
//! functions. A lemma is then the statement that its own function gives `true`.

use super::interpreter::Interpreter;
use super::questions::Started;
use super::stack::with_room;
use super::translation::Store;
use super::typing::Query;
use crate::Budget;
use crate::kernel::theory::Statement;
use crate::syntax::SyntaxError;
use crate::term::SymbolId;

impl Interpreter {
    /// The calls that a lemma speaks of, and where its own text begins among those.
    fn calls_of(&self, lemma: &str, budget: &mut Budget) -> Result<(String, usize), SyntaxError> {
        let names = self.toplevel.clone().free_variables(
            lemma,
            &|name| Some(self.names.get(name)?.ty.clone()),
            budget,
        )?;
        let bindings = Vec::from_iter(names.iter().map(|name| format!("{name} = _")));
        let before = if names.is_empty() {
            String::new()
        } else {
            format!("let {} in ", bindings.join(" and "))
        };
        Ok((format!("{before}{lemma}"), before.len()))
    }

    /// Does some work on the calls of a lemma, and moves its error to the lemma's own text.
    fn with_calls_of<T>(
        &mut self,
        lemma: &str,
        budget: &mut Budget,
        work: impl FnOnce(&mut Self, &str, &mut Budget) -> Result<T, SyntaxError>,
    ) -> Result<T, SyntaxError> {
        let (calls, from) = self.calls_of(lemma, budget)?;
        work(self, &calls, budget).map_err(|mut error| {
            error.span = error.span.start.saturating_sub(from)
                ..error.span.end.checked_sub(from).unwrap_or(lemma.len());
            error
        })
    }

    /// The same program, with the calls of a lemma as its start.
    pub(crate) fn trying(&self, lemma: &str, store: Store) -> Result<Self, SyntaxError> {
        let (mut own, Store { signature, terms, budget }) = (self.clone(), store);
        with_room(|| {
            own.with_calls_of(lemma, budget, |own, calls, budget| {
                own.set_start(calls, Store { signature, terms, budget })
            })
        })?;
        Ok(own)
    }

    pub(super) fn add_lemma(
        &mut self,
        lemma: &str,
        budget: &mut Budget,
    ) -> Result<(), SyntaxError> {
        let query = self.with_calls_of(lemma, budget, Self::query)?;
        self.lemmas.push_back_mut((lemma.into(), query));
        Ok(())
    }

    pub(crate) fn lemma_texts(&self) -> impl Iterator<Item = &str> {
        self.lemmas.iter().map(|it| it.0.as_str())
    }

    /// The lemmas as the rules of the start have them.
    pub(crate) fn statements(&self) -> &[Statement] {
        self.start().map_or(&[], |start| &start.calls.statements)
    }
}

impl<'a> Started<'a> {
    /// The start or the lemma that a function stands for.
    pub(super) fn query_of(self, symbol: SymbolId) -> Option<&'a Query> {
        let lemmas =
            self.start.calls.claims.iter().zip(self.interpreter.lemmas.iter().map(|it| &it.1));
        lemmas
            .chain([(&self.start.calls.main, &self.start.query)])
            .find(|it| *it.0 == symbol)
            .map(|it| it.1)
    }
}
