//! Finding the critical pairs.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::irr::Meaning;
use super::matching::Matcher;
use super::pattern::FlatRule;
use super::product::{Delta, Kind, State, States};
use super::step::Job;
use super::supplementary::MOST_CHOICES;
use super::{Completion, PairId, Values};
use crate::choices::for_each_choice;
use crate::id::IdVec;
use crate::term::{RuleId, Strategy, SymbolId};
use crate::{Budget, Limit};

/// This many calls are taken symbol by symbol, so that the rules of each stay in the cache.
const MANY_CALLS: usize = 512;
/// Up to this many rules of one symbol are simply tried in turn.
const MANY_RULES: usize = 4;
/// Sorting more would keep Ctrl-C waiting.
const MOST_SORTED: usize = 1 << 20;

/// A rule, a substitution σ, and the transition that reads the root of lσ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pair {
    pub rule: RuleId,
    pub call: Delta,
    first_binding: u32,
    bindings: u32,
}

#[derive(Clone, Default)]
pub(super) struct Pairs {
    /// Each with the state for rσ, if that needs no new transition.
    pub open: VecDeque<(Pair, Option<State>)>,
    pub solved: IdVec<PairId, Pair>,
    bindings: Vec<State>,
    /// For the open pairs, the rule with the state and what rσ reads.
    distinct: FxHashSet<(RuleId, States)>,
    /// Calls where a repeated variable met states with no term in common, so far.
    undecided: Vec<Delta>,
    /// The work spent on searches for a run of rσ that found none, less credit for those that did.
    pub wasted: u64,
    matcher: Option<Box<Matcher>>,
    /// The rules that have matched, whether or not that made a critical pair.
    pub matched: IdVec<RuleId, bool>,
}

impl Pairs {
    /// σ, by slot.
    pub(super) fn bindings(&self, pair: Pair) -> &[State] {
        &self.bindings[pair.first_binding as usize..][..pair.bindings as usize]
    }

    pub(super) fn new_pair(&mut self, rule: RuleId, call: Delta, bindings: &[State]) -> Pair {
        let first_binding = self.bindings.len() as u32;
        self.bindings.extend_from_slice(bindings);
        Pair { rule, call, first_binding, bindings: bindings.len() as u32 }
    }
}

impl Completion {
    /// Matches the rules against the calls that are new, or that stand above something new.
    pub(super) fn discover_pairs(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.queue_above_grown(budget)?;
        if std::mem::take(&mut self.product.values_grew) {
            std::mem::take(&mut self.pairs.undecided)
                .into_iter()
                .for_each(|call| self.queue_for_rules(call));
        }
        if (MANY_CALLS..=MOST_SORTED).contains(&self.agenda.unmatched.len())
            && !self.agenda.half_matched
        {
            let deltas = &self.product.deltas;
            self.agenda.unmatched.make_contiguous().sort_by_cached_key(|&call| deltas[call].symbol);
        }
        let mut matcher = self.pairs.matcher.take().unwrap_or_default();
        while let Some(&call) = self.agenda.unmatched.front() {
            self.pace(budget)?;
            // A call that sleeps is queued again when it wakes.
            if !self.product.deltas[call].is_redundant()
                && self.product.states[self.product.target(call)].awake
            {
                self.pairs_at(call, &mut matcher, budget)?;
            }
            self.product.deltas[call].unmatched = false;
            self.agenda.unmatched.pop_front();
        }
        matcher.forget_pooled();
        self.pairs.matcher = Some(matcher);
        Ok(())
    }

    /// Drops the open pairs that other work has closed or made equal.
    pub(super) fn recheck_open_pairs(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        match self.pairs.distinct.capacity() {
            0..64 if self.pairs.distinct.is_empty() => {}
            0..64 => self.pairs.distinct.clear(),
            _ => self.pairs.distinct = FxHashSet::default(),
        }
        if self.pairs.open.is_empty() || self.placement.has_positions() {
            return Ok(());
        }
        let mut still_open = VecDeque::new();
        for index in 0..self.pairs.open.len() {
            let (pair, mut known) = (self.pairs.open[index].0, None);
            let bindings: States =
                self.pairs.bindings(pair).iter().map(|&s| self.product.find(s)).collect();
            if self.is_open(pair.rule, pair.call, &bindings, false, &mut known, budget)? {
                still_open.push_back((pair, known));
            }
        }
        self.pairs.open = still_open;
        Ok(())
    }

