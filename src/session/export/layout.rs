//! A layered drawing: boxes in rows from the bottom up, and edges routed between the boxes.

use crate::id::{Id, IdVec, id};

pub(super) const ROW: f64 = 58.0;
const GAP: f64 = 18.0;
/// The room that an edge takes where it passes through a row.
const PASSAGE: f64 = 2.0;
const SWEEPS: usize = 24;

id! {
    pub(super) BoxId
}

pub(super) type Point = (f64, f64);

pub(super) struct Layout {
    pub centres: IdVec<BoxId, Point>,
    /// For each edge, the centres that it goes through, from its source to its target.
    pub routes: Vec<Vec<Point>>,
    pub size: Point,
}

#[derive(Clone, Default)]
struct Item {
    width: f64,
    row: usize,
    x: f64,
    neighbours: Vec<BoxId>,
}

/// Earlier edges are the likelier to point upwards.
pub(super) fn layout(widths: &IdVec<BoxId, f64>, edges: &[(BoxId, BoxId)]) -> Layout {
    let rows = rows(widths.len(), edges);
    let mut items: IdVec<BoxId, _> = widths
        .iter()
        .map(|(id, &width)| Item { width, row: rows[id], ..Item::default() })
        .collect();
    let mut chains = Vec::new();
    for &(from, to) in edges {
        let mut between: Vec<_> =
            (rows[from].min(rows[to]) + 1..rows[from].max(rows[to])).collect();
        if rows[from] > rows[to] {
            between.reverse();
        }
        let passages = between
            .into_iter()
            .map(|row| items.push(Item { width: PASSAGE, row, ..Item::default() }));
        let chain: Vec<_> = [from].into_iter().chain(passages).chain([to]).collect();
        for link in chain.windows(2) {
            items[link[0]].neighbours.push(link[1]);
            items[link[1]].neighbours.push(link[0]);
        }
        chains.push(chain);
    }
    let mut by_row = vec![Vec::new(); rows.as_slice().iter().max().map_or(0, |top| top + 1)];
    items.iter().for_each(|(id, item)| by_row[item.row].push(id));
    for sweep in 0..SWEEPS {
        for nth in 0..by_row.len() {
            let row = if sweep % 2 == 0 { by_row.len() - 1 - nth } else { nth };
            // At first a row follows only the one before it, which untangles; then both, which balances.
            let follows = |other: usize| sweep >= SWEEPS / 2 || (other > row) == (sweep % 2 == 0);
            place(&mut by_row[row], &mut items, follows);
        }
    }
    let left =
        items.as_slice().iter().map(|item| item.x - item.width / 2.0).fold(f64::INFINITY, f64::min);
    let width =
        items.as_slice().iter().map(|item| item.x + item.width / 2.0 - left).fold(0.0, f64::max);
    let centre =
        |id: BoxId| (items[id].x - left, ROW * (by_row.len() - items[id].row) as f64 - ROW / 2.0);
    Layout {
        centres: widths.ids().map(centre).collect(),
        routes: chains.into_iter().map(|chain| chain.into_iter().map(centre).collect()).collect(),
        size: (width, ROW * by_row.len() as f64),
    }
}

/// Longest paths, over the edges that close no cycle.
fn rows(boxes: usize, edges: &[(BoxId, BoxId)]) -> IdVec<BoxId, usize> {
    let mut above: IdVec<BoxId, Vec<BoxId>> = IdVec::filled(boxes, Vec::new());
    for &(from, to) in edges {
        let (mut seen, mut pending) = (IdVec::filled(boxes, false), vec![to]);
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut seen[next], true) {
                pending.extend(&above[next]);
            }
        }
        match seen[from] {
            false => above[from].push(to),
            true if from != to => above[to].push(from),
            true => {}
        }
    }
    let mut rows = IdVec::filled(boxes, 0);
    for _ in 0..boxes {
        above.iter().for_each(|(low, highs)| {
            highs.iter().for_each(|&high| rows[high] = usize::max(rows[high], rows[low] + 1))
        });
    }
    // Draw each box up to those that it feeds, so that constants do not all lie in the last row.
    let mut order: Vec<BoxId> = (0..boxes).map(BoxId::new).collect();
    order.sort_by_key(|&id| std::cmp::Reverse(rows[id]));
    for id in order {
        rows[id] = above[id].iter().map(|&high| rows[high] - 1).min().unwrap_or(rows[id]);
    }
    rows
}

/// Puts each box of a row as near to the mean of its neighbours as the others allow.
fn place(row: &mut [BoxId], items: &mut IdVec<BoxId, Item>, follows: impl Fn(usize) -> bool) {
    for &id in row.iter() {
        let near: Vec<_> = items[id]
            .neighbours
            .iter()
            .map(|&other| &items[other])
            .filter(|other| follows(other.row))
            .map(|other| other.x)
            .collect();
        if !near.is_empty() {
            items[id].x = near.iter().sum::<f64>() / near.len() as f64;
        }
    }
    row.sort_by(|&a, &b| items[a].x.total_cmp(&items[b].x));
    // Boxes that would overlap form a block, which is centred on what its members want.
    let (mut blocks, mut offsets, mut end) = (Vec::<(f64, usize)>::new(), Vec::new(), 0.0);
    for &id in row.iter() {
        offsets.push(end + items[id].width / 2.0);
        let mut block = (items[id].x - end - items[id].width / 2.0, 1);
        end += items[id].width + GAP;
        while let Some((shift, count)) = blocks.pop_if(|(shift, _)| *shift > block.0) {
            block = (
                (shift * count as f64 + block.0 * block.1 as f64) / (count + block.1) as f64,
                count + block.1,
            );
        }
        blocks.push(block);
    }
    let shifts = blocks.into_iter().flat_map(|(shift, count)| std::iter::repeat_n(shift, count));
    row.iter()
        .zip(offsets)
        .zip(shifts)
        .for_each(|((&id, offset), shift)| items[id].x = offset + shift);
}
