//! What a match that the strategy blocks is waiting for.
//!
//! With `a -> b` and `f(X) -> X`, the match at `f(a)` waits for a normal form of `a`, and so for
//! the critical pair there. Under leftmost rewriting, `a` in `g(c,a)` waits for one of `c`.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::completion::{Completion, Delta, State, StateKind};
use crate::{Budget, Limit};

/// An argument that must have a normal form first.
pub(crate) struct Wait {
    /// The transition that reads it: that of the match, or one above.
    pub transition: Delta,
    pub position: usize,
    /// The open pairs in its terms, by their place in the list of all.
    pub open_pairs: Vec<usize>,
}

impl Wait {
    /// `argument` is the one of `call` that is reducible. Without one, the call waits its turn.
    pub(crate) fn of(
        call: Delta,
        argument: Option<usize>,
        completion: &Completion,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let awaited = match argument {
            Some(position) => Some((call, position)),
            None => earlier_argument(call, completion, budget)?,
        };
        let Some((transition, position)) = awaited else { return Ok(None) };
        let product = completion.product();
        let below = states_below(product.args(transition)[position], completion, budget)?;
        budget.spend(completion.open_pair_count())?;
        let open = completion.open_pairs().enumerate();
        let open = open.filter(|(_, pair)| below.contains(&product.target(pair.call)));
        Ok(Some(Self { transition, position, open_pairs: open.map(|(index, _)| index).collect() }))
    }
}

/// The nearest argument that comes before a call in the order of evaluation, and has no value.
fn earlier_argument(
    call: Delta,
    completion: &Completion,
    budget: &mut Budget,
) -> Result<Option<(Delta, usize)>, Limit> {
    let product = completion.product();
    let (mut pending, mut seen) = (VecDeque::from([product.target(call)]), FxHashSet::default());
    while let Some(state) = pending.pop_front() {
        if !seen.insert(state) {
            continue;
        }
        for above in product.uses(state) {
            let (args, order) =
                (product.current_args(above), product.order(product[above].symbol()));
            budget.spend(args.len() * args.len())?;
            let holds_up = |&other: &usize| {
                product.kind(args[other]) == StateKind::Running
                    && !product.has_value(args[other])
                    && (0..args.len())
                        .any(|ours| args[ours] == state && order.puts_before(other, ours))
            };
            if let Some(position) = (0..args.len()).find(holds_up) {
                return Ok(Some((above, position)));
            }
            pending.push_back(product.target(above));
        }
        pending.extend(product.targets(state).map(|target| product.find(target)));
    }
    Ok(None)
}

/// The states on the runs into a state.
fn states_below(
    top: State,
    completion: &Completion,
    budget: &mut Budget,
) -> Result<FxHashSet<State>, Limit> {
    let product = completion.product();
    let (mut pending, mut seen) = (vec![top], FxHashSet::default());
    while let Some(state) = pending.pop() {
        budget.tick()?;
        let state = product.find(state);
        if seen.insert(state) {
            pending.extend(product.incoming(state).flat_map(|delta| product.args(delta)));
            pending.extend(product.sources(state));
        }
    }
    Ok(seen)
}
