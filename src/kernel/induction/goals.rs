//! A functional program as Horn clauses, and the goals that they resolve.
//!
//! The call `add(X,Y) = Z` says that innermost rewriting takes `add` over the normal forms X and Y to
//! the normal form Z. The rule `add(s(X),Y) -> s(add(X,Y))` is then the clause `add(s(X),Y) = s(Z)` if
//! `add(X,Y) = Z`. A goal is a set of calls, and a solution gives normal forms to its variables so
//! that all hold. The *cost* of a solution is the number of steps that its calls take in all.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::id::{Id, IdVec};
use crate::term::{Head, SymbolId, TermId, Terms, VariableId};
use crate::{Budget, Limit};

/// The most symbols in a goal. Lemmas that are of any use are far smaller.
pub(super) const LARGEST_GOAL: usize = 400;

/// Terms are flat, with each symbol before its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cell {
    Variable(VariableId),
    /// A symbol, with its number of arguments.
    Symbol(SymbolId, u32),
}

/// A defined symbol, its arguments, and then its result. Those have constructors only.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call(pub(super) Vec<Cell>);

/// Calls that must all hold under one substitution.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Goal {
    pub calls: Vec<Call>,
}

/// The term that begins at a place.
fn span(cells: &[Cell], start: usize) -> Range<usize> {
    let (mut end, mut missing) = (start, 1);
    while missing > 0 {
        missing += if let Cell::Symbol(_, arity) = cells[end] { arity } else { 0 };
        (end, missing) = (end + 1, missing - 1);
    }
    start..end
}

pub(super) type Bindings<'a> = Vec<(VariableId, &'a [Cell])>;

/// Whether `instance` is one of `pattern`, with these bindings and more.
pub(super) fn matches<'a>(
    pattern: &[Cell],
    instance: &'a [Cell],
    bindings: &mut Bindings<'a>,
) -> bool {
    let mut at = 0;
    pattern.iter().all(|&cell| {
        let Cell::Variable(variable) = cell else {
            at += 1;
            return instance[at - 1] == cell;
        };
        let value = &instance[span(instance, at)];
        at += value.len();
        match bindings.iter().find(|&&(bound, _)| bound == variable) {
            Some(&(_, before)) => before == value,
            None => {
                bindings.push((variable, value));
                true
            }
        }
    })
}

/// Whether two rows of terms have different symbols at some position. It is a quick way to see
/// that they do not unify.
pub(super) fn clash(one: &[Cell], other: &[Cell]) -> bool {
    let (mut here, mut there) = (0, 0);
    while here < one.len() {
        (here, there) = match (one[here], other[there]) {
            (ours @ Cell::Symbol(..), theirs @ Cell::Symbol(..)) if ours != theirs => return true,
            (Cell::Symbol(..), Cell::Symbol(..)) => (here + 1, there + 1),
            _ => (span(one, here).end, span(other, there).end),
        };
    }
    false
}

impl Call {
    pub(super) fn symbol(&self) -> Option<SymbolId> {
        if let Cell::Symbol(symbol, _) = self.0[0] { Some(symbol) } else { None }
    }

    pub(super) fn left(&self) -> &[Cell] {
        &self.0[span(&self.0, 0)]
    }

    pub(super) fn result(&self) -> &[Cell] {
        &self.0[self.left().len()..]
    }

    /// Whether its result has a constructor at the root. Then it is not stuck, so a rule applies.
    pub(crate) fn is_demanded(&self) -> bool {
        matches!(self.result()[0], Cell::Symbol(..))
    }

    /// Each occurrence of a variable, so that of a result comes last.
    pub(crate) fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.0.iter().filter_map(|&cell| if let Cell::Variable(v) = cell { Some(v) } else { None })
    }

    pub(super) fn shifted(&self, by: usize) -> Self {
        let shift = |&cell: &Cell| match cell {
            Cell::Variable(variable) => Cell::Variable(VariableId::new(variable.index() + by)),
            Cell::Symbol(..) => cell,
        };
        Self(self.0.iter().map(shift).collect())
    }

    /// The call `left = result`, unless it is too large or `left` is a variable.
    pub(crate) fn new(sides: [TermId; 2], terms: &Terms) -> Option<Self> {
        let size = terms.size(sides[0]).saturating_add(terms.size(sides[1]));
        terms.symbol(sides[0]).filter(|_| size <= LARGEST_GOAL)?;
        let (mut cells, mut pending) = (Vec::new(), vec![sides[1], sides[0]]);
        while let Some(part) = pending.pop() {
            cells.push(match terms.head(part) {
                Head::Variable(variable) => Cell::Variable(variable),
                Head::Symbol(symbol) => Cell::Symbol(symbol, terms.args(part).len() as u32),
            });
            pending.extend(terms.args(part).iter().rev());
        }
        Some(Self(cells))
    }

    /// The call and its result as terms. `variable` gives a term for each number from 0.
    pub(crate) fn sides(
        &self,
        terms: &mut Terms,
        mut variable: impl FnMut(usize, &mut Terms) -> TermId,
    ) -> [TermId; 2] {
        let mut stack = Vec::new();
        for &cell in self.0.iter().rev() {
            let term = match cell {
                Cell::Variable(number) => variable(number.index(), terms),
                Cell::Symbol(symbol, arity) => {
                    let args = Vec::from_iter(stack.drain(stack.len() - arity as usize..).rev());
                    terms.apply(symbol, &args)
                }
            };
            stack.push(term);
        }
        [stack[1], stack[0]]
    }
}

