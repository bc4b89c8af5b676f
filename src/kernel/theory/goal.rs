//! A goal: values, calls that return, and facts about them. To refute it is to show that it has no
//! solution.
//!
//! Each value is a *node*, and equal values are one node. An integer is a sum of others, so `X + 1 - 1`
//! is `X`, and two calls on those are one.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::classes::Classes;
use super::linear::Linear;
use super::program::Program;
use super::sorts::Sort;
use super::statement::{Atom, Literal};
use crate::Limit;
use crate::id::{IdVec, id};
use crate::term::SymbolId;
use crate::term::arithmetic::Operation;

id! {
    pub(crate) Node
}

pub(crate) type Nodes = SmallVec<[Node; 4]>;
pub(crate) type Fact = Literal<Node>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    /// Any value of its sort. A wide one may be a raised exception instead.
    Free {
        is_wide: bool,
    },
    Same(Node),
    Built(SymbolId, Nodes),
    /// A sum of free integers.
    Sum(Box<Linear<Node>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Defined(SymbolId),
    /// An operation on integers that is no sum.
    Arithmetic(Operation),
    /// The constants that it gives if the first integer is less, the same, and greater.
    Compare([SymbolId; 3]),
    /// Those that it gives if two values differ, and if they are the same.
    Equal([SymbolId; 2]),
}

impl Function {
    pub(super) fn has_choice(self, program: &Program) -> bool {
        matches!(self, Self::Defined(symbol) if program.has_choice(symbol))
    }
}

/// How a call stands to the one that measures the lemma.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Other,
    Measure,
    /// The evaluation of that one makes it.
    Below,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub function: Function,
    pub args: Nodes,
    pub result: Node,
    /// Whether the case that it takes has yet to be chosen.
    pub is_open: bool,
    /// Whether an earlier call has turned out to be the same, and stands for it.
    pub is_twin: bool,
    /// Whether its result, and not its arguments, left it one case. This only guides a search.
    pub is_narrowed: bool,
    pub rank: Rank,
    /// The place of the call whose evaluation makes it.
    pub caller: Option<usize>,
}

/// Why a goal is given up: it is refuted, or a sum has grown too large, or the step is not allowed.
pub(super) enum End {
    Absurd,
    Limit(Limit),
    Invalid,
}

impl From<Limit> for End {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Goal {
    pub cells: IdVec<Node, Cell>,
    pub sorts: IdVec<Node, Sort>,
    pub calls: Vec<Call>,
    /// Each of these sums is at least zero.
    pub bounds: Vec<Linear<Node>>,
    /// The two values of each pair differ.
    pub aparts: Vec<[Node; 2]>,
    /// Each of these values has one of its classes.
    pub members: Vec<(Node, Classes)>,
    /// The conclusions of the lemma, until one of them is assumed to fail.
    pub wanted: Vec<Fact>,
    /// The variables of the lemma, in order, and the one that measures it.
    pub variables: Vec<Node>,
    pub(super) measure: Option<Node>,
    /// Whether the facts about integers have changed since they were last found consistent.
    pub(super) has_new_bounds: bool,
}

impl Goal {
    pub(crate) fn find(&self, mut node: Node) -> Node {
        while let Cell::Same(other) = self.cells[node] {
            node = other;
        }
        node
    }

    pub(crate) fn cell(&self, node: Node) -> &Cell {
        &self.cells[self.find(node)]
    }

    pub(super) fn add(&mut self, cell: Cell, sort: Sort) -> Node {
        let is_free = matches!(cell, Cell::Free { .. });
        let known =
            self.cells.iter().take_while(|_| !is_free).find(|it| *it.1 == cell).map(|it| it.0);
        known.unwrap_or_else(|| {
            self.sorts.push(sort);
            self.cells.push(cell)
        })
    }

