//! Vectors that can return to an earlier moment, at the cost of what has changed since.
//!
//! A checkpoint notes the length. After it, an older item is copied the first time that it is
//! written. To roll back is to restore those copies, and to cut off the rest.

use std::ops::{Deref, Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::id::{Id, IdVec};

/// What is done with the stack of checkpoints.
#[derive(Clone, Copy)]
pub(crate) enum Travel {
    Checkpoint,
    /// Returns to the newest checkpoint, which is then gone.
    RollBack,
    ForgetOldest,
}

/// One checkpoint: the length at that moment, and the old items that were overwritten since.
#[derive(Clone)]
struct Level<T> {
    len: usize,
    overwritten: FxHashMap<usize, T>,
}

#[derive(Clone)]
pub(crate) struct Trailed<I, T> {
    items: IdVec<I, T>,
    /// The length at the newest checkpoint, or zero. An item below it is saved before a write.
    fence: usize,
    levels: Vec<Level<T>>,
}

impl<I, T> Default for Trailed<I, T> {
    fn default() -> Self {
        Self { items: IdVec::default(), fence: 0, levels: Vec::new() }
    }
}

impl<I: Id, T: Clone> Trailed<I, T> {
    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) -> I {
        self.items.push(item)
    }

    /// Pushes what `filler` gives, until there is an item at `id`.
    pub(crate) fn reach(&mut self, id: I, filler: impl Fn(I) -> T) -> &mut T {
        while self.len() <= id.index() {
            self.push(filler(self.next_id()));
        }
        &mut self[id]
    }

    pub(crate) fn travel(&mut self, travel: Travel) {
        match travel {
            Travel::Checkpoint => {
                self.levels.push(Level { len: self.len(), overwritten: FxHashMap::default() });
            }
            Travel::RollBack => {
                let Some(Level { len, overwritten }) = self.levels.pop() else { return };
                overwritten.into_iter().for_each(|(at, item)| self.items[I::new(at)] = item);
                self.items.truncate(len);
            }
            Travel::ForgetOldest => drop(self.levels.drain(..self.levels.len().min(1))),
        }
        self.fence = self.levels.last().map_or(0, |level| level.len);
    }

    #[cold]
    #[inline(never)]
    fn remember(&mut self, id: I) {
        if let Some(level) = self.levels.last_mut() {
            level.overwritten.entry(id.index()).or_insert_with(|| self.items[id].clone());
        }
    }
}

impl<I, T> Deref for Trailed<I, T> {
    type Target = IdVec<I, T>;

    #[inline(always)]
    fn deref(&self) -> &IdVec<I, T> {
        &self.items
    }
}

impl<I: Id, T> Index<I> for Trailed<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.items[id]
    }
}

impl<I: Id, T: Clone> IndexMut<I> for Trailed<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        if id.index() < self.fence {
            self.remember(id);
        }
        &mut self.items[id]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::ids::State;

    #[test]
    fn it_returns_to_what_a_copy_kept() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut trailed, mut copies) = (Trailed::<State, u32>::default(), Vec::new());
        for item in 0..5000 {
            match rng.u8(..16) {
                0 | 1 => {
                    copies.push(trailed.as_slice().to_vec());
                    trailed.travel(Travel::Checkpoint);
                }
                2 if !copies.is_empty() => {
                    trailed.travel(Travel::RollBack);
                    assert_eq!(Some(trailed.as_slice()), copies.pop().as_deref());
                }
                3 if !copies.is_empty() => {
                    trailed.travel(Travel::ForgetOldest);
                    copies.remove(0);
                }
                _ => *trailed.reach(State::new(rng.usize(..trailed.len() + 9)), |_| 0) = item,
            }
        }
    }
}
