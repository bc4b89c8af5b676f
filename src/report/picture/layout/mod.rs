//! A layered drawing of boxes and links, in Sugiyama's manner.
//!
//! Each connected piece gets its `rows`, an order within them (`grid`), its `columns` and then its
//! `routes`. The pieces are packed on shelves. Crossings are known once the order is, so a caller
//! can look at a [`Plan`], change its links and plan again, before it pays for the rest.

mod columns;
mod grid;
mod parts;
mod routes;
mod rows;
mod simplex;

use self::columns::Columns;
use self::grid::Grid;
pub(super) use self::parts::{BoxId, Layout, Link, LinkId, Size};
pub(crate) use self::parts::{Place, Point};
use crate::id::IdVec;
use crate::{Budget, Limit};

const BETWEEN_PIECES: f64 = 32.0;
/// Shelves are as long as gives the whole this ratio of width to height, and never very short.
const SHAPE: f64 = 1.5;
const SHORTEST_SHELF: f64 = 560.0;

/// A connected part, with ids of its own.
#[derive(Default)]
struct Piece {
    sizes: IdVec<BoxId, Size>,
    links: IdVec<LinkId, Link>,
    outer_boxes: IdVec<BoxId, BoxId>,
    outer_links: IdVec<LinkId, LinkId>,
}

/// The rows of a drawing, and the order in each.
pub(super) struct Plan {
    pieces: Vec<(Piece, Grid)>,
    boxes: usize,
    links: usize,
}

impl Plan {
    pub(super) fn new(
        sizes: &IdVec<BoxId, Size>,
        links: &IdVec<LinkId, Link>,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let mut planned = Vec::new();
        for piece in pieces(sizes, links) {
            let rows = rows::rows(&piece.sizes, &piece.links, budget)?;
            let grid = Grid::new(&rows, &piece.links, budget)?;
            planned.push((piece, grid));
        }
        Ok(Self { pieces: planned, boxes: sizes.len(), links: links.len() })
    }

    /// The two links of each crossing.
    pub(super) fn crossings(&self) -> Vec<[LinkId; 2]> {
        let crossings = self.pieces.iter().flat_map(|(piece, grid)| {
            grid.crossings().into_iter().map(|pair| pair.map(|link| piece.outer_links[link]))
        });
        crossings.collect()
    }

    /// How many rows each link passes between its ends.
    pub(super) fn lengths(&self) -> IdVec<LinkId, usize> {
        let mut lengths = IdVec::filled(self.links, 0);
        for (piece, grid) in &self.pieces {
            for (link, chain) in grid.chains.iter() {
                lengths[piece.outer_links[link]] = chain.len() - 2;
            }
        }
        lengths
    }

    pub(super) fn finish(&self, budget: &mut Budget) -> Result<Layout, Limit> {
        let mut drawn = Vec::new();
        for (piece, grid) in &self.pieces {
            let columns = Columns::new(grid, &piece.sizes, &piece.links, budget)?;
            drawn.push((piece, routes::draw(grid, &columns, &piece.sizes)));
        }
        drawn.sort_by(|(_, one), (_, other)| other.size.height.total_cmp(&one.size.height));
        let room = |size: Size| (size.width + BETWEEN_PIECES) * (size.height + BETWEEN_PIECES);
        let area: f64 = drawn.iter().map(|(_, layout)| room(layout.size)).sum();
        let shelf = SHORTEST_SHELF.max((SHAPE * area).sqrt());
        let mut whole = Layout {
            places: IdVec::filled(self.boxes, Place::default()),
            routes: IdVec::filled(self.links, Vec::new()),
            size: Size::default(),
        };
        // Low pieces are stacked beside a tall one. A stack begins at `x`, and is filled down to `y`.
        let (mut shelf_top, mut stack_end, mut x, mut y) = (0.0, 0.0, 0.0, 0.0);
        for (piece, mut layout) in drawn {
            if y + layout.size.height > whole.size.height {
                (x, y) = (stack_end, shelf_top);
            }
            if x > 0.0 && x + layout.size.width > shelf.max(whole.size.width) {
                shelf_top = whole.size.height + BETWEEN_PIECES;
                (stack_end, x, y) = (0.0, 0.0, shelf_top);
            }
            routes::shift(&mut layout, (x, y));
            for (id, &outer) in piece.outer_boxes.iter() {
                whole.places[outer] = layout.places[id];
            }
            for (id, &outer) in piece.outer_links.iter() {
                whole.routes[outer] = std::mem::take(&mut layout.routes[id]);
            }
            whole.size.width = whole.size.width.max(x + layout.size.width).ceil();
            whole.size.height = whole.size.height.max(y + layout.size.height).ceil();
            stack_end = f64::max(stack_end, x + layout.size.width.ceil() + BETWEEN_PIECES);
            y += layout.size.height.ceil() + BETWEEN_PIECES;
        }
        Ok(whole)
    }
}

