//! Wherever a rule applies, the automaton accepts its right side too.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::certificate::Role;
use super::matches::{Choices, Match};
use super::tables::{Among, States, Tables};
use crate::automaton::{StateId, TransitionId};
use crate::choices::{count_choices, for_each_choice};
use crate::id::IdVec;
use crate::kernel::flaw::{Flaw, Halt, require};
use crate::term::{Head, RuleId, SymbolId, TermId, VariableId};
use crate::{Budget, Limit};

/// With more partial matches than this, all the matches are first tried at once.
const MANY_MATCHES: usize = 256;
/// How often that attempt may split a variable.
const MOST_SPLITS: usize = 4096;
/// After this many thorough attempts on many members have failed in a row, they become rare.
const MOST_VAIN: usize = 64;

fn first_choice(choices: &Choices, variable: VariableId) -> &[StateId] {
    choices.iter().find(|&&(other, _)| other == variable).map_or(&[], |(_, members)| members)
}

/// Queues one case for each member of the first of the most urgent occurrences that have a choice.
pub(super) fn split<U: Ord>(
    choices: &Choices,
    urgency: impl Fn(usize) -> U,
    pending: &mut Vec<Choices>,
) -> bool {
    let open = (0..choices.len()).rev().filter(|&at| choices[at].1.len() != 1);
    let Some(at) = open.max_by_key(|&at| urgency(at)) else { return false };
    for &member in &choices[at].1 {
        let mut narrower = choices.clone();
        narrower[at].1 = States::from_elem(member, 1);
        pending.push(narrower);
    }
    true
}

/// Which ε-transitions a run may take below its root.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// No ε-transition, except to find a state that accepts all the members of a variable.
    Direct,
    /// Those into values and pools, so that each argument is accepted as it was written.
    AsWritten,
    AtAnyStage,
}

struct Facts {
    /// The subterms of the right side, in post-order.
    right: Vec<TermId>,
    /// The variables that the right side reads or the left side repeats.
    relevant: FxHashSet<VariableId>,
    /// The variables that occur twice in one side. They are split first.
    copied: FxHashSet<VariableId>,
}

/// A match that is not closed, and so must be impossible: some pair must share no term.
struct Doubt {
    flaw: Flaw,
    pairs: Vec<(StateId, StateId)>,
}

