//! The parts of `binary.ml` that the translation needs to name.

use super::core::{ConstructorId, DataId, Program, Shape};

/// Integers are data, with the lowest digit outermost: 6 is `plus(even(odd(one)))`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binary {
    /// The variant that stands for `int`.
    pub integer: DataId,
    pub order: DataId,
    pub zero: ConstructorId,
    pub plus: ConstructorId,
    pub minus: ConstructorId,
    pub one: ConstructorId,
    pub even: ConstructorId,
    pub odd: ConstructorId,
    pub less: ConstructorId,
    pub same: ConstructorId,
    pub greater: ConstructorId,
}

impl Binary {
    pub(super) fn of(program: &Program) -> Self {
        let variant = |name: &str| {
            let mut all = program.data.iter();
            all.find_map(|(id, data)| match &data.shape {
                Shape::Variant(three) if *data.name == *name => {
                    Some((id, <[_; 3]>::try_from(&three[..]).ok()?))
                }
                _ => None,
            })
            .expect("the prelude holds binary.ml")
        };
        let (integer, [zero, plus, minus]) = variant("Binary.t");
        let (_, [one, even, odd]) = variant("Binary.positive");
        let (order, [less, same, greater]) = variant("Binary.order");
        Self { integer, order, zero, plus, minus, one, even, odd, less, same, greater }
    }

    /// The constructors of a number, from the innermost to the sign.
    pub(super) fn spell(&self, number: i64) -> Vec<ConstructorId> {
        let size = number.unsigned_abs();
        let Some(highest) = size.checked_ilog2() else { return vec![self.zero] };
        let digit = |nth: u32| if size >> nth & 1 == 1 { self.odd } else { self.even };
        let sign = if number < 0 { self.minus } else { self.plus };
        [self.one].into_iter().chain((0..highest).rev().map(digit)).chain([sign]).collect()
    }
}