fn pieces(sizes: &IdVec<BoxId, Size>, links: &IdVec<LinkId, Link>) -> Vec<Piece> {
    let mut neighbours: IdVec<BoxId, _> = IdVec::filled(sizes.len(), Vec::new());
    for link in links.as_slice() {
        neighbours[link.from].push(link.to);
        neighbours[link.to].push(link.from);
    }
    let (mut pieces, mut homes) = (Vec::new(), IdVec::<BoxId, _>::filled(sizes.len(), None));
    for first in sizes.ids() {
        let (mut piece, mut pending) = (Piece::default(), vec![first]);
        while let Some(id) = pending.pop() {
            if homes[id].is_none() {
                homes[id] = Some((pieces.len(), piece.sizes.push(sizes[id])));
                piece.outer_boxes.push(id);
                pending.extend(&neighbours[id]);
            }
        }
        pieces.extend((piece.sizes.len() > 0).then_some(piece));
    }
    for (id, link) in links.iter() {
        if let (Some((piece, from)), Some((_, to))) = (homes[link.from], homes[link.to]) {
            pieces[piece].links.push(Link { from, to, ..*link });
            pieces[piece].outer_links.push(id);
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::id::Id;

    fn plan(boxes: usize, ends: impl IntoIterator<Item = (usize, usize)>) -> Plan {
        let link = |(from, to)| Link {
            from: BoxId::new(from),
            to: BoxId::new(to),
            weight: 1,
            number: None,
        };
        let sizes = IdVec::filled(boxes, Size { width: 90.0, height: 22.0 });
        Plan::new(&sizes, &ends.into_iter().map(link).collect(), &mut Budget::default()).unwrap()
    }

    fn covers(place: &Place, (x, y): Point) -> bool {
        (x - place.centre.0).abs() < place.size.width / 2.0
            && (y - place.centre.1).abs() < place.size.height / 2.0
    }

    #[test]
    fn a_tree_has_no_crossing() {
        assert!(plan(15, (1..15).map(|id| (id, (id - 1) / 2))).crossings().is_empty());
        let complete = (0..3).flat_map(|low| (3..6).map(move |high| (low, high)));
        assert_eq!(plan(6, complete).crossings().len(), 9);
    }

    #[test]
    fn chains_fans_and_dust_are_no_strips() {
        let (chain, fan) = ((1..100).map(|id| (id, id - 1)), (1..50).map(|id| (id, 0)));
        for plan in [plan(100, chain), plan(50, fan), plan(60, [])] {
            let Size { width, height } = plan.finish(&mut Budget::default()).unwrap().size;
            assert!(width < 3.0 * height && height < 3.0 * width, "{width} by {height}");
        }
    }

    #[test]
    fn no_line_or_box_runs_into_a_box() {
        for seed in 0..30 {
            let mut random = fastrand::Rng::with_seed(seed);
            let boxes = random.usize(2..50);
            // Links that span little give tall drawings, which wind.
            let span = if seed % 2 == 0 { 2 } else { boxes };
            let ends = (1..boxes)
                .chain([boxes - 1, 1])
                .map(|id| (id, id - random.usize(1..=id.min(span))));
            let layout = plan(boxes, ends).finish(&mut Budget::default()).unwrap();
            let places = layout.places.as_slice();
            for (nth, place) in places.iter().enumerate() {
                assert!(places[..nth].iter().all(|other| {
                    (other.centre.0 - place.centre.0).abs() >= place.size.width
                        || (other.centre.1 - place.centre.1).abs() >= place.size.height
                }));
            }
            let curves = layout.routes.as_slice().iter().flat_map(|it| it.windows(4).step_by(3));
            for (curve, t) in curves.flat_map(|it| (1..10).map(move |t| (it, f64::from(t) / 10.0)))
            {
                let u = 1.0 - t;
                let weights = [u * u * u, 3.0 * u * u * t, 3.0 * u * t * t, t * t * t];
                let point = curve.iter().zip(weights).fold((0.0, 0.0), |sum, (point, weight)| {
                    (sum.0 + weight * point.0, sum.1 + weight * point.1)
                });
                assert!(!places.iter().any(|place| covers(place, point)), "seed {seed}");
            }
        }
    }
}
