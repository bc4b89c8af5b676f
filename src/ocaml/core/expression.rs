//! Expressions and patterns. Operands are evaluated from right to left, and a function after its
//! arguments. Where OCaml takes another order, the tree spells it out with `Let`.

use std::sync::Arc;

use super::{ConstructorId, Place, Set, Type, VariableId};

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) kind: Kind,
    /// The type is revealed: what a signature hides is replaced by what it stands for.
    pub(crate) ty: Type,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Variable(VariableId),
    /// A function like any other: it may be passed, or applied in part.
    Primitive(Primitive),
    Constant(Constant),
    /// A constructor is always applied to all its arguments.
    Construct(ConstructorId, Vec<Expression>),
    Tuple(Vec<Expression>),
    /// `[a; b; c]`, kept flat because it may be long.
    List(Vec<Expression>),
    /// One parameter or more. The body runs once all have come.
    Function(Vec<VariableId>, Box<Expression>),
    /// One argument or more: maybe fewer than the function has parameters, and maybe more.
    Apply(Box<Expression>, Vec<Expression>),
    Let(Box<Group>, Box<Expression>),
    Match(Box<Match>),
    Lazy(Box<Expression>),
    /// A set of values stands only in a query or in a pattern about its outcome.
    Set(Box<Set>),
    /// A value or a function that is not modelled.
    Unknown(Arc<Foreign>),
}

/// What is known of something that is not modelled. It gives any value of its type.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Foreign {
    /// Without a name, it is named after the definition that it stands in.
    pub(crate) name: Option<Arc<str>>,
    /// How many arguments it takes before it runs. Without a declared type, only its use can tell.
    pub(crate) arity: Option<usize>,
    pub(crate) raises: Raises,
    /// Whether it keeps the functions that it is given, and may call any that has been kept.
    pub(crate) calls_back: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Raises {
    #[default]
    Nothing,
    Anything,
    /// It is of one of these libraries, which are taken not to raise.
    Assumed(Vec<Arc<str>>),
}

/// What one `let` binds.
#[derive(Clone, Debug)]
pub(crate) enum Group {
    Single(Binding),
    /// Each value is a [`Kind::Function`]. Within the group, uses have the very type of the variable.
    Recursive(Vec<Binding>),
}

impl Group {
    pub(crate) fn bindings(&self) -> &[Binding] {
        match self {
            Self::Single(binding) => std::slice::from_ref(binding),
            Self::Recursive(bindings) => bindings,
        }
    }

    pub(crate) fn bindings_mut(&mut self) -> &mut [Binding] {
        match self {
            Self::Single(binding) => std::slice::from_mut(binding),
            Self::Recursive(bindings) => bindings,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub(crate) variable: VariableId,
    pub(crate) value: Expression,
}

/// The first case that fits wins. If none does, it raises `Match_failure` with the place of the
/// expression. `try e with h` is `match e with x -> x | exception h`.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub(crate) subject: Expression,
    pub(crate) cases: Vec<Case>,
    /// The handlers catch what the subject raises. An exception that fits none is passed on.
    pub(crate) handlers: Vec<Case>,
    pub(crate) origin: Origin,
}

/// What a match was in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// `match` or `function`.
    Match,
    /// The match was a `try`, so the user wrote only its handlers.
    Try,
    /// `if`, `&&`, `||` or `assert`: the case `true`, then the case `false`.
    Condition,
    /// A pattern in `let` or `fun`, a field, or a default argument.
    Binding,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) pattern: Pattern,
    pub(crate) guard: Option<Expression>,
    pub(crate) body: Expression,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Any,
    /// `p as x`. A plain `x` is `_ as x`.
    Bind(VariableId, Box<Pattern>),
    Constant(Constant),
    /// The characters from one to the other, both included.
    Range(u8, u8),
    Construct(ConstructorId, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    /// Each alternative binds the same variables. The first that fits wins, whatever a guard then says.
    Or(Vec<Pattern>),
    /// Forces the value. An exception from that escapes the match.
    Lazy(Box<Pattern>),
    /// A pattern for what is not modelled, such as `0.5`. Its variables get any values.
    Unknown {
        variables: Vec<VariableId>,
        may_fail: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    Int(i64),
    Char(u8),
    String(Arc<[u8]>),
}

/// Declares the primitives and their names from one list.
macro_rules! primitives {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// What the prelude cannot write in OCaml.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Primitive {
            $($(#[$doc])* $name,)*
        }

        impl Primitive {
            /// The one that an `external` of the prelude names.
            pub(crate) fn named(symbol: &str) -> Option<Self> {
                match symbol {
                    $(stringify!($name) => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}

primitives! {
    Add,
    Subtract,
    Multiply,
    /// Rounds towards zero, and raises `Division_by_zero`. So does `Modulo`.
    Divide,
    Modulo,
    Negate,
    /// Gives -1, 0 or 1.
    Compare,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `==`
    Same,
    Raise,
    /// `Lazy.force`
    Force,
    /// `char -> int`
    Code,
    /// `int -> char`, only ever applied to 0 to 255.
    Character,
    /// `string -> char list`
    Explode,
    /// `char list -> string`
    Implode,
    /// Gives its argument, at a type that hides or reveals it.
    Identity,
}

impl Primitive {
    pub(crate) fn arity(self) -> usize {
        use Primitive::*;
        match self {
            Negate | Raise | Force | Code | Character | Explode | Implode | Identity => 1,
            Add | Subtract | Multiply | Divide | Modulo | Compare | Equal | NotEqual | Less
            | LessOrEqual | Greater | GreaterOrEqual | Same => 2,
        }
    }
}
