//! The independent checker. It shares no code with completion, and trusts nothing that it made.
//!
//! A certificate is an automaton whose states have roles. Under standard rewriting every state is
//! a computation, and each must be closed under the rules. Under an innermost strategy:
//!
//! - A value stands for the normal forms that it accepts, and a pool for those of its sources.
//! - *Cover*: each normal form of a computation is in one of its members, the values with an
//!   ε-transition straight into it. The same holds of every pool, whether or not it can move.
//! - *Closure*: if a rule matches a transition over members of its arguments, the target
//!   accepts the right side.
//!
//! By induction on terms, each computation is then closed under innermost steps. Under leftmost
//! and rightmost rewriting, an argument moves only once those before it are values, and only the
//! computations that can move need be closed.
//!
//! A rule with conditions need only be closed where those may hold: see `conditions`.
//!
//! `listing` and `lemmas` check the two kinds of proof that are no such automaton.

mod claims;
mod closure;
mod conditions;
mod conversion;
mod cover;
mod direct;
mod goals;
mod language;
mod lemmas;
mod links;
mod listing;
mod matches;
mod meeting;
pub(crate) mod refutation;
mod strategy;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use self::claims::Claims;
pub(crate) use self::goals::{Call, Goal};
pub(crate) use self::lemmas::{Conjecture, Lemma};
use self::links::Links;
pub(crate) use self::listing::flaw_of_listing;
use self::strategy::{First, covers, first_argument, needs_values};
use self::tables::Tables;
use crate::automaton::{Automaton, Quotient, StateId};
use crate::id::IdVec;
use crate::term::{RuleId, Strategy, TermId, Terms, Trs};
use crate::{Budget, Limit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Computation,
    Value,
    Pool,
}

/// An automaton that claims to hold every term that a strategy reaches.
#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    pub strategy: Strategy,
    pub automaton: Automaton,
    pub roles: IdVec<StateId, Role>,
    /// How many of the first transitions are enough to accept the start terms.
    pub initial: usize,
    /// The states in which conditions are evaluated. Like the final ones, they must be closed.
    pub tested: Vec<StateId>,
    /// Whether it also stands for the terms whose arguments have moved before their turn. It must
    /// if a rule has an extra variable, which can put such a term anywhere.
    pub in_any_order: bool,
    /// A model of the rules, for the conditions `s = t`.
    pub conversion: Quotient,
}

/// Why a certificate is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// It is for a strategy that does not cover the one in question.
    Strategy,
    /// A state takes in more than its role allows.
    Role,
    /// This start term is not accepted.
    Start(TermId),
    /// A transition builds a value that this rule rewrites.
    Reducible(RuleId),
    /// A computation has a normal form that is in none of its values.
    Uncovered,
    /// The rule applies, and the result is not accepted.
    Open(RuleId),
    /// The model for conversions does not satisfy this rule.
    Conversion(RuleId),
    /// A list of terms does not end.
    Infinite,
    /// Some case of a lemma is subsumed by none.
    Lemmas,
}

/// A check ends early on a flaw or on a limit.
enum Halt {
    Flaw(Flaw),
    Limit(Limit),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

fn require(holds: bool, flaw: Flaw) -> Result<(), Halt> {
    if holds { Ok(()) } else { Err(Halt::Flaw(flaw)) }
}

fn first_flaw(outcome: Result<(), Halt>) -> Result<Option<Flaw>, Limit> {
    match outcome {
        Ok(()) => Ok(None),
        Err(Halt::Flaw(flaw)) => Ok(Some(flaw)),
        Err(Halt::Limit(limit)) => Err(limit),
    }
}

impl Certificate {
    /// The first flaw, if the certificate does not hold all that `strategy` reaches from `start`.
    pub(crate) fn flaw(
        &self,
        trs: &Trs,
        start: &Automaton,
        strategy: Strategy,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Flaw>, Limit> {
        first_flaw(self.check((trs, trs), start, strategy, terms, budget))
    }

    /// Conversions are those of `laws`, which are the rules themselves unless a claim is checked.
    fn check(
        &self,
        (trs, laws): (&Trs, &Trs),
        start: &Automaton,
        strategy: Strategy,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        require(covers(self.strategy, strategy), Flaw::Strategy)?;
        let keeps_order = !trs.rules().any(|(_, rule)| rule.has_extra_variables());
        require(keeps_order || !self.is_staged(), Flaw::Strategy)?;
        self.check_roles()?;
        let initial = match self.initial {
            0 if !needs_values(self.strategy) => &self.automaton,
            _ => &self.automaton.first_transitions(self.initial).shortened(),
        };
        if let Some(term) = start.term_outside(initial, terms, budget)? {
            return Err(Halt::Flaw(Flaw::Start(term)));
        }
        let links = Links::new(self, budget)?;
        let mut tables = Tables::new(self, &links, trs, terms);
        tables.check_conversion(laws, budget)?;
        let moving = tables.moving_states(budget)?;
        if needs_values(self.strategy) {
            tables.check_values(budget)?;
            tables.check_cover(&moving, budget)?;
        }
        tables.check_closure(&moving, budget)
    }

    fn check_roles(&self) -> Result<(), Halt> {
        let runs = |state: StateId| self.roles[state] == Role::Computation;
        for state in self.automaton.states() {
            require(runs(state) || needs_values(self.strategy), Flaw::Role)?;
        }
        for (index, transition) in self.automaton.transitions().iter().enumerate() {
            let builds_value = self.roles[transition.target] == Role::Value
                && index >= self.initial
                && !transition.args.iter().any(|&arg| runs(arg));
            require(runs(transition.target) || builds_value, Flaw::Role)?;
        }
        for &(source, target) in self.automaton.epsilons() {
            let finished = self.roles[source] == Role::Value
                || !runs(source) && self.roles[target] == Role::Pool;
            require(runs(target) || finished, Flaw::Role)?;
        }
        Ok(())
    }

    fn is_ordered(&self) -> bool {
        first_argument(self.strategy).is_some()
    }

    /// Whether an argument whose turn has not come stands only for the terms that were written.
    fn is_staged(&self) -> bool {
        self.is_ordered() && !self.in_any_order
    }

    /// The positions of `arity` arguments, in the order of evaluation.
    fn order(&self, arity: usize) -> impl Iterator<Item = usize> {
        (0..arity).map(move |nth| match first_argument(self.strategy) {
            Some(First::Right) => arity - 1 - nth,
            Some(First::Left) | None => nth,
        })
    }
}
