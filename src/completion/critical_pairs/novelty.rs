//! Which matches are worth resolving.
//!
//! With `f(X,Y) -> g(X)`, the matches `f(v,w1)` and `f(v,w2)` into one state have the same effect,
//! so only the first is a pair. Nor is a match whose rσ is recognised already.

use rustc_hash::FxHashSet;

use super::archive::PairRole;
use super::recognition::{Recognition, Run};
use crate::completion::ids::{Delta, State, States};
use crate::completion::product::Product;
use crate::completion::rules::{FlatRule, Program};
use crate::term::RuleId;
use crate::{Budget, Limit};

/// Emptying a table costs its capacity, in every later step. One larger than this is dropped.
const KEPT_CAPACITY: usize = 64;

/// A match of a left side, which is a critical pair if it is new.
pub(super) struct Candidate<'a> {
    pub rule: RuleId,
    pub bindings: &'a [State],
    pub target: State,
    /// Whether the match is known to repeat no other, so that its effect need not be noted.
    pub is_alone: bool,
}

/// The effects of the pairs that were let through.
#[derive(Clone)]
pub(super) struct Novelty {
    recognition: Recognition,
    /// For the open pairs, the rule with the states that rσ reads and the target.
    effects: FxHashSet<(RuleId, States)>,
    /// With states by position, what all pairs so far connect to a rule's places: a binding to
    /// the variable in some slot, or a target to the right side.
    promised: FxHashSet<(RuleId, Option<usize>, State)>,
    /// The open pairs that are only on the way to a right side.
    auxiliary: FxHashSet<(RuleId, PairRole, Delta, States)>,
}

impl Novelty {
    pub(super) fn new(start_size: usize) -> Self {
        let recognition = Recognition::new(start_size);
        let (effects, promised, auxiliary) = Default::default();
        Self { recognition, effects, promised, auxiliary }
    }

    /// Lets a match through if rσ is yet to be recognised, and no open pair has the same effect.
    /// It then gives the state for rσ, if that needs no new transition.
    #[inline(always)]
    pub(super) fn admit(
        &mut self,
        product: &mut Product,
        program: &Program,
        Candidate { rule, bindings, target, is_alone }: Candidate,
        budget: &mut Budget,
    ) -> Result<Option<Option<State>>, Limit> {
        let read = read_by(&program.rules[rule], bindings);
        if product.policy().places_by_position() {
            return Ok(self.promise(rule, read, target).then_some(None));
        }
        match self.recognition.search(product, program, rule, bindings, target, budget)? {
            Run::Found => Ok(None),
            Run::Missing(known) => {
                Ok((is_alone || self.add_effect(rule, read, target)).then_some(known))
            }
        }
    }

    /// Adds a match to `promised`, and says whether it connects anything new.
    #[inline(never)]
    fn promise(
        &mut self,
        rule: RuleId,
        read: impl Iterator<Item = (usize, State)>,
        target: State,
    ) -> bool {
        let (before, flows) =
            (self.promised.len(), read.map(|(slot, state)| (rule, Some(slot), state)));
        self.promised.extend(flows.chain([(rule, None, target)]));
        self.promised.len() > before
    }

    #[inline(never)]
    fn add_effect(
        &mut self,
        rule: RuleId,
        read: impl Iterator<Item = (usize, State)>,
        target: State,
    ) -> bool {
        self.effects.insert((rule, read.map(|(_, state)| state).chain([target]).collect()))
    }

    /// Lets through a pair whose role is not `RightSide`, unless it is open already.
    pub(super) fn admit_auxiliary(
        &mut self,
        (rule, role): (RuleId, PairRole),
        call: Delta,
        bindings: &[State],
    ) -> bool {
        self.auxiliary.insert((rule, role, call, bindings.into()))
    }

    /// Forgets the effects of the open pairs, before they are all looked at anew.
    pub(super) fn forget_effects(&mut self) {
        if !self.auxiliary.is_empty() {
            self.auxiliary = FxHashSet::default();
        }
        if self.effects.capacity() >= KEPT_CAPACITY {
            self.effects = FxHashSet::default();
        } else if !self.effects.is_empty() {
            self.effects.clear();
        }
    }
}

/// The bindings that the right side reads, each with its slot.
fn read_by(rule: &FlatRule, bindings: &[State]) -> impl Iterator<Item = (usize, State)> {
    let is_read =
        |&(slot, _): &(usize, State)| rule.binders.get(slot).is_none_or(|it| it.copies > 0);
    bindings.iter().copied().enumerate().filter(is_read)
}
