//! Closure under a rule that has conditions or extra variables.
//!
//! A closed state that accepts sσ accepts all that sσ rewrites to. So `s -> t` can hold only in the
//! ways in which t runs into that state, and `s <-> t` only if the states of both share a term. Any
//! such state will do, but each way must be followed to the end, where the target accepts rσ.
//! A variable that nothing has bound takes a state that accepts every term.
//!
//! A variable of the left side takes values, if the strategy needs those. An extra variable takes
//! any state, and stands for all its terms, finished or not. Where the right side puts it, the
//! transitions that accept it make that state move, so its later steps are covered too.

use rustc_hash::FxHashSet;

use super::certificate::Role;
use super::closure::{Reading, split};
use super::matches::{Choices, Match};
use super::tables::{Among, States, Tables};
use crate::automaton::{StateId, TransitionId};
use crate::id::IdVec;
use crate::kernel::flaw::{Flaw, Halt, require};
use crate::term::{Condition, Relation, RuleId, TermId, VariableId};
use crate::{Budget, Limit};

/// What is to be shown for all the terms that some choices stand for. Conditions count from zero.
enum Claim {
    /// Where the conditions from this one on hold, the target accepts the right side.
    From(usize, Choices),
    /// The same, given that this state accepts the left side of that oriented condition.
    Within(usize, StateId, Choices),
    /// The same, one member of some variable at a time.
    ByCases(usize, Choices),
}

/// Claims of which all must hold, or any one.
struct Junction {
    needs_all: bool,
    claims: Vec<Claim>,
}

/// One rule at one transition.
struct Site<'a> {
    conditions: &'a [Condition],
    right: TermId,
    target: StateId,
    variables: &'a FxHashSet<VariableId>,
    moving: &'a IdVec<StateId, bool>,
}

