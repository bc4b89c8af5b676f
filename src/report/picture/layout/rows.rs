//! The row of each box, counted from the top: links are short, and no row is too wide.

use super::parts::{BoxId, GAP, Link, LinkId, Size};
use super::simplex::{Constraint, Ties, solve};
use crate::id::{Id, IdVec};
use crate::{Budget, Limit};

/// The boxes of a row may always fill this much, which fits a page.
const WIDE_ENOUGH: f64 = 760.0;
/// About the height of a row with its lines. A row of `√(length × this)` gives a square.
const PITCH: f64 = 60.0;

pub(super) fn rows(
    sizes: &IdVec<BoxId, Size>,
    links: &IdVec<LinkId, Link>,
    budget: &mut Budget,
) -> Result<IdVec<BoxId, usize>, Limit> {
    let constraints = without_cycles(sizes.len(), links);
    let positions = solve(sizes.len(), &constraints, Ties::Leave, budget)?;
    let top = positions.iter().copied().max().unwrap_or(0);
    let mut rows = Vec::from_iter(positions.iter().map(|&position| (top - position) as usize));
    narrow(&mut rows, sizes.as_slice(), &constraints);
    Ok(rows.into())
}

/// Turns round each link that would close a cycle.
fn without_cycles(boxes: usize, links: &IdVec<LinkId, Link>) -> Vec<Constraint> {
    let mut above = vec![Vec::new(); boxes];
    let constraint = |link: &Link| {
        let (from, to) = (link.from.index(), link.to.index());
        let (mut seen, mut pending) = (vec![false; boxes], vec![to]);
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut seen[next], true) {
                pending.extend(&above[next]);
            }
        }
        let (low, high) = if seen[from] { (to, from) } else { (from, to) };
        above[low].push(high);
        Constraint { low, high, least: 1, weight: link.weight }
    };
    links.as_slice().iter().map(constraint).collect()
}

/// Moves what does not fit in a row to the next, with all that must stay below it.
fn narrow(rows: &mut [usize], sizes: &[Size], constraints: &[Constraint]) {
    let length: f64 = sizes.iter().map(|size| size.width + GAP).sum();
    let widest = WIDE_ENOUGH.max((length * PITCH).sqrt());
    for row in 0..sizes.len() {
        let mut members = Vec::from_iter((0..rows.len()).filter(|&id| rows[id] == row));
        // Those stay whose move would stretch the heaviest link.
        members.sort_by_cached_key(|&id| {
            let above = constraints.iter().filter(|it| it.low == id);
            std::cmp::Reverse(above.map(|it| it.weight).max())
        });
        let (mut filled, mut moved) = (0.0, Vec::new());
        for id in members {
            if filled > 0.0 && filled + sizes[id].width > widest {
                moved.push((id, row + 1));
            } else {
                filled += sizes[id].width + GAP;
            }
        }
        while let Some((id, row)) = moved.pop() {
            if rows[id] < row {
                rows[id] = row;
                let below = constraints.iter().filter(|it| it.high == id);
                moved.extend(below.map(|it| (it.low, row + 1)));
            }
        }
    }
}
