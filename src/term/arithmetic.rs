//! Integers as terms, and the rules that are known to compute with them.
//!
//! 6 is `pos(bit0(bit1(1)))`. `digits.txt` has the rules that OCaml's operations are translated to. A
//! symbol *is* an operation if its rules, and those of all that it calls, are those but for the names.
//! So nothing needs to be declared, and no file can pass other rules off as arithmetic.

use std::cmp::Ordering;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Head, Rule, SymbolId, TermId, Terms, Trs};
use crate::id::Id;

/// Division rounds towards zero, and gives zero for a divisor of zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Negate,
    Quotient,
    Remainder,
    Compare,
    Equal,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
}

const OPERATIONS: [(&str, Operation); 14] = [
    ("Binary_add", Operation::Add),
    ("Binary_subtract", Operation::Subtract),
    ("Binary_multiply", Operation::Multiply),
    ("Binary_negate", Operation::Negate),
    ("Binary_quotient", Operation::Quotient),
    ("Binary_remainder", Operation::Remainder),
    ("Binary_compare", Operation::Compare),
    ("equal", Operation::Equal),
    ("land", Operation::And),
    ("lor", Operation::Or),
    ("lxor", Operation::Xor),
    ("lsl", Operation::ShiftLeft),
    ("asr", Operation::ShiftRight),
    ("lsr", Operation::ShiftRightUnsigned),
];

/// The names of `Numerals`, and then of the answers of comparisons.
const CONSTRUCTORS: [&str; 11] =
    ["0", "pos", "neg", "1", "bit0", "bit1", "Less", "Same", "Greater", "false", "true"];

/// The rules of each name, as words and punctuation.
static REFERENCE: LazyLock<FxHashMap<&str, Vec<Vec<&str>>>> = LazyLock::new(|| {
    let mut rules = FxHashMap::<_, Vec<_>>::default();
    for line in include_str!("digits.txt").lines() {
        let words = line.split(" -> ").flat_map(|side| side.split_inclusive(['(', ',', ')']));
        let words = words.flat_map(|word| {
            <[_; 2]>::from(word.split_at(word.trim_end_matches(['(', ',', ')']).len()))
        });
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
        rules.entry(words[0]).or_default().push(words);
    }
    rules
});

/// Whether integers are unbounded, as the rules have them, or wrap at 63 bits, as OCaml's do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Exact,
    Wrapping,
}

/// The constructors of integers: three signs, and three digits with the lowest outermost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Numerals {
    pub zero: SymbolId,
    pub plus: SymbolId,
    pub minus: SymbolId,
    pub one: SymbolId,
    pub even: SymbolId,
    pub odd: SymbolId,
}

#[derive(Clone, Debug)]
pub(crate) struct Arithmetic {
    pub numerals: Numerals,
    /// The constants for less, same and greater, and those for false and true.
    pub orders: [SymbolId; 3],
    pub truths: [SymbolId; 2],
    pub operations: FxHashMap<SymbolId, Operation>,
}

/// Stands for a constructor that no rule has.
pub(crate) fn absent(nth: usize) -> SymbolId {
    SymbolId::new((1 << 29) + nth)
}

impl Numerals {
    pub(crate) fn of([zero, plus, minus, one, even, odd]: [SymbolId; 6]) -> Self {
        Self { zero, plus, minus, one, even, odd }
    }

    pub(crate) fn all(self) -> [SymbolId; 6] {
        [self.zero, self.plus, self.minus, self.one, self.even, self.odd]
    }

    /// The number that a term spells, if it fits in 64 bits.
    pub(crate) fn read(self, term: TermId, terms: &Terms) -> Option<i64> {
        let sign = terms.symbol(term)?;
        if ![self.plus, self.minus].contains(&sign) {
            return (sign == self.zero).then_some(0);
        }
        let (mut size, mut digits) = (0, term);
        for place in 0..63 {
            digits = *terms.args(digits).first()?;
            let digit =
                terms.symbol(digits).filter(|it| [self.one, self.even, self.odd].contains(it))?;
            size |= i64::from(digit != self.even) << place;
            if digit == self.one {
                return Some(if sign == self.plus { size } else { -size });
            }
        }
        None
    }

    pub(crate) fn spell(self, number: i64, terms: &mut Terms) -> TermId {
        let size = number.unsigned_abs();
        let Some(highest) = size.checked_ilog2() else { return terms.apply(self.zero, &[]) };
        let digits = (0..highest)
            .rev()
            .map(|place| if size >> place & 1 == 1 { self.odd } else { self.even });
        let one = terms.apply(self.one, &[]);
        digits
            .chain([if number < 0 { self.minus } else { self.plus }])
            .fold(one, |inner, it| terms.apply(it, &[inner]))
    }
}

/// What an operation gives.
pub(crate) enum Computed {
    Number(i64),
    Constant(SymbolId),
}

