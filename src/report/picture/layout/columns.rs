//! Where each slot stands in its row, and where each line meets its box: lines are as upright as
//! the order allows.

use rustc_hash::FxHashMap;

use super::grid::{Grid, Segment, SlotId};
use super::parts::{BoxId, GAP, Link, LinkId, Size};
use super::simplex::{Constraint, Ties, solve};
use crate::id::{Id, IdVec};
use crate::{Budget, Limit};

/// The room for each line on the side of a box: enough for an arrowhead, or for a number.
const PORT: f64 = 13.0;
/// Lines keep this far from the corners of a box, which are round.
const CORNER: f64 = 2.0;
/// The least room between a line that passes and its neighbour.
const LANE: f64 = 13.0;
/// A bend in the middle of a long line is worse than one at its end.
const STRAIGHTNESS: i64 = 2;
/// Neighbours in a row pull together a little, or straight lines would spread the drawing out.
const COHESION: i64 = 1;
/// Over more rows than this, upright lines can add up to a long staircase. The whole is then
/// squeezed, harder than any link resists.
const MANY_ROWS: usize = 16;
const SQUEEZE: i64 = 20;

pub(super) struct Columns {
    pub centres: IdVec<SlotId, f64>,
    pub widths: IdVec<SlotId, f64>,
    ports: FxHashMap<(SlotId, LinkId), f64>,
}

impl Columns {
    pub(super) fn new(
        grid: &Grid,
        sizes: &IdVec<BoxId, Size>,
        links: &IdVec<LinkId, Link>,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (mut widths, mut ports) = (IdVec::filled(grid.slots.len(), 0.0), FxHashMap::default());
        for (id, size) in grid.slots.ids().zip(sizes.as_slice()) {
            let sides = [&grid.slots[id].up, &grid.slots[id].down];
            let lines = sides[0].len().max(sides[1].len());
            widths[id] = size.width.max(PORT * lines as f64 + 2.0 * CORNER);
            for side in sides {
                let mut side: Vec<&Segment> = side.iter().collect();
                side.sort_by_key(|segment| (grid.position(segment), segment.link));
                let pitch = ((widths[id] - 2.0 * CORNER) / side.len() as f64).min(1.5 * PORT);
                for (nth, segment) in side.iter().enumerate() {
                    let offset = pitch * (nth as f64 - (side.len() - 1) as f64 / 2.0);
                    ports.insert((id, segment.link), offset.round());
                }
            }
        }
        let mut columns = Self { centres: IdVec::filled(grid.slots.len(), 0.0), widths, ports };
        let (points, constraints) = columns.constraints(grid, links);
        let found = solve(points, &constraints, Ties::Centre, budget)?;
        let centre = |id: SlotId| found[id.index()] as f64;
        let lefts = grid.slots.ids().map(|id| centre(id) - columns.widths[id] / 2.0);
        let left = lefts.fold(f64::INFINITY, f64::min).floor();
        columns.centres = grid.slots.ids().map(|id| centre(id) - left).collect();
        Ok(columns)
    }

    /// Each segment gets a point to the left of both its ends. Pulling it right pulls them in line.
    fn constraints(&self, grid: &Grid, links: &IdVec<LinkId, Link>) -> (usize, Vec<Constraint>) {
        let (mut points, mut constraints) = (grid.slots.len(), Vec::new());
        let is_box = |id: SlotId| self.widths[id] > 0.0;
        for pair in grid.rows.iter().flat_map(|row| row.windows(2)) {
            let room = if is_box(pair[0]) && is_box(pair[1]) { GAP } else { LANE };
            let least = ((self.widths[pair[0]] + self.widths[pair[1]]) / 2.0 + room).ceil() as i64;
            let (low, high) = (pair[0].index(), pair[1].index());
            constraints.push(Constraint { low, high, least, weight: COHESION });
        }
        for (link, chain) in grid.chains.iter() {
            for ends in chain.windows(2) {
                let is_inner = !is_box(ends[0]) && !is_box(ends[1]);
                let weight = links[link].weight * if is_inner { STRAIGHTNESS } else { 1 };
                constraints.extend(ends.iter().map(|&end| {
                    let least = -self.port(end, link) as i64;
                    Constraint { low: points, high: end.index(), least, weight }
                }));
                points += 1;
            }
        }
        if grid.rows.len() > MANY_ROWS {
            let (left, right) = (points, points + 1);
            constraints.push(Constraint { low: left, high: right, least: 0, weight: SQUEEZE });
            for id in grid.rows.iter().flat_map(|row| row.first().into_iter().chain(row.last())) {
                let (slot, least) = (id.index(), (self.widths[*id] / 2.0) as i64);
                constraints.push(Constraint { low: left, high: slot, least, weight: 0 });
                constraints.push(Constraint { low: slot, high: right, least, weight: 0 });
            }
            points += 2;
        }
        (points, constraints)
    }

    fn port(&self, slot: SlotId, link: LinkId) -> f64 {
        self.ports.get(&(slot, link)).copied().unwrap_or(0.0)
    }

    /// Where a link meets one of its slots.
    pub(super) fn x(&self, slot: SlotId, link: LinkId) -> f64 {
        self.centres[slot] + self.port(slot, link)
    }

    pub(super) fn width(&self) -> f64 {
        self.centres.iter().map(|(id, centre)| centre + self.widths[id] / 2.0).fold(0.0, f64::max)
    }
}
