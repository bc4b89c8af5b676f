//! Terms and rules from text, for the unit tests of the folders that lie below the real readers.

use super::{Equation, Rule, Signature, SymbolId, TermId, Terms, Trs};

#[derive(Default)]
pub(crate) struct Fixture {
    pub signature: Signature,
    pub terms: Terms,
}

impl Fixture {
    pub(crate) fn symbol(&mut self, name: &str, arity: usize) -> SymbolId {
        self.signature.symbol(name, arity)
    }

    /// Reads `f(a,X)`. A name with a capital is a variable.
    pub(crate) fn term(&mut self, text: &str) -> TermId {
        self.read(&mut text.trim())
    }

    /// Reads `a -> b; f(X) -> X`.
    pub(crate) fn trs(&mut self, text: &str) -> Trs {
        let rules = text.split(';').filter_map(|rule| rule.split_once("->"));
        rules
            .map(|(left, right)| {
                let (left, right) = (self.term(left), self.term(right));
                Rule::new(&self.terms, left, right).unwrap()
            })
            .collect()
    }

    /// Reads `s(X) = X`.
    pub(crate) fn equation(&mut self, text: &str) -> Equation {
        let (left, right) = text.split_once('=').unwrap();
        Equation { left: self.term(left), right: self.term(right) }
    }

    fn read(&mut self, text: &mut &str) -> TermId {
        let name;
        (name, *text) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        if name.starts_with(char::is_uppercase) {
            return self.terms.variable(self.signature.variable(name));
        }
        let mut args = Vec::new();
        while let Some(rest) = text.strip_prefix(if args.is_empty() { '(' } else { ',' }) {
            *text = rest;
            args.push(self.read(text));
        }
        if !args.is_empty() {
            *text = text.strip_prefix(')').unwrap();
        }
        self.terms.apply(self.signature.symbol(name, args.len()), &args)
    }
}
