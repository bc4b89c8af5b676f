//! Classes of values, written as equations.
//!
//! Each row of a table of classes is a ground equation between smallest terms: `s(s(o)) = o`. Most
//! rows are instances of a few equations that hold throughout the table, such as `s(s(X)) = X`.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::shapes::{Shapes, cost};
use crate::automaton::{Automaton, StateId};
use crate::choices::{count_choices, for_each_choice};
use crate::completion::{Class, ClassTable};
use crate::id::Id;
use crate::term::{Equation, Fold, SymbolId, Terms};
use crate::{Budget, Limit};

/// An equation with more instances than this is not tested.
const MOST_INSTANCES: usize = 4_096;

struct Algebra<'a> {
    table: &'a ClassTable,
    /// The classes that each argument of each symbol takes.
    arguments: FxHashMap<(SymbolId, usize), IndexSet<Class, FxBuildHasher>>,
    tested: FxHashMap<Equation, bool>,
}

/// Equations that hold in a table, and that take each of its terms to the smallest of its class.
pub(super) fn equations(
    table: &ClassTable,
    shapes: &mut Shapes,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Vec<Equation>, Limit> {
    let state = |class: &Class| StateId::new(class.index());
    let mut automaton = Automaton::with_states(
        table
            .iter()
            .flat_map(|((_, args), class)| args.iter().chain([class]))
            .max()
            .map_or(0, |it| it.index() + 1),
    );
    let mut algebra =
        Algebra { table, arguments: FxHashMap::default(), tested: FxHashMap::default() };
    for ((symbol, args), class) in table {
        automaton.add_transition(*symbol, &Vec::from_iter(args.iter().map(state)), state(class));
        for (position, &arg) in args.iter().enumerate() {
            algebra.arguments.entry((*symbol, position)).or_default().insert(arg);
        }
    }
    let smallest = automaton.examples(terms, budget)?;
    let rows = automaton.transitions().iter().filter_map(|it| {
        let args = it.args.iter().map(|&arg| smallest[arg]).collect::<Option<Vec<_>>>()?;
        Some((terms.apply(it.symbol, &args), smallest[it.target]?))
    });
    let (mut rows, mut chosen) =
        (Vec::from_iter(rows.filter(|(term, goal)| term != goal)), Vec::new());
    rows.sort_by_key(|&(term, _)| terms.size(term));
    while let Some(&(term, goal)) = rows.first() {
        let (mut best, mut score) = (Equation { left: term, right: goal }, None);
        for equation in shapes.equations(term, Some(goal), terms, budget)? {
            if algebra.satisfies(equation, terms, budget)? {
                budget.spend(rows.len())?;
                let covered =
                    rows.iter().filter(|row| terms.matching(equation.left, row.0).is_some());
                let own =
                    Some((covered.count(), Reverse(cost(&[equation.left, equation.right], terms))));
                (best, score) = if own > score { (equation, own) } else { (best, score) };
            }
        }
        rows.retain(|row| terms.matching(best.left, row.0).is_none());
        chosen.push(best);
    }
    Ok(chosen)
}

impl Algebra<'_> {
    /// Whether the right side has the class of the left, wherever the table gives that one.
    fn satisfies(
        &mut self,
        equation: Equation,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        if let Some(&known) = self.tested.get(&equation) {
            return Ok(known);
        }
        let mut ranges = indexmap::IndexMap::<_, Vec<Class>, FxBuildHasher>::default();
        for part in terms.subterms(equation.left) {
            for (position, &arg) in
                terms.args(part).iter().enumerate().filter(|(_, arg)| terms.symbol(**arg).is_none())
            {
                let taken =
                    terms.symbol(part).and_then(|root| self.arguments.get(&(root, position)));
                ranges.insert(arg, taken.into_iter().flatten().copied().collect());
            }
        }
        let lists = Vec::from_iter(ranges.values());
        let holds = count_choices(&lists) <= MOST_INSTANCES
            && match for_each_choice(&lists, |classes| {
                budget.spend(terms.size(equation.left)).map_err(Some)?;
                let mut fold = Fold::default();
                let [left, right] = [equation.left, equation.right].map(|side| {
                    terms.fold(side, &mut fold, |part, args: &[Option<Class>]| {
                        match terms.symbol(part) {
                            Some(root) => self
                                .table
                                .get(&(root, args.iter().copied().collect::<Option<_>>()?))
                                .copied(),
                            None => Some(classes[ranges.get_index_of(&part)?]),
                        }
                    })
                });
                if left.is_none() || left == right { Ok(()) } else { Err(None) }
            }) {
                Err(Some(limit)) => return Err(limit),
                outcome => outcome.is_ok(),
            };
        self.tested.insert(equation, holds);
        Ok(holds)
    }
}
