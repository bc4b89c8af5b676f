//! From ordered clauses to left-linear rules that do not overlap.
//!
//! Rules have no order, so a later clause must spell out what the earlier ones leave. For
//! `f [] = a | f _ = b`, the argument is split by its constructors: `f(nil) -> a` and
//! `f(cons(X1,X2)) -> b`. The first clause that is still possible says what to split next.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::clauses::{Clause, Clauses, Definition};
use super::core::Place;
use super::error::Error;
use super::flat::{Local, Pattern};
use super::stages::Fields;
use super::symbols::{Mint, Tag};
use crate::id::{Id, IdVec};
use crate::term::{Fold, Rule, RuleId, SymbolId, TermId, Terms, Trs, VariableId};

/// Or-patterns multiply the rows that are tried, even if none of those fits in the end.
const TRIES_PER_RULE: usize = 1000;

#[derive(Default)]
pub(super) struct Rules {
    pub trs: Trs,
    /// The cases of the source that each rule takes.
    pub cases: IdVec<RuleId, Vec<Place>>,
    pub variables: BTreeSet<VariableId>,
    /// For evaluation only: the rules that pass an unknown on, where all that is asked is whether it is an exception.
    pub carrying: Vec<Rule>,
}

/// A clause, with one alternative of each or-pattern that has been met.
#[derive(Clone)]
struct Row<'a> {
    clause: &'a Clause,
    /// The tests that are left, the next one last.
    tests: Vec<(TermId, &'a Pattern)>,
    bound: Vec<(Local, TermId)>,
}

impl Rules {
    pub(super) fn of(draft: Clauses, mint: &mut Mint, terms: &mut Terms) -> Result<Self, Error> {
        let mut splitter = Splitter {
            draft,
            splits: FxHashMap::default(),
            made: Vec::new(),
            carrying: Vec::new(),
            most: 0,
            mint,
        };
        let mut fields = Fields::default();
        while let Some(definition) = splitter.draft.definitions.pop() {
            if !splitter.define(&definition)? {
                let staged = definition.staged(&mut fields, &mut splitter.draft, splitter.mint)?;
                splitter.draft.definitions.push(staged);
            }
        }
        let (Splitter { draft, mut made, mint, .. }, mut rules) = (splitter, Self::default());
        // The two definitions of a choice were taken from the last, and go back into their order.
        made.reverse();
        made.sort_by_key(|rules| {
            rules.first().and_then(|it| mint.symbols.position(draft.terms.symbol(it.left)?))
        });
        for rule in made.into_iter().flatten() {
            rules.add(rule, &draft.terms, mint, terms)?;
        }
        Ok(rules)
    }

    /// Adds a rule, with X1, X2 and so on for its locals.
    fn add(
        &mut self,
        rule: Split,
        draft: &Terms,
        mint: &mut Mint,
        terms: &mut Terms,
    ) -> Result<(), Error> {
        let (mut fold, mut count, mut work) = (Fold::default(), 0, 0);
        let [left, right] = [rule.left, rule.right].map(|side| {
            draft.fold(side, &mut fold, |part, args| {
                work += 1;
                match draft.symbol(part) {
                    Some(symbol) => terms.apply(symbol, args),
                    None => {
                        count += 1;
                        let variable = mint.signature.variable(&format!("X{count}"));
                        self.variables.insert(variable);
                        terms.variable(variable)
                    }
                }
            })
        });
        mint.budget.spend(work)?;
        let made = Rule::new(terms, left, right).expect("a clause binds all that it uses");
        if rule.carries {
            self.carrying.push(made);
        } else {
            self.trs.push(made);
            self.cases.push(rule.cases);
        }
        Ok(())
    }
}

/// A rule in the arena of the clauses.
struct Split {
    left: TermId,
    right: TermId,
    cases: Vec<Place>,
    carries: bool,
}

struct Splitter<'a, 'b> {
    draft: Clauses,
    /// On the present branch, each local that was split stands for a constructor over new locals.
    splits: FxHashMap<Local, TermId>,
    /// The rules of each definition that is done.
    made: Vec<Vec<Split>>,
    /// The rules of the present definition that carry an unknown.
    carrying: Vec<Split>,
    /// The present definition is matched in stages if it needs more rules than this.
    most: usize,
    mint: &'a mut Mint<'b>,
}

impl Splitter<'_, '_> {
    /// Makes the rules of a definition, unless they would be too many.
    fn define(&mut self, definition: &Definition) -> Result<bool, Error> {
        let args = definition.parameters.iter().map(|&local| self.draft.variable(local));
        let args = Vec::from_iter(args);
        let left = self.draft.terms.apply(definition.symbol, &args);
        let rows = definition.clauses.iter().map(|clause| Row {
            clause,
            tests: clause.tests.iter().rev().map(|(term, pattern)| (*term, pattern)).collect(),
            bound: Vec::new(),
        });
        self.most = definition.most_rules(&self.draft, self.mint);
        self.splits.clear();
        let mut rules = Vec::new();
        let fits = self.split(left, &Vec::from_iter(rows), &mut rules)?;
        rules.append(&mut self.carrying);
        self.made.extend(fits.then_some(rules));
        self.mint.budget.hold(self.draft.locals.len() / 4)?;
        Ok(fits)
    }

