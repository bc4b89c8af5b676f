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

use super::table::{Map, Table};
use crate::id::{Id, id};

id! {
    /// A variable, local or global.
    pub(crate) VariableId
}

id! {
    /// A text that was read: the prelude, a file or a phrase.
    pub(crate) SourceId
}

id! {
    /// A global `let`.
    pub(crate) GroupId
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
    pub(crate) sources: Table<SourceId, Arc<str>>,
    pub(crate) variables: Table<VariableId, Variable>,
    pub(crate) data: Table<DataId, Arc<Data>>,
    pub(crate) constructors: Table<ConstructorId, Arc<Constructor>>,
    /// The globals, in the order of evaluation. `let () = e` binds a variable named `_`.
    definitions: Table<GroupId, Group>,
    /// The group of each global.
    groups: Map<VariableId, GroupId>,
    /// Values that stand in place of the definitions of some constants.
    pub(super) values: Map<VariableId, Expression>,
}

impl Program {
    pub(crate) fn define(&mut self, group: Group) {
        let id = self.definitions.next_id();
        group.bindings().iter().for_each(|it| self.groups.insert_mut(it.variable, id));
        self.definitions.push(group);
    }

    /// The bindings of the globals, in the order of evaluation.
    pub(crate) fn globals(&self) -> impl Iterator<Item = &Binding> {
        self.globals_from(0)
    }

    /// The same, without those of the first `count` groups.
    pub(crate) fn globals_from(&self, count: usize) -> impl Iterator<Item = &Binding> {
        self.definitions.ids_from(count).flat_map(|group| self.definitions[group].bindings())
    }

    pub(crate) fn group_count(&self) -> usize {
        self.definitions.len()
    }

    /// What a variable stands for, if it is a global.
    pub(crate) fn global(&self, id: VariableId) -> Option<&Expression> {
        let bindings = self.definitions[*self.groups.get(&id)?].bindings();
        let binding = bindings.iter().find(|binding| binding.variable == id)?;
        Some(self.values.get(&id).unwrap_or(&binding.value))
    }

    /// The text that was read last.
    pub(crate) fn last_source(&self) -> SourceId {
        self.sources.ids().next_back().expect("the prelude is a source")
    }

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
