//! The normal-form automaton A_IRR, computed on demand.
//!
//! A state other than p_red is the set of proper subterms of left sides that its terms are
//! instances of, with every variable read as a wildcard.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::id::{Id, IdVec, id};
use crate::term::{RuleId, SymbolId, TermId, Terms, Trs};
use crate::{Budget, Limit};

id! {
    /// A state p of A_IRR.
    pub(crate) IrrState
}

id! {
    /// A proper subterm of a left side, other than a variable.
    pub(crate) Subpattern
}

id! {
    /// A left side or a subpattern, seen one symbol deep.
    pub(super) ShapeId
}

id! {
    pub(super) OutcomeId
}

impl IrrState {
    /// p_red.
    pub(crate) fn reducible() -> Self {
        Self::new(0)
    }

    /// The normal forms that fit no subpattern.
    pub(crate) fn other() -> Self {
        Self::new(1)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Subpattern(Subpattern),
    Rule { rule: RuleId, linear: bool },
}

pub(super) struct Shape {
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

/// What a symbol over normal forms is.
#[derive(Clone)]
pub(super) struct Outcome {
    pub p: IrrState,
    /// The rules that may apply. If p is not p_red, none of them is left-linear.
    pub rules: Box<[RuleId]>,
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
    pub(super) fn new(terms: &Terms, trs: &Trs) -> Self {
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
                        Meaning::Rule { rule: id, linear: rule.is_left_linear() },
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

    pub(super) fn subpattern(&self, term: TermId) -> Option<Subpattern> {
        self.subpatterns.get(&term).copied()
    }

    pub(super) fn shape(&self, shape: ShapeId) -> &Shape {
        &self.shapes[shape]
    }

    /// Shapes of a symbol, in order: at least those that can match, given what one argument may fit.
    pub(super) fn shapes_fitting(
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

#[derive(Clone)]
pub(crate) struct Irr {
    /// Sorted sets. State `n` has set `n - 1`, as p_red has none.
    sets: IndexSet<Box<[Subpattern]>, FxBuildHasher>,
    outcomes: IdVec<OutcomeId, Outcome>,
    /// The known transitions whose left side fits in a word, and the others.
    narrow: FxHashMap<u64, OutcomeId>,
    wide: FxHashMap<(SymbolId, Vec<IrrState>), OutcomeId>,
    members: usize,
}

impl Default for Irr {
    fn default() -> Self {
        Self {
            sets: IndexSet::from_iter([Box::default()]),
            outcomes: vec![Outcome { p: IrrState::other(), rules: Box::default() }].into(),
            narrow: FxHashMap::default(),
            wide: FxHashMap::default(),
            members: 0,
        }
    }
}

impl Irr {
    /// The room that the states take, in transitions.
    pub(super) fn size(&self) -> usize {
        self.members / 32
    }

    pub(super) fn outcome(&self, outcome: OutcomeId) -> &Outcome {
        &self.outcomes[outcome]
    }

    pub(super) fn set(&self, p: IrrState) -> &[Subpattern] {
        p.index().checked_sub(1).map_or(&[], |index| &self.sets[index])
    }

    pub(super) fn fits(&self, p: IrrState, subpattern: Subpattern) -> bool {
        self.set(p).binary_search(&subpattern).is_ok()
    }

    /// The patterns that the terms of `p` are instances of.
    pub(super) fn patterns(&self, sides: &LeftSides, p: IrrState) -> Vec<TermId> {
        self.set(p).iter().map(|&subpattern| sides.terms[subpattern]).collect()
    }

    /// The transition for `symbol(args)`, where no argument is p_red.
    #[inline]
    pub(super) fn step(
        &mut self,
        sides: &LeftSides,
        symbol: SymbolId,
        args: impl ExactSizeIterator<Item = IrrState> + Clone,
        budget: &mut Budget,
    ) -> Result<OutcomeId, Limit> {
        let Some(shapes) = sides.by_symbol.get(symbol).filter(|shapes| !shapes.all.is_empty())
        else {
            return Ok(OutcomeId::new(0));
        };
        // Most left sides fit in one word.
        let pack = |word: u64, p: IrrState| word << 14 | p.index() as u64;
        let fits = args.len() <= 3 && self.sets.len() < (1 << 14) - 1 && symbol.index() < 1 << 22;
        let packed = fits.then(|| args.clone().fold(0, pack) << 22 | symbol.index() as u64);
        if let Some(&outcome) = packed.and_then(|word| self.narrow.get(&word)) {
            return Ok(outcome);
        }
        let key = (symbol, args.collect());
        if let Some(&outcome) = self.wide.get(&key) {
            return Ok(outcome);
        }
        let outcome = self.compute(sides, shapes, &key.1, budget)?;
        match packed {
            Some(word) => self.narrow.insert(word, outcome),
            None => self.wide.insert(key, outcome),
        };
        Ok(outcome)
    }

    #[cold]
    fn compute(
        &mut self,
        sides: &LeftSides,
        shapes: &Shapes,
        args: &[IrrState],
        budget: &mut Budget,
    ) -> Result<OutcomeId, Limit> {
        let demands =
            args.iter().enumerate().flat_map(|(at, &p)| self.set(p).iter().map(move |&s| (at, s)));
        let candidates = demands.filter_map(|demand| shapes.by_demand.get(&demand)).flatten();
        let (mut set, mut rules, mut reducible) = (Vec::new(), Vec::new(), false);
        for shape in shapes.open.iter().chain(candidates).map(|&shape| sides.shape(shape)) {
            budget.tick()?;
            if shape
                .args
                .iter()
                .zip(args)
                .all(|(demand, &p)| demand.is_none_or(|s| self.fits(p, s)))
            {
                match shape.meaning {
                    Meaning::Subpattern(subpattern) => set.push(subpattern),
                    Meaning::Rule { rule, linear } => {
                        rules.push(rule);
                        reducible |= linear;
                    }
                }
            }
        }
        rules.sort_unstable();
        let p = if reducible { IrrState::reducible() } else { self.intern(set) };
        Ok(self.outcomes.push(Outcome { p, rules: rules.into() }))
    }

    fn intern(&mut self, mut set: Vec<Subpattern>) -> IrrState {
        set.sort_unstable();
        let size = set.len();
        let (index, new) = self.sets.insert_full(set.into());
        self.members += if new { size } else { 0 };
        IrrState::new(index + 1)
    }
}
