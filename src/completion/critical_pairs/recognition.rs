//! Whether rσ is recognised already, so that a match is no critical pair (Definition 3.3, item 2).
//!
//! With `f(X) -> f(X)`, the transition `f(v) -> q` is its own answer. The searches are bounded, from
//! the cheapest up. Missing a run costs some transitions that add nothing.

use crate::choices::{count_choices, for_each_choice};
use crate::completion::ids::{Delta, State, States};
use crate::completion::normalisation::normal_state;
use crate::completion::product::{DeltaOrigin, Product, StateKind};
use crate::completion::rules::{Label, Program};
use crate::id::Id;
use crate::term::{RuleId, SymbolId};
use crate::{Budget, Limit};

/// Each transition of the start automaton allows this many more wasted ticks, as the start may be a
/// fixpoint that needs every search.
const ALLOWANCE_PER_TRANSITION: u64 = 64;
/// A search that finds a run pays for this many that do not, as it spares states and their
/// consequences. Each skipped search earns as many ticks, so that searching never ends for good.
const CREDIT: u64 = 4;

/// What a search for a run of rσ into the pair's state has found.
pub(super) enum Run {
    Found,
    /// No run was found. This holds the state for rσ, if normalisation has nothing to add.
    Missing(Option<State>),
}

/// The cost so far of full searches for a run, which become rare once too many have failed.
#[derive(Clone)]
pub(super) struct Recognition {
    /// The work spent on searches that found no run, less credit for those that did.
    wasted: u64,
    /// The ticks that the size of the start adds to those that the tuning lets searches waste.
    allowance: u64,
}

impl Recognition {
    pub(super) fn new(start_size: usize) -> Self {
        Self { wasted: 0, allowance: ALLOWANCE_PER_TRANSITION * start_size as u64 }
    }

    #[inline(always)]
    pub(super) fn search(
        &mut self,
        product: &mut Product,
        program: &Program,
        rule: RuleId,
        bindings: &[State],
        target: State,
        budget: &mut Budget,
    ) -> Result<Run, Limit> {
        let (policy, right) = (product.policy(), &program.rules[rule].right);
        budget.spend(right.len() / 2)?;
        // With no ε-transition into the target, rσ would have to be the redex itself.
        let may_loop = || right.last() == Some(&program.rules[rule].left.nodes[0].label);
        if policy.recognises_directly()
            && policy.has_right_components()
            && !may_loop()
            && !product.has_sources(target)
        {
            return Ok(Run::Missing(None));
        }
        self.look(product, right, bindings, target, budget)
    }

    #[inline(never)]
    fn look(
        &mut self,
        product: &mut Product,
        right: &[Label],
        bindings: &[State],
        target: State,
        budget: &mut Budget,
    ) -> Result<Run, Limit> {
        let (policy, known) = (product.policy(), normal_state(product, right, bindings, budget)?);
        let found = match known {
            Some(state) if product.leads(state, target) => true,
            _ if policy.recognises_directly() => false,
            Some(state) => leads_indirectly(product, state, target, budget)?,
            None if self.wasted > product.tuning().wasted_ticks + self.allowance => {
                self.wasted = self.wasted.saturating_sub(CREDIT);
                false
            }
            None => {
                let before = budget.ticks();
                let found = has_run(product, right, bindings, target, budget)?;
                let cost = budget.ticks() - before;
                self.wasted = if found {
                    self.wasted.saturating_sub(CREDIT * cost)
                } else {
                    self.wasted + cost
                };
                found
            }
        };
        Ok(if found { Run::Found } else { Run::Missing(known) })
    }
}

