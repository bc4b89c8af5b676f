//! The automaton of a completion as the paper shows it: states ⟨q,p⟩, and transitions of five sorts.
//!
//! The engine stores more than that, to be quick. [`Names`] leaves the rest out, and gives each
//! state the name that can be typed back, such as `⟨q3,p_red⟩`.

mod engine;
mod names;
mod transitions;
mod unfactored;

pub(crate) use self::engine::{Checkpoint, Engine, EquationName, NamedEquation, Version};
pub(crate) use self::names::{Names, POOL};
pub(crate) use self::transitions::{Entry, Sort, Stored};
