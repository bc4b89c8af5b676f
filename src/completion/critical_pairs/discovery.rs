//! Finding the critical pairs (Definition 3.3), at the calls that the agenda holds.
//!
//! A call is a transition whose arguments are all values, which is item 3 of the definition: there
//! is none at `f(q)` while q is still running. At each, the left sides are matched (item 1), and
//! the matches that would add nothing are dropped (item 2).

use std::collections::VecDeque;
use std::mem::{replace, take};

use smallvec::SmallVec;

use super::archive::PairRole;
use super::conditions::{Conditions, Visit, Waiting, subjects};
use super::novelty::{Candidate, Novelty};
use super::pairs::Pairs;
use crate::choices::for_each_choice;
use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, State, States};
use crate::completion::matching::{Matcher, Overlaps, match_left_side};
use crate::completion::normalisation::Normaliser;
use crate::completion::product::{Pools, Product, StateKind};
use crate::completion::rules::{FlatRule, Meaning, Program};
use crate::id::IdVec;
use crate::term::{ConditionId, RuleId, SymbolId};
use crate::{Budget, Limit};

/// Sorting more calls than this would keep Ctrl-C waiting.
const MOST_SORTED: usize = 1 << 20;

/// Once the agenda has no calls, each critical pair of an awake state is open, or one like it is.
#[derive(Clone)]
pub(crate) struct Discovery {
    novelty: Novelty,
    conditions: Conditions,
    overlaps: Overlaps,
    /// Calls where a repeated variable met states with no term in common, so far.
    undecided: Vec<Delta>,
    /// The rules that have matched, whether or not that made a critical pair.
    matched: IdVec<RuleId, bool>,
    /// Whether some of the pairs at the agenda's first call may be open already.
    half_matched: bool,
    /// The matcher is kept for its buffers. A search that is cut short drops it and its readings.
    matcher: Option<Box<Matcher>>,
}

/// The other parts of the completion, which discovery borrows while it runs.
pub(crate) struct Parts<'a> {
    pub program: &'a Program,
    pub pairs: &'a mut Pairs,
    pub product: &'a mut Product,
    pub agenda: &'a mut Agenda,
    pub pools: &'a mut Pools,
    pub normaliser: &'a Normaliser,
}

impl Discovery {
    pub(crate) fn new(start_size: usize) -> Self {
        Self {
            novelty: Novelty::new(start_size),
            conditions: Conditions::default(),
            overlaps: Overlaps::default(),
            undecided: Vec::new(),
            matched: IdVec::default(),
            half_matched: false,
            matcher: None,
        }
    }

    /// Whether the strategy has allowed a rule to apply anywhere.
    pub(crate) fn has_matched(&self, rule: RuleId) -> bool {
        self.matched.get(rule) == Some(&true)
    }

    /// The last condition of a rule that any match has come to.
    pub(crate) fn furthest_condition(&self, rule: RuleId) -> Option<ConditionId> {
        self.conditions.furthest(rule)
    }

    /// The matches for which a condition does not hold, so far.
    pub(crate) fn waiting(&self) -> impl Iterator<Item = &Waiting> {
        self.conditions.waiting()
    }

    /// The states in which conditions are evaluated.
    pub(crate) fn tested(&self) -> impl Iterator<Item = State> {
        self.conditions.tested()
    }

    /// Matches the rules against the calls that are new, or that stand above something new.
    /// `after_step` says that a step has just resolved all the pairs that were open.
    pub(crate) fn discover(
        &mut self,
        Parts { program, pairs, product, agenda, pools, normaliser }: Parts,
        after_step: bool,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        product.queue_stale_matches(agenda, budget)?;
        self.overlaps.forget_failures();
        self.conditions.queue_stale(product, agenda);
        if product.take_values_grew() {
            take(&mut self.undecided).into_iter().for_each(|call| agenda.queue_call(call));
        }
        let worth_sorting = product.tuning().many_calls..=MOST_SORTED;
        if worth_sorting.contains(&agenda.call_count()) && !self.half_matched {
            agenda.sort_calls(|call| product[call].symbol());
        }
        let mut matcher = self.matcher.take().unwrap_or_default();
        let mut search =
            Search { own: self, program, pairs, product, agenda, pools, normaliser, after_step };
        while let Some(call) = search.agenda.call() {
            search.visit(call, &mut matcher, budget)?;
            search.agenda.finish_call();
        }
        matcher.forget_pooled();
        self.matcher = Some(matcher);
        Ok(())
    }

    /// Drops the open pairs that other work has closed or made equal.
    pub(crate) fn recheck(&mut self, parts: Parts, budget: &mut Budget) -> Result<(), Limit> {
        self.novelty.forget_effects();
        if parts.pairs.open_count() == 0 || parts.product.policy().places_by_position() {
            return Ok(());
        }
        self.narrow(parts, budget)
    }

