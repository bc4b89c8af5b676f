//! Many small lists in one arena. A list is four bytes, and two are joined in constant time.
//!
//! Each state has five lists, and most hold one item or none. When two states merge, `[a,b]` and
//! `[c]` become `[a,b,c]` by the exchange of two links, for the lists are circular.

use std::marker::PhantomData;

use crate::id::Id;

const NONE: u32 = u32::MAX;
/// Marks a list that is its only item. Most lists are, and so need no cell.
const SINGLE: u32 = 1 << 31;

/// Nothing, one item, or the last cell of a circular list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct List<T>(u32, PhantomData<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(NONE, PhantomData)
    }
}

impl<T: Id> List<T> {
    pub(crate) fn is_empty(self) -> bool {
        self.0 == NONE
    }

    /// The item of a list that has just one.
    #[inline]
    pub(crate) fn only(self) -> Option<T> {
        (SINGLE..NONE).contains(&self.0).then(|| T::new((self.0 - SINGLE) as usize))
    }
}

#[derive(Clone, Copy)]
struct Cell {
    item: u32,
    next: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Lists {
    cells: Vec<Cell>,
}

/// A place in a list. It borrows nothing, and does not see what is pushed after it was made.
#[derive(Clone, Copy)]
pub(crate) struct Walk<T> {
    next: List<T>,
    last: u32,
}

impl Lists {
    #[inline(always)]
    pub(crate) fn push<T: Id>(&mut self, list: &mut List<T>, item: T) {
        self.append(list, List(SINGLE + narrow(item.index()), PhantomData));
    }

    #[inline(always)]
    pub(crate) fn append<T: Id>(&mut self, list: &mut List<T>, tail: List<T>) {
        if list.is_empty() {
            *list = tail;
        } else if !tail.is_empty() {
            let (middle, last) = (self.last_cell(*list), self.last_cell(tail));
            let first = self.cells[middle].next;
            self.cells[middle].next = std::mem::replace(&mut self.cells[last].next, first);
            list.0 = last as u32;
        }
    }

    /// The last cell of a list that is not empty. A single item is given one.
    #[inline]
    fn last_cell<T: Id>(&mut self, list: List<T>) -> usize {
        let Some(item) = list.only() else { return list.0 as usize };
        let cell = self.cells.len();
        self.cells.push(Cell { item: item.index() as u32, next: narrow(cell) });
        cell
    }

    /// Unlinks the items that `keep` refuses, and gives how many it looked at.
    pub(crate) fn retain<T: Id>(
        &mut self,
        list: &mut List<T>,
        mut keep: impl FnMut(T) -> bool,
    ) -> usize {
        let (mut walk, mut count) = (self.walk(std::mem::take(list)), 0);
        while let (place, Some(item)) = (walk.next, self.next(&mut walk)) {
            count += 1;
            if keep(item) {
                if let Some(cell) = self.cells.get_mut(place.0 as usize) {
                    cell.next = place.0;
                }
                self.append(list, place);
            }
        }
        if let Some(cell) = self.cells.get(list.0 as usize).filter(|cell| cell.next == list.0) {
            list.0 = SINGLE + cell.item;
        }
        count
    }

    #[inline]
    pub(crate) fn walk<T: Id>(&self, list: List<T>) -> Walk<T> {
        let first = self.cells.get(list.0 as usize).map(|last| List(last.next, PhantomData));
        Walk { next: first.unwrap_or(list), last: list.0 }
    }

    #[inline]
    pub(crate) fn next<T: Id>(&self, walk: &mut Walk<T>) -> Option<T> {
        let place = std::mem::take(&mut walk.next);
        let Some(cell) = self.cells.get(place.0 as usize) else { return place.only() };
        if place.0 != walk.last {
            walk.next.0 = cell.next;
        }
        Some(T::new(cell.item as usize))
    }

    #[inline]
    pub(crate) fn iter<T: Id>(&self, list: List<T>) -> impl Iterator<Item = T> {
        let mut walk = self.walk(list);
        std::iter::from_fn(move || self.next(&mut walk))
    }
}

#[inline]
fn narrow(index: usize) -> u32 {
    assert!(index < (NONE - SINGLE) as usize, "memory runs out before 31-bit ids do");
    index as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::ids::State;
    use std::mem::take;

    #[test]
    fn lists_behave_as_vectors_do() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut arena, mut lists) = (Lists::default(), [List::default(); 4]);
        let mut model: [Vec<State>; 4] = Default::default();
        for item in (0..2000).map(State::new) {
            let (one, other) = (rng.usize(..4), rng.usize(..4));
            match rng.u8(..4) {
                0 => {
                    let (tail, items) = (take(&mut lists[other]), take(&mut model[other]));
                    arena.append(&mut lists[one], tail);
                    model[one].extend(items);
                }
                1 => {
                    let keep = |item: State| item.index() % 4 != other;
                    assert_eq!(arena.retain(&mut lists[one], keep), model[one].len());
                    model[one].retain(|&item| keep(item));
                }
                _ => {
                    arena.push(&mut lists[one], item);
                    model[one].push(item);
                }
            }
            assert_eq!(lists.map(|list| Vec::from_iter(arena.iter(list))), model);
        }
    }
}
