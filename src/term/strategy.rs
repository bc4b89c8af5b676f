//! Strategies: which redexes of a term may be rewritten (Definition 2.29 and Section 8).
//!
//! With `a -> b`, `c -> d` and `f(X,Y) -> X`, standard rewriting may take any of the three redexes
//! of `f(a,c)`. Innermost rewriting takes `a` or `c`, leftmost `a`, rightmost `c`, and outermost `f`.
//!
//! Concrete rewriting knows a strategy only through the questions here. Each is a `match` with no
//! default, so a new strategy does not compile until it has answered them all.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::signature::SymbolId;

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
    /// Any redex that has no other above it.
    Outermost,
}

/// What some symbols add to any strategy. Arguments count from zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Restrictions {
    /// The arguments in which nothing is rewritten. No list is empty.
    pub frozen: BTreeMap<SymbolId, Vec<usize>>,
    /// The arguments that go first, in this order, under a strategy that has one. No list is empty.
    pub orders: BTreeMap<SymbolId, Vec<usize>>,
}

/// The order in which the arguments of a symbol are evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Order<'a> {
    way: Way,
    /// The symbol's own first arguments. The others follow in the strategy's way.
    first: &'a [usize],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Way {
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
            Self::Standard | Self::Outermost => false,
        }
    }

    /// Whether every redex may be rewritten, so that this strategy covers all the others.
    pub(crate) fn allows_every_redex(self) -> bool {
        match self {
            Self::Innermost | Self::Leftmost | Self::Rightmost | Self::Outermost => false,
            Self::Standard => true,
        }
    }

    /// Whether nothing is rewritten inside a redex.
    pub(crate) fn stops_at_redexes(self) -> bool {
        match self {
            Self::Innermost | Self::Leftmost | Self::Rightmost | Self::Standard => false,
            Self::Outermost => true,
        }
    }

    /// The order for a symbol that has none of its own.
    pub(crate) fn order(self) -> Order<'static> {
        let way = match self {
            Self::Innermost | Self::Standard | Self::Outermost => Way::Any,
            Self::Leftmost => Way::LeftToRight,
            Self::Rightmost => Way::RightToLeft,
        };
        Order { way, first: &[] }
    }

    pub(super) fn first_redex(self) -> FirstRedex {
        match self {
            Self::Innermost | Self::Leftmost | Self::Rightmost => FirstRedex::Innermost,
            Self::Standard | Self::Outermost => FirstRedex::Outermost,
        }
    }
}

impl Restrictions {
    #[inline]
    pub(crate) fn is_frozen(&self, symbol: SymbolId, argument: usize) -> bool {
        !self.frozen.is_empty() && self.frozen.get(&symbol).is_some_and(|it| it.contains(&argument))
    }

    #[inline]
    pub(crate) fn order(&self, strategy: Strategy, symbol: SymbolId) -> Order<'_> {
        let order = strategy.order();
        let own = (order.has_turns() && !self.orders.is_empty()).then(|| self.orders.get(&symbol));
        own.flatten().map_or(order, |first| Order { first, ..order })
    }

    /// Whether a redex may stay for ever in a term that has no other step: under a frozen argument,
    /// or until the redex above it is rewritten.
    pub(crate) fn make_lazy(&self, strategy: Strategy) -> bool {
        strategy.stops_at_redexes() || !self.frozen.is_empty()
    }

    /// The arguments that are not frozen, in an order in which they may be evaluated.
    pub(crate) fn active(
        &self,
        strategy: Strategy,
        symbol: SymbolId,
        arity: usize,
    ) -> SmallVec<[usize; 4]> {
        let mut all = SmallVec::from_iter(0..arity);
        self.order(strategy, symbol).arrange(&mut all);
        all.retain(|at| !self.is_frozen(symbol, *at));
        all
    }

    /// The arguments that must be normal forms before a step in the argument `at`, or else at the root.
    pub(super) fn awaited<T: Copy>(
        &self,
        strategy: Strategy,
        (symbol, args): (SymbolId, &[T]),
        at: Option<usize>,
    ) -> SmallVec<[T; 4]> {
        let order = self.order(strategy, symbol);
        if !at.map_or(strategy.calls_by_value(), |_| order.has_turns()) {
            return SmallVec::new();
        }
        let is_awaited = |&other: &usize| {
            at.is_none_or(|at| order.puts_before(other, at)) && !self.is_frozen(symbol, other)
        };
        (0..args.len()).filter(is_awaited).map(|other| args[other]).collect()
    }
}

impl Order<'_> {
    /// Whether an argument waits for those before it.
    #[inline]
    pub(crate) fn has_turns(self) -> bool {
        self.way != Way::Any
    }

    /// Whether the argument at `one` must be a normal form before that at `other` is touched.
    pub(crate) fn puts_before(self, one: usize, other: usize) -> bool {
        self.has_turns() && self.rank(one) < self.rank(other)
    }

    fn rank(self, argument: usize) -> (usize, usize) {
        let own = self.first.iter().position(|&it| it == argument).unwrap_or(usize::MAX);
        (own, if self.way == Way::RightToLeft { !argument } else { argument })
    }

    /// Puts arguments, given from left to right, in an order in which they may be evaluated.
    #[inline]
    pub(crate) fn arrange<T: Copy>(self, args: &mut [T]) {
        if !self.first.is_empty() {
            let mut ranked = Vec::from_iter(args.iter().copied().enumerate());
            ranked.sort_by_key(|&(at, _)| self.rank(at));
            args.iter_mut().zip(ranked).for_each(|(arg, (_, next))| *arg = next);
        } else if self.way == Way::RightToLeft {
            args.reverse();
        }
    }

    /// Undoes `arrange`.
    pub(crate) fn restore<T: Copy>(self, args: &mut [T]) {
        let mut places = SmallVec::<[_; 4]>::from_iter(0..args.len());
        self.arrange(&mut places);
        let arranged = SmallVec::<[_; 4]>::from_slice(args);
        places.into_iter().zip(arranged).for_each(|(at, arg)| args[at] = arg);
    }
}
