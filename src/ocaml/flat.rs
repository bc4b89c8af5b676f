//! The flat language: first-order functions over sorts, with no nested definitions.
//!
//! `List.map succ l` has become `List_map(l)`, a copy of `map` that calls `succ` itself. Arguments
//! are evaluated from right to left. `let` and `if` are matches.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::core::Place;
use super::sorts::SortId;
use crate::id::{IdVec, id};
use crate::term::SymbolId;

id! {
    /// A variable. One pattern or parameter binds it.
    pub(super) Local
}

#[derive(Default)]
pub(super) struct Flat {
    pub functions: IndexMap<SymbolId, Function, FxBuildHasher>,
    pub locals: IdVec<Local, SortId>,
}

pub(super) struct Function {
    /// The function's helpers are named after this stem.
    pub stem: Arc<str>,
    pub parameters: Vec<Local>,
    /// A function has one body, except the choice for `==`, which has `false` and `true`.
    pub bodies: Vec<Expression>,
}

#[derive(Clone)]
pub(super) struct Expression {
    pub kind: Kind,
    pub sort: SortId,
    /// The line of the user's source, where there is one.
    pub line: Option<u32>,
    /// Whether evaluation may raise. This is false until `effects::mark` has run.
    pub may_raise: bool,
}

#[derive(Clone)]
pub(super) enum Kind {
    Local(Local),
    Construct(SymbolId, Vec<Expression>),
    /// `cons`, and the items followed by the tail. It is flat because it may be long.
    List(SymbolId, Vec<Expression>),
    Call(SymbolId, Vec<Expression>),
    Raise(Box<Expression>),
    Match(Box<Match>),
}

/// The first case that fits wins, and one always does.
#[derive(Clone)]
pub(super) struct Match {
    pub subject: Expression,
    pub cases: Vec<Case>,
    /// The handlers catch what the subject raises. An exception that fits none is passed on.
    pub handlers: Vec<Case>,
}

#[derive(Clone)]
pub(super) struct Case {
    pub pattern: Pattern,
    /// What is then evaluated, in order, and the pattern that each must fit: `when g` asks `g` for
    /// `true`, and `lazy p` asks the forced value for `p`.
    pub guards: Vec<(Expression, Pattern)>,
    pub body: Expression,
    /// Where the user wrote it as a case.
    pub place: Option<Place>,
}

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    Any,
    Bind(Local, Box<Pattern>),
    Construct(SymbolId, Vec<Pattern>),
    Or(SortId, Vec<Pattern>),
}

impl Expression {
    pub(super) fn new(kind: Kind, sort: SortId) -> Self {
        Self { kind, sort, line: None, may_raise: false }
    }

    /// A match without handlers, on which `cases` is not empty.
    pub(super) fn matching(subject: Self, cases: Vec<Case>) -> Self {
        let sort = cases[0].body.sort;
        Self::new(Kind::Match(Match { subject, cases, handlers: Vec::new() }.into()), sort)
    }

    /// Whether there is nothing to evaluate in it.
    pub(super) fn is_value(&self) -> bool {
        match &self.kind {
            Kind::Local(_) => true,
            Kind::Construct(_, parts) | Kind::List(_, parts) => parts.iter().all(Self::is_value),
            Kind::Call(..) | Kind::Raise(_) | Kind::Match(_) => false,
        }
    }
}

impl Case {
    pub(super) fn new(pattern: Pattern, body: Expression) -> Self {
        Self { pattern, guards: Vec::new(), body, place: None }
    }
}

impl Pattern {
    pub(super) fn local(local: Local) -> Self {
        Self::Bind(local, Self::Any.into())
    }

    /// The pattern without the names around it.
    pub(super) fn unnamed(&self) -> &Self {
        match self {
            Self::Bind(_, inner) => inner.unnamed(),
            other => other,
        }
    }

    pub(super) fn locals(&self, found: &mut Vec<Local>) {
        match self {
            Self::Any => {}
            Self::Bind(local, inner) => {
                found.push(*local);
                inner.locals(found);
            }
            Self::Construct(_, parts) | Self::Or(_, parts) => {
                parts.iter().for_each(|part| part.locals(found));
            }
        }
    }
}
