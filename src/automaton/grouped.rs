//! Items by key, in one allocation that copies share.

use std::marker::PhantomData;
use std::sync::Arc;

use crate::id::Id;
use crate::{Budget, Limit};

/// Items grouped by key in one allocation. Each group keeps the order of the input.
#[derive(Clone)]
pub(crate) struct Grouped<K, T> {
    /// The group of key `k` is `items[starts[k]..starts[k + 1]]`.
    starts: Arc<[u32]>,
    items: Arc<[T]>,
    key: PhantomData<K>,
}

impl<K: Id, T: Copy> Grouped<K, T> {
    /// Groups what `entries` yields, which must be the same on both calls.
    pub(crate) fn new<I: Iterator<Item = (K, T)>>(
        keys: usize,
        budget: &mut Budget,
        entries: impl Fn() -> I,
    ) -> Result<Self, Limit> {
        let mut shared = Arc::from_iter(std::iter::repeat_n(0, keys + 2));
        let starts: &mut [u32] = Arc::make_mut(&mut shared);
        let mut filler = None;
        for (key, item) in entries() {
            budget.tick()?;
            starts[key.index() + 2] += 1;
            filler = Some(item);
        }
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let all = |item| Arc::from_iter(std::iter::repeat_n(item, starts[keys + 1] as usize));
        let mut items: Arc<[T]> = filler.map_or_else(|| Arc::new([]) as _, all);
        let places = Arc::make_mut(&mut items);
        for (key, item) in entries() {
            budget.tick()?;
            let next = &mut starts[key.index() + 1];
            places[*next as usize] = item;
            *next += 1;
        }
        Ok(Self { starts: shared, items, key: PhantomData })
    }

    #[inline]
    pub(crate) fn of(&self, key: K) -> &[T] {
        &self.items[self.starts[key.index()] as usize..self.starts[key.index() + 1] as usize]
    }

    /// Drops each item that follows its equal in a group.
    pub(crate) fn without_repeats(mut self) -> Self
    where
        T: PartialEq,
    {
        let (mut kept, mut start) = (0, 0);
        let items = Arc::make_mut(&mut self.items);
        for end in &mut Arc::make_mut(&mut self.starts)[1..] {
            let first = kept;
            for at in start..*end as usize {
                if kept == first || items[kept - 1] != items[at] {
                    items[kept] = items[at];
                    kept += 1;
                }
            }
            start = std::mem::replace(end, kept as u32) as usize;
        }
        self
    }

    pub(crate) fn sorted<S: Ord>(
        mut self,
        budget: &mut Budget,
        by: impl Fn(&T) -> S,
    ) -> Result<Self, Limit> {
        let items = Arc::make_mut(&mut self.items);
        for group in self.starts.windows(2) {
            let group = &mut items[group[0] as usize..group[1] as usize];
            budget.spend(group.len())?;
            if group.len() > 1 {
                group.sort_by_key(&by);
            }
        }
        Ok(self)
    }
}
