//! Cartesian products, without recursion.

use smallvec::SmallVec;

/// Calls `visit` with each way to pick one item from every list, the last list moving fastest.
pub(crate) fn for_each_choice<T: Copy, E>(
    lists: &[impl AsRef<[T]>],
    mut visit: impl FnMut(&[T]) -> Result<(), E>,
) -> Result<(), E> {
    let firsts = lists.iter().map(|list| list.as_ref().first().copied());
    let Some(mut choice) = firsts.collect::<Option<SmallVec<[T; 4]>>>() else { return Ok(()) };
    let mut picks: SmallVec<[usize; 4]> = SmallVec::from_elem(0, lists.len());
    'choices: loop {
        visit(&choice)?;
        for (position, list) in lists.iter().map(AsRef::as_ref).enumerate().rev() {
            picks[position] =
                if picks[position] + 1 < list.len() { picks[position] + 1 } else { 0 };
            choice[position] = list[picks[position]];
            if picks[position] > 0 {
                continue 'choices;
            }
        }
        return Ok(());
    }
}

/// How many choices there are, saturating.
pub(crate) fn count_choices<T>(lists: &[impl AsRef<[T]>]) -> usize {
    lists.iter().fold(1, |count, list| count.saturating_mul(list.as_ref().len()))
}
