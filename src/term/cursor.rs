//! A term with a focus: a context C[ ] with a subterm in its hole (Definitions 2.4 to 2.6).
//!
//! With the focus on `a` in `f(g(a),b)`, replacing it by `c` builds nothing until the focus climbs.
//! Work near the focus costs nothing for the rest of the term.

use smallvec::SmallVec;

use super::{TermId, Terms};

/// The way from one position to the next: up to depth `keep`, then down through `down`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Move {
    pub keep: usize,
    pub down: SmallVec<[u32; 4]>,
}

impl Move {
    pub(crate) fn down(keep: usize, argument: usize) -> Self {
        Self { keep, down: SmallVec::from_elem(argument as u32, 1) }
    }
}

#[derive(Clone)]
pub(crate) struct Cursor {
    /// The ancestors of the focus, each with the argument that leads on. That argument is stale.
    path: Vec<(TermId, usize)>,
    focus: TermId,
}

impl Cursor {
    pub(crate) fn new(term: TermId) -> Self {
        Self { path: Vec::new(), focus: term }
    }

    pub(crate) fn focus(&self) -> TermId {
        self.focus
    }

    /// The ancestors of the focus from the root down, each with the argument that leads on.
    pub(crate) fn ancestors(&self) -> &[(TermId, usize)] {
        &self.path
    }

    pub(crate) fn depth(&self) -> usize {
        self.path.len()
    }

    pub(crate) fn replace(&mut self, focus: TermId) {
        self.focus = focus;
    }

    /// The move from the root to the focus.
    pub(crate) fn position(&self) -> Move {
        self.position_below(0)
    }

    /// The move to the focus from any position that shares its first `keep` arguments.
    pub(crate) fn position_below(&self, keep: usize) -> Move {
        Move { keep, down: self.path[keep..].iter().map(|&(_, arg)| arg as u32).collect() }
    }

    /// Makes a move, and says whether its position exists.
    pub(crate) fn go(&mut self, to: &Move, terms: &mut Terms) -> bool {
        self.climb_to(to.keep, terms);
        to.down.iter().all(|&argument| self.descend(argument as usize, terms))
    }

    pub(crate) fn climb_to(&mut self, depth: usize, terms: &mut Terms) {
        while self.path.len() > depth
            && let Some((parent, argument)) = self.path.pop()
        {
            self.focus = terms.with_argument(parent, argument, self.focus);
        }
    }

    pub(crate) fn descend(&mut self, argument: usize, terms: &Terms) -> bool {
        let Some(&child) = terms.args(self.focus).get(argument) else { return false };
        self.path.push((self.focus, argument));
        self.focus = child;
        true
    }

    pub(crate) fn whole(&self, terms: &mut Terms) -> TermId {
        self.whole_with(self.focus, terms)
    }

    /// The whole term, with `focus` in place of the focus.
    pub(crate) fn whole_with(&self, focus: TermId, terms: &mut Terms) -> TermId {
        self.path
            .iter()
            .rfold(focus, |child, &(parent, argument)| terms.with_argument(parent, argument, child))
    }
}

impl Terms {
    pub(super) fn with_argument(
        &mut self,
        term: TermId,
        position: usize,
        argument: TermId,
    ) -> TermId {
        match self.symbol(term) {
            Some(symbol) if self.args(term)[position] != argument => {
                let mut args = SmallVec::<[_; 4]>::from(self.args(term));
                args[position] = argument;
                self.apply(symbol, &args)
            }
            _ => term,
        }
    }
}
