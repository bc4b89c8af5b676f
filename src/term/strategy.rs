//! Strategies: which redexes of a term may be rewritten (Definition 2.29 and Section 8).
//!
//! With `a -> b`, `c -> d` and `f(X,Y) -> X`, standard rewriting may take any of the three redexes
//! of `f(a,c)`. Innermost rewriting takes `a` or `c`, leftmost `a`, and rightmost `c`.
//!
//! Concrete rewriting knows a strategy only through the questions here. Each is a `match` with no
//! default, so a new strategy does not compile until it has answered them all.

/// Which redexes may be rewritten.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Any redex whose arguments are normal forms: call by value.
    #[default]
    Innermost,
    /// The leftmost of the innermost redexes.
    Leftmost,
    /// The rightmost of the innermost redexes.
    Rightmost,
    /// Any redex.
    Standard,
}

/// The order in which the arguments of a symbol are evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// No argument waits for another.
    Any,
    LeftToRight,
    RightToLeft,
}

/// The redex that evaluation takes, of those that the strategy allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FirstRedex {
    Innermost,
    Outermost,
}

impl Strategy {
    /// Whether a redex waits until its arguments are normal forms.
    pub(crate) fn calls_by_value(self) -> bool {
        match self {
            Self::Innermost | Self::Leftmost | Self::Rightmost => true,
            Self::Standard => false,
        }
    }

    /// Whether every redex may be rewritten, so that this strategy covers all the others.
    pub(crate) fn allows_every_redex(self) -> bool {
        match self {
            Self::Innermost | Self::Leftmost | Self::Rightmost => false,
            Self::Standard => true,
        }
    }

    pub(crate) fn order(self) -> Order {
        match self {
            Self::Innermost | Self::Standard => Order::Any,
            Self::Leftmost => Order::LeftToRight,
            Self::Rightmost => Order::RightToLeft,
        }
    }

    pub(super) fn first_redex(self) -> FirstRedex {
        match self {
            Self::Innermost | Self::Leftmost | Self::Rightmost => FirstRedex::Innermost,
            Self::Standard => FirstRedex::Outermost,
        }
    }
}

impl Order {
    /// Whether the argument at `one` must be a normal form before that at `other` is touched.
    pub(crate) fn puts_before(self, one: usize, other: usize) -> bool {
        match self {
            Self::Any => false,
            Self::LeftToRight => one < other,
            Self::RightToLeft => one > other,
        }
    }

    /// The arguments that must be normal forms before the one at `position` is touched.
    pub(super) fn before<T>(self, position: usize, args: &[T]) -> &[T] {
        match self {
            Self::Any => None,
            Self::LeftToRight => args.get(..position),
            Self::RightToLeft => args.get(position + 1..),
        }
        .unwrap_or_default()
    }

    /// Puts arguments, given from left to right, in an order in which they may be evaluated.
    pub(crate) fn arrange<T>(self, args: &mut [T]) {
        match self {
            Self::Any | Self::LeftToRight => {}
            Self::RightToLeft => args.reverse(),
        }
    }
}
