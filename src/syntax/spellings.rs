//! Finding the names that are a letter away from another, without a pass over them all.
//!
//! Two names are at most one slip apart only if leaving out at most one letter of each makes them
//! equal: `cosn` and `cons` both give `cos`. So each name is filed under all such forms of it.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

/// A name of this many letters is near only to those that read the same. The bound keeps the
/// comparison of huge names quick.
pub(crate) const LONG_NAME: usize = 64;

/// Names by their number, which is the order in which they were added.
#[derive(Clone, Debug, Default)]
pub(super) struct Spellings {
    count: u32,
    by_form: FxHashMap<u64, SmallVec<[u32; 4]>>,
}

/// A name as it reads at a glance: in lower case, and with `o` for `0`.
pub(crate) fn at_a_glance(name: &str) -> String {
    name.to_lowercase().replace('0', "o")
}

/// The hashes of a name, and of the name without each letter.
fn forms(name: &str) -> Vec<u64> {
    let name = at_a_glance(name);
    let may_shorten = (2..LONG_NAME).contains(&name.chars().count());
    let letters = name.char_indices().filter(|_| may_shorten);
    let shortened = letters.map(|(at, c)| [&name[..at], &name[at + c.len_utf8()..]].concat());
    shortened.chain([name.clone()]).map(|form| FxBuildHasher.hash_one(form)).collect()
}

impl Spellings {
    pub(super) fn len(&self) -> usize {
        self.count as usize
    }

    pub(super) fn push(&mut self, name: &str) {
        forms(name)
            .into_iter()
            .for_each(|form| self.by_form.entry(form).or_default().push(self.count));
        self.count += 1;
    }

    /// At least the names that are within a letter of this one, in order.
    pub(super) fn near(&self, name: &str) -> Vec<usize> {
        let filed = forms(name).into_iter().filter_map(|form| self.by_form.get(&form)).flatten();
        let mut numbers = Vec::from_iter(filed.map(|&number| number as usize));
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }
}
