//! The tasks of the agenda, one round at a time.
//!
//! A value that enters a running state is delivered: it goes on along the ε-transitions out of that
//! state, and into the transitions that read it. An instance may be a value in turn, which the next
//! round delivers. So `b` in `g(f(a))` gives `f(b)` in one round, and `g(f(b))` in a later one.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::factoring::Factoring;
use super::instances::Instances;
use super::throttle::Throttle;
use crate::Limit;
use crate::automaton::StateId;
use crate::choices::for_each_choice;
use crate::completion::agenda::{Agenda, Task};
use crate::completion::ids::{Delta, Epsilon, State, States, map_args, unrolled};
use crate::completion::normalisation::{Normaliser, Wanted};
use crate::completion::product::{DeltaOrigin, EpsilonOrigin, IrrState, Pools, Product, StateKind};
use crate::completion::work::Work;
use crate::id::IdVec;

/// Copying this many values is about one tick of work.
const VALUES_PER_TICK: usize = 8;

/// Once the agenda has no tasks, each transition has its instances for all delivered values.
#[derive(Clone)]
pub(crate) struct Supplementary {
    instances: Instances,
    factoring: Factoring,
    throttle: Throttle,
    /// States whose uses were all reactivated in this round, with no activation since.
    reactivated: FxHashSet<State>,
    /// The values that this round has delivered for others that merged with them, each with its state.
    merged_deliveries: FxHashSet<(State, State)>,
    /// Whether the value of the first task is already in its list.
    half_delivered: bool,
}

impl Supplementary {
    /// `finite` says which states of the start automaton accept finitely many terms.
    pub(crate) fn new(finite: IdVec<StateId, bool>) -> Self {
        Self {
            instances: Instances::default(),
            factoring: Factoring::default(),
            throttle: Throttle::new(finite),
            reactivated: FxHashSet::default(),
            merged_deliveries: FxHashSet::default(),
            half_delivered: false,
        }
    }

    #[inline(always)]
    fn forget_reactivated(&mut self) {
        if !self.reactivated.is_empty() {
            self.reactivated.clear();
        }
    }

    /// Takes note of a transition of a snapshot.
    pub(crate) fn restore(&mut self, product: &Product, delta: Delta) {
        if product.policy().shares_values() {
            self.instances.note(product, delta);
        }
    }

    /// Does the next round of tasks, or the rest of one that was cut short.
    #[inline]
    pub(crate) fn run_round(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        normaliser: &mut Normaliser,
        pools: &mut Pools,
        work: &mut Work,
    ) -> Result<(), Limit> {
        if agenda.is_between_rounds() {
            agenda.begin_round();
            self.forget_reactivated();
            self.merged_deliveries = FxHashSet::default();
        }
        Lifting { own: self, product, agenda, normaliser, pools, work }.run()
    }
}

/// A round under way, with the parts of the completion that it borrows.
struct Lifting<'a, 'w> {
    own: &'a mut Supplementary,
    product: &'a mut Product,
    agenda: &'a mut Agenda,
    normaliser: &'a mut Normaliser,
    pools: &'a mut Pools,
    work: &'a mut Work<'w>,
}

impl Lifting<'_, '_> {
    #[inline]
    fn run(&mut self) -> Result<(), Limit> {
        while let Some(task) = self.agenda.task() {
            self.work.pace(self.product)?;
            match task {
                Task::Activate(delta) => self.activate(delta)?,
                Task::Deliver(epsilon) => self.deliver(epsilon)?,
                Task::Forward(epsilon) => {
                    let source = self.product.tail(epsilon);
                    for value in self.product.values(source) {
                        self.forward(value, epsilon)?;
                    }
                }
            }
            self.agenda.finish_task();
        }
        Ok(())
    }

    fn activate(&mut self, delta: Delta) -> Result<(), Limit> {
        if self.agenda.is_active(delta) || self.product[delta].is_redundant() {
            return Ok(());
        }
        if let Some(args) = self.only_choice(delta) {
            self.instantiate(delta, &args)?;
        } else if self.product.policy().shares_values() && self.has_many_choices(delta) {
            let Self { own, product, agenda, pools, work, .. } = self;
            own.factoring.instantiate(product, agenda, pools, &mut own.instances, delta, work)?;
        } else {
            self.instantiate_each(delta, None)?;
        }
        self.agenda.set_active(delta);
        self.own.forget_reactivated();
        Ok(())
    }

