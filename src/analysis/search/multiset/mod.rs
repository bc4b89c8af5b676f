//! Derivations under rules that work on a multiset, as those of protocols do.
//!
//! Such a system makes one symbol associative and commutative, and most of any derivation only
//! moves items about. If the start terms are closed under that symbol, an item that can be had at
//! all can be had again. The rules are then Horn clauses over items: `u(enc(K,M),K) -> u(M,K)` says
//! that M follows from `enc(K,M)` and K. We saturate those, and put the moves back in afterwards.

mod clauses;
mod moves;
mod saturation;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use self::clauses::Theory;
use self::moves::Arrangement;
use self::saturation::Saturation;
use super::race::{Search, Turn};
use super::task::{Decider, Effort, Finding, Task};
use crate::automaton::{Automaton, Recogniser, StateId};
use crate::kernel::Verified;
use crate::term::{Derivation, TermId, Terms};
use crate::{Budget, Limit};

pub(super) struct Multiset<'a> {
    task: Task<'a>,
    /// The start automaton, trimmed and without ε-transitions.
    start: &'a Automaton,
    saturation: Option<Saturation<'a>>,
    /// One item for each set of the question's states. Others of its kind would fare no better.
    kinds: IndexMap<Vec<StateId>, TermId, FxBuildHasher>,
    /// How many of the items have been tried on the question.
    tried: usize,
}

impl<'a> Multiset<'a> {
    pub(super) fn new(task: Task<'a>, start: &'a Automaton) -> Self {
        Self { task, start, saturation: None, kinds: IndexMap::default(), tried: 0 }
    }
}

impl Search<Finding> for Multiset<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Finding>, Limit> {
        let saturation = match &mut self.saturation {
            Some(saturation) => saturation,
            none => match Theory::of(self.task.problem, self.start, terms, budget)? {
                Some(theory) => none.insert(Saturation::new(theory, self.start, budget)?),
                None => return Ok(Turn::GivesUp),
            },
        };
        let mut question = Recogniser::new(self.task.question.upper(), budget)?;
        loop {
            while let Some(&item) = saturation.items().get(self.tried) {
                let kind = question.states(item, terms, budget)?;
                if !self.kinds.contains_key(&kind) {
                    let others = self
                        .kinds
                        .values()
                        .flat_map(|&other| [vec![item, other], vec![other, item]]);
                    for wanted in [vec![item]].into_iter().chain(others) {
                        if let Some(found) = derive(self.task, saturation, &wanted, terms, budget)?
                        {
                            return Ok(Turn::reached(found));
                        }
                    }
                    self.kinds.insert(kind, item);
                }
                self.tried += 1;
            }
            if !saturation.advance(terms, budget)? {
                return Ok(Turn::GivesUp);
            }
        }
    }
}

impl Decider for Multiset<'_> {
    fn report(&self, _: &mut Effort) {}
}

/// A derivation into the question, if it asks for these items at one end of the multiset.
fn derive(
    Task { problem, question, .. }: Task,
    saturation: &Saturation,
    wanted: &[TermId],
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Option<Verified<Derivation>>, Limit> {
    let (union, spare) = (saturation.theory.union, saturation.theory.spare);
    for is_last in [false, true] {
        let rest = wanted[1..].iter().rfold(spare, |rest, &item| terms.apply(union, &[item, rest]));
        let ends = if is_last { [rest, wanted[0]] } else { [wanted[0], rest] };
        if !question.holds(terms.apply(union, &ends), terms, budget)? {
            continue;
        }
        let (given, firings) = saturation.history(wanted, terms, budget)?;
        let start = given.iter().rfold(spare, |rest, &item| terms.apply(union, &[item, rest]));
        let mut arrangement = Arrangement::new(&saturation.theory, problem.trs(), start);
        let mut is_possible = true;
        for (rule, redex) in firings {
            is_possible = is_possible && arrangement.fire(rule, redex, terms, budget)?;
        }
        if is_possible
            && arrangement.show(wanted, is_last, terms, budget)?
            && let Some(found) =
                problem.verified(start, arrangement.steps, question, terms, budget)?
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}
