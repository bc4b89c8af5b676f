//! A completion, with all that it takes to speak of it: its problem, and its equations by name.

use std::fmt;

use crate::analysis::Problem;
use crate::completion::{Completion, EquationId};
use crate::id::IdVec;
use crate::term::Approximation;

/// The name `e1`, `e2`, … of an equation in its set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EquationName(pub usize);

impl fmt::Display for EquationName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "e{}", self.0)
    }
}

pub(crate) type NamedEquation = (EquationName, Approximation);

/// Which change of which cell last affected the automaton. Equal versions mean equal automata.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version(pub usize, pub usize);

/// The session shares its engine with answers, which can so name states without copying them.
#[derive(Clone)]
pub(crate) struct Engine {
    pub problem: Problem,
    pub completion: Completion,
    pub equations: IdVec<EquationId, NamedEquation>,
    /// Each checkpoint of the completion has an entry here, oldest first.
    pub checkpoints: Vec<Checkpoint>,
}

/// Where an engine stood.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    pub version: Version,
    /// The number of equations at that time. Rolling back drops the later ones.
    pub equations: usize,
    /// The step that had just ended, unless the next was under way.
    pub step: Option<usize>,
}

impl Engine {
    pub(crate) fn new(
        problem: Problem,
        completion: Completion,
        equations: IdVec<EquationId, NamedEquation>,
    ) -> Self {
        Self { problem, completion, equations, checkpoints: Vec::new() }
    }

    pub(crate) fn equation_named(&self, name: EquationName) -> Option<EquationId> {
        self.equations.iter().find(|(_, (other, _))| *other == name).map(|(id, _)| id)
    }
}