impl Goal {
    pub(crate) fn size(&self) -> usize {
        self.calls.iter().map(|call| call.0.len()).sum()
    }

    /// One more than the highest number of a variable.
    pub(crate) fn width(&self) -> usize {
        self.calls.iter().flat_map(Call::variables).map(|v| v.index() + 1).max().unwrap_or(0)
    }

    /// Numbers the variables in the order of their occurrence.
    pub(crate) fn renumbered(mut self) -> Self {
        let (mut numbers, mut count) = (IdVec::filled(self.width(), None), 0);
        for cell in self.calls.iter_mut().flat_map(|call| &mut call.0) {
            if let Cell::Variable(variable) = cell {
                *variable = *numbers[*variable].get_or_insert_with(|| {
                    count += 1;
                    VariableId::new(count - 1)
                });
            }
        }
        self
    }

    /// The most general instance in which two rows of terms are equal, if there is one.
    pub(super) fn unifying(
        mut self,
        mut one: Vec<Cell>,
        mut other: Vec<Cell>,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        while let Some(at) = one.iter().zip(&other).position(|(ours, theirs)| ours != theirs) {
            let (variable, value) = match (one[at], other[at]) {
                (variable @ Cell::Variable(_), _) => (variable, other[span(&other, at)].to_vec()),
                (_, variable @ Cell::Variable(_)) => (variable, one[span(&one, at)].to_vec()),
                _ => return Ok(None),
            };
            if value.contains(&variable) {
                return Ok(None);
            }
            let mut size = 0;
            for cells in self.calls.iter_mut().map(|call| &mut call.0).chain([&mut one, &mut other])
            {
                while let Some(place) = cells.iter().position(|&cell| cell == variable) {
                    cells.splice(place..=place, value.iter().copied());
                }
                size += cells.len();
            }
            budget.spend(1 + size / 32)?;
            if size > LARGEST_GOAL {
                return Err(Limit::Size);
            }
        }
        Ok(Some(self))
    }

    /// Whether an instance of this goal is among the calls of `other`, each taken once at most.
    /// Then each solution of `other` gives one of this goal, at no higher cost.
    pub(crate) fn subsumes(&self, other: &Self, budget: &mut Budget) -> Result<bool, Limit> {
        budget.tick()?;
        let is_there = |call: &Call| other.calls.iter().any(|theirs| theirs.0[0] == call.0[0]);
        if self.calls.len() > other.calls.len() || !self.calls.iter().all(is_there) {
            return Ok(false);
        }
        // For each call so far, which one it was matched with, and how many bindings came before.
        let (mut path, mut bindings, mut next) = (Vec::<(usize, usize)>::new(), Vec::new(), 0);
        while let Some(call) = self.calls.get(path.len()) {
            let before = bindings.len();
            if let Some(theirs) = other.calls.get(next) {
                if theirs.0[0] == call.0[0] && path.iter().all(|&(taken, _)| taken != next) {
                    budget.tick()?;
                    if matches(&call.0, &theirs.0, &mut bindings) {
                        path.push((std::mem::take(&mut next), before));
                        continue;
                    }
                    bindings.truncate(before);
                }
                next += 1;
            } else if let Some((taken, before)) = path.pop() {
                bindings.truncate(before);
                next = taken + 1;
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// What a symbol is to a program.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Nature {
    Constructor,
    Function,
    /// Its calls may have several results, for its rules overlap, or those of a symbol that it calls.
    Relation,
}

/// Turns terms into calls, with a new variable for the result of each.
#[derive(Default)]
pub(super) struct Flattener {
    pub goal: Goal,
    known: FxHashMap<TermId, Vec<Cell>>,
    variables: usize,
}

impl Flattener {
    /// How many variables it has made.
    pub(super) fn width(&self) -> usize {
        self.variables
    }

    /// The normal form of a term, in terms of the results of its calls. Equal subterms are one call,
    /// unless they have a choice.
    pub(super) fn value(
        &mut self,
        term: TermId,
        nature: impl Fn(SymbolId) -> Nature,
        terms: &Terms,
    ) -> Vec<Cell> {
        let mut values: Vec<(Vec<Cell>, bool)> = Vec::new();
        for part in terms.subterms_where(term, |_| true) {
            let args = values.split_off(values.len() - terms.args(part).len());
            if let Some(cells) = self.known.get(&part) {
                values.push((cells.clone(), false));
                continue;
            }
            let fresh = Cell::Variable(VariableId::new(self.variables));
            let (mut cells, mut has_choice) = (vec![fresh], args.iter().any(|it| it.1));
            self.variables += 1;
            if let Some(symbol) = terms.symbol(part) {
                cells[0] = Cell::Symbol(symbol, args.len() as u32);
                cells.extend(args.into_iter().flat_map(|it| it.0));
                has_choice |= nature(symbol) == Nature::Relation;
                if nature(symbol) != Nature::Constructor {
                    cells.push(fresh);
                    self.goal.calls.push(Call(std::mem::replace(&mut cells, vec![fresh])));
                }
            }
            self.known.extend((!has_choice).then(|| (part, cells.clone())));
            values.push((cells, has_choice));
        }
        values.swap_remove(0).0
    }
}
