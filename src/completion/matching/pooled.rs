//! Matching over pools, where a match for each choice of values would be too many.
//!
//! `c(v1,w)` and `c(v2,w)` are read as one `c({v1,v2},w)`. That changes no language, so the matches
//! still stand for just the terms that the call accepts.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::matcher::{Matcher, Patience};
use super::viable::sift_readings;
use crate::completion::ids::{Delta, State, States};
use crate::completion::product::{Pools, Product};
use crate::completion::rules::{Label, Node, Pattern};
use crate::{Budget, Limit};

/// Leaves in `matcher` the matches of a left side at a call.
#[inline(always)]
pub(crate) fn match_left_side(
    product: &mut Product,
    pools: &mut Pools,
    left: &Pattern,
    call: Delta,
    matcher: &mut Matcher,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let irr = product.policy().has_right_components().then(|| product.irr());
    let tuning = product.tuning();
    let matches = if product.policy().pools_matches() { tuning.most_choices } else { usize::MAX };
    let looks = if irr.is_some() { usize::MAX } else { tuning.most_looks + left.nodes.len() };
    if !matcher.search_up_to(Patience { matches, looks }, (product, irr), left, call, budget)? {
        if product.policy().has_right_components() {
            pool_readings(product, pools, left, call, matcher, budget)?;
        } else if !sift_readings(product, left, call, matcher, budget)? {
            matcher.forget_matches();
            return Ok(());
        }
        return matcher.search_pooled(product, left, call, budget);
    }
    product.watch(matcher.inspected());
    Ok(())
}

/// Gives the matcher the pooled readings of every state that the pattern can come to.
#[inline(never)]
fn pool_readings(
    product: &mut Product,
    pools: &mut Pools,
    left: &Pattern,
    call: Delta,
    matcher: &mut Matcher,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let mut rows_at = vec![Vec::new(); left.nodes.len()];
    rows_at[0].push(product.current_args(call));
    for (index, node) in left.nodes.iter().enumerate().skip(1) {
        let Label::Symbol { .. } = node.label else { continue };
        let states: IndexSet<State, FxBuildHasher> =
            rows_at[node.parent()].iter().map(|row| row[node.argument()]).collect();
        for state in states {
            if matcher.pooled(state, node).is_none() {
                let rows = readings(product, state, node, matcher, budget)?;
                matcher.add_pooled(state, node, pool_rows(product, pools, rows, budget)?);
            }
            let rows = matcher.pooled(state, node).unwrap_or_default();
            budget.spend(rows.len())?;
            rows_at[index].extend_from_slice(rows);
        }
    }
    Ok(())
}

/// The arguments of each transition that reads a node into a state.
fn readings(
    product: &mut Product,
    state: State,
    node: &Node,
    matcher: &mut Matcher,
    budget: &mut Budget,
) -> Result<Vec<States>, Limit> {
    let readers = matcher.readers((product, Some(product.irr())), state, node, budget)?;
    let rows = Vec::from_iter(readers.into_iter().map(|delta| product.current_args(delta)));
    product.watch(matcher.inspected());
    // News from below travels through these, and not through the pools that replace them.
    rows.iter().for_each(|row| product.watch(row));
    Ok(rows)
}

/// Joins the rows that differ in one argument, for each argument from the last.
fn pool_rows(
    product: &mut Product,
    pools: &mut Pools,
    mut rows: Vec<States>,
    budget: &mut Budget,
) -> Result<Vec<States>, Limit> {
    let Some(arity) = rows.first().map(States::len) else { return Ok(rows) };
    // The rows of a constant are all empty, and no pass below joins them.
    rows.dedup();
    for position in (0..arity).rev() {
        let mut groups: IndexMap<States, States, FxBuildHasher> = IndexMap::default();
        for mut row in rows.drain(..) {
            budget.spend(arity / 4)?;
            let state = row.remove(position);
            groups.entry(row).or_default().push(state);
        }
        for (mut row, states) in groups {
            row.insert(position, pools.union_of(product, states, budget)?);
            rows.push(row);
        }
    }
    Ok(rows)
}
