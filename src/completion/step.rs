//! The step of completion (Definition 3.15), as a machine that can stop anywhere and go on.
//!
//! A step resolves the open critical pairs, adds the supplementary transitions, applies the
//! equations, and finds the next critical pairs. With `a -> b` and `f(X) -> X` from `f(a)`, step 1
//! adds `b` and `f(b)`, and step 2 leads `b` into the final state, which is a fixpoint.
//!
//! The work is done by the parts. This loop only lends them to each other.

use std::sync::Arc;

use super::agenda::Agenda;
use super::critical_pairs::{self, Discovery, Pairs, Parts};
use super::equations::{Cause, Equations, Situation};
use super::ids::{Delta, EquationId, State};
use super::known::Readings;
use super::lazy::Lazy;
use super::normalisation::Normaliser;
use super::policy::{Abstraction, Classifier, Policy, Values};
use super::product::{Mark, Pools, Product, StateKind, add_start, wake_finals};
use super::rules::Program;
use super::snapshot::{RestoreError, Snapshot};
use super::supplementary::Supplementary;
use super::view::LARGE;
use super::work::Work;
use crate::automaton::Automaton;
use crate::id::Id;
use crate::term::{Approximation, Equation, Strategy, Terms, Trs};
use crate::{Budget, Limit};

/// Why completion returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The automaton is closed under the strategy.
    Fixpoint,
    /// The steps that were asked for are done.
    Steps,
    /// A limit cut a step short. The next call finishes it.
    Limit(Limit),
}

/// What is under way.
#[derive(Clone, Copy, PartialEq)]
enum Job {
    Start,
    Step,
    /// Settling without equations and without ending a step, after `resolve`, `unite` or a restore.
    OnePair,
    Apply(Option<EquationId>),
}

/// How far the job has come.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Resolving,
    /// Supplementary transitions are added and equations applied, until neither has more to do.
    Settling,
    /// Equations are being applied, as a part of settling. Until that ends, the index may be stale.
    Equating,
    Discovering,
    Idle,
}

/// A run of completion: the product automaton, and what remains to be done on it.
///
/// Rules that have conditions or are not left-linear are over-approximated: a term that such a
/// rule may or may not rewrite counts both as a redex and as a value.
#[derive(Clone)]
pub struct Completion {
    /// Trimmed and without ε-transitions. Its states and transitions are the product's first.
    start: Arc<Automaton>,
    /// A second handle on the product's rules, so they can be read while the product is changed.
    program: Arc<Program>,
    pub(super) product: Product,
    pub(super) agenda: Agenda,
    pools: Pools,
    normaliser: Normaliser,
    supplementary: Supplementary,
    pub(super) equations: Equations,
    discovery: Discovery,
    pub(super) pairs: Pairs,
    /// Under a lazy strategy, this takes the place of discovery and normalisation.
    pub(super) lazy: Option<Box<Lazy>>,
    pub(super) readings: Readings,
    job: Job,
    stage: Stage,
    /// A copy of the completion at each checkpoint, oldest first, without its `Bulk`.
    pub(super) checkpoints: Vec<Self>,
}

impl Completion {
    /// Step 0: the product of `start` with the normal-form automaton, and its critical pairs.
    pub fn new(
        terms: &Terms,
        trs: &Trs,
        start: &Automaton,
        strategy: Strategy,
        values: Values,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let program =
            Arc::new(Program::new(terms, &trs.covering(terms, start.symbols()), strategy));
        let mut completion =
            Self::begin(program, start, strategy, values, Abstraction::None, budget)?;
        completion.finish(budget)?;
        Ok(completion)
    }

