//! The one walk that computes something of a term from its leaves up.
//!
//! To fold `f(a,g(a))` is to give a value to `a`, then to `g(a)` from that, and then to the whole
//! from both. Each distinct subterm is asked for once, so a shared term costs its storage and not
//! its size. Nothing recurses.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Head, TermId, Terms, VariableId};

/// A fold under way. It borrows the arena only for a moment, so a value may be a new term.
///
/// `Terms::fold` is simpler where nothing else needs to be borrowed. Otherwise: `enter` a term,
/// `give` a value to each subterm that `next` names, and take the `result`.
pub(crate) struct Fold<T> {
    /// The values given so far. They hold for the next term that is entered too.
    known: FxHashMap<TermId, T>,
    /// The terms that wait for a value, each with where those of its arguments begin in `values`.
    path: SmallVec<[(TermId, usize); 8]>,
    values: SmallVec<[T; 8]>,
}

impl<T> Default for Fold<T> {
    fn default() -> Self {
        Self { known: FxHashMap::default(), path: SmallVec::new(), values: SmallVec::new() }
    }
}

impl<T: Copy> Fold<T> {
    pub(crate) fn enter(&mut self, term: TermId) {
        match self.known.get(&term) {
            Some(&value) => self.values.push(value),
            None => self.path.push((term, self.values.len())),
        }
    }

    /// The next subterm that needs a value, with those of its arguments.
    pub(crate) fn next(&mut self, terms: &Terms) -> Option<(TermId, &[T])> {
        self.next_unless(terms, |_| None)
    }

    /// The same, but an argument whose value is `obvious` is not looked into.
    pub(crate) fn next_unless(
        &mut self,
        terms: &Terms,
        obvious: impl Fn(TermId) -> Option<T>,
    ) -> Option<(TermId, &[T])> {
        loop {
            let &(term, first) = self.path.last()?;
            let Some(&arg) = terms.args(term).get(self.values.len() - first) else {
                return Some((term, &self.values[first..]));
            };
            match obvious(arg) {
                Some(value) => self.values.push(value),
                None => self.enter(arg),
            }
        }
    }

    /// Gives its value to the subterm that `next` has named.
    pub(crate) fn give(&mut self, value: T) {
        let (term, first) = self.path.pop().expect("`next` has named a subterm");
        self.values.truncate(first);
        self.values.push(value);
        self.known.insert(term, value);
    }

    /// The value of the term that was entered, once `next` has no more.
    pub(crate) fn result(&mut self) -> T {
        self.values.pop().expect("a term was entered")
    }

    /// The value of each subterm.
    pub(crate) fn into_values(self) -> FxHashMap<TermId, T> {
        self.known
    }
}

impl Terms {
    /// The value of a term, where `combine` gives that of a subterm from those of its arguments.
    /// It is not asked again for what `fold` has seen in an earlier term.
    pub(crate) fn fold<T: Copy>(
        &self,
        term: TermId,
        fold: &mut Fold<T>,
        mut combine: impl FnMut(TermId, &[T]) -> T,
    ) -> T {
        fold.enter(term);
        while let Some((subterm, args)) = fold.next(self) {
            let value = combine(subterm, args);
            fold.give(value);
        }
        fold.result()
    }

    /// Replaces each variable to which `value` gives a term (Definition 2.3).
    pub(crate) fn substitute(
        &mut self,
        term: TermId,
        value: impl Fn(VariableId) -> Option<TermId>,
    ) -> TermId {
        let leaf = |terms: &Self, part| match terms.head(part) {
            Head::Variable(variable) => Some(value(variable).unwrap_or(part)),
            Head::Symbol(_) => terms.is_ground(part).then_some(part),
        };
        if let Some(image) = leaf(self, term) {
            return image;
        }
        let mut fold = Fold::default();
        fold.enter(term);
        while let Some((part, args)) = fold.next_unless(self, |part| leaf(self, part)) {
            let image = self.intern(self.head(part), args);
            fold.give(image);
        }
        fold.result()
    }

    /// The term with `new` for each occurrence of `old`.
    pub(crate) fn replace(&mut self, term: TermId, old: TermId, new: TermId) -> TermId {
        let mut fold = Fold::default();
        fold.enter(term);
        while let Some((part, args)) = fold.next(self) {
            let image = if part == old { new } else { self.intern(self.head(part), args) };
            fold.give(image);
        }
        fold.result()
    }

    /// Copies a term of another arena over the same signature.
    pub(crate) fn import(&mut self, other: &Self, term: TermId) -> TermId {
        self.import_with(other, term, &mut Fold::default())
    }

    /// The same, where `copies` remembers what came from that arena before.
    pub(super) fn import_with(
        &mut self,
        other: &Self,
        term: TermId,
        copies: &mut Fold<TermId>,
    ) -> TermId {
        other.fold(term, copies, |part, args| self.intern(other.head(part), args))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Fixture;

    #[test]
    fn each_distinct_subterm_is_asked_for_once_and_after_its_arguments() {
        let mut fx = Fixture::default();
        let [first, second] = ["f(a,g(a))", "h(g(a),b)"].map(|text| fx.term(text));
        let (mut fold, mut asked) = (Fold::default(), Vec::new());
        let sizes = [first, second, first].map(|term| {
            fx.terms.fold(term, &mut fold, |part, args| {
                asked.push(part);
                1 + args.iter().sum::<usize>()
            })
        });
        assert_eq!(sizes, [4, 4, 4]);
        assert_eq!(asked, ["a", "g(a)", "f(a,g(a))", "b", "h(g(a),b)"].map(|text| fx.term(text)));
    }

    #[test]
    fn substitution_costs_the_storage_of_a_deep_shared_term() {
        let mut fx = Fixture::default();
        let (pair, x, a) = (fx.symbol("p", 2), fx.term("X"), fx.term("a"));
        let [open, ground] = [x, a]
            .map(|leaf| (0..50_000).fold(leaf, |term, _| fx.terms.apply(pair, &[term, term])));
        assert_eq!(fx.terms.substitute(open, |_| Some(a)), ground);
        assert_eq!(fx.terms.substitute(open, |_| None), open);
    }
}