    #[inline(never)]
    fn narrow(
        &mut self,
        Parts { program, pairs, product, agenda, normaliser, .. }: Parts,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut still_open = VecDeque::new();
        for pair in pairs.open() {
            let bindings: States = pairs.bindings(pair).iter().map(|&s| product.find(s)).collect();
            let (rule, call, target) = (pair.rule, pair.call, product.target(pair.call));
            if pair.role != PairRole::RightSide {
                let is_done = match pair.role {
                    PairRole::Condition(id) => {
                        let overlaps = &mut self.overlaps;
                        let visit = &mut Visit { call, product, agenda, normaliser, overlaps };
                        subjects((rule, &program.rules[rule]), id, &bindings, visit, budget)?
                            .is_some()
                    }
                    PairRole::RightSide | PairRole::AnyTerm => product.universe().is_some(),
                };
                if is_done {
                    agenda.queue_call(call);
                } else if self.novelty.admit_auxiliary((rule, pair.role), call, &bindings) {
                    still_open.push_back((pair, None));
                }
                continue;
            }
            let candidate = Candidate { rule, bindings: &bindings, target, is_alone: false };
            if let Some(known) = self.novelty.admit(product, program, candidate, budget)? {
                still_open.push_back((pair, known));
            }
        }
        pairs.narrow_to(still_open);
        Ok(())
    }
}

/// A search for critical pairs under way, with the parts of the completion that it borrows.
struct Search<'a> {
    own: &'a mut Discovery,
    program: &'a Program,
    pairs: &'a mut Pairs,
    product: &'a mut Product,
    agenda: &'a mut Agenda,
    pools: &'a mut Pools,
    normaliser: &'a Normaliser,
    after_step: bool,
}

impl Search<'_> {
    /// Opens the critical pairs at one call.
    #[inline]
    fn visit(
        &mut self,
        call: Delta,
        matcher: &mut Matcher,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.product.pace(self.pairs.open_count(), budget)?;
        let target = self.product.target(call);
        self.own.conditions.forget(call);
        // A call that sleeps is queued again when it wakes. No rule can add to the state of all terms.
        if self.product[call].is_redundant()
            || !self.product.is_awake(target)
            || self.product.universe() == Some(target)
        {
            return Ok(());
        }
        let rules = rules_to_try(self.product, call, budget)?;
        let is_first_look = !replace(&mut self.own.half_matched, true) && self.after_step;
        let mut is_undecided = false;
        for &rule in &rules {
            let flat = &self.program.rules[rule];
            match_left_side(self.product, self.pools, &flat.left, call, matcher, budget)?;
            // One match at the only transition into a state can repeat no other pair.
            let is_alone = is_first_look
                && matcher.matches().len() == 1
                && self.product.incoming(target).nth(1).is_none();
            for (states, _) in matcher.matches() {
                self.product.pace(self.pairs.open_count(), budget)?;
                if !self.own.overlaps.of_repeats(self.product, flat, states, budget)? {
                    is_undecided = true;
                    continue;
                }
                let bindings = &flat.bindings(states)[..];
                if !flat.is_plain() {
                    self.follow(call, (rule, flat), bindings, budget)?;
                    continue;
                }
                *self.own.matched.entry(rule) = true;
                match self.split_pools(flat, bindings) {
                    None => {
                        self.propose(call, Candidate { rule, bindings, target, is_alone }, budget)?
                    }
                    Some(choices) => for_each_choice(&choices, |bindings| {
                        let candidate = Candidate { rule, bindings, target, is_alone: false };
                        self.propose(call, candidate, budget)
                    })?,
                }
            }
        }
        self.own.half_matched = false;
        if is_undecided {
            self.own.undecided.push(call);
        }
        Ok(())
    }

    /// Opens the pairs that a match has come to, on its way through the conditions of its rule.
    #[cold]
    fn follow(
        &mut self,
        call: Delta,
        (rule, flat): (RuleId, &FlatRule),
        bindings: &[State],
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let choices = self
            .split_pools(flat, bindings)
            .unwrap_or_else(|| bindings.chunks(1).map(States::from).collect());
        for_each_choice(&choices, |bindings| {
            let Self { own, product, agenda, normaliser, .. } = self;
            let visit =
                &mut Visit { call, product, agenda, normaliser, overlaps: &mut own.overlaps };
            for (role, bindings) in &own.conditions.goals((rule, flat), bindings, visit, budget)? {
                if *role == PairRole::RightSide {
                    *self.own.matched.entry(rule) = true;
                    let target = self.product.target(call);
                    self.propose(
                        call,
                        Candidate { rule, bindings, target, is_alone: false },
                        budget,
                    )?;
                } else if self.own.novelty.admit_auxiliary((rule, *role), call, bindings) {
                    self.pairs.add((rule, *role), call, bindings, None);
                }
            }
            Ok(())
        })
    }

    #[inline(always)]
    fn split_pools(&self, flat: &FlatRule, bindings: &[State]) -> Option<Vec<States>> {
        let splits = self.product.policy().splits_pools()
            && self.pairs.open_count() < self.product.tuning().many_pairs;
        splits.then(|| split_pools(self.product, flat, bindings))?
    }

    #[inline(always)]
    fn propose(
        &mut self,
        call: Delta,
        candidate: Candidate,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Candidate { rule, bindings, .. } = candidate;
        if let Some(known) =
            self.own.novelty.admit(self.product, self.program, candidate, budget)?
        {
            self.pairs.add((rule, PairRole::RightSide), call, bindings, known);
        }
        Ok(())
    }
}

