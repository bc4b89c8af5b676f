//! Types, with abbreviations expanded and labels dropped.

use std::sync::Arc;

use crate::id::{Id, id};

id! {
    /// In a [`Data`] or a [`Constructor`], the position of a parameter. Elsewhere it is unique in
    /// the program, so a local function shares variables with the definition around it.
    pub(crate) TypeVariable
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Variable(TypeVariable),
    Arrow(Arc<Type>, Arc<Type>),
    Tuple(Arc<[Type]>),
    Data(DataId, Arc<[Type]>),
}

impl Type {
    /// A type without parameters.
    pub(crate) fn plain(data: DataId) -> Self {
        Self::Data(data, Arc::default())
    }

    /// The same type with `change` applied to its direct parts.
    pub(crate) fn map(&self, mut change: impl FnMut(&Type) -> Type) -> Type {
        match self {
            Self::Variable(_) => self.clone(),
            Self::Arrow(from, to) => Self::Arrow(change(from).into(), change(to).into()),
            Self::Tuple(parts) => Self::Tuple(parts.iter().map(change).collect()),
            Self::Data(data, parts) => Self::Data(*data, parts.iter().map(change).collect()),
        }
    }

    /// A type from a declaration, with `arguments` in place of the parameters.
    pub(crate) fn instantiate(&self, arguments: &[Type]) -> Type {
        match self {
            Self::Variable(parameter) => arguments[parameter.index()].clone(),
            _ => self.map(|part| part.instantiate(arguments)),
        }
    }
}

id! {
    /// A named type. Each application of a functor makes its own.
    pub(crate) DataId
}

impl DataId {
    pub(crate) const INT: Self = Self(0);
    pub(crate) const CHAR: Self = Self(1);
    pub(crate) const STRING: Self = Self(2);
    pub(crate) const LAZY: Self = Self(3);
    /// A variant that gains a constructor with each `exception`.
    pub(crate) const EXN: Self = Self(4);
    /// `abst`, a variant that gains a constant with each atom.
    pub(crate) const ATOM: Self = Self(5);
    pub(crate) const UNIT: Self = Self(6);
    pub(crate) const BOOL: Self = Self(7);
    pub(crate) const LIST: Self = Self(8);
}

#[derive(Clone, Debug)]
pub(crate) struct Data {
    /// The name includes its modules, as in `Heap.t`.
    pub(crate) name: Arc<str>,
    pub(crate) shape: Shape,
}

impl Data {
    /// The constructors, if it is a variant.
    pub(crate) fn constructors(&self) -> &[ConstructorId] {
        match &self.shape {
            Shape::Variant(constructors) => constructors,
            Shape::Primitive | Shape::Hidden(_) => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// `int`, `char`, `string` and `lazy_t`.
    Primitive,
    /// The constructors as declared. A record has one, with `fields`. `type t` has none.
    Variant(Vec<ConstructorId>),
    /// Abstract behind a signature: its values print as `<abstr>`. This is what it stands for.
    Hidden(Type),
}

id! {
    /// A constructor of a variant, a record, an exception or an atom.
    pub(crate) ConstructorId
}

impl ConstructorId {
    pub(crate) const UNIT: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);
    pub(crate) const TRUE: Self = Self(2);
    pub(crate) const NIL: Self = Self(3);
    pub(crate) const CONS: Self = Self(4);
    pub(crate) const NONE: Self = Self(5);
    pub(crate) const SOME: Self = Self(6);
    /// Its one argument is a tuple: file, line and column.
    pub(crate) const MATCH_FAILURE: Self = Self(7);
    pub(crate) const ASSERT_FAILURE: Self = Self(8);
    pub(crate) const INVALID_ARGUMENT: Self = Self(9);
}

#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    /// The name has no modules. A record's constructor is named after its type.
    pub(crate) name: Arc<str>,
    pub(crate) data: DataId,
    /// The argument types may use the parameters of `data`, and may be hidden: see
    /// [`Program::reveal`](super::Program::reveal).
    pub(crate) arguments: Vec<Type>,
    /// The names of the arguments, in a record or in `Node of {left : t; right : t}`.
    pub(crate) fields: Option<Vec<Arc<str>>>,
    /// Whether it is a record, and so is written without its name.
    pub(crate) is_record: bool,
}