    /// A completion whose step 0 is still under way.
    pub(crate) fn begin(
        program: Arc<Program>,
        start: &Automaton,
        strategy: Strategy,
        values: Values,
        abstraction: Abstraction,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let policy = policy(&program, strategy, values, &abstraction);
        let (mut new, is_finite) = Self::empty(program, start, policy, abstraction, budget)?;
        add_start(&mut new.product, &new.start, is_finite, &mut new.agenda, budget)?;
        Ok(new)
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
        let policy = policy(&program, strategy, values, &abstraction);
        let (mut new, _) = Self::empty(program, start, policy, abstraction, budget)?;
        let (product, agenda) = (&mut new.product, &mut new.agenda);
        snapshot.check_references(product.program(), &new.start, equations)?;
        snapshot.load(product, agenda, &mut new.pairs, budget)?;
        for epsilon in product.epsilons() {
            budget.tick()?;
            product.restore_delivery(epsilon, agenda);
        }
        new.equations.restore(product, agenda, budget)?;
        for delta in product.deltas().ids() {
            budget.tick()?;
            product.announce(delta, agenda);
            new.supplementary.restore(product, delta);
        }
        wake_finals(product, &new.start, agenda);
        if product.marks().len() > 0 {
            new.job = Job::OnePair;
        }
        Ok(new)
    }

    /// A_0, the product of a language with A_IRR, without its critical pairs.
    pub(crate) fn product_with_irr(
        program: Arc<Program>,
        language: &Automaton,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let policy = Policy::new(Strategy::Innermost, Values::Shared, &Abstraction::None);
        let (mut new, is_finite) =
            Self::empty(program, language, policy, Abstraction::None, budget)?;
        add_start(&mut new.product, &new.start, is_finite, &mut new.agenda, budget)?;
        new.settle(&mut budget.into())?;
        Ok(new)
    }

    /// A completion with no states, and whether its start language is finite.
    fn empty(
        program: Arc<Program>,
        start: &Automaton,
        policy: Policy,
        abstraction: Abstraction,
        budget: &mut Budget,
    ) -> Result<(Self, bool), Limit> {
        let (mut start, mut lazy) = (start.without_epsilons(budget)?, None);
        if let Some(rules) = program.lazy.as_ref().filter(|_| policy.is_lazy()) {
            lazy = Some(Box::new(Lazy::new(rules, &mut start, budget)?));
        }
        let finite = start.finite_states(budget)?;
        let is_finite = start.finals().all(|state| finite[state]);
        let new = Self {
            agenda: Agenda::new(program.extent.clone()),
            product: Product::new(Arc::clone(&program), policy),
            program,
            pools: Pools::default(),
            normaliser: Normaliser::new(abstraction),
            supplementary: Supplementary::new(finite),
            equations: Equations::default(),
            discovery: Discovery::new(start.size()),
            pairs: Pairs::default(),
            lazy,
            readings: Readings::default(),
            job: Job::Start,
            stage: Stage::Settling,
            start: Arc::new(start),
            checkpoints: Vec::new(),
        };
        Ok((new, is_finite))
    }

    /// Adds an equation. The next step applies it, as does [`apply`](Self::apply).
    pub fn add_equation(&mut self, terms: &Terms, equation: Equation) -> EquationId {
        self.add_approximation(terms, equation.into())
    }

    pub(crate) fn add_approximation(&mut self, terms: &Terms, new: Approximation) -> EquationId {
        self.equations.add(terms, &self.program.trs, new, &mut self.agenda)
    }

    /// Where the equations apply now.
    pub(crate) fn situations(&self, budget: &mut Budget) -> Result<Vec<Situation>, Limit> {
        budget.spend(self.size() / 4)?;
        let Self { equations, product, agenda, normaliser, .. } = &mut self.clone();
        equations.situations(product, agenda, normaliser, &mut budget.into())
    }

    /// Merges just two states, in the name of an equation. States that cannot merge stay apart.
    pub(crate) fn unite(
        &mut self,
        equation: EquationId,
        states: [State; 2],
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.finish(budget)?;
        let situations = if self.size() < LARGE { self.situations(budget)? } else { Vec::new() };
        let situation =
            situations.into_iter().find(|it| (it.equation, it.states) == (equation, states));
        let cause = Cause { equation, instance: situation.map(|it| it.instance) };
        let Self { equations, product, agenda, .. } = self;
        let can_merge = |state: State| {
            state.index() < product.states().len()
                && (product.kind(state) == StateKind::Value
                    || product.kind(state) == StateKind::Running
                        && product.policy().shares_values())
        };
        if states.into_iter().all(can_merge) && product.are_alike(states[0], states[1]) {
            equations.unite(cause, states, product, agenda, budget)?;
        }
        (self.job, self.stage) = (Job::OnePair, Stage::Settling);
        self.finish(budget)
    }

