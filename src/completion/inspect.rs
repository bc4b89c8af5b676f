//! What may be asked of a completion: its languages, and the facts behind listings and explanations.
//!
//! Nothing here changes it, or sees more of it than any other reader. `reached` is the language that
//! Theorem 4.6 shows to hold every reachable term.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::critical_pairs::{self, Blocked, Pair, PairRole, Waiting};
use super::equations::Situation;
use super::examples::Examples;
use super::ids::{Delta, Epsilon, Left, PairId, State, States};
use super::policy::Policy;
use super::product::{DeltaOrigin, EpsilonData, EpsilonOrigin, IrrState, Mark, StateKind};
use super::rules::{Label, Program};
use super::snapshot::Tables;
use super::step::Completion;
use super::view::{Reading, View};
use crate::automaton::Automaton;
use crate::id::Id;
use crate::kernel::lazy::Rest;
use crate::term::{ConditionId, RuleId, SymbolId, TermId, Terms, Trs, VariableId};
use crate::{Budget, Limit};

impl Completion {
    /// The terms reached so far; at a fixpoint, all that can be reached.
    /// This is the union over p of the languages of ⟨q,p⟩ for the final states q.
    pub fn reached(&self, budget: &mut Budget) -> Result<Automaton, Limit> {
        self.view(Reading::Reached, budget)?.automaton.trim(budget)
    }

    /// The normal forms among the terms reached so far.
    pub fn results(&self, budget: &mut Budget) -> Result<Automaton, Limit> {
        if !self.policy().has_right_components() {
            return normal_forms(Arc::clone(self.program()), &self.reached(budget)?, budget);
        }
        let finals = Vec::from_iter(self.start().finals().map(State::initial));
        self.language_of(&finals, Reading::Values, budget)
    }

    /// What some states accept, in a reading that takes merged states as one.
    pub(crate) fn language_of(
        &self,
        states: &[State],
        reading: Reading,
        budget: &mut Budget,
    ) -> Result<Automaton, Limit> {
        let view = View::new(self.product(), self.start(), reading, Some(states), budget)?;
        let finals = states.iter().map(|&state| View::state(self.product().find(state)));
        view.automaton.with_finals(finals).trim(budget)
    }

    /// The projection Π1 of the product. It can accept more than [`reached`](Self::reached).
    pub fn projection(&self, budget: &mut Budget) -> Result<Automaton, Limit> {
        self.view(Reading::Projection, budget)?.automaton.trim(budget)
    }

