//! How far the question is settled without induction: for all inputs up to some size.
//!
//! A goal is split until it is refuted, or an input has too many items. The items stay variables, so this
//! covers all lists of integers of a length at once.

use rustc_hash::FxHashSet;

use super::prover::{Prover, Way};
use crate::kernel::theory::{Atom, Cell, Goal, Linear, Literal, Node, Step};
use crate::term::SymbolId;
use crate::{Budget, Limit};

/// A path with more steps is taken for one that an integer makes endless.
const LONGEST_PATH: usize = 150;
const MOST_ITEMS: usize = 40;

/// The question is unreachable from the inputs within these bounds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extent {
    /// No input has more constructors that hold a value of their own sort.
    pub items: usize,
    /// Those constructors, as far as the bound has cut an input short.
    pub constructors: Vec<SymbolId>,
    /// Whether `items` also bounds the size of each input that is an integer.
    pub bounds_integers: bool,
}

impl Prover {
    /// Raises the extent, for as long as the budget lasts.
    pub(super) fn widen(
        &mut self,
        best: &mut Option<Extent>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut next = best.clone().unwrap_or_default();
        while next.items < MOST_ITEMS {
            next.items += 1;
            if !self.refute_within(&mut next, budget)? {
                next.bounds_integers = true;
                if !self.refute_within(&mut next, budget)? {
                    break;
                }
            }
            *best = Some(next.clone());
        }
        Ok(())
    }

    fn refute_within(&mut self, extent: &mut Extent, budget: &mut Budget) -> Result<bool, Limit> {
        let (program, mut bounds) = (&mut self.program, Vec::new());
        for ask in &program.asks {
            let mut own = ask.bounds.clone();
            for part in
                program.terms.subterms(ask.start).into_iter().filter(|_| extent.bounds_integers)
            {
                let sorts =
                    program.terms.symbol(part).and_then(|it| program.sorts.profiles.get(&it));
                for (&arg, &sort) in
                    program.terms.args(part).iter().zip(sorts.map_or(&[][..], |it| &it.sorts))
                {
                    for sign in [1, -1]
                        .into_iter()
                        .filter(|_| program.is_integer(sort) && program.terms.symbol(arg).is_none())
                    {
                        let sum =
                            Linear::number(extent.items as i128).plus(sign, &Linear::of(arg))?;
                        own.push(Literal::new(Atom::AtLeastZero(sum)));
                    }
                }
            }
            bounds.push(own);
        }
        let mut swap = |it: &mut Self| {
            it.program
                .asks
                .iter_mut()
                .zip(&mut bounds)
                .for_each(|(ask, own)| std::mem::swap(&mut ask.bounds, own))
        };
        swap(self);
        let goals = self.program.goals(budget);
        swap(self);
        let mut pending = Vec::from_iter(goals?.into_iter().map(|it| (it, 0)));
        while let Some((goal, length)) = pending.pop() {
            let mut all = goal.variables.iter().map(|&it| self.items(it, &goal));
            if let Some(items) = all.find(|it| it.len() > extent.items) {
                items.into_iter().for_each(|it| {
                    extent.constructors.extend((!extent.constructors.contains(&it)).then_some(it))
                });
                continue;
            }
            let blocked = self.blocked(&goal);
            let is_computed = |node| goal.calls.iter().any(|it| it.is_open && it.result == node);
            let step = (self.condition(&goal, &blocked))
                .or_else(|| blocked.iter().find(|it| !is_computed(it.1)).map(|it| it.0))
                .or_else(|| goal.calls.iter().rposition(|it| it.is_open))
                .map(Step::Cases)
                .or_else(|| self.class_to_split(&goal));
            let Some(step) = step.filter(|_| length < LONGEST_PATH + 10 * extent.items) else {
                return Ok(false);
            };
            let Some(cases) = self.context(Way::new(0, 0)).step(goal, &step, budget)? else {
                return Ok(false);
            };
            pending.extend(cases.into_iter().flatten().map(|it| (it, length + 1)));
        }
        Ok(true)
    }

    /// The constructors in a value that hold one of their own sort.
    fn items(&self, value: Node, goal: &Goal) -> Vec<SymbolId> {
        let (mut pending, mut seen, mut items) = (vec![value], FxHashSet::default(), Vec::new());
        while let Some(node) = pending.pop() {
            if let Cell::Built(symbol, args) = goal.cell(node)
                && seen.insert(goal.find(node))
            {
                items.extend(
                    args.iter().any(|&it| goal.sorts[it] == goal.sorts[node]).then_some(*symbol),
                );
                pending.extend(args);
            }
        }
        items
    }
}