    /// The node of a sum of free integers.
    pub(super) fn add_sum(&mut self, sum: Linear<Node>, program: &Program) -> Result<Node, End> {
        Ok(match sum.terms[..] {
            [(node, 1)] if sum.constant == 0 => node,
            _ => self.add(Cell::Sum(sum.into()), program.integers.ok_or(End::Invalid)?[0]),
        })
    }

    /// A constructor over new values.
    pub(super) fn add_any(&mut self, symbol: SymbolId, program: &Program) -> Node {
        let profile = &program.sorts.profiles[&symbol];
        let args = profile.sorts[..profile.arity()]
            .iter()
            .map(|&sort| self.add(Cell::Free { is_wide: false }, sort))
            .collect();
        self.add(Cell::Built(symbol, args), profile.result())
    }

    /// Whether a node is known to be no raised exception.
    pub(crate) fn is_value(&self, node: Node, program: &Program) -> bool {
        match self.cell(node) {
            Cell::Free { is_wide } => !is_wide,
            Cell::Built(symbol, _) => !program.sorts.raising.contains(symbol),
            Cell::Same(_) | Cell::Sum(_) => true,
        }
    }

    /// The sum that a node is, if it is an integer.
    pub(crate) fn sum(&self, node: Node, program: &Program) -> Option<Linear<Node>> {
        match self.cell(node) {
            Cell::Sum(sum) => Some((**sum).clone()),
            Cell::Free { is_wide: false } if program.is_integer(self.sorts[node]) => {
                Some(Linear::of(self.find(node)))
            }
            _ => None,
        }
    }

    /// A sum of any nodes, as one of free ones.
    pub(super) fn resolved(
        &self,
        sum: &Linear<Node>,
        program: &Program,
    ) -> Result<Linear<Node>, End> {
        let add = |all: Linear<Node>, &(node, times): &(Node, i128)| {
            Ok(all.plus(times, &self.sum(node, program).ok_or(End::Invalid)?)?)
        };
        sum.terms.iter().try_fold(Linear::number(0).plus(1, &Linear::number(sum.constant))?, add)
    }

    pub(super) fn difference(
        &self,
        [one, other]: [Node; 2],
        program: &Program,
    ) -> Result<Linear<Node>, End> {
        self.resolved(&Linear { terms: [(one, 1), (other, -1)].into(), constant: 0 }, program)
    }

    /// Whether one node lies within another, below a constructor.
    pub(crate) fn is_part(&self, part: Node, whole: Node) -> bool {
        let (part, mut pending, mut seen) = (self.find(part), vec![whole], FxHashSet::default());
        while let Some(node) = pending.pop() {
            let Cell::Built(_, args) = self.cell(node) else { continue };
            if args.iter().any(|&arg| self.find(arg) == part) {
                return true;
            }
            pending.extend(args.iter().filter(|&&arg| seen.insert(arg)));
        }
        false
    }

    pub(super) fn unify(&mut self, one: Node, other: Node, program: &Program) -> Result<(), End> {
        let mut pending = SmallVec::<[_; 4]>::from_elem([one, other], 1);
        while let Some(pair) = pending.pop() {
            // The node that gives way is the one that says less, or else the newer.
            let mut pair = pair.map(|it| self.find(it));
            pair.sort_by_key(|&it| {
                (
                    if let Cell::Free { is_wide } = self.cells[it] {
                        1 + u8::from(is_wide)
                    } else {
                        0
                    },
                    it,
                )
            });
            let [kept, gone] = pair;
            match (&self.cells[kept], &self.cells[gone]) {
                _ if kept == gone => continue,
                (_, Cell::Free { is_wide: true }) if !self.is_part(gone, kept) => {}
                _ if pair.iter().all(|&it| self.sum(it, program).is_some()) => {
                    self.equate(self.difference(pair, program)?)?;
                    continue;
                }
                (_, Cell::Free { .. })
                    if self.is_value(kept, program) && !self.is_part(gone, kept) => {}
                (Cell::Built(ours, own), Cell::Built(theirs, args))
                    if ours == theirs && !self.is_part(gone, kept) && !self.is_part(kept, gone) =>
                {
                    pending.extend(own.iter().zip(args).map(|(&ours, &theirs)| [ours, theirs]));
                }
                _ => return Err(End::Absurd),
            }
            self.cells[gone] = Cell::Same(kept);
        }
        Ok(())
    }

