//! Regular expressions over the elements of a list, kept simple as they are built.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automaton::{Grammar, Nonterminal};

/// An expression for a larger automaton would be too long to read.
pub(super) const MOST_LIST_STATES: usize = 24;
/// Expressions with more elements than this are given up, so recursion over them is shallow.
const MOST_ELEMENTS: usize = 40;
/// With more states than this, other orders of elimination take too long to try.
const MOST_REORDERED: usize = 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Regex {
    Element(Nonterminal),
    /// With no parts, the empty sequence.
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Star(Box<Regex>),
    Plus(Box<Regex>),
    Optional(Box<Regex>),
}

use Regex::{Choice, Element, Optional, Plus, Sequence, Star};

impl Regex {
    pub(super) fn nothing() -> Self {
        Sequence(Vec::new())
    }

    /// A short expression for the paths from state 0 to the last. `edges[from][to]` labels one step.
    /// The order in which the others are eliminated matters, so two at a time change places while
    /// that helps.
    pub(super) fn of_paths(mut edges: Vec<Vec<Option<Self>>>) -> Option<Self> {
        let length = |regex: &Option<Self>| regex.as_ref().map_or(usize::MAX, Self::elements);
        let mut best = Self::by_elimination(edges.clone());
        let inner = if edges.len() <= MOST_REORDERED { edges.len() - 1 } else { 0 };
        'shorter: loop {
            for (one, other) in (1..inner).flat_map(|one| (1..one).map(move |other| (one, other))) {
                let mut swapped = edges.clone();
                swapped.swap(one, other);
                swapped.iter_mut().for_each(|row| row.swap(one, other));
                let regex = Self::by_elimination(swapped.clone());
                if length(&regex) < length(&best) {
                    (best, edges) = (regex, swapped);
                    continue 'shorter;
                }
            }
            return best;
        }
    }

    /// Eliminates the states from the last but one down.
    fn by_elimination(mut edges: Vec<Vec<Option<Self>>>) -> Option<Self> {
        let last = edges.len() - 1;
        for gone in (0..last).rev() {
            let mut row = edges.remove(gone);
            let around = row[gone].take().map_or_else(Self::nothing, Self::star);
            if gone == 0 {
                return Some(around.then(row[last].take()?))
                    .filter(|regex| regex.elements() <= MOST_ELEMENTS);
            }
            for earlier in &mut edges[..gone] {
                let Some(into) = earlier[gone].take() else { continue };
                for (to, out) in
                    row.iter().enumerate().filter_map(|(to, out)| Some((to, out.clone()?)))
                {
                    let path =
                        into.clone().then(around.clone()).then(out).or_maybe(earlier[to].take());
                    earlier[to] = Some(Some(path).filter(|path| path.elements() <= MOST_ELEMENTS)?);
                }
            }
        }
        None
    }

    /// The expression for a nonterminal whose productions are `cons` and `nil`, unless it is long.
    pub(crate) fn of_lists(grammar: &Grammar, first: Nonterminal) -> Option<Self> {
        let mut states: IndexSet<_, FxBuildHasher> = IndexSet::from_iter([first]);
        let mut steps: Vec<(usize, Option<usize>, Regex)> = Vec::new();
        for from in 0..=MOST_LIST_STATES {
            let Some(&state) = states.get_index(from) else {
                let mut edges = vec![vec![None; from + 1]; from + 1];
                for (from, to, label) in steps {
                    let edge: &mut Option<Regex> = &mut edges[from][to.unwrap_or(states.len())];
                    *edge = Some(label.or_maybe(edge.take()));
                }
                return Regex::of_paths(edges);
            };
            if grammar.productions[state].len() > MOST_LIST_STATES {
                return None;
            }
            for (_, args) in &grammar.productions[state] {
                steps.push(match args[..] {
                    [element, rest] => {
                        (from, Some(states.insert_full(rest).0), Regex::Element(element))
                    }
                    _ => (from, None, Regex::nothing()),
                });
            }
        }
        None
    }

    fn elements(&self) -> usize {
        match self {
            Element(_) => 1,
            Sequence(parts) | Choice(parts) => parts.iter().map(Self::elements).sum(),
            Star(inner) | Plus(inner) | Optional(inner) => inner.elements(),
        }
    }

    fn parts(self) -> Vec<Self> {
        match self {
            Sequence(parts) => parts,
            other => vec![other],
        }
    }

    fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().fold(Self::nothing(), Self::then)
    }

    fn star(self) -> Self {
        match self {
            Star(inner) | Plus(inner) | Optional(inner) => Star(inner),
            other if other == Self::nothing() => other,
            other => Star(other.into()),
        }
    }

    fn then(self, next: Self) -> Self {
        let mut parts = self.parts();
        for part in next.parts() {
            match (parts.last(), &part) {
                (Some(Star(ours) | Plus(ours)), Star(theirs)) if ours == theirs => {}
                (Some(Star(ours)), Plus(theirs)) if ours == theirs => {
                    drop(parts.splice(parts.len() - 1.., [part]))
                }
                (Some(Star(ours)), _) if **ours == part => {
                    drop(parts.splice(parts.len() - 1.., [Plus(part.into())]))
                }
                (_, Star(inner)) if parts.ends_with(&inner.clone().parts()) => {
                    parts.truncate(parts.len() - inner.clone().parts().len());
                    parts.push(Plus(inner.clone()));
                }
                _ => parts.push(part),
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { Sequence(parts) }
    }

    pub(super) fn or_maybe(self, earlier: Option<Self>) -> Self {
        match earlier {
            Some(earlier) => earlier.or(self),
            None => self,
        }
    }

    fn or(self, other: Self) -> Self {
        let (mut ours, mut theirs) = (self.parts(), other.parts());
        let shared = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
        let prefix: Vec<_> = ours.drain(..shared).collect();
        theirs.drain(..shared);
        let shared = ours.iter().rev().zip(theirs.iter().rev()).take_while(|(a, b)| a == b).count();
        let suffix = ours.split_off(ours.len() - shared);
        theirs.truncate(theirs.len() - shared);
        let middle = match (Self::sequence(ours), Self::sequence(theirs)) {
            (one, other) if one == other => one,
            (one, other) | (other, one) if one == Self::nothing() => other.optional(),
            (Optional(one), other) | (other, Optional(one)) => one.or(other).optional(),
            (Choice(mut choices), other) => {
                choices.extend((!choices.contains(&other)).then_some(other));
                Choice(choices)
            }
            (one, other) => Choice(vec![one, other]),
        };
        Self::sequence(prefix.into_iter().chain([middle]).chain(suffix))
    }

    fn optional(self) -> Self {
        match self {
            Star(inner) | Plus(inner) => Star(inner),
            Optional(_) => self,
            other => Optional(other.into()),
        }
    }
}
