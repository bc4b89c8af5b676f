//! Matching over pools, where a match for each choice of values would be too many.
//!
//! `c(v1,w)` and `c(v2,w)` are read as one `c({v1,v2},w)`. That changes no language, so the matches
//! still stand for just the terms that the call accepts.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::matching::Matcher;
use super::pattern::{Label, Node, Pattern};
use super::product::{Delta, State, States};
use super::supplementary::MOST_CHOICES;
use super::{Completion, Values};
use crate::term::Strategy;
use crate::{Budget, Limit};

impl Completion {
    /// Leaves in `matcher` the matches of a left side at a call.
    #[inline]
    pub(super) fn match_left_side(
        &mut self,
        left: &Pattern,
        call: Delta,
        matcher: &mut Matcher,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let may_pool = self.values == Values::Shared && self.strategy != Strategy::Standard;
        let most = if may_pool { MOST_CHOICES } else { usize::MAX };
        if !matcher.search_up_to(most, (&self.product, self.irr_if_used()), left, call, budget)? {
            self.pool_readings(left, call, matcher, budget)?;
            return matcher.search_pooled(&self.product, left, call, budget);
        }
        self.note_inspected(matcher);
        Ok(())
    }

    /// Gives the matcher the pooled readings of every state that the pattern can come to.
    #[cold]
    fn pool_readings(
        &mut self,
        left: &Pattern,
        call: Delta,
        matcher: &mut Matcher,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut rows_at = vec![Vec::new(); left.nodes.len()];
        rows_at[0].push(self.product.current_args(call));
        for (index, node) in left.nodes.iter().enumerate().skip(1) {
            let Label::Symbol { .. } = node.label else { continue };
            let states: IndexSet<State, FxBuildHasher> =
                rows_at[node.parent()].iter().map(|row| row[node.argument()]).collect();
            for state in states {
                if matcher.pooled(state, node).is_none() {
                    let rows = self.readings(state, node, matcher, budget)?;
                    matcher.add_pooled(state, node, self.pool_rows(rows, budget)?);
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
        &mut self,
        state: State,
        node: &Node,
        matcher: &mut Matcher,
        budget: &mut Budget,
    ) -> Result<Vec<States>, Limit> {
        let readers = matcher.readers((&self.product, Some(&self.irr)), state, node, budget)?;
        let rows =
            Vec::from_iter(readers.into_iter().map(|delta| self.product.current_args(delta)));
        self.note_inspected(matcher);
        // News from below travels through these, and not through the pools that replace them.
        rows.iter().flatten().for_each(|&arg| self.product.states[arg].inspected = true);
        Ok(rows)
    }

    /// Joins the rows that differ in one argument, for each argument from the last.
    fn pool_rows(
        &mut self,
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
                row.insert(position, self.union_of(states, budget)?);
                rows.push(row);
            }
        }
        Ok(rows)
    }
}
