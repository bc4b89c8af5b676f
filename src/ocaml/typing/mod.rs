//! Type inference, from the syntax tree to the core language.
#![allow(unused_variables)]

use std::sync::Arc;

use super::core::{ConstructorId, Expression, Outcomes, Program, Type, VariableId};
use crate::Budget;
use crate::syntax::SyntaxError;

/// A program and the names in scope at its end. A call that fails leaves it as it was.
#[derive(Clone, Debug)]
pub(crate) struct Toplevel {
    program: Program,
}

/// What a file or a phrase added.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loaded {
    /// Each item as the toplevel prints it: `val f : int -> int = <fun>`, `type t = A | B`.
    pub(crate) items: Vec<Item>,
    /// The values that can now be named, those in modules too: `f`, `Heap.insert`.
    pub(crate) defined: Vec<String>,
    pub(crate) skipped: Vec<Skipped>,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(crate) text: String,
    /// For a value that is no function, the text lacks ` = VALUE`: this is what to evaluate, and
    /// its type as the user sees it.
    pub(crate) value: Option<(VariableId, Type)>,
}

/// A definition outside the subset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Skipped {
    pub(crate) name: String,
    pub(crate) line: usize,
    pub(crate) reason: String,
}

/// An expression, maybe with sets in it.
#[derive(Clone, Debug)]
pub(crate) struct Query {
    pub(crate) expression: Expression,
    /// Its type as the user sees it: parts may be hidden.
    pub(crate) ty: Type,
    /// That type as the toplevel prints it.
    pub(crate) type_text: String,
    /// The unbound names that were taken as atoms.
    pub(crate) atoms: Vec<Arc<str>>,
    pub(crate) has_sets: bool,
    /// The text, cut at each outermost set. To write a call, put a value in brackets in each gap:
    /// the gaps are in the order of the places of the sets.
    pub(crate) around_sets: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Phrase {
    Definitions(Loaded),
    Expression(Query),
}

/// The type of the set `@name`, if it is known. Otherwise the set takes the type of its place.
pub(crate) type SetTypes<'a> = &'a (dyn Fn(&str) -> Option<Type> + Sync);

impl Toplevel {
    /// The prelude alone.
    pub(crate) fn new() -> Self {
        todo!()
    }

    pub(crate) fn program(&self) -> &Program {
        &self.program
    }

    /// Adds the definitions of a file. `Match_failure` gives `name` as the file's.
    pub(crate) fn load(
        &mut self,
        name: &str,
        text: &str,
        budget: &mut Budget,
    ) -> Result<Loaded, SyntaxError> {
        todo!()
    }

    /// Adds definitions, or types an expression. The final `;;` may be left out.
    pub(crate) fn phrase(
        &mut self,
        text: &str,
        sets: SetTypes,
        budget: &mut Budget,
    ) -> Result<Phrase, SyntaxError> {
        todo!()
    }

    /// Types an expression. A type variable in the type of a `_` becomes `int`.
    pub(crate) fn query(
        &mut self,
        text: &str,
        sets: SetTypes,
        budget: &mut Budget,
    ) -> Result<Query, SyntaxError> {
        todo!()
    }

    /// Types a pattern about the outcome of a query whose [`Query::ty`] is `ty`.
    pub(crate) fn outcomes(
        &mut self,
        text: &str,
        ty: &Type,
        sets: SetTypes,
        budget: &mut Budget,
    ) -> Result<Outcomes, SyntaxError> {
        todo!()
    }

    /// The modules to write before a constructor, or before a record's first field: `Heap.`, or
    /// nothing if it is in scope.
    pub(crate) fn qualifier(&self, constructor: ConstructorId) -> String {
        todo!()
    }

    /// A type as the toplevel prints it.
    pub(crate) fn show_type(&self, ty: &Type) -> String {
        todo!()
    }

    /// The values, constructors and modules in scope, for completion: `map`, `List.map`.
    pub(crate) fn names(&self) -> Vec<String> {
        todo!()
    }
}
