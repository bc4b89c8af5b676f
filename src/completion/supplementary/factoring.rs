//! Supplementary transitions over pools of values, where one for each choice would be too many.
//!
//! With 100 values for each of its two arguments, the paper gives `cons(q1,q2) -> q` 10,000
//! instances. If no left side tells the values apart there, it has one here, over two pools.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::columns::{Branch, Column, Group};
use super::instances::Instances;
use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, State, States};
use crate::completion::list::List;
use crate::completion::product::{IrrState, Pools, Product};
use crate::completion::rules::{LeftSides, Meaning, Shape, ShapeId};
use crate::completion::work::Work;
use crate::term::SymbolId;
use crate::{Budget, Limit};

/// What is remembered from one factoring to the next. Each entry bears the stamp of the values
/// that it was made from, and so is not found once more have been delivered.
#[derive(Clone, Default)]
pub(super) struct Factoring {
    /// The last column of each state.
    columns: FxHashMap<State, (List<State>, Arc<Column>)>,
    /// The pool for a block of a state's column.
    blocks: FxHashMap<(State, List<State>, Range<usize>), State>,
}

impl Factoring {
    /// Splits each argument only as far as the left sides that can still match tell its values
    /// apart. All the redexes share one transition, over the whole of each argument.
    #[inline(never)]
    pub(super) fn instantiate(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        pools: &mut Pools,
        instances: &mut Instances,
        lifted: Delta,
        work: &mut Work,
    ) -> Result<(), Limit> {
        let program = Arc::clone(product.program());
        let sides = &program.sides;
        let (symbol, states) = (product[lifted].symbol(), product.current_args(lifted));
        let columns = states
            .iter()
            .map(|&state| self.column(product, state, work.budget))
            .collect::<Result<Vec<_>, _>>()?;
        let (mut has_redex, mut current) = (false, FxHashSet::default());
        let shapes = possible_shapes(sides, symbol, &columns, work.budget)?;
        let tuning = product.tuning();
        let is_wide = columns.len() >= tuning.wide && shapes.len() > tuning.many_shapes;
        let branches = |taken: &[usize], shapes: &[ShapeId], budget: &mut Budget| {
            let at = if is_wide { most_telling(sides, shapes, taken) } else { taken.len() };
            let branches = columns[at].branches(sides, at, shapes, budget)?;
            let depth = taken.len();
            Ok::<_, Limit>(branches.into_iter().map(move |branch| (depth, branch)))
        };
        // The arguments that are split so far, and the group of each argument.
        let (mut taken, mut chosen) =
            (Vec::new(), Vec::from_iter(columns.iter().map(|it| it.whole())));
        let mut pending = Vec::from_iter(branches(&[], &shapes, work.budget)?);
        while let Some((depth, Branch { position, group, shapes })) = pending.pop() {
            work.pace(product)?;
            taken.drain(depth..).for_each(|at: usize| chosen[at] = columns[at].whole());
            taken.push(position);
            chosen[position] = group;
            let is_redex = shapes.iter().map(|&shape| sides.shape(shape)).any(|shape| {
                matches!(shape.meaning, Meaning::Rule { is_sure: true, .. })
                    && open_demands(shape, &taken).next().is_none()
            });
            if is_redex {
                has_redex = true;
            } else if taken.len() < columns.len() && !(is_wide && shapes.is_empty()) {
                pending.extend(branches(&taken, &shapes, work.budget)?);
            } else {
                // Any one choice from the groups fits the same shapes as all the others.
                let sample =
                    chosen.iter().zip(&columns).map(|(group, column)| column.values(group)[0]);
                let (p, maybe_redex) = match shapes.is_empty() {
                    true => (IrrState::other(), false),
                    false => product.classify(symbol, &States::from_iter(sample), work.budget)?,
                };
                let args =
                    self.pools_of(product, pools, &chosen, &states, &columns, work.budget)?;
                current.insert(instances.add_value(
                    product,
                    agenda,
                    lifted,
                    &args,
                    (p, maybe_redex),
                ));
                has_redex |= maybe_redex;
            }
        }
        if has_redex {
            let whole: Vec<_> = columns.iter().map(|column| column.whole()).collect();
            let args = self.pools_of(product, pools, &whole, &states, &columns, work.budget)?;
            current.insert(instances.add_call(product, agenda, lifted, &args));
        }
        instances.keep_only(product, lifted, &current);
        Ok(())
    }

    fn column(
        &mut self,
        product: &Product,
        state: State,
        budget: &mut Budget,
    ) -> Result<Arc<Column>, Limit> {
        let stamp = product.delivered(state);
        if let Some((_, column)) = self.columns.get(&state).filter(|(known, _)| *known == stamp) {
            return Ok(Arc::clone(column));
        }
        let column = Arc::new(Column::new(product, state, budget)?);
        self.columns.insert(state, (stamp, Arc::clone(&column)));
        Ok(column)
    }

    /// The state that stands for the chosen group of each argument.
    fn pools_of(
        &mut self,
        product: &mut Product,
        pools: &mut Pools,
        groups: &[Group],
        states: &[State],
        columns: &[Arc<Column>],
        budget: &mut Budget,
    ) -> Result<States, Limit> {
        let mut args = States::new();
        for ((group, &state), column) in groups.iter().zip(states).zip(columns) {
            let block = match group {
                Group::Block(block) if block.len() > 1 => {
                    Some((state, product.delivered(state), block.clone()))
                }
                _ => None,
            };
            if let Some(&pool) = block.as_ref().and_then(|block| self.blocks.get(block)) {
                args.push(pool);
                continue;
            }
            let pool = pools.pool(product, column.values(group), budget)?;
            self.blocks.extend(block.map(|block| (block, pool)));
            args.push(pool);
        }
        Ok(args)
    }
}

/// The arguments that are not yet split, and of which a shape asks something.
fn open_demands(shape: &Shape, taken: &[usize]) -> impl Iterator<Item = usize> {
    (0..shape.args.len()).filter(|at| shape.args[*at].is_some() && !taken.contains(at))
}

/// The argument that is asked about by the shapes that are nearest to being met.
fn most_telling(sides: &LeftSides, shapes: &[ShapeId], taken: &[usize]) -> usize {
    let mut weights = SmallVec::<[u64; 16]>::new();
    for shape in shapes.iter().map(|&shape| sides.shape(shape)) {
        weights.resize(shape.args.len(), 0);
        let weight = 1 << (2 * 16_usize.saturating_sub(open_demands(shape, taken).count()));
        open_demands(shape, taken).for_each(|at| weights[at] += weight);
    }
    let open = (0..weights.len()).rev().filter(|at| !taken.contains(at));
    open.max_by_key(|&at| weights[at]).unwrap_or(0)
}

/// The shapes of a symbol whose every demand some value meets.
fn possible_shapes(
    sides: &LeftSides,
    symbol: SymbolId,
    columns: &[Arc<Column>],
    budget: &mut Budget,
) -> Result<Vec<ShapeId>, Limit> {
    let narrowest = (0..columns.len()).min_by_key(|&at| columns[at].fitted().len()).unwrap_or(0);
    let shapes = sides.shapes_fitting(symbol, narrowest, columns[narrowest].fitted());
    budget.spend(shapes.len() / 8)?;
    let can_fit = |&shape: &ShapeId| {
        let mut demands = sides.shape(shape).args.iter().zip(columns);
        demands.all(|(demand, column)| demand.is_none_or(|wanted| column.has_fitting(wanted)))
    };
    Ok(shapes.into_iter().filter(can_fit).collect())
}
