//! The regular sets that the values of a goal lie in.
//!
//! A set is a union of classes, so that of `cons(X,L)` bounds those of `X` and `L`.

use super::classes::{Classes, ENDLESS};
use super::goal::{Cell, End, Goal, Node};
use super::linear::Linear;
use super::program::Program;
use crate::term::SymbolId;

impl Goal {
    /// The classes that a value may have, as far as is recorded.
    pub(crate) fn classes(&self, node: Node, program: &Program) -> Classes {
        let own = self.members.iter().filter(|it| self.find(it.0) == self.find(node));
        Classes(own.fold(program.classifier.all(self.sorts[node]).0, |all, it| all & it.1.0))
    }

    /// Records that a value lies in a set, and says whether that is news.
    pub(super) fn restrict(
        &mut self,
        node: Node,
        set: Classes,
        program: &Program,
    ) -> Result<bool, End> {
        let (node, old) = (self.find(node), self.classes(node, program));
        let new = Classes(old.0 & set.0);
        let Some(place) = self.members.iter().position(|it| it.0 == node) else {
            self.members.push((node, Classes(u64::MAX)));
            return self.restrict(node, set, program).map(|_| true);
        };
        if std::mem::replace(&mut self.members[place].1, new) == new {
            return Ok(false);
        }
        if let Some(sum) = self.sum(node, program) {
            let hulls = new.members().filter_map(|it| *program.classifier.hulls.get(it)?);
            let [low, high] =
                hulls.fold([ENDLESS, -ENDLESS], |all, it| [all[0].min(it[0]), all[1].max(it[1])]);
            for (sign, end) in [(1, low), (-1, high)].into_iter().filter(|it| it.1.abs() < ENDLESS)
            {
                self.bound(Linear::number(-sign * end).plus(sign, &sum)?);
            }
        }
        if new.0 == 0 { Err(End::Absurd) } else { Ok(true) }
    }

    /// Narrows the sets of values and of their parts by each other. Says whether any has changed.
    pub(super) fn settle_members(&mut self, program: &Program) -> Result<bool, End> {
        let (classifier, mut has_changed) = (&program.classifier, false);
        for (node, _) in self.members.clone() {
            let set = self.classes(node, program);
            match self.cell(node).clone() {
                Cell::Built(symbol, args) => {
                    let sets = Vec::from_iter(args.iter().map(|&it| self.classes(it, program)));
                    let rows =
                        Vec::from_iter(classifier.rows(symbol, &sets).filter(|it| set.has(it.1)));
                    has_changed |=
                        self.restrict(node, rows.iter().map(|it| it.1).collect(), program)?;
                    for (at, &arg) in args.iter().enumerate() {
                        let own = rows.iter().map(|it| it.0[at]).collect();
                        has_changed |= self.restrict(arg, own, program)?;
                    }
                }
                _ if program.is_integer(self.sorts[node]) => {
                    has_changed |= self.restrict(node, set, program)?;
                }
                _ => {
                    let fits = |it: &&SymbolId| {
                        classifier.rows.get(it).is_some_and(|it| it.values().any(|&it| set.has(it)))
                    };
                    match Vec::from_iter(
                        program.sorts.constructors(self.sorts[node]).iter().filter(fits),
                    )[..]
                    {
                        [] => return Err(End::Absurd),
                        [&only] if program.sorts.profiles[&only].arity() == 0 => {
                            let value = self.add_any(only, program);
                            self.unify(node, value, program)?;
                            has_changed = true;
                        }
                        _ => {}
                    }
                }
            }
        }
        Ok(has_changed)
    }
}
