//! Cover and closure where there is nothing to choose.
//!
//! In most of a large certificate, each computation has one value and each value one transition.
//! A left side can then be followed down, and a right side up, with no search. These tests say yes
//! only if the general ones would; wherever they meet a choice, they leave it to those.

use smallvec::SmallVec;

use super::certificate::Role;
use super::outline::{LARGEST, Outline, Piece};
use super::tables::{States, Tables};
use crate::automaton::{StateId, Transition};
use crate::kernel::strategy::needs_values;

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

    /// How the terms of `root` fit a left side. The state of each slot is left in `slots`.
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
