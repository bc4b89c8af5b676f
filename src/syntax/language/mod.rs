//! Language expressions such as `f(s*(o),[(a|b)*]) \ @bad`: read, built and written.

mod build;
mod describe;
mod known;
mod parse;
mod question;
mod regex;
mod uses;

pub(crate) use build::{Builder, Meanings};
pub(crate) use describe::Description;
pub(crate) use known::Known;
pub(crate) use parse::{Context, read_pair};
pub(crate) use regex::Regex;
pub(crate) use uses::uses;

use super::Span;
pub(crate) use super::token::ListSymbols;
use crate::id::id;
use crate::term::{SymbolId, VariableId};

id! {
    /// A variable that is repeated within one term of a question.
    Tie
}

/// A language that an expression names, and the session knows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Reference {
    /// `@NAME`
    Name(String),
    /// `@NAME.STATE`
    StateOf(String, String),
    /// A state of the product: `q`, or `<q,p>`.
    State(String, Option<String>),
}

#[derive(Clone, Debug)]
enum Operation {
    Apply(SymbolId, usize),
    Any,
    /// Any term, like `_`.
    Variable(VariableId),
    /// Any term, but the same at each occurrence.
    Tied(Tie),
    /// This ends the term within which these variables are tied.
    Scope(Vec<Tie>),
    Empty,
    Refer(Reference),
    Union,
    Intersection,
    Difference,
    /// `f*(L)`, or `f+(L)` if at least once.
    Repeat {
        symbol: SymbolId,
        at_least_once: bool,
    },
    List(ListSymbols),
    /// The operations on sequences of elements, inside the brackets of a list.
    Concatenate(ListSymbols),
    Quantify {
        list: ListSymbols,
        optional: bool,
        repeated: bool,
    },
}

/// An expression in postfix order, so that nothing that handles it recurses.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    operations: Vec<(Operation, Span)>,
}

impl Expression {
    pub(crate) fn references(&self) -> impl Iterator<Item = (&Reference, Span)> {
        self.operations.iter().filter_map(|(operation, span)| match operation {
            Operation::Refer(reference) => Some((reference, span.clone())),
            _ => None,
        })
    }

    /// The references that stand on the right of some `\`.
    pub(crate) fn subtracted(&self) -> Vec<&Reference> {
        // The references not yet found, and where those of each operand on the stack begin.
        let (mut found, mut pending, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for (operation, _) in &self.operations {
            let operands = starts.split_off(starts.len() - operation.operands());
            starts.push(operands.first().copied().unwrap_or(pending.len()));
            match operation {
                Operation::Refer(reference) => pending.push(reference),
                Operation::Difference => found.extend(pending.drain(operands[1]..)),
                _ => {}
            }
        }
        found
    }

    pub(crate) fn has_wildcards(&self) -> bool {
        let is_open = |operation: &Operation| {
            matches!(operation, Operation::Any | Operation::Variable(_) | Operation::Tied(_))
        };
        self.operations.iter().any(|(operation, _)| is_open(operation))
    }

    /// The symbols that are written in it.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.operations.iter().flat_map(|(operation, _)| match *operation {
            Operation::Apply(symbol, _) | Operation::Repeat { symbol, .. } => vec![symbol],
            Operation::List(list) => vec![list.cons, list.nil],
            _ => Vec::new(),
        })
    }

    pub(crate) fn has_set_operations(&self) -> bool {
        self.operations.iter().any(|(operation, _)| {
            matches!(operation, Operation::Intersection | Operation::Difference)
        })
    }

    /// The reference, if the expression is nothing more.
    pub(crate) fn as_reference(&self) -> Option<&Reference> {
        self.references()
            .next()
            .filter(|_| self.operations.len() == 1)
            .map(|(reference, _)| reference)
    }
}
