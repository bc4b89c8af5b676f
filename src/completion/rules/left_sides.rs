//! The left sides of the rules, taken apart one symbol deep. A_IRR is computed from these.
//!
//! `f(s(X),nil) -> …` gives the subpatterns `s(_)` and `nil`, and three shapes: one for each of
//! them, and one for the rule, which asks its arguments to fit them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::id::{IdVec, id};
use crate::term::{RuleId, SymbolId, TermId, Terms, Trs};

id! {
    /// A proper subterm of a left side, other than a variable.
    pub(crate) Subpattern
}

id! {
    /// A left side or a subpattern, seen one symbol deep.
    pub(crate) ShapeId
}

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Subpattern(Subpattern),
    /// The shape is a left side. Unless `is_sure`, a term of this shape need not be a redex.
    Rule {
        rule: RuleId,
        is_sure: bool,
    },
}

pub(crate) struct Shape {
    /// What each argument must fit; `None` for a variable.
    pub args: SmallVec<[Option<Subpattern>; 4]>,
    pub meaning: Meaning,
}

/// The shapes of one symbol.
#[derive(Default)]
struct Shapes {
    all: Vec<ShapeId>,
    /// Those that ask nothing of their arguments.
    open: Vec<ShapeId>,
    /// The others, by their first demand.
    by_demand: FxHashMap<(usize, Subpattern), Vec<ShapeId>>,
    /// All of them, by what they ask of each argument.
    by_argument: FxHashMap<(usize, Option<Subpattern>), Vec<ShapeId>>,
}

/// The left sides, taken apart. It depends on the rules alone.
#[derive(Default)]
pub(crate) struct LeftSides {
    shapes: IdVec<ShapeId, Shape>,
    by_symbol: IdVec<SymbolId, Shapes>,
    /// For each subpattern, one term that it was read from.
    terms: IdVec<Subpattern, TermId>,
    subpatterns: FxHashMap<TermId, Subpattern>,
}

impl LeftSides {
    pub(crate) fn new(terms: &Terms, trs: &Trs) -> Self {
        let mut sides = Self::default();
        let mut known = FxHashMap::default();
        for (id, rule) in trs.rules() {
            for term in terms.subterms(rule.left()) {
                let Some(symbol) = terms.symbol(term) else { continue };
                let args: SmallVec<_> =
                    terms.args(term).iter().map(|&arg| sides.subpattern(arg)).collect();
                if term == rule.left() {
                    sides.add(
                        symbol,
                        args,
                        Meaning::Rule { rule: id, is_sure: rule.has_regular_redexes() },
                    );
                    continue;
                }
                let subpattern = *known.entry((symbol, args.clone())).or_insert_with(|| {
                    let subpattern = sides.terms.push(term);
                    sides.add(symbol, args, Meaning::Subpattern(subpattern));
                    subpattern
                });
                sides.subpatterns.insert(term, subpattern);
            }
        }
        sides
    }

    fn add(&mut self, symbol: SymbolId, args: SmallVec<[Option<Subpattern>; 4]>, meaning: Meaning) {
        let demand = args.iter().enumerate().find_map(|(position, &arg)| Some((position, arg?)));
        let shapes = self.by_symbol.entry(symbol);
        let shape = self.shapes.push(Shape { args, meaning });
        for demand in self.shapes[shape].args.iter().copied().enumerate() {
            shapes.by_argument.entry(demand).or_default().push(shape);
        }
        shapes.all.push(shape);
        demand
            .map_or(&mut shapes.open, |demand| shapes.by_demand.entry(demand).or_default())
            .push(shape);
    }

    pub(crate) fn subpattern(&self, term: TermId) -> Option<Subpattern> {
        self.subpatterns.get(&term).copied()
    }

    pub(crate) fn shape(&self, shape: ShapeId) -> &Shape {
        &self.shapes[shape]
    }

    /// A term that a subpattern was read from.
    pub(crate) fn term(&self, subpattern: Subpattern) -> TermId {
        self.terms[subpattern]
    }

    /// Whether a left side holds this symbol anywhere.
    #[inline]
    pub(crate) fn mentions(&self, symbol: SymbolId) -> bool {
        self.by_symbol.get(symbol).is_some_and(|shapes| !shapes.all.is_empty())
    }

    /// The shapes of a mentioned symbol that ask nothing, or whose first demand is among `met`.
    pub(crate) fn candidates(
        &self,
        symbol: SymbolId,
        met: impl Iterator<Item = (usize, Subpattern)>,
    ) -> impl Iterator<Item = &Shape> {
        let shapes = &self.by_symbol[symbol];
        let demanding = met.filter_map(|demand| shapes.by_demand.get(&demand)).flatten();
        shapes.open.iter().chain(demanding).map(|&shape| self.shape(shape))
    }

    /// Shapes of a symbol, in order: at least those that can match, given what one argument may fit.
    pub(crate) fn shapes_fitting(
        &self,
        symbol: SymbolId,
        position: usize,
        fitted: impl ExactSizeIterator<Item = Subpattern>,
    ) -> SmallVec<[ShapeId; 4]> {
        let Some(shapes) = self.by_symbol.get(symbol) else { return SmallVec::new() };
        if shapes.all.len() <= fitted.len() {
            return shapes.all[..].into();
        }
        let lists = fitted
            .map(Some)
            .chain([None])
            .filter_map(|demand| shapes.by_argument.get(&(position, demand)));
        let mut fitting: SmallVec<_> = lists.flatten().copied().collect();
        fitting.sort_unstable();
        fitting
    }
}
