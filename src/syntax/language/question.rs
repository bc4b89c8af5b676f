//! An expression read as a question, in which a repeated variable stands for equal terms.
//!
//! A variable's scope is the term that it stands in. Each operand of `|`, `&` and `\` is a term of
//! its own, so in `pair(X,X) | f(X)` only the first two must be equal.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Expression, Operation, Reference, Tie};
use crate::id::Id;
use crate::syntax::Span;
use crate::term::{Head, TermId, Terms, VariableId};

/// Where an operation stands.
#[derive(Clone, Copy)]
struct Place {
    /// The last operation of the term that it is a part of.
    term: usize,
    /// Whether only `|`, `&` and `\` lie above that term.
    is_outermost: bool,
}

type Counts = IndexMap<(usize, VariableId), usize, FxBuildHasher>;

impl Expression {
    /// The union of some terms, all said to stand at `span`.
    pub(crate) fn of_terms(terms: &Terms, alternatives: &[TermId], span: &Span) -> Self {
        let mut operations = vec![Operation::Empty];
        for &term in alternatives {
            operations.extend(terms.subterms_where(term, |_| true).into_iter().map(|part| {
                match terms.head(part) {
                    Head::Symbol(symbol) => Operation::Apply(symbol, terms.args(part).len()),
                    Head::Variable(variable) => Operation::Variable(variable),
                }
            }));
            operations.push(Operation::Union);
        }
        Self { operations: operations.into_iter().map(|op| (op, span.clone())).collect() }
    }

    /// The expression that is just this name.
    pub(crate) fn of_name(name: &str, span: &Span) -> Self {
        Self { operations: vec![(Operation::Refer(Reference::Name(name.into())), span.clone())] }
    }

    /// `_`
    pub(crate) fn any(span: &Span) -> Self {
        Self { operations: vec![(Operation::Any, span.clone())] }
    }

    /// Replaces each `@name` for which `meaning` has an expression. It is told whether the name
    /// stands for whole terms of the question, and not for parts of them.
    pub(crate) fn expand(&self, meaning: impl Fn(&str, bool, &Span) -> Option<Self>) -> Self {
        let mut operations = Vec::new();
        for (index, place) in self.places().into_iter().enumerate() {
            let (operation, span) = &self.operations[index];
            let expansion = match operation {
                Operation::Refer(Reference::Name(name)) => {
                    meaning(name, place.is_outermost && place.term == index, span)
                }
                _ => None,
            };
            match expansion {
                Some(expansion) => operations.extend(expansion.operations),
                None => operations.push((operation.clone(), span.clone())),
            }
        }
        Self { operations }
    }

    /// The same expression, with the occurrences of each variable within a term tied together.
    pub(crate) fn with_equal_variables(&self) -> Self {
        let places = self.places();
        let mut repeated = self.counts(&places);
        repeated.retain(|_, count| *count > 1);
        let mut scopes: IndexMap<usize, Vec<Tie>, FxBuildHasher> = IndexMap::default();
        for (index, &(term, _)) in repeated.keys().enumerate() {
            scopes.entry(term).or_default().push(Tie::new(index));
        }
        let mut operations = Vec::new();
        for (index, (operation, span)) in self.operations.iter().enumerate() {
            let tied = match *operation {
                Operation::Variable(variable) => {
                    repeated.get_index_of(&(places[index].term, variable))
                }
                _ => None,
            };
            let tied = tied.map(|index| Operation::Tied(Tie::new(index)));
            operations.push((tied.unwrap_or_else(|| operation.clone()), span.clone()));
            let scope = scopes.swap_remove(&index);
            operations.extend(scope.map(|tied| (Operation::Scope(tied), span.clone())));
        }
        Self { operations }
    }

    /// A variable that occurs twice within one term.
    pub(crate) fn repeated_variable(&self) -> Option<VariableId> {
        let counts = self.counts(&self.places());
        counts.into_iter().find(|&(_, count)| count > 1).map(|((_, variable), _)| variable)
    }

    /// A variable that looks repeated and is not, such as that of `pair(X, _ \ X)`.
    pub(crate) fn separated_variable(&self) -> Option<VariableId> {
        let places = self.places();
        let mut terms: IndexMap<VariableId, (usize, bool), FxBuildHasher> = IndexMap::default();
        for (term, variable) in self.counts(&places).into_keys() {
            let (count, is_nested) = terms.entry(variable).or_default();
            *count += 1;
            *is_nested |= !places[term].is_outermost;
        }
        let mut separated = terms.into_iter().filter(|&(_, (count, nested))| count > 1 && nested);
        separated.next().map(|(variable, _)| variable)
    }

    /// How often each variable occurs in each term.
    fn counts(&self, places: &[Place]) -> Counts {
        let mut counts = Counts::default();
        for ((operation, _), place) in self.operations.iter().zip(places) {
            if let Operation::Variable(variable) = *operation {
                *counts.entry((place.term, variable)).or_default() += 1;
            }
        }
        counts
    }

    fn places(&self) -> Vec<Place> {
        // For each operand that is yet to come: its term unless it begins one, and its level.
        let mut expected = vec![(None, true)];
        let mut places = Vec::new();
        for (index, (operation, _)) in self.operations.iter().enumerate().rev() {
            let (term, is_outermost) = expected.pop().unwrap_or_default();
            let place = Place { term: term.unwrap_or(index), is_outermost };
            let below = match operation {
                Operation::Union | Operation::Intersection | Operation::Difference => {
                    (None, is_outermost && term.is_none())
                }
                _ => (Some(place.term), is_outermost),
            };
            expected.extend(std::iter::repeat_n(below, operation.operands()));
            places.push(place);
        }
        places.reverse();
        places
    }
}
