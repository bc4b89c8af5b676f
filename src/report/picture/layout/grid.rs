//! The order within each row, chosen so that few lines cross.
//!
//! A link that passes a row has a slot of its own there, so every segment joins two rows that are
//! neighbours. Rows are sorted by the mean position of their neighbours, and then each slot is
//! tried in every position of its row. That finds a local best, so it is done from several starts.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::parts::{BoxId, Link, LinkId};
use crate::id::{Id, IdVec, id};
use crate::{Budget, Limit};

/// What a crossing costs, where two numbered lines in the wrong order cost one.
const CROSSING: i64 = 4;
/// More sweeps than this rarely gain anything.
const SWEEPS: usize = 6;
/// The number of starts is this divided by the slots, so large drawings stay quick.
const EFFORT: usize = 1_500;
const MOST_STARTS: usize = 16;

id! {
    /// A slot is a place in a row for a box or a passing link. The first slots are the boxes.
    pub(super) SlotId
}

/// A part of a link, seen from one of its two slots.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub other: SlotId,
    pub link: LinkId,
    number: Option<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Slot {
    pub row: usize,
    pub position: usize,
    pub up: Vec<Segment>,
    pub down: Vec<Segment>,
}

pub(super) struct Grid {
    pub slots: IdVec<SlotId, Slot>,
    pub rows: Vec<Vec<SlotId>>,
    /// The slots of each link, from its source to its target.
    pub chains: IdVec<LinkId, Vec<SlotId>>,
}

impl Grid {
    pub(super) fn new(
        rows: &IdVec<BoxId, usize>,
        links: &IdVec<LinkId, Link>,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let in_row = |row| Slot { row, ..Slot::default() };
        let mut slots: IdVec<SlotId, _> = rows.as_slice().iter().copied().map(in_row).collect();
        let mut chains = IdVec::default();
        for (id, link) in links.iter() {
            let rises = rows[link.from] > rows[link.to];
            let (high, low) = if rises { (link.to, link.from) } else { (link.from, link.to) };
            let mut chain = vec![SlotId::new(high.index())];
            chain.extend((rows[high] + 1..rows[low]).map(|row| slots.push(in_row(row))));
            chain.push(SlotId::new(low.index()));
            for (nth, pair) in chain.windows(2).enumerate() {
                let number = link.number.filter(|_| rises && nth == 0);
                slots[pair[0]].down.push(Segment { other: pair[1], link: id, number });
                slots[pair[1]].up.push(Segment { other: pair[0], link: id, number });
            }
            if rises {
                chain.reverse();
            }
            chains.push(chain);
        }
        let count = rows.as_slice().iter().max().map_or(0, |last| last + 1);
        let mut grid = Self { slots, rows: vec![Vec::new(); count], chains };
        grid.untangle(budget).map(|()| grid)
    }

    /// The two links of each crossing.
    pub(super) fn crossings(&self) -> Vec<[LinkId; 2]> {
        let mut found = Vec::new();
        for (left, right) in self.rows.iter().flat_map(|row| pairs(row)) {
            for one in &self.slots[left].up {
                let crosses = |other: &&Segment| self.position(one) > self.position(other);
                let crossed = self.slots[right].up.iter().filter(crosses);
                found.extend(crossed.map(|other| [one.link, other.link]));
            }
        }
        found
    }

    pub(super) fn position(&self, segment: &Segment) -> usize {
        self.slots[segment.other].position
    }

    fn untangle(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let mut best = (i64::MAX, Vec::new());
        for start in 0..(EFFORT / self.slots.len().max(1)).clamp(1, MOST_STARTS) {
            self.begin(start);
            for sweep in 0..SWEEPS {
                budget.spend(self.rows.iter().map(|row| row.len().pow(2)).sum::<usize>() / 4)?;
                // The last sweeps only polish.
                if (1..SWEEPS - 2).contains(&sweep) {
                    self.follow_neighbours((sweep + start) % 2 == 0);
                }
                (0..self.rows.len()).for_each(|row| self.sift(row));
                let pairs = self.rows.iter().flat_map(|row| pairs(row));
                let cost = pairs.map(|(left, right)| self.cost_above(left, right)).sum();
                if cost < best.0 {
                    best = (cost, self.rows.clone());
                }
                if cost == 0 {
                    return Ok(());
                }
            }
        }
        self.rows = best.1;
        (0..self.rows.len()).for_each(|row| self.renumber(row));
        Ok(())
    }

