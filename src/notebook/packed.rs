//! The rows of a saved product, as lists or packed.

use super::format::{PackedTables, SavedOrigin, SavedProduct, SavedRole};
use super::packing::{Packer, unpack};
use super::values::Decoded;

/// From this many transitions on, tables are packed: as lists they would take a megabyte.
const LARGE: usize = 20_000;
/// The kind of a packed transition is its symbol times this, plus the case of its origin.
const CASES: u32 = 8;

/// How the tables of a product are written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Lists,
    Packed,
}

impl Form {
    pub(crate) fn for_size(transitions: usize) -> Self {
        if transitions < LARGE { Self::Lists } else { Self::Packed }
    }
}

/// Collects the rows of a product, either as lists or packed.
pub(super) trait Rows: Default {
    fn state(&mut self, role: SavedRole, left: u32);
    fn transition(
        &mut self,
        symbol: u32,
        args: impl Iterator<Item = u32>,
        target: u32,
        origin: SavedOrigin,
    );
    fn epsilon(&mut self, source: u32, target: u32, origin: SavedOrigin);
    fn pair(&mut self, rule: u32, call: u32, bindings: impl Iterator<Item = u32>);
    fn step(&mut self, counts: [u32; 4]);
    fn finish(self) -> SavedProduct;
}

impl Rows for SavedProduct {
    fn state(&mut self, role: SavedRole, left: u32) {
        self.states.push((role, left));
    }

    fn transition(
        &mut self,
        symbol: u32,
        args: impl Iterator<Item = u32>,
        target: u32,
        origin: SavedOrigin,
    ) {
        self.transitions.push((symbol, args.collect(), target, origin));
    }

    fn epsilon(&mut self, source: u32, target: u32, origin: SavedOrigin) {
        self.epsilons.push((source, target, origin));
    }

    fn pair(&mut self, rule: u32, call: u32, bindings: impl Iterator<Item = u32>) {
        self.pairs.push((rule, call, bindings.collect()));
    }

    fn step(&mut self, counts: [u32; 4]) {
        self.steps.push(counts.into());
    }

    fn finish(self) -> SavedProduct {
        self
    }
}

#[derive(Default)]
pub(super) struct Packers {
    size: (usize, usize),
    states: Packer,
    transitions: Packer,
    epsilons: Packer,
    pairs: Packer,
    steps: Packer,
    row: Vec<u32>,
}

impl Packers {
    /// Begins a row with the numbers of an origin, and gives its case.
    #[inline]
    fn begin(&mut self, origin: SavedOrigin) -> u32 {
        self.row.clear();
        let (case, last) = match origin {
            SavedOrigin::Initial => return 0,
            SavedOrigin::Pair(pair) => (1, pair),
            SavedOrigin::Lifted(lifted) => (2, lifted),
            SavedOrigin::Built(lifted, instance) => {
                self.row.push(lifted);
                (3, instance)
            }
            SavedOrigin::Member => return 4,
            SavedOrigin::Equation(equation) => (5, equation),
            SavedOrigin::AnyTerm(pair) => (6, pair),
        };
        self.row.push(last);
        case
    }
}

/// The origin with which a row begins, and the rest of the row.
fn origin(case: u32, row: &[u32]) -> Option<(SavedOrigin, &[u32])> {
    Some(match (case, row) {
        (0, rest) => (SavedOrigin::Initial, rest),
        (1, [pair, rest @ ..]) => (SavedOrigin::Pair(*pair), rest),
        (2, [lifted, rest @ ..]) => (SavedOrigin::Lifted(*lifted), rest),
        (3, [lifted, instance, rest @ ..]) => (SavedOrigin::Built(*lifted, *instance), rest),
        (4, rest) => (SavedOrigin::Member, rest),
        (5, [equation, rest @ ..]) => (SavedOrigin::Equation(*equation), rest),
        (6, [pair, rest @ ..]) => (SavedOrigin::AnyTerm(*pair), rest),
        _ => return None,
    })
}

impl Rows for Packers {
    #[inline]
    fn state(&mut self, role: SavedRole, left: u32) {
        self.states.row(role as u32, &[left.wrapping_sub(self.size.0 as u32)]);
        self.size.0 += 1;
    }

    #[inline]
    fn transition(
        &mut self,
        symbol: u32,
        args: impl Iterator<Item = u32>,
        target: u32,
        origin: SavedOrigin,
    ) {
        let case = self.begin(origin);
        self.row.push(target);
        self.row.extend(args);
        self.transitions.row(symbol * CASES + case, &self.row);
        self.size.1 += 1;
    }

    #[inline]
    fn epsilon(&mut self, source: u32, target: u32, origin: SavedOrigin) {
        let case = self.begin(origin);
        self.row.extend([source, target]);
        self.epsilons.row(case, &self.row);
        self.size.1 += 1;
    }

    #[inline]
    fn pair(&mut self, rule: u32, call: u32, bindings: impl Iterator<Item = u32>) {
        self.row.clear();
        self.row.push(call);
        self.row.extend(bindings);
        self.pairs.row(rule, &self.row);
    }

    #[inline]
    fn step(&mut self, counts: [u32; 4]) {
        self.steps.row(0, &counts);
    }

    fn finish(self) -> SavedProduct {
        let [states, transitions, epsilons, pairs, steps] =
            [self.states, self.transitions, self.epsilons, self.pairs, self.steps]
                .map(Packer::finish);
        let packed = PackedTables { size: self.size, states, transitions, epsilons, pairs, steps };
        SavedProduct { packed: Some(packed), ..SavedProduct::default() }
    }
}

impl SavedProduct {
    pub(crate) fn form(&self) -> Form {
        if self.packed.is_some() { Form::Packed } else { Form::Lists }
    }

    /// The number of states, and that of transitions. It is no more than the file can hold.
    pub(crate) fn size(&self) -> (usize, usize) {
        match &self.packed {
            None => (self.states.len(), self.transitions.len() + self.epsilons.len()),
            Some(PackedTables { size, states, transitions, epsilons, .. }) => {
                (size.0.min(states.len()), size.1.min(transitions.len() + epsilons.len()))
            }
        }
    }

    /// The same product with lists.
    pub(super) fn unpacked(mut self) -> Decoded<Self> {
        let Some(packed) = self.packed.take() else { return Ok(self) };
        let (roles, mut numbers) =
            ([SavedRole::Running, SavedRole::Value, SavedRole::Pool], 0..=u32::MAX);
        self.states = unpack(&packed.states, |role, row| {
            let &[offset] = row else { return None };
            Some((*roles.get(role as usize)?, offset.wrapping_add(numbers.next()?)))
        })?;
        self.transitions = unpack(&packed.transitions, |kind, row| {
            let (origin, [target, args @ ..]) = origin(kind % CASES, row)? else { return None };
            Some((kind / CASES, args.to_vec(), *target, origin))
        })?;
        self.epsilons = unpack(&packed.epsilons, |case, row| {
            let (origin, &[source, target]) = origin(case, row)? else { return None };
            Some((source, target, origin))
        })?;
        self.pairs =
            unpack(&packed.pairs, |rule, row| Some((rule, *row.first()?, row[1..].to_vec())))?;
        self.steps = unpack(&packed.steps, |_, row| Some(<[u32; 4]>::try_from(row).ok()?.into()))?;
        Ok(self)
    }
}
