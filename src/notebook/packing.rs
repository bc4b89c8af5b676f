//! A table of numbers as a short string.
//!
//! A row is a kind and some numbers. Each number is written as its difference from the one in the
//! last row of that kind, and a row with the same differences as that one is its kind alone. So
//! the rows of one long computation take a character or two each.
//!
//! A number is written five bits at a time from the lowest, in the digits of Base64, where the
//! upper 32 digits say that more follow. A row begins with twice its kind, plus one if it repeats.
//! If not, its length follows, and then its differences, with 0, -1, 1, -2 … written as 0, 1, 2, 3 ….

use rustc_hash::FxHashMap;

use super::values::Decoded;

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const MORE: u64 = 32;
/// A longer row never repeats, so that a short file cannot stand for a huge table.
const LONGEST_REPEAT: usize = 8;
const MALFORMED: &str = "a packed table is malformed";

/// For each kind, the numbers of its last row, each with its difference from the row before.
type Memory = FxHashMap<u32, Vec<(u32, u32)>>;

#[derive(Default)]
pub(super) struct Packer {
    text: Vec<u8>,
    memory: Memory,
}

impl Packer {
    #[inline]
    pub(super) fn row(&mut self, kind: u32, numbers: &[u32]) {
        let last = self.memory.entry(kind).or_default();
        let mut repeats = last.len() == numbers.len() && last.len() <= LONGEST_REPEAT;
        last.resize(numbers.len(), (0, 0));
        for (last, &number) in last.iter_mut().zip(numbers) {
            let difference = number.wrapping_sub(last.0);
            repeats &= difference == last.1;
            *last = (number, difference);
        }
        write(&mut self.text, 2 * u64::from(kind) + u64::from(repeats));
        if !repeats {
            write(&mut self.text, last.len() as u64);
            for &(_, difference) in &*last {
                write(
                    &mut self.text,
                    u64::from(difference << 1 ^ (difference >> 31).wrapping_neg()),
                );
            }
        }
    }

    pub(super) fn finish(self) -> String {
        String::from_utf8(self.text).expect("the digits are ASCII")
    }
}

#[inline]
fn write(text: &mut Vec<u8>, mut number: u64) {
    while number >= MORE {
        text.push(DIGITS[(MORE + number % MORE) as usize]);
        number /= MORE;
    }
    text.push(DIGITS[number as usize]);
}

fn read(text: &mut impl Iterator<Item = u8>) -> Option<u64> {
    let mut number = 0;
    for place in 0..7 {
        let digit = text.next().and_then(|byte| DIGITS.iter().position(|&it| it == byte))? as u64;
        number += (digit % MORE) << (5 * place);
        if digit < MORE {
            return Some(number);
        }
    }
    None
}

/// What `item` makes of each row. It gives nothing for a row that makes no sense.
pub(super) fn unpack<T>(
    text: &str,
    mut item: impl FnMut(u32, &[u32]) -> Option<T>,
) -> Decoded<Vec<T>> {
    let (mut text, mut memory) = (text.bytes(), Memory::default());
    let (mut items, mut numbers) = (Vec::new(), Vec::new());
    let mut row = |text: &mut std::str::Bytes| {
        let head = read(text)?;
        let kind = u32::try_from(head / 2).ok()?;
        let last = memory.entry(kind).or_default();
        if head % 2 == 0 {
            let length = read(text).filter(|&length| length <= text.len() as u64)?;
            last.resize(length as usize, (0, 0));
            for (_, difference) in &mut *last {
                let folded = u32::try_from(read(text)?).ok()?;
                *difference = folded >> 1 ^ (folded & 1).wrapping_neg();
            }
        } else if last.len() > LONGEST_REPEAT {
            return None;
        }
        last.iter_mut().for_each(|(number, difference)| *number = number.wrapping_add(*difference));
        numbers.clear();
        numbers.extend(last.iter().map(|&(number, _)| number));
        item(kind, &numbers)
    };
    while text.len() > 0 {
        items.push(row(&mut text).ok_or(MALFORMED)?);
    }
    Ok(items)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pack(rows: &[(u32, Vec<u32>)]) -> String {
        let mut packer = Packer::default();
        rows.iter().for_each(|(kind, numbers)| packer.row(*kind, numbers));
        packer.finish()
    }

    #[test]
    fn rows_read_back_and_a_cut_text_gives_no_other_rows() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut row = |nth: u32| {
            let kind = [0, 1, u32::MAX][rng.usize(..3)];
            let number = |_| if rng.u8(..4) == 0 { rng.u32(..) } else { nth / 9 };
            (kind, Vec::from_iter((0..[0, 2, 2, 9][nth as usize / 20 % 4]).map(number)))
        };
        let rows = Vec::from_iter((0..200).map(&mut row));
        let (text, own) = (pack(&rows), |kind, numbers: &[u32]| Some((kind, numbers.to_vec())));
        assert_eq!(unpack(&text, own).as_ref(), Ok(&rows));
        assert!(
            (0..text.len())
                .flat_map(|end| unpack(&text[..end], own))
                .all(|it| rows.starts_with(&it))
        );
    }

    #[test]
    fn rows_that_grow_alike_take_one_character() {
        assert_eq!(pack(&[1, 2, 3, 4].map(|nth| (0, vec![nth, 20 * nth]))), "ACCoBBBB");
    }
}
