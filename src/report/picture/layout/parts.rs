//! What a layout is given, and what it gives back. Lengths are in pixels, and y grows downwards.

use crate::id::{IdVec, id};

/// The least room between two boxes of a row.
pub(super) const GAP: f64 = 20.0;

id! {
    pub(in crate::report::picture) BoxId
}

id! {
    pub(in crate::report::picture) LinkId
}

pub(crate) type Point = (f64, f64);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub width: f64,
    pub height: f64,
}

/// A line between two different boxes. It points upwards unless earlier links forbid that.
#[derive(Clone, Copy, Debug)]
pub(in crate::report::picture) struct Link {
    pub from: BoxId,
    pub to: BoxId,
    /// How much it matters that the line is short and straight.
    pub weight: i64,
    /// Lines with a number enter their box in that order, where this costs no crossing.
    pub number: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub centre: Point,
    /// It is wider than was asked for if its lines need the room.
    pub size: Size,
}

/// A first point, and then three for each cubic curve. Both ends are vertical.
pub(in crate::report::picture) type Route = Vec<Point>;

#[derive(Default)]
pub(in crate::report::picture) struct Layout {
    pub places: IdVec<BoxId, Place>,
    pub routes: IdVec<LinkId, Route>,
    pub size: Size,
}
