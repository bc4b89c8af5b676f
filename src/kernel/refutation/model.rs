//! A finite algebra with a preorder ≥ that every symbol preserves.
//!
//! Say that `l ≥ r` for each rule, under each assignment that gives `s ≥ t` for its conditions. By
//! induction on the depth of conditions, no step then increases the value of a term. So the query
//! is infeasible if no assignment satisfies it. A conversion is read as `s ≥ t` where the preorder
//! is symmetric, and is otherwise taken to hold. Symbols that do not occur may have any one value.

use serde::{Deserialize, Serialize};

use super::system::{Condition, System, Term, width};
use crate::id::Id;
use crate::{Budget, Limit};

/// A finite algebra with a preorder. Its elements are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Model {
    /// Whether the element of a row is at least that of a column.
    pub order: Vec<Vec<bool>>,
    /// The values of each symbol, with the last argument moving fastest.
    pub tables: Vec<Vec<usize>>,
}

impl Model {
    pub(super) fn refutes(&self, system: &System, budget: &mut Budget) -> Result<bool, Limit> {
        if !self.is_preorder(budget)? {
            return Ok(false);
        }
        for (symbol, arity) in system.signature() {
            match self.tables.get(symbol.index()) {
                Some(table) if self.is_monotone_function(table, arity, budget)? => {}
                _ => return Ok(false),
            }
        }
        for rule in &system.rules {
            if !self.entails(&rule.conditions, Some([&rule.left, &rule.right]), budget)? {
                return Ok(false);
            }
        }
        self.entails(&system.query, None, budget)
    }

    /// The pairs of elements of which the first is at least the second.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let elements = 0..self.order.len();
        let pairs = elements.clone().flat_map(move |x| elements.clone().map(move |y| (x, y)));
        pairs.filter(|&(x, y)| self.order[x][y])
    }

    fn is_preorder(&self, budget: &mut Budget) -> Result<bool, Limit> {
        let (size, order) = (self.order.len(), &self.order);
        if size == 0 || order.iter().any(|row| row.len() != size) {
            return Ok(false);
        }
        for (x, y) in self.pairs() {
            budget.spend(size)?;
            if (0..size).any(|z| order[y][z] && !order[x][z]) {
                return Ok(false);
            }
        }
        Ok((0..size).all(|x| order[x][x]))
    }

    fn is_monotone_function(
        &self,
        table: &[usize],
        arity: usize,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let size = self.order.len();
        if size.checked_pow(arity as u32) != Some(table.len()) || table.iter().any(|&x| x >= size) {
            return Ok(false);
        }
        for stride in (0..arity).map(|place| size.pow(place as u32)) {
            for (row, &value) in table.iter().enumerate() {
                budget.spend(size)?;
                let arg = row / stride % size;
                let value_at = |other| table[row - arg * stride + other * stride];
                if (0..size).any(|y| self.order[arg][y] && !self.order[value][value_at(y)]) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether each assignment fails a condition, or satisfies the conclusion if there is one.
    fn entails(
        &self,
        conditions: &[Condition],
        conclusion: Option<[&Term; 2]>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let is_symmetric = self.pairs().all(|(x, y)| self.order[y][x]);
        let premises = conditions.iter().filter(|it| is_symmetric || !it.is_conversion);
        // A test settles an assignment if it comes out as noted, and reads only so many variables.
        let tests = premises.map(|it| (it.sides(), false)).chain(conclusion.map(|it| (it, true)));
        let mut tests = Vec::from_iter(tests.map(|(sides, noted)| (width(sides), sides, noted)));
        tests.sort_by_key(|&(read, ..)| read);
        let mut values = vec![0; tests.last().map_or(0, |&(read, ..)| read)];
        let mut largest = values.clone();
        let sides = || tests.iter().flat_map(|&(_, sides, _)| sides);
        sides().flat_map(Term::variables).for_each(|it| largest[it.index()] = self.order.len() - 1);
        let cost = sides().flat_map(Term::subterms).count() / 8;
        loop {
            budget.spend(cost)?;
            let settles = |&&(_, [left, right], noted): &&(usize, [&Term; 2], bool)| {
                self.order[self.value(left, &values)][self.value(right, &values)] == noted
            };
            let Some(&(read, ..)) = tests.iter().find(settles) else { return Ok(false) };
            // It settles all the assignments that begin the same way.
            let Some(place) = (0..read).rfind(|&place| values[place] < largest[place]) else {
                return Ok(true);
            };
            values[place] += 1;
            values[place + 1..].fill(0);
        }
    }

    fn value(&self, term: &Term, values: &[usize]) -> usize {
        match term {
            Term::Variable(variable) => values[variable.index()],
            Term::Apply(symbol, args) => {
                let next = |row, arg| row * self.order.len() + self.value(arg, values);
                self.tables[symbol.index()][args.iter().fold(0, next)]
            }
        }
    }
}