/// At least the rules that can match at a call. Over values, A_IRR knows just which.
#[inline]
fn rules_to_try(
    product: &mut Product,
    call: Delta,
    budget: &mut Budget,
) -> Result<SmallVec<[RuleId; 4]>, Limit> {
    let (symbol, args) = (product[call].symbol(), product.current_args(call));
    if product.policy().has_right_components() {
        if args.iter().all(|&arg| product.kind(arg) == StateKind::Value) {
            return Ok(match product.irr_transition(symbol, &args, budget)?.rules[..] {
                [only] => SmallVec::from_buf_and_len([only; 4], 1),
                ref rules => SmallVec::from_slice(rules),
            });
        }
        if product.program().trs.rules_for(symbol).len() > product.tuning().many_rules
            && let Some(rules) = rules_fitting(product, symbol, &args)
        {
            return Ok(rules);
        }
    }
    Ok(product.program().trs.rules_for(symbol).into())
}

/// The rules that the most telling value among `args` fits, unless they are all pools.
#[inline(never)]
fn rules_fitting(
    product: &Product,
    symbol: SymbolId,
    args: &[State],
) -> Option<SmallVec<[RuleId; 4]>> {
    let sides = &product.program().sides;
    let values = args.iter().enumerate().filter(|&(_, &arg)| product.kind(arg) == StateKind::Value);
    let fitting = values.map(|(position, &arg)| {
        sides.shapes_fitting(symbol, position, product.irr().set(product.p(arg)).iter().copied())
    });
    let rule_of = |shape| match sides.shape(shape).meaning {
        Meaning::Rule { rule, .. } => Some(rule),
        Meaning::Subpattern(_) => None,
    };
    Some(fitting.min_by_key(SmallVec::len)?.into_iter().filter_map(rule_of).collect())
}

/// The values to take one at a time, where a variable that is copied is bound to a pool.
#[inline(never)]
fn split_pools(product: &Product, flat: &FlatRule, bindings: &[State]) -> Option<Vec<States>> {
    if !bindings.iter().any(|&s| product.kind(s) == StateKind::Pool) {
        return None;
    }
    let mut room = product.tuning().most_choices;
    let choices = bindings.iter().zip(&flat.binders).map(|(&state, binder)| {
        if binder.copies < 2 || product.count_delivered(state, room + 1) > room {
            return States::from_elem(state, 1);
        }
        let values = product.values(state);
        room /= values.len().max(1);
        values
    });
    Some(choices.collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::fixture::Bench;
    use crate::completion::policy::Abstraction;

    fn discover(b: &mut Bench, pairs: &mut Pairs) {
        let (mut discovery, pools) = (Discovery::new(0), &mut Pools::default());
        let program = &b.product.program().clone();
        let (product, agenda) = (&mut b.product, &mut b.agenda);
        let normaliser = &Normaliser::new(Abstraction::None);
        let parts = Parts { program, pairs, product, agenda, pools, normaliser };
        discovery.discover(parts, false, &mut b.budget).unwrap();
    }

    #[test]
    fn a_pair_is_found_until_it_is_resolved() {
        let (mut b, mut pairs) = (Bench::new("f(X) -> g(X)"), Pairs::default());
        let v = b.state("v", &[]);
        let call = b.call("f", &[v]);
        discover(&mut b, &mut pairs);
        assert_eq!(
            Vec::from_iter(pairs.open().map(|p| (p.call, pairs.bindings(p)))),
            [(call, &[v][..])]
        );
        let (normaliser, work) =
            (&mut Normaliser::new(Abstraction::None), &mut (&mut b.budget).into());
        let program = b.product.program().clone();
        pairs.resolve(0, &program, &mut b.product, &mut b.agenda, normaliser, work).unwrap();
        b.agenda.queue_call(call);
        discover(&mut b, &mut pairs);
        assert_eq!((pairs.open_count(), pairs.solved_count(), b.deltas_of("g").len()), (0, 1, 1));
    }

    #[test]
    fn matches_that_differ_only_in_what_the_rule_drops_are_one_pair() {
        for (rule, expected) in [("f(g(X)) -> c", 1), ("f(g(X)) -> X", 2)] {
            let (mut b, mut pairs) = (Bench::new(rule), Pairs::default());
            let [one, other] =
                ["x", "y"].map(|name| b.state(name, &[])).map(|arg| b.state("g", &[arg]));
            b.rewrite(other, one);
            b.call("f", &[one]);
            discover(&mut b, &mut pairs);
            assert_eq!(pairs.open_count(), expected, "{rule}");
        }
    }
}