    fn pairs_at(
        &mut self,
        call: Delta,
        matcher: &mut Matcher,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let program = Arc::clone(&self.program);
        let (symbol, args) = (self.product.deltas[call].symbol, self.product.current_args(call));
        let all_values = args.iter().all(|&arg| self.product.kind(arg) == Kind::Value);
        let rules: SmallVec<[RuleId; 4]> = if all_values && self.strategy != Strategy::Standard {
            let outcome = self.outcome(symbol, &args, budget)?;
            self.irr.outcome(outcome).rules[..].into()
        } else {
            self.rules_to_try(symbol, &args)
        };
        let (mut undecided, is_first_look) =
            (false, self.agenda.phase.job == Job::Step && !self.agenda.half_matched);
        self.agenda.half_matched = true;
        for rule in rules {
            let flat = &program.rules[rule];
            self.match_left_side(&flat.left, call, matcher, budget)?;
            // One match at the only transition into a state can repeat no other pair.
            let is_alone = is_first_look
                && matcher.matches().len() == 1
                && self.product.incoming(self.product.target(call)).nth(1).is_none();
            for (states, _) in matcher.matches() {
                self.pace(budget)?;
                if !self.repeats_overlap(flat, states, budget)? {
                    undecided = true;
                    continue;
                }
                *self.pairs.matched.entry(rule) = true;
                let bindings = flat.bindings(states);
                match self.split_pools(flat, &bindings) {
                    None => self.propose(rule, call, &bindings, is_alone, budget)?,
                    Some(choices) => for_each_choice(&choices, |split| {
                        self.propose(rule, call, split, false, budget)
                    })?,
                }
            }
        }
        self.agenda.half_matched = false;
        if undecided {
            self.pairs.undecided.push(call);
        }
        Ok(())
    }

    /// The rules of a symbol. Of many, only those that the most telling value among `args` fits.
    fn rules_to_try(&self, symbol: SymbolId, args: &[State]) -> SmallVec<[RuleId; 4]> {
        let all = self.program.trs.rules_for(symbol);
        let fitting = self.irr_if_used().filter(|_| all.len() > MANY_RULES).and_then(|irr| {
            let values =
                args.iter().enumerate().filter(|&(_, &arg)| self.product.kind(arg) == Kind::Value);
            values
                .map(|(position, &arg)| {
                    self.program.sides.shapes_fitting(
                        symbol,
                        position,
                        irr.set(self.product.states[arg].p).iter().copied(),
                    )
                })
                .min_by_key(SmallVec::len)
        });
        let rule_of = |shape| match self.program.sides.shape(shape).meaning {
            Meaning::Rule { rule, .. } => Some(rule),
            Meaning::Subpattern(_) => None,
        };
        fitting
            .map_or_else(|| all.into(), |shapes| shapes.into_iter().filter_map(rule_of).collect())
    }

    /// At a fixpoint of an innermost strategy, false only if no term of a call has a normal form.
    /// Its target may have values from other transitions, so this asks the right sides.
    pub(crate) fn may_return(&mut self, call: Delta, budget: &mut Budget) -> Result<bool, Limit> {
        if !self.product.has_value(self.product.target(call)) {
            return Ok(false);
        }
        let (program, mut matcher) = (Arc::clone(&self.program), Matcher::default());
        for &rule in program.trs.rules_for(self.product.deltas[call].symbol) {
            let flat = &program.rules[rule];
            self.match_left_side(&flat.left, call, &mut matcher, budget)?;
            for (states, _) in matcher.matches() {
                let bindings = flat.bindings(states);
                let result = self.normal_state(&flat.right, &bindings, budget)?;
                if !flat.repeats.is_empty()
                    || result.is_none_or(|state| {
                        self.product.has_value(state) || !self.product.states[state].awake
                    })
                {
                    return Ok(true);
                }
            }
        }
        // Over pools, some choices may be no redex at all.
        Ok(self.product.args(call).iter().any(|&arg| self.product.kind(arg) == Kind::Pool))
    }

    /// The values to take one at a time, where a variable that is copied is bound to a pool.
    fn split_pools(&mut self, flat: &FlatRule, bindings: &[State]) -> Option<Vec<States>> {
        let is_pool = |state: State| self.product.kind(state) == Kind::Pool;
        if self.values == Values::Split
            || self.placement.has_positions()
            || !bindings.iter().any(|&s| is_pool(s))
        {
            return None;
        }
        let mut room = MOST_CHOICES;
        let choices = bindings.iter().zip(&flat.binders).map(|(&state, binder)| {
            if binder.copies < 2
                || self.product.lists.iter(self.product.states[state].values).nth(room).is_some()
            {
                return States::from_elem(state, 1);
            }
            let values = self.product.values(state);
            room /= values.len().max(1);
            values
        });
        Some(choices.collect())
    }

    fn propose(
        &mut self,
        rule: RuleId,
        call: Delta,
        bindings: &[State],
        is_alone: bool,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut known = None;
        if self.is_open(rule, call, bindings, is_alone, &mut known, budget)? {
            let pair = self.pairs.new_pair(rule, call, bindings);
            self.pairs.open.push_back((pair, known));
        }
        Ok(())
    }

    /// Whether rσ is yet to be recognised, and no open pair has the same effect.
    fn is_open(
        &mut self,
        rule: RuleId,
        call: Delta,
        bindings: &[State],
        is_alone: bool,
        known: &mut Option<State>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let target = self.product.target(call);
        if self.placement.has_positions() {
            return Ok(self.promises_more(rule, bindings, target));
        }
        if self.recognises(rule, bindings, target, known, budget)? {
            return Ok(false);
        }
        let binders = &self.program.rules[rule].binders;
        let read = bindings
            .iter()
            .zip(binders)
            .filter(|(_, binder)| binder.copies > 0)
            .map(|(&state, _)| state);
        Ok(is_alone || self.pairs.distinct.insert((rule, read.chain([target]).collect())))
    }

    /// A_IRR, unless the strategy has no use for right components.
    pub(super) fn irr_if_used(&self) -> Option<&super::Irr> {
        (self.strategy != Strategy::Standard).then_some(&self.irr)
    }
}
