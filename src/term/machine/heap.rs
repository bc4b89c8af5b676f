//! Values as words, for an evaluation of which only the end matters.
//!
//! A word is an integer of 63 bits, or else a symbol and the place of its arguments. So a constant takes
//! no room, and a list one pair of words for each item. Garbage goes when what is alive is copied to a
//! new heap, by Cheney's algorithm.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::code::{Code, Shape};
use super::run::{Machine, Observer, Store, Visit};
use crate::id::{Id, IdVec};
use crate::term::arithmetic::{Numerals, Width, absent};
use crate::term::{Fold, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// The heap is not collected below this many words, which fit in the cache.
const LEAST_WORDS: usize = 1 << 17;
/// A comparison remembers the pairs that it has met once it has met so many. Values may share parts.
const FEW_PAIRS: usize = 1 << 12;

/// From the lowest bit: whether it is an integer, whether it is suspended, a symbol, and a place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Word(u64);

impl Word {
    #[inline(always)]
    fn new(symbol: SymbolId, place: usize) -> Self {
        Self((place as u64) << 32 | (symbol.index() as u64) << 2)
    }

    #[inline(always)]
    fn is_integer(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    fn symbol(self) -> SymbolId {
        SymbolId::new((self.0 as u32 >> 2) as usize)
    }

    /// Where its arguments are. The first word of the heap is not used, so a constant has the place zero.
    #[inline(always)]
    fn place(self) -> usize {
        if self.is_integer() { 0 } else { (self.0 >> 32) as usize }
    }
}

struct Heap {
    words: Vec<Word>,
    spare: Vec<Word>,
    /// The words that the last collection kept, and those at which the next is due.
    alive: usize,
    due: usize,
    /// Integers are words only if they wrap.
    numerals: Numerals,
}

impl Store for Heap {
    type Value = Word;

    const STRIDE: usize = 1024;
    const TICKS: usize = 512;

    fn blank() -> Word {
        Word(1)
    }

    #[inline(always)]
    fn build(
        &mut self,
        symbol: SymbolId,
        mut args: impl ExactSizeIterator<Item = Word>,
        shape: Shape,
    ) -> Word {
        if shape == Shape::Numeral && self.numerals.all().contains(&symbol) {
            return self.numeral(symbol, args.next());
        }
        let word = Word::new(symbol, if args.len() == 0 { 0 } else { self.words.len() });
        args.for_each(|arg| self.words.push(arg));
        Word(word.0 | u64::from(shape == Shape::Suspended) << 1)
    }

    #[inline(always)]
    fn symbol(&self, value: Word, is_of_digits: bool) -> SymbolId {
        let Numerals { zero, plus, minus, one, even, odd } = &self.numerals;
        *match (value.0, is_of_digits) {
            _ if !value.is_integer() => return value.symbol(),
            (3, true) => one,
            (word, true) => {
                if word & 2 == 0 {
                    even
                } else {
                    odd
                }
            }
            (1, false) => zero,
            (word, false) => {
                if word as i64 > 0 {
                    plus
                } else {
                    minus
                }
            }
        }
    }

    #[inline(always)]
    fn argument(&self, value: Word, at: usize, is_of_digits: bool) -> Word {
        match value.0 {
            _ if !value.is_integer() => self.words[value.place() + at],
            word if is_of_digits => Word(word >> 1 | 1),
            word if word as i64 > 0 => value,
            word => Word(2_u64.wrapping_sub(word)),
        }
    }

    fn may_be_suspended(value: Word) -> bool {
        value.0 & 3 == 2
    }

    #[inline]
    fn are_equal(
        &self,
        one: Word,
        other: Word,
        code: &Code,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let (mut pending, mut count, mut met) =
            (SmallVec::<[_; 8]>::from_elem((one, other), 1), 0, FxHashSet::default());
        while let Some((one, other)) = pending.pop() {
            count += 1;
            if one == other || count > FEW_PAIRS && !met.insert((one, other)) {
                continue;
            }
            if one.is_integer() || other.is_integer() || one.symbol() != other.symbol() {
                return budget.spend(count).map(|()| false);
            }
            pending.extend(
                self.args(one, code).iter().copied().zip(self.args(other, code).iter().copied()),
            );
        }
        budget.spend(count).map(|()| true)
    }

    #[inline(always)]
    fn number(&self, value: Word) -> Option<i64> {
        value.is_integer().then_some(value.0 as i64 >> 1)
    }

    #[inline(always)]
    fn of_number(&mut self, number: i64) -> Word {
        Word((number as u64) << 1 | 1)
    }

    fn size(&self) -> usize {
        self.alive
    }

    fn wants_collection(&self) -> bool {
        self.words.len() >= self.due
    }

    fn collect(&mut self, roots: [&mut [Word]; 3], code: &Code) {
        let (mut new, moved) = (std::mem::take(&mut self.spare), absent(99));
        new.clear();
        new.push(Self::blank());
        // The first word of what has moved says where to.
        let mut keep = |word: Word, new: &mut Vec<Word>| {
            let Some(place) = Some(word.place()).filter(|&place| place > 0) else { return word };
            let first = self.words[place];
            if first.is_integer() || first.symbol() != moved {
                let target = Word::new(moved, new.len());
                (0..code.arities[word.symbol()] as usize)
                    .for_each(|at| new.push(self.words[place + at]));
                self.words[place] = target;
            }
            Word(self.words[place].0 >> 32 << 32 | u64::from(word.0 as u32))
        };
        let count: usize = roots.iter().map(|it| it.len()).sum();
        roots.into_iter().flatten().for_each(|root| *root = keep(*root, &mut new));
        let mut next = 1;
        while let Some(&word) = new.get(next) {
            new[next] = keep(word, &mut new);
            next += 1;
        }
        (self.alive, self.due) = (new.len(), LEAST_WORDS.max(3 * new.len() + 2 * count));
        self.spare = std::mem::replace(&mut self.words, new);
    }
}

impl Heap {
    fn numeral(&self, symbol: SymbolId, digits: Option<Word>) -> Word {
        let Numerals { zero, plus, minus, even, .. } = self.numerals;
        Word(match digits {
            None => {
                if symbol == zero {
                    1
                } else {
                    3
                }
            }
            Some(Word(word)) if symbol == plus => word,
            Some(Word(word)) if symbol == minus => 2_u64.wrapping_sub(word),
            Some(Word(word)) => word << 1 ^ if symbol == even { 3 } else { 1 },
        })
    }

    fn args(&self, word: Word, code: &Code) -> &[Word] {
        if word.place() == 0 {
            &[]
        } else {
            &self.words[word.place()..][..code.arities[word.symbol()] as usize]
        }
    }

    fn term(
        &self,
        root: Word,
        code: &Code,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<TermId, Limit> {
        let (mut known, mut integers) = (vec![None; self.words.len()], FxHashMap::default());
        let (mut pending, mut values) = (vec![(root, false)], Vec::new());
        while let Some((word, has_args)) = pending.pop() {
            budget.tick()?;
            let args = self.args(word, code);
            let term = if let Some(number) = self.number(word) {
                *integers.entry(number).or_insert_with(|| self.numerals.spell(number, terms))
            } else if let Some(term) = known[word.place()].filter(|_| !args.is_empty()) {
                term
            } else if has_args || args.is_empty() {
                let first = values.len() - args.len();
                let term = terms.apply(word.symbol(), &values[first..]);
                values.truncate(first);
                *known[word.place()].insert(term)
            } else {
                pending.push((word, true));
                pending.extend(args.iter().rev().map(|&arg| (arg, false)));
                continue;
            };
            values.push(term);
        }
        Ok(values[0])
    }
}

/// Remembers the values of the watched symbols that have no arguments.
#[derive(Default)]
struct Constants {
    places: FxHashMap<SymbolId, usize>,
    values: Vec<Word>,
    under_way: Vec<SymbolId>,
}

impl Observer<Heap> for Constants {
    #[inline(always)]
    fn call(&mut self, symbol: SymbolId, args: &[Word], _: &mut Heap) -> Visit<Word> {
        if !args.is_empty() {
            return Visit::Pass;
        }
        let known = self.places.get(&symbol).map(|&place| Visit::Known(self.values[place]));
        self.under_way.extend(known.is_none().then_some(symbol));
        known.unwrap_or(Visit::Follow)
    }

    fn returned(&mut self, value: Word) {
        self.places.extend(self.under_way.pop().map(|symbol| (symbol, self.values.len())));
        self.values.push(value);
    }

    fn roots(&mut self) -> &mut [Word] {
        &mut self.values
    }
}

/// An evaluation at full speed, which sees no loop. After a limit it can go on.
pub(crate) struct Sprint {
    machine: Machine<Word>,
    heap: Heap,
    constants: Constants,
}

impl Sprint {
    /// It takes `most` steps at most.
    pub(crate) fn new(code: &Code, most: usize, terms: &Terms) -> Self {
        let wrapping = code.arithmetic.as_ref().filter(|(_, width)| *width == Width::Wrapping);
        let numerals =
            wrapping.map_or(Numerals::of([0, 1, 2, 3, 4, 5].map(absent)), |(it, _)| it.numerals);
        let mut heap = Heap {
            words: vec![Heap::blank()],
            spare: Vec::new(),
            alive: 0,
            due: LEAST_WORDS,
            numerals,
        };
        let mut fold = Fold::default();
        let constants = IdVec::from_iter(code.constants.as_slice().iter().map(|&constant| {
            terms.fold(constant, &mut fold, |part, args| {
                terms.symbol(part).map_or(Heap::blank(), |root| {
                    heap.build(root, args.iter().copied(), Shape::Numeral)
                })
            })
        }));
        Self {
            machine: Machine::new::<Heap>(code, constants, most),
            heap,
            constants: Constants::default(),
        }
    }

    /// The code must be the same at each call.
    pub(crate) fn run(&mut self, code: &Code, budget: &mut Budget) -> Result<(), Limit> {
        self.machine.run(code, &mut self.heap, &mut self.constants, budget).map(drop)
    }

    /// The last term, once it has run to its end.
    pub(crate) fn end(
        &mut self,
        code: &Code,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<TermId, Limit> {
        let value = self.machine.run(code, &mut self.heap, &mut self.constants, budget)?;
        self.heap.term(value, code, terms, budget)
    }

    pub(crate) fn steps(&self) -> usize {
        self.machine.steps
    }

    /// The watched constants that it has evaluated.
    pub(crate) fn constants(&self) -> impl Iterator<Item = SymbolId> {
        self.constants.places.keys().copied()
    }
}
