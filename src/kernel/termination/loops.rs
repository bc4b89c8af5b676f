//! The check of an endless derivation.
//!
//! With `f(X) -> g(f(s(X)))`, the term `f(X)` comes back as an instance of itself, so standard
//! rewriting goes on for ever from each of its instances. Outermost rewriting does too, unless `g` has
//! a rule. Call by value needs the very same term back, for an instance may hold a redex.

use crate::automaton::Automaton;
use crate::kernel::flaw::{Flaw, Halt, require};
use crate::kernel::normal::normal_forms;
use crate::kernel::proof::{Endless, Loop, Passage};
use crate::kernel::strategy::{Rewriting, allowed, needs_values};
use crate::kernel::verified::Claim;
use crate::term::{Cursor, Derivation, Rewriter, TermId, Terms};
use crate::{Budget, Limit};

impl Passage {
    /// The derivation and the part, if the strategy allows the steps in every instance of the start,
    /// and steps in the part whatever that becomes.
    pub(crate) fn follow(
        &self,
        rewriting: Rewriting,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<(Derivation, TermId)>, Limit> {
        let (Rewriting { trs, strategy, .. }, is_ground) = (rewriting, terms.is_ground(self.start));
        if !is_ground && (needs_values(strategy) || !trs.is_plain())
            || self.steps.iter().any(|step| trs.get(step.rule).is_none())
        {
            return Ok(None);
        }
        let steps = self.steps.iter().cloned();
        let Some(derivation) =
            Rewriter::new(trs, strategy).confirm(self.start, steps, terms, budget)?
        else {
            return Ok(None);
        };
        let mut holds = true;
        derivation.walk(terms, budget, |_, cursor, terms, budget| {
            holds = is_ground || lets_in(cursor.clone(), rewriting, terms, budget)?;
            Ok(holds && !is_ground)
        })?;
        let mut cursor = Cursor::new(derivation.end());
        holds &= self.hole.iter().all(|&argument| cursor.descend(argument, terms));
        let part = cursor.focus();
        cursor.replace(terms.unnamed(0));
        Ok((holds && lets_in(cursor, rewriting, terms, budget)?).then_some((derivation, part)))
    }
}

/// Whether no instance of the terms around the focus keeps steps out of it for good. An argument
/// that goes first does not: it ends, or has an endless derivation itself.
fn lets_in(
    mut cursor: Cursor,
    Rewriting { trs, strategy, .. }: Rewriting,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    while let Some(&(_, at)) = cursor.ancestors().last() {
        cursor.climb_to(cursor.depth() - 1, terms);
        let (around, mut may_be_redex) = (cursor.focus(), false);
        let Some(symbol) = terms.symbol(around) else { return Ok(false) };
        for &rule in trs.rules_for(symbol) {
            may_be_redex |= terms.may_unify(trs.rule(rule).left(), around, budget)?;
        }
        if !allowed((strategy, trs), (symbol, terms.args(around).len()), |_| false, may_be_redex)
            .0
            .contains(&at)
        {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Loop {
    pub(in crate::kernel) fn check(
        &self,
        rewriting: Rewriting,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let refused = || Halt::Flaw(Flaw::Loop);
        let start = self.lead.start;
        require(
            terms.is_ground(start) && rewriting.start.accepts(start, terms, budget)?,
            Flaw::Loop,
        )?;
        let (_, part) = self.lead.follow(rewriting, terms, budget)?.ok_or_else(refused)?;
        match &self.reason {
            Endless::Cycle(cycle) => {
                let (_, again) = cycle.follow(rewriting, terms, budget)?.ok_or_else(refused)?;
                let are_instances =
                    [part, again].iter().all(|&it| terms.matching(cycle.start, it).is_some());
                require(are_instances && !cycle.steps.is_empty(), Flaw::Loop)
            }
            Endless::NoResult(proof) => {
                require(terms.is_ground(part), Flaw::Loop)?;
                let start = &Automaton::from_term(terms, part);
                let alphabet = rewriting.trs.symbols_with(terms, start.symbols());
                let results = normal_forms(&alphabet, rewriting.trs, terms, budget)?.into();
                let claim = Claim::Unreachable(Rewriting { start, ..rewriting }, &results);
                require(claim.verify(proof, terms, budget)?.is_ok(), Flaw::Loop)
            }
        }
    }
}
