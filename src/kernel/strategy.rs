//! What the checker takes each strategy to mean.
//!
//! The engine has its own answers. These are kept apart on purpose, so that a mistake in one is
//! caught by the other. Each `match` has no default: a new strategy must be argued for here too.

use crate::automaton::Automaton;
use crate::term::{Strategy, Trs};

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
        Strategy::Standard => false,
    }
}

/// Where evaluation begins, if an argument moves only once those before it are values.
pub(super) fn first_argument(strategy: Strategy) -> Option<First> {
    match strategy {
        Strategy::Innermost | Strategy::Standard => None,
        Strategy::Leftmost => Some(First::Left),
        Strategy::Rightmost => Some(First::Right),
    }
}

/// Whether a certificate that is closed under `proved` is accepted for `asked`.
pub(super) fn covers(proved: Strategy, asked: Strategy) -> bool {
    match proved {
        Strategy::Innermost | Strategy::Leftmost | Strategy::Rightmost => proved == asked,
        Strategy::Standard => true,
    }
}