    /// Assumes that a sum of free integers is zero. If it can be solved for one, that is replaced.
    pub(super) fn equate(&mut self, sum: Linear<Node>) -> Result<(), End> {
        if sum.constant % sum.divisor() != 0 || sum.as_number().is_some_and(|it| it != 0) {
            return Err(End::Absurd);
        }
        let sum = sum.tightened();
        self.has_new_bounds |= !sum.terms.is_empty();
        let Some(&(node, sign)) = sum.terms.iter().rfind(|it| it.1.abs() == 1) else {
            self.bounds.extend([sum.times(-1)?, sum]);
            return Ok(());
        };
        let sums = self
            .cells
            .as_mut_slice()
            .iter_mut()
            .filter_map(|it| if let Cell::Sum(it) = it { Some(&mut **it) } else { None });
        for other in sums.chain(&mut self.bounds).filter(|it| it.factor(node) != 0) {
            *other = other.clone().plus(-sign * other.factor(node), &sum)?;
        }
        self.cells[node] = Cell::Sum(Linear::of(node).plus(-sign, &sum)?.into());
        Ok(())
    }

    pub(super) fn bound(&mut self, sum: Linear<Node>) {
        self.has_new_bounds = true;
        self.bounds.push(sum);
    }

    pub(super) fn assume(
        &mut self,
        Literal { atom, holds }: &Fact,
        program: &Program,
    ) -> Result<(), End> {
        match (atom, holds) {
            (&Atom::Equal(one, other), _) if self.sorts[one] != self.sorts[other] => {
                return Err(End::Invalid);
            }
            (&Atom::Equal(one, other), true) => self.unify(one, other, program)?,
            (&Atom::Equal(one, other), false) => {
                self.has_new_bounds = true;
                self.aparts.push([one, other]);
            }
            (&Atom::Returns(node), true) => {
                let value = self.add(Cell::Free { is_wide: false }, self.sorts[node]);
                self.unify(node, value, program)?;
            }
            (&Atom::Returns(node), false) => {
                let own = program
                    .sorts
                    .raising
                    .iter()
                    .filter(|&it| program.sorts.profiles[it].result() == self.sorts[node]);
                let raised = match Vec::from_iter(own)[..] {
                    [] => return Err(End::Absurd),
                    [&only] => self.add_any(only, program),
                    _ => return Err(End::Invalid),
                };
                self.unify(node, raised, program)?;
            }
            (&Atom::In(node, _), _) if !self.is_value(node, program) => return Err(End::Invalid),
            (&Atom::In(node, set), _) => {
                let set = if *holds { set } else { Classes(!set.0) };
                if !program.classifier.all(self.sorts[node]).is_within(set) {
                    self.restrict(node, set, program)?;
                }
            }
            (Atom::AtLeastZero(sum), true) => self.bound(self.resolved(sum, program)?),
            (Atom::AtLeastZero(sum), false) => self.bound(self.resolved(sum, program)?.opposite()?),
            (Atom::Zero(sum), true) => self.equate(self.resolved(sum, program)?)?,
            (Atom::Zero(sum), false) => {
                let pair = [
                    self.add_sum(self.resolved(sum, program)?, program)?,
                    self.add_sum(Linear::number(0), program)?,
                ];
                self.has_new_bounds = true;
                self.aparts.push(pair);
            }
        }
        Ok(())
    }

