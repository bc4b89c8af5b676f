//! Matching without A_IRR, where a plain search would run into many dead ends.
//!
//! A transition is *viable* for `g(s(X))` if it reads `g`, and its argument has one that is viable
//! for `s(X)`. That is worked out once for each state and subpattern, whichever rule asks, and the
//! search then takes viable transitions alone.

use super::matcher::Matcher;
use crate::completion::ids::{Delta, State, States};
use crate::completion::product::Product;
use crate::completion::rules::{Label, Node, Pattern};
use crate::{Budget, Limit};

/// A state at a node, whose readers are being sifted.
struct Visit {
    state: State,
    index: usize,
    /// The last is next.
    unsifted: Vec<Delta>,
    rows: Vec<States>,
}

/// Gives the matcher the viable readings of every state that the pattern can come to.
/// Says whether there is a match.
pub(super) fn sift_readings(
    product: &mut Product,
    left: &Pattern,
    call: Delta,
    matcher: &mut Matcher,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let mut below = vec![Vec::new(); left.nodes.len()];
    let is_symbol = |(_, node): &(usize, &Node)| matches!(node.label, Label::Symbol { .. });
    for (index, node) in left.nodes.iter().enumerate().skip(1).filter(is_symbol) {
        below[node.parent()].push(index);
    }
    let root =
        Visit { state: product.target(call), index: 0, unsifted: vec![call], rows: Vec::new() };
    let mut path = vec![root];
    while let Some(mut visit) = path.pop() {
        budget.tick()?;
        let Some(&reader) = visit.unsifted.last() else {
            if visit.index == 0 {
                return Ok(!visit.rows.is_empty());
            }
            matcher.add_pooled(visit.state, &left.nodes[visit.index], visit.rows);
            continue;
        };
        let args = product.current_args(reader);
        let mut parts = below[visit.index].iter().map(|&index| {
            let (node, state) = (&left.nodes[index], args[left.nodes[index].argument()]);
            (index, state, matcher.pooled(state, node).map(<[_]>::is_empty))
        });
        match parts.find(|&(.., is_dead)| is_dead != Some(false)) {
            Some((index, state, None)) => {
                let mut unsifted =
                    matcher.readers((product, None), state, &left.nodes[index], budget)?;
                product.watch(matcher.inspected());
                unsifted.reverse();
                path.extend([visit, Visit { state, index, unsifted, rows: Vec::new() }]);
            }
            dead_end => {
                visit.unsifted.pop();
                visit.rows.extend(dead_end.is_none().then_some(args));
                path.push(visit);
            }
        }
    }
    Ok(false)
}
