//! Supplementary transitions over pools of values, where one for each choice would be too many.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Completion;
use super::irr::{IrrState, Meaning, ShapeId, Subpattern};
use super::list::List;
use super::product::{Delta, DeltaOrigin, EpsilonOrigin, Kind, Redundancy, State, States};
use crate::{Budget, Limit};

/// With more values than this, "all but a few" is cut into aligned blocks, which are shared.
const MANY_VALUES: usize = 256;

/// The values of one state, at one moment.
struct Column {
    values: States,
    /// The places in `values` of those that fit each subpattern.
    fitting: FxHashMap<Subpattern, Vec<usize>>,
}

#[derive(Clone, Default)]
pub(super) struct Factoring {
    /// The last column of each state, with the list that it was read from.
    columns: FxHashMap<State, (List<State>, Arc<Column>)>,
    pools: FxHashMap<States, State>,
    /// The pool for all the values of some states.
    unions: FxHashMap<States, State>,
    /// The pool for a block of a state's last column.
    blocks: FxHashMap<(State, List<State>, Range<usize>), State>,
    /// The instances of each transition that still count.
    instances: FxHashMap<Delta, List<Delta>>,
}

/// Some of the values of an argument.
#[derive(Clone)]
enum Group {
    Block(Range<usize>),
    Values(States),
}

/// The values chosen for one argument, and the shapes that still fit after them.
struct Branch {
    position: usize,
    group: Group,
    shapes: Vec<ShapeId>,
}

impl Completion {
    /// Splits each argument only as far as the left sides that can still match tell its values
    /// apart. All the redexes share one transition, over the whole of each argument.
    pub(super) fn instantiate_factored(
        &mut self,
        lifted: Delta,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let program = Arc::clone(&self.program);
        let (symbol, states) =
            (self.product.deltas[lifted].symbol, self.product.current_args(lifted));
        let columns = states
            .iter()
            .map(|&state| self.column(state, budget))
            .collect::<Result<Vec<_>, _>>()?;
        let (mut has_redex, mut current, mut chosen) = (false, FxHashSet::default(), Vec::new());
        let can_fit = |&shape: &ShapeId| {
            let mut demands = program.sides.shape(shape).args.iter().zip(&columns);
            demands.all(|(demand, column)| {
                demand.is_none_or(|subpattern| column.fitting.contains_key(&subpattern))
            })
        };
        let narrowest = (0..columns.len()).min_by_key(|&at| columns[at].fitting.len()).unwrap_or(0);
        let fitted = &columns[narrowest].fitting;
        let shapes = program.sides.shapes_fitting(symbol, narrowest, fitted.keys().copied());
        budget.spend(shapes.len() / 8)?;
        let shapes: Vec<_> = shapes.into_iter().filter(can_fit).collect();
        let mut pending = self.branches(0, &columns[0], &shapes, budget)?;
        while let Some(Branch { position, group, shapes }) = pending.pop() {
            self.pace(budget)?;
            chosen.truncate(position);
            chosen.push(group);
            let is_redex = shapes.iter().map(|&shape| program.sides.shape(shape)).any(|shape| {
                matches!(shape.meaning, Meaning::Rule { linear: true, .. })
                    && shape.args[position + 1..].iter().all(Option::is_none)
            });
            if is_redex {
                has_redex = true;
            } else if let Some(next) = columns.get(position + 1) {
                pending.extend(self.branches(position + 1, next, &shapes, budget)?);
            } else {
                // Any one choice from the groups fits the same shapes as all the others.
                let sample =
                    chosen.iter().zip(&columns).map(|(group, column)| group.values(column)[0]);
                let (p, doubtful) = match shapes.is_empty() {
                    true => (IrrState::other(), false),
                    false => self.classify(symbol, &States::from_iter(sample), budget)?,
                };
                let args = self.pools_of(&chosen, &states, &columns, budget)?;
                current.insert(self.add_instance(lifted, &args, p, doubtful));
                has_redex |= doubtful;
            }
        }
        if has_redex {
            let whole: Vec<_> =
                columns.iter().map(|column| Group::Block(0..column.values.len())).collect();
            let args = self.pools_of(&whole, &states, &columns, budget)?;
            let call = self.ensure_delta(
                symbol,
                &args,
                self.product.target(lifted),
                DeltaOrigin::Supplementary(lifted),
            );
            self.mark_call(call);
            current.insert(call);
        }
        // The instances over fewer values accept nothing that these do not.
        let earlier = self.factoring.instances.remove(&lifted).unwrap_or_default();
        for delta in Vec::from_iter(self.product.lists.iter(earlier)) {
            if current.contains(&delta) {
                self.note_instance(delta);
            } else {
                self.product.deltas[delta].redundancy = Some(Redundancy::Superseded);
            }
        }
        Ok(())
    }

    pub(super) fn note_instance(&mut self, delta: Delta) {
        if let DeltaOrigin::Supplementary(lifted) = self.product.deltas[delta].origin {
            self.product.lists.push(self.factoring.instances.entry(lifted).or_default(), delta);
        }
    }

    fn column(&mut self, state: State, budget: &mut Budget) -> Result<Arc<Column>, Limit> {
        let list = self.product.states[state].values;
        if let Some((_, column)) =
            self.factoring.columns.get(&state).filter(|(known, _)| *known == list)
        {
            return Ok(Arc::clone(column));
        }
        let mut column =
            Column { values: self.product.values(state), fitting: FxHashMap::default() };
        for (place, &value) in column.values.iter().enumerate() {
            let fitted = self.irr.set(self.product.states[value].p);
            budget.spend(fitted.len())?;
            fitted
                .iter()
                .for_each(|&subpattern| column.fitting.entry(subpattern).or_default().push(place));
        }
        let column = Arc::new(column);
        self.factoring.columns.insert(state, (list, Arc::clone(&column)));
        Ok(column)
    }

