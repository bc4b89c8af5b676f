//! The core language: typed OCaml with modules, labels, records and sugar resolved.
//!
//! A [`Program`] is a flat list of definitions, and each name is an id that is bound once.
//! `if a && b then r.x else 0` is three matches, two on booleans and one on the record's constructor.

mod expression;
mod set;
mod types;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub(crate) use expression::{
    Binding, Case, Constant, Expression, Foreign, Group, Kind, Match, Origin, Pattern, Primitive,
    Raises,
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
    /// The types that stand for two, whose constructors were declared in different orders.
    pub(super) unordered: Vec<DataId>,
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

    /// The global of the prelude that has this name.
    pub(crate) fn standard(&self, name: &str) -> VariableId {
        let mut all = self.globals().map(|binding| binding.variable);
        all.find(|&id| &*self.variables[id].name == name).expect("the prelude defines it")
    }

    /// The name of the global of the prelude that an expression is, if it is one.
    pub(crate) fn standard_name(&self, expression: &Expression) -> Option<&str> {
        let Kind::Variable(id) = expression.kind else { return None };
        let variable = &self.variables[id];
        (variable.place.is_in_prelude() && self.groups.contains_key(&id)).then_some(&*variable.name)
    }

    /// Whether an expression is a function that is there only to raise.
    pub(crate) fn only_raises(&self, function: &Expression) -> bool {
        matches!(function.kind, Kind::Primitive(Primitive::Raise))
            || matches!(self.standard_name(function), Some("failwith" | "invalid_arg"))
    }

    /// Whether a type passes a test, or some type does whose values its own may hold. What a signature
    /// hides is not looked into.
    pub(crate) fn holds(&self, ty: &Type, mut test: impl FnMut(&Type) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            if test(ty) {
                return true;
            }
            pending.extend(ty.parts());
            if let Type::Data(data, _) = ty
                && seen.insert(*data)
            {
                let all = self.data[*data].constructors().iter();
                pending.extend(all.flat_map(|&id| &self.constructors[id].arguments));
            }
        }
        false
    }

    /// Whether a value of a type may hold one of some data, as far as the user sees.
    pub(crate) fn holds_data(&self, ty: &Type, data: DataId) -> bool {
        self.holds(ty, |it| matches!(it, Type::Data(own, _) if *own == data))
    }

    /// Like `holds`, but it sees through signatures.
    pub(crate) fn may_hold(&self, ty: &Type, test: &impl Fn(&Type) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty.clone()], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            let is_found = self.holds(&ty, |part| {
                if let Type::Data(data, _) = part
                    && let Shape::Hidden(inner) = &self.data[*data].shape
                    && seen.insert(*data)
                {
                    pending.push(inner.clone());
                }
                test(part)
            });
            if is_found {
                return true;
            }
        }
        false
    }

    /// Whether the root of a type has a mutable field that a pattern can read.
    pub(crate) fn is_mutable(&self, ty: &Type) -> bool {
        let Type::Data(data, _) = ty else { return false };
        let mut all = self.data[*data].constructors().iter();
        !data.is_sized() && all.any(|&id| self.constructors[id].is_mutable.contains(&true))
    }

    pub(crate) fn is_hidden(&self, ty: &Type) -> bool {
        matches!(ty, Type::Data(data, _) if matches!(self.data[*data].shape, Shape::Hidden(_)))
    }

    /// The types of the arguments of a constructor, in a value of this type.
    pub(crate) fn arguments_at(&self, id: ConstructorId, mut ty: &Type) -> Option<Vec<Type>> {
        let constructor = &self.constructors[id];
        loop {
            match ty {
                Type::Data(data, parts) if *data == constructor.data => {
                    return Some(
                        constructor.arguments.iter().map(|it| it.instantiate(parts)).collect(),
                    );
                }
                Type::Data(data, parts) if self.data[*data].is_tag() => ty = &parts[1],
                _ => return None,
            }
        }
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
