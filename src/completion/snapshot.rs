//! The automaton as plain data, which any later engine can take up.
//!
//! A snapshot holds what exists and why, and nothing of the agenda. Restoring it looks for
//! supplementary transitions and critical pairs anew, so no claim of a fixpoint is taken on trust.

use std::sync::Arc;

use super::agenda::Task;
use super::inspect::Mark;
use super::irr::IrrState;
use super::product::{DeltaOrigin, EpsilonData, EpsilonOrigin, Kind, Left, State, States};
use super::step::Job;
use super::{Abstraction, Completion, Delta, Program, Values, initial};
use crate::automaton::Automaton;
use crate::id::Id;
use crate::term::{RuleId, Strategy, SymbolId};
use crate::{Budget, Limit};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Snapshot {
    pub states: Vec<(Kind, Left)>,
    pub deltas: Vec<(SymbolId, States, State, DeltaOrigin)>,
    pub epsilons: Vec<(State, State, EpsilonOrigin)>,
    pub pairs: Vec<(RuleId, Delta, States)>,
    pub marks: Vec<Mark>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum RestoreError {
    #[error("{0}")]
    Inconsistent(&'static str),
    #[error(transparent)]
    Limit(#[from] Limit),
}

fn require(holds: bool, problem: &'static str) -> Result<(), RestoreError> {
    if holds { Ok(()) } else { Err(RestoreError::Inconsistent(problem)) }
}

impl Completion {
    pub(crate) fn snapshot(&self, budget: &mut Budget) -> Result<Snapshot, Limit> {
        let product = &self.product;
        let mut snapshot = Snapshot { marks: self.marks.clone(), ..Snapshot::default() };
        snapshot
            .states
            .extend(product.states.iter().map(|(state, data)| (product.kind(state), data.q)));
        for (delta, data) in product.deltas.iter() {
            budget.tick()?;
            snapshot.deltas.push((
                data.symbol,
                product.args(delta).into(),
                data.target,
                data.origin,
            ));
        }
        snapshot
            .epsilons
            .extend(product.epsilons.as_slice().iter().map(|e| (e.source, e.target, e.origin)));
        for &pair in self.pairs.solved.as_slice() {
            budget.tick()?;
            snapshot.pairs.push((pair.rule, pair.call, self.pairs.bindings(pair).into()));
        }
        Ok(snapshot)
    }

    /// The completion that a snapshot describes. It has no equations yet: the caller adds
    /// `equations` of them, in their order.
    pub(crate) fn restore(
        program: Arc<Program>,
        start: &Automaton,
        (strategy, values, abstraction): (Strategy, Values, Abstraction),
        snapshot: &Snapshot,
        equations: usize,
        budget: &mut Budget,
    ) -> Result<Self, RestoreError> {
        let mut completion = Self::empty(program, start, strategy, values, abstraction, budget)?;
        completion.check_references(snapshot, equations)?;
        completion.restore_product(snapshot, budget)?;
        completion.check_kinds(budget)?;
        completion.restore_agenda(budget)?;
        Ok(completion)
    }

    fn check_references(&self, snapshot: &Snapshot, equations: usize) -> Result<(), RestoreError> {
        let Snapshot { states, deltas, epsilons, pairs, marks } = snapshot;
        let state = |state: &State| state.index() < states.len();
        require(
            states.iter().all(|(_, q)| q.index() < states.len()),
            "a left component is out of range",
        )?;
        let symbol = |delta: Delta| deltas.get(delta.index()).map(|&(symbol, ..)| symbol);
        for (index, (own, args, target, origin)) in deltas.iter().enumerate() {
            require(args.iter().all(state) && state(target), "a transition names a missing state")?;
            let known = match *origin {
                DeltaOrigin::Initial => true,
                DeltaOrigin::Normalisation(pair) => pair.index() < pairs.len(),
                DeltaOrigin::Supplementary(lifted) => {
                    lifted.index() < index && symbol(lifted) == Some(*own)
                }
                DeltaOrigin::Equation(equation) => equation.index() < equations,
            };
            require(known, "a transition has an origin that is missing")?;
        }
        for (index, (source, target, origin)) in epsilons.iter().enumerate() {
            require(state(source) && state(target), "an ε-transition names a missing state")?;
            let known = match *origin {
                EpsilonOrigin::Member => true,
                EpsilonOrigin::Rule(pair) => pair.index() < pairs.len(),
                EpsilonOrigin::Supplementary(lifted) => lifted.index() < index,
                EpsilonOrigin::Built { lifted, instance } => {
                    symbol(lifted).is_some() && symbol(lifted) == symbol(instance)
                }
                EpsilonOrigin::Equation(equation) => equation.index() < equations,
            };
            require(known, "an ε-transition has an origin that is missing")?;
        }
        for (rule, call, bindings) in pairs {
            let fits = self
                .program
                .rules
                .get(*rule)
                .is_some_and(|rule| rule.binders.len() == bindings.len());
            require(
                fits && symbol(*call) == Some(self.program.trs.rule(*rule).root())
                    && bindings.iter().all(state),
                "a critical pair fits no rule",
            )?;
        }
        let sizes =
            |m: &Mark| [m.states.index(), m.deltas.index(), m.epsilons.index(), m.pairs.index()];
        let ends: Vec<_> = marks
            .iter()
            .map(sizes)
            .chain([[states.len(), deltas.len(), epsilons.len(), pairs.len()]])
            .collect();
        require(
            ends.windows(2).all(|two| (0..4).all(|kind| two[0][kind] <= two[1][kind])),
            "the steps are out of order",
        )?;
        let holds_start = self.start.transitions().len() <= deltas.len()
            && self.start.transitions().iter().zip(deltas).all(
                |(ours, (symbol, args, target, origin))| {
                    let same_args =
                        ours.args.iter().map(|&arg| initial(arg)).eq(args.iter().copied());
                    same_args
                        && (ours.symbol, initial(ours.target), DeltaOrigin::Initial)
                            == (*symbol, *target, *origin)
                },
            );
        require(holds_start, "the automaton does not begin with the start terms")
    }

    fn restore_product(
        &mut self,
        snapshot: &Snapshot,
        budget: &mut Budget,
    ) -> Result<(), RestoreError> {
        for &(kind, q) in &snapshot.states {
            let p = if kind == Kind::Running { IrrState::reducible() } else { IrrState::other() };
            self.product.add_state(kind, q, p, kind != Kind::Running || !self.is_ordered());
            self.next_left = self.next_left.max(Left::new(q.index() + 1));
        }
        for (symbol, args, target, origin) in &snapshot.deltas {
            budget.tick()?;
            self.product.add_delta(*symbol, args, *target, *origin);
        }
        for &(source, target, origin) in &snapshot.epsilons {
            budget.tick()?;
            self.product.restore_epsilon(EpsilonData { source, target, origin });
        }
        for (rule, call, bindings) in &snapshot.pairs {
            let pair = self.pairs.new_pair(*rule, *call, bindings);
            self.pairs.solved.push(pair);
        }
        self.marks.clone_from(&snapshot.marks);
        // A state's first transition comes from older states, so their order gives each its p.
        for state in self.product.states.ids() {
            budget.tick()?;
            if self.product.kind(state) == Kind::Running || self.strategy == Strategy::Standard {
                continue;
            }
            let first = self
                .product
                .incoming(state)
                .next()
                .filter(|&d| self.product.args(d).iter().all(|&arg| arg < state));
            let source = self.product.sources(state).find(|&source| source < state);
            self.product.states[state].p = match (first, source) {
                (Some(delta), _) => {
                    self.classify(
                        self.product.deltas[delta].symbol,
                        &self.product.current_args(delta),
                        budget,
                    )?
                    .0
                }
                (None, Some(source)) => self.product.states[source].p,
                (None, None) => self.product.states[state].p,
            };
        }
        Ok(())
    }

    /// Checks that the product is consistent with A_IRR, on which soundness rests.
    fn check_kinds(&mut self, budget: &mut Budget) -> Result<(), RestoreError> {
        const INCONSISTENT: &str = "the automaton does not fit the rules";
        for delta in self.product.deltas.ids() {
            budget.tick()?;
            let (symbol, args, target) = (
                self.product.deltas[delta].symbol,
                self.product.current_args(delta),
                self.product.target(delta),
            );
            require(self.product.kind(target) != Kind::Pool, INCONSISTENT)?;
            if self.product.kind(target) == Kind::Value {
                let (p, doubtful) = self.classify(symbol, &args, budget)?;
                let finished = args.iter().all(|&arg| self.product.kind(arg) != Kind::Running);
                require(
                    finished && p != IrrState::reducible() && p == self.product.states[target].p,
                    INCONSISTENT,
                )?;
                self.product.deltas[delta].doubtful = doubtful;
            }
        }
        for data in self.product.epsilons.as_slice() {
            let (source, target) = (self.product.kind(data.source), self.product.kind(data.target));
            let alike = self.product.are_alike(data.source, data.target);
            let fits = match (data.origin, target) {
                (EpsilonOrigin::Equation(_), _) => alike && source != Kind::Pool,
                (_, Kind::Value) => alike,
                (_, Kind::Pool) => source != Kind::Running,
                (_, Kind::Running) => true,
            };
            require(fits, INCONSISTENT)?;
        }
        Ok(())
    }

    fn restore_agenda(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        for epsilon in self.product.epsilons.ids() {
            budget.tick()?;
            let EpsilonData { source, target, origin } = self.product.epsilons[epsilon];
            let (from, to) = (&self.product.states[source], &self.product.states[target]);
            if self.product.kind(source) == Kind::Value && self.product.kind(target) != Kind::Value
            {
                if origin == EpsilonOrigin::Member && from.q == to.q {
                    self.value_states.insert((target, from.p), source);
                }
                self.agenda.tasks.push_back(Task::Deliver(epsilon));
            }
        }
        for epsilon in self.product.epsilons.ids() {
            if let EpsilonData { source, target, origin: EpsilonOrigin::Equation(equation) } =
                self.product.epsilons[epsilon]
            {
                budget.spend(self.join(source, target, equation))?;
            }
        }
        self.rebuild(budget)?;
        for delta in self.product.deltas.ids() {
            budget.tick()?;
            self.queue_new(delta);
            if self.values == Values::Shared {
                self.note_instance(delta);
            }
        }
        self.wake_finals();
        if !self.marks.is_empty() {
            self.agenda.phase.job = Job::OnePair;
        }
        Ok(())
    }
}