    /// Groups the values of one argument by the shapes that they fit, the first group last.
    fn branches(
        &self,
        position: usize,
        column: &Column,
        shapes: &[ShapeId],
        budget: &mut Budget,
    ) -> Result<Vec<Branch>, Limit> {
        let mut by_demand: IndexMap<_, Vec<_>, FxBuildHasher> = IndexMap::default();
        budget.spend(shapes.len() / 2)?;
        shapes.iter().for_each(|&shape| {
            by_demand.entry(self.program.sides.shape(shape).args[position]).or_default().push(shape)
        });
        let open = by_demand.swap_remove(&None).unwrap_or_default();
        let mut met: Vec<(usize, usize)> = Vec::new();
        for (demand, subpattern) in by_demand.keys().enumerate() {
            met.extend(
                subpattern
                    .and_then(|subpattern| column.fitting.get(&subpattern))
                    .into_iter()
                    .flatten()
                    .map(|&place| (place, demand)),
            );
        }
        budget.spend(met.len())?;
        met.sort_unstable();
        let mut groups: IndexMap<Vec<usize>, States, FxBuildHasher> = IndexMap::default();
        let (mut gaps, mut next) = (Vec::new(), 0);
        for demands in met.chunk_by(|one, other| one.0 == other.0) {
            let place = demands[0].0;
            groups
                .entry(demands.iter().map(|&(_, demand)| demand).collect())
                .or_default()
                .push(column.values[place]);
            gaps.push(std::mem::replace(&mut next, place + 1)..place);
        }
        gaps.push(next..column.values.len());
        gaps.retain(|gap| !gap.is_empty());
        let rest = match &gaps[..] {
            [only] if only.len() == column.values.len() => vec![Group::Block(only.clone())],
            _ if column.values.len() > MANY_VALUES && gaps.len() < 8 => {
                gaps.into_iter().flat_map(aligned_blocks).map(Group::Block).collect()
            }
            [] => Vec::new(),
            _ => vec![Group::Values(
                gaps.into_iter().flat_map(|gap| &column.values[gap]).copied().collect(),
            )],
        };
        let shapes_of = |demands: Vec<usize>| {
            demands
                .into_iter()
                .flat_map(|demand| &by_demand[demand])
                .chain(&open)
                .copied()
                .collect()
        };
        let special =
            groups.into_iter().map(|(demands, values)| (Group::Values(values), shapes_of(demands)));
        let mut branches = Vec::new();
        for (group, shapes) in
            special.chain(rest.into_iter().map(|group| (group, open.clone()))).rev()
        {
            budget.spend(Vec::len(&shapes) / 8)?;
            branches.push(Branch { position, group, shapes });
        }
        Ok(branches)
    }

    fn pools_of(
        &mut self,
        groups: &[Group],
        states: &[State],
        columns: &[Arc<Column>],
        budget: &mut Budget,
    ) -> Result<States, Limit> {
        let mut pools = States::new();
        for ((group, &state), column) in groups.iter().zip(states).zip(columns) {
            let block = match group {
                Group::Block(block) if block.len() > 1 => {
                    Some((state, self.product.states[state].values, block.clone()))
                }
                _ => None,
            };
            if let Some(&pool) = block.as_ref().and_then(|block| self.factoring.blocks.get(block)) {
                pools.push(pool);
                continue;
            }
            let pool = self.pool(group.values(column), budget)?;
            self.factoring.blocks.extend(block.map(|block| (block, pool)));
            pools.push(pool);
        }
        Ok(pools)
    }

    /// The state that stands for the values of all these finished states.
    pub(super) fn union_of(
        &mut self,
        mut states: States,
        budget: &mut Budget,
    ) -> Result<State, Limit> {
        states.sort_unstable();
        states.dedup();
        if let [only] = states[..] {
            return Ok(only);
        }
        if let Some(&known) = self.factoring.unions.get(&states) {
            return Ok(self.product.find(known));
        }
        let mut values = States::new();
        for &state in &states {
            let more = self.product.values(state);
            budget.spend(more.len() / 8)?;
            values.extend(more);
        }
        let pool = self.pool(&values, budget)?;
        self.factoring.unions.insert(states, pool);
        Ok(pool)
    }

    /// The state that stands for just these values. It never gains another.
    fn pool(&mut self, values: &[State], budget: &mut Budget) -> Result<State, Limit> {
        let mut members: States = values.iter().map(|&value| self.product.find(value)).collect();
        budget.spend(members.len() / 4)?;
        members.sort_unstable();
        members.dedup();
        if let [only] = members[..] {
            return Ok(only);
        }
        if let Some(&known) = self.factoring.pools.get(&members) {
            return Ok(known);
        }
        let pool = self.new_pool();
        for &value in &members {
            debug_assert_eq!(self.product.kind(value), Kind::Value);
            self.product.add_epsilon(value, pool, EpsilonOrigin::Member);
            self.product.lists.push(&mut self.product.states[pool].values, value);
        }
        self.factoring.pools.insert(members, pool);
        Ok(pool)
    }
}

impl Group {
    fn values<'a>(&'a self, column: &'a Column) -> &'a [State] {
        match self {
            Self::Block(block) => &column.values[block.clone()],
            Self::Values(values) => values,
        }
    }
}

/// Cuts a range into the fewest blocks whose lengths are powers of two and divide their starts.
fn aligned_blocks(Range { mut start, end }: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let length = 1 << (end - start).checked_ilog2()?.min(start.trailing_zeros());
        start += length;
        Some(start - length..start)
    })
}
