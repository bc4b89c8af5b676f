//! The core language: typed OCaml with modules, labels, records and sugar resolved.
//!
//! A [`Program`] is a flat list of definitions, and each name is an id that is bound once.
//! `if a && b then r.x else 0` is three matches, two on booleans and one on the record's constructor.

mod expression;
mod set;
mod types;

use std::sync::Arc;

pub(crate) use expression::{
    Binding, Case, Constant, Expression, Group, Kind, Match, Origin, Pattern, Primitive,
};
pub(crate) use set::{Elements, Outcomes, Set};
pub(crate) use types::{Constructor, ConstructorId, Data, DataId, Shape, Type, TypeVariable};

use crate::id::{Id, IdVec, id};

id! {
    /// A variable, local or global.
    pub(crate) VariableId
}

id! {
    /// A text that was read: the prelude, a file or a phrase.
    pub(crate) SourceId
}

/// Where something starts, as `Match_failure` gives it: lines from one, and bytes from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    pub(crate) source: SourceId,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Place {
    /// The prelude is the first source of every program.
    pub(crate) fn is_in_prelude(self) -> bool {
        self.source.index() == 0
    }

    /// The line, if the user wrote it. No symbol is named after a line of the prelude.
    pub(crate) fn own_line(self) -> Option<u32> {
        (!self.is_in_prelude()).then_some(self.line)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// As written, and for a global with its modules: `List.map`. Names are not unique.
    /// It is `_` where the source has no name.
    pub(crate) name: Arc<str>,
    /// The type of each use is an instance of this one.
    pub(crate) ty: Type,
    pub(crate) place: Place,
}

/// All that has been defined, the prelude first. It only grows, so ids stay good.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    /// The file name of each source.
    pub(crate) sources: IdVec<SourceId, Arc<str>>,
    pub(crate) variables: IdVec<VariableId, Variable>,
    pub(crate) data: IdVec<DataId, Arc<Data>>,
    pub(crate) constructors: IdVec<ConstructorId, Arc<Constructor>>,
    /// The globals, in the order of evaluation. `let () = e` binds a variable named `_`.
    pub(crate) definitions: Vec<Arc<Group>>,
}

impl Program {
    /// The type with each [`Shape::Hidden`] replaced by what it hides.
    pub(crate) fn reveal(&self, ty: &Type) -> Type {
        match ty.map(|part| self.reveal(part)) {
            Type::Data(data, arguments) => match &self.data[data].shape {
                Shape::Hidden(hidden) => self.reveal(hidden).instantiate(&arguments),
                _ => Type::Data(data, arguments),
            },
            other => other,
        }
    }
}