    /// Performs steps until a fixpoint or a limit.
    pub fn run(&mut self, budget: &mut Budget) -> Stop {
        self.step(usize::MAX, budget)
    }

    /// Performs at most `count` steps. Finishing one that was cut short counts as one.
    pub fn step(&mut self, count: usize, budget: &mut Budget) -> Stop {
        self.steps(count, &mut budget.into()).unwrap_or_else(Stop::Limit)
    }

    /// Merges states by one equation, or by all, without resolving any critical pair.
    pub fn apply(
        &mut self,
        equation: Option<EquationId>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.finish(budget)?;
        (self.job, self.stage) = (Job::Apply(equation), Stage::Settling);
        self.finish(budget)
    }

    /// Resolves one of the open critical pairs, counted from zero, and applies no equation.
    /// Gives false if there is no such pair.
    pub fn resolve(&mut self, index: usize, budget: &mut Budget) -> Result<bool, Limit> {
        self.finish(budget)?;
        if index >= self.pairs.open_count() {
            return Ok(false);
        }
        self.resolve_open(index, &mut budget.into())?;
        (self.job, self.stage) = (Job::OnePair, Stage::Settling);
        self.finish(budget).map(|()| true)
    }

    /// Runs to a fixpoint, and asks `classifier` for the classes that the table lacks.
    pub(crate) fn run_with(
        &mut self,
        classifier: &mut dyn Classifier,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.steps(usize::MAX, &mut Work { classifier: Some(classifier), ..budget.into() })
            .map(drop)
    }

    /// Like `step`, but a limit is an error.
    pub(crate) fn try_step(&mut self, count: usize, budget: &mut Budget) -> Result<Stop, Limit> {
        self.steps(count, &mut budget.into())
    }

    /// Finishes whatever a limit cut short.
    pub(crate) fn finish(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.go_on(&mut budget.into())
    }

    /// At a fixpoint of an innermost strategy, false only if no term of a call has a normal form.
    pub(crate) fn may_return(&mut self, call: Delta, budget: &mut Budget) -> Result<bool, Limit> {
        critical_pairs::may_return(&mut self.product, &mut self.pools, call, budget)
    }

    fn steps(&mut self, count: usize, work: &mut Work) -> Result<Stop, Limit> {
        let last = self.step_count().saturating_add(count);
        loop {
            self.go_on(work)?;
            let has_steps = self.step_count() < last;
            if self.is_fixpoint()
                && !(has_steps && self.equations.has_work(&self.product, &self.agenda))
            {
                return Ok(Stop::Fixpoint);
            }
            if !has_steps {
                return Ok(Stop::Steps);
            }
            work.budget.tick()?;
            (self.job, self.stage) = (Job::Step, Stage::Resolving);
            self.agenda.begin_step();
        }
    }

    /// Takes the job through the stages that it has left.
    #[inline(always)]
    fn go_on(&mut self, work: &mut Work) -> Result<(), Limit> {
        if self.is_idle() { Ok(()) } else { self.take_up(work) }
    }

    fn take_up(&mut self, work: &mut Work) -> Result<(), Limit> {
        self.equations.queue_for_new(&self.product, &mut self.agenda);
        if self.stage == Stage::Resolving {
            while self.pairs.open_count() > 0 {
                self.resolve_open(0, work)?;
            }
            self.stage = Stage::Settling;
        }
        if self.stage != Stage::Discovering {
            self.settle(work)?;
            if self.lazy.is_none() {
                let (discovery, parts) = self.lend_to_discovery();
                discovery.recheck(parts, work.budget)?;
            }
            self.stage = Stage::Discovering;
        }
        let after_step = self.job == Job::Step;
        if let Some(lazy) = &mut self.lazy {
            lazy.discover(
                &self.product,
                &self.start,
                &mut self.pairs,
                &mut self.agenda,
                work.budget,
            )?;
        } else {
            let (discovery, parts) = self.lend_to_discovery();
            discovery.discover(parts, after_step, work.budget)?;
        }
        self.stage = Stage::Idle;
        // A step that only looked for situations of the equations, and found none, is no step.
        let mark = self.mark();
        let changed = self.product.marks().last() != Some(mark) || !self.is_fixpoint();
        if self.job == Job::Start || self.job == Job::Step && changed {
            self.product.end_step(mark);
        }
        Ok(())
    }

