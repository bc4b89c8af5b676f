//! Tables whose copies share their items.
//!
//! Each phrase makes a new program, and `undo` keeps the old one. So a copy must cost nothing, and
//! a change only what it touches.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use crate::id::Id;

/// An ordered map whose copies share their entries.
pub(super) type Map<K, V> = rpds::RedBlackTreeMapSync<K, V>;

/// A vector that only one id type can index, and whose copies share their items.
#[derive(Clone, Debug)]
pub(crate) struct Table<I, T> {
    items: rpds::VectorSync<T>,
    id: PhantomData<I>,
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Self { items: rpds::Vector::new_sync(), id: PhantomData }
    }
}

impl<I: Id, T> Table<I, T> {
    pub(crate) fn push(&mut self, item: T) -> I {
        let id = self.next_id();
        self.items.push_back_mut(item);
        id
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        while self.len() > len {
            self.items.drop_last_mut();
        }
    }

    pub(crate) fn next_id(&self) -> I {
        I::new(self.len())
    }

    pub(crate) fn get(&self, id: I) -> Option<&T> {
        self.items.get(id.index())
    }

    pub(crate) fn len(&self) -> usize {
        self.items.len()
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        self.ids_from(0)
    }

    /// The ids of all items but the first `count`.
    pub(crate) fn ids_from(&self, count: usize) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (count..self.len()).map(I::new)
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.ids().map(|id| (id, &self[id]))
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: Id, T: Clone> IndexMut<I> for Table<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.index()]
    }
}