/// Whether `target` is seen to accept all that `state` does, with no ε-transition between the two.
fn leads_indirectly(
    product: &mut Product,
    state: State,
    target: State,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let entry = match product.kind(state) {
        StateKind::Value if product.kind(target) != StateKind::Value => {
            product.value_state(target, product.p(state)).unwrap_or(target)
        }
        StateKind::Value | StateKind::Running | StateKind::Pool => target,
    };
    Ok(product.leads(state, entry)
        || product.size() < product.tuning().readable_size
            && closure(product, States::from_elem(state, 1), true).contains(&target)
        || is_copied_into(product, state, entry, budget)?)
}

/// Whether each transition into an initial state also leads into `target`. That is how an
/// automaton without ε-transitions is closed under a rule whose right side is a variable.
fn is_copied_into(
    product: &mut Product,
    state: State,
    target: State,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let is_new = product.marks().first().is_some_and(|mark| state >= mark.states);
    if is_new || product.kind(state) != StateKind::Value || product.sources(state).next().is_some()
    {
        return Ok(false);
    }
    for delta in product.incoming(state) {
        budget.tick()?;
        let args = product.current_args(delta);
        let mut twins = product.lookup(product[delta].symbol(), &args);
        if !product.is_initial(delta) || !twins.any(|twin| product.target(twin) == target) {
            return Ok(false);
        }
    }
    // The answer stands only until the state grows.
    product.watch(&[state]);
    Ok(true)
}

/// Whether any transitions at all take rσ into `target`.
fn has_run(
    product: &Product,
    right: &[Label],
    bindings: &[State],
    target: State,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let mut stack: Vec<States> = Vec::new();
    for (index, &label) in right.iter().enumerate() {
        let states = match label {
            Label::Variable(slot) => States::from_elem(bindings[slot.index()], 1),
            Label::Symbol { symbol, arity } => {
                let states = read(product, symbol, &stack[stack.len() - arity as usize..], budget)?;
                stack.truncate(stack.len() - arity as usize);
                states
            }
        };
        if states.is_empty() {
            return Ok(false);
        }
        // An argument that may have to wait its turn is recognised only as it was written.
        let states =
            closure(product, states, !product.policy().takes_turns() || index + 1 == right.len());
        budget.spend(states.len())?;
        stack.push(states);
    }
    Ok(stack[0].contains(&target))
}

/// The targets of `symbol` over any choice from the sets.
fn read(
    product: &Product,
    symbol: SymbolId,
    args: &[States],
    budget: &mut Budget,
) -> Result<States, Limit> {
    let (mut targets, most) = (States::new(), product.tuning().most_followed);
    let mut take = |delta: Delta| {
        let data = &product[delta];
        let unfolds = !product.policy().has_right_components()
            && data.origin() == DeltaOrigin::Initial
            && product.kind(data.target) == StateKind::Running;
        let target = product.target(delta);
        if !(data.maybe_redex()
            || unfolds
            || product.is_shared_instance(delta)
            || targets.len() >= most
            || targets.contains(&target))
        {
            targets.push(target);
        }
    };
    if count_choices(args) <= most {
        for_each_choice(args, |choice| {
            product.lookup(symbol, choice).take(most).for_each(&mut take);
            budget.tick()
        })?;
    } else if let Some(narrowest) = args.iter().min_by_key(|states| states.len()) {
        for delta in narrowest.iter().flat_map(|&state| product.uses(state)).take(most * most) {
            budget.tick()?;
            let mut pairs = product.args(delta).iter().zip(args);
            if product[delta].symbol() == symbol
                && pairs.all(|(&arg, set)| set.contains(&product.find(arg)))
            {
                take(delta);
            }
        }
    }
    Ok(targets)
}

/// The states, and those that ε-transitions lead to, as far as the tuning follows them.
fn closure(product: &Product, mut states: States, into_running: bool) -> States {
    let (mut next, most) = (0, product.tuning().most_followed);
    while next < states.len() && states.len() < most {
        for target in product.targets(states[next]).take(most) {
            if (into_running || product.kind(target) != StateKind::Running)
                && !states.contains(&target)
            {
                states.push(target);
            }
        }
        next += 1;
    }
    states
}