    #[inline(never)]
    fn has_many_choices(&self, delta: Delta) -> bool {
        let most = self.product.tuning().most_choices;
        let count = |arg: State| match self.product.kind(arg) {
            StateKind::Value => 1,
            StateKind::Running | StateKind::Pool => self.product.count_delivered(arg, most + 1),
        };
        self.product.current_args(delta).into_iter().map(count).fold(1, usize::saturating_mul)
            > most
    }

    /// The value of each argument, if each has exactly one.
    #[inline(always)]
    fn only_choice(&self, delta: Delta) -> Option<States> {
        map_args(self.product.args(delta), |arg| self.product.only_value(self.product.find(arg)))
    }

    fn deliver(&mut self, epsilon: Epsilon) -> Result<(), Limit> {
        let (value, state) = (self.product.tail(epsilon), self.product.head(epsilon));
        if !self.own.half_delivered {
            let has_merged = self.product.epsilon(epsilon).source != value;
            if has_merged && self.own.merged_deliveries.contains(&(value, state)) {
                return Ok(());
            }
            if self.product.policy().defers_values()
                && !self.own.throttle.admits(self.product, self.agenda, value, state)
            {
                match self.product.is_awake(state) {
                    true => self.agenda.defer(epsilon),
                    false => self.agenda.park(epsilon, state),
                }
                return Ok(());
            }
            self.product.deliver(value, state, self.agenda);
            self.own.half_delivered = true;
            self.own.merged_deliveries.extend(has_merged.then_some((value, state)));
        }
        let mut targets = self.product.walk_targets(state);
        while let Some(onward) = self.product.next(&mut targets) {
            self.forward(value, onward)?;
        }
        self.instantiate_uses(state, value)?;
        self.own.half_delivered = false;
        Ok(())
    }

    #[inline]
    fn forward(&mut self, value: State, along: Epsilon) -> Result<(), Limit> {
        self.work.pace(self.product)?;
        let target = self.product.head(along);
        self.product.add_value(value, target, EpsilonOrigin::Supplementary(along), self.agenda);
        Ok(())
    }

    fn instantiate_uses(&mut self, state: State, value: State) -> Result<(), Limit> {
        // A shared value only has the uses reactivated, which the one before it may have done.
        if self.own.reactivated.contains(&state) {
            return Ok(());
        }
        let (mut uses, mut count) = (self.product.walk_uses(state), 0);
        while let Some(delta) = self.product.next(&mut uses) {
            self.work.budget.tick()?;
            count += 1;
            if self.product.policy().defers_values() {
                self.own.throttle.weigh(self.product, self.agenda, delta);
            }
            if self.agenda.is_active(delta) && !self.product[delta].is_redundant() {
                self.instantiate_with(delta, state, value)?;
            }
        }
        if self.product.policy().shares_values() && count > self.product.tuning().many_uses {
            self.own.reactivated.insert(state);
        }
        Ok(())
    }

    /// Adds the instances of a transition in which a new value of `state` takes part.
    fn instantiate_with(&mut self, delta: Delta, state: State, value: State) -> Result<(), Limit> {
        let is_shared = self.product.policy().shares_values();
        if !is_shared && let Some(args) = self.only_choice(delta) {
            return self.instantiate(delta, &args);
        }
        let args = self.product.current_args(delta);
        if !args.iter().all(|&arg| self.product.has_value(arg)) {
            return Ok(());
        }
        // Shared values are taken all at once after the round, in case they are to be factored.
        let passes = || args.iter().filter(|&&arg| arg == state).count();
        if is_shared || passes() > self.product.tuning().most_passes {
            self.agenda.reactivate(delta);
            return Ok(());
        }
        for position in (0..args.len()).filter(|&position| args[position] == state) {
            self.instantiate_each(delta, Some((position, value)))?;
        }
        Ok(())
    }

    /// Adds an instance for each choice of values. One position may be fixed to a single value.
    #[inline(never)]
    fn instantiate_each(
        &mut self,
        delta: Delta,
        fixed: Option<(usize, State)>,
    ) -> Result<(), Limit> {
        let mut values = SmallVec::<[States; 4]>::new();
        for (position, &arg) in self.product.args(delta).iter().enumerate() {
            let list = match fixed {
                Some((at, value)) if at == position => States::from_elem(value, 1),
                _ => self.product.values(self.product.find(arg)),
            };
            if list.len() > VALUES_PER_TICK {
                self.work.budget.spend(list.len() / VALUES_PER_TICK)?;
            }
            values.push(list);
        }
        for_each_choice(&values, |args| self.instantiate(delta, args))
    }

