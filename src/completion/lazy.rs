//! Completion under a lazy strategy: outermost rewriting, or any with frozen arguments.
//!
//! States have no right components. After each step a survey (`kernel/lazy`) labels them afresh, and
//! the matches that it finds not closed are the critical pairs.
//!
//! A state in which no step is taken stands for its terms untouched. So where a rule moves a variable
//! from such a place to one with steps, it gets a copy, and only the copy gains descendants: with
//! `freeze cons 2`, `tail(cons(X,Y)) -> Y` leaves the state of the stream's tail as it was. Under call by
//! value, a variable gets a copy of just the normal forms of its state.

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::agenda::Agenda;
use super::critical_pairs::{Blocked, Pair, PairRole, Pairs};
use super::ids::{Delta, PairId, State, States};
use super::product::{DeltaOrigin, IrrState, Product};
use super::view::{Reading, View};
use crate::automaton::{Automaton, StateId, TransitionId};
use crate::id::{Id, IdVec};
use crate::kernel::lazy::{Closure, Label, LazyRules, Need, Rest, Set, Steps, Survey};
use crate::term::{Head, RuleId, SymbolId, TermId, VariableId};
use crate::{Budget, Limit};

/// Where a state stands. States for different places stay apart, as their terms move differently.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Inert,
    /// Outermost rewriting also depends on the argument of the symbol that the state is.
    Active(Option<(SymbolId, usize)>),
}

/// What a state was made for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Purpose {
    Configuration(SymbolId, States, Place),
    /// The nth place of a side of a rule, under the abstraction by positions.
    Position(RuleId, TermId, usize),
    Copy(State, Place),
    NormalForms(State),
    Labelled(State, Label),
    AllTerms,
}

#[derive(Clone, Default)]
pub(super) struct Lazy {
    /// The last survey, with the product's transition behind each of its own.
    survey: Option<Arc<(Survey, IdVec<TransitionId, Delta>)>>,
    applied: FxHashSet<RuleId>,
    made: FxHashMap<Purpose, State>,
    places: FxHashMap<State, Place>,
    /// The state that each copy is of, or of whose copy it is.
    originals: FxHashMap<State, State>,
    tested: IndexSet<State, FxBuildHasher>,
}

impl Place {
    fn below(self, (symbol, at): (SymbolId, usize), rules: &LazyRules) -> Self {
        if self == Self::Inert || rules.trs.restrictions().is_frozen(symbol, at) {
            return Self::Inert;
        }
        Self::Active(rules.strategy.stops_at_redexes().then_some((symbol, at)))
    }
}

