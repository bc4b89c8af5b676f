//! The ground terms of an alphabet in order of size, on which a free variable is tried.
//!
//! Over `o` and `p:2` they are `o`, `p(o,o)`, `p(p(o,o),o)`, and so on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::term::{SymbolId, TermId, Terms, Trs};

pub(super) struct Smallest {
    found: Vec<TermId>,
    /// Terms to come: the size, the root, and the place in `found` of each argument.
    next: BinaryHeap<Reverse<(usize, SymbolId, Vec<usize>)>>,
}

impl Smallest {
    pub(super) fn new(trs: &Trs, terms: &mut Terms) -> Self {
        let (mut constants, others): (Vec<_>, Vec<_>) =
            trs.alphabet().iter().copied().partition(|&(_, arity)| arity == 0);
        constants.sort_by_key(|&(symbol, _)| trs.defines(symbol));
        let found = Vec::from_iter(constants.iter().map(|&(symbol, _)| terms.apply(symbol, &[])));
        let next = others.into_iter().filter(|_| !found.is_empty());
        let next = next.map(|(symbol, arity)| Reverse((1 + arity, symbol, vec![0; arity])));
        Self { next: next.collect(), found }
    }

    /// The first `count` terms, and whether there is no other.
    pub(super) fn first(&mut self, count: usize, terms: &mut Terms) -> (&[TermId], bool) {
        while self.found.len() < count
            && let Some(Reverse((_, symbol, places))) = self.next.pop()
        {
            let args = Vec::from_iter(places.iter().map(|&place| self.found[place]));
            self.found.push(terms.apply(symbol, &args));
            // Raising no place after the first that is raised already reaches each list once.
            let last = places.iter().position(|&place| place > 0).unwrap_or(places.len() - 1);
            for raised in 0..=last {
                let mut places = places.clone();
                places[raised] += 1;
                let size: usize = places.iter().map(|&place| terms.size(self.found[place])).sum();
                self.next.push(Reverse((1 + size, symbol, places)));
            }
        }
        // With no term at all, the alphabet lacks symbols of the term that is being rewritten.
        let is_all = self.next.is_empty() && (1..=count).contains(&self.found.len());
        (&self.found[..count.min(self.found.len())], is_all)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Fixture;

    #[test]
    fn each_term_comes_once_and_in_order_of_size() {
        let mut fx = Fixture::default();
        let trs = fx.trs("p(o,o) -> X");
        let mut smallest = Smallest::new(&trs, &mut fx.terms);
        let (first, is_all) = smallest.first(10, &mut fx.terms);
        let sizes = Vec::from_iter(first.iter().map(|&term| fx.terms.size(term)));
        assert_eq!((sizes, is_all), (vec![1, 3, 5, 5, 7, 7, 7, 7, 7, 9], false));
        assert_eq!(rustc_hash::FxHashSet::from_iter(first).len(), 10);
    }
}