    /// A term of each of these states; for a running state that has one, a reducible term.
    pub(crate) fn examples(
        &self,
        states: &[State],
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Examples, Limit> {
        Examples::new(self.product(), self.start(), states, terms, budget)
    }

    pub(crate) fn view(&self, reading: Reading, budget: &mut Budget) -> Result<View, Limit> {
        View::new(self.product(), self.start(), reading, None, budget)
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
        self.product().program()
    }

    /// The strategy and values that the engine runs with, which an abstraction can overrule.
    pub(crate) fn policy(&self) -> Policy {
        self.product().policy()
    }

    /// The step in which something was made, given a test for the marks that came before it.
    pub(crate) fn step_of(&self, came_before: impl Fn(&Mark) -> bool) -> usize {
        self.product().marks().partition_point(came_before)
    }

    /// Whether a step is under way: a limit cut it short, or `resolve` or `apply` did a part of it.
    pub(crate) fn is_within_step(&self) -> bool {
        !self.is_idle() || self.product().marks().last() != Some(self.mark())
    }

    pub(crate) fn open_pairs(&self) -> impl Iterator<Item = Pair> {
        self.pairs().open()
    }

    pub(crate) fn solved(&self, pair: PairId) -> Pair {
        self.pairs().solved(pair)
    }

    /// Whether the strategy may have allowed a rule to apply anywhere. Rules are not matched in the
    /// state of all terms, and so any may have once that exists.
    pub(crate) fn has_matched(&self, rule: RuleId) -> bool {
        self.lazy.as_ref().is_some_and(|lazy| lazy.has_applied(rule))
            || self.discovery().has_matched(rule)
            || self.product().universe().is_some()
    }

    /// The condition that has stopped the best matches of a rule, if none has passed them all.
    pub(crate) fn unmet_condition(&self, rule: RuleId) -> Option<ConditionId> {
        self.discovery().furthest_condition(rule).filter(|_| !self.has_matched(rule))
    }

    /// The matches for which a condition does not hold, so far.
    pub(crate) fn waiting(&self) -> impl Iterator<Item = &Waiting> {
        self.discovery().waiting()
    }

    /// The states in which conditions are evaluated, and that of all terms.
    pub(crate) fn tested(&self) -> impl Iterator<Item = State> {
        let subjects = self.discovery().tested().map(|state| self.product().find(state));
        let lazy = self.lazy.iter().flat_map(|lazy| lazy.tested(self.product()));
        self.product().universe().into_iter().chain(subjects).chain(lazy)
    }

    /// Why the strategy takes no step in a state, if it takes none.
    pub(crate) fn rest(&self, state: State) -> Option<Rest> {
        let state = self.product().find(state);
        match &self.lazy {
            Some(lazy) => lazy.rest(state),
            None => (!self.product().is_awake(state)).then_some(Rest::Turn),
        }
    }

    pub(crate) fn bindings(&self, pair: Pair) -> &[State] {
        self.pairs().bindings(pair)
    }

    /// The variables of a rule, in the order of its bindings.
    pub(crate) fn variables(&self, rule: RuleId) -> impl Iterator<Item = VariableId> {
        self.program().rules[rule].variables()
    }

    /// The subterms of left sides that the terms of `p` are instances of.
    pub(crate) fn patterns_of(&self, p: IrrState) -> Vec<TermId> {
        self.product()
            .irr()
            .set(p)
            .iter()
            .map(|&fitted| self.program().sides.term(fitted))
            .collect()
    }

    /// A state of step 0 that normalisation gave to a symbol of a right side, which `root` accepts.
    pub(crate) fn initial_state_below(&self, root: State, rule: RuleId) -> Option<State> {
        let first: FxHashMap<_, _> = self
            .product()
            .deltas()
            .iter()
            .rev()
            .map(|(delta, data)| (data.target, delta))
            .collect();
        let mut pending = vec![root];
        for &label in self.program().rules[rule].right.iter().rev() {
            let (state, Label::Symbol { symbol, .. }) = (pending.pop()?, label) else { continue };
            if self.product().marks().first().is_some_and(|mark| state < mark.states) {
                return Some(state);
            }
            let delta =
                first.get(&state).filter(|&&delta| self.product()[delta].symbol() == symbol)?;
            pending.extend(self.product().args(*delta));
        }
        None
    }

    /// The situation that made an E-transition, if that was kept.
    pub(crate) fn situation_of(&self, merge: Epsilon) -> Option<Situation> {
        let EpsilonData { source, target, origin } = self.product().epsilon(merge);
        let EpsilonOrigin::Equation(equation) = origin else { return None };
        let instance = Arc::clone(self.equations.instance(merge)?);
        Some(Situation { equation, instance, states: [source, target] })
    }

    /// Whether a state is here what it is in another completion: built alike, from states that are.
    pub(crate) fn has_same_state(&self, other: &Self, state: State) -> bool {
        let origins = |completion: &Self| {
            let product = completion.product();
            let mut first = FxHashMap::default();
            for (delta, data) in product.deltas().iter().filter(|(_, data)| data.target <= state) {
                first.entry(data.target).or_insert((data.symbol(), product.args(delta).to_vec()));
            }
            let states = product.states().take(state.index() + 1);
            Vec::from_iter(states.map(|it| (product.kind(it), product.q(it), first.remove(&it))))
        };
        origins(self) == origins(other)
    }

    /// The values that a state stands for.
    pub(crate) fn values_of(&self, state: State) -> States {
        self.product().values(self.product().find(state))
    }

    /// Up to `most` matches that standard completion would resolve and this strategy does not.
    pub(crate) fn blocked(&self, most: usize, budget: &mut Budget) -> Result<Vec<Blocked>, Limit> {
        match &self.lazy {
            Some(lazy) => lazy.blocked(self.product(), most, budget),
            None => critical_pairs::blocked(self.product(), most, budget),
        }
    }
}

impl Tables for Completion {
    fn states(&self) -> impl ExactSizeIterator<Item = (StateKind, Left)> {
        self.product().states().map(|state| (self.product().kind(state), self.product().q(state)))
    }

    fn deltas(&self) -> impl ExactSizeIterator<Item = (SymbolId, &[State], State, DeltaOrigin)> {
        let product = self.product();
        product.deltas().ids().map(|delta| {
            let data = &product[delta];
            (data.symbol(), product.args(delta), data.target, data.origin())
        })
    }

    fn epsilons(&self) -> impl ExactSizeIterator<Item = (State, State, EpsilonOrigin)> {
        self.product().epsilons().map(|epsilon| {
            let EpsilonData { source, target, origin } = self.product().epsilon(epsilon);
            (source, target, origin)
        })
    }

    fn solved_pairs(&self) -> impl Iterator<Item = ((RuleId, PairRole), Delta, &[State])> {
        let pairs = (0..self.pairs().solved_count()).map(|index| self.solved(PairId::new(index)));
        pairs.map(|pair| ((pair.rule, pair.role), pair.call, self.bindings(pair)))
    }

    fn marks(&self) -> impl Iterator<Item = Mark> {
        self.product().marks().iter()
    }
}

impl Automaton {
    /// The terms of this language that `trs` cannot rewrite. Where a rule has conditions or is
    /// not left-linear, the terms that only it rewrites are kept too.
    pub fn normal_forms(
        &self,
        terms: &Terms,
        trs: &Trs,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        normal_forms(Arc::new(Program::new(terms, trs, Default::default())), self, budget)
    }
}

pub(crate) fn normal_forms(
    program: Arc<Program>,
    language: &Automaton,
    budget: &mut Budget,
) -> Result<Automaton, Limit> {
    if let Some(rules) = program.lazy.clone().filter(|_| program.trs.has_frozen_arguments()) {
        return Ok(rules.normal_forms(language.clone(), budget)?.upper);
    }
    Completion::product_with_irr(program, language, budget)?.results(budget)
}