impl Lazy {
    /// Gives the start automaton a state of its own for each place in which one with a call stands.
    pub(super) fn new(
        rules: &LazyRules,
        start: &mut Automaton,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (incoming, uses, is_finite) =
            (start.incoming(budget)?, start.uses(budget)?, start.is_finite(budget)?);
        let mut has_calls: IdVec<StateId, _> = IdVec::filled(start.states().len(), false);
        let mut pending = Vec::from_iter(
            start
                .transitions()
                .iter()
                .filter(|it| rules.trs.defines(it.symbol))
                .map(|it| it.target),
        );
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut has_calls[state], true) {
                pending.extend(
                    uses.of(state).iter().map(|it| start.transitions[it.transition].target),
                );
            }
        }
        let (mut apart, mut lazy) = (start.first_transitions(0), Self::default());
        let (mut states, mut pending) = (FxHashMap::default(), VecDeque::new());
        let mut state_for =
            |state: StateId, place, apart: &mut Automaton, pending: &mut VecDeque<_>| {
                let place = match place {
                    _ if !has_calls[state] => Place::Inert,
                    Place::Active(_) if !is_finite => Place::Active(None),
                    place => place,
                };
                *states.entry((state, place)).or_insert_with(|| {
                    let own = if lazy.places.contains_key(&State::initial(state)) {
                        apart.add_state()
                    } else {
                        state
                    };
                    lazy.places.insert(State::initial(own), place);
                    pending.push_back((state, place, own));
                    own
                })
            };
        start
            .finals()
            .for_each(|state| _ = state_for(state, Place::Active(None), &mut apart, &mut pending));
        let mut transitions = Vec::new();
        while let Some((state, place, own)) = pending.pop_front() {
            for &id in incoming.of(state) {
                budget.hold(transitions.len()).and(budget.tick())?;
                let it = &start.transitions[id];
                let arg = |(at, &arg)| {
                    state_for(arg, place.below((it.symbol, at), rules), &mut apart, &mut pending)
                };
                transitions.push((
                    own != state,
                    id,
                    Vec::from_iter(it.args.iter().enumerate().map(arg)),
                    own,
                ));
            }
        }
        transitions.sort_by_key(|&(is_new, id, ..)| (is_new, id));
        transitions.iter().for_each(|(_, id, args, own)| {
            apart.add_transition(start.transitions[*id].symbol, args, *own)
        });
        *start = apart;
        Ok(lazy)
    }

    pub(super) fn has_applied(&self, rule: RuleId) -> bool {
        self.applied.contains(&rule)
    }

    /// The states in which conditions are evaluated. That of all terms would do for any, and so is last.
    pub(super) fn tested(&self, product: &Product) -> impl Iterator<Item = State> {
        self.tested
            .iter()
            .chain(self.made.get(&Purpose::AllTerms))
            .map(|&state| product.find(state))
    }

    pub(super) fn rest(&self, state: State) -> Option<Rest> {
        self.survey.as_ref()?.0.rest(View::state(state))
    }

    /// Surveys the automaton, and puts what is not closed in place of the open pairs.
    pub(super) fn discover(
        &mut self,
        product: &Product,
        start: &Automaton,
        pairs: &mut Pairs,
        agenda: &mut Agenda,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Some(rules) = product.program().lazy.clone() else { return Ok(()) };
        let View { automaton, deltas, .. } =
            View::new(product, start, Reading::Factored, None, budget)?;
        let survey = Survey::new(
            rules,
            automaton,
            &Vec::from_iter(self.tested(product).map(View::state)),
            budget,
        )?;
        let Closure { open, applied } = survey.closure(budget)?;
        while agenda.call().is_some() {
            agenda.finish_call();
        }
        pairs.narrow_to(VecDeque::new());
        let mut seen = FxHashSet::default();
        for it in open {
            let (call, mut bindings) = (deltas[it.call], by_slot(product, it.rule, &it.sigma));
            let role = match it.need {
                Need::RightSide => PairRole::RightSide,
                Need::AllTerms => PairRole::AnyTerm,
                Need::Subject(id) => {
                    let condition = product.program().rules[it.rule].condition(id);
                    bindings.truncate(condition.map_or(0, |it| it.slots));
                    PairRole::Condition(id)
                }
            };
            if seen.insert((it.rule, role, product.target(call), bindings.clone())) {
                pairs.add((it.rule, role), call, &bindings, None);
            }
        }
        (self.survey, self.applied) = (Some(Arc::new((survey, deltas))), applied);
        Ok(())
    }

    /// Up to `most` matches at which the strategy allows no step.
    pub(super) fn blocked(
        &self,
        product: &Product,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Blocked>, Limit> {
        let (mut blocked, Some((survey, deltas))) = (Vec::new(), self.survey.as_deref()) else {
            return Ok(Vec::new());
        };
        let trs = &survey.rules.trs;
        for (id, transition) in survey.automaton.transitions.iter() {
            let is_reducible = |&at: &usize| {
                survey.steps(transition.args[at]) == Steps::Surely
                    && !trs.restrictions().is_frozen(transition.symbol, at)
            };
            let rests = survey.rest(transition.target).is_some();
            let argument = (0..transition.args.len())
                .find(is_reducible)
                .filter(|_| !rests && survey.rules.strategy.calls_by_value());
            for &rule in
                trs.rules_for(transition.symbol).iter().filter(|_| rests || argument.is_some())
            {
                if blocked.len() < most && survey.calls.binary_search(&(id, rule)).is_err() {
                    let found = survey.matches(id, rule, false, budget)?.into_iter().take(1);
                    blocked.extend(found.map(|it| Blocked {
                        rule,
                        call: deltas[id],
                        bindings: by_slot(product, rule, &it.sigma),
                        argument,
                    }));
                }
            }
        }
        Ok(blocked)
    }

    /// Builds what a pair needs, from the terms that the last survey saw.
    pub(super) fn resolve(
        &mut self,
        (pair, bindings, id): (Pair, &[State], PairId),
        product: &mut Product,
        agenda: &mut Agenda,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Some(surveyed) = self.survey.clone() else { return Ok(()) };
        let (survey, target) = (&surveyed.0, product.target(pair.call));
        let sigma =
            product.program().rules[pair.rule].variables().zip(bindings.iter().copied()).collect();
        let place = match self.places.get(&target) {
            Some(&place @ Place::Active(_)) => place,
            _ => Place::Active(None),
        };
        let (rule, due, filled) = (pair.rule, Vec::new(), FxHashSet::default());
        let mut builder =
            Builder { lazy: self, survey, product, agenda, budget, id, rule, sigma, due, filled };
        let rule = survey.rules.trs.rule(pair.rule);
        match pair.role {
            PairRole::RightSide => {
                let result = builder.build(rule.right(), place)?;
                product.add_rewrite(result, target, id, agenda);
            }
            PairRole::Condition(nth) => {
                for side in rule.conditions(&survey.rules.terms)[nth.index()].inputs() {
                    let state = builder.build(side, Place::Active(None))?;
                    builder.lazy.tested.insert(state);
                }
            }
            PairRole::AnyTerm => {
                let all = builder.state(Purpose::AllTerms, Place::Active(None));
                for (symbol, arity) in builder.product.alphabet() {
                    builder.add(symbol, &States::from_elem(all, arity), all)?;
                }
            }
        }
        Ok(())
    }
}

