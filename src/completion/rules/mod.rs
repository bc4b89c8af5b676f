//! The rules, prepared for completion. Nothing here depends on an automaton, or ever changes.

mod conversion;
mod extras;
mod left_sides;
mod pattern;
mod program;

pub(crate) use extras::Test;
pub(crate) use left_sides::{LeftSides, Meaning, Shape, ShapeId, Subpattern};
pub(crate) use pattern::{
    Extent, Label, Node, Pattern, Recipe, Slot, Subterm, Variables, fold_recipe, recipe,
};
pub(crate) use program::{FlatRule, Program};