    /// Fills the rows depth first, which draws a tree with no crossing. Later starts shuffle.
    fn begin(&mut self, start: usize) {
        let shuffle = |slots: &mut [SlotId]| {
            if start > 0 {
                slots.sort_by_key(|slot| FxBuildHasher.hash_one((slot.0, start as u32, slot.0)));
            }
        };
        let mut pending = Vec::from_iter(self.slots.ids());
        pending.sort_by_key(|&slot| std::cmp::Reverse(self.slots[slot].row));
        shuffle(&mut pending);
        self.rows.iter_mut().for_each(Vec::clear);
        let mut seen = IdVec::filled(self.slots.len(), false);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut seen[id], true) {
                let (slot, first) = (&self.slots[id], pending.len());
                self.rows[slot.row].push(id);
                pending.extend(slot.down.iter().chain(&slot.up).rev().map(|it| it.other));
                shuffle(&mut pending[first..]);
            }
        }
        (0..self.rows.len()).for_each(|row| self.renumber(row));
    }

    fn renumber(&mut self, row: usize) {
        for (position, &slot) in self.rows[row].iter().enumerate() {
            self.slots[slot].position = position;
        }
    }

    /// Sorts each row by the one before it. A slot with no neighbour there keeps its position.
    fn follow_neighbours(&mut self, downwards: bool) {
        for nth in 0..self.rows.len() {
            let row = if downwards { nth } else { self.rows.len() - 1 - nth };
            let mean = |&id: &SlotId| {
                let near = if downwards { &self.slots[id].up } else { &self.slots[id].down };
                let sum: usize = near.iter().map(|segment| self.position(segment)).sum();
                (!near.is_empty()).then(|| (sum as f64 / near.len() as f64, id))
            };
            let mut movers = Vec::from_iter(self.rows[row].iter().filter_map(mean));
            let places = Vec::from_iter(movers.iter().map(|&(_, id)| self.slots[id].position));
            movers.sort_by(|one, other| one.0.total_cmp(&other.0));
            for (place, (_, id)) in places.into_iter().zip(movers) {
                self.rows[row][place] = id;
            }
            self.renumber(row);
        }
    }

    /// Moves each slot of a row to where it costs least.
    fn sift(&mut self, row: usize) {
        let mut order = self.rows[row].clone();
        for &slot in &self.rows[row] {
            let was = order.iter().position(|&other| other == slot).unwrap_or(0);
            order.remove(was);
            let (mut cost, mut best) = (0, (0, was != 0, 0));
            for (passed, &other) in order.iter().enumerate() {
                cost += self.cost(other, slot) - self.cost(slot, other);
                best = best.min((cost, was != passed + 1, passed + 1));
            }
            order.insert(best.2, slot);
        }
        self.rows[row] = order;
        self.renumber(row);
    }

    /// What the segments of two slots of a row cost, if they stand in this order.
    fn cost(&self, left: SlotId, right: SlotId) -> i64 {
        self.cost_above(left, right) + self.tangle(&self.slots[left].down, &self.slots[right].down)
    }

    fn cost_above(&self, left: SlotId, right: SlotId) -> i64 {
        let (left, right) = (&self.slots[left].up, &self.slots[right].up);
        let mut cost = self.tangle(left, right);
        for one in left.iter().filter(|one| one.number.is_some()) {
            let is_earlier = |it: &&Segment| it.number.is_some() && it.number < one.number;
            cost +=
                right.iter().filter(|it| it.other == one.other).filter(is_earlier).count() as i64;
        }
        cost
    }

    fn tangle(&self, left: &[Segment], right: &[Segment]) -> i64 {
        let crossed =
            |one| right.iter().filter(|it| self.position(one) > self.position(it)).count();
        CROSSING * left.iter().map(crossed).sum::<usize>() as i64
    }
}

/// Each slot of a row, with each that stands to its right.
fn pairs(row: &[SlotId]) -> impl Iterator<Item = (SlotId, SlotId)> {
    (0..row.len()).flat_map(move |at| row[at + 1..].iter().map(move |&right| (row[at], right)))
}