/// σ by slot, as far as it goes.
fn by_slot(product: &Product, rule: RuleId, sigma: &[(VariableId, StateId)]) -> States {
    let bound =
        |variable| sigma.iter().find(|it| it.0 == variable).map(|it| State::new(it.1.index()));
    product.program().rules[rule].variables().map_while(bound).collect()
}

/// The resolution of one pair.
struct Builder<'a> {
    lazy: &'a mut Lazy,
    survey: &'a Survey,
    product: &'a mut Product,
    agenda: &'a mut Agenda,
    budget: &'a mut Budget,
    id: PairId,
    rule: RuleId,
    sigma: FxHashMap<VariableId, State>,
    /// The copies that have yet to get the transitions of their sets, and all that were ever due.
    due: Vec<(Set, Place, State)>,
    filled: FxHashSet<(Set, State)>,
}

impl Builder<'_> {
    fn state(&mut self, purpose: Purpose, place: Place) -> State {
        let state = *self
            .lazy
            .made
            .entry(purpose)
            .or_insert_with(|| self.product.new_value(IrrState::other()));
        self.lazy.places.entry(state).or_insert(place);
        self.product.find(state)
    }

    fn add(&mut self, symbol: SymbolId, args: &[State], target: State) -> Result<(), Limit> {
        self.product.pace(0, self.budget)?;
        if self.product.claim_delta(symbol, args, target).is_none() {
            self.product.add_delta(
                symbol,
                args,
                target,
                DeltaOrigin::Normalisation(self.id),
                self.agenda,
            );
        }
        Ok(())
    }

    /// The state of a side under σ (Definition 3.7).
    fn build(&mut self, side: TermId, place: Place) -> Result<State, Limit> {
        let (rules, by_position) =
            (&*self.survey.rules, self.product.policy().places_by_position());
        let (mut pending, mut states, mut nth) = (vec![(side, place, false)], Vec::new(), 0);
        while let Some((part, place, has_args)) = pending.pop() {
            let (args, position) =
                (rules.terms.args(part), Purpose::Position(self.rule, side, nth));
            let state = match rules.terms.head(part) {
                Head::Symbol(symbol) if !has_args => {
                    let own = if rules.strategy.stops_at_redexes() && rules.is_redex(part) {
                        Place::Inert
                    } else {
                        place
                    };
                    pending.push((part, place, true));
                    pending.extend(
                        args.iter()
                            .enumerate()
                            .rev()
                            .map(|(at, &arg)| (arg, own.below((symbol, at), rules), false)),
                    );
                    continue;
                }
                Head::Symbol(symbol) => {
                    let args = States::from_vec(states.split_off(states.len() - args.len()));
                    let purpose = if by_position {
                        position
                    } else {
                        Purpose::Configuration(symbol, args.clone(), place)
                    };
                    let state = self.state(purpose, place);
                    self.add(symbol, &args, state)?;
                    state
                }
                Head::Variable(variable) => {
                    let set = self
                        .survey
                        .bound((self.rule, variable), View::state(self.sigma[&variable]));
                    // Standard rewriting takes every step of such a variable where it stood already.
                    let has_moved =
                        rules.strategy.allows_every_redex() && rules.is_active(self.rule, variable);
                    let bound = self.holder(set, if has_moved { Place::Inert } else { place });
                    let state = if by_position { self.state(position, place) } else { bound };
                    self.product.add_rewrite(bound, state, self.id, self.agenda);
                    state
                }
            };
            states.push(state);
            nth += 1;
        }
        while let Some((set, place, copy)) = self.due.pop() {
            for (symbol, args) in self.survey.productions(set, self.budget)? {
                let holder = |(at, arg)| self.holder(arg, place.below((symbol, at), rules));
                let args = States::from_iter(args.into_iter().enumerate().map(holder));
                self.add(symbol, &args, copy)?;
            }
        }
        Ok(states[0])
    }

    /// A state with the terms of a set, for a place: the set's own if that will do, and else a copy.
    fn holder(&mut self, set: Set, place: Place) -> State {
        let (surveyed, own) = (self.survey.state(set), State::new(self.survey.state(set).index()));
        // By position, the copy of a copy is that of its original, so that there are finitely many.
        let original = self.lazy.originals.get(&own).copied().unwrap_or(own);
        let of = if self.product.policy().places_by_position() { original } else { own };
        let stays = place == Place::Inert
            || self.survey.steps(surveyed) == Steps::Never
            || self.lazy.places.get(&own) == Some(&place);
        let (purpose, place) = match set {
            Set::All(_) if !stays => (Purpose::Copy(of, place), place),
            _ if self.survey.is_whole(set) => return self.product.find(own),
            Set::Node(node) => {
                (Purpose::Labelled(of, self.survey.label(node).clone()), Place::Inert)
            }
            Set::All(_) | Set::Normal(_) => (Purpose::NormalForms(of), Place::Inert),
        };
        let copy = self.state(purpose, place);
        self.lazy.originals.entry(copy).or_insert(original);
        self.due.extend(self.filled.insert((set, copy)).then_some((set, place, copy)));
        copy
    }
}
