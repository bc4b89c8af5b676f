//! What the matches of the left sides tell a reader, beyond the critical pairs.
//!
//! With `a -> b` and `f(X) -> X`, the match at `f(a)` is blocked: it fails only item 3 of
//! Definition 3.3, for `a` is still reducible.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::completion::ids::{Delta, States};
use crate::completion::matching::{Matcher, match_left_side};
use crate::completion::normalisation::normal_state;
use crate::completion::product::{Pools, Product, StateKind};
use crate::term::RuleId;
use crate::{Budget, Limit};

/// A match of a left side that the strategy keeps from being a critical pair.
pub(crate) struct Blocked {
    pub rule: RuleId,
    pub call: Delta,
    pub bindings: States,
    /// The argument that is still reducible, by position. Without one, the call waits its turn.
    pub argument: Option<usize>,
}

/// Up to `most` matches that standard completion would resolve and this strategy does not.
pub(crate) fn blocked(
    product: &Product,
    most: usize,
    budget: &mut Budget,
) -> Result<Vec<Blocked>, Limit> {
    let (mut blocked, mut seen, mut matcher) =
        (Vec::new(), FxHashSet::default(), Matcher::default());
    for (call, data) in product.deltas().iter() {
        budget.tick()?;
        let asleep = !product.is_awake(product.target(call));
        let args = product.current_args(call);
        let is_candidate = asleep || args.iter().any(|&arg| product.is_reducible(arg));
        if data.is_redundant()
            || !is_candidate
            || product.is_shared_instance(call)
            || product.kind(data.target) != StateKind::Running
        {
            continue;
        }
        for &rule in product.program().trs.rules_for(data.symbol()) {
            let flat = &product.program().rules[rule];
            matcher.search((product, None), &flat.left, call, budget)?;
            for (states, redex) in matcher.matches() {
                let reducible =
                    flat.left.variables().find(|&(node, _)| product.is_reducible(states[node]));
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

/// At a fixpoint of an innermost strategy, false only if no term of a call has a normal form.
/// Its target may have values from other transitions, so this asks the right sides.
pub(crate) fn may_return(
    product: &mut Product,
    pools: &mut Pools,
    call: Delta,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    if !product.has_value(product.target(call)) {
        return Ok(false);
    }
    let (program, mut matcher) = (Arc::clone(product.program()), Matcher::default());
    for &rule in program.trs.rules_for(product[call].symbol()) {
        let flat = &program.rules[rule];
        match_left_side(product, pools, &flat.left, call, &mut matcher, budget)?;
        for (states, _) in matcher.matches() {
            if !flat.is_plain() {
                return Ok(true);
            }
            let bindings = flat.bindings(states);
            let result = normal_state(product, &flat.right, &bindings, budget)?;
            if !flat.repeats.is_empty()
                || result.is_none_or(|state| product.has_value(state) || !product.is_awake(state))
            {
                return Ok(true);
            }
        }
    }
    // Over pools, some choices may be no redex at all.
    Ok(product.args(call).iter().any(|&arg| product.kind(arg) == StateKind::Pool))
}