impl Tables<'_> {
    pub(super) fn check_conditional(
        &mut self,
        (id, root): (RuleId, TransitionId),
        moving: &IdVec<StateId, bool>,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let (rule, target) = (self.trs.rule(id), self.transition(root).target);
        let mut seen = FxHashSet::default();
        let written = rule.sides(self.terms).flat_map(|side| self.terms.occurrences(side));
        let variables = &written.filter(|&variable| !seen.insert(variable)).collect();
        budget.spend(seen.len())?;
        let conditions = rule.conditions(self.terms);
        let site = Site { conditions, right: rule.right(), target, variables, moving };
        for found in
            self.matches(rule.left(), root, variables, usize::MAX, budget)?.iter().flatten()
        {
            let Some(choices) = self.bind(Choices::new(), found, Among::Values, budget)? else {
                continue;
            };
            require(self.holds(Claim::From(0, choices), &site, budget)?, Flaw::Open(id))?;
        }
        Ok(())
    }

    fn holds(&mut self, claim: Claim, site: &Site, budget: &mut Budget) -> Result<bool, Limit> {
        let mut open = vec![Junction { needs_all: true, claims: vec![claim] }];
        loop {
            budget.tick()?;
            let top = open.len() - 1;
            if let Some(claim) = open[top].claims.pop() {
                open.push(self.reduce(claim, site, budget)?);
                continue;
            }
            // No claim has settled this junction. Its outcome settles those of the other kind above it.
            let outcome = open.remove(top).needs_all;
            while open.pop_if(|above| above.needs_all != outcome).is_some() {}
            if open.is_empty() {
                return Ok(outcome);
            }
        }
    }

    /// What a claim comes to. The last of a junction is tried first.
    fn reduce(
        &mut self,
        claim: Claim,
        site: &Site,
        budget: &mut Budget,
    ) -> Result<Junction, Limit> {
        let all = |claims| Ok(Junction { needs_all: true, claims });
        let any = |claims| Ok(Junction { needs_all: false, claims });
        match claim {
            Claim::From(at, mut choices) => {
                let condition = site.conditions.get(at).copied();
                let inputs = condition.map_or(vec![site.right], |it| it.inputs().collect());
                if !self.bind_free(&inputs, &mut choices) {
                    return any(Vec::new());
                }
                let mut claims = vec![Claim::ByCases(at, choices.clone())];
                let Some(Condition { left, relation, right }) = condition else {
                    let parts = self.terms.subterms(site.right);
                    let is_accepted = self.accepts(&parts, &choices, site.target, budget)?;
                    return if is_accepted { all(Vec::new()) } else { any(claims) };
                };
                match relation {
                    Relation::Oriented => {
                        let states = self.closed_states(left, &choices, site, budget)?;
                        claims
                            .extend(states.iter().map(|&q| Claim::Within(at, q, choices.clone())));
                    }
                    Relation::Join => {
                        let theirs = self.closed_states(right, &choices, site, budget)?;
                        for ours in self.closed_states(left, &choices, site, budget)? {
                            for &other in &theirs {
                                if !self.may_meet(ours, other, budget)? {
                                    return all(Vec::new());
                                }
                            }
                        }
                        claims.push(Claim::From(at + 1, choices));
                    }
                    Relation::SemiEquational => {
                        if !self.may_convert([left, right], &choices, budget)? {
                            return all(Vec::new());
                        }
                        claims.push(Claim::From(at + 1, choices));
                    }
                }
                any(claims)
            }
            Claim::Within(at, state, choices) => {
                let mut claims = Vec::new();
                for found in self.runs(site.conditions[at].right, state, site.variables, budget)? {
                    let bound = self.bind(choices.clone(), &found, Among::AllTerms, budget)?;
                    claims.extend(bound.map(|choices| Claim::From(at + 1, choices)));
                }
                all(claims)
            }
            Claim::ByCases(at, choices) => {
                let next = site.conditions.get(at).map_or([site.right; 2], |it| it.sides());
                let (urgent, mut cases) = (self.terms.variables(next), Vec::new());
                if !split(&choices, |at| urgent.contains(&choices[at].0), &mut cases) {
                    return any(Vec::new());
                }
                all(cases.into_iter().map(|choices| Claim::From(at, choices)).collect())
            }
        }
    }

    /// Adds a match to the choices, unless it gives a variable states that share no term.
    fn bind(
        &mut self,
        mut choices: Choices,
        found: &Match,
        among: Among,
        budget: &mut Budget,
    ) -> Result<Option<Choices>, Limit> {
        for &(variable, state) in found {
            let members = match among {
                Among::Values => self.members(state),
                Among::AllTerms => States::from_elem(state, 1),
            };
            let Some((_, earlier)) = choices.iter_mut().find(|(other, _)| *other == variable)
            else {
                choices.push((variable, members));
                continue;
            };
            let mut kept = States::new();
            for &ours in earlier.iter() {
                for &other in &members {
                    if kept.last() != Some(&ours) && self.may_meet(ours, other, budget)? {
                        kept.push(ours);
                    }
                }
            }
            *earlier = kept;
        }
        Ok(choices.iter().all(|(_, members)| !members.is_empty()).then_some(choices))
    }

    /// Gives the variables that have no choices the state of all terms. Fails if there is none.
    fn bind_free(&self, sides: &[TermId], choices: &mut Choices) -> bool {
        self.terms.variables(sides.iter().copied()).into_iter().all(|variable| {
            choices.iter().any(|&(other, _)| other == variable)
                || self
                    .universe
                    .inspect(|&all| choices.push((variable, [all][..].into())))
                    .is_some()
        })
    }

    /// States that accept a term under all the choices, and with it all that it rewrites to.
    fn closed_states(
        &self,
        term: TermId,
        choices: &Choices,
        site: &Site,
        budget: &mut Budget,
    ) -> Result<States, Limit> {
        let parts = self.terms.subterms(term);
        let mut states = self.roots(&parts, choices, Reading::AtAnyStage, budget)?;
        // A term that a value or a pool accepts is a normal form.
        states.retain(|&mut state| self.role(state) != Role::Computation || site.moving[state]);
        // Those that were made for conditions are the likeliest to do, and are tried first.
        states.sort_by_key(|state| self.tested.contains(state));
        Ok(states)
    }
}
