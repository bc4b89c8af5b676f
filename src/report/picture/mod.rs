//! Pictures of tree automata.
//!
//! A transition `f(p,q) → r` is drawn as a box `f`, with numbered lines from `p` and `q` and an arrow
//! to `r`. An ε-transition is one arrow. Terms are read from the bottom up.
//!
//! | Part | Its job |
//! |---|---|
//! | `graph` | what is to be drawn, as plain data |
//! | `sketch`, `irr`, `run`, `crop` | from an automaton to that: filters, highlights, and what fits |
//! | `dependencies` | the same from a dependency graph |
//! | `layout` | places for boxes, and routes for the lines between them |
//! | `scene` | the boxes and lines of one graph, or of several that are shown in turn |
//! | `look`, `shapes`, `legend` | colours, what they are drawn with, and what they mean |
//! | `svg`, `dot` | the files |

mod crop;
mod dependencies;
mod dot;
mod graph;
mod irr;
mod layout;
mod legend;
mod look;
mod run;
mod scene;
mod shapes;
mod sketch;
mod svg;

pub(crate) use crop::Room;
pub(crate) use dot::dot;
pub(crate) use graph::{Arrow, ArrowKind, Graph, Node};
pub(crate) use layout::{Place, Point};
pub(crate) use legend::{Sample, entries as legend};
pub(crate) use scene::{Line, Role, Scene, Shot};
pub(crate) use shapes::escaped;
pub(crate) use shapes::{LONGEST_LABEL, along, shortened};
pub(crate) use sketch::Sketch;
pub(crate) use svg::{film, svg};
