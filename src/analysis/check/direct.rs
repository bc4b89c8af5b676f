//! Cover and closure where there is nothing to choose.
//!
//! In most of a large certificate, each computation has one value and each value one transition.
//! A left side can then be followed down, and a right side up, with no search. These tests say yes
//! only if the general ones would; wherever they meet a choice, they leave it to those.

use smallvec::SmallVec;

use super::Role;
use super::strategy::needs_values;
use super::tables::{States, Tables};
use crate::automaton::{StateId, Transition};
use crate::term::{Head, Rule, SymbolId, TermId, Terms};

/// A rule with no conditions and no repeated variable on the left. Its *slots* are the arguments of
/// its left side, and then those of each symbol below, level by level.
pub(super) struct Outline {
    /// The slots that must have a symbol, in order.
    demands: Vec<(usize, SymbolId)>,
    /// In post-order.
    right: Vec<Piece>,
}

enum Piece {
    Slot(usize),
    /// With its arity.
    Symbol(SymbolId, usize),
}

/// A larger rule is not outlined, so that a test takes a moment.
const LARGEST: usize = 64;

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

/// How the terms of a transition fit a left side.
enum Fit {
    Never,
    Always,
    Unsure,
}

type Slots = SmallVec<[StateId; 16]>;

impl Tables<'_> {
    /// The one state that stands for all that a variable can take from `state`.
    #[inline]
    fn only_member(&self, state: StateId) -> Option<StateId> {
        if self.role(state) == Role::Value || !needs_values(self.certificate.strategy) {
            return Some(state);
        }
        if let [only] = *self.links.values_into(state) { Some(only) } else { None }
    }

    /// Leaves the state of each slot in `slots`.
    #[inline]
    fn fit(&self, outline: &Outline, root: &Transition, slots: &mut Slots) -> Fit {
        slots.clear();
        root.args.iter().for_each(|&arg| slots.push(arg));
        for &(slot, symbol) in &outline.demands {
            let member = self.only_member(slots[slot]);
            let member = member.filter(|&it| self.links.predecessors.of(it).is_empty());
            let Some(&[only]) = member.map(|it| self.links.incoming.of(it)) else {
                return Fit::Unsure;
            };
            if self.transition(only).symbol != symbol {
                return Fit::Never;
            }
            self.transition(only).args.iter().for_each(|&arg| slots.push(arg));
        }
        Fit::Always
    }

    /// Whether the one choice of values is built in a member of the target, or is surely a redex.
    #[inline]
    pub(super) fn is_directly_covered(&self, transition: &Transition) -> bool {
        let (mut slots, target) = (Slots::new(), transition.target);
        for &arg in &transition.args {
            let Some(member) = self.only_member(arg) else { return false };
            slots.push(member);
        }
        let rules = self.trs.rules_for(transition.symbol).iter().take(LARGEST);
        let mut outlines = rules.filter_map(|&rule| self.outlines[rule].as_ref());
        let mut below = Slots::new();
        outlines.any(|it| matches!(self.fit(it, transition, &mut below), Fit::Always))
            || (self.links.with_left_side(transition.symbol, &slots))
                .any(|id| self.is_member(self.transition(id).target, target))
    }

    /// Whether the rule cannot match, or matches in one way, and the target accepts its right side.
    #[inline]
    pub(super) fn is_directly_closed(&self, outline: &Outline, root: &Transition) -> bool {
        let mut slots = Slots::new();
        match self.fit(outline, root, &mut slots) {
            Fit::Always => {}
            Fit::Never => return true,
            Fit::Unsure => return false,
        }
        let mut stack = States::new();
        for piece in &outline.right {
            let state = match *piece {
                Piece::Slot(slot) => self.only_member(slots[slot]),
                Piece::Symbol(symbol, arity) => {
                    let first = stack.len() - arity;
                    let reader = self.links.with_left_side(symbol, &stack[first..]).next();
                    stack.truncate(first);
                    let reader = reader.filter(|id| !self.maybe_redexes.contains(id));
                    reader.map(|id| self.transition(id).target)
                }
            };
            let Some(state) = state else { return false };
            stack.push(state);
        }
        stack[0] == root.target || self.links.has_epsilon(stack[0], root.target)
    }
}