    fn lend_to_discovery(&mut self) -> (&mut Discovery, Parts<'_>) {
        let Self { discovery, program, pairs, product, agenda, pools, normaliser, .. } = self;
        (discovery, Parts { program, pairs, product, agenda, pools, normaliser })
    }

    fn resolve_open(&mut self, index: usize, work: &mut Work) -> Result<(), Limit> {
        if let Self { lazy: Some(lazy), pairs, product, agenda, .. } = self {
            return pairs.resolve_by(index, |pair, bindings, id| {
                lazy.resolve((pair, bindings, id), product, agenda, work.budget)
            });
        }
        self.pairs.resolve(
            index,
            &self.program,
            &mut self.product,
            &mut self.agenda,
            &mut self.normaliser,
            work,
        )
    }

    /// Adds supplementary transitions and applies equations, until neither has more to do.
    fn settle(&mut self, work: &mut Work) -> Result<(), Limit> {
        let Self { product, agenda, pools, normaliser, supplementary, equations, .. } = self;
        work.open_pairs = self.pairs.open_count();
        let only = match self.job {
            Job::Step | Job::Apply(None) if !equations.is_empty() => None,
            Job::Apply(Some(equation)) => Some(equation),
            Job::Start | Job::Step | Job::OnePair | Job::Apply(None) => {
                while agenda.has_tasks() {
                    supplementary.run_round(product, agenda, normaliser, pools, work)?;
                }
                return Ok(());
            }
        };
        // Split values merge before each round, so that nothing is built on one about to go.
        let is_eager = product.policy().equates_values_only() && only.is_none();
        loop {
            if self.stage == Stage::Equating
                || agenda.is_between_rounds() && (is_eager || !agenda.has_tasks())
            {
                self.stage = Stage::Equating;
                let merged = equations.apply(only, product, agenda, normaliser, work)?;
                self.stage = Stage::Settling;
                if !merged && !agenda.has_tasks() {
                    return Ok(());
                }
            }
            supplementary.run_round(product, agenda, normaliser, pools, work)?;
        }
    }
}

/// The progress of a completion, and read access to its parts.
impl Completion {
    /// How many steps are complete.
    pub fn step_count(&self) -> usize {
        self.product.marks().len().saturating_sub(1)
    }

    /// The number of stored transitions of all kinds, which the size limit bounds.
    pub fn size(&self) -> usize {
        self.product.size()
    }

    /// Whether the automaton holds every term that the strategy reaches.
    /// A step that was cut short never leaves a fixpoint.
    pub fn is_fixpoint(&self) -> bool {
        self.is_idle() && self.pairs.open_count() == 0 && self.deferred_count() == 0
    }

    /// How many critical pairs are open.
    pub fn open_pair_count(&self) -> usize {
        self.pairs.open_count()
    }

    /// How many values wait for the next step.
    pub(crate) fn deferred_count(&self) -> usize {
        self.agenda.deferred_count()
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.stage == Stage::Idle
    }

    pub(crate) fn mark(&self) -> Mark {
        let (states, epsilons) = (self.product.states().len(), self.product.epsilons().len());
        Mark::from_counts([
            states,
            self.product.deltas().len(),
            epsilons,
            self.pairs.solved_count(),
        ])
    }

    /// The start automaton, whose states are the first left components.
    pub(crate) fn start(&self) -> &Automaton {
        &self.start
    }

    pub(crate) fn product(&self) -> &Product {
        &self.product
    }

    pub(crate) fn pairs(&self) -> &Pairs {
        &self.pairs
    }

    pub(super) fn discovery(&self) -> &Discovery {
        &self.discovery
    }

    pub(crate) fn abstraction(&self) -> &Abstraction {
        self.normaliser.abstraction()
    }
}

fn policy(
    program: &Program,
    strategy: Strategy,
    values: Values,
    abstraction: &Abstraction,
) -> Policy {
    let new = if program.lazy.is_some() { Policy::lazy } else { Policy::new };
    new(strategy, values, abstraction)
}
