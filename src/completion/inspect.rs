//! Read access to the engine, for explanations and listings.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::critical_pair::Pair;
use super::irr::IrrState;
use super::matching::Matcher;
use super::pattern::Label;
use super::product::{Delta, Epsilon, Kind, Product, State, States};
use super::{Completion, PairId, Program, Values};
use crate::automaton::Automaton;
use crate::term::{RuleId, Strategy, TermId, VariableId};
use crate::{Budget, Limit};

/// The next id of each kind, at some moment. What was made since has these ids or later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub states: State,
    pub deltas: Delta,
    pub epsilons: Epsilon,
    pub pairs: PairId,
}

/// A match of a left side that the strategy keeps from being a critical pair.
pub(crate) struct Blocked {
    pub rule: RuleId,
    pub call: Delta,
    pub bindings: States,
    /// The argument that is still reducible, by position. Without one, the call waits its turn.
    pub argument: Option<usize>,
}

impl Completion {
    /// How many critical pairs are open.
    pub fn open_pair_count(&self) -> usize {
        self.pairs.open.len()
    }

    pub(crate) fn product(&self) -> &Product {
        &self.product
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// The start automaton, whose states are the first left components.
    pub(crate) fn start(&self) -> &Automaton {
        &self.start
    }

    /// The strategy and values that the engine runs with, which an abstraction can overrule.
    pub(crate) fn policy(&self) -> (Strategy, Values) {
        (self.strategy, self.values)
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark {
            states: self.product.states.next_id(),
            deltas: self.product.deltas.next_id(),
            epsilons: self.product.epsilons.next_id(),
            pairs: self.pairs.solved.next_id(),
        }
    }

    /// The mark at the end of each step, from step 0.
    pub(crate) fn marks(&self) -> &[Mark] {
        &self.marks
    }

    /// The step in which something was made, given a test for the marks that came before it.
    pub(crate) fn step_of(&self, came_before: impl Fn(&Mark) -> bool) -> usize {
        self.marks.partition_point(came_before)
    }

    /// Whether a transition belongs to the product of the start automaton with A_IRR.
    pub(crate) fn is_initial(&self, delta: Delta) -> bool {
        self.marks.first().is_none_or(|mark| delta < mark.deltas)
    }

    pub(crate) fn open_pairs(&self) -> impl Iterator<Item = Pair> {
        self.pairs.open.iter().map(|&(pair, _)| pair)
    }

    pub(crate) fn solved(&self, pair: PairId) -> Pair {
        self.pairs.solved[pair]
    }

    /// How many values wait for the next step.
    pub(crate) fn deferred_count(&self) -> usize {
        self.agenda.deferred.len()
    }

    /// Whether the strategy has allowed a rule to apply anywhere.
    pub(crate) fn has_matched(&self, rule: RuleId) -> bool {
        self.pairs.matched.get(rule) == Some(&true)
    }

    pub(crate) fn bindings(&self, pair: Pair) -> &[State] {
        self.pairs.bindings(pair)
    }

    /// The variables of a rule, in the order of its bindings.
    pub(crate) fn variables(&self, rule: RuleId) -> impl Iterator<Item = VariableId> {
        self.program.rules[rule].binders.iter().map(|binder| binder.variable)
    }

    /// The subterms of left sides that the terms of `p` are instances of.
    pub(crate) fn patterns_of(&self, p: IrrState) -> Vec<TermId> {
        self.irr.patterns(&self.program.sides, p)
    }

    /// A state of step 0 that normalisation gave to a symbol of a right side, which `root` accepts.
    pub(crate) fn initial_state_below(&self, root: State, rule: RuleId) -> Option<State> {
        let first: FxHashMap<_, _> =
            self.product.deltas.iter().rev().map(|(delta, data)| (data.target, delta)).collect();
        let mut pending = vec![root];
        for &label in self.program.rules[rule].right.iter().rev() {
            let (state, Label::Symbol { symbol, .. }) = (pending.pop()?, label) else { continue };
            if self.marks.first().is_some_and(|mark| state < mark.states) {
                return Some(state);
            }
            let delta =
                first.get(&state).filter(|&&delta| self.product.deltas[delta].symbol == symbol)?;
            pending.extend(self.product.args(*delta));
        }
        None
    }

    /// The values that a state stands for.
    pub(crate) fn values_of(&self, state: State) -> States {
        self.product.values(self.product.find(state))
    }

    /// Up to `most` matches that standard completion would resolve and this strategy does not.
    pub(crate) fn blocked(&self, most: usize, budget: &mut Budget) -> Result<Vec<Blocked>, Limit> {
        let product = &self.product;
        let (mut blocked, mut seen, mut matcher) =
            (Vec::new(), FxHashSet::default(), Matcher::default());
        for (call, data) in product.deltas.iter() {
            budget.tick()?;
            let asleep = !product.states[product.target(call)].awake;
            let args = product.current_args(call);
            let is_candidate = asleep || args.iter().any(|&arg| product.states[arg].reducible);
            if data.is_redundant()
                || !is_candidate
                || self.is_shared_instance(call)
                || product.kind(data.target) != Kind::Running
            {
                continue;
            }
            for &rule in self.program.trs.rules_for(data.symbol) {
                let flat = &self.program.rules[rule];
                matcher.search((product, None), &flat.left, call, budget)?;
                for (states, redex) in matcher.matches() {
                    let reducible = flat
                        .left
                        .variables()
                        .find(|&(node, _)| product.states[states[node]].reducible);
                    let argument = redex
                        .filter(|&node| node > 0)
                        .or(reducible.map(|(node, _)| node))
                        .map(|node| flat.left.top_argument(node));
                    if (argument.is_some() || asleep)
                        && seen.insert((rule, product.target(call), argument))
                    {
                        let bindings = flat.bindings(states);
                        blocked.push(Blocked { rule, call, bindings, argument });
                    }
                    if blocked.len() >= most {
                        return Ok(blocked);
                    }
                }
            }
        }
        Ok(blocked)
    }
}
