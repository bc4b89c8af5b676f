//! A small rule, laid out so that its one match can be followed without a search.

use crate::term::{Head, Rule, SymbolId, TermId, Terms};

/// A rule with no conditions and no repeated variable on the left. Its *slots* are the arguments of
/// its left side, and then those of each symbol below, level by level.
pub(super) struct Outline {
    /// The slots that must have a symbol, in order.
    pub demands: Vec<(usize, SymbolId)>,
    /// The right side, in post-order.
    pub right: Vec<Piece>,
}

pub(super) enum Piece {
    Slot(usize),
    /// A symbol, with its arity.
    Symbol(SymbolId, usize),
}

/// A larger rule is not outlined, so that a test takes a moment.
pub(super) const LARGEST: usize = 64;

impl Outline {
    pub(super) fn of(rule: Rule, terms: &Terms) -> Option<Self> {
        let is_small = [rule.left(), rule.right()].iter().all(|&side| terms.size(side) <= LARGEST);
        if !(rule.is_plain() && rule.is_left_linear() && is_small) {
            return None;
        }
        let (mut slots, mut demands) = (terms.args(rule.left()).to_vec(), Vec::new());
        for slot in 0..terms.size(rule.left()) - 1 {
            demands.extend(terms.symbol(slots[slot]).map(|symbol| (slot, symbol)));
            slots.extend(terms.args(slots[slot]));
        }
        let piece = |part: TermId| match terms.head(part) {
            Head::Symbol(symbol) => Some(Piece::Symbol(symbol, terms.args(part).len())),
            Head::Variable(_) => slots.iter().position(|&it| it == part).map(Piece::Slot),
        };
        let right = terms.subterms_where(rule.right(), |_| true).into_iter().map(piece);
        Some(Self { demands, right: right.collect::<Option<_>>()? })
    }
}
