//! A partition of ids into classes, as a union-find. The lowest id of a class names it.

use std::cell::Cell;

use crate::id::{Id, IdVec};

/// The parent of each id. A search halves its path, which changes no class.
pub(crate) struct Partition<I>(IdVec<I, Cell<I>>);

impl<I: Id + Ord> Partition<I> {
    /// So many ids, each in a class of its own.
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count).map(I::new).map(Cell::new).collect())
    }

    /// A new id, in a class of its own.
    pub(crate) fn fresh(&mut self) -> I {
        self.0.push(self.0.next_id().into())
    }

    pub(crate) fn find(&self, mut id: I) -> I {
        while self.0[id].get() != id {
            self.0[id].set(self.0[self.0[id].get()].get());
            id = self.0[id].get();
        }
        id
    }

    /// Joins two classes. If they were two, gives the name that stays and the one that goes.
    pub(crate) fn join(&mut self, one: I, other: I) -> Option<(I, I)> {
        let (one, other) = (self.find(one), self.find(other));
        self.0[one.max(other)].set(one.min(other));
        (one != other).then_some((one.min(other), one.max(other)))
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = I> {
        self.0.ids().filter(|&id| self.0[id].get() == id)
    }
}