impl Arithmetic {
    /// The operations of some rules, if they have any. Unless the `numerals` are given, the rules must
    /// show them all.
    pub(crate) fn of(trs: &Trs, numerals: Option<Numerals>, terms: &Terms) -> Option<Self> {
        let mut names =
            Names::from_iter(CONSTRUCTORS.into_iter().zip(numerals.iter().flat_map(|it| it.all())));
        let mut operations = FxHashMap::default();
        for (_, rule) in trs.rules().filter(|(id, rule)| trs.rules_for(rule.root())[0] == *id) {
            for (name, operation) in OPERATIONS {
                let own =
                    REFERENCE.get(name).filter(|own| own.len() == trs.rules_for(rule.root()).len());
                if let Some(more) =
                    own.and_then(|_| recognised((name, rule.root()), names.clone(), trs, terms))
                {
                    names = more;
                    operations.insert(rule.root(), operation);
                }
            }
        }
        let symbol = |nth: usize| names.get(CONSTRUCTORS[nth]).copied();
        let [zero, plus, minus, one, even, odd] = [0, 1, 2, 3, 4, 5].map(symbol);
        let numerals = Numerals::of([zero?, plus?, minus?, one?, even?, odd?]);
        let answer = |nth| symbol(nth).unwrap_or(absent(nth));
        let is_plain = trs.restrictions().frozen.is_empty() && !operations.is_empty();
        is_plain.then(|| Self {
            numerals,
            orders: [6, 7, 8].map(answer),
            truths: [9, 10].map(answer),
            operations,
        })
    }

    /// What the rules give, or OCaml does. There is no answer where that is best left to the rules.
    #[inline(always)]
    pub(crate) fn compute(
        &self,
        operation: Operation,
        width: Width,
        one: i64,
        other: i64,
    ) -> Option<Computed> {
        let wraps = width == Width::Wrapping;
        let (number, overflows) = match operation {
            Operation::Add => one.overflowing_add(other),
            Operation::Subtract => one.overflowing_sub(other),
            Operation::Multiply => one.overflowing_mul(other),
            Operation::Negate => one.overflowing_neg(),
            Operation::Quotient => (one.checked_div(other)?, false),
            Operation::Remainder => (one.checked_rem(other)?, false),
            Operation::Compare => {
                let nth = match one.cmp(&other) {
                    Ordering::Less => 0,
                    Ordering::Equal => 1,
                    Ordering::Greater => 2,
                };
                return Some(Computed::Constant(self.orders[nth]));
            }
            Operation::Equal => {
                return Some(Computed::Constant(self.truths[usize::from(one == other)]));
            }
            Operation::And => (one & other, false),
            Operation::Or => (one | other, false),
            Operation::Xor => (one ^ other, false),
            _ if !wraps || !(0..64).contains(&other) => return None,
            Operation::ShiftLeft => (one << other, false),
            Operation::ShiftRight => (one >> other, false),
            Operation::ShiftRightUnsigned => ((one & i64::MAX) >> other, false),
        };
        (wraps || !overflows).then_some(Computed::Number(if wraps {
            number << 1 >> 1
        } else {
            number
        }))
    }
}

/// The symbol for each name of the reference. No two names have one symbol.
type Names = FxHashMap<&'static str, SymbolId>;

/// The names, extended so that a symbol and all that it calls have the rules of the reference.
fn recognised(
    first: (&'static str, SymbolId),
    mut names: Names,
    trs: &Trs,
    terms: &Terms,
) -> Option<Names> {
    let mut pending = vec![first];
    while let Some((name, symbol)) = pending.pop() {
        if names.get(name) == Some(&symbol) {
            continue;
        }
        let (theirs, ours) =
            (REFERENCE.get(name).map_or(&[][..], Vec::as_slice), trs.rules_for(symbol));
        if names.values().any(|&known| known == symbol)
            || names.insert(name, symbol).is_some()
            || theirs.len() != ours.len()
        {
            return None;
        }
        for (words, &rule) in theirs.iter().zip(ours) {
            pending.extend(aligned(words, trs.rule(rule), terms)?);
        }
    }
    Some(names)
}

/// Each name of a rule of the reference with the symbol in its place, if the rules have one shape.
fn aligned(
    words: &[&'static str],
    rule: Rule,
    terms: &Terms,
) -> Option<Vec<(&'static str, SymbolId)>> {
    let variables = Some(rule)
        .filter(|it| it.is_plain() && terms.size(it.left()) <= words.len())
        .map(|it| terms.variables([it.left()]))?;
    let (mut words, mut found) = (words.iter().copied(), Vec::new());
    let mut pending = vec![Ok(rule.right()), Ok(rule.left())];
    while let Some(next) = pending.pop() {
        let word = words.next()?;
        let fits = match next.map(|term| (terms.head(term), terms.args(term))) {
            Err(mark) => word == mark,
            Ok((Head::Variable(variable), _)) => {
                word.strip_prefix('X').and_then(|it| variables.get(it.parse::<usize>().ok()? - 1))
                    == Some(&variable)
            }
            Ok((Head::Symbol(symbol), args)) => {
                found.push((word, symbol));
                pending.extend((!args.is_empty()).then_some(Err(")")));
                pending.extend(
                    args.iter()
                        .enumerate()
                        .rev()
                        .flat_map(|(at, &arg)| [Ok(arg), Err(if at == 0 { "(" } else { "," })]),
                );
                !word.starts_with(['X', '(', ',', ')'])
            }
        };
        if !fits {
            return None;
        }
    }
    words.next().is_none().then_some(found)
}