    /// Whether a fact holds as the goal stands, if that shows at a glance.
    pub(crate) fn knows(&self, Literal { atom, holds }: &Fact, program: &Program) -> Option<bool> {
        let is_implied = |sum: Linear<Node>| {
            let sum = sum.tightened();
            sum.as_number().is_some_and(|it| it >= 0)
                || self.bounds.iter().any(|it| it.terms == sum.terms && it.constant <= sum.constant)
        };
        let truth = match atom {
            &Atom::Equal(one, other) => {
                let pair = [one, other].map(|it| self.find(it));
                match (&self.cells[pair[0]], &self.cells[pair[1]]) {
                    _ if pair[0] == pair[1] => true,
                    (Cell::Built(ours, _), Cell::Built(theirs, _)) if ours != theirs => false,
                    (Cell::Sum(ours), Cell::Sum(theirs)) if ours.terms == theirs.terms => {
                        ours == theirs
                    }
                    _ if self
                        .aparts
                        .iter()
                        .any(|it| it.contains(&pair[0]) && it.contains(&pair[1])) =>
                    {
                        false
                    }
                    _ => return None,
                }
            }
            &Atom::Returns(node) => Some(self.is_value(node, program))
                .filter(|_| *self.cell(node) != Cell::Free { is_wide: true })?,
            &Atom::In(node, set) => {
                let own =
                    Some(self.classes(node, program)).filter(|_| self.is_value(node, program))?;
                own.is_within(set) || !Some(own.0 & set.0 == 0).filter(|&it| it)?
            }
            Atom::Zero(sum) => self.resolved(sum, program).ok()?.as_number()? == 0,
            Atom::AtLeastZero(sum) => {
                let sum = self.resolved(sum, program).ok()?;
                is_implied(sum.clone())
                    || !Some(is_implied(sum.opposite().ok()?)).filter(|&it| it)?
            }
        };
        Some(truth == *holds)
    }

    /// Makes one node of equal values, and one call of equal calls. Says whether there were any.
    pub(super) fn merge(&mut self, program: &Program) -> Result<bool, End> {
        let (mut cells, mut calls, mut has_merged) =
            (FxHashMap::default(), FxHashMap::default(), false);
        for node in self.cells.ids() {
            let cell = match &self.cells[node] {
                Cell::Built(symbol, args) => {
                    Cell::Built(*symbol, args.iter().map(|&it| self.find(it)).collect())
                }
                Cell::Sum(sum)
                    if sum.constant == 0
                        && let [(other, 1)] = sum.terms[..] =>
                {
                    Cell::Same(other)
                }
                Cell::Sum(sum) => Cell::Sum(sum.clone()),
                Cell::Free { .. } | Cell::Same(_) => continue,
            };
            let first = *cells.entry(cell.clone()).or_insert(node);
            self.cells[node] = if first == node { cell } else { Cell::Same(first) };
            has_merged |= matches!(self.cells[node], Cell::Same(_));
        }
        for place in
            (0..self.calls.len()).filter(|&place| !self.calls[place].is_twin).collect::<Vec<_>>()
        {
            let mut args = Nodes::from_iter(self.calls[place].args.iter().map(|&it| self.find(it)));
            if matches!(
                self.calls[place].function,
                Function::Equal(_) | Function::Arithmetic(Operation::Multiply)
            ) {
                args.sort_unstable();
            }
            (self.calls[place].result, self.calls[place].args) =
                (self.find(self.calls[place].result), args.clone());
            let first = *calls.entry((self.calls[place].function, args)).or_insert(place);
            if first != place && !self.calls[place].function.has_choice(program) {
                let Call { result, is_open, rank, .. } = self.calls[place];
                (self.calls[place].is_twin, self.calls[place].is_open, has_merged) =
                    (true, false, true);
                // A call that gains a rank is opened again, so that the calls that it makes gain theirs.
                let own = &mut self.calls[first];
                own.is_open = if rank == own.rank {
                    own.is_open && is_open
                } else if rank > own.rank {
                    is_open
                } else {
                    own.is_open
                };
                own.rank = own.rank.max(rank);
                self.unify(self.calls[first].result, result, program)?;
            }
        }
        Ok(has_merged)
    }
}