    /// Adds the supplementary transition of `lifted` for one choice of values.
    #[inline(never)]
    fn instantiate(&mut self, lifted: Delta, args: &[State]) -> Result<(), Limit> {
        unrolled(
            args,
            #[inline(always)]
            |args| self.add_instance(lifted, args),
        )
    }

    #[inline(always)]
    fn add_instance(&mut self, lifted: Delta, args: &[State]) -> Result<(), Limit> {
        let (product, agenda, work) = (&mut *self.product, &mut *self.agenda, &mut *self.work);
        work.pace(product)?;
        let (symbol, target) = (product[lifted].symbol(), product.target(lifted));
        let (p, may_rewrite) = product.classify(symbol, args, work.budget)?;
        let is_itself = may_rewrite && product.has_args(lifted, args);
        if product.policy().shares_values() {
            if p != IrrState::reducible() {
                self.own.instances.add_value(product, agenda, lifted, args, (p, may_rewrite));
            }
            if is_itself {
                product.mark_call(lifted, agenda);
            } else if may_rewrite {
                self.own.instances.add_call(product, agenda, lifted, args);
            }
            return Ok(());
        }
        // With split values the instance has a state of its own, which leads into the target.
        let is_call = is_itself && product[lifted].origin() != DeltaOrigin::Initial;
        if is_call {
            product.mark_call(lifted, agenda);
        }
        let p = match (may_rewrite && !is_call, p != IrrState::reducible()) {
            (true, _) => IrrState::reducible(),
            (false, true) => p,
            (false, false) => return Ok(()),
        };
        let origin = DeltaOrigin::Supplementary(lifted);
        let new = Wanted { symbol, args, p, origin };
        let instance = self.normaliser.reuse_or_add(product, agenda, new, false, work)?;
        if is_call {
            product.set_maybe_redex(instance, true);
        }
        let origin = EpsilonOrigin::Built { lifted, instance };
        product.add_epsilon(product.target(instance), target, origin, agenda);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::fixture::Bench;
    use crate::completion::policy::{Abstraction, Policy, Values};
    use crate::term::Strategy;

    fn lift(b: &mut Bench) {
        let (mut own, mut pools) = (Supplementary::new(IdVec::default()), Pools::default());
        let (mut normaliser, mut work) =
            (Normaliser::new(Abstraction::None), Work::from(&mut b.budget));
        while b.agenda.has_tasks() {
            own.run_round(&mut b.product, &mut b.agenda, &mut normaliser, &mut pools, &mut work)
                .unwrap();
        }
    }

    #[test]
    fn a_value_makes_a_call_of_the_transition_that_waited_for_it() {
        let mut b = Bench::new("a -> v; f(v) -> v");
        let [a, v] = ["a", "v"].map(|name| b.state(name, &[]));
        let lifted = b.delta("f", &[a]);
        lift(&mut b);
        assert_eq!(b.deltas_of("f"), [lifted]);
        b.rewrite(v, a);
        lift(&mut b);
        let instance = b.deltas_of("f")[1];
        assert!(b.product[instance].is_call() && !b.product[lifted].is_call());
        assert_eq!(b.product.args(instance), &b.product.values(a)[..]);
        assert_eq!(b.product.target(instance), b.product.target(lifted));
    }

    #[test]
    fn many_values_that_no_rule_tells_apart_there_share_an_instance() {
        let mut b = Bench::new("a -> a; f(v0) -> a; f(v1) -> a; f(v2) -> a; f(v3) -> a");
        let a = b.state("a", &[]);
        for name in ["v0", "v1", "v2", "v3"] {
            let value = b.state(name, &[]);
            b.rewrite(value, a);
        }
        b.delta("pair", &[a, a]);
        lift(&mut b);
        let [_, instance] = b.deltas_of("pair")[..] else { panic!("not one instance") };
        assert!(b.product.args(instance).iter().all(|&pool| b.product.values(pool).len() == 4));
    }

    #[test]
    fn split_values_that_build_one_another_wait_for_the_next_step() {
        let policy = Policy::new(Strategy::Innermost, Values::Split, &Abstraction::None);
        let mut b = Bench::with("n -> o", policy);
        let [n, o] = ["n", "o"].map(|name| b.state(name, &[]));
        b.product.add_delta(b.fx.symbol("s", 1), &[n], n, DeltaOrigin::Initial, &mut b.agenda);
        b.rewrite(o, n);
        lift(&mut b);
        assert_eq!((&b.product.values(n)[..], b.agenda.deferred_count()), (&[o][..], 1));
    }
}
