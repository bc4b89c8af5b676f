//! Sets of values, as they stand in a query.

use std::sync::Arc;

use super::{ConstructorId, Expression, Type};

#[derive(Clone, Debug)]
pub(crate) enum Set {
    /// `_`, with its type as the user sees it: parts may be hidden.
    Any(Type),
    /// `(a | b)`. The members are any expressions, functions too.
    Union(Vec<Expression>),
    /// `@name`
    Named(Arc<str>),
    /// `(1..9)`, `(0..)` and `(..-1)`. Both ends are included.
    Range(Option<i64>, Option<i64>),
    /// `S*(Z)`, or `S+(Z)` if at least once.
    Repeat { constructor: ConstructorId, at_least_once: bool, base: Expression },
    /// `[(A|B)*; C]`
    List(Elements),
}

/// A regular expression over the elements of a list.
#[derive(Clone, Debug)]
pub(crate) enum Elements {
    One(Expression),
    Sequence(Vec<Elements>),
    Choice(Vec<Elements>),
    /// `?` is optional, `+` is repeated, and `*` is both.
    Quantified {
        elements: Box<Elements>,
        optional: bool,
        repeated: bool,
    },
}

/// A pattern about how a call ends, such as `[] | [_] | exception Not_found`. Its alternatives are
/// made of constants, constructors, tuples, lists and sets alone. A variable has become `_`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outcomes {
    pub(crate) values: Vec<Expression>,
    pub(crate) exceptions: Vec<Expression>,
}
