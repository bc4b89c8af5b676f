//! Many small lists in one arena. A list is four bytes, and two are joined in constant time.

use std::marker::PhantomData;

use crate::id::Id;

const NONE: u32 = u32::MAX;

/// The last cell of a circular list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct List<T>(u32, PhantomData<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(NONE, PhantomData)
    }
}

impl<T> List<T> {
    pub(super) fn is_empty(&self) -> bool {
        self.0 == NONE
    }
}

#[derive(Clone, Copy)]
struct Cell {
    item: u32,
    next: u32,
}

#[derive(Clone, Default)]
pub(super) struct Lists {
    cells: Vec<Cell>,
}

/// A place in a list. It borrows nothing, and does not see what is pushed after it was made.
#[derive(Clone, Copy)]
pub(super) struct Walk<T> {
    next: u32,
    last: u32,
    item: PhantomData<T>,
}

impl Lists {
    #[inline]
    pub(super) fn push<T: Id>(&mut self, list: &mut List<T>, item: T) {
        let cell = self.cells.len() as u32;
        let next = self
            .cells
            .get_mut(list.0 as usize)
            .map_or(cell, |last| std::mem::replace(&mut last.next, cell));
        self.cells.push(Cell { item: item.index() as u32, next });
        list.0 = cell;
    }

    pub(super) fn append<T>(&mut self, list: &mut List<T>, tail: List<T>) {
        if tail.is_empty() {
            return;
        }
        if !list.is_empty() {
            let first = self.cells[list.0 as usize].next;
            self.cells[list.0 as usize].next =
                std::mem::replace(&mut self.cells[tail.0 as usize].next, first);
        }
        *list = tail;
    }

    /// Unlinks the items that `keep` refuses, and gives how many it looked at.
    pub(super) fn retain<T: Id>(
        &mut self,
        list: &mut List<T>,
        mut keep: impl FnMut(T) -> bool,
    ) -> usize {
        let (mut walk, mut count) = (self.walk(std::mem::take(list)), 0);
        while let (cell, Some(item)) = (walk.next, self.next(&mut walk)) {
            count += 1;
            if keep(item) {
                self.cells[cell as usize].next = cell;
                self.append(list, List(cell, PhantomData));
            }
        }
        count
    }

    /// The item of a list that has just one.
    #[inline]
    pub(super) fn only<T: Id>(&self, list: List<T>) -> Option<T> {
        self.cells
            .get(list.0 as usize)
            .filter(|cell| cell.next == list.0)
            .map(|cell| T::new(cell.item as usize))
    }

    #[inline]
    pub(super) fn walk<T>(&self, list: List<T>) -> Walk<T> {
        let next = if list.is_empty() { NONE } else { self.cells[list.0 as usize].next };
        Walk { next, last: list.0, item: PhantomData }
    }

    #[inline]
    pub(super) fn next<T: Id>(&self, walk: &mut Walk<T>) -> Option<T> {
        let cell = self.cells.get(walk.next as usize)?;
        walk.next = if walk.next == walk.last { NONE } else { cell.next };
        Some(T::new(cell.item as usize))
    }

    #[inline]
    pub(super) fn iter<T: Id>(&self, list: List<T>) -> impl Iterator<Item = T> {
        let mut walk = self.walk(list);
        std::iter::from_fn(move || self.next(&mut walk))
    }
}
