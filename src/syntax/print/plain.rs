//! Terms in the plain notation, with every symbol written out.

use std::borrow::Cow;

use crate::syntax::token::is_plain;
use crate::term::{Head, Signature, SymbolId, TermId, Terms};

/// A term as text, in full. Shared subterms are written out, so check [`Terms::size`] first.
pub fn show_term(term: TermId, signature: &Signature, terms: &Terms) -> String {
    Printer { signature, terms }.term(term, usize::MAX)
}

/// A name, in quotes unless it is a plain word.
pub(crate) fn quoted(name: &str) -> Cow<'_, str> {
    if !name.is_empty() && name != "_" && name.chars().all(is_plain) {
        name.into()
    } else {
        in_quotes(name).into()
    }
}

pub(crate) fn in_quotes(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

/// A term with one subterm set apart.
pub(crate) struct Excerpt {
    pub before: String,
    pub focus: String,
    pub after: String,
}

#[derive(Clone, Copy)]
pub(crate) struct Printer<'a> {
    pub signature: &'a Signature,
    pub terms: &'a Terms,
}

impl<'a> Printer<'a> {
    pub(crate) fn symbol(&self, symbol: SymbolId) -> Cow<'a, str> {
        quoted(self.signature.name(symbol))
    }

    pub(super) fn head(&self, term: TermId) -> Cow<'a, str> {
        match self.terms.head(term) {
            Head::Symbol(symbol) => self.symbol(symbol),
            Head::Variable(variable) if self.signature.is_wildcard(variable) => "_".into(),
            Head::Variable(variable) => quoted(self.signature.variable_name(variable)),
        }
    }

    /// The term, cut with `...` after about `most` bytes.
    pub(crate) fn term(&self, term: TermId, most: usize) -> String {
        self.term_with(term, most, |term| self.head(term))
    }

    /// The same, with another way to name the root of each subterm.
    pub(crate) fn term_with<'n>(
        &self,
        term: TermId,
        most: usize,
        name: impl Fn(TermId) -> Cow<'n, str>,
    ) -> String {
        let mut text = name(term).into_owned();
        let mut path = vec![(term, 0)];
        while let Some((parent, next)) = path.last_mut() {
            let args = self.terms.args(*parent);
            let Some(&arg) = args.get(*next) else {
                text.extend((!args.is_empty()).then_some(')'));
                path.pop();
                continue;
            };
            text.push(if *next == 0 { '(' } else { ',' });
            *next += 1;
            if text.len() >= most {
                return text + "...";
            }
            text.push_str(&name(arg));
            path.push((arg, 0));
        }
        text
    }

    /// Puts terms in the order of every listing: by size, and then by their plain text.
    pub(crate) fn sort(&self, terms: &mut [TermId]) {
        /// Terms that agree in this many bytes stay as they are, for sharing can make a text huge.
        const COMPARED: usize = 1 << 16;
        let size = |&term: &TermId| self.terms.size(term);
        terms.sort_by_key(size);
        for equals in terms.chunk_by_mut(|one, other| size(one) == size(other)) {
            equals.sort_by_cached_key(|&term| self.term(term, COMPARED));
        }
    }
}
