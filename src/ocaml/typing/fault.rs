//! Why the typing of something ended early.

use super::types::{MAX_TYPE_SIZE, TooLarge};
use crate::Limit;
use crate::ocaml::core::Raises;
use crate::ocaml::stack::MAX_DEPTH;
use crate::ocaml::syntax::tree::Location;
use crate::syntax::SyntaxError;

/// The most parts that one text may make by copying: each use of a module type, application of a
/// functor and `include` makes its parts anew. Thirty short lines can ask for billions.
pub(super) const MAX_COPIES: usize = 500_000;

pub(super) type Check<T> = Result<T, Fault>;

#[derive(Debug)]
pub(super) struct Fault {
    pub(super) cause: Cause,
    /// A fault without a location takes that of the syntax around it.
    pub(super) at: Option<Location>,
}

#[derive(Debug)]
pub(super) enum Cause {
    /// OCaml would refuse the text too.
    Wrong {
        message: String,
        help: Option<String>,
    },
    /// The definition is to be skipped, for this reason.
    Outside(String),
    /// The name is of something that we cannot see, which may raise so. Where no unknown value will
    /// do in its place, the definition is skipped for this reason.
    Unknown(String, Raises),
    TooLarge,
    TooDeep,
    TooManyCopies,
    Stopped(Limit),
}

impl Fault {
    pub(super) fn wrong(at: Location, message: impl Into<String>) -> Self {
        Self { cause: Cause::Wrong { message: message.into(), help: None }, at: Some(at) }
    }

    pub(super) fn outside(at: Location, reason: impl Into<String>) -> Self {
        Self { cause: Cause::Outside(reason.into()), at: Some(at) }
    }

    pub(super) fn uses(at: Location, feature: &str) -> Self {
        Self::outside(at, format!("it uses {feature}"))
    }

    pub(super) fn with_help(mut self, text: impl Into<String>) -> Self {
        if let Cause::Wrong { help, .. } = &mut self.cause {
            *help = Some(text.into());
        }
        self
    }

    /// The same reason to skip, for a name of something that we cannot see, if that is what it is.
    pub(super) fn unseen(self, library: Option<Raises>) -> Self {
        match (self.cause, library) {
            (Cause::Outside(reason), Some(raises)) => {
                Self { cause: Cause::Unknown(reason, raises), ..self }
            }
            (cause, _) => Self { cause, ..self },
        }
    }

    /// Places it at `at`, unless it has a place in the same source.
    pub(super) fn within(self, at: Location) -> Self {
        Self { at: self.at.filter(|own| own.place.source == at.place.source).or(Some(at)), ..self }
    }

    /// The reason to skip the definition, or else the fault again.
    pub(super) fn reason(self) -> Check<String> {
        match self.cause {
            Cause::Outside(reason) | Cause::Unknown(reason, _) => Ok(reason),
            _ => Err(self),
        }
    }
}

impl From<TooLarge> for Fault {
    fn from(_: TooLarge) -> Self {
        Self { cause: Cause::TooLarge, at: None }
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Self { cause: Cause::Stopped(limit), at: None }
    }
}

impl From<Fault> for SyntaxError {
    fn from(fault: Fault) -> Self {
        let span = fault.at.map_or(0..0, Location::span);
        match fault.cause {
            Cause::Wrong { message, help } => Self { help, ..Self::new(span, message) },
            Cause::Outside(reason) | Cause::Unknown(reason, _) => {
                Self::new(span, format!("this cannot be evaluated: {reason}"))
                    .with_help("`help ocaml` says what is read")
            }
            Cause::TooLarge => {
                let message = format!(
                    "a type here has more than {MAX_TYPE_SIZE} parts or {MAX_DEPTH} levels"
                );
                Self::new(span, message).with_help("wrap a part of it in a variant or a record")
            }
            Cause::TooDeep => Self::new(span, "modules and functors nest too deeply here")
                .with_help("apply some of the functors in definitions of their own"),
            Cause::TooManyCopies => {
                let message = format!(
                    "written out in full, the text up to here gains more than {MAX_COPIES} parts, which is the limit"
                );
                Self::new(span, message)
                    .with_help("each use of a module type, a functor or `include` is a copy, so nest fewer of them")
            }
            Cause::Stopped(limit) => Self::stopped(span, limit),
        }
    }
}
