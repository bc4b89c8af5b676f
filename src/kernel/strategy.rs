//! What the checker takes each strategy to mean.
//!
//! The engine has its own answers. These are kept apart on purpose, so that a mistake in one is
//! caught by the other. Each `match` has no default: a new strategy must be argued for here too.

use crate::automaton::Automaton;
use crate::term::{Strategy, SymbolId, Trs};

/// Rules, start terms and a strategy: all that decides which terms are reachable.
#[derive(Clone, Copy)]
pub(crate) struct Rewriting<'a> {
    pub trs: &'a Trs,
    pub start: &'a Automaton,
    pub strategy: Strategy,
}

/// The argument whose turn comes first.
#[derive(Clone, Copy)]
pub(super) enum First {
    Left,
    Right,
}

/// Whether a rule applies only over normal forms, so that a certificate must tell those apart.
pub(super) fn needs_values(strategy: Strategy) -> bool {
    match strategy {
        Strategy::Innermost | Strategy::Leftmost | Strategy::Rightmost => true,
        Strategy::Standard | Strategy::Outermost => false,
    }
}

/// Where evaluation begins, if an argument moves only once those before it are values.
pub(super) fn first_argument(strategy: Strategy) -> Option<First> {
    match strategy {
        Strategy::Innermost | Strategy::Standard | Strategy::Outermost => None,
        Strategy::Leftmost => Some(First::Left),
        Strategy::Rightmost => Some(First::Right),
    }
}

/// Whether a certificate that is closed under `proved`, with no argument frozen, is accepted for `asked`.
pub(super) fn covers(proved: Strategy, asked: Strategy, trs: &Trs) -> bool {
    match proved {
        Strategy::Innermost | Strategy::Leftmost | Strategy::Rightmost => {
            proved == asked && !trs.has_frozen_arguments()
        }
        Strategy::Standard => true,
        Strategy::Outermost => false,
    }
}

/// The positions of the arguments in the order of evaluation: a symbol's `own`, and then the others.
pub(super) fn turns(
    strategy: Strategy,
    own: Option<&Vec<usize>>,
    arity: usize,
) -> impl Iterator<Item = usize> {
    let first = first_argument(strategy);
    let own = own.filter(|_| first.is_some()).map_or(&[][..], Vec::as_slice);
    let others = (0..arity).map(move |nth| match first {
        Some(First::Right) => arity - 1 - nth,
        Some(First::Left) | None => nth,
    });
    own.iter().copied().filter(move |&at| at < arity).chain(others.filter(|at| !own.contains(at)))
}

/// What a strategy allows in a term: steps in these arguments, and perhaps steps at its root.
///
/// `is_reducible` says whether an argument surely has a step, and `is_redex` whether the root does.
pub(super) fn allowed(
    (strategy, trs): (Strategy, &Trs),
    (symbol, arity): (SymbolId, usize),
    is_reducible: impl Fn(usize) -> bool,
    is_redex: bool,
) -> (Vec<usize>, bool) {
    let restrictions = trs.restrictions();
    let turns = turns(strategy, restrictions.orders.get(&symbol), arity);
    let mut active = Vec::from_iter(turns.filter(|&at| !restrictions.is_frozen(symbol, at)));
    let first = active.iter().position(|&at| is_reducible(at));
    match strategy {
        Strategy::Standard => (active, true),
        Strategy::Outermost => (if is_redex { Vec::new() } else { active }, true),
        Strategy::Innermost => (active, first.is_none()),
        Strategy::Leftmost | Strategy::Rightmost => {
            active.truncate(first.map_or(arity, |nth| nth + 1));
            (active, first.is_none())
        }
    }
}
