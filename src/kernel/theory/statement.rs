//! Lemmas and their proofs.

use std::sync::Arc;

use super::classes::Classes;
use super::linear::Linear;
use crate::automaton::Automaton;
use crate::id::Id;
use crate::term::{TermId, Terms, Unifier, VariableId};

/// What can be said of some things: terms in a lemma, and nodes in a goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom<T> {
    Equal(T, T),
    /// It is no raised exception.
    Returns(T),
    AtLeastZero(Linear<T>),
    Zero(Linear<T>),
    /// It is a value of one of these classes.
    In(T, Classes),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal<T = TermId> {
    pub atom: Atom<T>,
    pub holds: bool,
}

impl<T: Copy + Ord> Literal<T> {
    pub(crate) fn new(atom: Atom<T>) -> Self {
        Self { atom, holds: true }
    }

    pub(crate) fn negated(self) -> Self {
        Self { holds: !self.holds, ..self }
    }

    /// Whether it says no more than that its calls return.
    pub(crate) fn is_trivial(&self) -> bool {
        matches!(self.atom, Atom::Equal(one, other) if one == other && self.holds)
    }

    pub(crate) fn parts(&self) -> Vec<T> {
        match &self.atom {
            Atom::Equal(one, other) => vec![*one, *other],
            Atom::Returns(it) | Atom::In(it, _) => vec![*it],
            Atom::AtLeastZero(sum) | Atom::Zero(sum) => sum.terms.iter().map(|it| it.0).collect(),
        }
    }

    /// The same of other things. A sum may then name one of them twice.
    pub(crate) fn map<U>(&self, mut image: impl FnMut(T) -> U) -> Literal<U> {
        let mut sum = |it: &Linear<T>| Linear {
            terms: it.terms.iter().map(|&(part, times)| (image(part), times)).collect(),
            constant: it.constant,
        };
        let atom = match &self.atom {
            Atom::AtLeastZero(it) => Atom::AtLeastZero(sum(it)),
            Atom::Zero(it) => Atom::Zero(sum(it)),
            Atom::Equal(one, other) => Atom::Equal(image(*one), image(*other)),
            Atom::Returns(it) => Atom::Returns(image(*it)),
            Atom::In(it, set) => Atom::In(image(*it), *set),
        };
        Literal { atom, holds: self.holds }
    }
}

/// For all values of its variables, which are numbered from zero: if all its calls return and the
/// premises hold, then so do the conclusions. With no conclusions, the premises never all hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Statement {
    pub premises: Vec<Literal>,
    pub conclusions: Vec<Literal>,
}

impl Statement {
    pub(crate) fn parts(&self) -> impl Iterator<Item = TermId> {
        self.premises.iter().chain(&self.conclusions).flat_map(Literal::parts)
    }

    /// One more than the highest number of a variable.
    pub(crate) fn width(&self, terms: &Terms) -> usize {
        terms.variables(self.parts()).into_iter().map(|it| it.index() + 1).max().unwrap_or(0)
    }

    /// The same with its variables numbered from zero, in the order of their occurrence.
    pub(crate) fn numbered(&self, terms: &mut Terms) -> Self {
        let variables = terms.variables(self.parts()).into_iter().enumerate();
        let numbers = Unifier::from_iter(
            variables.map(|(nth, old)| (old, terms.variable(VariableId::new(nth)))),
        );
        self.map(|part| terms.under(part, &numbers))
    }

    pub(crate) fn map(&self, mut image: impl FnMut(TermId) -> TermId) -> Self {
        let [premises, conclusions] = [&self.premises, &self.conclusions]
            .map(|all| all.iter().map(|it| it.map(&mut image)).collect());
        Self { premises, conclusions }
    }
}

/// What must be smaller where a lemma is used before it is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    None,
    /// The value of this variable: it must be a proper part of what it was.
    Size(TermId),
    /// The evaluation of this call: it must be one that the evaluation made.
    Call(TermId),
}

/// Each step takes the last goal that is left, and leaves its cases, the first of them last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// The ways in which the call at this place in the goal can return.
    Cases(usize),
    /// The lemma at this place, with the node for each of its variables. A premise fails, or else the
    /// conclusions hold.
    Use(usize, Vec<usize>),
    /// One of the conclusions that are to be proved fails.
    Conclude,
    /// The value at this node has one of some classes, or else none of them.
    Classes(usize, Classes),
}

impl Step {
    /// The places of the lemmas that some steps use, in order.
    pub(crate) fn used(steps: &[Self]) -> Vec<usize> {
        let used = steps
            .iter()
            .filter_map(|it| if let Self::Use(place, _) = it { Some(*place) } else { None });
        Vec::from_iter(std::collections::BTreeSet::from_iter(used))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Lemma {
    pub statement: Statement,
    pub measure: Measure,
    /// Whether it is proved together with the lemma before it, so that each may use the other.
    pub is_joined: bool,
    pub steps: Vec<Step>,
}

impl Lemma {
    /// A statement with no proof yet.
    pub(crate) fn new(statement: Statement) -> Self {
        Self { statement, measure: Measure::None, is_joined: false, steps: Vec::new() }
    }
}

/// Lemmas, and the steps by which they rule out a set of values.
#[derive(Debug)]
pub(crate) struct Theory {
    pub target: Arc<Automaton>,
    /// Its states are the classes of values.
    pub classes: Arc<Automaton>,
    pub terms: Terms,
    /// The claims of the user. They are not assumed, but their calls count as part of the program.
    pub given: Vec<Statement>,
    pub lemmas: Vec<Lemma>,
    pub steps: Vec<Step>,
}
