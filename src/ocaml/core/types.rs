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

    pub(crate) fn parts(&self) -> Vec<&Type> {
        match self {
            Self::Variable(_) => Vec::new(),
            Self::Arrow(from, to) => vec![from, to],
            Self::Tuple(parts) | Self::Data(_, parts) => parts.iter().collect(),
        }
    }

    /// Whether its values are code: functions, or `lazy`.
    pub(crate) fn is_code(&self) -> bool {
        matches!(self, Self::Arrow(..) | Self::Data(DataId::LAZY, _))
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
    pub(crate) const RESULT: Self = Self(10);
    /// An array is its length, and one item by which it can be written. The items are unknown.
    pub(crate) const ARRAY: Self = Self(11);
    pub(crate) const BYTES: Self = Self(12);
    /// Every type of an unknown library.
    pub(crate) const UNKNOWN: Self = Self(13);
    /// The end of a row of tags to which none can be added.
    pub(crate) const CLOSED: Self = Self(14);

    /// Whether only the length of its values is known.
    pub(crate) fn is_sized(self) -> bool {
        matches!(self, Self::ARRAY | Self::BYTES)
    }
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
            Shape::Primitive | Shape::Opaque | Shape::Hidden(_) => &[],
        }
    }

    /// A polymorphic variant is a row of tags. Each tag is a type with one constructor and two
    /// parameters: its argument, and the rest of the row.
    pub(crate) fn is_tag(&self) -> bool {
        self.name.starts_with('`')
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// `int`, `char`, `string` and `lazy_t`.
    Primitive,
    /// Nothing is known of its values, so one stands for all: `float`, or a bare `type t`.
    Opaque,
    /// The constructors as declared. A record has one, with `fields`.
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
    pub(crate) const OK: Self = Self(18);
    pub(crate) const ERROR: Self = Self(19);
    pub(crate) const NO_ITEMS: Self = Self(20);
    pub(crate) const ITEMS: Self = Self(21);
    pub(crate) const BYTES: Self = Self(22);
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
    /// For each field, whether it is mutable. What such a field holds in the rules means nothing.
    pub(crate) is_mutable: Vec<bool>,
    /// Whether it stands for all the local exceptions of one definition that have left their scopes.
    pub(crate) has_escaped: bool,
}

impl Constructor {
    /// A constructor without fields.
    pub(crate) fn new(name: Arc<str>, data: DataId, arguments: Vec<Type>) -> Self {
        Self {
            name,
            data,
            arguments,
            fields: None,
            is_record: false,
            is_mutable: Vec::new(),
            has_escaped: false,
        }
    }
}