impl Tables<'_> {
    pub(super) fn check_closure(
        &mut self,
        moving: &IdVec<StateId, bool>,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let facts: IdVec<RuleId, _> =
            self.trs.rules().map(|(_, rule)| self.facts(rule.left(), rule.right())).collect();
        let automaton = &self.certificate.automaton;
        let mut doubts = Vec::new();
        for (id, transition) in automaton.transitions.iter() {
            budget.tick()?;
            if !moving[transition.target] || self.role(transition.target) != Role::Computation {
                continue;
            }
            for &rule in self.trs.rules_for(transition.symbol) {
                budget.tick()?;
                if self.outlines[rule]
                    .as_ref()
                    .is_some_and(|it| self.is_directly_closed(it, transition))
                {
                    continue;
                }
                if self.universe == Some(transition.target) && self.is_over_alphabet(&facts[rule]) {
                    continue;
                }
                if !self.trs.rule(rule).is_plain() {
                    self.check_conditional((rule, id), moving, budget)?;
                    continue;
                }
                for found in self.matches_to_check(&facts[rule], (rule, id), budget)? {
                    self.check_match(&facts[rule], &found, (rule, id), &mut doubts, budget)?;
                }
            }
        }
        if doubts.is_empty() {
            return Ok(());
        }
        let pairs: Vec<_> = doubts.iter().flat_map(|doubt| &doubt.pairs).copied().collect();
        let mut overlaps = automaton.overlaps(automaton, &pairs, budget)?.into_iter();
        doubts.iter().try_for_each(|doubt| {
            let disjoint =
                overlaps.by_ref().take(doubt.pairs.len()).filter(|overlap| !overlap).count();
            require(disjoint > 0, doubt.flaw)
        })
    }

    fn facts(&self, left: TermId, right: TermId) -> Facts {
        let repeated = |term| {
            let mut seen = FxHashSet::default();
            self.terms.occurrences(term).into_iter().filter(move |&variable| !seen.insert(variable))
        };
        Facts {
            right: self.terms.subterms(right),
            relevant: repeated(left).chain(self.terms.occurrences(right)).collect(),
            copied: repeated(left).chain(repeated(right)).collect(),
        }
    }

    /// Whether the state of all terms accepts each instance of the right side.
    fn is_over_alphabet(&self, facts: &Facts) -> bool {
        let symbol = |&part| Some((self.terms.symbol(part)?, self.terms.args(part).len()));
        facts.right.iter().filter_map(symbol).all(|symbol| self.alphabet.contains(&symbol))
    }

    /// The matches of a rule at a transition, or none if they are many and are closed as a whole.
    fn matches_to_check(
        &mut self,
        facts: &Facts,
        (rule, root): (RuleId, TransitionId),
        budget: &mut Budget,
    ) -> Result<Vec<Match>, Limit> {
        let left = self.trs.rule(rule).left();
        if let Some(few) = self.matches(left, root, &facts.relevant, MANY_MATCHES, budget)? {
            return Ok(few);
        }
        let mut pending = vec![self.hull(left, root, &facts.relevant, budget)?];
        for _ in 0..MOST_SPLITS {
            let Some(choices) = pending.pop() else { return Ok(Vec::new()) };
            if !self.accepts(&facts.right, &choices, self.transition(root).target, budget)?
                && !split(&choices, |at| facts.copied.contains(&choices[at].0), &mut pending)
            {
                break;
            }
        }
        Ok(self.matches(left, root, &facts.relevant, usize::MAX, budget)?.unwrap_or_default())
    }

    /// Tries all the members of each variable at once, and splits a variable where that fails.
    fn check_match(
        &mut self,
        facts: &Facts,
        found: &Match,
        (rule, root): (RuleId, TransitionId),
        doubts: &mut Vec<Doubt>,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let mut pending: Vec<Choices> =
            vec![found.iter().map(|&(variable, state)| (variable, self.members(state))).collect()];
        while let Some(choices) = pending.pop() {
            if self.accepts(&facts.right, &choices, self.transition(root).target, budget)? {
                continue;
            }
            let urgency = |at: usize| {
                (facts.copied.contains(&found[at].0), self.role(found[at].1) == Role::Computation)
            };
            if split(&choices, urgency, &mut pending) {
                continue;
            }
            let pairs = choices
                .iter()
                .map(|(variable, states)| (first_choice(&choices, *variable)[0], states[0]));
            let pairs: Vec<_> = pairs.filter(|(one, other)| one != other).collect();
            require(!pairs.is_empty(), Flaw::Open(rule))?;
            doubts.push(Doubt { flaw: Flaw::Open(rule), pairs });
            budget.hold(doubts.len())?;
        }
        Ok(())
    }

    /// Whether `target` accepts the right side, whatever member the first occurrence of each
    /// variable takes. Most runs need no ε-transition below the root, so that is tried first.
    pub(super) fn accepts(
        &mut self,
        right: &[TermId],
        choices: &Choices,
        target: StateId,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        budget.spend(choices.iter().map(|(_, states)| states.len()).sum())?;
        if let [only] = right[..]
            && let Head::Variable(variable) = self.terms.head(only)
        {
            for &member in first_choice(choices, variable) {
                if !self.reaches(&[member], target, budget)?
                    && !self.is_copied_into(member, target, budget)?
                {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        let roots = self.roots(right, choices, Reading::Direct, budget)?;
        if self.reaches(&roots, target, budget)? {
            return Ok(true);
        }
        // Where each member has a run of its own, as with split values, splitting is far cheaper.
        let can_split = choices.iter().any(|(_, members)| members.len() > 1);
        self.vain_attempts += usize::from(can_split);
        if can_split && self.vain_attempts > MOST_VAIN && !self.vain_attempts.is_power_of_two() {
            return Ok(false);
        }
        // An argument that may have to wait must be accepted as it stands, with no step taken.
        let reading =
            if self.certificate.is_staged() { Reading::AsWritten } else { Reading::AtAnyStage };
        let roots = self.roots(right, choices, reading, budget)?;
        let is_accepted = self.reaches(&roots, target, budget)?;
        if can_split && is_accepted {
            self.vain_attempts = 0;
        }
        Ok(is_accepted)
    }

    /// The states into which a transition reads the root of a term, whose subterms are `parts`.
    /// For a variable, they are those that accept all its members.
    pub(super) fn roots(
        &self,
        parts: &[TermId],
        choices: &Choices,
        reading: Reading,
        budget: &mut Budget,
    ) -> Result<States, Limit> {
        let (thorough, into_computations) =
            (reading != Reading::Direct, reading == Reading::AtAnyStage);
        let mut states: FxHashMap<TermId, States> = FxHashMap::default();
        for (index, &part) in parts.iter().enumerate() {
            let reached = match self.terms.head(part) {
                Head::Variable(variable) => {
                    let members = first_choice(choices, variable);
                    let mut common = States::from(members);
                    for (nth, member) in
                        members.iter().enumerate().filter(|_| thorough || members.len() > 1)
                    {
                        let closure = self.closure(&[*member], into_computations, None, budget)?;
                        common = if nth == 0 {
                            closure
                        } else {
                            common
                                .into_iter()
                                .filter(|s| closure.binary_search(s).is_ok())
                                .collect()
                        };
                    }
                    common
                }
                Head::Symbol(symbol) => {
                    let args: SmallVec<[&States; 4]> =
                        self.terms.args(part).iter().map(|arg| &states[arg]).collect();
                    let targets = self.read(symbol, &args, budget)?;
                    if targets.is_empty() || index + 1 == parts.len() {
                        return Ok(targets);
                    }
                    if thorough {
                        self.closure(&targets, into_computations, None, budget)?
                    } else {
                        targets
                    }
                }
            };
            states.insert(part, reached);
        }
        Ok(parts.last().and_then(|root| states.remove(root)).unwrap_or_default())
    }

    /// The targets of `symbol` over sorted sets of states, sorted.
    fn read(
        &self,
        symbol: SymbolId,
        args: &[&States],
        budget: &mut Budget,
    ) -> Result<States, Limit> {
        let mut found: Vec<TransitionId> = Vec::new();
        let uses = (count_choices(args) > 8).then(|| self.links.uses(budget)).transpose()?;
        let cheapest = uses.and_then(|uses| {
            let cost = |at: usize| -> usize {
                args[at].iter().map(|&state| 1 + uses.under(state, symbol, at).len()).sum()
            };
            (0..args.len()).map(|at| (cost(at), at)).min().map(|(cost, at)| (uses, at, cost))
        });
        match cheapest {
            Some((uses, pivot, cost)) if cost < count_choices(args) => {
                budget.spend(cost)?;
                let fits = |&id: &TransitionId| {
                    self.transition(id)
                        .args
                        .iter()
                        .zip(args)
                        .all(|(arg, set)| set.binary_search(arg).is_ok())
                };
                found.extend(
                    args[pivot]
                        .iter()
                        .flat_map(|&state| uses.under(state, symbol, pivot))
                        .map(|u| u.transition)
                        .filter(fits),
                );
            }
            _ => for_each_choice(args, |choice| {
                found.extend(self.links.with_left_side(symbol, choice));
                budget.tick()
            })?,
        }
        let sure = found.into_iter().filter(|id| !self.maybe_redexes.contains(id));
        let mut targets: States = sure.map(|id| self.transition(id).target).collect();
        targets.sort_unstable();
        targets.dedup();
        Ok(targets)
    }

    fn reaches(
        &self,
        from: &[StateId],
        target: StateId,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let enters = |goal: StateId| {
            from.iter().any(|&state| state == goal || self.links.has_epsilon(state, goal))
        };
        Ok(enters(target)
            || self.members(target).into_iter().any(enters)
            || self.closure(from, true, Some(target), budget)?.binary_search(&target).is_ok())
    }

    /// Whether each transition that leads to `state` has a twin that leads to `target`. An extra
    /// variable may take a computation, and then all its terms count, not only its values.
    fn is_copied_into(
        &mut self,
        state: StateId,
        target: StateId,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        for &id in self.readers(state, Among::AllTerms, budget)?.iter() {
            let transition = self.transition(id);
            // A value stands for no redex, so a twin into one will do only for normal forms.
            let is_normal = self.role(transition.target) == Role::Value;
            let twins = self.links.with_left_side(transition.symbol, &transition.args);
            let sure = twins.filter(|twin| is_normal || !self.maybe_redexes.contains(twin));
            let targets: States = sure.map(|twin| self.transition(twin).target).collect();
            if !self.reaches(&targets, target, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
