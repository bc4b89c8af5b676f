//! A finite algebra that gives convertible terms one value, and so can show that two are not.
//!
//! With `b -> a` and `b -> c`, the constants a, b and c need one element, and d can have another.
//! So `d = a` fails. This is only the table: completion builds one, and the checker tests it.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::choices::{count_choices, for_each_choice};
use crate::id::{Id, id};
use crate::term::SymbolId;
use crate::{Budget, Limit};

/// A symbol over more choices of elements than this is taken to give any element.
const MOST_CHOICES: usize = 4096;

id! {
    /// A value of a [`Quotient`].
    pub(crate) Element
}

pub(crate) type Elements = SmallVec<[Element; 4]>;

#[derive(Clone, Debug)]
pub(crate) struct Quotient {
    /// How many elements there are. The first is the value of a symbol that has no other.
    pub size: usize,
    pub entries: IndexMap<(SymbolId, Elements), Element, FxBuildHasher>,
    /// The value of a symbol where it has no entry.
    pub defaults: IndexMap<SymbolId, Element, FxBuildHasher>,
}

/// The default algebra has one element, and so tells no terms apart.
impl Default for Quotient {
    fn default() -> Self {
        Self { size: 1, entries: IndexMap::default(), defaults: IndexMap::default() }
    }
}

impl Quotient {
    pub(crate) fn elements(&self) -> impl Iterator<Item = Element> + use<> {
        (0..self.size).map(Element::new)
    }

    pub(crate) fn apply(&self, symbol: SymbolId, args: &[Element]) -> Element {
        let entry = self.entries.get(&(symbol, args.into()));
        entry.or(self.defaults.get(&symbol)).copied().unwrap_or(Element::new(0))
    }

    /// At least the values of a symbol over one element of each set.
    pub(crate) fn apply_to_sets(
        &self,
        symbol: SymbolId,
        args: &[&FixedBitSet],
        budget: &mut Budget,
    ) -> Result<FixedBitSet, Limit> {
        let mut values = FixedBitSet::with_capacity(self.size);
        let args = Vec::from_iter(
            args.iter().map(|set| Elements::from_iter(set.ones().map(Element::new))),
        );
        if count_choices(&args) > MOST_CHOICES {
            values.insert_range(..);
            return Ok(values);
        }
        for_each_choice(&args, |choice| {
            values.insert(self.apply(symbol, choice).index());
            budget.tick()
        })?;
        Ok(values)
    }
}
