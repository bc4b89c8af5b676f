//! The equations that generalise one ground term.
//!
//! `cons(a,cons(a,nil))` has the shape `cons(X,cons(X,Y))`, among others. Cutting a cycle out of that
//! gives the contracting equations `… = cons(X,Y)` and `… = Y`.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::search::sorts::Sorts;
use crate::term::{Equation, Fold, TermId, Terms, VariableId};
use crate::{Budget, Limit};

/// A larger term has too many shapes to go through.
const LARGEST: usize = 13;

/// A position of a term, in pre-order: its subterm, and the first position beyond that.
#[derive(Clone, Copy)]
struct Position {
    term: TermId,
    end: usize,
}

/// The positions of a shape, each with the variable that stands there if one does.
type Shape = Vec<(usize, Option<TermId>)>;

pub(super) struct Shapes<'a> {
    pub sorts: Sorts,
    /// An equation takes its variables from these, in order.
    pub variables: &'a [VariableId],
}

/// What an equation costs its reader. A constant says less than a variable does.
pub(super) fn cost(sides: &[TermId], terms: &Terms) -> usize {
    let constants = |&side: &TermId| {
        terms
            .subterms(side)
            .into_iter()
            .filter(|&it| terms.is_ground(it) && terms.args(it).is_empty())
            .count()
    };
    sides.iter().map(|side| 2 * terms.size(*side) + constants(side)).sum()
}

impl Shapes<'_> {
    /// The equations that have `term` for an instance of their left side, and a smaller right side.
    /// With a `goal`, that and its own shapes are right sides too.
    pub(super) fn equations(
        &mut self,
        term: TermId,
        goal: Option<TermId>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<IndexSet<Equation, FxBuildHasher>, Limit> {
        let mut found = IndexSet::from_iter(goal.map(|right| Equation { left: term, right }));
        if terms.size(term) > LARGEST {
            return Ok(found);
        }
        let (mut positions, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            positions.push(Position { term, end: positions.len() + terms.size(term) });
            pending.extend(terms.args(term).iter().rev());
        }
        let sorts = Vec::from_iter(
            positions
                .iter()
                .map(|it| terms.symbol(it.term).and_then(|root| self.sorts.of_result(root))),
        );
        for shape in self.shapes(&positions, terms) {
            budget.spend(shape.len() * shape.len())?;
            let left = build(shape.iter(), &positions, terms);
            for (&(above, _), &(below, _)) in
                shape.iter().flat_map(|above| shape.iter().map(move |below| (above, below)))
            {
                let [outer, inner] = [above, below].map(|at| at..positions[at].end);
                if above < below
                    && outer.contains(&below)
                    && sorts[above].zip(sorts[below]).is_none_or(|(one, other)| one == other)
                {
                    let kept =
                        shape.iter().filter(|(at, _)| !outer.contains(at) || inner.contains(at));
                    found.insert(Equation { left, right: build(kept, &positions, terms) });
                }
            }
            if let Some(goal) = goal {
                let variables = FxHashMap::from_iter(
                    shape
                        .iter()
                        .filter_map(|&(at, variable)| Some((positions[at].term, variable?))),
                );
                let right = generalised(goal, &variables, terms);
                found.insert(Equation { left, right: goal });
                found.extend(
                    (terms.size(right) < terms.size(left)).then_some(Equation { left, right }),
                );
            }
        }
        Ok(found)
    }

    /// Each way to put variables in the place of subterms: distinct ones, or one for equal subterms.
    fn shapes(&self, positions: &[Position], terms: &mut Terms) -> Vec<Shape> {
        let (mut shapes, mut pending) = (Vec::new(), vec![(1, vec![(0, false)])]);
        while let Some((next, cuts)) = pending.pop() {
            if let Some(position) = positions.get(next) {
                let with = |is_cut| [&cuts[..], &[(next, is_cut)]].concat();
                pending.extend([(next + 1, with(false)), (position.end, with(true))]);
                continue;
            }
            for is_linear in [true, false] {
                let mut names = IndexSet::<_, FxBuildHasher>::default();
                let shape = cuts.iter().map(|&(at, is_cut)| {
                    if !is_cut {
                        return Some((at, None));
                    }
                    let (nth, _) = names.insert_full((positions[at].term, is_linear.then_some(at)));
                    Some((at, Some(terms.variable(*self.variables.get(nth)?))))
                });
                shapes.extend(shape.collect::<Option<Shape>>());
            }
        }
        shapes.dedup();
        shapes
    }
}

fn build<'s>(
    shape: impl DoubleEndedIterator<Item = &'s (usize, Option<TermId>)>,
    positions: &[Position],
    terms: &mut Terms,
) -> TermId {
    let mut stack = Vec::new();
    for &(at, variable) in shape.rev() {
        let term = variable.unwrap_or_else(|| {
            let term = positions[at].term;
            let args = Vec::from_iter(stack.drain(stack.len() - terms.args(term).len()..).rev());
            terms.symbol(term).map_or(term, |root| terms.apply(root, &args))
        });
        stack.push(term);
    }
    stack[0]
}

/// A ground term, with a variable in the place of each subterm that has one.
fn generalised(term: TermId, variables: &FxHashMap<TermId, TermId>, terms: &mut Terms) -> TermId {
    let mut fold = Fold::default();
    fold.enter(term);
    while let Some((part, args)) = fold.next(terms) {
        let args = args.to_vec();
        let own = terms.symbol(part).map_or(part, |root| terms.apply(root, &args));
        fold.give(variables.get(&part).copied().unwrap_or(own));
    }
    fold.result()
}