    fn split(&mut self, left: TermId, rows: &[Row], rules: &mut Vec<Split>) -> Result<bool, Error> {
        let Some(rows) = self.possible(rows)? else { return Ok(false) };
        // Without a row, this is a value that never comes here.
        let Some(first) = rows.first() else { return Ok(true) };
        let Some(&(term, pattern)) = first.tests.last() else {
            let (left, right) =
                (self.filled(left, first)?, self.filled(first.clause.right, first)?);
            rules.push(Split { left, right, cases: first.clause.cases.clone(), carries: false });
            return Ok(rules.len() <= self.most);
        };
        let local = self.draft.local(term).expect("a test waits only on a local");
        let mut constructors = self.mint.constructors(self.draft.locals[local])?;
        // The clauses for exceptions come first, so no other is taken for one.
        if let Pattern::Construct(symbol, _) = pattern
            && self.mint.symbols.tag(*symbol) == Some(Tag::Raised)
        {
            constructors.push(*symbol);
        }
        for symbol in constructors {
            let value = self.over_new_locals(symbol);
            self.splits.insert(local, value);
            if !self.split(left, &rows, rules)? {
                return Ok(false);
            }
        }
        let only_asks = |(other, pattern): &(TermId, &Pattern)| {
            *other != term
                || matches!(pattern, Pattern::Construct(symbol, _) if self.mint.symbols.tag(*symbol) == Some(Tag::Raised))
        };
        if let Some(carried) = self
            .mint
            .symbols
            .carried
            .filter(|_| rows.iter().flat_map(|row| &row.tests).all(only_asks))
        {
            let (value, mut more) = (self.over_new_locals(carried), Vec::new());
            self.splits.insert(local, value);
            self.split(left, &rows, &mut more)?;
            self.carrying.extend(more.into_iter().map(|rule| Split { carries: true, ..rule }));
        }
        self.splits.remove(&local);
        Ok(true)
    }

    fn over_new_locals(&mut self, symbol: SymbolId) -> TermId {
        let mut args = Vec::new();
        for &sort in &self.mint.symbols[symbol].args {
            let local = self.draft.locals.push(sort);
            args.push(self.draft.variable(local));
        }
        self.draft.terms.apply(symbol, &args)
    }

    /// The rows that may still fit, without the tests that they have passed, unless too many.
    fn possible<'a>(&mut self, rows: &[Row<'a>]) -> Result<Option<Vec<Row<'a>>>, Error> {
        let mut possible: Vec<Row> = Vec::new();
        let mut pending = Vec::from_iter(rows.iter().rev().cloned());
        let mut tries = 0;
        'rows: while let Some(mut row) = pending.pop() {
            tries += 1;
            if possible.len() > self.most || tries / TRIES_PER_RULE > self.most {
                return Ok(None);
            }
            let mut waiting = Vec::new();
            while let Some((term, pattern)) = row.tests.pop() {
                self.mint.budget.tick()?;
                let term = self.root(term, &row);
                match (pattern, self.draft.terms.symbol(term)) {
                    (Pattern::Any, _) => {}
                    (Pattern::Bind(local, inner), _) => {
                        row.bound.push((*local, term));
                        row.tests.push((term, inner));
                    }
                    (Pattern::Or(_, all), _) => {
                        for one in all.iter().rev() {
                            let mut other = row.clone();
                            other.tests.push((term, one));
                            other.tests.extend(waiting.iter().rev());
                            pending.push(other);
                        }
                        continue 'rows;
                    }
                    (Pattern::Construct(..), None) => waiting.push((term, pattern)),
                    (Pattern::Construct(symbol, parts), Some(root)) if *symbol == root => {
                        row.tests
                            .extend(self.draft.terms.args(term).iter().copied().zip(parts).rev());
                    }
                    (Pattern::Construct(..), Some(_)) => continue 'rows,
                }
            }
            let always_fits = waiting.is_empty();
            row.tests.extend(waiting.into_iter().rev());
            possible.push(row);
            if always_fits {
                break;
            }
        }
        Ok(Some(possible))
    }

    /// The term with as much as is known of its root.
    fn root(&self, mut term: TermId, row: &Row) -> TermId {
        while let Some(local) = self.draft.local(term) {
            let bound = row.bound.iter().find(|(other, _)| *other == local).map(|(_, term)| term);
            let Some(&known) = bound.or(self.splits.get(&local)) else { break };
            term = known;
        }
        term
    }

    /// The term with all that is known of its locals.
    fn filled(&mut self, term: TermId, row: &Row) -> Result<TermId, Error> {
        self.mint.budget.tick()?;
        let mut values = FxHashMap::default();
        for local in self.draft.locals_in(term) {
            let variable = self.draft.variable(local);
            let known = self.root(variable, row);
            if known != variable {
                values.insert(local, self.filled(known, row)?);
            }
        }
        let value = |variable: VariableId| values.get(&Local::new(variable.index()));
        Ok(self.draft.terms.substitute(term, |variable| value(variable).copied()))
    }
}
