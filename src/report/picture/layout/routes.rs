//! The height of each row, and the curves between rows.
//!
//! A line is straight within a row and bends only between rows, so it never runs through a box. A
//! drawing that is tall and thin winds like a snake: it is cut into bands that stand side by side,
//! every other one turned upside down, and lines make a U-turn from one to the next.

use super::columns::Columns;
use super::grid::{Grid, SlotId};
use super::parts::{BoxId, Layout, LinkId, Place, Point, Route, Size};
use crate::id::{Id, IdVec};

/// The height of a row: a box, and room for the numbers and arrowheads on it.
const ROW: f64 = 34.0;
/// The room between rows grows with the sideways run of its lines, so that they do not lie flat.
const LEAST_GAP: f64 = 6.0;
const MOST_GAP: f64 = 56.0;
const SLOPE: f64 = 0.2;
/// A drawing may always be this tall, which fits a page.
const TALL_ENOUGH: f64 = 900.0;
/// A taller one winds if it is more than this many times as tall as wide.
const THINNEST: f64 = 2.5;
const BETWEEN_BANDS: f64 = 36.0;
/// How far a U-turn reaches, as a part of its width.
const TURN: f64 = 0.22;

struct Sheet {
    /// The middle of each row, before winding.
    middles: Vec<f64>,
    band_width: f64,
    band_rows: usize,
}

pub(super) fn draw(grid: &Grid, columns: &Columns, sizes: &IdVec<BoxId, Size>) -> Layout {
    let sheet = Sheet::new(grid, columns);
    let place = |(id, size): (BoxId, &Size)| {
        let slot = SlotId::new(id.index());
        let centre = sheet.point(columns.centres[slot], grid.slots[slot].row, 0.0);
        Place { centre, size: Size { width: columns.widths[slot], height: size.height } }
    };
    let route = |(link, chain): (LinkId, &Vec<SlotId>)| {
        let stops =
            Vec::from_iter(chain.iter().map(|&id| (columns.x(id, link), grid.slots[id].row)));
        let height = |slot: SlotId| sizes.as_slice()[slot.index()].height;
        sheet.route(&stops, height(chain[0]), height(chain[chain.len() - 1]))
    };
    let mut layout = Layout {
        places: sizes.iter().map(place).collect(),
        routes: grid.chains.iter().map(route).collect(),
        size: Size::default(),
    };
    fit(&mut layout);
    layout
}

/// Moves a drawing to the origin, and measures it.
fn fit(layout: &mut Layout) {
    let corners = layout.places.as_slice().iter().flat_map(|&Place { centre: (x, y), size }| {
        [-0.5, 0.5].map(|side| (x + side * size.width, y + side * size.height))
    });
    // A curve reaches furthest at its ends or, if it is a U-turn, in its middle.
    let curves = layout.routes.as_slice().iter().flat_map(|route| route.windows(4).step_by(3));
    let reaches = curves.map(|it| (it[3].0, (it[0].1 + 3.0 * (it[1].1 + it[2].1) + it[3].1) / 8.0));
    let (mut least, mut most) = ((f64::MAX, f64::MAX), (f64::MIN, f64::MIN));
    for (x, y) in corners.chain(reaches) {
        (least, most) = ((least.0.min(x), least.1.min(y)), (most.0.max(x), most.1.max(y)));
    }
    layout.size = Size { width: most.0 - least.0, height: most.1 - least.1 };
    shift(layout, (-least.0.floor(), -least.1.floor()));
}

pub(super) fn shift(layout: &mut Layout, by: Point) {
    let moved = |(x, y): Point| (x + by.0, y + by.1);
    for id in layout.places.ids() {
        layout.places[id].centre = moved(layout.places[id].centre);
    }
    for id in layout.routes.ids() {
        layout.routes[id].iter_mut().for_each(|point| *point = moved(*point));
    }
}

impl Sheet {
    fn new(grid: &Grid, columns: &Columns) -> Self {
        let gap_below = |row: &Vec<SlotId>| {
            let runs = row.iter().flat_map(|&id| {
                let below = grid.slots[id].down.iter();
                below.map(move |it| (columns.x(id, it.link) - columns.x(it.other, it.link)).abs())
            });
            (LEAST_GAP + SLOPE * runs.fold(0.0, f64::max)).min(MOST_GAP).round()
        };
        let mut pitches = Vec::from_iter(grid.rows.iter().map(|row| ROW + gap_below(row)));
        let (width, height) = (columns.width(), pitches.iter().sum::<f64>());
        let mut band_rows = pitches.len();
        if height > TALL_ENOUGH.max(THINNEST * width) {
            let bands = (height / (width + BETWEEN_BANDS)).sqrt().round().max(2.0);
            band_rows = pitches.len().div_ceil(bands as usize);
            // Bands must line up.
            let widest = pitches.iter().copied().fold(0.0, f64::max);
            pitches.fill(widest);
        }
        let middles = pitches.iter().scan(0.0, |y, pitch| Some(std::mem::replace(y, *y + pitch)));
        Self { middles: middles.collect(), band_width: width, band_rows }
    }

    /// The point that lies `down` below the middle of a row, once the drawing is wound.
    fn point(&self, x: f64, row: usize, down: f64) -> Point {
        let (band, row) = (row / self.band_rows, row % self.band_rows);
        let left = band as f64 * (self.band_width + BETWEEN_BANDS);
        if band % 2 == 0 {
            (left + x, self.middles[row] + down)
        } else {
            (left + self.band_width - x, self.middles[self.band_rows - 1 - row] - down)
        }
    }

    /// A line through places in rows, between the sides of boxes of these heights.
    fn route(&self, stops: &[(f64, usize)], first_height: f64, last_height: f64) -> Route {
        let (first, last) = (stops[0], stops[stops.len() - 1]);
        let forwards = if first.1 < last.1 { 1.0 } else { -1.0 };
        let at = |(x, row): (f64, usize), ahead: f64| self.point(x, row, forwards * ahead);
        let mut route = vec![at(first, first_height / 2.0)];
        let straight_to = |route: &mut Route, end: Point| {
            route.extend([route[route.len() - 1], end, end]);
        };
        for pair in stops.windows(2) {
            let (from, to) = (at(pair[0], ROW / 2.0), at(pair[1], -ROW / 2.0));
            let is_turn = pair[0].1 / self.band_rows != pair[1].1 / self.band_rows;
            if !is_turn && from.0 == to.0 {
                continue;
            }
            let reach =
                if is_turn { TURN * (to.0 - from.0).abs() } else { (to.1 - from.1).abs() * 0.6 };
            straight_to(&mut route, from);
            route.extend([at(pair[0], ROW / 2.0 + reach), at(pair[1], -ROW / 2.0 - reach), to]);
        }
        straight_to(&mut route, at(last, -last_height / 2.0));
        route
    }
}
