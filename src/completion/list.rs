//! Many small lists in one arena. A list is four bytes, and two are joined in constant time.
//!
//! Each state has five lists, and most hold two items at most. When two states merge, `[a,b,c]` and
//! `[d]` become `[a,b,c,d]` by the exchange of two links, for the longer lists are circular.

use std::marker::PhantomData;

use super::trail::{Trailed, Travel};
use crate::id::{Id, id};

const NONE: u32 = u32::MAX;
/// Marks a list that is its only item, and so needs no cell.
const SINGLE: u32 = 1 << 31;
/// Marks a list of two items, which fill one cell.
const COUPLE: u32 = 1 << 30;

id! {
    CellId
}

/// Nothing, one item, the cell of two, or the last cell of a circular list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct List<T>(u32, PhantomData<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(NONE, PhantomData)
    }
}

impl<T: Id> List<T> {
    /// A list of one item.
    #[inline(always)]
    pub(crate) fn of(item: T) -> Self {
        Self(SINGLE + narrow(item.index()), PhantomData)
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.0 == NONE
    }

    /// The item of a list that has just one.
    #[inline(always)]
    pub(crate) fn only(self) -> Option<T> {
        (SINGLE..NONE).contains(&self.0).then(|| T::new((self.0 - SINGLE) as usize))
    }

    /// The same word as a list of another kind, for a field that holds either.
    #[inline(always)]
    pub(crate) fn cast<U>(self) -> List<U> {
        List(self.0, PhantomData)
    }
}

#[derive(Clone, Copy)]
struct Cell {
    item: u32,
    /// The next cell; in a couple, the second item.
    next: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Lists {
    cells: Trailed<CellId, Cell>,
}

/// A place in a list. It borrows nothing, and does not see what is pushed after it was made.
#[derive(Clone, Copy)]
pub(crate) struct Walk<T> {
    next: List<T>,
    /// The last cell. After an item that has no cell of its own, the rest of the list.
    last: u32,
}

impl Lists {
    #[inline(always)]
    pub(crate) fn push<T: Id>(&mut self, list: &mut List<T>, item: T) {
        *list = match list.0 {
            NONE => List::of(item),
            SINGLE.. => {
                List(COUPLE + self.add_cell(list.0 - SINGLE, narrow(item.index())), PhantomData)
            }
            _ => self.longer(*list, item),
        };
    }

    #[inline(never)]
    fn longer<T: Id>(&mut self, list: List<T>, item: T) -> List<T> {
        let item = narrow(item.index());
        let (last, new) = (self.last_cell(list), narrow(self.cells.len()));
        let first = std::mem::replace(&mut self.cells[cell(last)].next, new);
        List(self.add_cell(item, first), PhantomData)
    }

    pub(crate) fn append<T: Id>(&mut self, list: &mut List<T>, tail: List<T>) {
        if list.is_empty() {
            *list = tail;
        } else if !tail.is_empty() {
            let (middle, last) = (cell(self.last_cell(*list)), self.last_cell(tail));
            let first = self.cells[middle].next;
            self.cells[middle].next = std::mem::replace(&mut self.cells[cell(last)].next, first);
            list.0 = last;
        }
    }

    #[inline(always)]
    fn add_cell(&mut self, item: u32, next: u32) -> u32 {
        narrow(self.cells.push(Cell { item, next }).index())
    }

    /// The last cell of a list that is not empty, which is made circular if it was not.
    #[inline(always)]
    fn last_cell<T: Id>(&mut self, list: List<T>) -> u32 {
        match list.0 {
            SINGLE.. => self.add_cell(list.0 - SINGLE, narrow(self.cells.len())),
            COUPLE.. => {
                let first = list.0 - COUPLE;
                let last = self.add_cell(self.cells[cell(first)].next, first);
                self.cells[cell(first)].next = last;
                last
            }
            last => last,
        }
    }

    /// Unlinks the items that `keep` refuses, and gives how many it looked at.
    pub(crate) fn retain<T: Id + PartialEq>(
        &mut self,
        list: &mut List<T>,
        mut keep: impl FnMut(T) -> bool,
    ) -> usize {
        if list.0 >= COUPLE {
            let mut walk = self.walk(*list);
            let both = [self.next(&mut walk), self.next(&mut walk)];
            let kept = both.map(|item| item.filter(|&item| keep(item)));
            if kept != both {
                *list = kept[0].or(kept[1]).map(List::of).unwrap_or_default();
            }
            return both.iter().flatten().count();
        }
        let (mut walk, mut count) = (self.walk(std::mem::take(list)), 0);
        while let (place, Some(item)) = (walk.next, self.next(&mut walk)) {
            count += 1;
            if keep(item) {
                self.cells[cell(place.0)].next = place.0;
                self.append(list, place);
            }
        }
        if let Some(only) = self.cells.get(cell(list.0)).filter(|last| last.next == list.0) {
            list.0 = SINGLE + only.item;
        }
        count
    }

    #[inline(always)]
    pub(crate) fn walk<T: Id>(&self, list: List<T>) -> Walk<T> {
        let (next, last) = match list.0 {
            SINGLE.. => (list.0, NONE),
            COUPLE.. => {
                let Cell { item, next } = self.cells[cell(list.0 - COUPLE)];
                (SINGLE + item, SINGLE + next)
            }
            last => (self.cells[cell(last)].next, last),
        };
        Walk { next: List(next, PhantomData), last }
    }

    #[inline(always)]
    pub(crate) fn next<T: Id>(&self, walk: &mut Walk<T>) -> Option<T> {
        let place = walk.next;
        if place.0 >= SINGLE {
            walk.next.0 = std::mem::replace(&mut walk.last, NONE);
            return place.only();
        }
        let Cell { item, next } = self.cells[cell(place.0)];
        (walk.next.0, walk.last) =
            if place.0 == walk.last { (NONE, NONE) } else { (next, walk.last) };
        Some(T::new(item as usize))
    }

    #[inline(always)]
    pub(crate) fn iter<T: Id>(&self, list: List<T>) -> impl Iterator<Item = T> {
        let mut walk = self.walk(list);
        std::iter::from_fn(move || self.next(&mut walk))
    }

    pub(crate) fn travel(&mut self, travel: Travel) {
        self.cells.travel(travel);
    }
}

#[inline(always)]
fn cell(index: u32) -> CellId {
    CellId::new(index as usize)
}

#[inline(always)]
fn narrow(index: usize) -> u32 {
    assert!(index < COUPLE as usize, "memory runs out before 30-bit ids do");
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
